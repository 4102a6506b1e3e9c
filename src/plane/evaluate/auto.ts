// The default method on equal steps: the barycentric form of Cauchy's formula (Helsing and Ojala 2008),
//
//   V(z) = (V(∞) + Σ V_j w_j / (z_j − z)) / D(z),   D(z) = [exterior] + Σ w_j / (z_j − z),
//
// whose two quadrature errors cancel at every distance. Re D is near 1 in the domain, 1/2 on the boundary and 0 beyond
// it, so it also tells the side, and the geometry is searched only for targets that it leaves undecided.

import { portion, type Evaluator, type Progress, type Snapshot } from "../../engine.js";
import type { ClosedCurve } from "../../geometry/curves/closed-curve.js";
import { thickness, type Placement } from "../../geometry/shape.js";
import { evaluateCell, evaluateCells } from "../../kernels/cells.js";
import { EPSILON, modulus } from "../../numerics/vectors.js";
import type { Point2 } from "../../types.js";
import { nearLimit, quadtreeCells } from "./quadtree.js";
import { singleCell, type Barycentric, type Cells, type Nodes } from "./records.js";

export interface PlaneSnapshot extends Snapshot {
  readonly curves: readonly Placement<Point2>[];
  readonly outer: number;
  readonly origin: Point2;
  readonly scale: number;
  readonly points: Float64Array;
  readonly weights: Float64Array;
  /** The largest |Re D − 1/2| on the boundary, for the denominator D of the barycentric formula. */
  readonly denominatorError: number;
  /** The function's error over its largest value at a node or strength of a logarithm. Expansions stop well below it. */
  readonly precision: number;
  readonly value: Barycentric;
  readonly slope: Barycentric;
  /** Terms A arg(z − a), as (a, A), that the values gain. The slope already holds their derivative. */
  readonly angles?: Float64Array;
}

/** The polynomials of the quadtree stop at this share of the error estimate. */
export const TRUNCATION_SHARE = 1 / 20;
/** Above this the denominator is not trusted to tell the side. */
export const MOST_DENOMINATOR_ERROR = 0.2;
/** Building the quadtree costs about as much as direct sums for this many targets, divided by its near limit. */
const TREE_COST = 150000;
/** It takes about as long as this many targets do in it, times the nodes over its near limit. Only progress uses this. */
const TARGETS_PER_LEAF = 8000;
/** Node–target pairs for each call of the kernel. Short calls let the engine optimise it early. */
const PAIRS_PER_CALL = 1 << 16;

/** One function's cells. They turn into a quadtree once enough targets have come to pay for it. */
class CellStore {
  cells!: Cells;
  settings!: Float64Array;
  nearNodes = 0;
  private targetsBeforeTree: number;

  constructor(
    private readonly snapshot: PlaneSnapshot,
    private readonly nodes: Nodes,
    private readonly field: Barycentric,
    private readonly precision: number,
  ) {
    this.targetsBeforeTree = TREE_COST / nearLimit(nodes.points.length / 2);
  }

  /** The share of the time for this many targets that would go into building the quadtree. */
  treeShare(targets: number): number {
    if (targets <= this.targetsBeforeTree) return 0;
    const count = this.nodes.points.length / 2;
    const cost = (TARGETS_PER_LEAF * count) / nearLimit(count);
    return cost / (cost + targets);
  }

  /** If `progress` throws while the tree is built, nothing has changed. */
  expect(targets: number, progress?: Progress): this {
    const { nodes, field, snapshot } = this;
    const count = nodes.points.length / 2;
    const grow = targets > this.targetsBeforeTree;
    if (!grow) this.targetsBeforeTree -= targets;
    if (!grow && this.cells) return this;
    this.cells = grow ? quadtreeCells(nodes, field, this.precision, progress) : singleCell(nodes, field);
    if (grow) this.targetsBeforeTree = Infinity;
    this.nearNodes = grow ? nearLimit(count) : count;
    this.settings = Float64Array.of(
      ...snapshot.origin,
      1 / snapshot.scale,
      this.cells.halfWidth,
      this.cells.beyond,
      nodes.sideMargin,
      nodes.roundingMargin,
      this.cells.levels,
    );
    return this;
  }
}

export class PlaneField implements Evaluator {
  private readonly value: CellStore;
  private readonly slope: CellStore;
  private curves?: readonly ClosedCurve[];
  private readonly leastWeight: number = Infinity;
  private readonly target = new Float64Array(2);
  private readonly result = new Float64Array(2);

