// A binary tree of clusters of points, and the sorting of clusters into far and near. See kernels/multipole.ts.

import { workspace } from "../../kernels/kernel.js";
import { formLocals, TERMS } from "../../kernels/multipole.js";

export interface DiscTree {
  readonly discs: Float64Array;
  readonly links: Int32Array;
}

export interface Clusters extends DiscTree {
  /** The points in the tree's order, and the original index of each. */
  readonly points: Float64Array;
  readonly order: Int32Array;
}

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

export function buildClusters(given: Float64Array, leafSize: number): Clusters {
  const points = given.slice();
  const order = new Int32Array(given.length / 2).map((_, i) => i);
  const discs: number[] = [];
  const links = [0, 0, 0, order.length];
  for (let c = 0; 4 * c < links.length; c++) {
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
    discs.push(x, y, Math.sqrt(square));
    if (end - start <= leafSize) continue;
    const split = partition(points, order, start, end, wide ? 0 : 1, wide ? x : y);
    links[4 * c + 1] = links.length / 4;
    links.push(c, 0, start, split, c, 0, split, end);
  }
  return { discs: Float64Array.from(discs), links: Int32Array.from(links), points, order };
}

/** Complex values in the tree's order. */
export function inOrder({ order }: Clusters, values: Float64Array): Float64Array {
  const out = new Float64Array(2 * order.length);
  for (let i = 0; i < order.length; i++) {
    out[2 * i] = values[2 * order[i]];
    out[2 * i + 1] = values[2 * order[i] + 1];
  }
  return out;
}

export interface Disc {
  readonly x: number;
  readonly y: number;
  readonly radius: number;
}

/**
 * Sorts clusters for a disc of targets. One is far when the two radii add up to less than `ratio` of their distance.
 * One that is not, and has a radius above `largestNear`, gives way to its children.
 */
export function sortClusters(
  { discs, links }: DiscTree,
  candidates: readonly number[],
  { x, y, radius }: Disc,
  ratio: number,
  largestNear: number,
): { far: number[]; near: number[] } {
  const far: number[] = [];
  const near: number[] = [];
  const visit = (c: number): void => {
    const own = discs[3 * c + 2];
    const child = links[4 * c + 1];
    if ((own + radius) ** 2 < ratio * ratio * ((discs[3 * c] - x) ** 2 + (discs[3 * c + 1] - y) ** 2)) far.push(c);
    else if (child === 0 || own <= largestNear) near.push(c);
    else {
      visit(child);
      visit(child + 1);
    }
  };
  for (const c of candidates) visit(c);
  return { far, near };
}

/** The points of the given clusters, as (first, end) runs with neighbours joined. */
export function runsOf({ links }: DiscTree, clusters: readonly number[]): number[] {
  const runs: number[] = [];
  for (const c of clusters) {
    if (runs.length > 0 && runs[runs.length - 1] === links[4 * c + 2]) runs[runs.length - 1] = links[4 * c + 3];
    else runs.push(links[4 * c + 2], links[4 * c + 3]);
  }
  return runs;
}

export function packLists(lists: readonly (readonly number[])[]): Int32Array {
  const packed = new Int32Array(lists.reduce((total, list) => total + list.length + 1, 1));
  let offset = (packed[0] = lists.length + 1);
  lists.forEach((list, c) => {
    for (const item of list) packed[offset++] = item;
    packed[c + 1] = offset;
  });
  return packed;
}

let binomials: Float64Array | undefined;

/** Each cell's local expansion of Σ q / (y − x) over its far clusters and its ancestors'. Charges are in tree order. */
export function localExpansions(
  sources: Clusters,
  charges: Float64Array,
  cells: DiscTree,
  far: Int32Array,
  out: Float64Array = new Float64Array((cells.links.length / 2) * TERMS),
): Float64Array {
  if (!binomials) {
    binomials = new Float64Array(TERMS * TERMS).fill(1);
    for (let i = TERMS; i < binomials.length; i++)
      if (i % TERMS > 0) binomials[i] = binomials[i - 1] + binomials[i - TERMS];
  }
  const clusterCount = sources.links.length / 4;
  formLocals(
    sources.points,
    charges,
    sources.discs,
    sources.links,
    clusterCount,
    cells.discs,
    cells.links,
    cells.links.length / 4,
    far,
    binomials,
    out,
    workspace(2 * TERMS * clusterCount),
  );
  return out;
}
