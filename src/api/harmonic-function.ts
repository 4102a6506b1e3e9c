// What solutions and potentials share: evaluation by each method.

import { joinEvaluators } from "../engine.js";
import type { Branch, ConditionKind, Evaluator, Outcome, Progress, Snapshot } from "../engine.js";
import { describe, InputError } from "../errors.js";
import { thickness } from "../geometry/shape.js";
import type { EvaluateOptions, HarmonicFunction, Points } from "../types.js";
import { checkChoice, checkInteger, checkOptions, checkPoints, isTuple, reject } from "./arguments.js";
import type { AnyPoint, Backing } from "./boundary.js";
import { withProgress } from "./options.js";

/** A branch with the side on which it lies: for each boundary, 1 if it is inside it and −1 if outside. */
export interface SidedBranch<T> {
  readonly branch: Branch<T>;
  readonly sides: readonly number[];
}

export interface Parts<P, T> {
  readonly outcome: Outcome<T>;
  readonly backings: readonly Backing<P, T>[];
  readonly branches: readonly SidedBranch<T>[];
  /** The condition on each backing. Without this, a picture takes the shapes of all but a potential for materials. */
  readonly kinds?: readonly ConditionKind[];
  /** The last coordinate of the ground, if there is one. */
  readonly ground?: number;
  /** What a picture calls the function, if not u. */
  readonly name?: string;
}

export type Method = Required<Pick<EvaluateOptions, "method" | "order">>;

export const EVALUATE_KEYS = ["method", "order", "onProgress"] as const;
const METHODS = ["auto", "quadrature", "subtraction", "asymptotic"] as const;

const madeFrom = /* @__PURE__ */ new WeakMap<object, unknown>();

/** What a harmonic function was made from, or undefined for any other value. */
export function partsOf<P, T>(u: unknown): Parts<P, T> | undefined {
  return madeFrom.get(u as object) as Parts<P, T> | undefined;
}

const snapshots = /* @__PURE__ */ new WeakMap<object, readonly Snapshot[]>();

/** What a worker needs to evaluate a solution or a potential. It is the same list each time, by which workers know it. */
export function snapshotsOf(where: string, u: object): readonly Snapshot[] {
  const { branches } =
    partsOf(u) ?? reject(where, "u", u, "Pass a result of solveLaplace, singleLayer or doubleLayer.");
  if (!snapshots.has(u)) snapshots.set(u, [...new Set(branches.map(({ branch }) => branch.snapshot))]);
  return snapshots.get(u)!;
}

export function checkMethod<P, T>(
  where: string,
  { method = "auto", order }: EvaluateOptions,
  { outcome, backings }: Parts<P, T>,
): Method {
  checkChoice(where, "method", method, METHODS);
  if (order !== undefined && method !== "asymptotic")
    reject(where, "order", order, `It applies only to the method "asymptotic", not to ${describe(method)}.`);
  if (outcome.withoutPaper && method !== "auto") {
    throw new InputError(
      `${where}: the method "${method}" needs a smooth closed boundary with smooth data, and does not apply with ${outcome.withoutPaper}. Use "auto".`,
    );
  }
  if (!outcome.rules && (method === "quadrature" || method === "subtraction")) {
    throw new InputError(
      `${where}: the method "${method}" is defined only for interior Dirichlet data on one boundary and for doubleLayer. Use "auto".`,
    );
  }
  return {
    method,
    order: order === undefined ? 2 : checkInteger(where, "order", order, 1, backings[0].engine.mostOrder),
  };
}

/** Subtraction or the series, at distances into a branch's domain along one normal. */
export function alongOneNormal<T>(
  { method, order }: Method,
  outcome: Outcome<T>,
  { branch, sides }: SidedBranch<T>,
  boundary: number,
  parameter: T,
  distances: Float64Array,
): Float64Array {
  if (method === "subtraction")
    return outcome.rules!.subtraction(
      parameter,
      distances.map((distance) => sides[boundary] * Math.max(distance, Number.MIN_VALUE)),
    );
  const series = branch.series(parameter, order, boundary);
  return distances.map((distance) => series.reduceRight((value, term) => value * distance + term));
}

/** The paper's methods at any targets, each from its nearest boundary point. */
function byPaperMethod<P, T>(
  method: Method,
  parts: Parts<P, T>,
  auto: Evaluator,
  targets: Float64Array,
  progress: Progress,
): Float64Array {
  const { outcome, backings, branches } = parts;
  const { dimension } = backings[0].engine;
  const count = targets.length / dimension;
  const plain = method.method === "quadrature" ? outcome.rules!.quadrature(targets) : undefined;
  return Float64Array.from({ length: count }, (_, i) => {
    progress(i / count);
    const target = targets.subarray(dimension * i, dimension * (i + 1));
    if (!target.every(Number.isFinite)) return NaN;
    const feet = backings.map(({ shape }) => shape.foot(target));
    const boundary = feet.reduce((best, foot, c) => (Math.abs(foot.depth) < Math.abs(feet[best].depth) ? c : best), 0);
    const { parameter, depth } = feet[boundary];
    const onBoundary = Math.abs(depth) <= thickness(backings[boundary].shape.data);
    if (onBoundary && (plain || branches.length > 1)) return auto.at(target);
    const home = branches.find(({ sides }) => onBoundary || sides[boundary] * depth > 0);
    if (!home) return NaN;
    return plain
      ? plain[i]
      : alongOneNormal(method, outcome, home, boundary, parameter, Float64Array.of(Math.abs(depth)))[0];
  });
}

/** The shared members, joined with those of a solution or a potential. */
export function makeHarmonicFunction<P extends AnyPoint, T, Own extends object>(
  parts: Parts<P, T>,
  own: Own,
): HarmonicFunction<P> & Own {
  const { dimension } = parts.backings[0].engine;
  // On panels the two sides of a potential share one evaluator.
  const auto = joinEvaluators([...new Set(parts.branches.map(({ branch }) => branch.evaluator))]);
  const evaluate = (where: string, targets: Float64Array, given?: EvaluateOptions): Float64Array => {
    const options = checkOptions(where, given, EVALUATE_KEYS);
    const method = checkMethod(where, options, parts);
    return withProgress(where, options.onProgress, (progress) =>
      method.method === "auto" ? auto.values(targets, progress) : byPaperMethod(method, parts, auto, targets, progress),
    );
  };
  const u = Object.freeze({
    n: parts.outcome.n,
    errorEstimate: parts.outcome.errorEstimate,
    at(point: P, options?: EvaluateOptions): number {
      if (!isTuple(point, dimension)) reject("at", "the point", point, `It must be a list of ${dimension} numbers.`);
      return options === undefined ? auto.at(point) : evaluate("at", Float64Array.from(point), options)[0];
    },
    evaluate: (points: Points<P>, options?: EvaluateOptions) =>
      evaluate("evaluate", checkPoints("evaluate", "points", points, dimension), options),
    gradient(points: Points<P>, options?: unknown): Float64Array {
      if (typeof options === "object")
        reject("gradient", "the second argument", options, 'It takes no options, and always uses "auto".');
      return auto.gradients(checkPoints("gradient", "points", points, dimension));
    },
    ...own,
  });
  madeFrom.set(u, parts);
  return u;
}
