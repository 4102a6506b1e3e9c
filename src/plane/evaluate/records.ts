// The records from which the kernel evaluates a function in each cell. kernels/cells.ts gives their layout.

import { complexProducts } from "../../numerics/vectors.js";

/** offset + (V(∞) + Σ v_j w_j / (z_j − z)) / ([exterior] + Σ w_j / (z_j − z)) + Σ A log |z − a|; logs are (a, A). */
export interface Barycentric {
  readonly values: Float64Array;
  readonly atInfinity: number;
  readonly offset: number;
  readonly logs: Float64Array;
}

/** The nodes, and the bounds within which the denominator does not tell the side. */
export interface Nodes {
  readonly points: Float64Array;
  readonly weights: Float64Array;
  readonly exterior: boolean;
  readonly sideMargin: number;
  readonly roundingMargin: number;
}

export interface Cells {
  readonly tree: Int32Array;
  readonly records: Float64Array;
  readonly nodes: Float64Array;
  /** The record for targets beyond the root, or −1. */
  readonly beyond: number;
  readonly halfWidth: number;
  /** The levels that the first look-up in the tree skips. */
  readonly levels: number;
}

/** Nodes in pairs. An odd one out is paired with a copy of itself that has no weight. */
export function packNodes(points: Float64Array, weights: Float64Array, charges: Float64Array): Float64Array {
  const count = points.length / 2;
  const packed = new Float64Array(12 * Math.ceil(count / 2));
  for (let j = 0; j < packed.length / 6; j++) {
    const slot = 12 * (j >> 1) + (j & 1);
    const from = 2 * Math.min(j, count - 1);
    const present = j < count ? 1 : 0;
    for (let k = 0; k < 2; k++) {
      packed[slot + 2 * k] = points[from + k];
      packed[slot + 4 + 2 * k] = present * weights[from + k];
      packed[slot + 8 + 2 * k] = present * charges[from + k];
    }
  }
  return packed;
}

/** The offsets of all nodes, in runs of about √count. In one long sum the huge term of a target's own node would round the rest away. */
function shortRuns(count: number): number[] {
  const length = 2 * Math.max(32, Math.ceil(Math.sqrt(count) / 2));
  const runs: number[] = [];
  for (let first = 0; first < count; first += length) runs.push(6 * first, 6 * Math.min(count, first + length));
  return runs;
}

/** One cell for the whole plane, with every node near. It costs nothing to build. */
export function singleCell(
  { points, weights, exterior }: Nodes,
  { values, atInfinity, offset, logs }: Barycentric,
): Cells {
  const nodes = packNodes(points, weights, complexProducts(values, weights));
  const runs = shortRuns(nodes.length / 6);
  const header = [0, 0, 0, 1, 4, runs.length / 2, logs.length / 3, 0];
  const fourTerms = (constant: number): number[] => [constant, 0, 0, 0, 0, 0, 0, 0];
  const series = [offset, 0, ...fourTerms(atInfinity), ...fourTerms(exterior ? 1 : 0)];
  return {
    tree: Int32Array.of(-1),
    records: Float64Array.from([...header, ...series, ...runs, ...logs]),
    nodes,
    beyond: exterior ? 0 : -1,
    halfWidth: 2,
    levels: 0,
  };
}
