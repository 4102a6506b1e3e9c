// Rotation of spherical harmonics about the y axis. src/kernels/rotation.ts explains the recursion.

import { addProduct, dot } from "./matrix";
import { add, at, both, clear, dot2, get, get2, mul, set, set2, sub, swap } from "./simd";

/** Wigner matrices of tiny angles decay into subnormal numbers, which are slow. */
const FLUSH: f64 = 1e-200;

/** Raises the upper half of Wigner's matrix from size `j` to size `j` + 1, in place from the last row up. */
function raise(matrix: usize, stride: i32, j: i32, cosine: f64, sine: f64, up: usize, down: usize): void {
  if ((j & 1) == 0) {
    const row = at(matrix, (j >> 1) * stride);
    for (let k = 0; k < j; k++)
      set(row, k, ((j >> 1) + k) & 1 ? -get(row, j - 1 - k - stride) : get(row, j - 1 - k - stride));
  }
  for (let k = 0; k <= j; k++) set(down, k, get(up, j - k));
  set(down, j + 1, 0);
  const floor = both(FLUSH);
  for (let i = j >> 1; i >= 0; i--) {
    const row = at(matrix, i * stride);
    const above = at(row, -stride);
    const own = get(down, i) / j;
    const other = get(up, i) / j;
    const ownCos = both(own * cosine);
    const ownSin = both(own * sine);
    const otherCos = both(other * cosine);
    const otherSin = both(other * sine);
    // From the right, so that entry k − 1 is still the old one.
    for (let k = j & ~1; k >= 0; k -= 2) {
      const straight = sub(mul(ownCos, get2(row, k)), mul(otherSin, get2(above, k)));
      const shifted = add(mul(ownSin, get2(row, k - 1)), mul(otherCos, get2(above, k - 1)));
      const entry = add(mul(get2(down, k), straight), mul(get2(up, k), shifted));
      set2(row, k, v128.and(entry, f64x2.gt(f64x2.abs(entry), floor)));
    }
  }
}

/** Multiplies the rows of one degree by the real block for cosines (`parity` 1) or sines (−1). */
function applyBlock(
  matrix: usize,
  stride: i32,
  l: i32,
  parity: f64,
  from: usize,
  to: usize,
  batch: i32,
  block: usize,
): void {
  const size = parity > 0 ? l + 1 : l;
  for (let r = 0; r < size; r++) {
    const m = parity > 0 ? r : l - r;
    const centre = at(matrix, (l - m) * stride + l);
    const row = at(block, r * size);
    const scale = (m & 1 ? -1.0 : 1.0) * (m == 0 ? Math.SQRT1_2 : 1.0);
    const mirrored = f64x2(-scale, scale);
    const straight = both(parity * scale);
    for (let k = 1; k < l; k += 2) {
      const pair = dot2(mirrored, straight, swap(get2(centre, -k - 1)), get2(centre, k));
      if (parity > 0) set2(row, k, pair);
      else set2(row, l - k - 1, swap(pair));
    }
    if (l & 1) set(row, parity > 0 ? l : 0, scale * (parity * get(centre, l) - get(centre, -l)));
    if (parity > 0) set(row, 0, scale * Math.SQRT2 * get(centre, 0));
  }
  const first = (parity > 0 ? l * (l + 1) : l * l) * batch;
  if (batch == 1) for (let r = 0; r < size; r++) set(to, first + r, dot(at(block, r * size), at(from, first), size));
  else addProduct(size, batch, size, 1, block, size, at(from, first), batch, at(to, first), batch);
}

export function tiltHarmonics(
  coefficients: usize,
  n: i32,
  batch: i32,
  cosine: f64,
  sine: f64,
  out: usize,
  work: usize,
): void {
  const stride = 2 * n + 2;
  const up = work;
  const down = at(up, stride);
  const matrix = at(down, 2 * stride + 2);
  const block = at(matrix, n * stride);
  clear(work, (n + 3) * stride + 2);
  clear(out, n * n * batch);
  for (let k = 0; k < stride; k++) set(up, k, sqrt(<f64>k));
  set(matrix, 0, 1);
  for (let l = 0; l < n; l++) {
    for (let j = max(2 * l - 1, 1); j <= 2 * l; j++) raise(matrix, stride, j, cosine, sine, up, down);
    applyBlock(matrix, stride, l, 1, coefficients, out, batch, block);
    applyBlock(matrix, stride, l, -1, coefficients, out, batch, block);
  }
}
