import type { Engine } from "../engine.js";
import type { CurveShape } from "../geometry/curves/curve.js";
import type { Point2 } from "../types.js";
import { planeLayer } from "./periodic/potential.js";
import { MOST_NODES } from "./periodic/counts.js";
import { solvePlane } from "./periodic/solve.js";

export const planeEngine: Engine<Point2, number, CurveShape> = {
  dimension: 2,
  defaultTolerance: 1e-12,
  mostBoundaries: 2048,
  resolutions: [4, MOST_NODES],
  mostOrder: 8,
  solve: solvePlane,
  layer: planeLayer,
};
