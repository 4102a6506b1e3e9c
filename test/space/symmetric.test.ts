// Symmetric shapes and data, whose spectra have gaps and whose errors line up with the grids.

import { ConvergenceError, doubleLayer, ellipsoid, solveLaplace, sphere, surface } from "layerpot";
import { expect, test } from "vitest";
import { onSphere } from "../support/fields.js";
import { largestError } from "../support/measure.js";
import { imageOfSphere } from "../support/shapes.js";

const sectoral =
  (m) =>
  (_point, _normal, [theta, phi]) =>
    Math.sin(theta) ** m * Math.cos(m * phi);

test.each([2, 6, 12, 18])("one harmonic of degree %i keeps within the estimate at every height above a sphere", (m) => {
  const ball = sphere();
  const places = onSphere(1000).map((parameter, j) => ({ parameter, r: 1 + 0.01 * 1.2 ** (j % 31) }));
  const targets = places.map(({ parameter, r }) => ball.point(parameter).map((x) => r * x));
  const exact = places.map(({ parameter, r }) => sectoral(m)(0, 0, parameter) / r ** (m + 1));
  const u = solveLaplace({ boundary: ball, dirichlet: sectoral(m) }, { side: "exterior", tolerance: 1e-10 });
  const layer = doubleLayer(ball, sectoral(m), { tolerance: 1e-10 });
  expect(largestError(u.evaluate(targets), exact)).toBeLessThan(2 * u.errorEstimate);
  expect(
    largestError(
      layer.evaluate(targets),
      exact.map((value) => (value * m) / (2 * m + 1)),
    ),
  ).toBeLessThan(2 * layer.errorEstimate);
});

test.each([8, 24])("Neumann data of order %i, which vanish on the grid, are not taken for zero", (m) => {
  const u = solveLaplace({ boundary: sphere(), neumann: sectoral(m) }, { n: 8 });
  expect(Math.abs(u.at([1, 0, 0]) - 1 / m)).toBeLessThan(2 * u.errorEstimate);
  const first = solveLaplace({ boundary: sphere(), neumann: ([, , z]) => z });
  expect(() => first.withData(sectoral(m))).toThrow(ConvergenceError);
});

test("the estimate covers the second harmonic of a ripple, far past the degrees of the solve", () => {
  const boundary = surface(
    imageOfSphere((x, y, z) => [x, y, z].map((part) => part * (1 + 0.001 * Math.cos(16 * Math.acos(z))))),
  );
  const [u, reference] = [18, 40].map((n) => solveLaplace({ boundary, dirichlet: 1 }, { side: "exterior", n }));
  const targets = [0.004, 0.007, 0.01, 0.015].map((height) => [0, 0, 1.001 + height]);
  expect(largestError(u.evaluate(targets), reference.evaluate(targets))).toBeLessThan(2 * u.errorEstimate);
});

test.each([
  [1, 300],
  [1, 700],
  [1000, 1],
])("on the axis of a charged spheroid of radii %i and %i, the estimate covers few targets and many", (a, c) => {
  const u = solveLaplace({ boundary: ellipsoid({ radii: [a, a, c] }), dirichlet: 1 }, { side: "exterior" });
  const focus = Math.sqrt(Math.abs(a * a - c * c));
  const potential = (z) => (a > c ? Math.atan(focus / z) : Math.log((z + focus) ** 2 / ((z - c) * (z + c) + a * a)));
  for (const count of [300, 3000]) {
    const targets = Array.from({ length: count }, (_, i) => [0, 0, c + 10 ** (1 - (8 * i) / count)]);
    const exact = targets.map(([, , z]) => potential(z) / potential(c));
    expect(largestError(u.evaluate(targets), exact)).toBeLessThan(2 * u.errorEstimate);
  }
});
