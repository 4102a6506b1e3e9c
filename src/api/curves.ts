// Boundaries in the plane.

import { InputError } from "../errors.js";
import { curveFromSeries, fitCurve } from "../geometry/curves/fit-curve.js";
import { fitThroughPoints, MOST_POINTS } from "../geometry/curves/through-points.js";
import { LARGEST_INPUT } from "../geometry/shape.js";
import { EPSILON, largest } from "../numerics/vectors.js";
import { planeEngine } from "../plane/engine.js";
import type { Curve, Point2, Points } from "../types.js";
import { checkInteger, checkNumber, checkOptions, checkPoints, reject } from "./arguments.js";
import { checkedPosition, makeBoundary } from "./boundary.js";
import { ballAxes, ellipticAxes, type Axes } from "./axes.js";

/** The closed curve traced by `position`, which has period 2π and may run either way round. */
export function curve(position: (t: number) => Point2): Curve {
  const checked = checkedPosition("curve", 2, position);
  return makeBoundary(fitCurve("curve", checked), planeEngine, checked);
}

/** The curve center + Σ c_k exp(ikt), for real coefficients given by frequency. */
function fromModes(where: string, center: Point2, modes: readonly (readonly [k: number, c: number])[]): Curve {
  const top = largest(modes.map(([k]) => k));
  const series = new Float64Array(4 * top + 2);
  for (const [k, coefficient] of modes) series[2 * (top + k)] += coefficient;
  return makeBoundary(
    curveFromSeries(where, series, center, (EPSILON * (largest(center) + largest(series))) / 2),
    planeEngine,
  );
}

function fromAxes(where: string, { center, radii: [a, b] }: Axes<Point2>): Curve {
  return fromModes(where, center, [
    [1, (a + b) / 2],
    [-1, (a - b) / 2],
  ]);
}

/** A circle; by default the unit circle. */
export function circle(options?: { center?: Point2; radius?: number }): Curve {
  return fromAxes("circle", ballAxes("circle", 2, options));
}

/** The ellipse center + (a cos t, b sin t), with `radii` = [a, b]. */
export function ellipse(options: { center?: Point2; radii: Point2 }): Curve {
  return fromAxes("ellipse", ellipticAxes("ellipse", 2, options));
}

/** The paper's kite, (cos t + 0.65 cos 2t − 0.65, 1.5 sin t). */
export function kite(): Curve {
  return fromModes(
    "kite",
    [-0.65, 0],
    [
      [1, 1.25],
      [-1, -0.25],
      [2, 0.325],
      [-2, 0.325],
    ],
  );
}

/** The curve of polar radius 1 + amplitude · cos(arms · t). The defaults, 5 arms and 0.3, give the paper's star. */
export function star(options?: { arms?: number; amplitude?: number }): Curve {
  const { arms = 5, amplitude = 0.3 } = checkOptions("star", options, ["arms", "amplitude"]);
  checkInteger("star", "arms", arms, 1, 4096);
  if (Math.abs(checkNumber("star", "amplitude", amplitude)) >= 1)
    reject("star", "amplitude", amplitude, "It must lie between −1 and 1, or the curve meets itself.");
  return fromModes(
    "star",
    [0, 0],
    [
      [1, 1],
      [1 + arms, amplitude / 2],
      [1 - arms, amplitude / 2],
    ],
  );
}

/**
 * A smooth closed curve through every point, in their order, with t = 0 at the first. Equal steps of a smooth curve
 * give that curve back. A repeated last point and doubled neighbours are ignored.
 */
export function curveThrough(points: Points<Point2>): Curve {
  const flat = checkPoints("curveThrough", "points", points, 2);
  const bad = flat.findIndex((x) => !(Math.abs(x) <= LARGEST_INPUT));
  if (bad >= 0)
    reject(
      "curveThrough",
      `a coordinate of point ${bad >> 1}`,
      flat[bad],
      `It must be finite, and at most ${LARGEST_INPUT} in size.`,
    );
  if (flat.length > 2 * MOST_POINTS)
    throw new InputError(`curveThrough: there are ${flat.length / 2} points. Thin them to at most ${MOST_POINTS}.`);
  return makeBoundary(fitThroughPoints(flat), planeEngine);
}
