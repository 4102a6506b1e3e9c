// Real orthonormal spherical harmonics. src/kernels/harmonics.ts gives the layouts.

import {
  add,
  at,
  both,
  clear,
  complexProduct,
  copy,
  get,
  get2,
  getBoth,
  high,
  highs,
  low,
  lows,
  mul,
  mulAdd,
  set,
  set2,
  sub,
  total,
} from "./simd";

const Y00: f64 = 0.28209479177387814;
/** Starting values below this are flushed to zero: they never grow to matter, and subnormal arithmetic is slow. */
const FLUSH: f64 = 1e-250;

/** The sectoral function of order m > 0 from the one before. */
function nextSectoral(previous: f64, sine: f64, m: i32): f64 {
  const next = previous * sine * sqrt(m == 1 ? 3.0 : <f64>(2 * m + 1) / <f64>(2 * m));
  return abs(next) < FLUSH ? 0 : next;
}

function advanceSectorals(sectorals: usize, sines: usize, count: i32, m: i32): void {
  const factor = both(nextSectoral(1, 1, max(m, 1)));
  for (let i = 0; i < count; i += 2) {
    const next = m == 0 ? both(Y00) : mul(mul(get2(sectorals, i), get2(sines, i)), factor);
    set2(sectorals, i, v128.and(next, f64x2.ge(f64x2.abs(next), both(FLUSH))));
  }
}

/** Where order m starts in the table of recurrence coefficients. */
function orderStart(table: usize, n: i32, m: i32): usize {
  const pair = m >> 1;
  return at(table, 4 * pair * (n - pair + 1) + (m & 1));
}

export function legendreSynthesis(
  coefficients: usize,
  n: i32,
  orders: i32,
  table: usize,
  cosines: usize,
  sines: usize,
  count: i32,
  out: usize,
  work: usize,
): void {
  const gathered = at(work, count);
  for (let m = 0; m < orders; m++) {
    advanceSectorals(work, sines, count, m);
    for (let l = m, from = orderStart(table, n, m), to = gathered; l < n; l++, from += 32, to += 64) {
      set2(to, 0, getBoth(coefficients, l * (l + 1) + m));
      set2(to, 2, m == 0 ? both(0) : getBoth(coefficients, l * (l + 1) - m));
      set2(to, 4, getBoth(from, 0));
      set2(to, 6, getBoth(from, 2));
    }
    for (let i = 0; i < count; i += 4) {
      const x = get2(cosines, i);
      const y = get2(cosines, i + 2);
      let p = get2(work, i);
      let q = get2(work, i + 2);
      let pBefore = both(0);
      let qBefore = both(0);
      let pCos = both(0);
      let pSin = pCos;
      let qCos = pCos;
      let qSin = pCos;
      for (let term = gathered, end = at(gathered, 8 * (n - m)); term < end; term += 64) {
        const c = v128.load(term);
        const s = v128.load(term, 16);
        pCos = mulAdd(pCos, p, c);
        qCos = mulAdd(qCos, q, c);
        pSin = mulAdd(pSin, p, s);
        qSin = mulAdd(qSin, q, s);
        const a = v128.load(term, 32);
        const b = v128.load(term, 48);
        const pNext = sub(mul(mul(a, x), p), mul(b, pBefore));
        const qNext = sub(mul(mul(a, y), q), mul(b, qBefore));
        pBefore = p;
        qBefore = q;
        p = pNext;
        q = qNext;
      }
      set2(out, 2 * m * count + i, pCos);
      set2(out, 2 * m * count + i + 2, qCos);
      set2(out, (2 * m + 1) * count + i, pSin);
      set2(out, (2 * m + 1) * count + i + 2, qSin);
    }
  }
}

