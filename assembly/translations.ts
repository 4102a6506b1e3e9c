// Translations of expansions in solid harmonics, eight at a time. src/kernels/translations.ts gives the formulas.
//
// A vector holds the cosine and the sine term of one harmonic. A slot holds one vector for each of the translations,
// so that they share every entry of a matrix.

import {
  add,
  addTo2,
  at,
  both,
  clear,
  complexProduct,
  get,
  get2,
  getBoth,
  getInt,
  low,
  lows,
  mul,
  mulAdd,
  set,
  set2,
  spreadIm,
  sub,
  turn,
} from "./simd";
import { HEADER } from "./solid";

export const STEP_BYTES = 20;
export const LANES = 8;
const SLOT = 2 * LANES;
const ACROSS = 0;
const OUTWARD = 1;
const INWARD = 2;
/** For each translation: the running factors of the source's and the target's degree, then their ratios. */
const powers = memory.data(32 * LANES, 16);

/** F(l, m), or with `inverse` = 1 its reciprocal. */
export function norm(factors: usize, l: i32, m: i32, inverse: i32): f64 {
  return get(factors, 6 * (l - m) + 2 + inverse) * get(factors, 6 * (l + m) + 2 + inverse);
}

/** One slot: `scale` times the sum of `count` slots, each times its own vector of a row. */
function combine(row: usize, rowStep: usize, from: usize, fromStep: usize, count: i32, scale: f64, to: usize): void {
  let s0 = both(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  let s4 = s0;
  let s5 = s0;
  let s6 = s0;
  let s7 = s0;
  for (; count > 0; count--, row += rowStep, from += fromStep) {
    const entry = v128.load(row);
    s0 = mulAdd(s0, entry, v128.load(from));
    s1 = mulAdd(s1, entry, v128.load(from, 16));
    s2 = mulAdd(s2, entry, v128.load(from, 32));
    s3 = mulAdd(s3, entry, v128.load(from, 48));
    s4 = mulAdd(s4, entry, v128.load(from, 64));
    s5 = mulAdd(s5, entry, v128.load(from, 80));
    s6 = mulAdd(s6, entry, v128.load(from, 96));
    s7 = mulAdd(s7, entry, v128.load(from, 112));
  }
  const factor = both(scale);
  v128.store(to, mul(factor, s0));
  v128.store(to, mul(factor, s1), 16);
  v128.store(to, mul(factor, s2), 32);
  v128.store(to, mul(factor, s3), 48);
  v128.store(to, mul(factor, s4), 64);
  v128.store(to, mul(factor, s5), 80);
  v128.store(to, mul(factor, s6), 96);
  v128.store(to, mul(factor, s7), 112);
}

/** Δ of degree l. Row m starts at m·(l + 4), with the column −1. */
function fillSwap(factors: usize, l: i32, matrix: usize): void {
  const stride = l + 4;
  const last = at(matrix, l * stride);
  clear(last, 2 * stride);
  const corner = get(factors, 12 * l + 2) * reinterpret<f64>((<i64>(1023 - l)) << 52);
  for (let k = 0; k <= l; k++) set(last, k + 1, corner * norm(factors, l, k, 1));
  for (let m = l, above: f64 = 0; m > 0; m--) {
    const row = at(matrix, m * stride);
    const inverse = get(factors, 6 * (l + m) + 5) * get(factors, 6 * (l - m + 1) + 5);
    const own = both(inverse);
    const other = both(inverse * above);
    for (let k = 0, twice = f64x2(-2, 0); k < l + 3; k += 2, twice = add(twice, both(4)))
      set2(row, k - stride, sub(mul(mul(own, twice), get2(row, k)), mul(other, get2(row, k + stride))));
    above = get(factors, 6 * (l + m) + 4) * get(factors, 6 * (l - m + 1) + 4);
  }
}

/**
 * Spins the slots of one degree about z, and then swaps x and z. The results lie `stride` doubles apart from `to`, and
 * are multiplied by the `norm` that `scales` points to, if any. It reads the orders up to `lastIn`, and writes those up to
 * `lastOut`.
 * Pairing the cosine of order k with the sine of order k + 1 lets a row of Δ serve both.
 */
function spinAndSwap(
  slots: usize,
  l: i32,
  lastIn: i32,
  lastOut: i32,
  count: i32,
  phases: usize,
  phaseStep: usize,
  matrix: usize,
  paired: usize,
  to: usize,
  stride: i32,
  scales: usize,
): void {
  for (let lane = 0; lane < count; lane++) {
    let before = both(0);
    let into = at(paired, 2 * lane);
    let phase = at(phases, 4 * lane);
    for (
      let from = at(slots, 2 * lane), m = 0;
      m <= lastIn;
      m++, from += 8 * SLOT, into += 8 * SLOT, phase += phaseStep
    ) {
      const term = turn(v128.load(from), v128.load(phase), v128.load(phase, 16));
      v128.store(into, v128.shuffle<f64>(before, term, 0, 3));
      before = term;
    }
    v128.store(into, lows(before, both(0)));
  }
  for (let m = 0; m <= lastOut; m++) {
    const skip = ~(l + m) & 1;
    const row = at(matrix, m * (l + 4) + skip);
    const scale = (m ? 2 : 1) * (scales ? norm(scales, l, m, 0) : 1);
    combine(row, 16, at(paired, skip * SLOT), 16 * SLOT, (lastIn + 3 - skip) >> 1, scale, at(to, m * stride));
  }
}

/** The powers of x + iy, scaled to length 1, spread out for `turn`; and after them those of its conjugate. */
function fillPhases(phases: usize, n: i32, x: f64, y: f64): void {
  const size = sqrt(x * x + y * y);
  const step = size > 1e-150 ? f64x2(x / size, y / size) : f64x2(1, 0);
  for (let m = 0, power = f64x2(1, 0); m < n; m++, power = complexProduct(power, step), phases += 64 * SLOT) {
    set2(phases, 0, lows(power, power));
    set2(phases, 2, spreadIm(power));
    set2(phases, 2 * SLOT, lows(power, power));
    set2(phases, 2 * SLOT + 2, f64x2.neg(spreadIm(power)));
  }
}

/** Runs `count` ≤ LANES steps of one kind, from expansions in `given` to those in `formed`. */
export function translate(steps: usize, count: i32, factors: usize, given: usize, formed: usize, work: usize): void {
  const kind = getInt(steps, 0) & 7;
  const lastOrder = getInt(steps, 0) >> 20;
  let sourceDegrees = 0;
  let targetDegrees = 0;
  for (let lane = 0; lane < count; lane++) {
    sourceDegrees = max(sourceDegrees, getInt(steps, 5 * lane + 3));
    targetDegrees = max(targetDegrees, getInt(steps, 5 * lane + 4));
  }
  const n = max(sourceDegrees, targetDegrees);
  const phaseStep = 64 * SLOT;
  const slots = work;
  const paired = at(slots, n * SLOT);
  const phases = at(paired, (n + 1) * SLOT);
  const shifts = at(phases, 8 * n * SLOT);
  const turned = at(shifts, n * SLOT);
  const matrix = at(turned, n * n * SLOT);

  for (let lane = 0; lane < count; lane++) {
    const from = at(given, getInt(steps, 5 * lane + 1));
    const to = at(formed, getInt(steps, 5 * lane + 2));
    const x = get(to, 0) - get(from, 0);
    const y = get(to, 1) - get(from, 1);
    const z = get(to, 2) - get(from, 2);
    const distance = sqrt(x * x + y * y + z * z);
    fillPhases(at(phases, 4 * lane), n, y, x);
    fillPhases(at(phases, 4 * lane + 4 * SLOT), n, z, -sqrt(x * x + y * y));
    const unit = kind == ACROSS ? distance : get(kind == OUTWARD ? to : from, -2);
    const ratio = get(from, -2) / unit;
    set2(powers, 4 * lane, f64x2(kind == ACROSS ? 256 * ratio : ratio, 1));
    set2(powers, 4 * lane + 2, f64x2(ratio, get(to, -2) / (kind == ACROSS ? -unit : unit)));
    const shift = distance / (kind == OUTWARD ? -unit : unit);
    if (kind != ACROSS)
      for (let k = 0, power: f64 = 1; k < n; k++, power *= shift)
        set(shifts, k * LANES + lane, power / get(factors, 6 * k));
  }

  for (let l = 0; l < sourceDegrees; l++) {
    fillSwap(factors, l, matrix);
    for (let m = 0; m <= l; m++) set2(paired, 2 * m, both(norm(factors, l, m, 1)));
    for (let lane = 0; lane < count; lane++) {
      const terms = at(given, getInt(steps, 5 * lane + 1) + HEADER + l * (l + 1));
      const power = getBoth(powers, 4 * lane);
      set(powers, 4 * lane, low(power) * get(powers, 4 * lane + 2));
      const present = l < getInt(steps, 5 * lane + 3);
      for (let m = 0; m <= l; m++)
        set2(slots, m * SLOT + 2 * lane, present ? mul(get2(terms, 2 * m), mul(power, get2(paired, 2 * m))) : both(0));
    }
    const scales = at(factors, <i32>(kind != INWARD));
    spinAndSwap(slots, l, l, l, count, phases, phaseStep, matrix, paired, slots, SLOT, 0);
    spinAndSwap(
      slots,
      l,
      l,
      min(l, lastOrder),
      count,
      at(phases, 4 * SLOT),
      phaseStep,
      matrix,
      paired,
      at(turned, l * SLOT),
      n * SLOT,
      scales,
    );
  }

  for (let j = 0; j < targetDegrees; j++) {
    const last = min(j, lastOrder);
    for (let m = 0; m <= last; m++) {
      const column = at(turned, m * n * SLOT);
      const scale = norm(factors, j, m, <i32>(kind != OUTWARD));
      const slot = at(slots, m * SLOT);
      if (kind == ACROSS) {
        combine(
          at(factors, 6 * (j + m)),
          48,
          at(column, m * SLOT),
          8 * SLOT,
          sourceDegrees - m,
          m & 1 ? -scale : scale,
          slot,
        );
        continue;
      }
      const end = kind == OUTWARD ? min(j + 1, sourceDegrees) : sourceDegrees;
      for (let lane = 0; lane < count; lane++) {
        let sum = both(0);
        for (let l = kind == OUTWARD ? m : j; l < end; l++)
          sum = mulAdd(sum, both(get(shifts, abs(j - l) * LANES + lane)), get2(column, l * SLOT + 2 * lane));
        set2(slot, 2 * lane, mul(both(scale), sum));
      }
    }
    fillSwap(factors, j, matrix);
    spinAndSwap(slots, j, last, j, count, phases, 0, matrix, paired, slots, SLOT, 0);
    spinAndSwap(slots, j, j, j, count, at(phases, 6 * SLOT), phaseStep, matrix, paired, slots, SLOT, factors);
    for (let lane = 0; lane < count; lane++) {
      if (j >= getInt(steps, 5 * lane + 4)) continue;
      const terms = at(formed, getInt(steps, 5 * lane + 2) + HEADER + j * (j + 1));
      const power = get(powers, 4 * lane + 1);
      set(powers, 4 * lane + 1, power * get(powers, 4 * lane + 3));
      for (let m = 0, phase = at(phases, 2 * SLOT + 4 * lane); m <= j; m++, phase += phaseStep) {
        const term = turn(get2(slots, m * SLOT + 2 * lane), get2(phase, 0), get2(phase, 2));
        addTo2(terms, 2 * m, mul(term, both(power)));
      }
    }
  }
}
