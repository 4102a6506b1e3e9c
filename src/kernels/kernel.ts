import { activeHeap } from "./backend.js";
import { footprint, type Heap, type KernelArray } from "./memory.js";

/**
 * How an array crosses into WebAssembly: `in` is copied in, `out` is copied back, `inout` both, `work` neither, and
 * `kept` never changes, so one copy serves many calls. A kernel must write the whole of an `out` array that it
 * promises, and cannot assume that `out` or `work` start as zeros.
 */
type Access = "in" | "out" | "inout" | "work" | "kept";
type Signature<A> = { readonly [K in keyof A]: A[K] extends number ? "value" : Access };
type Argument = number | KernelArray;

function callWasm(heap: Heap, name: string, signature: readonly string[], values: Argument[]): number {
  let keptBytes = 0;
  let scratchBytes = 0;
  for (let i = 0; i < values.length; i++) {
    if (signature[i] === "kept") keptBytes += footprint(values[i] as KernelArray);
    else if (signature[i] !== "value") scratchBytes += footprint(values[i] as KernelArray);
  }
  heap.reserve(keptBytes, scratchBytes);

  const lowered = values.slice() as number[];
  for (let i = 0; i < values.length; i++) if (signature[i] === "kept") lowered[i] = heap.keep(values[i] as KernelArray);
  for (let i = 0, address = heap.scratchStart; i < values.length; i++) {
    const access = signature[i];
    if (access === "value" || access === "kept") continue;
    if (access === "in" || access === "inout") heap.write(values[i] as KernelArray, address);
    lowered[i] = address;
    address += footprint(values[i] as KernelArray);
  }
  const result = heap.functions[name](...lowered);
  for (let i = 0; i < values.length; i++) {
    if (signature[i] === "out" || signature[i] === "inout") heap.read(values[i] as KernelArray, lowered[i]);
  }
  return result;
}

/**
 * Joins the WebAssembly export `name` and its JavaScript twin into one function that runs on the current back end.
 * No user code runs between copying in and copying out, so callbacks may call the library freely.
 */
export function defineKernel<A extends Argument[], R extends number | void>(
  name: string,
  signature: Signature<A>,
  twin: (...values: A) => R,
): (...values: A) => R {
  return (...values) => {
    const heap = activeHeap();
    return heap ? (callWasm(heap, name, signature, values) as R) : twin(...values);
  };
}

let shared: Float64Array | undefined;

/** An array for a `work` argument. All callers share it. */
export function workspace(length: number): Float64Array {
  if (!shared || shared.length < length) shared = new Float64Array(length);
  return shared.subarray(0, length);
}
