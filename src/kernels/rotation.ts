// Rotation of spherical harmonics about the y axis. Wigner's matrices come from Risbo's recursion (J. Geodesy 70,
// 1996), which is stable at any degree: each step of half a degree blends four neighbouring entries. Only the rows of
// order m ≥ 0 are kept; the matrix has a border of zeros above it and to its left.

import { defineSpaceKernel } from "./kernel.js";
import { addProduct, block, dotAt } from "./matrix.js";

/** Wigner matrices of tiny angles decay into subnormal numbers, which are slow. */
const FLUSH = 1e-200;

/** Raises the matrix from size `j` to size `j` + 1, in place from the last row up. `work[k]` is √k. */
function raise(work: Float64Array, matrix: number, stride: number, j: number, cosine: number, sine: number): void {
  if (j % 2 === 0) {
    const row = matrix + (j >> 1) * stride;
    for (let k = 0; k < j; k++) work[row + k] = (((j >> 1) + k) & 1 ? -1 : 1) * work[row - stride + j - 1 - k];
  }
  for (let i = j >> 1; i >= 0; i--) {
    const row = matrix + i * stride;
    const above = row - stride;
    const own = work[j - i] / j;
    const other = work[i] / j;
    const ownCos = own * cosine;
    const ownSin = own * sine;
    const otherCos = other * cosine;
    const otherSin = other * sine;
    for (let k = 0, left = 0, aboveLeft = 0; k <= j; k++) {
      const here = work[row + k];
      const aboveHere = work[above + k];
      const entry =
        work[j - k] * (ownCos * here - otherSin * aboveHere) + work[k] * (ownSin * left + otherCos * aboveLeft);
      work[row + k] = Math.abs(entry) > FLUSH ? entry : 0;
      left = here;
      aboveLeft = aboveHere;
    }
  }
}

/** Multiplies the rows of one degree by the real block for cosines (`parity` 1) or sines (−1). */
function applyBlock(
  work: Float64Array,
  matrix: number,
  stride: number,
  l: number,
  parity: number,
  from: Float64Array,
  to: Float64Array,
  batch: number,
  real: number,
): void {
  const size = parity > 0 ? l + 1 : l;
  for (let r = 0; r < size; r++) {
    const m = parity > 0 ? r : l - r;
    const centre = matrix + (l - m) * stride + l;
    const row = real + r * size;
    const scale = (m & 1 ? -1 : 1) * (m === 0 ? Math.SQRT1_2 : 1);
    for (let k = 1, sign = -1; k <= l; k++, sign = -sign) {
      work[row + (parity > 0 ? k : l - k)] = scale * (sign * work[centre - k] + parity * work[centre + k]);
    }
    if (parity > 0) work[row] = scale * Math.SQRT2 * work[centre];
  }
  const first = (parity > 0 ? l * (l + 1) : l * l) * batch;
  if (batch === 1) for (let r = 0; r < size; r++) to[first + r] = dotAt(work, real + r * size, from, first, size);
  else addProduct(size, batch, size, 1, block(work, real, size), block(from, first, batch), block(to, first, batch));
}

/** Doubles of work space that `tiltHarmonics` needs. */
export function tiltWorkLength(n: number): number {
  return (n + 3) * (2 * n + 2) + 2 + n * n;
}

/**
 * Turns `batch` functions by an angle β about the y axis, given cos(β/2) and sin(β/2): what was at the polar angle β
 * and azimuth 0 moves to the north pole. `coefficients` and `out` are [harmonic][function]. O(n³·batch).
 */
export const tiltHarmonics = /* @__PURE__ */ defineSpaceKernel(
  "tiltHarmonics",
  ["in", "value", "value", "value", "value", "out", "work"],
  (
    coefficients: Float64Array,
    n: number,
    batch: number,
    cosine: number,
    sine: number,
    out: Float64Array,
    work: Float64Array,
  ): void => {
    const stride = 2 * n + 2;
    const matrix = 3 * stride + 2;
    const real = matrix + n * stride;
    work.fill(0, 0, real);
    out.fill(0, 0, n * n * batch);
    for (let k = 0; k < stride; k++) work[k] = Math.sqrt(k);
    work[matrix] = 1;
    for (let l = 0; l < n; l++) {
      for (let j = Math.max(2 * l - 1, 1); j <= 2 * l; j++) raise(work, matrix, stride, j, cosine, sine);
      applyBlock(work, matrix, stride, l, 1, coefficients, out, batch, real);
      applyBlock(work, matrix, stride, l, -1, coefficients, out, batch, real);
    }
  },
);
