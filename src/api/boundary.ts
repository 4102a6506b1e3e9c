// The public face of a shape. The engine travels with it, so a bundle holds only the dimensions that it constructs.

import type { Engine } from "../engine.js";
import { ConvergenceError, describe, InputError } from "../errors.js";
import { LARGEST_INPUT, thickness, type Foot, type Shape } from "../geometry/shape.js";
import type { Arc, Boundary } from "../types.js";
import { checkFunction, checkNumber, checkTuple, isTuple, reject } from "./arguments.js";

export type AnyPoint = readonly number[];

export interface Backing<P, T> {
  readonly shape: Shape<P, T>;
  readonly engine: Engine<P, T>;
  /** The position as the user gave it, of which the shape is a fit. */
  readonly position?: (parameter: T) => P;
}

const backings = /* @__PURE__ */ new WeakMap<object, unknown>();
/** A shape whose best fit is off by more than this share of its size has no normals to speak of. */
const ROUGH = 1e-9;

export function backingOf<P, T>(where: string, name: string, boundary: Boundary<P, T> | Arc): Backing<P, T> {
  const backing = backings.get(boundary) as Backing<P, T> | undefined;
  if (backing) return backing;
  throw new InputError(
    `${where}: ${name} is ${describe(boundary)}. Make a boundary with curve, circle, polygon, segment, surface, sphere or another of their kind.`,
  );
}

export function checkParameter<P, T>(where: string, { shape, engine }: Backing<P, T>, parameter: T): T {
  if (engine.dimension === 3) return checkTuple(where, "the parameter", parameter, 2) as T;
  const t = checkNumber(where, "the parameter", parameter);
  if (shape.open && !(Math.abs(t - 0.5) <= 0.5 + 1e-12))
    reject(where, "the parameter", t, "On an arc it runs from 0 to 1.");
  return (shape.open ? Math.max(0, Math.min(1, t)) : t) as T;
}

/** The user's position function, with each result checked. */
export function checkedPosition<A extends number[], P extends AnyPoint>(
  where: string,
  dimension: number,
  position: (...parameter: A) => P,
): (...parameter: A) => P {
  checkFunction(where, "position", position);
  return (...parameter) => {
    const point = position(...parameter);
    let valid = isTuple(point, dimension);
    for (let k = 0; valid && k < dimension; k++) valid = Math.abs(point[k]) <= LARGEST_INPUT;
    // A copy, since the function may fill one array again and again.
    if (valid) return (dimension === 2 ? [point[0], point[1]] : [point[0], point[1], point[2]]) as AnyPoint as P;
    throw new InputError(
      `${where}: position(${parameter.join(", ")}) is ${describe(point)}. It must be a list of ${dimension} finite numbers, each at most ${LARGEST_INPUT} in size.`,
    );
  };
}

export function register<B extends object, P, T>(boundary: B, backing: Backing<P, T>): B {
  backings.set(boundary, backing);
  return Object.freeze(boundary);
}

/** `exactPoint` gives the user's own positions, which stand in where the shape could not be resolved. */
export function makeBoundary<P extends AnyPoint, T>(
  shape: Shape<P, T>,
  engine: Engine<P, T>,
  exactPoint?: (parameter: T) => P,
  /** An object with further members, which becomes the boundary. */
  base: object = {},
): Boundary<P, T> {
  const { dimension } = engine;
  const backing = { shape, engine, position: exactPoint };
  const { flaw, error, scale } = shape.data;
  const rough = flaw !== undefined && error > ROUGH * scale;
  const refuse = (where: string): never => {
    throw new ConvergenceError(`${where}: this needs a smooth boundary. ${flaw!.message}`, undefined, flaw);
  };
  const smoothAt = (where: string, parameter: T): T =>
    rough ? refuse(where) : checkParameter(where, backing, parameter);
  const footOf = (where: string, point: P): Foot<P, T> => shape.foot(checkTuple(where, "the point", point, dimension));

  const members: Boundary<P, T> = {
    point(parameter: T) {
      const checked = checkParameter("point", backing, parameter);
      return flaw && exactPoint ? exactPoint(checked) : shape.point(checked);
    },
    normal: (parameter: T) => shape.normal(smoothAt("normal", parameter)),
    curvature: (parameter: T) => shape.curvature(smoothAt("curvature", parameter)),
    closest(target: P) {
      const { parameter, point, depth } = rough ? refuse("closest") : footOf("closest", target);
      return { parameter, point, distance: Math.abs(depth) };
    },
    contains(point: P) {
      if (isTuple(point, dimension) && !Array.from(point).every(Number.isFinite)) return false;
      const { depth } = footOf("contains", point);
      return rough && Math.abs(depth) <= 2 * error ? refuse("contains") : depth >= -thickness(shape.data);
    },
  };
  return register(Object.assign(base, members), backing);
}
