// Translations of the expansions of solid.ts in O(p³): turn the shift onto the z axis, move along it, and turn back
// (White and Head-Gordon's "point and shoot").
//
// An expansion on a ball of radius a has the scale STRETCH / a, or 1 / (STRETCH·a) if it is outgoing. With
// h_k = k! / STRETCH^k and F(l, m) = √(h_(l−m) h_(l+m)), a term over F is then a coefficient c of Schmidt's harmonics
// on the sphere, and nothing overflows below MOST_DEGREES. From radius a to radius b, a distance d up the axis:
//
//   ACROSS   outgoing to local     c'_j = (−1)^m (−b/d)^j / F_j  Σ_l h_(l+j) (a/d)^(l+1) STRETCH c_l / F_l
//   OUTWARD  outgoing to outgoing  c'_j = F_j  Σ_(l≤j) (−d/b)^(j−l) / h_(j−l) (a/b)^(l+1) c_l / F_l
//   INWARD   local to local        c'_j = (b/a)^j / F_j  Σ_(l≥j) (d/a)^(l−j) / h_(l−j) F_l c_l
//
// A turn is made of spins about z and of the swap of x and z. The swap is c'_m = (2 − δ_m0) Σ_k Δ_mk c_k, over even
// l + m + k for cosines and odd for sines, where Δ is Wigner's matrix of a quarter turn but for signs. Its rows follow
// from Δ_lk = √C(2l, l + k) / 2^l by 2k Δ_mk = e_m Δ_(m+1)k + e_(m−1) Δ_(m−1)k, with e_m = √((l − m)(l + m + 1)).
// That is stable downwards, and cheap enough that no table of size p³ is kept.
//
// factors  for each k: h_k twice, √h_k and its reciprocal, √k and its reciprocal

import { HEADER } from "./solid.js";

export const STRETCH = 256;
export const MOST_DEGREES = 512;
export const ACROSS = 0;
export const OUTWARD = 1;
export const INWARD = 2;

export const FACTORS = /* @__PURE__ */ (() => {
  const factors = new Float64Array(12 * MOST_DEGREES);
  for (let k = 0, h = 1; k < 2 * MOST_DEGREES; h *= ++k / STRETCH)
    factors.set([h, h, Math.sqrt(h), 1 / Math.sqrt(h), Math.sqrt(k), 1 / Math.sqrt(k)], 6 * k);
  return factors;
})();

/** F(l, m), or with `inverse` = 1 its reciprocal. */
export function norm(l: number, m: number, inverse = 0): number {
  return FACTORS[6 * (l - m) + 2 + inverse] * FACTORS[6 * (l + m) + 2 + inverse];
}

/** The twin translates one expansion at a time, so it keeps Δ for the degrees below this. */
const KEPT_DEGREES = 64;
const swaps: Float64Array[] = [];

/** Δ of degree l, in rows of l + 2. */
function swapMatrix(l: number): Float64Array {
  const stride = l + 2;
  const matrix = new Float64Array(stride * stride);
  for (let k = 0, corner = FACTORS[12 * l + 2] / 2 ** l; k <= l; k++) matrix[l * stride + k] = corner * norm(l, k, 1);
  for (let m = l, above = 0; m > 0; m--) {
    const below = Math.sqrt((l + m) * (l - m + 1));
    for (let k = 0, p = m * stride; k <= l; k++, p++)
      matrix[p - stride] = (2 * k * matrix[p] - above * matrix[p + stride]) / below;
    above = below;
  }
  if (l < KEPT_DEGREES) swaps[l] = matrix;
  return matrix;
}

/** The terms of one degree, and room for as many. */
const terms = /* @__PURE__ */ new Float64Array(2 * MOST_DEGREES + 4);
const spun = /* @__PURE__ */ new Float64Array(2 * MOST_DEGREES + 4);

/** Sets `spun` to `terms` times the powers of x + iy, scaled to length 1. */
function spin(l: number, x: number, y: number): void {
  const size = Math.sqrt(x * x + y * y);
  const cos = size > 1e-150 ? x / size : 1;
  const sin = size > 1e-150 ? y / size : 0;
  for (let p = 0, re = 1, im = 0; p <= 2 * l; p += 2) {
    spun[p] = terms[p] * re - terms[p + 1] * im;
    spun[p + 1] = terms[p] * im + terms[p + 1] * re;
    const next = re * cos - im * sin;
    im = re * sin + im * cos;
    re = next;
  }
}

