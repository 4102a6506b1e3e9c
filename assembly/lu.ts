// Recursive LU: halve the columns until a panel is narrow, so that nearly all the work is matrix products
// (Toledo, SIAM J. Matrix Anal. Appl. 18, 1997). Matrices are row-major. L has a unit diagonal, which is not stored.

import { addProduct, dot } from "./matrix";
import { at, both, get, get2, getInt, mul, set, set2, sub } from "./simd";

const PANEL = 8;

/** The larger half of a width, in whole panels. */
function splitWidth(width: i32): i32 {
  return ((width + 2 * PANEL - 1) / (2 * PANEL)) * PANEL;
}

export function swapEntries(a: usize, b: usize, count: i32): void {
  let j = 0;
  for (; j + 2 <= count; j += 2) {
    const saved = get2(a, j);
    set2(a, j, get2(b, j));
    set2(b, j, saved);
  }
  if (j < count) {
    const saved = get(a, j);
    set(a, j, get(b, j));
    set(b, j, saved);
  }
}

/** row −= factor·other */
export function eliminate(row: usize, other: usize, factor: f64, count: i32): void {
  const scale = both(factor);
  let j = 0;
  for (; j + 2 <= count; j += 2) set2(row, j, sub(get2(row, j), mul(scale, get2(other, j))));
  if (j < count) set(row, j, get(row, j) - factor * get(other, j));
}

/**
 * Gaussian elimination with partial pivoting on `width` columns from `first`: l_ij = a_ij / a_jj, then
 * a_ik −= l_ij a_jk. It works on a transposed copy, where columns are contiguous.
 */
function factorPanel(a: usize, n: i32, first: i32, width: i32, pivots: usize, work: usize): void {
  const height = n - first;
  const corner = at(a, first * n + first);
  const stride = height | 1;
  for (let i = 0; i < height; i++) for (let j = 0; j < width; j++) set(work, j * stride + i, get(corner, i * n + j));
  for (let j = 0; j < width; j++) {
    const column = at(work, j * stride);
    let pivotRow = j;
    let largest = abs(get(column, j));
    for (let i = j + 1; i < height; i++) {
      if (abs(get(column, i)) > largest) {
        largest = abs(get(column, i));
        pivotRow = i;
      }
    }
    store<i32>(pivots + 4 * (first + j), first + pivotRow);
    if (pivotRow != j) {
      swapEntries(at(a, (first + j) * n), at(a, (first + pivotRow) * n), n);
      for (let k = 0; k < width; k++) swapEntries(at(work, k * stride + j), at(work, k * stride + pivotRow), 1);
    }
    const inverse = 1 / get(column, j);
    for (let i = j + 1; i < height; i++) set(column, i, get(column, i) * inverse);
    for (let k = j + 1; k < width; k++) {
      eliminate(at(work, k * stride + j + 1), at(column, j + 1), get(work, k * stride + j), height - j - 1);
    }
  }
  for (let i = 0; i < height; i++) for (let j = 0; j < width; j++) set(corner, i * n + j, get(work, j * stride + i));
}

/** B ← L⁻¹B for a unit lower triangle of the given size; both have row stride n. */
function solveLower(lower: usize, b: usize, n: i32, size: i32, columns: i32): void {
  if (size <= PANEL) {
    for (let i = 1; i < size; i++) {
      for (let k = 0; k < i; k++) eliminate(at(b, i * n), at(b, k * n), get(lower, i * n + k), columns);
    }
    return;
  }
  const top = splitWidth(size);
  solveLower(lower, b, n, top, columns);
  addProduct(size - top, columns, top, -1, at(lower, top * n), n, b, n, at(b, top * n), n);
  solveLower(at(lower, top * n + top), at(b, top * n), n, size - top, columns);
}

/**
 * With the columns split into blocks 1 and 2: factor the first, set U12 = L11⁻¹ A12, and factor the Schur complement
 * A22 − L21 U12.
 */
function factorColumns(a: usize, n: i32, first: i32, width: i32, pivots: usize, work: usize): void {
  if (width <= PANEL) {
    factorPanel(a, n, first, width, pivots, work);
    return;
  }
  const left = splitWidth(width);
  const right = width - left;
  const corner = at(a, first * n + first);
  const below = at(corner, left * n);
  factorColumns(a, n, first, left, pivots, work);
  solveLower(corner, at(corner, left), n, left, right);
  addProduct(n - first - left, right, left, -1, below, n, at(corner, left), n, at(below, left), n);
  factorColumns(a, n, first + left, right, pivots, work);
}

/** PA = LU in place: step i swaps rows i and `pivots[i]`. 2n³/3 operations. */
export function luFactor(a: usize, n: i32, pivots: usize, work: usize): void {
  factorColumns(a, n, 0, n, pivots, work);
}

/** Solves Ly = Pb forwards and Ux = y backwards, in place. 2n² operations. */
export function luSolve(lu: usize, n: i32, pivots: usize, b: usize): void {
  for (let i = 0; i < n; i++) {
    swapEntries(at(b, i), at(b, getInt(pivots, i)), 1);
    set(b, i, get(b, i) - dot(at(lu, i * n), b, i));
  }
  for (let i = n - 1; i >= 0; i--) {
    const diagonal = at(lu, i * n + i);
    set(b, i, (get(b, i) - dot(at(diagonal, 1), at(b, i + 1), n - i - 1)) / get(diagonal, 0));
  }
}
