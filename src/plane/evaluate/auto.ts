// The default method on equal steps: the barycentric form of Cauchy's formula (Helsing and Ojala 2008),
//
//   V(z) = (V(∞) + Σ V_j w_j / (z_j − z)) / D(z),   D(z) = [exterior] + Σ w_j / (z_j − z),
//
// whose two quadrature errors cancel at every distance. Re D is near 1 in the domain, 1/2 on the boundary and 0 beyond
// it, so it also tells the side, and the geometry is searched only for targets that it leaves undecided.
// Once many targets have needed that search, the function moves to finer nodes, which leave far fewer undecided.

import { portion, type Evaluator, type Progress, type Snapshot } from "../../engine.js";
import type { ClosedCurve } from "../../geometry/curves/closed-curve.js";
import { thickness, type Placement } from "../../geometry/shape.js";
import { evaluateCell, evaluateCells } from "../../kernels/cells.js";
import { EPSILON, modulus } from "../../numerics/vectors.js";
import type { Point2 } from "../../types.js";
import type { Barycentric } from "./records.js";
import { CellStore } from "./store.js";

export interface PlaneSnapshot extends Snapshot {
  readonly curves: readonly Placement<Point2>[];
  readonly outer: number;
  readonly origin: Point2;
  readonly scale: number;
  /** The number of nodes on each curve. */
  readonly counts: readonly number[];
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
/** Node–target pairs for each call of the kernel. Short calls let the engine optimise it early. */
const PAIRS_PER_CALL = 1 << 16;
/** Searches for the side of this many targets a node cost about as much as finer nodes and their quadtree. */
const SEARCHES_PER_NODE = 60;
/** Below this the denominator's error is rounding, which finer nodes do not lessen. */
const LEAST_DENOMINATOR_ERROR = 1e-12;
/** More nodes than this are never made finer, which bounds the memory. */
const MOST_COARSE_NODES = 1 << 16;

/** Gives the same function on finer nodes. */
export type MakeFiner = (snapshot: PlaneSnapshot, curves: readonly ClosedCurve[]) => PlaneSnapshot;

export class PlaneField implements Evaluator {
  private readonly value: CellStore;
  private readonly slope: CellStore;
  private curves?: readonly ClosedCurve[];
  private finer?: PlaneField;
  private searchesBeforeFiner: number;
  private readonly leastWeight: number = Infinity;
  private readonly target = new Float64Array(2);
  private readonly result = new Float64Array(2);

  constructor(
    private readonly snapshot: PlaneSnapshot,
    /** Makes the curves, which only a target very near one of them needs. */
    private readonly makeCurves: () => readonly ClosedCurve[],
    private readonly makeFiner?: MakeFiner,
  ) {
    const { points, weights, denominatorError, scale } = snapshot;
    const precision = Math.min(1e-7, Math.max(4 * EPSILON, TRUNCATION_SHARE * snapshot.precision || 0));
    for (let i = 0; i < weights.length; i += 2) this.leastWeight = Math.min(this.leastWeight, modulus(weights, i));
    // At a depth d beside a node of weight w, the real part of the denominator D is about 1/2 + |D|²·d / |w|.
    const roundingMargin = (2 * Math.max(...snapshot.curves.map(thickness))) / scale / this.leastWeight;
    const sideMargin =
      denominatorError <= MOST_DENOMINATOR_ERROR ? 2 * denominatorError + 4 * precision + 1e-13 : Infinity;
    const nodes = { points, weights, exterior: snapshot.outer < 0, sideMargin, roundingMargin };
    const count = points.length / 2;
    const canGain = sideMargin < Infinity && denominatorError > LEAST_DENOMINATOR_ERROR && count <= MOST_COARSE_NODES;
    this.searchesBeforeFiner = makeFiner && canGain ? SEARCHES_PER_NODE * count : Infinity;
    this.value = new CellStore(snapshot, nodes, snapshot.value, precision);
    this.slope = new CellStore(snapshot, nodes, snapshot.slope, precision);
  }

  /** The function on finer nodes, once searches have cost enough to pay for it. */
  private successor(): PlaneField | undefined {
    if (this.searchesBeforeFiner >= 0) return undefined;
    return (this.finer ??= new PlaneField(this.makeFiner!(this.snapshot, this.curves!), () => this.curves!));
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
    this.searchesBeforeFiner--;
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

  /** Fills `out` with values, for one component, or with gradients, for two. */
  private evaluate(components: number, targets: Float64Array, out: Float64Array, progress?: Progress): Float64Array {
    if (this.successor()) return this.finer!.evaluate(components, targets, out, progress);
    const store = components === 1 ? this.value : this.slope;
    const count = targets.length / 2;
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
      const done = treeShare + ((1 - treeShare) * end) / count;
      progress?.(done);
      if (end === count || !this.successor()) continue;
      this.finer!.evaluate(
        components,
        targets.subarray(2 * end),
        out.subarray(components * end),
        progress && portion(progress, done, 1),
      );
      break;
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
    if (this.successor()) return this.finer!.at(point);
    const { target, result } = this;
    const { cells, settings } = this.value.expect(1);
    target[0] = point[0];
    target[1] = point[1];
    if (evaluateCell(settings, cells.tree, cells.records, cells.nodes, target, 0, result)) this.settle(this.value);
    if (this.snapshot.angles) this.addAngles(this.snapshot.angles, target, result);
    return result[0];
  }

  values(targets: Float64Array, progress?: Progress): Float64Array {
    return this.evaluate(1, targets, new Float64Array(targets.length / 2), progress);
  }

  gradients(targets: Float64Array): Float64Array {
    return this.evaluate(2, targets, new Float64Array(targets.length));
  }
}
