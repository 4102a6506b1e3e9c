// What the evaluator is given: a layer potential on one side of a surface. Lengths are in the surface's own frame.

import type { Snapshot } from "../../engine.js";
import type { SurfaceData } from "../../geometry/surfaces/surface.js";
import type { Point3 } from "../../types.js";

/** The weights of the double layer and the single layer in u. The latter's density is per area of the unit sphere. */
export interface Mix {
  readonly double: number;
  readonly single: number;
}

/** The series of u and of N·∇u as limits from one side. N is the outward normal times the area element. */
export interface Trace {
  readonly value: Float64Array;
  readonly flux: Float64Array;
}

/** The errors that evaluation may add. */
export interface Allowances {
  /** In a cell of the octree. The error estimate includes it. */
  readonly cell: number;
  /** In a quadrature or a series. It is far below the error estimate. */
  readonly negligible: number;
  /** In a gradient. */
  readonly slope: number;
  /** The rounding in a value of the trace. */
  readonly rounding: number;
}

/** The axis of a body of revolution, a unit vector at right angles to it, and the orders that u has about it. */
export interface Symmetry {
  readonly centre: Point3;
  readonly axis: Point3;
  readonly outward: Point3;
  readonly orders: number;
}

/** u = offset + the mix of the layer potentials of the density. The trace includes the offset. */
export interface SpaceSnapshot extends Snapshot {
  readonly surface: SurfaceData;
  readonly exterior: boolean;
  readonly density: Float64Array;
  readonly mix: Mix;
  readonly offset: number;
  readonly trace: Trace;
  /** The trace was computed to the degrees below this. */
  readonly degrees: number;
  /** The largest |u| on the surface, and the largest density. */
  readonly sizes: { readonly value: number; readonly density: number };
  readonly allowed: Allowances;
  readonly symmetry?: Symmetry;
}
