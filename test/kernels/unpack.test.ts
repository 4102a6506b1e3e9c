import fc from "fast-check";
import { expect, test } from "vitest";
import { pack } from "../../scripts/build/pack.js";
import { UNPACKER } from "../../src/generated/wasm.js";
import { unpack } from "../../src/kernels/unpack.js";

const memory = new WebAssembly.Memory({ initial: 128 });
const packed = (bytes, primer?) => ({
  length: bytes.length,
  text: pack(Buffer.from(UNPACKER, "base64"), bytes, primer),
  primer: primer && packed(primer),
});

test("any bytes come back from their text, with a primer or without, in a memory that was used before", () => {
  const noise = fc.uint8Array({ maxLength: 2000, size: "max" });
  const code = fc.array(fc.constantFrom(0, 1, 0x20, 0x22, 0x2b, 0x41, 0xf0, 0xfd, 0xff), {
    maxLength: 2000,
    size: "max",
  });
  const bytes = fc.oneof(
    noise,
    code.map((list) => Uint8Array.from(list)),
  );
  fc.assert(
    fc.property(bytes, fc.option(bytes, { nil: undefined, freq: 2 }), (own, primer) => {
      expect(unpack(packed(own, primer), memory)).toEqual(own);
    }),
    { seed: 1, numRuns: 25 },
  );
});

test("a byte that the model is sure cannot come is still coded", () => {
  const bytes = new Uint8Array(20000).fill(255, 9999, 10000);
  expect(packed(bytes).text.length).toBeLessThan(500);
  expect(unpack(packed(bytes), memory)).toEqual(bytes);
});
