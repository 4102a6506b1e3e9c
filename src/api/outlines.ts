// Boundaries in the plane that are made of pieces: polygons, arcs, joined outlines and measured points.

import { describe, InputError } from "../errors.js";
import { CurveShape } from "../geometry/curves/curve.js";
import { joinPaths, lineBetween, outlineOf, partOf, pathOf, polygonOf } from "../geometry/curves/outlines.js";
import { Path } from "../geometry/curves/path.js";
import { distance } from "../geometry/curves/piece.js";
import { splineThrough } from "../geometry/curves/spline.js";
import { fitThroughPoints, MOST_POINTS, withoutRepeats } from "../geometry/curves/through-points.js";
import { tracePieces, type Traced } from "../geometry/curves/trace-pieces.js";
import { LARGEST_INPUT } from "../geometry/shape.js";
import { EPSILON, largest, TWO_PI } from "../numerics/vectors.js";
import { planeEngine } from "../plane/engine.js";
import type { Arc, Curve, Outline, Point2, Points } from "../types.js";
import { checkInteger, checkOptions, checkPoints, checkPositive, checkTuple, reject } from "./arguments.js";
import { backingOf, checkedPosition, checkParameter, makeBoundary, register } from "./boundary.js";

const MOST_VERTICES = 32768;
/** Points that differ by no more than this many units of rounding repeat each other. */
const REPEAT = 32;

function checkCoordinates(where: string, name: string, points: unknown, most: number): Float64Array {
  const flat = checkPoints(where, name, points, 2);
  const bad = flat.findIndex((x) => !(Math.abs(x) <= LARGEST_INPUT));
  if (bad >= 0)
    reject(
      where,
      `a coordinate of point ${bad >> 1}`,
      flat[bad],
      `It must be finite, and at most ${LARGEST_INPUT} in size.`,
    );
  if (flat.length > 2 * most)
    throw new InputError(`${where}: there are ${flat.length / 2} points. Thin them to at most ${most}.`);
  return flat;
}

/** The points without those that repeat the one before, or on a closed line the first. */
function distinctPoints(where: string, flat: Float64Array, closed: boolean): Point2[] {
  const same = REPEAT * EPSILON * largest(flat);
  const points: Point2[] = [];
  for (let i = 0; i < flat.length; i += 2)
    if (i === 0 || distance([flat[i], flat[i + 1]], points[points.length - 1]) > same)
      points.push([flat[i], flat[i + 1]]);
  while (closed && points.length > 1 && distance(points[0], points[points.length - 1]) <= same) points.pop();
  if (points.length >= (closed ? 3 : 2)) return points;
  throw new InputError(
    `${where}: there ${points.length === 1 ? "is only 1 distinct point" : `are only ${points.length} distinct points`}. It needs at least ${closed ? "three" : "two"}.`,
    { point: points[0] },
  );
}

export function makeArc(path: Path): Arc {
  const backing = { shape: path, engine: planeEngine, position: path.options.position };
  const members: Arc = {
    point: (t) => path.point(checkParameter("point", backing, t)),
    normal: (t) => path.normal(checkParameter("normal", backing, t)),
    curvature: (t) => path.curvature(checkParameter("curvature", backing, t)),
    closest(target) {
      const { parameter, point, depth } = path.foot(checkTuple("closest", "the point", target, 2));
      return { parameter, point, distance: depth };
    },
  };
  return register(members, backing);
}

function openArc(where: string, traced: Traced, position?: (t: number) => Point2): Arc {
  return makeArc(new Path(where, traced, { closed: false, position }).checkSimple(where, "the arc"));
}

export function makeOutline(path: Path): Outline {
  let edges: readonly Arc[] | undefined;
  const base = {
    get edges() {
      return (edges ??= Object.freeze(path.edges.map(makeArc)));
    },
  };
  return makeBoundary(path, planeEngine, path.options.position, base) as Outline;
}

/** The polygon whose edge k runs from vertex k to the next. A repeated vertex is ignored. */
export function polygon(vertices: Points<Point2>): Outline {
  const points = distinctPoints("polygon", checkCoordinates("polygon", "vertices", vertices, MOST_VERTICES), true);
  return makeOutline(polygonOf("polygon", points).checkSimple("polygon", "the outline"));
}

/** The upright rectangle of `size` = [width, height]. Its edges are the bottom, the right, the top and the left. */
export function rectangle(options: { center?: Point2; size: Point2 }): Outline {
  const where = "rectangle";
  const { center = [0, 0], size } = checkOptions(where, options, ["center", "size"]);
  const [x, y] = checkTuple<Point2>(where, "center", center, 2);
  const [a, b] = checkTuple<Point2>(where, "size", size, 2).map(
    (own, k) => checkPositive(where, `size[${k}]`, own) / 2,
  );
  const flat = checkCoordinates(where, "the corners", [x - a, y - b, x + a, y - b, x + a, y + b, x - a, y + b], 4);
  return makeOutline(polygonOf(where, distinctPoints(where, flat, true)));
}

