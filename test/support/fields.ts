// Harmonic functions in closed form, and targets at which to compare with them.

import { expect } from "vitest";
import { largest, largestError, range, relativeError } from "./measure.js";
import { seeded } from "./random.js";

/** The fundamental solution about a point, in that point's dimension. */
export function source(center, strength = 1) {
  const offset = (point) => center.map((x, k) => point[k] - x);
  const dimension = center.length;
  return {
    value(point) {
      const r = Math.hypot(...offset(point));
      return dimension === 2 ? (-strength * Math.log(r)) / (2 * Math.PI) : strength / r;
    },
    gradient(point) {
      const factor = -strength / Math.hypot(...offset(point)) ** dimension / (dimension === 2 ? 2 * Math.PI : 1);
      return offset(point).map((x) => factor * x);
    },
  };
}

export function sumOf(...fields) {
  return {
    value: (point) => fields.reduce((sum, field) => sum + field.value(point), 0),
    gradient: (point) => fields.map((field) => field.gradient(point)).reduce((a, b) => a.map((x, k) => x + b[k])),
  };
}

export function neumannOf(field) {
  return (point, normal) => field.gradient(point).reduce((sum, x, k) => sum + x * normal[k], 0);
}

/** The point at a depth inside the boundary; a negative depth is outside. */
export function below(boundary, parameter, depth) {
  const normal = boundary.normal(parameter);
  return boundary.point(parameter).map((x, k) => x - depth * normal[k]);
}

/** Targets on one side at depths from 0 to `deepest`, log-uniform from 1e-15 of it. */
export function targetsNear(boundary, parameters, deepest, side = "interior") {
  const random = seeded(parameters.length);
  const sign = side === "interior" ? 1 : -1;
  return parameters.flatMap((parameter, i) => {
    const depth = i % 16 === 0 ? 0 : deepest * (i % 3 === 0 ? random() : 1e-15 ** random());
    const point = below(boundary, parameter, sign * depth);
    return depth < 1e-6 * deepest || boundary.contains(point) === sign > 0 ? [point] : [];
  });
}

export function onCurve(count) {
  return range(count, (j) => (2 * Math.PI * (j + 0.3)) / count);
}

/** Both poles, the seam, and a spiral that covers the sphere evenly. */
export function onSphere(count) {
  const spiral = range(count, (j) => [
    Math.acos(1 - (2 * j + 1) / count),
    ((2.399963229728653 * j) % (2 * Math.PI)) - Math.PI,
  ]);
  return [...spiral, [0, 0], [0, 2], [Math.PI, 0], [Math.PI, -1], [1, Math.PI], [2, -Math.PI]];
}

/** The errors of a solution. With `floating` they are taken up to a constant. */
export function errorsOf(u, field, targets, floating = false) {
  const exact = targets.map(field.value);
  let values = Array.from(u.evaluate(targets));
  if (floating) {
    const gaps = values.map((value, i) => value - exact[i]);
    const level = (Math.max(...gaps) + Math.min(...gaps)) / 2;
    values = values.map((value) => value - level);
  }
  return {
    absolute: largestError(values, exact),
    value: relativeError(values, exact),
    gradient: relativeError(u.gradient(targets), targets.flatMap(field.gradient)),
    size: largest(exact),
  };
}

/** The error is at most twice the estimate, which is at most 100 times the error unless both are near rounding. */
export function expectHonest(u, { absolute, size }, rounding = 1e-13) {
  expect(absolute).toBeLessThanOrEqual(2 * u.errorEstimate);
  expect(u.errorEstimate).toBeLessThanOrEqual(Math.max(100 * absolute, rounding * size));
}
