// Checks of users' arguments. `where` names the call and `name` the argument, for the message.

import { describe, InputError, type Place } from "../errors.js";

export function reject(where: string, name: string, value: unknown, remedy: string, place?: Place): never {
  throw new InputError(`${where}: ${name} is ${describe(value)}. ${remedy}`, place);
}

function quoted(choices: readonly unknown[]): string {
  return choices.map(describe).join(", ");
}

export function checkNumber(where: string, name: string, value: unknown): number {
  return typeof value === "number" && Number.isFinite(value)
    ? value
    : reject(where, name, value, "It must be a finite number.");
}

export function checkPositive(where: string, name: string, value: unknown): number {
  return checkNumber(where, name, value) > 0 ? (value as number) : reject(where, name, value, "It must be positive.");
}

export function checkInteger(where: string, name: string, value: unknown, least: number, most: number): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= least && value <= most) return value;
  const allowed = least === most ? least : `a whole number from ${least} to ${most}`;
  return reject(where, name, value, `It must be ${allowed}.`);
}

export function checkChoice<C>(where: string, name: string, value: unknown, choices: readonly C[]): C {
  return choices.includes(value as C) ? (value as C) : reject(where, name, value, `Use one of ${quoted(choices)}.`);
}

export function checkFunction<F>(where: string, name: string, value: F): F {
  return typeof value === "function" ? value : reject(where, name, value, "It must be a function.");
}

export function checkTolerance(where: string, value: unknown): number {
  const valid = typeof value === "number" && value > 0 && value < 1;
  return valid ? value : reject(where, "tolerance", value, "It is a relative error, above 0 and below 1.");
}

/** An object with none but the known keys. Leaving it out gives an empty one. */
export function checkOptions<O extends object>(
  where: string,
  options: O | undefined,
  known: readonly (keyof O)[],
): Partial<O> {
  if (options === undefined) return {};
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    reject(where, "the options argument", options, `Pass an object with any of ${quoted(known)}.`);
  }
  for (const key of Object.keys(options)) {
    if (!known.includes(key as keyof O))
      throw new InputError(`${where}: ${describe(key)} is unknown. The known keys are ${quoted(known)}.`);
  }
  return options;
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return typeof value === "object" && value !== null && Number.isInteger((value as ArrayLike<unknown>).length);
}

/** Whether a value is a list of `size` numbers, finite or not. */
export function isTuple(value: unknown, size: number): value is ArrayLike<number> {
  if (!isList(value) || value.length !== size) return false;
  for (let i = 0; i < size; i++) if (typeof value[i] !== "number") return false;
  return true;
}

/** A copy of a list of `size` finite numbers. */
export function checkTuple<P extends readonly number[]>(
  where: string,
  name: string,
  value: unknown,
  size: P["length"],
): P {
  const copy: readonly number[] = isTuple(value, size) ? Array.from(value) : [NaN];
  return copy.every(Number.isFinite)
    ? (copy as P)
    : reject(where, name, value, `It must be a list of ${size} finite numbers.`);
}

/** A flat list of numbers, finite or not. The result may be the argument itself, so it must not be changed. */
export function checkNumbers(where: string, name: string, values: unknown): Float64Array {
  if (values instanceof Float64Array) return values;
  if (!isList(values)) return reject(where, name, values, "It must be a list of numbers.");
  const flat = new Float64Array(values.length);
  for (let i = 0; i < flat.length; i++) {
    const value = values[i];
    flat[i] = typeof value === "number" ? value : reject(where, `${name}[${i}]`, value, "It must be a number.");
  }
  return flat;
}

/** Points of `size` coordinates, flat or as a list, made flat. The result must not be changed. */
export function checkPoints(where: string, name: string, points: unknown, size: number): Float64Array {
  if (!isList(points)) return reject(where, name, points, "Pass a list of points or a flat array of coordinates.");
  if (points.length === 0 || typeof points[0] !== "object") {
    if (points.length % size === 0) return checkNumbers(where, name, points);
    throw new InputError(
      `${where}: ${name} is a flat array of length ${points.length}. The length must be a multiple of ${size}, with ${size} coordinates for each point.`,
    );
  }
  const flat = new Float64Array(size * points.length);
  for (let i = 0; i < points.length; i++) {
    const point = points[i];
    if (!isTuple(point, size)) reject(where, `${name}[${i}]`, point, `A point here is a list of ${size} numbers.`);
    for (let k = 0; k < size; k++) flat[size * i + k] = point[k];
  }
  return flat;
}
