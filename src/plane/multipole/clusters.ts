// A binary tree of clusters of points, and the sorting of clusters into far and near. See kernels/multipole.ts.

import { splitClusters } from "../../kernels/clusters.js";

export interface DiscTree {
  readonly discs: Float64Array;
  readonly links: Int32Array;
}

export interface Clusters extends DiscTree {
  /** The points in the tree's order, and the original index of each. */
  readonly points: Float64Array;
  readonly order: Int32Array;
}

/** Room for this many clusters for each full leaf is enough, unless the points crowd; then it is doubled. */
const CLUSTERS_PER_LEAF = 4;

export function buildClusters(given: Float64Array, leafSize: number): Clusters {
  const n = given.length / 2;
  const order = new Int32Array(n);
  for (let room = 1 + CLUSTERS_PER_LEAF * Math.ceil(n / leafSize); ; room *= 2) {
    const [points, discs, links] = [given.slice(), new Float64Array(3 * room), new Int32Array(4 * room)];
    const count = splitClusters(points, n, Math.floor(leafSize), room, order, discs, links);
    if (count > 0) return { discs: discs.slice(0, 3 * count), links: links.slice(0, 4 * count), points, order };
  }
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
