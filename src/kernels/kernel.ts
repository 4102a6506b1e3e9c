import { CORE, SPACE } from "../generated/wasm.js";
import { heapFor, isWasmWanted } from "./backend.js";
import { footprint, type Heap, type KernelArray } from "./memory.js";
import { Scratch } from "./scratch.js";
import type { Packed } from "./unpack.js";

/**
 * How an array crosses into WebAssembly: `in` is copied in, `out` is copied back, `inout` both, `work` neither, and
 * `kept` never changes, so one copy serves many calls. A kernel must write the whole of an `out` array that it
 * promises, and cannot assume that `out` or `work` start as zeros.
 */
type Access = "in" | "out" | "inout" | "work" | "kept";
type Signature<A> = { readonly [K in keyof A]: A[K] extends number ? "value" : Access };
type Argument = number | KernelArray;

function heapForCall(signature: readonly string[], values: Argument[]): Heap | null {
  let keptBytes = 0;
  let scratchBytes = 0;
  for (let i = 0; i < values.length; i++) {
    if (signature[i] === "kept") keptBytes += footprint(values[i] as KernelArray);
    else if (signature[i] !== "value") scratchBytes += footprint(values[i] as KernelArray);
  }
  return heapFor(keptBytes, scratchBytes);
}

function callWasm(heap: Heap, module: Packed, name: string, signature: readonly string[], values: Argument[]): number {
  const kernel = heap.functionsOf(module)[name];
  const lowered = values.slice() as number[];
  for (let i = 0; i < values.length; i++) if (signature[i] === "kept") lowered[i] = heap.keep(values[i] as KernelArray);
  for (let i = 0, address = heap.scratchStart; i < values.length; i++) {
    const access = signature[i];
    if (access === "value" || access === "kept") continue;
    if (access === "in" || access === "inout") heap.write(values[i] as KernelArray, address);
    lowered[i] = address;
    address += footprint(values[i] as KernelArray);
  }
  const result = kernel(...lowered);
  for (let i = 0; i < values.length; i++) {
    if (signature[i] === "out" || signature[i] === "inout") heap.read(values[i] as KernelArray, lowered[i]);
  }
  return result;
}

/**
 * Joins the WebAssembly export `name` and its JavaScript twin into one function that runs on the current back end,
 * or as the twin if WebAssembly cannot get the memory. No user code runs between copying in and copying out, so
 * callbacks may call the library freely.
 */
export function defineKernel<A extends Argument[], R extends number | void>(
  name: string,
  signature: Signature<A>,
  twin: (...values: A) => R,
  module = CORE,
): (...values: A) => R {
  return (...values) => {
    const heap = isWasmWanted() && heapForCall(signature, values);
    return heap ? (callWasm(heap, module, name, signature, values) as R) : twin(...values);
  };
}

/** The same for a kernel that no 2D solve needs. These form a second module, which a 2D program's bundle leaves out. */
export const defineSpaceKernel: typeof defineKernel = (name, signature, twin) =>
  defineKernel(name, signature, twin, SPACE);

/** In doubles. A longer workspace is given back after use. */
const LARGE_WORKSPACE = 1 << 20;
const shared = /* @__PURE__ */ new Scratch<Float64Array>();

/** An array for a `work` argument. All callers share it. */
export function workspace(length: number): Float64Array {
  const present = shared.get();
  if (present && present.length >= length) return present.subarray(0, length);
  return shared.set(new Float64Array(length), length > LARGE_WORKSPACE);
}
