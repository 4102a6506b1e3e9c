// Surfaces with mirror planes, which the solver and the octree use.

import { solveLaplace, surface } from "layerpot";
import { expect, test } from "vitest";
import { fitSurface } from "../../src/geometry/surfaces/fit-surface.js";
import { findMirror, PARITIES } from "../../src/geometry/surfaces/mirrors.js";
import { below, neumannOf, onSphere, source } from "../support/fields.js";
import { largestError } from "../support/measure.js";
import { imageOfSphere } from "../support/shapes.js";
import { ellipsoidHarmonics } from "../support/space-textbook.js";

const turn = ([x, y, z]) => [0.6 * x - 0.8 * y, 0.48 * x + 0.36 * y - 0.8 * z, 0.64 * x + 0.48 * y + 0.6 * z];
const turnBack = ([x, y, z]) => [0.6 * x + 0.48 * y + 0.64 * z, -0.8 * x + 0.36 * y + 0.48 * z, -0.8 * y + 0.6 * z];
const oval = (x, y, z) => [x, 1.2 * y, 1.4 * z];
const egg = (x, y, z) => [x * (1 + 0.1 * z), 1.2 * y, z];
const sheared = (x, y, z) => [x + 0.2 * z, 1.2 * y, z];

test.each([
  ["a turned ellipsoid", (...p) => turn(oval(...p)), [true, true, true]],
  ["an egg", egg, [true, true, false]],
  ["a sheared ball", sheared, [true, false, false]],
  ["an ellipsoid bent by 1e-13", (x, y, z) => oval(x, y + 1e-13 * x * x, z), [false, true, true]],
])("the mirrors of %s are found", (_, map, expected) => {
  const { data } = fitSurface("surface", imageOfSphere(map));
  expect(PARITIES.map((isOdd) => findMirror(data, isOdd) !== undefined)).toEqual(expected);
});

test.each([egg, sheared].flatMap((map) => [15, 16].map((n) => [map.name, n, map])))(
  "data of no symmetry are solved on the %s shape with n = %i",
  (_, n, map) => {
    const boundary = surface(imageOfSphere(map));
    const field = source([0.1, -0.15, 0.05]);
    const points = onSphere(60).map((place, j) => below(boundary, place, -(3 ** -(j % 9))));
    for (const condition of [{ dirichlet: field.value }, { neumann: neumannOf(field) }]) {
      const u = solveLaplace({ boundary, ...condition }, { side: "exterior", n });
      expect(u.errorEstimate).toBeLessThan(1e-4);
      expect(largestError(u.evaluate(points), points.map(field.value))).toBeLessThan(2 * u.errorEstimate);
    }
  },
);

test("the octree reflects targets in slanted planes, for a solution that is odd in one and even in two", () => {
  const boundary = surface(imageOfSphere((...p) => turn(oval(...p))));
  const { dipole } = ellipsoidHarmonics(oval(1, 1, 1), 1);
  const u = solveLaplace({ boundary, dirichlet: (point) => turnBack(point)[1] }, { side: "exterior" });
  const points = onSphere(300).map((place, j) => below(boundary, place, j % 13 ? -(4 ** (2 - (j % 13))) : 0));
  const all = Array.from({ length: 40 }, () => points).flat();
  const exact = points.map((point) => dipole.value(turnBack(point)));
  const slopes = points.flatMap((point) => turn(dipole.gradient(turnBack(point))));
  expect(largestError(u.evaluate(all).subarray(0, exact.length), exact)).toBeLessThan(2 * u.errorEstimate);
  expect(largestError(u.gradient(points), slopes)).toBeLessThan(1e-4);
  const singly = points.map((point) => u.at(point));
  expect(largestError(singly, exact)).toBeLessThan(2 * u.errorEstimate);
});
