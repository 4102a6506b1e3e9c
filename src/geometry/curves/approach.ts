// How near two curves, or two parts of one curve, come to each other: branch and bound on pairs of arcs.

import { TWO_PI } from "../../numerics/vectors.js";
import { segmentDistance, type ArcTree } from "./arc-tree.js";
import type { Jet } from "./closed-curve.js";

/** A tree of arcs, shifted and scaled into a frame that it shares with others. */
export interface PlacedArcs {
  readonly arcs: ArcTree;
  readonly x: number;
  readonly y: number;
  readonly scale: number;
}

export interface Approach {
  /** At most a quarter above the true distance. */
  readonly distance: number;
  readonly parameters: readonly [number, number];
}

/** Positions count leaves; below the leaves they are fractions, and `node` is past the tree. `start` and `end` are those of the spine. */
interface Arc {
  readonly curve: PlacedArcs;
  readonly node: number;
  readonly first: number;
  readonly width: number;
  readonly start: readonly [number, number];
  readonly end: readonly [number, number];
  readonly sag: number;
}

/** Curves that run side by side at a hair's distance could tie without end. */
const MOST_SPLITS_BELOW_LEAVES = 2e5;
/** So many splits cost about as much as setting up a fast jet. */
const FEW_SPLITS = 100;

function arcAt(curve: PlacedArcs, node: number, first: number, width: number): Arc {
  const { arcs, x, y, scale } = curve;
  const end = (i: number): [number, number] => [x + scale * arcs.spines[i], y + scale * arcs.spines[i + 1]];
  return { curve, node, first, width, start: end(4 * node), end: end(4 * node + 2), sag: scale * arcs.sags[node] };
}

function whole(curve: PlacedArcs): Arc {
  return arcAt(curve, 1, 0, curve.arcs.count);
}

function spineGap(a: Arc, b: Arc): number {
  const side = ([x, y]: readonly number[], { start, end }: Arc): number =>
    (end[0] - start[0]) * (y - start[1]) - (end[1] - start[1]) * (x - start[0]);
  const overlaps = (k: number): boolean =>
    Math.max(a.start[k], a.end[k]) >= Math.min(b.start[k], b.end[k]) &&
    Math.max(b.start[k], b.end[k]) >= Math.min(a.start[k], a.end[k]);
  if (overlaps(0) && overlaps(1) && side(a.start, b) * side(a.end, b) < 0 && side(b.start, a) * side(b.end, a) < 0)
    return 0;
  const to = ([x, y]: readonly number[], { start, end }: Arc): number =>
    segmentDistance(x, y, start[0], start[1], end[0], end[1]);
  return Math.min(to(a.start, b), to(a.end, b), to(b.start, a), to(b.end, a));
}

function areNeighbours(a: Arc, b: Arc): boolean {
  const apart = Math.abs(a.first - b.first);
  return a.curve === b.curve && a.width === 1 && b.width === 1 && (apart === 1 || apart === a.curve.arcs.count - 1);
}

class Search {
  found: Approach | undefined;
  private splitsLeft = MOST_SPLITS_BELOW_LEAVES;
  private readonly jets = new Map<ArcTree, Jet>();

  constructor(
    private limit: number,
    private readonly touching: number,
  ) {}

  private halves({ curve, node, first, width, start, end, sag }: Arc): [Arc, Arc] {
    const half = width / 2;
    if (width > 1) return [arcAt(curve, 2 * node, first, half), arcAt(curve, 2 * node + 1, first + half, half)];
    const { arcs, x, y, scale } = curve;
    if (!this.jets.has(arcs) && this.splitsLeft < MOST_SPLITS_BELOW_LEAVES - FEW_SPLITS)
      this.jets.set(arcs, arcs.path.fastJet());
    const local = (this.jets.get(arcs) ?? arcs.path.jet)(((first + half) * TWO_PI) / arcs.count, 1);
    const middle = [x + scale * local[0], y + scale * local[1]] as const;
    return [
      { curve, node: 2 * node, first, width: half, start, end: middle, sag: sag / 4 },
      { curve, node: 2 * node + 1, first: first + half, width: half, start: middle, end, sag: sag / 4 },
    ];
  }

  between(a: Arc, b: Arc, gap = spineGap(a, b)): void {
    const sags = a.sag + b.sag;
    const leaves = a.width <= 1 && b.width <= 1;
    if (this.found && (this.limit <= this.touching || gap - sags >= 0.8 * this.limit)) return;
    if (gap - sags >= this.limit || areNeighbours(a, b)) return;
    if (leaves && gap + sags < this.limit) {
      const parameterOf = ({ curve, first, width }: Arc): number => ((first + width / 2) * TWO_PI) / curve.arcs.count;
      this.found = { distance: (this.limit = gap + sags), parameters: [parameterOf(a), parameterOf(b)] };
    }
    if (leaves && (sags < this.touching / 8 || this.splitsLeft-- < 0)) return;
    const splitFirst = a.width > 1 === b.width > 1 ? a.sag >= b.sag : a.width > 1;
    const pairs = splitFirst ? this.halves(a).map((half) => [half, b]) : this.halves(b).map((half) => [a, half]);
    const gaps = pairs.map(([left, right]) => spineGap(left, right));
    for (const k of gaps[0] <= gaps[1] ? [0, 1] : [1, 0]) this.between(pairs[k][0], pairs[k][1], gaps[k]);
  }

  within(arc: Arc): void {
    if (arc.width === 1 || this.found) return;
    const [left, right] = this.halves(arc);
    this.between(left, right);
    this.within(left);
    this.within(right);
  }
}

/** The nearest approach of two curves, if it is under `limit`. The search ends at a distance under `touching`. */
export function nearestApproach(a: PlacedArcs, b: PlacedArcs, limit: number, touching: number): Approach | undefined {
  const search = new Search(limit, touching);
  search.between(whole(a), whole(b));
  return search.found;
}

/** Whether the curve goes once round its origin and never turns back, so that no ray meets it twice. O(n). */
function isStarShaped(arcs: ArcTree): boolean {
  const { points, tangents, count } = arcs;
  const sweep = (j: number): number => {
    const i = arcs.slot(j);
    return points[i] * tangents[i + 1] - points[i + 1] * tangents[i];
  };
  const sign = Math.sign(sweep(0));
  let crossings = 0;
  for (let j = 0; j < count; j++) {
    // Between samples, z × z′ dips by about an eighth of its second difference.
    if (!(sign * sweep(j) > 1e-9 + Math.abs(sweep(j - 1) - 2 * sweep(j) + sweep(j + 1)))) return false;
    if (points[arcs.slot(j) + 1] > 0 !== points[arcs.slot(j + 1) + 1] > 0) crossings++;
  }
  return crossings === 2;
}

/** A place where a curve crosses itself or comes within `touching` of itself. */
export function selfContact(arcs: ArcTree, touching: number): Approach | undefined {
  if (touching < 1e-10 && isStarShaped(arcs)) return undefined;
  const search = new Search(touching, touching);
  search.within(whole({ arcs, x: 0, y: 0, scale: 1 }));
  return search.found;
}
