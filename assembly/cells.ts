// Evaluation of a harmonic function in the plane from a quadtree of cells. src/kernels/cells.ts gives the layouts.

import {
  add,
  at,
  both,
  complexProduct,
  complexReciprocal,
  dot2,
  finishPolynomial,
  get,
  get2,
  getBoth,
  getInt,
  goertzel,
  high,
  highs,
  low,
  lows,
  mul,
  mulAdd,
  reciprocal,
  set,
  set2,
  sub,
  total,
  totals,
} from "./simd";

const HEADER = 8;
const GRID: f64 = 1073741824; // 2³⁰ columns and rows
const OUTSIDE = -1;
/** A denominator whose square passes this belongs to a target on top of a node. */
const ON_NODE: f64 = 1e200;

function findRecord(tree: usize, z: v128, halfWidth: f64, beyond: i32, levels: i32): i32 {
  if (!(abs(low(z)) < halfWidth && abs(high(z)) < halfWidth)) return isFinite(total(sub(z, z))) ? beyond : OUTSIDE;
  const grid = i32x4.trunc_sat_f64x2_s_zero(
    f64x2.pmin(mul(add(z, both(halfWidth)), both(GRID / (2 * halfWidth))), both(GRID - 1)),
  );
  const column = i32x4.extract_lane(grid, 0);
  const row = i32x4.extract_lane(grid, 1);
  let entry = getInt(tree, ((row >> (30 - levels)) << levels) + (column >> (30 - levels)));
  for (let bit = 29 - levels; entry > 0; bit--)
    entry = getInt(tree, entry + ((column >> bit) & 1) + 2 * ((row >> bit) & 1));
  return -entry - 1;
}

/** A double that holds a whole number. Adding 2⁵² moves it to the low bits, which is cheaper than a checked conversion. */
function getCount(base: usize, index: i32): i32 {
  return <i32>reinterpret<i64>(get(base, index) + 4503599627370496.0);
}

/**
 * `polynomial` for a multiple of four terms. Two steps of each recurrence at a time let its last two values change
 * places without being copied.
 */
function series(coefficients: usize, terms: i32, z: v128): v128 {
  const square = complexProduct(z, z);
  const twice = add(lows(square, square), lows(square, square));
  const norm = totals(mul(square, square), mul(square, square));
  let p = at(coefficients, 2 * terms - 8);
  let evenBefore = v128.load(p, 32);
  let oddBefore = v128.load(p, 48);
  let even = mulAdd(v128.load(p), twice, evenBefore);
  let odd = mulAdd(v128.load(p, 16), twice, oddBefore);
  while (p > coefficients) {
    p -= 64;
    evenBefore = goertzel(v128.load(p, 32), even, evenBefore, twice, norm);
    oddBefore = goertzel(v128.load(p, 48), odd, oddBefore, twice, norm);
    even = goertzel(v128.load(p), evenBefore, even, twice, norm);
    odd = goertzel(v128.load(p, 16), oddBefore, odd, twice, norm);
  }
  return inline.always(finishPolynomial(even, odd, evenBefore, oddBefore, z, square));
}

function logLength(r: v128): f64 {
  const square = total(mul(r, r));
  return isFinite(square) ? 0.5 * Math.log(square) : Math.log(Math.hypot(low(r), high(r)));
}

