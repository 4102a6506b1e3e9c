// Checks of the options and the data that solving and evaluating share.

import type { Accuracy, Progress } from "../engine.js";
import { releasingScratch } from "../kernels/scratch.js";
import { briefPoint, describe, InputError, type Place } from "../errors.js";
import { LARGEST_INPUT, thickness } from "../geometry/shape.js";
import type { BoundaryData, PotentialOptions } from "../types.js";
import { checkFunction, checkInteger, checkTolerance, reject } from "./arguments.js";
import type { AnyPoint, Backing } from "./boundary.js";

/** Runs `work` with a progress function that only ever rises, and reports 1 when it is done. */
export function withProgress<R>(where: string, onProgress: Progress | undefined, work: (progress: Progress) => R): R {
  if (onProgress === undefined) return work(() => {});
  checkFunction(where, "onProgress", onProgress);
  let reported = -1;
  const result = work((fraction) => {
    if (fraction > reported && fraction >= 0 && fraction < 1) onProgress((reported = fraction));
  });
  onProgress(1);
  return result;
}

/** As `withProgress`, for a whole solve, whose large scratch space is then given back. */
export function solving<R>(where: string, onProgress: Progress | undefined, work: (progress: Progress) => R): R {
  return releasingScratch(() => withProgress(where, onProgress, work));
}

export function checkAccuracy<P, T>(
  where: string,
  { tolerance, n }: PotentialOptions,
  { engine }: Backing<P, T>,
  boundaries: number,
): Accuracy {
  const [least, most] = engine.resolutions;
  return {
    tolerance: tolerance === undefined ? engine.defaultTolerance : checkTolerance(where, tolerance),
    strict: tolerance !== undefined,
    n:
      n === undefined
        ? n
        : checkInteger(where, "n", n, least, engine.dimension === 2 ? Math.floor(most / boundaries) : most),
  };
}

/**
 * The user's own position at a parameter, which data such as `y === 1 ? 1 : 0` rely on. Where the position function
 * has changed since the shape was made, the shape's point stands.
 */
function ownPoint<P extends AnyPoint, T>({ shape, position }: Backing<P, T>, fitted: P, parameter: T): P {
  if (!position) return fitted;
  const own = position(parameter);
  const allowed = 4 * (thickness(shape.data) + shape.data.error);
  return own.every((x, k) => Math.abs(x - fitted[k]) <= allowed) ? own : fitted;
}

/** The user's data, called at the user's own positions, with each value checked. */
export function checkData<P extends AnyPoint, T>(
  where: string,
  name: string,
  data: BoundaryData<P, T>,
  backing: Backing<P, T>,
  boundaryIndex: number,
): BoundaryData<P, T> {
  const remedy = `finite number, at most ${LARGEST_INPUT} in size`;
  const isValid = (value: unknown): boolean => typeof value === "number" && Math.abs(value) <= LARGEST_INPUT;
  if (typeof data !== "function")
    return isValid(data) ? data : reject(where, name, data, `It must be a function or a ${remedy}.`);
  return (fitted, normal, parameter) => {
    const point = ownPoint(backing, fitted, parameter);
    const value = data(point, normal, parameter);
    if (isValid(value)) return value;
    const hint =
      data.length > 1
        ? " The function is given (point, normal, parameter), so write ([x, y]) => … for the coordinates."
        : "";
    throw new InputError(
      `${where}: ${name} is ${describe(value)} at ${briefPoint(point, backing.shape.data.scale)}. Every value must be a ${remedy}.${hint}`,
      { point, parameter: parameter as Place["parameter"], boundaryIndex },
    );
  };
}
