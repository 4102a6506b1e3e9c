import type { Engine } from "../engine.js";
import type { SurfaceShape } from "../geometry/surfaces/surface.js";
import type { Angles, Point3 } from "../types.js";
import { MOST_AXIAL_N } from "./spectral/body.js";
import { spaceLayer } from "./spectral/potential.js";
import { solveSpace } from "./spectral/solve.js";

export const spaceEngine: Engine<Point3, Angles, SurfaceShape> = {
  dimension: 3,
  defaultTolerance: 1e-6,
  mostBoundaries: 1,
  resolutions: [2, MOST_AXIAL_N],
  mostOrder: 4,
  solve: solveSpace,
  layer: spaceLayer,
};
