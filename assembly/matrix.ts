// Row-major matrix products: a 4×4 register tile under plain loops, fed from packed copies that stay in the
// cache (Goto and van de Geijn, ACM Trans. Math. Softw. 34, 2008).

import { add, addTo2, at, both, clear, get, get2, mul, mulAdd, set, set2, total } from "./simd";

const DEPTH = 128;
const WIDTH = 256;
const packedRight = memory.data(DEPTH * WIDTH * 8, 64);
const packedLeft = memory.data(DEPTH * 4 * 16, 64);
const edgeTile = memory.data(16 * 8, 64);

/** Adds the product of the packed four rows and the packed four columns at `right` to the tile at `c`. */
function tile(depth: i32, right: usize, c: usize, stride: i32): void {
  let c00 = both(0);
  let c01 = c00;
  let c10 = c00;
  let c11 = c00;
  let c20 = c00;
  let c21 = c00;
  let c30 = c00;
  let c31 = c00;
  let left = packedLeft;
  const end = at(right, 4 * depth);
  do {
    const b0 = v128.load(right);
    const b1 = v128.load(right, 16);
    let a = v128.load(left);
    c00 = mulAdd(c00, a, b0);
    c01 = mulAdd(c01, a, b1);
    a = v128.load(left, 16);
    c10 = mulAdd(c10, a, b0);
    c11 = mulAdd(c11, a, b1);
    a = v128.load(left, 32);
    c20 = mulAdd(c20, a, b0);
    c21 = mulAdd(c21, a, b1);
    a = v128.load(left, 48);
    c30 = mulAdd(c30, a, b0);
    c31 = mulAdd(c31, a, b1);
    left += 64;
    right += 32;
  } while (right < end);
  addTo2(c, 0, c00);
  addTo2(c, 2, c01);
  addTo2(c, stride, c10);
  addTo2(c, stride + 2, c11);
  addTo2(c, 2 * stride, c20);
  addTo2(c, 2 * stride + 2, c21);
  addTo2(c, 3 * stride, c30);
  addTo2(c, 3 * stride + 2, c31);
}

/** Packs a block into strips of four columns, padded with zeros. */
function packRight(b: usize, stride: i32, depth: i32, width: i32): void {
  for (let j = 0; j < width; j += 4) {
    let to = at(packedRight, j * depth);
    let from = at(b, j);
    for (let k = 0; k < depth; k++, to += 32, from = at(from, stride)) {
      if (j + 4 <= width) {
        v128.store(to, v128.load(from));
        v128.store(to, v128.load(from, 16), 16);
      } else for (let s = 0; s < 4; s++) set(to, s, j + s < width ? get(from, s) : 0);
    }
  }
}

/** Packs up to four rows, scaled, with each entry in both lanes. Missing rows repeat the last. */
function packLeft(a: usize, stride: i32, depth: i32, rows: i32, scale: f64): void {
  const factor = both(scale);
  for (let i = 0; i < 4; i++) {
    let to = at(packedLeft, 2 * i);
    for (let from = at(a, min(i, rows - 1) * stride), end = at(from, depth); from < end; from += 8, to += 64) {
      v128.store(to, mul(v128.load64_splat(from), factor));
    }
  }
}

/** C += scale·A·B, for A of m × k and B of k × n with the given row strides. */
export function addProduct(
  m: i32,
  n: i32,
  k: i32,
  scale: f64,
  a: usize,
  aStride: i32,
  b: usize,
  bStride: i32,
  c: usize,
  cStride: i32,
): void {
  for (let k0 = 0; k0 < k; k0 += DEPTH) {
    const depth = min(DEPTH, k - k0);
    for (let j0 = 0; j0 < n; j0 += WIDTH) {
      const width = min(WIDTH, n - j0);
      packRight(at(b, k0 * bStride + j0), bStride, depth, width);
      for (let i = 0; i < m; i += 4) {
        const rows = min(4, m - i);
        packLeft(at(a, i * aStride + k0), aStride, depth, rows, scale);
        for (let j = 0; j < width; j += 4) {
          const corner = at(c, i * cStride + j0 + j);
          const columns = min(4, width - j);
          if (rows == 4 && columns == 4) {
            tile(depth, at(packedRight, j * depth), corner, cStride);
            continue;
          }
          for (let s = 0; s < 16; s += 2) set2(edgeTile, s, both(0));
          tile(depth, at(packedRight, j * depth), edgeTile, 4);
          for (let r = 0; r < rows; r++) {
            const row = at(corner, r * cStride);
            for (let s = 0; s < columns; s++) set(row, s, get(row, s) + get(edgeTile, 4 * r + s));
          }
        }
      }
    }
  }
}

/** out_ij = Σ_l A_il B_lj, for A of m × k and B of k × n. */
export function matrixProduct(m: i32, n: i32, k: i32, a: usize, b: usize, out: usize): void {
  clear(out, m * n);
  addProduct(m, n, k, 1, a, k, b, n, out, n);
}

/** Σ a[j]·b[j] over j < n, in four partial sums so that the additions overlap. */
export function dot(a: usize, b: usize, n: i32): f64 {
  let s0 = both(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  let j = 0;
  for (; j + 8 <= n; j += 8) {
    const p = at(a, j);
    const q = at(b, j);
    s0 = mulAdd(s0, v128.load(p), v128.load(q));
    s1 = mulAdd(s1, v128.load(p, 16), v128.load(q, 16));
    s2 = mulAdd(s2, v128.load(p, 32), v128.load(q, 32));
    s3 = mulAdd(s3, v128.load(p, 48), v128.load(q, 48));
  }
  for (; j + 2 <= n; j += 2) s0 = mulAdd(s0, get2(a, j), get2(b, j));
  return total(add(add(s0, s1), add(s2, s3))) + (j < n ? get(a, j) * get(b, j) : 0);
}

/** out_i = Σ_j A_ij x_j, for A of m × n. */
export function matrixVector(m: i32, n: i32, a: usize, x: usize, out: usize): void {
  for (let i = 0; i < m; i++) set(out, i, dot(at(a, i * n), x, n));
}
