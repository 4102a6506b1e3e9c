// What the API asks of a dimension. `plane/` and `space/` each provide one Engine; arguments arrive checked.

import type { Fault } from "./errors.js";
import type { Shape } from "./geometry/shape.js";
import type { BoundaryData, BoundarySample, Side } from "./types.js";

export type Progress = (fraction: number) => void;

/** The progress of a step that covers the range from `from` to `to` of the whole. */
export function portion(progress: Progress, from: number, to: number): Progress {
  return (fraction) => progress(from + (to - from) * fraction);
}

export interface Accuracy {
  readonly tolerance: number;
  /** Whether the user gave the tolerance. A default one yields to rounding. */
  readonly strict: boolean;
  readonly n: number | undefined;
  /** Whether the call takes no n, so that no message may offer it. */
  readonly withoutN?: boolean;
  /** Hears how many equal steps are about to be tried, and throws if another discretisation would be cheaper. */
  readonly approve?: (nodes: number) => void;
  /** Hears how many samples were too few to fit the data, and throws if more are not worth taking. */
  readonly onTooFew?: (samples: number) => void;
}

/** Evaluates a harmonic function by the default method. Targets outside its domain give NaN. */
export interface Evaluator {
  at(point: ArrayLike<number>): number;
  values(targets: Float64Array, progress?: Progress): Float64Array;
  gradients(targets: Float64Array): Float64Array;
}

/** Plain data from which a worker can rebuild an Evaluator. */
export interface Snapshot {
  readonly dimension: 2 | 3;
}

/** A harmonic function on one side of its boundaries. */
export interface Branch<T> {
  readonly evaluator: Evaluator;
  readonly snapshot: Snapshot;
  /** The first `order` Taylor coefficients along the normal into the domain, at a point of one boundary. */
  series(parameter: T, order: number, boundary: number): Float64Array;
}

/** The paper's rules for a double-layer potential. */
export interface PaperRules<T> {
  density(parameter: T): number;
  quadrature(targets: Float64Array): Float64Array;
  /** The values at y* − depth·ν*; a negative depth is outside. */
  subtraction(parameter: T, depths: Float64Array): Float64Array;
  /** The terms from U1 on that the paper gives integrals for, inside the boundary. */
  terms(parameter: T): number[];
}

/** An interior branch whose series takes the paper's terms where there are any. */
export function withPaperTerms<T>(branch: Branch<T>, rules: PaperRules<T>): Branch<T> {
  const series = (parameter: T, order: number): Float64Array => {
    const terms = branch.series(parameter, order, 0);
    if (order > 1) terms.set(rules.terms(parameter).slice(0, order - 1), 1);
    return terms;
  };
  return { ...branch, series };
}

export interface Outcome<T> {
  readonly n: number;
  readonly errorEstimate: number;
  /** The largest |u| on the boundary. */
  readonly size: number;
  /** Why the tolerance was missed, and where. */
  readonly failure?: Fault;
  readonly rules?: PaperRules<T>;
  /** What the problem has that rules out all of the paper's methods, if anything. */
  readonly withoutPaper?: string;
}

/** What `integrate` takes. The normal points out of the domain. */
export type Integrand<P> = (sample: BoundarySample<P>) => number;

export interface Solved<P, T> extends Outcome<T>, Branch<T> {
  /** The index of the boundary that encloses the domain, or −1. */
  readonly outer: number;
  /** The part of the error estimate that is rounding. */
  readonly rounding: number;
  /** For each condition, 1 if its boundary's own normal points out of the domain and otherwise −1, where `outer` cannot tell. */
  readonly sides?: readonly number[];
  flux(boundary: number): number;
  /** The integral by length or area over one boundary, or over all. */
  integrate(f: Integrand<P>, boundary?: number): number;
  /** In the plane: the v for which u + iv is analytic, with its own error, which is up to a constant. */
  conjugate?(): Branch<T> & { readonly errorEstimate: number };
  withData(data: readonly BoundaryData<P, T>[]): Solved<P, T>;
}

export interface Layer<T> extends Outcome<T> {
  readonly sides: Record<Side, Branch<T>>;
}

export type LayerKind = "single" | "double";

/** What a condition prescribes, by its key in the user's object. "flux" is a floating conductor. */
export type ConditionKind = "dirichlet" | "neumann" | "robin" | "flux" | "permittivity";

/** A condition on one shape. One of the user's conditions on a list of arcs makes several, with one `index`. */
export interface CheckedCondition<S, P, T> {
  readonly shape: S;
  readonly index: number;
  readonly kind: ConditionKind;
  /** For a floating conductor its flux, and for a material its permittivity. */
  readonly data: BoundaryData<P, T>;
  /** Robin's coefficient, or 0. */
  readonly coefficient: number;
}

export interface Problem<S, P, T> {
  /** The call that messages name, if it is not `solveLaplace`. */
  readonly where?: string;
  readonly conditions: readonly CheckedCondition<S, P, T>[];
  readonly exterior: boolean;
  /** The condition that must enclose the rest, if the call names one. */
  readonly enclosure?: number;
  /** The gradient at infinity, and the last coordinate of the ground. */
  readonly gradient?: P;
  readonly ground?: number;
}

export interface Engine<P, T, S extends Shape<P, T> = Shape<P, T>> {
  readonly dimension: 2 | 3;
  readonly defaultTolerance: number;
  readonly mostBoundaries: number;
  /** The range of n; in the plane, the top is shared among the boundaries. */
  readonly resolutions: readonly [least: number, most: number];
  readonly mostOrder: number;
  solve(problem: Problem<S, P, T>, accuracy: Accuracy, progress: Progress): Solved<P, T>;
  layer(kind: LayerKind, shape: S, density: BoundaryData<P, T>, accuracy: Accuracy, progress: Progress): Layer<T>;
}

/** One evaluator for the branches of a function. Where two give a value, on the boundary, it gives their mean. */
export function joinEvaluators([first, second]: readonly Evaluator[]): Evaluator {
  if (!second) return first;
  const join = (a: number, b: number): number => (Number.isNaN(a) ? b : Number.isNaN(b) ? a : (a + b) / 2);
  const joinAll = (a: Float64Array, b: Float64Array): Float64Array => {
    for (let i = 0; i < a.length; i++) a[i] = join(a[i], b[i]);
    return a;
  };
  return {
    at: (point) => join(first.at(point), second.at(point)),
    values: (targets, progress) =>
      joinAll(
        first.values(targets, progress && portion(progress, 0, 0.5)),
        second.values(targets, progress && portion(progress, 0.5, 1)),
      ),
    gradients: (targets) => joinAll(first.gradients(targets), second.gradients(targets)),
  };
}
