/** The arrays that kernels exchange. */
export type KernelArray = Float64Array | Int32Array;

const PAGE = 65536;
/** Copies of kept arrays are dropped once they pass this size plus twice what the current call needs. */
const KEPT_ALLOWANCE = 4 << 20;

/** Bytes that an array occupies in the heap. The extra cache line keeps equal arrays off the same cache sets. */
export function footprint(array: KernelArray): number {
  return Math.ceil(array.byteLength / 64) * 64 + 64;
}

/**
 * WebAssembly memory as a cache of arrays that never change, with scratch space above it. Nothing lasting lives
 * here: whatever is dropped is copied in again on demand.
 */
export class Heap {
  private floats: Float64Array;
  private integers: Int32Array;
  private kept = new WeakMap<KernelArray, number>();
  private keptEnd: number;
  private readonly start: number;

  constructor(
    private readonly memory: WebAssembly.Memory,
    start: number,
  ) {
    this.start = this.keptEnd = Math.ceil(start / 64) * 64;
    this.floats = new Float64Array(memory.buffer);
    this.integers = new Int32Array(memory.buffer);
  }

  /** Makes room for one call. Its scratch space starts at `scratchStart` once its kept arrays are in place. */
  reserve(keptBytes: number, scratchBytes: number): void {
    if (keptBytes > 0 && this.keptEnd - this.start > KEPT_ALLOWANCE + 2 * keptBytes) {
      this.kept = new WeakMap();
      this.keptEnd = this.start;
    }
    const shortfall = this.keptEnd + keptBytes + scratchBytes - this.floats.byteLength;
    if (shortfall <= 0) return;
    this.memory.grow(Math.ceil(shortfall / PAGE));
    this.floats = new Float64Array(this.memory.buffer);
    this.integers = new Int32Array(this.memory.buffer);
  }

  get scratchStart(): number {
    return this.keptEnd;
  }

  get byteLength(): number {
    return this.floats.byteLength;
  }

  /** The address of a copy of an array that never changes. */
  keep(array: KernelArray): number {
    let address = this.kept.get(array);
    if (address === undefined) {
      address = this.keptEnd;
      this.write(array, address);
      this.kept.set(array, address);
      this.keptEnd += footprint(array);
    }
    return address;
  }

  write(array: KernelArray, address: number): void {
    if (array instanceof Float64Array) this.floats.set(array, address / 8);
    else this.integers.set(array, address / 4);
  }

  read(array: KernelArray, address: number): void {
    if (array instanceof Float64Array) array.set(this.floats.subarray(address / 8, address / 8 + array.length));
    else array.set(this.integers.subarray(address / 4, address / 4 + array.length));
  }
}
