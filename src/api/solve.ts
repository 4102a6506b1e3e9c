import type { CheckedCondition } from "../engine.js";
import { ConvergenceError, InputError } from "../errors.js";
import type { Shape } from "../geometry/shape.js";
import type { Condition, Solution, SolveOptions } from "../types.js";
import { checkChoice, checkOptions, reject } from "./arguments.js";
import { backingOf, type AnyPoint, type Backing } from "./boundary.js";
import { checkAccuracy, checkData, solving } from "./options.js";
import { makeSolution } from "./solution.js";

const WHERE = "solveLaplace";

interface BackedCondition<P, T> extends CheckedCondition<Shape<P, T>, P, T> {
  readonly backing: Backing<P, T>;
}

function checkCondition<P extends AnyPoint, T>(
  condition: Condition<P, T>,
  name: string,
  index: number,
): BackedCondition<P, T> {
  if (typeof condition !== "object" || condition === null || Array.isArray(condition))
    reject(WHERE, name, condition, "Pass { boundary, dirichlet } or { boundary, neumann }.");
  const backing = backingOf(WHERE, `${name}.boundary`, condition.boundary);
  checkOptions(`${WHERE}, ${name}`, condition, ["boundary", "dirichlet", "neumann"]);
  const { dirichlet, neumann } = condition;
  const isNeumann = neumann !== undefined;
  if (isNeumann === (dirichlet !== undefined)) {
    throw new InputError(
      `${WHERE}: ${name} has ${isNeumann ? "both dirichlet and" : "neither dirichlet nor"} neumann data. Give exactly one.`,
    );
  }
  const kind = isNeumann ? "neumann" : "dirichlet";
  return {
    backing,
    shape: backing.shape,
    kind,
    data: checkData(WHERE, `${name}.${kind}`, condition[kind]!, backing, index),
  };
}

function checkConditions<P extends AnyPoint, T>(
  conditions: Condition<P, T> | readonly Condition<P, T>[],
): BackedCondition<P, T>[] {
  if (!Array.isArray(conditions)) return [checkCondition(conditions as Condition<P, T>, "condition", 0)];
  if (conditions.length === 0)
    throw new InputError(`${WHERE}: the list of conditions is empty. Give at least one boundary.`);
  const checked = Array.from(conditions as Condition<P, T>[], (condition, c) =>
    checkCondition(condition, `conditions[${c}]`, c),
  );
  const { engine } = checked[0].backing;
  const stranger = checked.findIndex(({ backing }) => backing.engine !== engine);
  if (stranger >= 0)
    throw new InputError(
      `${WHERE}: conditions[0] is in ${engine.dimension}D and conditions[${stranger}] is in ${5 - engine.dimension}D. All boundaries must have one dimension.`,
    );
  if (checked.length <= engine.mostBoundaries) return checked;
  const most = engine.dimension === 3 ? "one surface" : `at most ${engine.mostBoundaries} curves`;
  throw new InputError(`${WHERE}: there are ${checked.length} boundaries. A ${engine.dimension}D problem has ${most}.`);
}

/**
 * Solves Laplace's equation with Dirichlet or Neumann data on each of several curves, given in any order. The interior
 * is the region inside the outermost and outside the rest.
 */
export function solveLaplace(conditions: readonly Condition[], options?: SolveOptions): Solution;
/**
 * Solves Laplace's equation with Dirichlet or Neumann data on a curve or a surface. Throws `InputError` for bad input,
 * and `ConvergenceError` when the tolerance is out of reach.
 */
export function solveLaplace<P extends AnyPoint, T>(
  conditions: Condition<P, T> | readonly Condition<P, T>[],
  options?: SolveOptions,
): Solution<P, T>;
export function solveLaplace<P extends AnyPoint, T>(
  conditions: Condition<P, T> | readonly Condition<P, T>[],
  options?: SolveOptions,
): Solution<P, T> {
  const checked = checkConditions(conditions);
  const backings = checked.map(({ backing }) => backing);
  const settings = checkOptions(WHERE, options, ["tolerance", "n", "side", "onProgress"]);
  const { side = "interior" } = settings;
  const accuracy = checkAccuracy(WHERE, settings, backings[0], backings.length);
  const problem = {
    conditions: checked,
    exterior: checkChoice(WHERE, "side", side, ["interior", "exterior"]) === "exterior",
  };
  return solving(WHERE, settings.onProgress, (progress) => {
    const solved = backings[0].engine.solve(problem, accuracy, progress);
    const solution = makeSolution(solved, backings, accuracy);
    if (solved.failure) throw new ConvergenceError(solved.failure.message, solution, solved.failure);
    return solution;
  });
}
