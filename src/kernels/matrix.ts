// Row-major matrix products, C_ij = Σ_k A_ik B_kj. B is copied in blocks of DEPTH × WIDTH that stay in the cache, and a
// small tile of C stays in registers (Goto and van de Geijn, ACM Trans. Math. Softw. 34, 2008).

import { defineKernel } from "./kernel.js";

/** A matrix inside an array: entry (i, j) is `values[start + i·stride + j]`. */
export interface Block {
  readonly values: Float64Array;
  readonly start: number;
  readonly stride: number;
}

export function block(values: Float64Array, start: number, stride: number): Block {
  return { values, start, stride };
}

const DEPTH = 128;
const WIDTH = 256;
let packed: Float64Array | undefined;

/** Packs a block into strips of four columns, padded with zeros. */
function pack({ values, stride }: Block, start: number, depth: number, width: number): Float64Array {
  const out = (packed ??= new Float64Array(DEPTH * WIDTH));
  for (let j = 0, to = 0; j < width; j += 4) {
    for (let k = 0; k < depth; k++)
      for (let s = j; s < j + 4; s++) out[to++] = s < width ? values[start + k * stride + s] : 0;
  }
  return out;
}

function addToRow(c: Float64Array, at: number, columns: number, s0: number, s1: number, s2: number, s3: number): void {
  c[at] += s0;
  if (columns > 1) c[at + 1] += s1;
  if (columns > 2) c[at + 2] += s2;
  if (columns > 3) c[at + 3] += s3;
}

/** C += scale·A·B, for A of m × k and B of k × n, by 2 × 4 tiles: larger ones spill registers. */
export function addProduct(m: number, n: number, k: number, scale: number, a: Block, b: Block, c: Block): void {
  const left = a.values;
  for (let k0 = 0; k0 < k; k0 += DEPTH) {
    const depth = Math.min(DEPTH, k - k0);
    for (let j0 = 0; j0 < n; j0 += WIDTH) {
      const width = Math.min(WIDTH, n - j0);
      const right = pack(b, b.start + k0 * b.stride + j0, depth, width);
      for (let i = 0; i < m; i += 2) {
        const row = a.start + i * a.stride + k0;
        const below = i + 1 < m ? a.stride : 0;
        for (let j = 0, q = 0; j < width; j += 4) {
          let s0 = 0;
          let s1 = 0;
          let s2 = 0;
          let s3 = 0;
          let t0 = 0;
          let t1 = 0;
          let t2 = 0;
          let t3 = 0;
          for (let p = row; p < row + depth; p++, q += 4) {
            const u = left[p];
            const v = left[p + below];
            const b0 = right[q];
            const b1 = right[q + 1];
            const b2 = right[q + 2];
            const b3 = right[q + 3];
            s0 += u * b0;
            s1 += u * b1;
            s2 += u * b2;
            s3 += u * b3;
            t0 += v * b0;
            t1 += v * b1;
            t2 += v * b2;
            t3 += v * b3;
          }
          const corner = c.start + i * c.stride + j0 + j;
          addToRow(c.values, corner, width - j, scale * s0, scale * s1, scale * s2, scale * s3);
          if (i + 1 < m)
            addToRow(c.values, corner + c.stride, width - j, scale * t0, scale * t1, scale * t2, scale * t3);
        }
      }
    }
  }
}

/** Σ a[i + k]·b[j + k] over k < n. */
export function dotAt(a: Float64Array, i: number, b: Float64Array, j: number, n: number): number {
  let even = 0;
  let odd = 0;
  let k = 0;
  for (; k + 1 < n; k += 2) {
    even += a[i + k] * b[j + k];
    odd += a[i + k + 1] * b[j + k + 1];
  }
  return even + odd + (k < n ? a[i + k] * b[j + k] : 0);
}

/** out = A·B, for A of m × k and B of k × n. 2mnk operations. */
export const matrixProduct = /* @__PURE__ */ defineKernel(
  "matrixProduct",
  ["value", "value", "value", "in", "in", "out"],
  (m: number, n: number, k: number, a: Float64Array, b: Float64Array, out: Float64Array): void => {
    out.fill(0, 0, m * n);
    addProduct(m, n, k, 1, block(a, 0, k), block(b, 0, n), block(out, 0, n));
  },
);

/** out = A·x, for A of m × n. 2mn operations. */
export const matrixVector = /* @__PURE__ */ defineKernel(
  "matrixVector",
  ["value", "value", "in", "in", "out"],
  (m: number, n: number, a: Float64Array, x: Float64Array, out: Float64Array): void => {
    for (let i = 0; i < m; i++) out[i] = dotAt(a, i * n, x, 0, n);
  },
);
