// Solves the tour's problem and draws it: a coarse picture at once, then the profile and a fine picture.

import type { Point2 } from "layerpot";
import { describeSolution } from "../dom.js";
import { serve, type Turn } from "../jobs/serve.js";
import { DEFAULTS, type State } from "../link/state.js";
import { logError, paint, PIXELS, rangeOf, sample, type Picture } from "../picture/paint.js";
import { trace, type Chord } from "../picture/view.js";
import { keyOf, METHODS, solve, type Problem } from "./problem.js";

const DISTANCES = Array.from({ length: 48 }, (_, i) => 10 ** (i / 4 - 12));

/** For each method, log₁₀ of the distance and of the error along one normal. */
export type Profile = { method: State["method"]; errors: Point2[] }[];

export type Reply =
  | { message: string; status: string; code: string; chords: Chord[]; mark: Point2 }
  | { picture: Picture; worst?: number }
  | { profile: Profile };

/** The last good problem stays in view while a later one is at fault. */
let problem: Problem;
let attempt = { key: "", message: "" };

function solveIfChanged(state: State): void {
  if (keyOf(state) === attempt.key) return;
  attempt = { key: keyOf(state), message: "" };
  try {
    problem = solve(state);
  } catch (error) {
    problem ??= solve(DEFAULTS);
    attempt.message = (error as Error).message;
  }
}

function codeFor({ code, solution }: Problem, { mark, method }: State): string {
  const options = Object.entries(METHODS[method]).map(([key, value]) => `${key}: ${JSON.stringify(value)}`);
  return `${code}

// The values at two distances below the red mark.
console.log(u.alongNormal(${mark}, [1e-2, 1e-9]${method === "auto" ? "" : `, { ${options.join(", ")} }`}));
// ${solution.alongNormal(mark, [1e-2, 1e-9], METHODS[method]).join(", ")}`;
}

function profileOf({ curves: [outline], solution, truth, methods }: Problem, mark: number): Profile {
  const [point, normal] = [outline.point(mark), outline.normal(mark)];
  const exact = truth.evaluate(Float64Array.from(DISTANCES.flatMap((d) => point.map((x, k) => x - d * normal[k]))));
  return methods.map((method) => ({
    method,
    errors: Array.from(solution.alongNormal(mark, DISTANCES, METHODS[method]), (value, i) => [
      Math.log10(DISTANCES[i]),
      logError(value, exact[i]),
    ]),
  }));
}

/** Errors may need a second solve, so a draft of the solution goes without them. */
async function draw({ view, method, show }: State, size: number, fine: boolean, turn: Turn<Reply>): Promise<void> {
  const { solution, truth } = problem;
  const values = await sample(view, size, (points) => solution.evaluate(points, METHODS[method]), turn, 1);
  const exact = fine || show === "error" ? await sample(view, size, truth.evaluate, turn) : undefined;
  const errors = exact && values.map((value, i) => logError(value, exact[i]));
  const picture = paint(
    view,
    show === "error" ? { kind: "error", colour: errors! } : { kind: "value", colour: values, contours: values },
  );
  turn.send({ picture, worst: errors && rangeOf(errors)[1] });
}

serve<State, Reply>(async (wanted, turn) => {
  solveIfChanged(wanted);
  const { curves, solution, milliseconds, truth, methods } = problem;
  const state: State = methods.includes(wanted.method) ? wanted : { ...wanted, method: "auto" };
  turn.send({
    message: attempt.message,
    status: `${describeSolution(solution, milliseconds)} Errors are against ${truth.name}.`,
    code: codeFor(problem, state),
    chords: curves.flatMap((curve) => trace(curve, 2 * Math.PI, 64, state.view)),
    mark: curves[0].point(state.mark),
  });
  // The paper's methods lay a grid of their own for every target.
  const [coarse, fine] = { auto: [128, PIXELS], quadrature: [100, PIXELS] }[state.method as string] ?? [40, 256];
  await draw(state, coarse, false, turn);
  await turn.drafted();
  turn.send({ profile: profileOf(problem, state.mark) });
  await draw(state, fine, true, turn);
});
