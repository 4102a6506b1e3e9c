// The tree of clusters that kernels/multipole.ts works on, and a whole Cauchy sum over two such trees.

import { defineKernel } from "./kernel.js";
import { formLocals, sumAtLeaves, TERMS } from "./multipole.js";

/** Moves the points below `cut` on one axis to the front. The split is even, so that kernels can take points in pairs. */
function partition(
  points: Float64Array,
  order: Int32Array,
  start: number,
  end: number,
  axis: number,
  cut: number,
): number {
  const swap = (i: number, j: number): void => {
    const index = order[i];
    const x = points[2 * i];
    const y = points[2 * i + 1];
    order[i] = order[j];
    points[2 * i] = points[2 * j];
    points[2 * i + 1] = points[2 * j + 1];
    order[j] = index;
    points[2 * j] = x;
    points[2 * j + 1] = y;
  };
  let split = start;
  for (let i = start; i < end; i++) if (points[2 * i + axis] < cut) swap(i, split++);
  if (split % 2 === 1) {
    const grow = split + 1 < end;
    const sign = grow ? 1 : -1;
    let nearest = grow ? split : start;
    for (let i = nearest; i < (grow ? end : split); i++)
      if (sign * points[2 * i + axis] < sign * points[2 * nearest + axis]) nearest = i;
    swap(nearest, grow ? split++ : --split);
  }
  return split > start && split < end ? split : start + 2 * Math.ceil((end - start) / 4);
}

/**
 * Halves the bounding box of n points across its longer side until each cluster has at most `leafSize`, which is at
 * least 2. Puts the points in the tree's order, with their first indices in `order`. Returns the number of clusters,
 * or 0 if they are more than `room`. O(n log n).
 */
export const splitClusters = /* @__PURE__ */ defineKernel(
  "splitClusters",
  ["inout", "value", "value", "value", "out", "out", "out"],
  (
    points: Float64Array,
    n: number,
    leafSize: number,
    room: number,
    order: Int32Array,
    discs: Float64Array,
    links: Int32Array,
  ): number => {
    for (let i = 0; i < n; i++) order[i] = i;
    links.set([0, 0, 0, n]);
    let count = 1;
    for (let c = 0; c < count; c++) {
      const start = links[4 * c + 2];
      const end = links[4 * c + 3];
      let left = Infinity;
      let right = -Infinity;
      let bottom = Infinity;
      let top = -Infinity;
      let square = 1e-60;
      for (let i = 2 * start; i < 2 * end; i += 2) {
        left = Math.min(left, points[i]);
        right = Math.max(right, points[i]);
        bottom = Math.min(bottom, points[i + 1]);
        top = Math.max(top, points[i + 1]);
      }
      const x = (left + right) / 2;
      const y = (bottom + top) / 2;
      const wide = right - left >= top - bottom;
      for (let i = 2 * start; i < 2 * end; i += 2)
        square = Math.max(square, (points[i] - x) ** 2 + (points[i + 1] - y) ** 2);
      discs.set([x, y, Math.sqrt(square)], 3 * c);
      if (end - start <= leafSize) continue;
      if (count + 2 > room) return 0;
      const split = partition(points, order, start, end, wide ? 0 : 1, wide ? x : y);
      links[4 * c + 1] = count;
      links.set([c, 0, start, split, c, 0, split, end], 4 * count);
      count += 2;
    }
    return count;
  },
);

/** The doubles that `clusterSum` needs as `work`, for its sources and targets together and for its clusters and cells. */
export function sumWorkLength(points: number, discs: number): number {
  return 2 * points + 2 * TERMS * discs;
}

/**
 * out[i] = Σ_j q_j / (y_j − x_i), by `formLocals` and `sumAtLeaves`. The points are in their trees' order, and the
 * charges and the sums in the caller's. One call keeps the expansions from crossing out of WebAssembly and back.
 */
export const clusterSum = /* @__PURE__ */ defineKernel(
  "clusterSum",
  ["in", "in", "in", "in", "value", "in", "in", "in", "in", "value", "in", "in", "in", "out", "work"],
  (
    sources: Float64Array,
    sourceOrder: Int32Array,
    clusterDiscs: Float64Array,
    clusterLinks: Int32Array,
    clusterCount: number,
    targets: Float64Array,
    targetOrder: Int32Array,
    cellDiscs: Float64Array,
    cellLinks: Int32Array,
    cellCount: number,
    far: Int32Array,
    near: Int32Array,
    charges: Float64Array,
    out: Float64Array,
    work: Float64Array,
  ): void => {
    let used = 0;
    const [sorted, sums, locals, multipoles] = [
      sources.length,
      targets.length,
      2 * TERMS * cellCount,
      2 * TERMS * clusterCount,
    ].map((length) => work.subarray(used, (used += length)));
    for (let j = 0; j < sourceOrder.length; j++) {
      sorted[2 * j] = charges[2 * sourceOrder[j]];
      sorted[2 * j + 1] = charges[2 * sourceOrder[j] + 1];
    }
    formLocals(
      sources,
      sorted,
      clusterDiscs,
      clusterLinks,
      clusterCount,
      cellDiscs,
      cellLinks,
      cellCount,
      far,
      locals,
      multipoles,
    );
    sumAtLeaves(sources, sorted, targets, cellDiscs, cellLinks, cellCount, near, locals, sums);
    for (let i = 0; i < targetOrder.length; i++) {
      out[2 * targetOrder[i]] = sums[2 * i];
      out[2 * targetOrder[i] + 1] = sums[2 * i + 1];
    }
  },
);
