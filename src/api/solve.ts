import { ConvergenceError, InputError } from "../errors.js";
import { LARGEST_INPUT } from "../geometry/shape.js";
import { largest } from "../numerics/vectors.js";
import type {
  Angles,
  Condition,
  PlaneCondition,
  Point3,
  Solution,
  SolveOptions,
  SpaceCondition,
  SpaceSolveOptions,
} from "../types.js";
import { checkChoice, checkNumber, checkOptions, checkTuple, reject } from "./arguments.js";
import type { AnyPoint } from "./boundary.js";
import { checkConditions } from "./conditions.js";
import { checkAccuracy, solving } from "./options.js";
import { makeSolution } from "./solution.js";

const WHERE = "solveLaplace";

export function checkGround(where: string, ground: unknown): number | undefined {
  if (ground === undefined || Math.abs(checkNumber(where, "ground", ground)) <= LARGEST_INPUT)
    return ground as number | undefined;
  return reject(where, "ground", ground, `It must be at most ${LARGEST_INPUT} in size.`);
}

/** What an exterior problem has at infinity. */
function checkFarField<P extends AnyPoint>(
  dimension: number,
  { side = "interior", gradientAtInfinity, ground }: SolveOptions | SpaceSolveOptions,
): { exterior: boolean; gradient?: P; ground?: number } {
  const given = gradientAtInfinity !== undefined ? "gradientAtInfinity" : ground !== undefined ? "ground" : undefined;
  const exterior = checkChoice(WHERE, "side", side, ["interior", "exterior"]) === "exterior";
  if (given && !exterior)
    throw new InputError(`${WHERE}: ${given} applies only to an exterior problem, with side: "exterior".`);
  const gradient =
    gradientAtInfinity === undefined
      ? undefined
      : checkTuple<P>(WHERE, "gradientAtInfinity", gradientAtInfinity, dimension);
  if (gradient && largest(gradient) > LARGEST_INPUT)
    reject(WHERE, "gradientAtInfinity", gradient, `It must be at most ${LARGEST_INPUT} in size.`);
  if (gradient && ground !== undefined && largest(gradient.slice(0, -1)) > 1e-15 * Math.abs(gradient[dimension - 1]))
    reject(
      WHERE,
      "gradientAtInfinity",
      gradient,
      `Since u = 0 on the ground, it must be at right angles to it: [${"0, ".repeat(dimension - 1)}g].`,
    );
  return { exterior, gradient, ground: checkGround(WHERE, ground) };
}

/**
 * Solves Laplace's equation in the plane, with a condition on each of several curves or arcs, given in any order. The
 * interior is the region inside the outermost boundary and outside the rest.
 */
export function solveLaplace(conditions: readonly PlaneCondition[], options?: SolveOptions): Solution;
/**
 * Solves Laplace's equation with Dirichlet or Neumann data on a curve or a surface. Throws `InputError` for bad input,
 * and `ConvergenceError` when the tolerance is out of reach.
 */
export function solveLaplace<P extends AnyPoint, T>(
  conditions: Condition<P, T> | readonly Condition<P, T>[],
  options?: SolveOptions,
): Solution<P, T>;
/** Solves Laplace's equation in space, with a condition or a material on each of several surfaces, given in any order. */
export function solveLaplace(
  conditions: SpaceCondition | readonly SpaceCondition[],
  options?: SpaceSolveOptions,
): Solution<Point3, Angles>;
/** Solves Laplace's equation in the plane with one condition of any kind. */
export function solveLaplace(condition: PlaneCondition, options?: SolveOptions): Solution;
export function solveLaplace<P extends AnyPoint, T>(
  given: unknown,
  options?: SolveOptions | SpaceSolveOptions,
): Solution<P, T> {
  const conditions = checkConditions<P, T>(WHERE, given);
  const { backing } = conditions[0];
  const settings = checkOptions(WHERE, options, [
    "tolerance",
    "n",
    "side",
    "gradientAtInfinity",
    "ground",
    "onProgress",
  ]);
  const accuracy = checkAccuracy(WHERE, settings, backing, conditions.length);
  const problem = { conditions, ...checkFarField<P>(backing.engine.dimension, settings) };
  return solving(WHERE, settings.onProgress, (progress) => {
    const solved = backing.engine.solve(problem, accuracy, progress);
    const solution = makeSolution(solved, conditions, accuracy, problem.ground);
    if (solved.failure) throw new ConvergenceError(solved.failure.message, solution, solved.failure);
    return solution;
  });
}
