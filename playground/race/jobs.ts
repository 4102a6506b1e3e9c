import { ellipsoid, solveLaplace, star, type Backend } from "layerpot";

/** Each job returns a value of x·y that it computed at (0.5, 0.5). */
export const JOBS = [
  {
    name: "2D: evaluate at a million points",
    code: "solveLaplace({ boundary: star(), dirichlet }).evaluate(points)",
    prepare(): () => number {
      const points = Float64Array.from({ length: 2e6 }, () => Math.random() - 0.5).fill(0.5, 0, 2);
      return () => solveLaplace({ boundary: star(), dirichlet }).evaluate(points)[0];
    },
  },
  {
    name: "2D: solve on 16,384 nodes",
    code: "solveLaplace({ boundary: star(), dirichlet }, { n: 16384 })",
    prepare: () => () => solveLaplace({ boundary: star(), dirichlet }, { n: 16384 }).at([0.5, 0.5]),
  },
  {
    name: "3D: solve in an ellipsoid, n = 32",
    code: "solveLaplace({ boundary: ellipsoid({ radii: [1, 1.5, 2] }), dirichlet }, { n: 32 })",
    prepare: () => () =>
      solveLaplace({ boundary: ellipsoid({ radii: [1, 1.5, 2] }), dirichlet }, { n: 32 }).at([0.5, 0.5, 0]),
  },
];

function dirichlet([x, y]: readonly number[]): number {
  return x * y;
}

export interface Result {
  readonly name: string;
  /** Each back end that ran: the two are the same where WebAssembly is unavailable. */
  readonly lanes: readonly { backend: Backend; milliseconds: number; error: number }[];
}
