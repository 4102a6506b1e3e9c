// Least squares in the solid harmonics of solid.ts, by modified Gram–Schmidt on the matrix and the right side
// together, which is backward stable (Björck 1967). Columns join one degree at a time, so the fit stops at the lowest
// degree that is good enough.

import { defineSpaceKernel } from "./kernel.js";
import { dotAt } from "./matrix.js";
import { addBasis, termCount } from "./solid.js";

/** A column of which less than this share is new holds only rounding, and is left out. */
const DEPENDENT = 1e-13;

/** Doubles of work space that `fitHarmonicPolynomial` needs. */
export function fitWorkLength(n: number, degree: number): number {
  const size = termCount(degree);
  return (size + 1) * n + size * (size + 3);
}

/** Takes a unit column out of another, and returns their overlap. */
function takeOut(work: Float64Array, unit: number, column: number, n: number): number {
  const overlap = dotAt(work, unit, work, column, n);
  for (let i = 0; i < n; i++) work[column + i] -= overlap * work[unit + i];
  return overlap;
}

/** Takes `count` unit columns out of two neighbouring columns. One sweep subtracts a unit and measures the next. */
function orthogonalizePair(
  work: Float64Array,
  count: number,
  pair: number,
  n: number,
  first: number,
  second: number,
): void {
  let aSum = dotAt(work, 0, work, pair, n);
  let bSum = dotAt(work, 0, work, pair + n, n);
  for (let j = 0; j < count; j++) {
    const a = (work[first + j] = aSum);
    const b = (work[second + j] = bSum);
    aSum = bSum = 0;
    for (let p = pair, q = j * n; p < pair + n; p++, q++) {
      const unit = work[q];
      const next = work[q + n];
      aSum += next * (work[p] -= a * unit);
      bSum += next * (work[p + n] -= b * unit);
    }
  }
}

/**
 * The harmonic polynomial P that best meets n conditions (q + d·∇) P(x) = f, with n even. `samples` is eight rows:
 * x, y, z, q, d and f. The degree rises until the largest residual, which is returned, is at most `aim`. From degree 6
 * on it also stops if, at the rate of the last three, `degree` would leave more than `hopeless`. `out` is an expansion
 * from its degree on. O(n·degree⁴).
 */
export const fitHarmonicPolynomial = /* @__PURE__ */ defineSpaceKernel(
  "fitHarmonicPolynomial",
  ["in", "value", "value", "value", "value", "kept", "out", "work"],
  (
    samples: Float64Array,
    n: number,
    degree: number,
    aim: number,
    hopeless: number,
    table: Float64Array,
    out: Float64Array,
    work: Float64Array,
  ): number => {
    const size = termCount(degree);
    const residual = size * n;
    const upper = residual + n;
    const point = new Float64Array(7);
    work.fill(0, 0, residual).set(samples.subarray(7 * n, 8 * n), residual);
    for (let i = 0; i < n; i++) {
      for (let k = 0; k < 7; k++) point[k] = samples[k * n + i];
      addBasis(point, degree, table, work, i, n);
    }

    const projections: number[] = [];
    const slots: number[] = [];
    const history: number[] = [];
    for (let l = 0, slot = 0; l <= degree; l++) {
      for (; slot < termCount(l); slot += 2) {
        const squares = [slot * n, (slot + 1) * n].map((column) => dotAt(work, column, work, column, n));
        const earlier = slots.length;
        orthogonalizePair(work, earlier, slot * n, n, upper + slot * size, upper + (slot + 1) * size);
        for (let k = 0; k < 2; k++) {
          const column = (slot + k) * n;
          const entries = upper + (slot + k) * size;
          const kept = slots.length;
          if (kept > earlier) work[entries + earlier] = takeOut(work, earlier * n, column, n);
          const norm = Math.sqrt(dotAt(work, column, work, column, n));
          if (!(norm > DEPENDENT * Math.sqrt(squares[k]))) continue;
          for (let i = 0, inverse = 1 / norm; i < n; i++) work[kept * n + i] = inverse * work[column + i];
          work[entries + kept] = norm;
          slots.push(slot + k);
          projections.push(takeOut(work, kept * n, residual, n));
        }
      }
      let worst = 0;
      for (let i = 0; i < n; i++) worst = Math.max(worst, Math.abs(work[residual + i]));
      history.push(worst);
      if (worst <= aim || (l >= 6 && worst * (worst / history[l - 3]) ** Math.ceil((degree - l) / 3) > hopeless)) break;
    }

    out.fill(0, 0, size + 2)[0] = history.length - 1;
    for (let j = slots.length - 1; j >= 0; j--) {
      const entries = upper + slots[j] * size;
      const coefficient = (out[2 + slots[j]] = projections[j] / work[entries + j]);
      for (let i = 0; i < j; i++) projections[i] -= coefficient * work[entries + i];
    }
    return history[history.length - 1];
  },
);
