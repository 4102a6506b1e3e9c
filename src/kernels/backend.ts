import { instantiateSync } from "@assemblyscript/loader";
import { describe, InputError } from "../errors.js";
import { WASM_BASE64 } from "../generated/wasm.js";
import { Heap, type Functions } from "./memory.js";

/** Where the hot loops run: WebAssembly SIMD or plain JavaScript. */
export type Backend = "wasm" | "js";

let wanted: Backend = "wasm";
/** Undefined until first use, and null where WebAssembly cannot run. */
let heap: Heap | null | undefined;

function load(): Heap | null {
  try {
    const text = atob(WASM_BASE64);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    const module = new WebAssembly.Module(bytes);
    // The instance's own exports skip the loader's argument-counting wrappers.
    return new Heap((memory) => instantiateSync(module, { env: { memory } }).instance.exports as Functions);
  } catch (cause) {
    console.warn(`layerpot: WebAssembly SIMD is unavailable, so the slower JavaScript back end runs. ${String(cause)}`);
    return null;
  }
}

/** The kernels with their memory, or null when the JavaScript back end is in use. @internal */
export function activeHeap(): Heap | null {
  if (wanted === "js") return null;
  if (heap === undefined) heap = load();
  return heap;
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
  return activeHeap() ? "wasm" : "js";
}
