// The public face of a solved problem.

import type { Accuracy, Solved } from "../engine.js";
import { brief, ConvergenceError, InputError } from "../errors.js";
import type { BoundaryData, EvaluateOptions, Solution, Which } from "../types.js";
import { checkInteger, checkNumbers, checkOptions } from "./arguments.js";
import { checkParameter, type AnyPoint, type Backing } from "./boundary.js";
import { alongOneNormal, checkMethod, EVALUATE_KEYS, makeHarmonicFunction, type Parts } from "./harmonic-function.js";
import { checkData, withProgress } from "./options.js";

export function makeSolution<P extends AnyPoint, T>(
  solved: Solved<P, T>,
  backings: readonly Backing<P, T>[],
  accuracy: Accuracy,
): Solution<P, T> {
  const { dimension, mostOrder } = backings[0].engine;
  const home = { branch: solved, sides: backings.map((_, c) => (c === solved.outer ? 1 : -1)) };
  const parts: Parts<P, T> = { outcome: solved, backings, branches: [home] };
  const checkIndex = (where: string, index: unknown = 0): number =>
    checkInteger(where, "boundaryIndex", index, 0, backings.length - 1);
  const which = (where: string, options?: Which): number =>
    checkIndex(where, checkOptions(where, options, ["boundaryIndex"]).boundaryIndex);

  function alongNormal(given: T, distanceList: ArrayLike<number>, settings?: EvaluateOptions & Which): Float64Array {
    const where = "alongNormal";
    const options = checkOptions(where, settings, [...EVALUATE_KEYS, "boundaryIndex"]);
    const parameter = checkParameter(where, dimension, given);
    const distances = checkNumbers(where, "distances", distanceList);
    const method = checkMethod(where, options, parts);
    const boundary = checkIndex(where, options.boundaryIndex);
    const { shape } = backings[boundary];
    const point = shape.point(parameter);
    const normal = shape.normal(parameter);
    const targets = new Float64Array(dimension * distances.length).map(
      (_, i) =>
        point[i % dimension] - home.sides[boundary] * distances[Math.floor(i / dimension)] * normal[i % dimension],
    );
    if (method.method === "auto" || method.method === "quadrature")
      return solution.evaluate(targets, { method: method.method, onProgress: options.onProgress });
    return withProgress(where, options.onProgress, () => {
      const inDomain = solved.evaluator.values(targets);
      return alongOneNormal(method, solved, home, boundary, parameter, distances).map((value, i) =>
        Number.isNaN(inDomain[i]) ? NaN : value,
      );
    });
  }

  function withData(data: BoundaryData<P, T> | readonly BoundaryData<P, T>[]): Solution<P, T> {
    const list: readonly BoundaryData<P, T>[] = Array.isArray(data) ? data : backings.map(() => data);
    if (list.length !== backings.length)
      throw new InputError(
        `withData: the list has length ${list.length}, not ${backings.length}. Give data for each boundary, in the same order.`,
      );
    const next = solved.withData(
      backings.map((backing, c) => checkData("withData", list.length > 1 ? `data[${c}]` : "data", list[c], backing, c)),
    );
    const result = makeSolution(next, backings, accuracy);
    if (accuracy.n || next.errorEstimate <= Math.max(Math.sqrt(accuracy.tolerance) * next.size, 8 * next.rounding))
      return result;
    throw new ConvergenceError(
      `withData: n = ${next.n} was chosen for the first data, and leaves the new data an error of about ${brief(next.errorEstimate / next.size, 2)} of the largest |u|. Call solveLaplace with them, or give a larger n at the start.`,
      result,
    );
  }

  const solution: Solution<P, T> = makeHarmonicFunction(parts, {
    alongNormal,
    withData,
    normalSeries: (parameter: T, order: number, options?: Which) =>
      solved.series(
        checkParameter("normalSeries", dimension, parameter),
        checkInteger("normalSeries", "order", order, 1, mostOrder),
        which("normalSeries", options),
      ),
    density(parameter: T, options?: Which) {
      which("density", options);
      if (solved.rules) return solved.rules.density(checkParameter("density", dimension, parameter));
      throw new InputError(
        "density: the double-layer density is defined only for interior Dirichlet data on one boundary. Use normalSeries for the values and normal derivatives on a boundary.",
      );
    },
    flux: (boundaryIndex?: number) => solved.flux(checkIndex("flux", boundaryIndex)),
  });
  return solution;
}
