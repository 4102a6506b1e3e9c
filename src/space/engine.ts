import type { Engine } from "../engine.js";
import type { SurfaceShape } from "../geometry/surfaces/surface.js";
import type { Angles, Point3 } from "../types.js";
import { solveBodies } from "./bodies/solve.js";
import { MOST_AXIAL_N } from "./spectral/body.js";
import { spaceLayer } from "./spectral/potential.js";
import { solveSpace } from "./spectral/solve.js";

export const spaceEngine: Engine<Point3, Angles, SurfaceShape> = {
  dimension: 3,
  defaultTolerance: 1e-6,
  mostBoundaries: 4096,
  resolutions: [2, MOST_AXIAL_N],
  mostOrder: 4,
  solve(problem, accuracy, progress) {
    const { conditions, gradient, ground } = problem;
    const { kind } = conditions[0];
    const alone =
      conditions.length === 1 && !gradient && ground === undefined && (kind === "dirichlet" || kind === "neumann");
    return (alone ? solveSpace : solveBodies)(problem, accuracy, progress);
  },
  layer: spaceLayer,
};