/** The straight arc between two points. */
export function segment(from: Point2, to: Point2): Arc {
  const ends = [checkTuple("segment", "from", from, 2), checkTuple("segment", "to", to, 2)];
  const [start, end] = distinctPoints("segment", checkCoordinates("segment", "the ends", ends, 2), false);
  return makeArc(new Path("segment", lineBetween(start, end), { closed: false }));
}

/** The arc traced by `position` for t from 0 to 1. It may have corners. */
export function arc(position: (t: number) => Point2): Arc {
  const checked = checkedPosition("arc", 2, position);
  return openArc("arc", tracePieces("arc", checked, [0, 1]), checked);
}

/** A smooth open curve through every point, in their order. */
export function arcThrough(points: Points<Point2>): Arc {
  const where = "arcThrough";
  return openArc(
    where,
    splineThrough(where, distinctPoints(where, checkCoordinates(where, "points", points, MOST_POINTS), false)),
  );
}

/** The stretch of a curve or an arc between two of its parameters, with t = 0 at `from` and 1 at `to`. */
export function part(of: Curve | Arc, from: number, to: number): Arc {
  const backing = backingOf<Point2, number>("part", "the first argument", of);
  const { shape, position } = backing;
  if (!(shape instanceof Path || shape instanceof CurveShape))
    return reject("part", "the first argument", of, "It must be a curve or an arc, not a surface.");
  const [first, last] = [from, to].map((t) => checkParameter("part", backing, t));
  const length = Math.abs(last - first);
  if (length <= 1e-13 * Math.max(1, Math.abs(first)) || length > TWO_PI * (1 + 1e-14))
    throw new InputError(`part: the parameters are ${first} and ${last}. They must differ, by at most 2π.`);
  return makeArc(partOf("part", pathOf(shape), first, last, position));
}

/** The outline of arcs that meet end to end, in order, each in either direction. */
export function join(arcs: readonly Arc[]): Outline {
  if (!Array.isArray(arcs) || arcs.length === 0 || arcs.length > MOST_VERTICES)
    reject("join", "the argument", arcs, `It must be a list of 1 to ${MOST_VERTICES} arcs.`);
  const paths = Array.from(arcs, (own, k) => {
    const { shape } = backingOf("join", `arcs[${k}]`, own);
    return shape.open
      ? (shape as Path)
      : reject("join", `arcs[${k}]`, own, "It is closed already. Pass arcs, such as its edges or parts.");
  });
  return makeOutline(joinPaths("join", paths).checkSimple("join", "the outline"));
}

/** One spline from each corner to the next. Edge 0 starts at the first corner. */
function throughCorners(where: string, flat: Float64Array, given: readonly number[]): Path {
  const points = distinctPoints(where, Float64Array.from(withoutRepeats(flat).flat()), true);
  const places = new Map(points.map((point, j) => [String(point), j]));
  const placeOf = (i: number): number => {
    const point: Point2 = [flat[2 * i], flat[2 * i + 1]];
    return (
      places.get(String(point)) ??
      points.reduce((best, own, j) => (distance(own, point) < distance(points[best], point) ? j : best), 0)
    );
  };
  const corners = [...new Set(given.map(placeOf))].sort((a, b) => a - b);
  const twice = [...points, ...points];
  const edges = corners.map((first, k) =>
    splineThrough(where, twice.slice(first, 1 + (corners[k + 1] ?? corners[0] + points.length))),
  );
  const path = outlineOf(where, edges);
  if (!path.selfContact()) return path;
  polygonOf(where, points).checkSimple(where, "the line from point to point");
  return path.checkSimple(
    where,
    "the points make a simple polygon, but the smooth curve through them overshoots, and so",
    "Name the sharp turns in { corners }, add points there, or use polygon.",
  );
}

/**
 * A smooth closed curve through every point, in their order, with t = 0 at the first. Equal steps of a smooth curve
 * give that curve back. A repeated last point and doubled neighbours are ignored.
 */
export function curveThrough(points: Points<Point2>): Curve;
/** The same, but free to turn sharply at the points whose indices are in `corners`. Edge 0 starts at the first. */
export function curveThrough(points: Points<Point2>, options: { corners: readonly number[] }): Outline;
export function curveThrough(points: Points<Point2>, options?: { corners: readonly number[] }): Curve {
  const where = "curveThrough";
  const flat = checkCoordinates(where, "points", points, MOST_POINTS);
  // As a callback of `map` it is given an index here.
  const { corners } = checkOptions(where, typeof options === "number" ? undefined : options, ["corners"]);
  if (corners === undefined) return makeBoundary(fitThroughPoints(flat), planeEngine);
  if (!Array.isArray(corners))
    throw new InputError(`${where}: corners is ${describe(corners)}. It must be a list of indices of points.`);
  corners.forEach((index, k) => checkInteger(where, `corners[${k}]`, index, 0, flat.length / 2 - 1));
  return makeOutline(
    corners.length > 0
      ? throughCorners(where, flat, corners)
      : outlineOf(where, [pathOf(fitThroughPoints(flat)).traced]),
  );
}
