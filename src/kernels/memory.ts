import { CORE } from "../generated/wasm.js";
import type { Packed } from "./unpack.js";

/** The arrays that kernels exchange. */
export type KernelArray = Float64Array | Int32Array;

const PAGE = 65536;
/** Room for the kernels' own buffers, which lie before the arrays. */
const STATIC_BYTES = 4 << 20;
/** Copies of kept arrays are dropped once they pass this size plus twice what the current call needs. */
const KEPT_ALLOWANCE = 4 << 20;

/** Bytes that an array occupies in the heap. The extra cache line keeps equal arrays off the same cache sets. */
export function footprint(array: KernelArray): number {
  return Math.ceil(array.byteLength / 64) * 64 + 64;
}

/** The exports of one instance of the kernels. */
export type Functions = Record<string, (...values: number[]) => number>;

/**
 * WebAssembly memory as a cache of arrays that never change, with scratch space above it. Nothing lasting lives
 * here: whatever is dropped is copied in again on demand.
 *
 * A heap that runs short is replaced, with a new instance of the kernels, and never grown. Growing detaches a buffer,
 * after which V8 runs every typed-array loop in the process, the user's too, about a third slower.
 * @internal
 */
export class Heap {
  private readonly memory: WebAssembly.Memory;
  private readonly instances = new Map<Packed, Functions>();
  private readonly floats: Float64Array;
  private readonly integers: Int32Array;
  private readonly start: number;
  private kept!: WeakMap<KernelArray, number>;
  private keptEnd!: number;

  /** A heap with room for `bytes` of arrays. Throws a RangeError if the system refuses the memory. */
  constructor(
    private readonly instantiate: (module: Packed, memory: WebAssembly.Memory) => Functions,
    bytes: number,
  ) {
    this.memory = new WebAssembly.Memory({ initial: Math.ceil((STATIC_BYTES + bytes) / PAGE) });
    this.floats = new Float64Array(this.memory.buffer);
    this.integers = new Int32Array(this.memory.buffer);
    this.start = Math.ceil(this.functionsOf(CORE).heapStart() / 64) * 64;
    this.dropKept();
  }

  /** The kernels of one module, which is instantiated on this memory at its first use. */
  functionsOf(module: Packed): Functions {
    let functions = this.instances.get(module);
    if (!functions) {
      this.instances.set(module, (functions = this.instantiate(module, this.memory)));
      // The module may have been unpacked over them.
      this.dropKept();
    }
    return functions;
  }

  private dropKept(): void {
    this.kept = new WeakMap();
    this.keptEnd = this.start;
  }

  /**
   * Prepares for one call, and returns the bytes of arrays that the heap must then hold. The call's scratch space
   * starts at `scratchStart` once its kept arrays are in place.
   */
  reserve(keptBytes: number, scratchBytes: number): number {
    if (keptBytes > 0 && this.keptEnd - this.start > KEPT_ALLOWANCE + 2 * keptBytes) this.dropKept();
    return this.keptEnd - this.start + keptBytes + scratchBytes;
  }

  /** The bytes of arrays that fit. */
  get capacity(): number {
    return this.floats.byteLength - this.start;
  }

  get scratchStart(): number {
    return this.keptEnd;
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