  constructor(
    private readonly snapshot: PlaneSnapshot,
    /** Makes the curves, which only a target very near one of them needs. */
    private readonly makeCurves: () => readonly ClosedCurve[],
  ) {
    const { points, weights, denominatorError, scale } = snapshot;
    const precision = Math.min(1e-7, Math.max(4 * EPSILON, TRUNCATION_SHARE * snapshot.precision || 0));
    for (let i = 0; i < weights.length; i += 2) this.leastWeight = Math.min(this.leastWeight, modulus(weights, i));
    // At a depth d beside a node of weight w, the real part of the denominator D is about 1/2 + |D|²·d / |w|.
    const roundingMargin = (2 * Math.max(...snapshot.curves.map(thickness))) / scale / this.leastWeight;
    const sideMargin =
      denominatorError <= MOST_DENOMINATOR_ERROR ? 2 * denominatorError + 4 * precision + 1e-13 : Infinity;
    const nodes = { points, weights, exterior: snapshot.outer < 0, sideMargin, roundingMargin };
    this.value = new CellStore(snapshot, nodes, snapshot.value, precision);
    this.slope = new CellStore(snapshot, nodes, snapshot.slope, precision);
  }

  private inDomain(target: Float64Array): boolean {
    this.curves ??= this.makeCurves();
    return this.curves.every((curve, c) => {
      const { origin, scale } = curve.data;
      const isOuter = c === this.snapshot.outer;
      if (Math.max(Math.abs(target[0] - origin[0]), Math.abs(target[1] - origin[1])) > 2 * scale) return !isOuter;
      return (isOuter ? 1 : -1) * curve.foot(target).depth >= -thickness(curve.data);
    });
  }

  /** Settles the undecided target in `this.target` by the geometry, and leaves its value in `this.result`. */
  private settle({ cells: { tree, records, nodes, beyond, halfWidth, levels } }: CellStore): void {
    const { target, result } = this;
    const { origin, scale } = this.snapshot;
    if (!this.inDomain(target)) {
      result.fill(NaN);
      return;
    }
    const local = target.map((x, k) => (x - origin[k]) / scale);
    const settings = Float64Array.of(0, 0, 1, halfWidth, beyond, Infinity, 0, levels);
    evaluateCell(settings, tree, records, nodes, local, 0, result);
    if (!Number.isNaN(result[0])) return;
    // On top of a node the formula is 0 / 0, and one rounding step away it is exact.
    local[0] += EPSILON * Math.max(Math.abs(local[0]), this.leastWeight);
    evaluateCell(settings, tree, records, nodes, local, 0, result);
  }

  private evaluate(store: CellStore, components: number, targets: Float64Array, progress?: Progress): Float64Array {
    const count = targets.length / 2;
    const out = new Float64Array(components * count);
    const treeShare = store.treeShare(count);
    const { cells, settings, nearNodes } = store.expect(count, progress && portion(progress, 0, treeShare));
    const angles = components === 1 && this.snapshot.angles;
    const chunk = Math.ceil(Math.max(16, PAIRS_PER_CALL / nearNodes));
    const undecided = new Int32Array(Math.min(chunk, count));
    for (let first = 0; first < count; first += chunk) {
      const end = Math.min(count, first + chunk);
      const part = out.subarray(components * first, components * end);
      const left = evaluateCells(
        settings,
        cells.tree,
        cells.records,
        cells.nodes,
        targets.subarray(2 * first, 2 * end),
        end - first,
        components,
        part,
        undecided,
      );
      for (const i of undecided.subarray(0, left)) {
        this.target[0] = targets[2 * (first + i)];
        this.target[1] = targets[2 * (first + i) + 1];
        this.settle(store);
        part[components * i] = this.result[0];
        if (components === 2) part[2 * i + 1] = -this.result[1];
      }
      if (angles) this.addAngles(angles, targets.subarray(2 * first, 2 * end), part);
      progress?.(treeShare + ((1 - treeShare) * end) / count);
    }
    return out;
  }

  /** Adds Σ A arg(z − a) to the values. O(holes) a target. */
  private addAngles(angles: Float64Array, targets: Float64Array, values: Float64Array): void {
    const { origin, scale } = this.snapshot;
    for (let i = 0; i < targets.length; i += 2) {
      const x = (targets[i] - origin[0]) / scale;
      const y = (targets[i + 1] - origin[1]) / scale + 0;
      for (let k = 0; k < angles.length; k += 3)
        values[i >> 1] += angles[k + 2] * Math.atan2(y - angles[k + 1], x - angles[k]);
    }
  }

  at(point: ArrayLike<number>): number {
    const { target, result } = this;
    const { cells, settings } = this.value.expect(1);
    target[0] = point[0];
    target[1] = point[1];
    if (evaluateCell(settings, cells.tree, cells.records, cells.nodes, target, 0, result)) this.settle(this.value);
    if (this.snapshot.angles) this.addAngles(this.snapshot.angles, target, result);
    return result[0];
  }

  values(targets: Float64Array, progress?: Progress): Float64Array {
    return this.evaluate(this.value, 1, targets, progress);
  }

  gradients(targets: Float64Array): Float64Array {
    return this.evaluate(this.slope, 2, targets);
  }
}
