// The decompressor of the embedded kernels. It is a module of its own, and in WebAssembly because JavaScript would
// spend five times as long, most of it warming up.
//
// Each bit is predicted by online logistic regression on five hashed contexts, with AdaGrad's step, and is coded by range
// asymmetric numeral systems (rANS). The contexts follow WebAssembly's instructions loosely: where they are misread, only
// the compression suffers. scripts/build/pack.ts writes the stream, with the probabilities that this same model gives.

/** The work space: a logistic curve, the locals used lately, and pairs of a weight and its sum of squared errors. */
const LOCALS = 4096;
const WEIGHTS = LOCALS + 256;
const PAIRS = 390000;
const WORK_BYTES = 3 << 20;
const SIMD_PREFIX = 0xfd;

let stream: usize = 0;
let state = 0;
let record: usize = 0;

function slot(work: usize, context: i32, salt: i32): usize {
  return work + WEIGHTS + 8 * <usize>((<u64>(<u32>((context * 0x2f0b4a87 + salt) * 0x9e3779b1)) * PAIRS) >> 32);
}

function learn(pair: usize, error: f32): void {
  const squares = load<f32>(pair, 4) + error * error;
  store<f32>(pair, squares, 4);
  store<f32>(pair, load<f32>(pair) + error / sqrt<f32>(0.25 + squares));
}

/** The next bit of the stream, which is 1 with probability chance / 2^16. */
function readBit(chance: i32): i32 {
  while (state < 1 << 23) state = (state << 8) | load<u8>(stream++);
  const rest = state & 65535;
  const share = (state >> 16) * chance;
  state = select<i32>(share + rest, state - share - chance, rest < chance);
  return i32(rest < chance);
}

/** Learns from a symbol, which comes from the stream if the given one is negative. */
function codeSymbol(work: usize, symbol: i32, a: usize, b: usize, c: usize, d: usize, e: usize): i32 {
  let start = 1;
  for (let place = 7; place >= 0; place--) {
    const at = (<usize>start) << 3;
    const sum = load<f32>(a + at) + load<f32>(b + at) + load<f32>(c + at) + load<f32>(d + at) + load<f32>(e + at);
    const chance = load<i32>(work + 4 * max(0, min(1023, <i32>(sum * 64) + 512)));
    const bit = symbol < 0 ? readBit(chance) : (symbol >> place) & 1;
    if (record) store<i32>((record += 4) - 4, 2 * chance + bit);
    const error = <f32>((bit << 16) - chance) / 65536;
    if (abs(error) > 0.01) {
      learn(a + at, error);
      learn(b + at, error);
      learn(c + at, error);
      learn(d + at, error);
      learn(e + at, error);
    }
    start = 2 * start + bit;
  }
  return start & 255;
}

/** Roughly how many integers follow an opcode. */
function operandsOf(opcode: i32): i32 {
  if (opcode >= 0x28 && opcode <= 0x3e) return 2;
  return opcode >= 0x20 ? i32(opcode <= 0x42 || opcode == SIMD_PREFIX) : (0x1301c >> opcode) & 1;
}

/**
 * Learns from the bytes from `bytes` to `known`, and then writes those up to `end` from the stream that starts there. The
 * 3 MB before `bytes` are work space. Unless `chances` is 0, it gets 2 · chance + bit for each bit, as an i32. O(length).
 */
export function unpack(bytes: usize, known: usize, end: usize, chances: usize): void {
  const work = bytes - WORK_BYTES;
  const locals = work + LOCALS;
  memory.fill(work, 0, WORK_BYTES);
  let odds = 0.00024414;
  for (let k = 0; k < 1024; k++) {
    store<i32>(work + 4 * k, <i32>(65536.0 - 65536.0 / (1.0 + (odds *= 1.0164))));
    store<u8>(locals + (k & 255), k);
  }
  stream = end;
  state = 0;
  record = chances;

  // `recent` and `older` hold the last eight opcodes, and `operands` counts the integers that are still due.
  for (let opcode = 0, recent = 0, older = 0, operands = 0, symbol = 0; bytes < end; bytes++) {
    // A local's index is coded as its rank among those used lately.
    const isLocal = operands > 0 && opcode >= 0x20 && opcode <= 0x22;
    let byte = <i32>load<u8>(bytes);
    let rank = 0;
    if (isLocal && bytes < known) while (<i32>load<u8>(locals + rank) != byte) rank++;
    byte = symbol = codeSymbol(
      work,
      bytes >= known ? -1 : isLocal ? rank : byte,
      slot(work, 0, operands),
      slot(work, recent & 0xffff, operands + 4),
      slot(work, (opcode << 8) | symbol, operands + 8),
      slot(work, recent, operands + 12),
      slot(work, recent ^ (older * 0x3779b1), operands + 16),
    );
    if (isLocal) {
      byte = load<u8>(locals + symbol);
      for (let p = locals + symbol; p > locals; p--) store<u8>(p, load<u8>(p - 1));
      store<u8>(locals, byte);
    }
    store<u8>(bytes, byte);
    if (operands == 0) {
      older = (older << 8) | (recent >>> 24);
      recent = (recent << 8) | byte;
      operands = operandsOf((opcode = byte));
    } else if (opcode == SIMD_PREFIX) {
      recent ^= SIMD_PREFIX ^ 128 ^ byte;
      opcode = 256 + byte;
      operands = byte < 12 ? 2 : byte >> 7;
    } else if (byte < 128) operands--;
  }
}
