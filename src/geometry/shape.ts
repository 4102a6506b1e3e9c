import { brief, InputError, type Fault } from "../errors.js";
import { EPSILON } from "../numerics/vectors.js";
import type { Angles } from "../types.js";

/** The nearest boundary point to a target. `depth` is the distance, negative outside. */
export interface Foot<P, T> {
  readonly parameter: T;
  readonly point: P;
  readonly depth: number;
}

/** Where a shape lies. Its series are of (position − origin) / scale, which keeps sums of differences accurate. */
export interface Placement<P> {
  readonly origin: P;
  /** A power of two. */
  readonly scale: number;
  /** The size, in the user's coordinates, that sets the rounding of positions. */
  readonly magnitude: number;
  /** How far the series may lie from the user's positions. */
  readonly error: number;
  /** Why the shape is not smooth, and where. */
  readonly flaw?: Fault;
  /** Whether the flaw is that the parameter stands still, as at a cusp. */
  readonly halts?: boolean;
}

/** A curve or a surface, in the user's coordinates and parameter. */
export interface Shape<P, T> {
  readonly data: Placement<P>;
  /** Whether it is an arc, whose parameter runs from 0 to 1. */
  readonly open?: boolean;
  point(parameter: T): P;
  normal(parameter: T): P;
  curvature(parameter: T): number;
  foot(target: ArrayLike<number>): Foot<P, T>;
  /** A parameter and its position, for messages. */
  place(parameter: T): string;
}

/** A fault at a parameter of a shape. `message` is given the place in words. */
export function faultAt<T extends number | Angles>(
  shape: Pick<Shape<readonly number[], T>, "point" | "place">,
  parameter: T,
  message: (place: string) => string,
): Fault {
  return { message: message(shape.place(parameter)), point: shape.point(parameter), parameter };
}

/** Coordinates, data and the reciprocals of sizes stay below this, so that their squares cannot overflow. */
export const LARGEST_INPUT = 1e100;
/** Targets farther than this many sizes away are pulled in before a search, which cannot tell the difference. */
const FARTHEST = 1e9;

/** The fit of a flawed shape is far better elsewhere than at the flaw, so only this share of its size is allowed for. */
const MOST_BLUR = 1e-6;

/** How far from the boundary a point still counts as on it. */
export function thickness({ magnitude, error, flaw, scale }: Placement<unknown>): number {
  return 16 * EPSILON * magnitude + 2 * (flaw ? Math.min(error, MOST_BLUR * scale) : error);
}

/** A target in the shape's own frame, pulled in to `farthest`. */
export function toLocal(
  { origin, scale }: Placement<readonly number[]>,
  target: ArrayLike<number>,
  farthest = FARTHEST,
): number[] {
  const offsets = origin.map((centre, k) => target[k] - centre);
  const divisor = Math.max(scale, Math.max(...offsets.map(Math.abs)) / farthest);
  return offsets.map((offset) => offset / divisor);
}

/** Refuses a shape whose size is lost in the rounding of its position. */
export function checkExtent(where: string, radius: number, magnitude: number): void {
  if (radius > 1e4 * EPSILON * magnitude && radius > 1 / LARGEST_INPUT) return;
  throw new InputError(
    `${where}: the shape has a size of ${brief(radius)} at coordinates near ${brief(magnitude)}, so it is a single point to within rounding. Enlarge it or move it to the origin.`,
  );
}
