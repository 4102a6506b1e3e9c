// Boundaries in the plane.

import { curveFromSeries } from "../geometry/curves/fit-curve.js";
import { fitClosed } from "../geometry/curves/outlines.js";
import { EPSILON, largest } from "../numerics/vectors.js";
import { planeEngine } from "../plane/engine.js";
import type { Curve, Point2 } from "../types.js";
import { checkInteger, checkNumber, checkOptions, reject } from "./arguments.js";
import { checkedPosition, makeBoundary } from "./boundary.js";
import { ballAxes, ellipticAxes, type Axes } from "./axes.js";

/** The closed curve traced by `position`, which has period 2π and may run either way round. It may have corners. */
export function curve(position: (t: number) => Point2): Curve {
  const checked = checkedPosition("curve", 2, position);
  return makeBoundary(fitClosed("curve", checked), planeEngine, checked);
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
