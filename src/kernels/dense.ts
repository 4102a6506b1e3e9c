// Small dense factorisations, on row-major matrices.

import { defineKernel } from "./kernel.js";
import { eliminate, swapEntries } from "./lu.js";
import { dotAt } from "./matrix.js";

/**
 * Inverts an n × n matrix in place, by Gauss–Jordan elimination with partial pivoting. `pivots` has room for n. A
 * singular matrix leaves entries that are not finite. 2n³ operations.
 */
export const invertMatrix = /* @__PURE__ */ defineKernel(
  "invertMatrix",
  ["inout", "value", "work"],
  (a: Float64Array, n: number, pivots: Float64Array): void => {
    for (let k = 0; k < n; k++) {
      let best = k;
      for (let i = k + 1; i < n; i++) if (Math.abs(a[i * n + k]) > Math.abs(a[best * n + k])) best = i;
      pivots[k] = best;
      swapEntries(a, k * n, best * n, n);
      const inverse = 1 / a[k * n + k];
      a[k * n + k] = 1;
      for (let j = 0; j < n; j++) a[k * n + j] *= inverse;
      for (let i = 0; i < n; i++) {
        const factor = a[i * n + k];
        if (i === k || factor === 0) continue;
        a[i * n + k] = 0;
        eliminate(a, i * n, k * n, factor, n);
      }
    }
    for (let k = n - 1; k >= 0; k--) for (let i = 0; i < n; i++) swapEntries(a, i * n + k, i * n + pivots[k], 1);
  },
);

/**
 * The interpolative decomposition of n vectors of m numbers (Cheng, Gimbutas, Martinsson and Rokhlin, SIAM J. Sci.
 * Comput. 26, 2005), by Gram–Schmidt with pivoting, which overwrites them. It picks k vectors whose combinations give
 * the others to within `threshold` in length, and returns k. `order` starts with their indices. Row i of `weights`, an
 * n × k matrix, makes vector i from them; the array has room for n². `work` holds n² + n doubles. 4mnk operations.
 */
export const interpolateVectors = /* @__PURE__ */ defineKernel(
  "interpolateVectors",
  ["in", "value", "value", "value", "out", "out", "work"],
  (
    vectors: Float64Array,
    n: number,
    m: number,
    threshold: number,
    order: Int32Array,
    weights: Float64Array,
    work: Float64Array,
  ): number => {
    // Row i of `work` holds the overlaps of vector i with the chosen ones, and the last row the squared lengths.
    const squares = n * n;
    for (let i = 0; i < n; i++) {
      order[i] = i;
      work[squares + i] = dotAt(vectors, i * m, vectors, i * m, m);
    }
    let k = 0;
    for (; k < n; k++) {
      let best = k;
      for (let i = k + 1; i < n; i++) if (work[squares + order[i]] > work[squares + order[best]]) best = i;
      const pivot = order[best];
      const square = work[squares + pivot];
      if (!(square > threshold * threshold)) break;
      order[best] = order[k];
      order[k] = pivot;
      for (let i = k + 1; i < n; i++) {
        const other = order[i];
        work[other * n + k] = 0;
        if (!(work[squares + other] > threshold * threshold)) continue;
        const overlap = (work[other * n + k] = dotAt(vectors, other * m, vectors, pivot * m, m) / square);
        eliminate(vectors, other * m, pivot * m, overlap, m);
        work[squares + other] = dotAt(vectors, other * m, vectors, other * m, m);
      }
    }
    weights.fill(0, 0, n * k);
    for (let j = 0; j < k; j++) weights[order[j] * k + j] = 1;
    for (let i = k; i < n; i++) {
      const row = order[i] * n;
      for (let j = k - 1; j >= 0; j--)
        eliminate(work, row, order[j] * n, (weights[order[i] * k + j] = work[row + j]), j);
    }
    return k;
  },
);
