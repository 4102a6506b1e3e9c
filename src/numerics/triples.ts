// Vectors in space.

import type { Point3 } from "../types.js";

export type Triple = ArrayLike<number>;

export function tripleAt(values: ArrayLike<number>, start: number, stride = 1): Point3 {
  return [values[start], values[start + stride], values[start + 2 * stride]];
}

export function dot(a: Triple, b: Triple): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(a: Triple, b: Triple): Point3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** a + factor·b */
export function along(a: Triple, factor: number, b: Triple): Point3 {
  return [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]];
}

export function times(factor: number, a: Triple): Point3 {
  return [factor * a[0], factor * a[1], factor * a[2]];
}

export function length(a: Triple): number {
  return Math.sqrt(dot(a, a));
}

export function unit(a: Triple): Point3 {
  return times(1 / length(a), a);
}
