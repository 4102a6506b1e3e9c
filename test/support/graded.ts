// What is promised of a solution on graded panels, and targets that run into its corners.

import { abs, add, minus, polar } from "./complex.js";
import { largest, range } from "./measure.js";
import { expectWithin } from "./outputs.js";

export const DEFAULT_TOLERANCE = 1e-10;
export const RADII = [1e-12, 3e-11, 1e-9, 3e-8, 1e-6, 3e-5, 1e-3, 0.01, 0.07, 0.3];
/** The units of rounding in a target's coordinates that the promise allows for. */
const UNITS = 4;
/** A guard on gradients, in estimates over the distance to a corner. The sweep reaches a few hundred. */
const GRADIENT_LOSS = 1000;

/** Targets in the wedge between two directions from a vertex. */
export function fan(vertex, from, to, reach = 1) {
  return RADII.flatMap((r) =>
    [0.02, 0.27, 0.5, 0.81, 0.98].map((share) => add(vertex, polar(reach * r, from + share * (to - from)))),
  );
}

/** Targets on and beside arcs, on the side that their normals point away from, or with a negative `reach` towards. */
export function beside(arcs, reach, count = 23) {
  return arcs.flatMap((arc) =>
    range(count, (j) => (j + 0.4) / count).flatMap((t) =>
      [0, 1e-9, 1e-4, 1].map((depth) => arc.point(t).map((x, k) => x - depth * reach * arc.normal(t)[k])),
    ),
  );
}

/** Targets on circles about the origin. */
export function rings(radii, count = 17) {
  return radii.flatMap((r) => range(count, (j) => polar(r, (2 * Math.PI * (j + r)) / count)));
}

/**
 * The promises for values and the estimate, as { name: [error, bound] }. `size` is the largest |u| on the boundary, by
 * default that at the targets. With `corners`, each target is allowed |∇u| times the rounding of its coordinates.
 * At `tips` that allowance may be infinite, so they count only towards the size and the error that the estimate covers.
 * `feature` is the least gap or radius of curvature, which limits gradients as the distance to a corner does.
 */
export function gradedPromises(
  u,
  { field, targets, corners = [], tips = [], size, feature = 1, hasGradients = true },
  tolerance = DEFAULT_TOLERANCE,
) {
  const [values, gradients] = [u.evaluate(targets), u.gradient(targets)];
  const exact = targets.map(field.value);
  const slopes = targets.map(field.gradient);
  const scale = size ?? largest([...exact, ...tips.map(field.value)]);
  const atTips = tips.map((point) => u.at(point) - field.value(point));
  const rounding = targets.map((point) => (corners.length > 0 ? UNITS * Number.EPSILON * largest(point) : 0));
  const errors = exact.map((value, i) => Math.abs(values[i] - value));
  const error = largest(errors.map((own, i) => Math.max(0, own - rounding[i] * abs(slopes[i]))));
  const gradient = largest(
    targets.map((point, i) => {
      const distance = Math.min(feature, ...corners.map((corner) => abs(minus(point, corner))));
      const own = abs(minus([gradients[2 * i], gradients[2 * i + 1]], slopes[i]));
      return distance * Math.max(0, own - (rounding[i] * abs(slopes[i])) / distance);
    }),
  );
  return {
    values: [error, tolerance * scale],
    "error against estimate": [error, 2 * u.errorEstimate],
    "estimate against error": [u.errorEstimate, Math.max(100 * largest([...errors, ...atTips]), 1e-12 * scale)],
    ...(hasGradients && { "gradients times the distance to a corner": [gradient, GRADIENT_LOSS * u.errorEstimate] }),
  };
}

/** Checks the promises of `solve({ tolerance })` at each tolerance, where undefined is the default. */
export function expectPromises(solve, exact, tolerances = [undefined]) {
  for (const tolerance of tolerances)
    expectWithin(`at ${tolerance ?? "the default"}`, gradedPromises(solve({ tolerance }), exact, tolerance));
}

/** Checks a number, relative to its exact value. */
export function expectRelative(actual, expected, bound, label = "") {
  expectWithin(label, { [`${actual} against ${expected}`]: [Math.abs(actual / expected - 1), bound] });
}

/** K(k′) / K(k), by the arithmetic-geometric mean. */
export function ellipticRatio(k, complement = Math.sqrt((1 - k) * (1 + k))) {
  const mean = (b) => range(12).reduce(([x, y]) => [(x + y) / 2, Math.sqrt(x * y)], [1, b])[0];
  return mean(complement) / mean(k);
}
