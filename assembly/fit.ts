// Least squares in solid harmonics. src/kernels/fit.ts gives the method and the layouts.

import { dot } from "./matrix";
import { at, both, clear, copy, get, get2, high, low, mul, mulAdd, set, set2, sub, totals } from "./simd";
import { addBasis } from "./solid";

const DEPENDENT = 1e-13;

/** column −= factor · unit */
function subtract(column: usize, factor: f64, unit: usize, n: i32): void {
  const scale = both(factor);
  for (let i = 0; i < n; i += 2) set2(column, i, sub(get2(column, i), mul(scale, get2(unit, i))));
}

/** Takes `count` unit columns out of two neighbouring columns. One sweep subtracts a unit and measures the next. */
function orthogonalizePair(units: usize, count: i32, pair: usize, n: i32, first: usize, second: usize): void {
  const row = (<usize>n) << 3;
  let overlaps = f64x2(dot(units, pair, n), dot(units, pair + row, n));
  for (let j = 0; j < count; j++) {
    set(first, j, low(overlaps));
    set(second, j, high(overlaps));
    const a = both(low(overlaps));
    const b = both(high(overlaps));
    let aSum = both(0);
    let bSum = aSum;
    for (let p = pair, q = at(units, j * n), end = pair + row; p < end; p += 16, q += 16) {
      const unit = v128.load(q);
      const next = v128.load(q + row);
      const u = sub(v128.load(p), mul(a, unit));
      const v = sub(v128.load(p + row), mul(b, unit));
      v128.store(p, u);
      v128.store(p + row, v);
      aSum = mulAdd(aSum, u, next);
      bSum = mulAdd(bSum, v, next);
    }
    overlaps = totals(aSum, bSum);
  }
}

export function fitHarmonicPolynomial(
  samples: usize,
  n: i32,
  degree: i32,
  aim: f64,
  hopeless: f64,
  table: usize,
  out: usize,
  work: usize,
): f64 {
  const size = (degree + 1) * (degree + 2);
  const residual = at(work, size * n);
  const upper = at(residual, n);
  const projections = at(upper, size * size);
  const slots = at(projections, size);
  const history = at(slots, size);
  clear(work, size * n);
  for (let i = 0; i < n; i += 2) {
    const p = at(samples, i);
    addBasis(
      get2(p, 0),
      get2(p, n),
      get2(p, 2 * n),
      get2(p, 3 * n),
      get2(p, 4 * n),
      get2(p, 5 * n),
      get2(p, 6 * n),
      degree,
      table,
      at(work, i),
      n,
    );
  }
  copy(residual, at(samples, 7 * n), n);

  let kept = 0;
  let worst: f64;
  let l = 0;
  for (let slot = 0; ; l++) {
    for (; slot < (l + 1) * (l + 2); slot += 2) {
      const pair = at(work, slot * n);
      const squares = f64x2(dot(pair, pair, n), dot(at(pair, n), at(pair, n), n));
      const earlier = kept;
      orthogonalizePair(work, kept, pair, n, at(upper, slot * size), at(upper, (slot + 1) * size));
      for (let k = 0; k < 2; k++) {
        const column = at(pair, k * n);
        const entries = at(upper, (slot + k) * size);
        if (kept > earlier) {
          set(entries, earlier, dot(at(work, earlier * n), column, n));
          subtract(column, get(entries, earlier), at(work, earlier * n), n);
        }
        const norm = sqrt(dot(column, column, n));
        if (!(norm > DEPENDENT * sqrt(k ? high(squares) : low(squares)))) continue;
        const unit = at(work, kept * n);
        const inverse = both(1 / norm);
        for (let i = 0; i < n; i += 2) set2(unit, i, mul(inverse, get2(column, i)));
        set(entries, kept, norm);
        set(slots, kept, slot + k);
        set(projections, kept, dot(unit, residual, n));
        subtract(residual, get(projections, kept++), unit, n);
      }
    }
    worst = 0;
    for (let i = 0; i < n; i++) worst = max(worst, abs(get(residual, i)));
    set(history, l, worst);
    if (worst <= aim || l == degree) break;
    let forecast = worst;
    for (let k = l; l >= 6 && k < degree; k += 3) forecast *= worst / get(history, l - 3);
    if (l >= 6 && forecast > hopeless) break;
  }

  clear(out, size + 2);
  set(out, 0, l);
  for (let j = kept - 1; j >= 0; j--) {
    const slot = <i32>get(slots, j);
    const entries = at(upper, slot * size);
    const coefficient = get(projections, j) / get(entries, j);
    set(out, 2 + slot, coefficient);
    for (let i = 0; i < j; i++) set(projections, i, get(projections, i) - coefficient * get(entries, i));
  }
  return worst;
}
