// The leaves of the quadtree: from a cell's expansions and near nodes to its record. src/kernels/leaves.ts gives the
// formulas. `runs` to `runsEnd` holds the near nodes as pairs of doubles, and lanes hold two nodes.

import { SIZE, TERMS } from "./multipole";
import {
  add,
  addTo2,
  at,
  both,
  clear,
  complexProduct,
  complexReciprocal,
  copy,
  dot2,
  get,
  get2,
  getBoth,
  lows,
  mul,
  mulAdd,
  reciprocal,
  set,
  set2,
  spreadIm,
  sub,
  total,
  totals,
  turn,
} from "./simd";

const HEADER = 8;
const COVER_PER_WEIGHT: f64 = 0.55 * 2 * Math.PI;
/** For each term of D and of N: the real parts for the two lanes, then the imaginary ones. */
const lanes = memory.data(4 * SIZE * 8, 16);
const bottom = memory.data(SIZE * 8, 16);
const quotient = memory.data(SIZE * 8, 16);

/** Adds strength · log(1 − w·ζ). */
export function addLogarithm(series: usize, strength: f64, w: v128): void {
  const re = lows(w, w);
  const im = spreadIm(w);
  let power = mul(both(-strength), w);
  for (let k = 1; k < TERMS; k++, power = turn(power, re, im)) addTo2(series, 2 * k, f64x2.div(power, both(k)));
}

function termsNeeded(series: usize, budget: f64): i32 {
  let k = SIZE - 2;
  for (; k > 0; k -= 2) {
    budget -= total(f64x2.abs(get2(series, k)));
    if (!(budget >= 0)) break;
  }
  return k == 0 ? 1 : 4 * ((k >> 3) + 1);
}

export function isClear(disc: usize, nodes: usize, runs: usize, runsEnd: usize, roundingMargin: f64): bool {
  const cover = both(COVER_PER_WEIGHT + roundingMargin);
  for (let r = runs; r < runsEnd; r += 16) {
    for (let q = at(nodes, <i32>get(r, 0)), end = at(nodes, <i32>get(r, 1)); q < end; q += 96) {
      const rx = sub(get2(q, 0), getBoth(disc, 0));
      const ry = sub(get2(q, 2), getBoth(disc, 1));
      const weight = f64x2.sqrt(dot2(get2(q, 4), get2(q, 6), get2(q, 4), get2(q, 6)));
      const reach = mulAdd(getBoth(disc, 2), cover, weight);
      if (v128.any_true(f64x2.lt(dot2(rx, ry, rx, ry), mul(reach, reach)))) return false;
    }
  }
  return true;
}

export function nearDenominator(disc: usize, nodes: usize, runs: usize, runsEnd: usize): f64 {
  let sum = both(0);
  for (let r = runs; r < runsEnd; r += 16) {
    for (let q = at(nodes, <i32>get(r, 0)), end = at(nodes, <i32>get(r, 1)); q < end; q += 96) {
      const rx = sub(get2(q, 0), getBoth(disc, 0));
      const ry = sub(get2(q, 2), getBoth(disc, 1));
      sum = add(sum, f64x2.div(dot2(get2(q, 4), get2(q, 6), rx, ry), dot2(rx, ry, rx, ry)));
    }
  }
  return total(sum);
}

/** Adds the geometric series of the two nodes at `q` to `lanes`. */
function addNodes(disc: usize, q: usize): void {
  const rx = sub(get2(q, 0), getBoth(disc, 0));
  const ry = sub(getBoth(disc, 1), get2(q, 2));
  const inverse = reciprocal(dot2(rx, ry, rx, ry));
  let re = mul(rx, inverse);
  let im = mul(ry, inverse);
  let dRe = sub(mul(get2(q, 4), re), mul(get2(q, 6), im));
  let dIm = dot2(get2(q, 4), get2(q, 6), im, re);
  let nRe = sub(mul(get2(q, 8), re), mul(get2(q, 10), im));
  let nIm = dot2(get2(q, 8), get2(q, 10), im, re);
  re = mul(re, getBoth(disc, 2));
  im = mul(im, getBoth(disc, 2));
  for (let p = lanes; p < at(lanes, 4 * SIZE); p += 64) {
    addTo2(p, 0, dRe);
    addTo2(p, 2, dIm);
    addTo2(p, 4, nRe);
    addTo2(p, 6, nIm);
    const dNext = sub(mul(dRe, re), mul(dIm, im));
    dIm = dot2(dRe, dIm, im, re);
    dRe = dNext;
    const nNext = sub(mul(nRe, re), mul(nIm, im));
    nIm = dot2(nRe, nIm, im, re);
    nRe = nNext;
  }
}

/** Writes the series of N / D, near nodes included, to `quotient`. Each term, once known, is taken out of the later ones. */
function collapse(disc: usize, denominator: usize, numerator: usize, nodes: usize, runs: usize, runsEnd: usize): void {
  clear(lanes, 4 * SIZE);
  for (let r = runs; r < runsEnd; r += 16)
    for (let q = at(nodes, <i32>get(r, 0)), end = at(nodes, <i32>get(r, 1)); q < end; q += 96) addNodes(disc, q);
  for (let k = 0; k < SIZE; k += 2) {
    const p = at(lanes, 4 * k);
    set2(bottom, k, add(get2(denominator, k), totals(get2(p, 0), get2(p, 2))));
    set2(quotient, k, add(get2(numerator, k), totals(get2(p, 4), get2(p, 6))));
  }
  const inverse = complexReciprocal(get2(bottom, 0));
  for (let own = quotient, end = at(quotient, SIZE); own < end; own += 16) {
    const term = complexProduct(v128.load(own), inverse);
    const re = lows(term, term);
    const im = spreadIm(term);
    v128.store(own, term);
    for (let p = own + 16, b = bottom + 16; p < end; p += 16, b += 16)
      v128.store(p, sub(v128.load(p), turn(v128.load(b), re, im)));
  }
}

function append(to: usize, from: usize, count: i32): usize {
  copy(to, from, count);
  return at(to, count);
}

/** Writes a leaf's record up to its logarithms, which the caller counts and appends. Returns where they start. */
export function writeRecord(
  disc: usize,
  denominator: usize,
  numerator: usize,
  smooth: usize,
  inside: bool,
  nodes: usize,
  runs: usize,
  runsEnd: usize,
  precision: f64,
  budget: f64,
  record: usize,
): usize {
  if (inside) collapse(disc, denominator, numerator, nodes, runs, runsEnd);
  let ratioTerms = 0;
  if (inside && termsNeeded(quotient, budget) < TERMS) {
    for (let k = 0; k < SIZE; k += 2) addTo2(quotient, k, get2(smooth, k));
    smooth = quotient;
    runsEnd = runs;
  } else ratioTerms = max(4, max(termsNeeded(numerator, budget), termsNeeded(denominator, precision)));
  const smoothTerms = termsNeeded(smooth, budget);
  const runCount = <i32>((runsEnd - runs) >> 4);
  set2(record, 0, get2(disc, 0));
  set(record, 2, 1 / get(disc, 2));
  set(record, 3, smoothTerms);
  set(record, 4, ratioTerms);
  set(record, 5, runCount);
  set(record, 7, 0);
  let p = append(at(record, HEADER), smooth, 2 * smoothTerms);
  p = append(p, numerator, 2 * ratioTerms);
  p = append(p, denominator, 2 * ratioTerms);
  return append(p, runs, 2 * runCount);
}
