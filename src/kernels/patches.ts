// Halving of surface patches. A patch is the source rows of `layerSum` on SIDE × SIDE Gauss nodes.

import { defineKernel } from "./kernel.js";
import { SOURCE_ROWS } from "./sums3d.js";

export const SIDE = 12;
export const NODES = 144;

/** The product of two SIDE × SIDE matrices at the given offsets. */
function blockProduct(
  a: Float64Array,
  aStart: number,
  b: Float64Array,
  bStart: number,
  out: Float64Array,
  outStart: number,
): void {
  for (let i = 0; i < NODES; i += SIDE) {
    for (let j = 0; j < SIDE; j += 4) {
      let s0 = 0;
      let s1 = 0;
      let s2 = 0;
      let s3 = 0;
      for (let k = 0, p = bStart + j; k < SIDE; k++, p += SIDE) {
        const factor = a[aStart + i + k];
        s0 += factor * b[p];
        s1 += factor * b[p + 1];
        s2 += factor * b[p + 2];
        s3 += factor * b[p + 3];
      }
      const slot = outStart + i + j;
      out[slot] = s0;
      out[slot + 1] = s1;
      out[slot + 2] = s2;
      out[slot + 3] = s3;
    }
  }
}

/**
 * Writes the two halves of a patch, cut across its first (`direction` 0) or second index. `matrices` is
 * [direction][half][plain, weighted] interpolation matrices, transposed for direction 1; the last four rows of a patch
 * carry quadrature weights.
 */
export const splitPatch = /* @__PURE__ */ defineKernel(
  "splitPatch",
  ["in", "kept", "value", "out"],
  (patch: Float64Array, matrices: Float64Array, direction: number, out: Float64Array): void => {
    for (let half = 0; half < 2; half++) {
      for (let row = 0; row < SOURCE_ROWS; row++) {
        const matrix = (4 * direction + 2 * half + (row >> 2)) * NODES;
        const to = (half * SOURCE_ROWS + row) * NODES;
        if (direction === 0) blockProduct(matrices, matrix, patch, row * NODES, out, to);
        else blockProduct(patch, row * NODES, matrices, matrix, out, to);
      }
    }
  },
);
