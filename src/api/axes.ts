// The options of circles, ellipses, spheres and ellipsoids.

import { LARGEST_INPUT } from "../geometry/shape.js";
import { largest } from "../numerics/vectors.js";
import { checkOptions, checkPositive, checkTuple, reject } from "./arguments.js";
import type { AnyPoint } from "./boundary.js";

export interface Axes<P> {
  readonly center: P;
  readonly radii: P;
}

function checkAxes<P extends AnyPoint>(where: string, dimension: number, center: unknown, radii: unknown): Axes<P> {
  const axes = {
    center: checkTuple<P>(where, "center", center === undefined ? Array(dimension).fill(0) : center, dimension),
    radii: checkTuple<P>(where, "radii", radii, dimension),
  };
  axes.radii.forEach((radius, k) => checkPositive(where, `radii[${k}]`, radius));
  const reach = largest([...axes.center, ...axes.radii]);
  return reach <= LARGEST_INPUT
    ? axes
    : reject(where, "the largest coordinate or radius", reach, `It must be at most ${LARGEST_INPUT}.`);
}

export function ballAxes<P extends AnyPoint>(
  where: string,
  dimension: number,
  options?: { center?: P; radius?: number },
): Axes<P> {
  const { center, radius = 1 } = checkOptions(where, options, ["center", "radius"]);
  return checkAxes(where, dimension, center, Array(dimension).fill(checkPositive(where, "radius", radius)));
}

export function ellipticAxes<P extends AnyPoint>(
  where: string,
  dimension: number,
  options: { center?: P; radii: P },
): Axes<P> {
  const { center, radii } = checkOptions(where, options, ["center", "radii"]);
  return checkAxes(where, dimension, center, radii);
}
