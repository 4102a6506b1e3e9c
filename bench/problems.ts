// The benchmark's problems. Their data come from harmonic functions, which are then their exact solutions.

import type { Boundary, Curve, Point2, Point3, Surface } from "layerpot";
import { random } from "./measure.js";

export function planeField([x, y]: ArrayLike<number> & Iterable<number>): number {
  return -Math.log(Math.hypot(x - 1.85, y - 1.65)) / (2 * Math.PI);
}

export function planeGradient([x, y]: Float64Array): number[] {
  return [x - 1.85, y - 1.65].map((offset) => -offset / (2 * Math.PI * ((x - 1.85) ** 2 + (y - 1.65) ** 2)));
}

export function spaceField([x, y, z]: ArrayLike<number> & Iterable<number>): number {
  return 1 / Math.hypot(x - 5, y - 4, z - 3);
}

export function exactAt(
  targets: Float64Array,
  dimension: number,
  field: (point: Float64Array) => number | number[],
): number[] {
  const points = Array.from({ length: targets.length / dimension }, (_, i) => i * dimension);
  return points.flatMap((start) => field(targets.subarray(start, start + dimension)));
}

/** The first `count` points from `draw` that it does not reject. */
export function collect(count: number, draw: () => readonly number[] | false): Float64Array {
  const points: (readonly number[])[] = [];
  while (points.length < count) {
    const point = draw();
    if (point) points.push(point);
  }
  return Float64Array.from(points.flat());
}

export function logUniform(least: number, most: number): number {
  return least * (most / least) ** random();
}

export function below<P extends Point2 | Point3, T>(boundary: Boundary<P, T>, parameter: T, depth: number): P {
  const normal = boundary.normal(parameter);
  return boundary.point(parameter).map((x, k) => x - depth * normal[k]) as readonly number[] as P;
}

/** Uniform over the paper's star, in random order. */
export function spreadInStar(count: number): Float64Array {
  return collect(count, () => {
    const [x, y] = [2.6 * random() - 1.3, 2.6 * random() - 1.3];
    return Math.hypot(x, y) < 1 + 0.3 * Math.cos(5 * Math.atan2(y, x)) && [x, y];
  });
}

/** At depths log-uniform from 1e-12 to `deepest`, in random order. */
export function nearCurve(boundary: Curve, count: number, deepest = 1e-3): Float64Array {
  return collect(count, () => below(boundary, 2 * Math.PI * random(), logUniform(1e-12, deepest)));
}

/** At depths log-uniform from 1e-11 to 0.3, in random order. */
export function nearSurface(boundary: Surface, count: number): Float64Array {
  return collect(count, () =>
    below(boundary, [Math.acos(2 * random() - 1), 2 * Math.PI * random()], logUniform(1e-11, 0.3)),
  );
}
