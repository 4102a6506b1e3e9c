// The writer of the stream that assembly/unpack.ts reads.

const BYTES_AT = 3 << 20;
const LEAST_STATE = 1 << 23;

/** rANS is last in, first out: the unpacker's model runs forwards, and then the coder backwards. */
export function pack(
  unpacker: Uint8Array<ArrayBuffer>,
  bytes: Uint8Array,
  primer: Uint8Array = new Uint8Array(),
): string {
  const all = Buffer.concat([primer, bytes]);
  const end = BYTES_AT + all.length;
  const chances = 4 * Math.ceil(end / 4);
  const memory = new WebAssembly.Memory({ initial: Math.ceil((chances + 32 * all.length) / 65536) });
  new Uint8Array(memory.buffer).set(all, BYTES_AT);
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(unpacker), { env: { memory } });
  (exports.unpack as (...addresses: number[]) => void)(BYTES_AT, end, end, chances);

  const stream: number[] = [];
  let state = LEAST_STATE;
  for (const entry of new Int32Array(memory.buffer, chances + 32 * primer.length, 8 * bytes.length).reverse()) {
    const chance = entry >> 1;
    const [start, width] = entry & 1 ? [0, chance] : [chance, 65536 - chance];
    for (; state >= (LEAST_STATE >> 8) * width; state >>= 8) stream.push(state & 255);
    state = 65536 * Math.floor(state / width) + (state % width) + start;
  }
  for (; state > 0; state >>= 8) stream.push(state & 255);
  return Buffer.from(stream.reverse()).toString("base64");
}