export function evaluateCells(
  settings: usize,
  tree: usize,
  records: usize,
  nodes: usize,
  targets: usize,
  m: i32,
  components: i32,
  out: usize,
  undecided: usize,
): i32 {
  const origin = get2(settings, 0);
  const scale = getBoth(settings, 2);
  const halfWidth = get(settings, 3);
  const beyond = <i32>get(settings, 4);
  const sideMargin = get(settings, 5);
  const roundingMargin = get(settings, 6);
  const levels = <i32>get(settings, 7);
  // The searches come first, in a loop of their own, where their loads overlap. `undecided` holds their results.
  for (let i = 0; i < m; i++) {
    store<i32>(
      undecided + 4 * i,
      inline.always(findRecord(tree, mul(sub(get2(targets, 2 * i), origin), scale), halfWidth, beyond, levels)),
    );
  }
  let undecidedCount = 0;
  for (let i = 0; i < m; i++) {
    const z = mul(sub(get2(targets, 2 * i), origin), scale);
    const offset = getInt(undecided, i);
    let value = both(NaN);
    if (offset != OUTSIDE) {
      const record = at(records, offset);
      const smoothTerms = getCount(record, 3);
      const ratioTerms = getCount(record, 4);
      let local = mul(sub(z, get2(record, 0)), getBoth(record, 2));
      if (get(record, 7) != 0) local = complexReciprocal(local);
      let p = at(record, HEADER);
      value = smoothTerms > 1 ? inline.always(series(p, smoothTerms, local)) : v128.load(p);
      p = at(p, 2 * smoothTerms);

      if (ratioTerms > 0) {
        // `series` for both at once, so that four chains run side by side.
        const square = complexProduct(local, local);
        const twice = add(lows(square, square), lows(square, square));
        const norm = totals(mul(square, square), mul(square, square));
        let n = at(p, 2 * ratioTerms - 8);
        let d = at(n, 2 * ratioTerms);
        let nEvenBefore = v128.load(n, 32);
        let nOddBefore = v128.load(n, 48);
        let dEvenBefore = v128.load(d, 32);
        let dOddBefore = v128.load(d, 48);
        let nEven = mulAdd(v128.load(n), twice, nEvenBefore);
        let nOdd = mulAdd(v128.load(n, 16), twice, nOddBefore);
        let dEven = mulAdd(v128.load(d), twice, dEvenBefore);
        let dOdd = mulAdd(v128.load(d, 16), twice, dOddBefore);
        while (n > p) {
          n -= 64;
          d -= 64;
          nEvenBefore = goertzel(v128.load(n, 32), nEven, nEvenBefore, twice, norm);
          nOddBefore = goertzel(v128.load(n, 48), nOdd, nOddBefore, twice, norm);
          dEvenBefore = goertzel(v128.load(d, 32), dEven, dEvenBefore, twice, norm);
          dOddBefore = goertzel(v128.load(d, 48), dOdd, dOddBefore, twice, norm);
          nEven = goertzel(v128.load(n), nEvenBefore, nEven, twice, norm);
          nOdd = goertzel(v128.load(n, 16), nOddBefore, nOdd, twice, norm);
          dEven = goertzel(v128.load(d), dEvenBefore, dEven, twice, norm);
          dOdd = goertzel(v128.load(d, 16), dOddBefore, dOdd, twice, norm);
        }
        let numerator = inline.always(finishPolynomial(nEven, nOdd, nEvenBefore, nOddBefore, local, square));
        let denominator = inline.always(finishPolynomial(dEven, dOdd, dEvenBefore, dOddBefore, local, square));
        p = at(p, 4 * ratioTerms);
        const x = lows(z, z);
        const y = highs(z, z);
        for (let run = getCount(record, 5); run > 0; run--, p += 16) {
          let nRe = both(0);
          let nIm = nRe;
          let dRe = nRe;
          let dIm = nRe;
          for (let q = at(nodes, getCount(p, 0)), end = at(nodes, getCount(p, 1)); q < end; q += 96) {
            let rx = sub(v128.load(q), x);
            let ry = sub(v128.load(q, 16), y);
            const inverse = reciprocal(dot2(rx, ry, rx, ry));
            rx = mul(rx, inverse);
            ry = mul(ry, inverse);
            const wRe = v128.load(q, 32);
            const wIm = v128.load(q, 48);
            const vRe = v128.load(q, 64);
            const vIm = v128.load(q, 80);
            dRe = add(dRe, dot2(wRe, wIm, rx, ry));
            dIm = add(dIm, sub(mul(wIm, rx), mul(wRe, ry)));
            nRe = add(nRe, dot2(vRe, vIm, rx, ry));
            nIm = add(nIm, sub(mul(vIm, rx), mul(vRe, ry)));
          }
          numerator = add(numerator, totals(nRe, nIm));
          denominator = add(denominator, totals(dRe, dIm));
        }
        const size = total(mul(denominator, denominator));
        const excess = low(denominator) - 0.5;
        value = add(value, complexProduct(numerator, complexReciprocal(denominator)));
        if (!(excess > sideMargin && size < ON_NODE)) {
          const outside = excess < -sideMargin - roundingMargin * size;
          if (outside || !(size < ON_NODE)) value = both(NaN);
          if (!outside) store<i32>(undecided + 4 * undecidedCount++, i);
        }
      }
      for (let count = getCount(record, 6); count > 0; count--, p += 24) {
        value = mulAdd(value, f64x2(get(p, 2), 0), both(logLength(sub(z, get2(p, 0)))));
      }
    }
    if (components == 1) set(out, i, low(value));
    else set2(out, 2 * i, mul(value, f64x2(1, -1)));
  }
  return undecidedCount;
}
