// Solves on its first job, and answers each with a slice: a coarse one at once, then finer ones unless it moves.

import type { Angles, Point3, Solution } from "layerpot";
import { describeSolution } from "../dom.js";
import { serve } from "../jobs/serve.js";
import { logError, paint, rangeOf, sample, type Picture } from "../picture/paint.js";
import { planeOf, PROBLEMS, type Slice, type SpaceProblem } from "./problem.js";

const SIZES = [56, 320];
/** The side of the lattice that finds the range of u. */
const LATTICE = 28;

export type Reply = { progress: number } | { picture: Picture; worst?: number; status: string };

let solved: { solution: Solution<Point3, Angles>; range: number[]; status: string } | undefined;

/** Sampling the whole volume gives all slices one scale, and sets up the evaluator before the slider needs it. */
function solve(problem: SpaceProblem, onProgress: (fraction: number) => void): NonNullable<typeof solved> {
  const start = performance.now();
  const solution = problem.solve(problem.bodies(), (fraction) => onProgress(0.7 * fraction));
  const status = describeSolution(solution, performance.now() - start);
  const lattice = Float64Array.from({ length: 3 * LATTICE ** 3 }, (_, i) => {
    const step = Math.floor(i / 3 / LATTICE ** (i % 3)) % LATTICE;
    return 1.1 * problem.reach[i % 3] * ((2 * step) / (LATTICE - 1) - 1);
  });
  const values = solution.evaluate(lattice, { onProgress: (fraction) => onProgress(0.7 + 0.3 * fraction) });
  return { solution, status, range: rangeOf(values) };
}

serve<Slice, Reply>(async (slice, turn) => {
  const problem = PROBLEMS[slice.surface];
  const { solution, range, status } = (solved ??= solve(problem, (progress) => turn.send({ progress })));
  const { lift, width } = planeOf(slice);
  const view = [0, 0, width];
  const exact = slice.show === "error" && problem.exact;
  const evaluate = (flat: Float64Array): Float64Array => {
    const points = Array.from({ length: flat.length / 2 }, (_, i) => lift([flat[2 * i], flat[2 * i + 1]]));
    return solution.evaluate(points).map((value, i) => (exact ? logError(value, exact(points[i])) : value));
  };
  for (const size of SIZES) {
    const colour = await sample(view, size, evaluate, turn, size === SIZES[0] ? size : 2);
    const picture = paint(view, exact ? { kind: "error", colour } : { kind: "value", colour, contours: colour, range });
    turn.send({ picture, status, worst: exact ? rangeOf(colour)[1] : undefined });
    if (size === SIZES[0]) await turn.drafted();
  }
});
