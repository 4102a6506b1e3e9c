// The problems in space, which the page and its worker share.

import { ellipsoid, mushroom, solveLaplace, sphere } from "layerpot";
import type { Angles, Point2, Point3, Side, Solution, Surface } from "layerpot";
import type { State } from "../link/state.js";

export interface SpaceProblem {
  bodies(): Surface[];
  solve(bodies: Surface[], onProgress: (fraction: number) => void): Solution<Point3, Angles>;
  /** The same solve as a program, and the names that it imports. */
  readonly code: string;
  readonly names: string;
  /** How far slices go along x, y and z. */
  readonly reach: Point3;
  readonly side: Side;
  readonly exact?: (point: Point3) => number;
  readonly note: string;
}

function withSourceOutside(make: () => Surface, call: string, reach: Point3): SpaceProblem {
  const exact = ([x, y, z]: Point3): number => 1 / Math.hypot(x - 5, y - 4, z - 3);
  return {
    bodies: () => [make()],
    solve: ([boundary], onProgress) => solveLaplace({ boundary, dirichlet: exact }, { onProgress }),
    code: `solveLaplace({ boundary: ${call}, dirichlet: ([x, y, z]) => 1 / Math.hypot(x - 5, y - 4, z - 3) })`,
    names: call.split("(")[0],
    reach,
    side: "interior",
    exact,
    note: "The boundary data come from a point source outside, so the exact answer is known.",
  };
}

export const PROBLEMS: Record<State["surface"], SpaceProblem> = {
  mushroom: withSourceOutside(mushroom, "mushroom()", [2, 4, 2]),
  ellipsoid: withSourceOutside(
    () => ellipsoid({ radii: [1, 1.5, 2] }),
    "ellipsoid({ radii: [1, 1.5, 2] })",
    [1, 1.5, 2],
  ),
  dimer: {
    bodies: () => [-1.1, 1.1].map((x) => sphere({ center: [x, 0, 0] })),
    solve: (bodies, onProgress) =>
      solveLaplace(
        bodies.map((boundary) => ({ boundary, flux: 0 })),
        { side: "exterior", gradientAtInfinity: [-1, 0, 0], tolerance: 1e-4, onProgress },
      ),
    code: `solveLaplace(
  [-1.1, 1.1].map((x) => ({ boundary: sphere({ center: [x, 0, 0] }), flux: 0 })),
  { side: "exterior", gradientAtInfinity: [-1, 0, 0], tolerance: 1e-4 },
)`,
    names: "sphere",
    reach: [2.7, 1.5, 1.5],
    side: "exterior",
    note: "Two uncharged metal spheres in a uniform field along x. The contours crowd into the gap.",
  },
  trio: {
    bodies: () => [
      sphere({ center: [-1.6, 0, -0.6], radius: 0.7 }),
      sphere({ center: [1.6, 0, -0.6], radius: 0.7 }),
      ellipsoid({ center: [0, 0, 0.8], radii: [1, 0.6, 0.6] }),
    ],
    solve: ([left, right, bead], onProgress) =>
      solveLaplace(
        [
          { boundary: left, dirichlet: 1 },
          { boundary: right, dirichlet: -1 },
          { boundary: bead, permittivity: 8 },
        ],
        { side: "exterior", tolerance: 1e-4, onProgress },
      ),
    code: `solveLaplace(
  [
    { boundary: sphere({ center: [-1.6, 0, -0.6], radius: 0.7 }), dirichlet: 1 },
    { boundary: sphere({ center: [1.6, 0, -0.6], radius: 0.7 }), dirichlet: -1 },
    { boundary: ellipsoid({ center: [0, 0, 0.8], radii: [1, 0.6, 0.6] }), permittivity: 8 },
  ],
  { side: "exterior", tolerance: 1e-4 },
)`,
    names: "ellipsoid, sphere",
    reach: [2.7, 1.2, 1.8],
    side: "exterior",
    note: "Two spheres at 1 and −1, and a bead of permittivity 8, which pushes the contours out of itself.",
  },
};

export type Slice = Pick<State, "surface" | "axis" | "slice" | "show">;

export interface Plane {
  /** The axis that the plane crosses, and where. */
  readonly index: number;
  readonly level: number;
  /** Of the square that shows it. */
  readonly width: number;
  /** The point in space with these two other coordinates. */
  lift(point: Point2): Point3;
}

export function planeOf({ surface, axis, slice }: Slice): Plane {
  const index = "xyz".indexOf(axis);
  const { reach } = PROBLEMS[surface];
  const level = Number((slice * reach[index]).toFixed(3));
  return {
    index,
    level,
    width: 2.2 * Math.max(...reach.toSpliced(index, 1)),
    lift: ([s, t]) => (index === 0 ? [level, s, t] : index === 1 ? [s, level, t] : [s, t, level]),
  };
}
