// Checks and wording that the calls on the sphere share.

import { briefPoint, describe, InputError, type Place } from "../errors.js";
import { directionOf } from "../numerics/rotation.js";
import type { AngularFunction } from "../scattering/azimuthal-means.js";
import type { Angles } from "../types.js";

/** Leaves room for the sums and the squared degrees that values are multiplied by. */
export const LARGEST_VALUE = 1e290;
export const VALUE_REMEDY = `Every value must be a finite number, at most ${LARGEST_VALUE} in size.`;

export function briefAngles(angles: Angles): string {
  return `(θ, φ) = ${briefPoint(angles, 1)}`;
}

/** A direction as the place of an error: its angles, and its point on the unit sphere. */
export function placeOf(angles: Angles): Place {
  return { parameter: angles, point: directionOf(angles) };
}

/** The user's function, with each value checked. */
export function checkValues(where: string, name: string, f: AngularFunction): AngularFunction {
  return (theta, phi) => {
    const value: unknown = f(theta, phi);
    if (typeof value === "number" && Math.abs(value) <= LARGEST_VALUE) return value;
    throw new InputError(
      `${where}: ${name} is ${describe(value)} at ${briefAngles([theta, phi])}. ${VALUE_REMEDY}`,
      placeOf([theta, phi]),
    );
  };
}
