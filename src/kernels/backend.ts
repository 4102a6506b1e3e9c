import { instantiateSync } from "@assemblyscript/loader";
import { describe, InputError } from "../errors.js";
import { WASM_BASE64 } from "../generated/wasm.js";
import { Heap } from "./memory.js";

/** Where the hot loops run: WebAssembly SIMD or plain JavaScript. */
export type Backend = "wasm" | "js";

/** @internal */
export interface Runtime {
  readonly functions: Record<string, (...values: number[]) => number>;
  readonly heap: Heap;
}

let wanted: Backend = "wasm";
/** Undefined until first use, and null where WebAssembly cannot run. */
let runtime: Runtime | null | undefined;

function load(): Runtime | null {
  try {
    const text = atob(WASM_BASE64);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    // The instance's own exports skip the loader's argument-counting wrappers.
    const { exports } = instantiateSync(bytes, {}).instance;
    const functions = exports as Runtime["functions"];
    return { functions, heap: new Heap(exports.memory as WebAssembly.Memory, functions.heapStart()) };
  } catch (cause) {
    console.warn(`layerpot: WebAssembly SIMD is unavailable, so the slower JavaScript back end runs. ${String(cause)}`);
    return null;
  }
}

/** The WebAssembly runtime, or null when the JavaScript back end is in use. @internal */
export function activeRuntime(): Runtime | null {
  if (wanted === "js") return null;
  if (runtime === undefined) runtime = load();
  return runtime;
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
  return activeRuntime() ? "wasm" : "js";
}
