import { instantiateSync } from "@assemblyscript/loader";
import { describe, InputError } from "../errors.js";
import { Heap, type Functions } from "./memory.js";
import { unpack, type Packed } from "./unpack.js";
import { Scratch } from "./scratch.js";

/** Where the hot loops run: WebAssembly SIMD or plain JavaScript. */
export type Backend = "wasm" | "js";

const LEAST_BYTES = 4 << 20;
/** A new heap has twice the room that is needed, up to this much more. Pages cost nothing until they are touched. */
const MOST_SPARE_BYTES = 256 << 20;
/** A heap above this size is given back after use. Below it, touching new pages would slow a loop of short solves. */
const LARGE_BYTES = 64 << 20;

let wanted: Backend = "wasm";
/** Set once WebAssembly has proved unable to run. */
let unavailable = false;
const compiled = /* @__PURE__ */ new Map<Packed, WebAssembly.Module>();
const heap = /* @__PURE__ */ new Scratch<Heap>();
/** The least size that the system has refused. A refusal costs several garbage collections, so it is not repeated. */
let refusedBytes = Infinity;

function instantiate(module: Packed, memory: WebAssembly.Memory): Functions {
  if (!compiled.has(module)) compiled.set(module, new WebAssembly.Module(unpack(module, memory)));
  // The instance's own exports skip the loader's argument-counting wrappers.
  return instantiateSync(compiled.get(module)!, { env: { memory } }).instance.exports as Functions;
}

/** Tries a heap with room to spare, and then one of just `leastBytes`. If both fail, it warns and returns null. */
function replaceHeap(bytes: number, leastBytes: number): Heap | null {
  // V8 reserves up to 10 GB of addresses for each memory, so under a limit the old one must be collectable first.
  heap.clear();
  let cause: unknown;
  for (const size of [bytes + Math.min(bytes, MOST_SPARE_BYTES), leastBytes]) {
    try {
      return heap.set(new Heap(instantiate, Math.max(size, LEAST_BYTES)), size > LARGE_BYTES);
    } catch (error) {
      cause = error;
    }
  }
  if (leastBytes <= LEAST_BYTES || compiled.size === 0) {
    unavailable = true;
    console.warn(`layerpot: WebAssembly SIMD is unavailable, so the slower JavaScript back end runs. ${String(cause)}`);
  } else if (refusedBytes === Infinity)
    console.warn(`layerpot: WebAssembly is short of memory, so the largest steps run in JavaScript. ${String(cause)}`);
  refusedBytes = leastBytes;
  return null;
}

/** The present heap if it has room for the call, and otherwise the bytes that it would need. */
function presentHeap(keptBytes: number, scratchBytes: number): Heap | number {
  const present = heap.get();
  const needed = present?.reserve(keptBytes, scratchBytes) ?? keptBytes + scratchBytes;
  return present && needed <= present.capacity ? present : needed;
}

/** Whether WebAssembly is chosen, and not known to be unavailable. @internal */
export function isWasmWanted(): boolean {
  return wanted === "wasm" && !unavailable;
}

/** The kernels with room for one call, or null if that call must run in JavaScript. @internal */
export function heapFor(keptBytes: number, scratchBytes: number): Heap | null {
  const bytes = keptBytes + scratchBytes;
  if (bytes >= refusedBytes) return null;
  // No variable here may hold a heap that is being replaced.
  const found = presentHeap(keptBytes, scratchBytes);
  return typeof found === "number" ? replaceHeap(found, bytes) : found;
}

/**
 * Chooses the back end for all later work, including that of existing objects. Where WebAssembly SIMD is
 * unavailable, `"wasm"` falls back to `"js"` with one warning.
 */
export function useBackend(name: Backend): void {
  if (name !== "wasm" && name !== "js") {
    throw new InputError(`useBackend: the name is ${describe(name)}. Use "wasm" or "js".`);
  }
  wanted = name;
}

/** The back end that work runs on now. */
export function currentBackend(): Backend {
  return isWasmWanted() && heapFor(0, 0) ? "wasm" : "js";
}
