// The kernels are embedded compressed, a quarter smaller than gzip would make them. assembly/unpack.ts has the method.

import { UNPACKER } from "../generated/wasm.js";

/** A compressed WebAssembly module. */
export interface Packed {
  readonly length: number;
  /** In base 64. */
  readonly text: string;
  /** A module from which the model learns before it meets this one. */
  readonly primer?: Packed;
}

/** The address of the unpacked bytes. The unpacker works in the 3 MB before it. */
const BYTES_AT = 7 << 20;

const unpacked = /* @__PURE__ */ new WeakMap<Packed, Uint8Array<ArrayBuffer>>();

function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const characters = atob(text);
  return new Uint8Array(characters.length).map((_, i) => characters.charCodeAt(i));
}

/** The module's bytes. The first call for each overwrites `memory` from 4 MB to 8 MB. */
export function unpack(packed: Packed, memory: WebAssembly.Memory): Uint8Array<ArrayBuffer> {
  if (!unpacked.has(packed)) {
    const primer = packed.primer ? unpack(packed.primer, memory) : [];
    const known = BYTES_AT + primer.length;
    const end = known + packed.length;
    const bytes = new Uint8Array(memory.buffer);
    bytes.set(primer, BYTES_AT);
    bytes.set(fromBase64(packed.text), end);
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(fromBase64(UNPACKER)), { env: { memory } });
    (exports.unpack as (...addresses: number[]) => void)(BYTES_AT, known, end, 0);
    unpacked.set(packed, bytes.slice(known, end));
  }
  return unpacked.get(packed)!;
}
