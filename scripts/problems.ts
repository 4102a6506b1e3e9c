// The paper's test problems. Each has the field of a point source outside as its data, and so as its exact solution.

import { kite, mushroom, solveLaplace, star } from "layerpot";
import type { Angles, Boundary, EvaluateOptions, Point2, Point3, Solution, SolveOptions } from "layerpot";
import { plot, type PlotOptions, type PlotSample } from "layerpot/plot";

export interface Problem<P, T> {
  readonly boundary: Boundary<P, T>;
  readonly solution: Solution<P, T>;
  readonly exact: (point: P) => number;
}

export type PlaneProblem = Problem<Point2, number>;
export type SpaceProblem = Problem<Point3, Angles>;

export const METHODS = {
  quadrature: { method: "quadrature" },
  subtraction: { method: "subtraction" },
  "order 2": { method: "asymptotic", order: 2 },
  "order 3": { method: "asymptotic", order: 3 },
  auto: { method: "auto" },
} satisfies Record<string, EvaluateOptions>;

export type Method = keyof typeof METHODS;
export const ALL_METHODS = Object.keys(METHODS) as Method[];

const CURVES = { kite, star };

/** The parameters of the paper's 128 nodes. */
export const NODES = Array.from({ length: 128 }, (_, j) => Math.PI * (j / 64 - 1));

export function solveCurve(name: keyof typeof CURVES): PlaneProblem {
  const boundary = CURVES[name]();
  const exact = ([x, y]: Point2): number => -Math.log(Math.hypot(x - 1.85, y - 1.65)) / (2 * Math.PI);
  const solution = solveLaplace({ boundary, dirichlet: exact }, { n: NODES.length });
  return { boundary, exact, solution };
}

export function solveMushroom(options: SolveOptions): SpaceProblem {
  const boundary = mushroom();
  const exact = ([x, y, z]: Point3): number => 1 / Math.hypot(x - 5, y - 4, z - 3);
  return { boundary, exact, solution: solveLaplace({ boundary, dirichlet: exact }, options) };
}

export function errorsAlongNormal<P extends readonly number[], T>(
  { boundary, solution, exact }: Problem<P, T>,
  parameter: T,
  distances: readonly number[],
  method: Method,
): number[] {
  const foot = boundary.point(parameter);
  const normal = boundary.normal(parameter);
  return Array.from(solution.alongNormal(parameter, distances, METHODS[method]), (value, i) =>
    Math.abs(value - exact(foot.map((x, axis) => x - distances[i] * normal[axis]) as readonly number[] as P)),
  );
}

/** At each distance, the largest error over the normals. */
export function largestErrors<P extends readonly number[], T>(
  problem: Problem<P, T>,
  parameters: readonly T[],
  distances: readonly number[],
  method: Method,
): number[] {
  const errors = parameters.map((parameter) => errorsAlongNormal(problem, parameter, distances, method));
  return distances.map((_, i) => Math.max(...errors.map((alongOne) => alongOne[i])));
}

/** A method's error over the domain, with one colour for each decade. A slow method is tried once in each `cell`. */
export function plotError<P extends readonly number[], T>(
  { solution, exact }: Problem<P, T>,
  method: Method,
  options: PlotOptions<P>,
  cell?: number,
): string {
  const errorAt = ({ point, value }: PlotSample<P>): number => {
    const error = Math.abs((method === "auto" ? value : solution.at(point, METHODS[method])) - exact(point));
    return 10 ** (Math.floor(Math.log10(error)) + 0.5);
  };
  const known = new Map<string, number>();
  const errorInCell = (sample: PlotSample<P>): number => {
    const key = sample.point.map((x) => Math.round(x / cell!)).join();
    if (!known.has(key)) known.set(key, errorAt(sample));
    return known.get(key)!;
  };
  const show = cell && method !== "auto" ? errorInCell : errorAt;
  return plot(solution, { title: method, label: "absolute error", show, scale: "log", range: [1e-16, 1], ...options });
}
