import fc from "fast-check";
import { ConvergenceError, henyeyGreenstein, InputError, scatter, scatterAt, sphereFunction } from "layerpot/sphere";
import { expect, test } from "vitest";
import { onSphere } from "../support/fields.js";
import { fittedOrder, largestError } from "../support/measure.js";
import { imageOfSphere } from "../support/shapes.js";

const formula = imageOfSphere((x, y, z) => Math.exp(x - 1) * Math.cos(3 * y * z + z));
const psi = sphereFunction(formula);
const directions = onSphere(3);

function expectAgreement(options) {
  const byQuadrature = directions.map((direction) => scatterAt(formula, direction, options));
  expect(largestError(byQuadrature, scatter(psi, options).evaluate(directions))).toBeLessThan(1e-9);
}

test.each([-1, -0.99, -0.5, 0, 0.3, 0.9, 0.999, 1 - 1e-6, 1 - 1e-12, 1])(
  "quadrature and degrees agree at g = %d",
  (g) => {
    expectAgreement({ g });
  },
);

test.each([{ method: "asymptotic" }, { method: "asymptotic", order: 2 }, { method: "fokker-planck" }])(
  "they agree for %o",
  (options) => [0.01, 0.9, 1].forEach((g) => expectAgreement({ g, ...options })),
);

test("L conserves the integral and multiplies degree 2 by g² − 1", () => {
  const quadrupole = imageOfSphere((x, y) => x * y);
  fc.assert(
    fc.property(fc.double({ min: -1, max: 1, noNaN: true }), (g) => {
      expect(Math.abs(scatter(psi, { g }).integral())).toBeLessThan(1e-15);
      expect(scatterAt(quadrupole, [1, 1], { g })).toBeCloseTo((g * g - 1) * quadrupole(1, 1), 12);
    }),
  );
});

test.each([
  [1, { method: "fokker-planck" }],
  [2, { method: "asymptotic", order: 2 }],
  [3, { method: "asymptotic", order: 3 }],
])("the fitted order is %i for %o", (order, options) => {
  const steps = [1e-4, 1e-3, 1e-2];
  const at = (more) => scatter(psi, more).evaluate(directions);
  const errors = steps.map((epsilon) => largestError(at({ g: 1 - epsilon, ...options }), at({ g: 1 - epsilon })));
  expect(fittedOrder(steps, errors)).toBeCloseTo(order, 1);
});

test("the phase function keeps full relative accuracy at its peak", () => {
  for (const epsilon of [0.5, 2 ** -20, 2 ** -52])
    for (const sign of [1, -1])
      expect((henyeyGreenstein(sign * (1 - epsilon), sign) * epsilon ** 2) / (2 - epsilon)).toBeCloseTo(1, 15);
  expect(henyeyGreenstein(0.5, 0.2)).toBeCloseTo(0.75 / 1.05 ** 1.5, 15);
});

test.each([
  [{ g: 1.01 }, /g is 1\.01/],
  [{ g: NaN }, /g is NaN/],
  [{ g: 0, method: "asymptotic" }, /needs g > 0/],
  [{ g: 0.5, method: "delta" }, /"delta"/],
  [{ g: 0.5, order: 4 }, /order is 4/],
])("%o raises InputError", (options, message) => {
  for (const call of [() => scatter(psi, options), () => scatterAt(formula, [0, 0], options)]) {
    expect(call).toThrow(InputError);
    expect(call).toThrow(message);
  }
});

test("quadrature of a function with a jump raises ConvergenceError", () => {
  expect(() => scatterAt((theta) => Math.sign(theta - 1), [0.5, 0], { g: 0.5 })).toThrow(ConvergenceError);
});