/** Reads the orders up to `lastIn`, and writes those up to `lastOut`. */
function spinAndSwap(l: number, lastIn: number, lastOut: number, x: number, y: number, matrix: Float64Array): void {
  spin(lastIn, x, y);
  spun[2 * lastIn + 2] = spun[2 * lastIn + 3] = 0;
  for (let m = 0; m <= lastOut; m++) {
    const odd = (l + m) & 1;
    let first = 0;
    let second = 0;
    for (let k = 0, p = m * (l + 2); k <= lastIn; k += 2, p += 2) {
      first += matrix[p] * spun[2 * k + odd];
      second += matrix[p + 1] * spun[2 * k + 3 - odd];
    }
    terms[2 * m + odd] = m ? 2 * first : first;
    terms[2 * m + 1 - odd] = m ? 2 * second : second;
  }
}

/** Doubles of work space for translations among the degrees below n. */
export function translationWorkLength(n: number): number {
  return 17 * n * n + 184 * n + 32;
}

/**
 * Adds the first `sourceDegrees` of the expansion at `given[from]` to the first `targetDegrees` of that at `formed[to]`.
 * Orders about the shift above `lastOrder` are left out.
 */
export function translate(
  kind: number,
  lastOrder: number,
  given: Float64Array,
  from: number,
  sourceDegrees: number,
  formed: Float64Array,
  to: number,
  targetDegrees: number,
  work: Float64Array,
): void {
  const x = formed[to] - given[from];
  const y = formed[to + 1] - given[from + 1];
  const z = formed[to + 2] - given[from + 2];
  const sideways = Math.sqrt(x * x + y * y);
  const distance = Math.sqrt(x * x + y * y + z * z);
  const unit = kind === ACROSS ? distance : kind === OUTWARD ? formed[to - 2] : given[from - 2];
  const ratio = given[from - 2] / unit;
  // The work space holds the entries of the axial matrix, and then the turned terms by order.
  const turned = sourceDegrees + targetDegrees;
  for (let k = 0, power = 1; k < turned; k++, power *= distance / (kind === OUTWARD ? -unit : unit))
    work[k] = kind === ACROSS ? FACTORS[6 * k] : power / FACTORS[6 * k];

  for (let l = 0, power = kind === ACROSS ? STRETCH * ratio : ratio; l < sourceDegrees; l++, power *= ratio) {
    const matrix = swaps[l] ?? swapMatrix(l);
    for (let p = 0; p < 2 * l + 2; p++)
      terms[p] = given[from + HEADER + l * (l + 1) + p] * (power * norm(l, p >> 1, 1));
    const last = Math.min(l, lastOrder);
    spinAndSwap(l, l, l, y, x, matrix);
    spinAndSwap(l, l, last, z, -sideways, matrix);
    for (let p = 0; p < 2 * last + 2; p++)
      work[turned + p * sourceDegrees + l] = terms[p] * norm(l, p >> 1, kind === INWARD ? 0 : 1);
  }

  for (let j = 0, power = 1; j < targetDegrees; j++, power *= formed[to - 2] / (kind === ACROSS ? -unit : unit)) {
    const end = kind === OUTWARD ? Math.min(j + 1, sourceDegrees) : sourceDegrees;
    const step = kind === OUTWARD ? -1 : 1;
    const last = Math.min(j, lastOrder);
    for (let m = 0; m <= last; m++) {
      const column = turned + 2 * m * sourceDegrees;
      let cos = 0;
      let sin = 0;
      for (let l = kind === INWARD ? j : m, k = kind === INWARD ? 0 : j + step * m; l < end; l++, k += step) {
        cos += work[k] * work[column + l];
        sin += work[k] * work[column + sourceDegrees + l];
      }
      const scale = (kind === ACROSS && m & 1 ? -1 : 1) * norm(j, m, kind === OUTWARD ? 0 : 1);
      terms[2 * m] = scale * cos;
      terms[2 * m + 1] = scale * sin;
    }
    const matrix = swaps[j] ?? swapMatrix(j);
    spinAndSwap(j, last, j, 1, 0, matrix);
    spinAndSwap(j, j, j, z, sideways, matrix);
    spin(j, y, -x);
    for (let p = 0; p < 2 * j + 2; p++) formed[to + HEADER + j * (j + 1) + p] += spun[p] * (power * norm(j, p >> 1));
  }
}
