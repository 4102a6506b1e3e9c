// Measures the public outputs of a harmonic function in the plane against a field in closed form (complex.ts).
// A wall is { boundary, sign }, with the sign 1 where the domain is inside the boundary and −1 where it is outside.

import { expect } from "vitest";
import { abs } from "./complex.js";
import { below } from "./fields.js";
import { largest, largestError, range } from "./measure.js";
import { seeded } from "./random.js";

/** 0, and from 1e-13 to 3 in steps of a factor 1.5. */
export const DEPTHS = [0, ...range(78, (k) => 3 * 1.5 ** (k - 77))];
/** Enough targets for a function to build its quadtree. */
const MANY = 20000;

export function wallsOf({ conditions, side }) {
  return conditions.map(({ boundary }, c) => ({ boundary, sign: side === "interior" && c === 0 ? 1 : -1 }));
}

function inDomain(walls, point) {
  return walls.every(({ boundary, sign }) => boundary.contains(point) === sign > 0);
}

/** The axes and tips of a symmetric shape, places beside a tip, and random ones. */
export function landmarks() {
  const random = seeded(3);
  return [...range(4, (k) => (k * Math.PI) / 2), 1e-3, 0.03, Math.PI - 0.01, ...range(3, () => 2 * Math.PI * random())];
}

/** The depths along one normal, as far as the domain reaches. */
export function depthsAt(walls, c, t) {
  const { boundary, sign } = walls[c];
  const end = DEPTHS.findIndex((depth) => depth > 1e-9 && !inDomain(walls, below(boundary, t, sign * depth)));
  return end < 0 ? DEPTHS : DEPTHS.slice(0, end);
}

/** Targets at every depth along the normals at these parameters. */
export function rays(walls, parameters) {
  return walls.flatMap(({ boundary, sign }, c) =>
    parameters.flatMap((t) => depthsAt(walls, c, t).map((depth) => below(boundary, t, sign * depth))),
  );
}

/** A prime number of points on each wall, where errors peak, and random points of the domain. */
export function scattered(walls) {
  const random = seeded(5);
  const onWalls = walls.flatMap(({ boundary }) => range(499, (j) => boundary.point((2 * Math.PI * j) / 499)));
  const reach = 1.5 * largest(onWalls.flat());
  const cloud = range(300, (i) => range(2, () => (i % 10 ? reach : 20 * reach) * (2 * random() - 1)));
  return { onWalls, inside: cloud.filter((point) => inDomain(walls, point)) };
}

/** The exact values and gradients at some targets. */
export function tabulate(field, targets) {
  const jets = targets.map((point) => field.along(point, [1, 0], 2));
  return {
    targets: targets.flat(),
    values: jets.map(([value]) => value),
    gradients: jets.flatMap(([, , re, im]) => [re, -im]),
  };
}

export function joinTables(first, second) {
  return Object.fromEntries(Object.keys(first).map((key) => [key, first[key].concat(second[key])]));
}

/** The largest errors, first by direct sums and then from the quadtree. */
export function errorsAt(u, { targets, values, gradients }) {
  const both = (evaluate, exact) => {
    const direct = largestError(evaluate(targets), exact);
    evaluate(new Float64Array(2 * MANY).fill(NaN));
    return Math.max(direct, largestError(evaluate(targets), exact));
  };
  return { value: both(u.evaluate, values), gradient: both(u.gradient, gradients) };
}

/** The largest error of `alongNormal` over these parameters, at the depths that `isWanted` keeps. */
export function normalError(u, field, walls, parameters, isWanted, options = {}) {
  const errors = walls.flatMap(({ boundary, sign }, boundaryIndex) =>
    parameters.map((t) => {
      const depths = depthsAt(walls, boundaryIndex, t).filter(isWanted);
      const exact = depths.map((depth) => field.value(below(boundary, t, sign * depth)));
      return largestError(u.alongNormal(t, depths, { ...options, boundaryIndex }), exact);
    }),
  );
  return largest(errors);
}

/**
 * For each k below `order`, the largest error in the term U_k of `normalSeries`, over the largest modulus of the
 * k-th Taylor coefficient of the analytic function. Where `least(k)` is larger, it stands in.
 */
export function seriesErrors(u, field, walls, parameters, order, least) {
  const places = walls.flatMap(({ boundary, sign }, boundaryIndex) =>
    parameters.map((t) => {
      const inward = boundary.normal(t).map((x) => -sign * x);
      return [u.normalSeries(t, order, { boundaryIndex }), field.along(boundary.point(t), inward, order)];
    }),
  );
  return range(order, (k) => {
    const size = Math.max(least(k), ...places.map(([, exact]) => abs(exact.slice(2 * k))));
    return largest(places.map(([terms, exact]) => terms[k] - exact[2 * k])) / size;
  });
}

/** Fails, without ending the test, unless every named error is within its bound. NaN fails. */
export function expectWithin(context, bounded) {
  for (const [name, [error, bound]] of Object.entries(bounded))
    expect.soft(error, `${context}: ${name}`).toBeLessThanOrEqual(bound);
}
