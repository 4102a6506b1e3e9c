// Textbook problems in space against their exact solutions: every public output, on tips and axes as well as at
// random, at depths in steps of a factor 1.5, one target at a time and through the octree.

import { doubleLayer, ellipsoid, singleLayer, solveLaplace, surface } from "layerpot";
import { describe, expect, test } from "vitest";
import { gaussOn } from "../../src/numerics/gauss.js";
import { below, expectHonest, onSphere } from "../support/fields.js";
import { largest, largestError, range } from "../support/measure.js";
import { imageOfSphere } from "../support/shapes.js";
import {
  crowd,
  dumbbellConductor,
  ellipsoidHarmonics,
  ellipsoidProblems,
  expectPromises,
  harmonicProblems,
  invertedProblems,
  ladder,
  placesOn,
  sizesOf,
} from "../support/space-textbook.js";

const dot = (a, b) => a.reduce((sum, x, k) => sum + x * b[k], 0);
const places = placesOn(2);
const CROWDED = [
  [0, 0],
  [Math.PI / 2, 0],
  [1, 2],
];

/** What a solution gives along its normals, and over its boundary. */
function expectOnBoundary(u, problem, side, tolerance) {
  const { boundary, [side]: field } = problem;
  const sizes = sizesOf(problem);
  const sign = side === "interior" ? 1 : -1;
  const slopeBound = 100 * tolerance * sizes.slope;
  for (const place of places) {
    const point = boundary.point(place);
    const [value, slope] = u.normalSeries(place, 2);
    expect(Math.abs(value - field.value(point))).toBeLessThanOrEqual(tolerance * sizes.value);
    expect(Math.abs(slope + sign * dot(field.gradient(point), boundary.normal(place)))).toBeLessThanOrEqual(slopeBound);
    // At a thousandth of the least length, four terms leave out less than any tolerance here.
    const depths = [0, 1e-7, 1e-3 / Math.max(u.n, 2 * Math.abs(boundary.curvature(place)))];
    const exact = depths.map((depth) => field.value(below(boundary, place, sign * depth)));
    for (const options of [{}, { method: "asymptotic", order: 4 }])
      expect(largestError(u.alongNormal(place, depths, options), exact)).toBeLessThanOrEqual(tolerance * sizes.value);
  }
  expect(Math.abs(u.flux() - problem.flux)).toBeLessThanOrEqual(
    tolerance * Math.max(problem.flux, 4 * Math.PI * sizes.value),
  );
  const energy = u.integrate(({ value, gradient, normal }) => value * dot(gradient, normal));
  const exactEnergy = u.integrate(({ point, normal }) => field.value(point) * dot(field.gradient(point), normal));
  expect(Math.abs(energy / exactEnergy - 1)).toBeLessThanOrEqual(10 * tolerance);
}

function check(problem, tolerance, crowded = false) {
  const { boundary } = problem;
  const sides = ["interior", "exterior"].filter((side) => problem[side]);
  const size = sizesOf(problem).value;
  const errors = sides.map((side) => {
    // A new one for each side, so that it is still evaluating one by one.
    const u = problem.solve({ tolerance });
    // On the surface a potential gives the mean of its two limits.
    const points = ladder(boundary, side, places).filter(
      (point) => sides.length === 1 || boundary.closest(point).distance > 1e-10,
    );
    const results = { values: u.evaluate(points), gradients: u.gradient(points) };
    const found = [expectPromises(u, problem, side, points, results, tolerance)];
    if (sides.length === 1) expectOnBoundary(u, problem, side, tolerance);
    else {
      const limits = places.map((place) => u.limit(place, side));
      expect(largestError(limits, places.map(boundary.point).map(problem[side].value))).toBeLessThanOrEqual(
        tolerance * size,
      );
    }
    if (crowded) {
      const { points: some, all } = crowd(boundary, side, CROWDED, 900, 60);
      const fast = { values: u.evaluate(all), gradients: u.gradient(all) };
      found.push(expectPromises(u, problem, side, some, fast, tolerance));
      expect(
        largestError(
          some.map((point) => u.at(point)),
          some.map(problem[side].value),
        ),
      ).toBeLessThanOrEqual(2 * u.errorEstimate);
      expect(largestError(u.evaluate(points), results.values)).toBeLessThanOrEqual(u.errorEstimate);
    }
    return { u, absolute: Math.max(...found) };
  });
  expectHonest(errors[0].u, { absolute: Math.max(...errors.map(({ absolute }) => absolute)), size }, 1e-12);
}

describe.each([
  [[1, 1, 3], 2, 1e-6, false],
  [[4, 1, 1], 1, 1e-11, false],
  [[4, 4, 1], 2, 1e-9, false],
  [[1, 1, 6], 2, 1e-6, false],
  [[1, 1, 10], 2, 1e-6, false],
  [[10, 1, 10], 0, 1e-9, false],
  [[1, 1, 30], 2, 1e-3, false],
  [[1, 1.5, 2], 1, 1e-10, false],
  [[1, 2, 4], 2, 1e-6, true],
  [[4, 1, 3.5], 1, 1e-3, true],
  [[1, 1.2, 10], 2, 1e-3, false],
  [[8, 10, 1], 0, 1e-3, false],
])("the ellipsoid %j, along axis %i, at the tolerance %d", (radii, axis, tolerance, crowded) => {
  test.each(ellipsoidProblems(radii, axis))("$kind", (problem) => check(problem, tolerance, crowded));
});

test.each(ellipsoidProblems([1, 1, 3], 2).slice(0, 2))("cells that must be exact to rounding: $name", (problem) =>
  check(problem, 1e-6, true),
);

