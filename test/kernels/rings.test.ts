import { expect, test } from "vitest";
import { fitSurface } from "../../src/geometry/surfaces/fit-surface.js";
import { scaleDegrees } from "../../src/numerics/harmonics.js";
import { directionOf } from "../../src/numerics/rotation.js";
import { RotatedGrid } from "../../src/space/spectral/grid.js";
import { findTraces } from "../../src/space/spectral/trace.js";
import { onBothBackends } from "../support/backends.js";
import { largestError, relativeError } from "../support/measure.js";
import { noise } from "../support/random.js";
import { imageOfSphere, lopsidedPosition } from "../support/shapes.js";

const lopsided = fitSurface("surface", lopsidedPosition).data;

const fromMap = (map) => fitSurface("surface", imageOfSphere(map)).data;
const surfaces = [
  lopsided,
  fromMap((x, y, z) => [x, 1.5 * y, 2 * z]),
  fromMap((x, y, z) => [x, y + 0.1 * x * z, z]),
  fromMap((x, y, z) => [x + 0.1 * x ** 3, y, z + 0.1 * x]),
];

test.each([2, 3, 5, 8, 15].flatMap((n) => surfaces.map((surface) => [n, surface])))(
  "the rotated quadrature matches its twin with n = %i",
  (n, surface) => {
    for (const latitude of [0, n >> 1, n - 1]) {
      onBothBackends(() => new RotatedGrid(surface, n, noise(n * n)).sums(latitude), 1e-11);
      onBothBackends(() => {
        const grid = new RotatedGrid(surface, n);
        const [count, { used }] = [grid.targets.longitudes, grid];
        const [weights, sums] = [n * count * used, used].map((length) => new Float64Array(length).fill(NaN));
        grid.weights(latitude, noise(3), weights, sums);
        return [...weights, ...sums];
      }, 1e-11);
    }
  },
);

test("on a sphere it finds the eigenvalues of both layers", () => {
  const { data } = fitSurface("surface", (theta, phi) => directionOf([theta, phi]).map((x) => 0.75 * x));
  const density = noise(25);
  const traced = (double, single) => findTraces(data, density, { double, single }, 24, () => {})[0].value.slice(0, 25);
  const byDegree = (factor) => scaleDegrees(density, factor);
  expect(
    largestError(
      traced(1, 0),
      byDegree((l) => -(l + 1) / (2 * l + 1)),
    ),
  ).toBeLessThan(1e-12);
  expect(
    relativeError(
      traced(0, 1),
      byDegree((l) => 1 / (0.75 * (2 * l + 1))),
    ),
  ).toBeLessThan(1e-12);
});
