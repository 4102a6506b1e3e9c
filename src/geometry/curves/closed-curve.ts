// What regions and evaluators need of a closed curve, however it is held.

import type { Point2 } from "../../types.js";
import type { Shape } from "../shape.js";
import type { ArcTree } from "./arc-tree.js";

/** Writes z(t) and its next `count` − 1 derivatives, interleaved, and returns them. The array may be reused. */
export type Jet = (t: number, count: number) => Float64Array;

/** A map z(t) of period 2π, with two derivatives. */
export interface ClosedPath {
  /** A number of equal steps that misses none of its features. */
  readonly steps: number;
  /** The derivative of this order at t = 2πj / n. */
  sample(n: number, order: number): Float64Array;
  readonly jet: Jet;
  /** A jet for many calls, which may cost something to set up. */
  fastJet(): Jet;
}

/** Lengths are in the curve's own frame, that of its placement. */
export interface ClosedCurve extends Shape<Point2, number> {
  readonly arcs: ArcTree;
  readonly area: number;
  /** 1 when the parameter runs anticlockwise, and −1 otherwise. */
  readonly orientation: number;
  /** The largest |z′|. */
  readonly topSpeed: number;
}
