// One binary tree of bounding balls over shells and swarms, which continues into each swarm.

import { expansionLength } from "../../kernels/steps.js";
import { MOST_DEGREES, STRETCH } from "../../kernels/translations.js";
import type { Triple } from "../../numerics/triples.js";

/**
 * Its strengths are the `degrees`² coefficients v of the field's value on the sphere, as in numerics/harmonics.ts. The
 * field is Σ v_lm Y_lm (R/r)^(l+1) where r ≥ `divide`, and Σ v_lm Y_lm (r/R)^l within.
 */
export interface Shell {
  readonly centre: Triple;
  readonly radius: number;
  readonly degrees: number;
  /** The radius by default, and differs from it only by rounding. */
  readonly divide?: number;
}

/** Interleaved points. Their strengths are charges q, with the field Σ q / |x − y|. */
export interface Swarm {
  readonly points: Float64Array;
}

export type Group = Shell | Swarm;

/** Stands in for the radius of a single point, so that expansions have a scale. */
const LEAST_RADIUS = 1e-60;

export class Cluster {
  children: Cluster[] = [];
  /** Where its expansions start. Only a shell has both. */
  outgoing = 0;
  local = 0;
  /** The degrees of its expansion, and the distance from its centre to the nearest cluster that this serves. */
  degrees = 0;
  clearance = Infinity;
  /** Positive for a shell alone. */
  divide = 0;
  /** The points and the terms of shells below it. */
  weight: number;

  constructor(
    readonly x: number,
    readonly y: number,
    readonly z: number,
    readonly radius: number,
    /** The indices of the groups that it has a part of. */
    public groups: ReadonlySet<number>,
    /** Its points in the tree's order. There are none unless it lies within one swarm. */
    readonly start: number,
    public count: number,
  ) {
    this.weight = count;
  }
}

const NO_GROUPS = /* @__PURE__ */ new Set<number>();

export function distance(a: Cluster, b: Cluster): number {
  return Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2 + (a.z - b.z) ** 2);
}

/**
 * Bounds the balls from `start` to `end`, each x, y, z and a radius. If they are more than `leafSize`, it halves the
 * box of their centres across its longest side, and reorders them. `finish` sees each cluster after its children.
 */
function bisect(
  balls: Float64Array,
  order: Int32Array,
  start: number,
  end: number,
  leafSize: number,
  finish: (cluster: Cluster) => Cluster,
): Cluster {
  const centre = [0, 0, 0];
  let [axis, widest, cut, radius] = [0, 0, 0, LEAST_RADIUS];
  for (let k = 0; k < 3; k++) {
    let [low, high] = [Infinity, -Infinity];
    for (let p = 4 * start + k; p < 4 * end; p += 4) {
      if (balls[p] < low) low = balls[p];
      if (balls[p] > high) high = balls[p];
    }
    centre[k] = (low + high) / 2;
    if (high - low > widest) [axis, widest, cut] = [k, high - low, centre[k]];
  }
  const [x, y, z] = centre;
  for (let p = 4 * start; p < 4 * end; p += 4) {
    const reach = Math.sqrt((balls[p] - x) ** 2 + (balls[p + 1] - y) ** 2 + (balls[p + 2] - z) ** 2) + balls[p + 3];
    if (reach > radius) radius = reach;
  }
  const cluster = new Cluster(x, y, z, radius, NO_GROUPS, start, end - start);
  if (end - start > leafSize) {
    let middle = start;
    for (let i = start; i < end; i++) {
      if (!(balls[4 * i + axis] < cut)) continue;
      for (let k = 0; k < 4; k++) {
        const moved = balls[4 * i + k];
        balls[4 * i + k] = balls[4 * middle + k];
        balls[4 * middle + k] = moved;
      }
      const index = order[i];
      order[i] = order[middle];
      order[middle++] = index;
    }
    if (middle === start || middle === end) middle = (start + end) >> 1;
    cluster.children = [
      bisect(balls, order, start, middle, leafSize, finish),
      bisect(balls, order, middle, end, leafSize, finish),
    ];
  }
  return finish(cluster);
}

export class Tree {
  /** Missing if there is no shell and no point. */
  readonly root?: Cluster;
  /** The cluster of each group. */
  readonly tops: Cluster[];
  /** x, y, z and a zero for the points of all swarms, in the tree's order; and the index of each in its swarm. */
  readonly points: Float64Array;
  readonly order: Int32Array;
  /** The most degrees of any expansion. */
  degrees = 0;
  private readonly heads: number[][] = [];
  private length = 0;

  constructor(groups: readonly Group[], leafSize: number) {
    const total = groups.reduce((sum, group) => sum + ("points" in group ? group.points.length / 3 : 0), 0);
    const points = (this.points = new Float64Array(4 * total));
    const order = (this.order = new Int32Array(total));
    let next = 0;
    this.tops = groups.map((group, index) => {
      const own = new Set([index]);
      if ("centre" in group) {
        const { centre, radius, degrees, divide = radius } = group;
        if (degrees > MOST_DEGREES) throw new RangeError(`A shell has over ${MOST_DEGREES} degrees.`);
        const shell = new Cluster(centre[0], centre[1], centre[2], radius, own, 0, 0);
        [shell.degrees, shell.divide, shell.weight] = [degrees, divide, degrees * degrees];
        this.place(shell, true);
        this.place(shell, false);
        return shell;
      }
      const first = next;
      const given = group.points;
      for (let i = 0; 3 * i < given.length; order[next++] = i++)
        for (let k = 0; k < 3; k++) points[4 * next + k] = given[3 * i + k];
      return bisect(points, order, first, next, leafSize, (cluster) => ((cluster.groups = own), cluster));
    });

    const tops = this.tops.filter((top) => top.weight > 0);
    const balls = new Float64Array(tops.flatMap(({ x, y, z, radius }) => [x, y, z, radius]));
    const ranks = Int32Array.from(tops.keys());
    if (tops.length === 0) return;
    this.root = bisect(balls, ranks, 0, tops.length, 1, (cluster) => {
      const [left, right] = cluster.children;
      if (!left) return tops[ranks[cluster.start]];
      cluster.groups = new Set([...left.groups, ...right.groups]);
      cluster.weight = left.weight + right.weight;
      cluster.count = 0;
      return cluster;
    });
  }

  /** Gives a cluster an expansion of its `degrees`. */
  place(cluster: Cluster, outgoing: boolean): void {
    const { x, y, z, radius, divide, degrees } = cluster;
    const scale = outgoing ? 1 / (STRETCH * radius) : STRETCH / radius;
    this.heads.push([radius, outgoing ? divide : 0, x, y, z, scale, degrees - 1, +outgoing]);
    cluster[outgoing ? "outgoing" : "local"] = this.length + 2;
    this.length += expansionLength(degrees);
    this.degrees = Math.max(this.degrees, degrees);
  }

  /** Every expansion of the tree, with no terms yet, as kernels/steps.ts lays them out. */
  emptyExpansions(): Float64Array {
    const all = new Float64Array(this.length);
    this.heads.reduce((start, head) => (all.set(head, start), start + expansionLength(head[6] + 1)), 0);
    return all;
  }
}