export function legendreAnalysis(
  modes: usize,
  n: i32,
  orders: i32,
  table: usize,
  cosines: usize,
  sines: usize,
  count: i32,
  out: usize,
  work: usize,
): void {
  const current = at(work, count);
  const before = at(work, 2 * count);
  clear(out, n * n);
  for (let m = 0; m < orders; m++) {
    advanceSectorals(work, sines, count, m);
    copy(current, work, count);
    clear(before, count);
    const cosModes = at(modes, 2 * m * count);
    const sinModes = at(cosModes, count);
    // Two degrees to a sweep over the latitudes.
    for (let l = m, term = orderStart(table, n, m); l < n; l += 2, term += 64) {
      const second = l + 1 < n ? term + 32 : term;
      const a0 = getBoth(term, 0);
      const b0 = getBoth(term, 2);
      const a1 = getBoth(second, 0);
      const b1 = getBoth(second, 2);
      let cos0 = both(0);
      let sin0 = cos0;
      let cos1 = cos0;
      let sin1 = cos0;
      for (let i: usize = 0; i < <usize>(8 * count); i += 16) {
        const x = v128.load(cosines + i);
        const c = v128.load(cosModes + i);
        const s = v128.load(sinModes + i);
        const p0 = v128.load(current + i);
        const p1 = sub(mul(mul(a0, x), p0), mul(b0, v128.load(before + i)));
        cos0 = mulAdd(cos0, p0, c);
        sin0 = mulAdd(sin0, p0, s);
        cos1 = mulAdd(cos1, p1, c);
        sin1 = mulAdd(sin1, p1, s);
        v128.store(before + i, p1);
        v128.store(current + i, sub(mul(mul(a1, x), p1), mul(b1, p0)));
      }
      // The sine goes first: at order 0 the cosine takes its slot.
      set(out, l * (l + 1) - m, total(sin0));
      set(out, l * (l + 1) + m, total(cos0));
      if (l + 1 == n) break;
      set(out, (l + 1) * (l + 2) - m, total(sin1));
      set(out, (l + 1) * (l + 2) + m, total(cos1));
    }
  }
}

/** (cos φ, sin φ) of a unit vector, or (1, 0) at a pole. */
function azimuth(direction: usize, sine: f64): v128 {
  return sine > 0 ? f64x2.div(get2(direction, 0), both(sine)) : f64x2(1, 0);
}

export function evaluateHarmonics(
  packed: usize,
  n: i32,
  orders: i32,
  fields: i32,
  table: usize,
  directions: usize,
  count: i32,
  out: usize,
  work: usize,
): void {
  clear(out, count * fields);
  // Lanes hold two neighbouring orders. Two directions, u and v, run together to hide the recurrence's latency.
  for (let i = 0; i < count; i += 2) {
    const paired = i + 1 < count;
    const u = at(directions, 3 * i);
    const v = paired ? at(u, 3) : u;
    const uSine = sqrt(total(mul(get2(u, 0), get2(u, 0))));
    const vSine = sqrt(total(mul(get2(v, 0), get2(v, 0))));
    const uStep = azimuth(u, uSine);
    const vStep = azimuth(v, vSine);
    const x = getBoth(u, 2);
    const y = getBoth(v, 2);
    let uPhase = f64x2(1, 0);
    let vPhase = uPhase;
    let uStart = Y00;
    let vStart = Y00;
    let term = table;
    let coefficient = packed;
    for (let m = 0; m < orders; m += 2) {
      let p = f64x2(uStart, nextSectoral(uStart, uSine, m + 1));
      let q = f64x2(vStart, nextSectoral(vStart, vSine, m + 1));
      uStart = nextSectoral(high(p), uSine, m + 2);
      vStart = nextSectoral(high(q), vSine, m + 2);
      const end = at(work, 4 * (n - m));
      for (let to = work, pBefore = both(0), qBefore = both(0); to < end; to += 32, term += 32) {
        v128.store(to, p);
        v128.store(to, q, 16);
        const a = v128.load(term);
        const b = v128.load(term, 16);
        const pNext = sub(mul(mul(a, x), p), mul(b, pBefore));
        const qNext = sub(mul(mul(a, y), q), mul(b, qBefore));
        pBefore = p;
        qBefore = q;
        p = pNext;
        q = qNext;
      }
      const uOdd = complexProduct(uPhase, uStep);
      const vOdd = complexProduct(vPhase, vStep);
      for (let field = 0; field < fields; field++) {
        let pCos = both(0);
        let pSin = pCos;
        let qCos = pCos;
        let qSin = pCos;
        for (let from = work; from < end; from += 32, coefficient += 32) {
          const c = v128.load(coefficient);
          const s = v128.load(coefficient, 16);
          const pValue = v128.load(from);
          const qValue = v128.load(from, 16);
          pCos = mulAdd(pCos, pValue, c);
          pSin = mulAdd(pSin, pValue, s);
          qCos = mulAdd(qCos, qValue, c);
          qSin = mulAdd(qSin, qValue, s);
        }
        const uTerms = mulAdd(mul(pCos, lows(uPhase, uOdd)), pSin, highs(uPhase, uOdd));
        const vTerms = mulAdd(mul(qCos, lows(vPhase, vOdd)), qSin, highs(vPhase, vOdd));
        const sums = add(lows(uTerms, vTerms), highs(uTerms, vTerms));
        const slot = at(out, i * fields + field);
        set(slot, 0, get(slot, 0) + low(sums));
        if (paired) set(slot, fields, get(slot, fields) + high(sums));
      }
      uPhase = complexProduct(uOdd, uStep);
      vPhase = complexProduct(vOdd, vStep);
    }
  }
}
