// What is drawn: the functions behind the first argument of `plot`, and their shapes.

import { reject } from "../api/arguments.js";
import type { AnyPoint } from "../api/boundary.js";
import { partsOf, type Parts } from "../api/harmonic-function.js";
import { InputError } from "../errors.js";
import type { Shape } from "../geometry/shape.js";
import type { Flow, HarmonicFunction } from "../types.js";
import { WHERE } from "./options.js";

export interface Body {
  readonly shape: Shape<AnyPoint, unknown>;
  /** Whether it bounds a material, through which field lines pass. A layer potential's shape does not. */
  readonly isInterface: boolean;
  /** The place of its function in the list. */
  readonly layer: number;
}

/** Gives NaN outside the domain. Points are flat, and gradients interleaved. */
export interface Field {
  values(points: Float64Array): Float64Array;
  gradients(points: Float64Array): Float64Array;
}

export interface Subject extends Field {
  readonly name: string;
  readonly dimension: number;
  readonly bodies: readonly Body[];
  /** Each function's values. One hides those after it. */
  readonly layers: readonly Field["values"][];
  readonly ground?: number;
  /** Differences in the values below this are put down to error. */
  readonly error: number;
  readonly imaginary?: Field;
  readonly flow?: Flow;
}

/** A share of the largest |u|. An estimate above it holds at the worst spot, and must not blank a rough solution. */
const MOST_ERROR = 1e-7;

/** At each point, the first of the functions that is defined there. */
function joined(functions: readonly HarmonicFunction<AnyPoint>[]): Field {
  const first = (evaluate: (u: HarmonicFunction<AnyPoint>) => Float64Array): Float64Array =>
    functions.slice(1).reduce((known, u) => {
      const own = evaluate(u);
      return known.map((value, i) => (Number.isNaN(value) ? own[i] : value));
    }, evaluate(functions[0]));
  return {
    values: (points) => first((u) => u.evaluate(points)),
    gradients: (points) => first((u) => u.gradient(points)),
  };
}

export function subjectOf(given: unknown): Subject {
  const refuse = (): never =>
    reject(
      WHERE,
      "the first argument",
      given,
      "Pass a solution, a potential, a flow or another function that layerpot made.",
    );
  const { streamFunction, re, im } = Object(given);
  const functions: HarmonicFunction<AnyPoint>[] = Array.isArray(given) ? [...given] : [streamFunction ?? re ?? given];
  const partsFor = (u: unknown): Parts<AnyPoint, unknown> => partsOf<AnyPoint, unknown>(u) ?? refuse();
  const parts = functions.map(partsFor);
  const all = re === undefined ? parts : [...parts, partsFor(im)];
  const { dimension } = (all[0] ?? refuse()).backings[0].engine;
  if (all.some(({ backings }) => backings[0].engine.dimension !== dimension))
    throw new InputError(`${WHERE}: some of the functions are in 2D and some in 3D. All must have one dimension.`);
  return {
    ...joined(functions),
    name: parts[0].name ?? "u",
    dimension,
    bodies: parts.flatMap(({ backings, kinds }, k) =>
      backings.map(({ shape }, c) => ({
        shape,
        layer: k,
        isInterface: kinds ? kinds[c] === "permittivity" : !("limit" in functions[k]),
      })),
    ),
    layers: functions.map((u) => (points) => u.evaluate(points)),
    ground: parts.find(({ ground }) => ground !== undefined)?.ground,
    error: all.reduce(
      (most, { outcome }) => Math.max(most, Math.min(outcome.errorEstimate, MOST_ERROR * outcome.size)),
      0,
    ),
    imaginary: re === undefined ? undefined : joined([im]),
    flow: streamFunction === undefined ? undefined : (given as Flow),
  };
}
