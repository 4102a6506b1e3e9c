// The points of one call, which a job reads a block at a time.

import { checkPoints } from "../api/arguments.js";
import { InputError } from "../errors.js";

export interface Targets {
  readonly count: number;
  /** The coordinates of the points from `first` to `end`. The result must not be changed. */
  read(first: number, end: number): Float64Array;
}

/** Checks and copies the points now, so the caller may change them afterwards. */
export function copiedTargets(where: string, points: unknown, dimension: number): Targets {
  const flat = checkPoints(where, "points", points, dimension);
  const own = flat === points ? flat.slice() : flat;
  return { count: own.length / dimension, read: (first, end) => own.subarray(dimension * first, dimension * end) };
}

/** Leaves the points with the caller, and checks each block when its turn comes. */
export function borrowedTargets(where: string, points: unknown, dimension: number): Targets {
  const list = points as ArrayLike<unknown> | undefined;
  const length = list?.length ?? NaN;
  const entriesPerPoint = typeof list?.[0] === "object" ? 1 : dimension;
  const count = length / entriesPerPoint;
  if (typeof list !== "object" || !Number.isInteger(count)) return copiedTargets(where, points, dimension);
  return {
    count,
    read(first, end) {
      const [from, to] = [entriesPerPoint * first, entriesPerPoint * end];
      const block = list instanceof Float64Array ? list.subarray(from, to) : Array.prototype.slice.call(list, from, to);
      try {
        const flat = checkPoints(where, "points", block, dimension);
        if (flat.length === dimension * (end - first)) return flat;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
      // Checking the whole list names a bad point by its index there.
      checkPoints(where, "points", list, dimension);
      throw new InputError(`${where}: points changed during the call. With copy: false, leave it alone until the end.`);
    },
  };
}
