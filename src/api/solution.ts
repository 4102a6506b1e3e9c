// The public face of a solved problem.

import type { Accuracy, Solved } from "../engine.js";
import { brief, briefPoint, ConvergenceError, describe, InputError } from "../errors.js";
import { thickness } from "../geometry/shape.js";
import type {
  BoundaryData,
  BoundarySample,
  EvaluateOptions,
  HarmonicFunction,
  Point2,
  Solution,
  Which,
} from "../types.js";
import { checkFunction, checkInteger, checkNumbers, checkOptions } from "./arguments.js";
import { checkParameter, type AnyPoint } from "./boundary.js";
import { checkDatum, type BackedCondition } from "./conditions.js";
import { alongOneNormal, checkMethod, EVALUATE_KEYS, makeHarmonicFunction, type Parts } from "./harmonic-function.js";
import { withProgress } from "./options.js";

export function makeSolution<P extends AnyPoint, T>(
  solved: Solved<P, T>,
  conditions: readonly BackedCondition<P, T>[],
  accuracy: Accuracy,
  ground?: number,
): Solution<P, T> {
  const backings = conditions.map(({ backing }) => backing);
  const { dimension, mostOrder } = backings[0].engine;
  const count = conditions[conditions.length - 1].index + 1;
  const home = { branch: solved, sides: solved.sides ?? backings.map((_, c) => (c === solved.outer ? 1 : -1)) };
  const kinds = conditions.map(({ kind }) => kind);
  const parts: Parts<P, T> = { outcome: solved, backings, branches: [home], kinds, ground };

  function checkIndex(where: string, given: unknown = 0): number {
    const boundaryIndex = checkInteger(where, "boundaryIndex", given, 0, count - 1);
    if (conditions.find(({ index }) => index === boundaryIndex)!.kind !== "permittivity") return boundaryIndex;
    throw new InputError(
      `${where}: condition ${boundaryIndex} is a material, which is part of the domain and not a boundary of it.`,
      { boundaryIndex },
    );
  }

  /** The place in `conditions` of the one shape that a parameter refers to. */
  function shapeAt(where: string, given: unknown): number {
    const boundaryIndex = checkIndex(where, given);
    const c = conditions.findIndex(({ index }) => index === boundaryIndex);
    if (conditions[c + 1]?.index !== boundaryIndex) return c;
    throw new InputError(
      `${where}: condition ${boundaryIndex} is on a list of arcs, so a parameter does not name one point. Give that arc a condition of its own.`,
      { boundaryIndex },
    );
  }
  const which = (where: string, options?: Which): number =>
    shapeAt(where, checkOptions(where, options, ["boundaryIndex"]).boundaryIndex);

  function alongNormal(given: T, distanceList: ArrayLike<number>, settings?: EvaluateOptions & Which): Float64Array {
    const where = "alongNormal";
    const options = checkOptions(where, settings, [...EVALUATE_KEYS, "boundaryIndex"]);
    const distances = checkNumbers(where, "distances", distanceList);
    const method = checkMethod(where, options, parts);
    const boundary = shapeAt(where, options.boundaryIndex);
    const { shape } = backings[boundary];
    const parameter = checkParameter(where, backings[boundary], given);
    const point = shape.point(parameter);
    const normal = shape.normal(parameter);
    const targets = new Float64Array(dimension * distances.length).map(
      (_, i) =>
        point[i % dimension] - home.sides[boundary] * distances[Math.floor(i / dimension)] * normal[i % dimension],
    );
    if (method.method === "auto" || method.method === "quadrature") {
      const values = solution.evaluate(targets, { method: method.method, onProgress: options.onProgress });
      // On a slit, rounding could put a target on the other side.
      const onEdge = (i: number): boolean =>
        shape.open === true && distances[i] >= 0 && distances[i] <= thickness(shape.data);
      return values.map((value, i) => (onEdge(i) ? solved.series(parameter, 1, boundary)[0] : value));
    }
    return withProgress(where, options.onProgress, () => {
      const inDomain = solved.evaluator.values(targets);
      return alongOneNormal(method, solved, home, boundary, parameter, distances).map((value, i) =>
        Number.isNaN(inDomain[i]) ? NaN : value,
      );
    });
  }

  function withData(data: BoundaryData<P, T> | readonly BoundaryData<P, T>[]): Solution<P, T> {
    const list: readonly BoundaryData<P, T>[] = Array.isArray(data) ? data : Array(count).fill(data);
    if (list.length !== count)
      throw new InputError(
        `withData: the list has length ${list.length}, not ${count}. Give data for each boundary, in the same order.`,
      );
    // A material keeps its permittivity, whatever stands in its place.
    const next = solved.withData(
      conditions.map((own) =>
        own.kind === "permittivity"
          ? own.data
          : checkDatum("withData", count > 1 ? `data[${own.index}]` : "data", list[own.index], own),
      ),
    );
    const result = makeSolution(next, conditions, accuracy, ground);
    if (next.failure) throw new ConvergenceError(next.failure.message, result, next.failure);
    if (accuracy.n || next.errorEstimate <= Math.max(Math.sqrt(accuracy.tolerance) * next.size, 8 * next.rounding))
      return result;
    throw new ConvergenceError(
      `withData: n = ${next.n} was chosen for the first data, and leaves the new data an error of about ${brief(next.errorEstimate / next.size, 2)} of the largest |u|. Call solveLaplace with them, or give a larger n at the start.`,
      result,
    );
  }

  function integrate(f: (sample: BoundarySample<P>) => number, boundaryIndex?: number): number {
    checkFunction("integrate", "the integrand", f);
    const checked = (sample: BoundarySample<P>): number => {
      const value = f(sample);
      if (Number.isFinite(value)) return value;
      const { point } = sample;
      throw new InputError(
        `integrate: the integrand is ${describe(value)} at ${briefPoint(point, backings[0].shape.data.scale)}. It must be a finite number.`,
        { point },
      );
    };
    return (
      solved.integrate(checked, boundaryIndex === undefined ? undefined : checkIndex("integrate", boundaryIndex)) + 0
    );
  }

  let conjugate: HarmonicFunction<Point2> | undefined;
  function makeConjugate(): HarmonicFunction<Point2> {
    const branch = solved.conjugate?.();
    if (!branch) throw new InputError("conjugate: a harmonic function has a conjugate only in the plane.");
    const outcome = { ...solved, errorEstimate: branch.errorEstimate, rules: undefined };
    return makeHarmonicFunction(
      { ...parts, name: "v", outcome, branches: [{ ...home, branch }] },
      {},
    ) as HarmonicFunction<AnyPoint>;
  }

  const solution: Solution<P, T> = makeHarmonicFunction(parts, {
    alongNormal,
    withData,
    integrate,
    conjugate: () => (conjugate ??= makeConjugate()),
    normalSeries(parameter: T, order: number, options?: Which) {
      const c = which("normalSeries", options);
      return solved.series(
        checkParameter("normalSeries", backings[c], parameter),
        checkInteger("normalSeries", "order", order, 1, mostOrder),
        c,
      );
    },
    density(parameter: T, options?: Which) {
      const c = which("density", options);
      if (solved.rules) return solved.rules.density(checkParameter("density", backings[c], parameter));
      throw new InputError(
        "density: the double-layer density is defined only for interior Dirichlet data on one boundary that is smooth. Use normalSeries for the values and normal derivatives on a boundary.",
      );
    },
    flux: (boundaryIndex?: number) => solved.flux(checkIndex("flux", boundaryIndex)),
  });
  return solution;
}
