// Recursive LU: halve the columns until a panel is narrow, so that nearly all the work is matrix products
// (Toledo, SIAM J. Matrix Anal. Appl. 18, 1997). Matrices are row-major. L has a unit diagonal, which is not stored.

import { defineKernel } from "./kernel.js";
import { addProduct, block, dotAt } from "./matrix.js";

export const PANEL = 8;

/** The larger half of a width, in whole panels. */
function splitWidth(width: number): number {
  return Math.ceil(width / (2 * PANEL)) * PANEL;
}

export function swapEntries(a: Float64Array, i: number, j: number, count: number): void {
  for (let k = 0; k < count; k++) {
    const saved = a[i + k];
    a[i + k] = a[j + k];
    a[j + k] = saved;
  }
}

/** row −= factor·other */
export function eliminate(a: Float64Array, row: number, other: number, factor: number, count: number): void {
  for (let k = 0; k < count; k++) a[row + k] -= factor * a[other + k];
}

/**
 * Gaussian elimination with partial pivoting on `width` columns from `first`: l_ij = a_ij / a_jj, then
 * a_ik −= l_ij a_jk. It works on a transposed copy, where columns are contiguous.
 */
function factorPanel(
  a: Float64Array,
  n: number,
  first: number,
  width: number,
  pivots: Int32Array,
  work: Float64Array,
): void {
  const height = n - first;
  const corner = first * n + first;
  const stride = height | 1;
  for (let i = 0; i < height; i++) for (let j = 0; j < width; j++) work[j * stride + i] = a[corner + i * n + j];
  for (let j = 0; j < width; j++) {
    const column = j * stride;
    let pivotRow = j;
    for (let i = j + 1; i < height; i++)
      if (Math.abs(work[column + i]) > Math.abs(work[column + pivotRow])) pivotRow = i;
    pivots[first + j] = first + pivotRow;
    if (pivotRow !== j) {
      swapEntries(a, (first + j) * n, (first + pivotRow) * n, n);
      for (let k = 0; k < width; k++) swapEntries(work, k * stride + j, k * stride + pivotRow, 1);
    }
    const inverse = 1 / work[column + j];
    for (let i = j + 1; i < height; i++) work[column + i] *= inverse;
    for (let k = j + 1; k < width; k++)
      eliminate(work, k * stride + j + 1, column + j + 1, work[k * stride + j], height - j - 1);
  }
  for (let i = 0; i < height; i++) for (let j = 0; j < width; j++) a[corner + i * n + j] = work[j * stride + i];
}

/** B ← L⁻¹B for the unit lower triangle at `lower` and the block at `b`. */
function solveLower(a: Float64Array, lower: number, b: number, n: number, size: number, columns: number): void {
  if (size <= PANEL) {
    for (let i = 1; i < size; i++)
      for (let k = 0; k < i; k++) eliminate(a, b + i * n, b + k * n, a[lower + i * n + k], columns);
    return;
  }
  const top = splitWidth(size);
  solveLower(a, lower, b, n, top, columns);
  addProduct(size - top, columns, top, -1, block(a, lower + top * n, n), block(a, b, n), block(a, b + top * n, n));
  solveLower(a, lower + top * n + top, b + top * n, n, size - top, columns);
}

/**
 * With the columns split into blocks 1 and 2: factor the first, set U12 = L11⁻¹ A12, and factor the Schur complement
 * A22 − L21 U12.
 */
function factorColumns(
  a: Float64Array,
  n: number,
  first: number,
  width: number,
  pivots: Int32Array,
  work: Float64Array,
): void {
  if (width <= PANEL) return factorPanel(a, n, first, width, pivots, work);
  const left = splitWidth(width);
  const right = width - left;
  const corner = first * n + first;
  const below = corner + left * n;
  factorColumns(a, n, first, left, pivots, work);
  solveLower(a, corner, corner + left, n, left, right);
  addProduct(
    n - first - left,
    right,
    left,
    -1,
    block(a, below, n),
    block(a, corner + left, n),
    block(a, below + left, n),
  );
  factorColumns(a, n, first + left, right, pivots, work);
}

/**
 * Factors a row-major n × n matrix in place as PA = LU, with partial pivoting: step i swaps rows i and `pivots[i]`.
 * `work` holds PANEL·(n + 1) doubles. A singular matrix leaves entries that are not finite. 2n³/3 operations.
 */
export const luFactor = /* @__PURE__ */ defineKernel(
  "luFactor",
  ["inout", "value", "out", "work"],
  (a: Float64Array, n: number, pivots: Int32Array, work: Float64Array): void => factorColumns(a, n, 0, n, pivots, work),
);

/** Overwrites b with the solution of Ax = b from the factors of `luFactor`: Ly = Pb, then Ux = y. 2n² operations. */
export const luSolve = /* @__PURE__ */ defineKernel(
  "luSolve",
  ["kept", "value", "kept", "inout"],
  (lu: Float64Array, n: number, pivots: Int32Array, b: Float64Array): void => {
    for (let i = 0; i < n; i++) {
      swapEntries(b, i, pivots[i], 1);
      b[i] -= dotAt(lu, i * n, b, 0, i);
    }
    for (let i = n - 1; i >= 0; i--) b[i] = (b[i] - dotAt(lu, i * n + i + 1, b, i + 1, n - i - 1)) / lu[i * n + i];
  },
);
