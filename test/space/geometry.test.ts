import fc from "fast-check";
import { ellipsoid, mushroom, sphere, surface } from "layerpot";
import { expect, test } from "vitest";
import { below, onSphere } from "../support/fields.js";
import { largest, largestError } from "../support/measure.js";
import { bentPosition, imageOfSphere } from "../support/shapes.js";

const apart = (a, b) => Math.hypot(...a.map((x, k) => x - b[k]));

test.each([1, -1])("an ellipsoid of orientation %i has its closed-form normal and mean curvature", (turn) => {
  const radii = [1, 1.5, 2];
  const boundary = surface(imageOfSphere((x, y, z) => [x, 1.5 * turn * y, 2 * z]));
  for (const parameter of onSphere(20)) {
    const point = boundary.point(parameter);
    const slope = point.map((x, k) => x / radii[k] ** 2);
    const length = Math.hypot(...slope);
    const curvature = (Math.hypot(...radii) ** 2 - Math.hypot(...point) ** 2) / (2 * 3 ** 2 * length ** 3);
    expect(
      largestError(
        boundary.normal(parameter),
        slope.map((x) => x / length),
      ),
    ).toBeLessThan(1e-13);
    expect(boundary.curvature(parameter)).toBeCloseTo(curvature, 12);
  }
});

test("the named surfaces follow their formulas", () => {
  const shapes = [sphere({ center: [1, 2, 3], radius: 2 }), ellipsoid({ radii: [1, 2, 3] }), mushroom()];
  const points = shapes.flatMap((boundary) => boundary.point([Math.PI / 2, Math.PI / 2]));
  expect(largestError(points, [1, 4, 3, 0, 2, 0, 0, 4 - 2 / 101, 0])).toBeLessThan(1e-13);
  expect(shapes[0].curvature([0, 0])).toBeCloseTo(0.5, 14);
});

test.each([
  ["the mushroom", mushroom()],
  ["a bent body", surface(bentPosition)],
])("no sample of %s is nearer than the closest point, and a hair decides the side", (_, boundary) => {
  const samples = onSphere(3000).map(boundary.point);
  const coordinate = fc.integer({ min: -2000, max: 2000 }).map((x) => x / 1000);
  const property = fc.property(fc.tuple(coordinate, coordinate, coordinate), (target) => {
    const { parameter, point, distance } = boundary.closest(target);
    expect(distance).toBeLessThanOrEqual(Math.min(...samples.map((sample) => apart(sample, target))) + 1e-13);
    expect(apart(boundary.point(parameter), point)).toBeLessThan(1e-13);
    expect(apart(point, target)).toBeCloseTo(distance, 13);
  });
  fc.assert(property, { numRuns: 150 });
  for (const parameter of onSphere(50))
    expect([1e-11, 0, -1e-11].map((depth) => boundary.contains(below(boundary, parameter, depth)))).toEqual([
      true,
      true,
      false,
    ]);
});

test("the centre of a sphere is a radius from its closest point", () => {
  expect(sphere({ center: [1, 1, 1], radius: 3 }).closest([1, 1, 1]).distance).toBeCloseTo(3, 14);
});

test.each([
  ["needle", [1, 0.01, 0.01]],
  ["needle along its axis", [0.001, 0.001, 1]],
  ["disc", [1, 1, 0.001]],
  ["disc on its edge", [0.01, 1, 1]],
])("a %s is convex, so a point on an outward normal is closest to its foot", (_, radii) => {
  const boundary = ellipsoid({ radii });
  for (const [i, parameter] of onSphere(150).entries()) {
    const height = 10 ** -(i % 8);
    const target = below(boundary, parameter, -height);
    expect(boundary.closest(target).distance).toBeCloseTo(height, 11);
    expect(boundary.contains(target)).toBe(false);
  }
});

test("a position is asked for only with θ in [0, π] and φ in [−π, π]", () => {
  const asked = [];
  surface((theta, phi) => (asked.push(2 * theta - Math.PI, phi), bentPosition(theta, phi)));
  expect(largest(asked)).toBe(Math.PI);
});