test.each([...harmonicProblems(3, true), ...harmonicProblems(19, false)])("on a sphere: $name", (problem) =>
  check(problem, 1e-9),
);

test.each([
  ...invertedProblems([2, 2, 1], 2),
  ...invertedProblems([1, 1, 3], 0),
  ...invertedProblems([1, 1.3, 1.7], 2),
  dumbbellConductor(1.5),
  dumbbellConductor(1.8),
])("$name", (problem) => check(problem, 1e-6, true));

test.each([
  ["a dumbbell", (x, y, z) => [(0.25 + z * z) * x, (0.25 + z * z) * y, 1.5 * z]],
  ["a cup", (x, y, z) => [x, y, 0.4 * z + 0.8 * (x * x + y * y)]],
  ["an oval cup", (x, y, z) => [x, 1.2 * y, 0.5 * z + 0.4 * (x * x + y * y)]],
  ["a red cell", (x, y, z) => [x, y, 0.5 * z * (0.207 + 2.003 * (1 - z * z) - 1.123 * (1 - z * z) ** 2)]],
])("a stream past %s stops at its nose, follows its surface, and meets Green's identity", (_, map) => {
  const boundary = surface(imageOfSphere(map));
  const u = solveLaplace({ boundary, neumann: (_, normal) => -normal[2] }, { side: "exterior" });
  const velocityAt = (place) => [...u.gradient(boundary.point(place))].map((x, k) => x + (k === 2 ? 1 : 0));
  const bound = 1e-4 * largest(places.flatMap(velocityAt));
  expect(largest(velocityAt([0, 0]))).toBeLessThan(bound);
  expect(largest(places.map((place) => dot(velocityAt(place), boundary.normal(place))))).toBeLessThan(bound);

  // u = Du − S ∂u/∂ν outside, by layers that solve nothing.
  const options = { tolerance: 1e-7 };
  const points = ladder(boundary, "exterior", places).filter((point) => boundary.closest(point).distance > 1e-10);
  const single = singleLayer(boundary, (_, normal) => normal[2], options).evaluate(points);
  const double = doubleLayer(boundary, (_point, _normal, place) => u.normalSeries(place, 1)[0], options).evaluate(
    points,
  );
  const values = u.evaluate(points);
  expect(
    largestError(
      values,
      double.map((value, i) => value + single[i]),
    ),
  ).toBeLessThan(1e-6 * largest(values));
});

test.each([
  [1, 4],
  [1, 10],
  [4, 1],
  [10, 1],
])("uniform charge on a spheroid of radius %i and half-length %i", (a, c) => {
  const boundary = ellipsoid({ radii: [a, a, c] });
  // On the axis a ring is equally far all round. Its integral is taken on panels that shrink towards the pole.
  const rules = range(80, (j) => gaussOn(40, Math.PI * (j < 79 ? 0.75 ** (j + 1) : 0), Math.PI * 0.75 ** j));
  const ring = (t) => 2 * Math.PI * a * Math.sin(t) * Math.hypot(a * Math.cos(t), c * Math.sin(t));
  const overRings = (f) =>
    rules.reduce(
      (sum, { nodes, weights }) =>
        sum +
        dot(
          weights,
          nodes.map((t) => ring(t) * f(t)),
        ),
      0,
    );
  const heights = range(50, (j) => 1e-8 * 1.5 ** j).flatMap((depth) => (depth < c ? [depth, -depth] : [depth]));
  const exact = heights.map((h) =>
    overRings((t) => 1 / (4 * Math.PI * Math.hypot(a * Math.sin(t), h + 2 * c * Math.sin(t / 2) ** 2))),
  );
  const u = singleLayer(boundary, 1);
  const error = largestError(u.evaluate(heights.map((h) => [0, 0, c + h])), exact);
  expect(error).toBeLessThan(Math.min(1e-6 * largest(exact), 2 * u.errorEstimate));
  const heated = solveLaplace({ boundary, neumann: 1 }, { side: "exterior" });
  expect(heated.flux() / overRings(() => 1)).toBeCloseTo(1, 6);
  const slopes = places.map((place) => dot(heated.gradient(below(boundary, place, -1e-7)), boundary.normal(place)));
  expect(
    largestError(
      slopes,
      slopes.map(() => -1),
    ),
  ).toBeLessThan(1e-4);
});

test.each([[[1, 1, 3]], [[3, 1, 3]], [[1, 1.5, 2]]])(
  "the paper's density and rules, and withData, in the ellipsoid %j",
  (radii) => {
    const boundary = ellipsoid({ radii });
    const u = solveLaplace({ boundary, dirichlet: ([, , z]) => z });
    const { depolarization } = ellipsoidHarmonics(radii, 2);
    const points = onSphere(20).map(boundary.point);
    const heights = points.map(([, , z]) => z);
    const bound = 1e-6 * radii[2];
    expect(
      largestError(
        onSphere(20).map((place) => (depolarization - 1) * u.density(place)),
        heights,
      ),
    ).toBeLessThan(bound);
    expect(largestError(u.evaluate(points, { method: "subtraction" }), heights)).toBeLessThan(10 * bound);
    expect(u.at([0, 0, 0.1], { method: "quadrature" })).toBeCloseTo(0.1, 3);
    const next = u.withData(([x, y]) => x * y);
    const inner = points.map((point) => point.map((x) => 0.999 * x));
    expect(
      largestError(
        next.evaluate(inner),
        inner.map(([x, y]) => x * y),
      ),
    ).toBeLessThanOrEqual(2 * next.errorEstimate);
  },
);
