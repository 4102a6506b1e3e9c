import fc from "fast-check";
import { ConvergenceError, fromPole, InputError, poissonIntegral, sphereFunction } from "layerpot/sphere";
import { expect, test } from "vitest";
import { onSphere, source } from "../support/fields.js";
import { largestError, range, thrownBy } from "../support/measure.js";
import { imageOfSphere } from "../support/shapes.js";

const directionOf = imageOfSphere((x, y, z) => [x, y, z]);
const formula = imageOfSphere((x, y, z) => Math.exp(2 * x - y + 2 * z));
const f = sphereFunction(formula);
const directions = onSphere(200);
const angles = fc.tuple(fc.double({ min: 0, max: Math.PI, noNaN: true }), fc.double({ min: -4, max: 4, noNaN: true }));

test("coefficients are real and orthonormal, without the Condon–Shortley sign", () => {
  const { coefficients } = sphereFunction(
    imageOfSphere((x, y, z) => 1 + 2 * y + 3 * z + 4 * x),
    { n: 2 },
  );
  const expected = [Math.sqrt(3), 2, 3, 4].map((c) => c * Math.sqrt((4 * Math.PI) / 3));
  expect(largestError(coefficients, expected)).toBeLessThan(1e-14);
});

test("each tolerance is met, and looser ones use fewer degrees", () => {
  const degrees = [1e-3, 1e-6, 1e-9, 1e-12].map((tolerance) => {
    const fit = sphereFunction(formula, { tolerance });
    expect(
      largestError(
        fit.evaluate(directions),
        directions.map((d) => formula(...d)),
      ),
    ).toBeLessThan(tolerance * Math.exp(3));
    return fit.n;
  });
  for (const k of range(3)) expect(degrees[k]).toBeLessThan(degrees[k + 1]);
});

test("exp(a·x) has its closed-form integral and Laplacian", () => {
  expect(f.integral()).toBeCloseTo((4 * Math.PI * Math.sinh(3)) / 3, 12);
  const laplacian = directions
    .map((d) => formula(...d))
    .map((value) => value * (9 - Math.log(value) ** 2 - 2 * Math.log(value)));
  expect(largestError(f.laplacian().evaluate(directions), laplacian)).toBeLessThan(1e-9);
});

test("a rotated function takes its values through fromPole, which keeps the angle from the pole", () => {
  fc.assert(
    fc.property(angles, angles, (local, pole) => {
      const moved = fromPole(local, pole);
      expect(f.rotatedTo(pole).at(local)).toBeCloseTo(formula(...moved), 10);
      const cosine = directionOf(...moved).reduce((sum, x, k) => sum + x * directionOf(...pole)[k], 0);
      expect(cosine).toBeCloseTo(Math.cos(local[0]), 14);
    }),
  );
});

test("at degree 1000 a rotated zonal harmonic obeys the addition theorem", () => {
  const zonal = sphereFunction(new Float64Array(1001 ** 2).fill(1, 1001000, 1001001));
  const peak = Math.sqrt(2001 / (4 * Math.PI));
  const rotated = zonal.rotatedTo([1, 0]);
  expect(largestError([zonal.at([0, 0]), rotated.at([1, Math.PI])], [peak, peak])).toBeLessThan(1e-9);
  expect(rotated.coefficients.reduce((sum, c) => sum + c * c, 0)).toBeCloseTo(1, 11);
});

test("a formula that needs degree 1000 is resolved", () => {
  const wave = imageOfSphere((x, y) => Math.cos(540 * x + 720 * y));
  const fit = sphereFunction(wave, { tolerance: 1e-10 });
  expect(fit.n).toBeGreaterThan(950);
  expect(
    largestError(
      fit.evaluate(directions),
      directions.map((d) => wave(...d)),
    ),
  ).toBeLessThan(1e-10);
});

test("Poisson's formula holds at every depth, and gives NaN outside", () => {
  const { value } = source([1, 0.8, 0.5]);
  const data = sphereFunction((theta, phi) => value(directionOf(theta, phi)));
  const points = directions.map((d, j) => directionOf(...d).map((x) => x * (1 - 10 ** -(j % 18))));
  expect(largestError(poissonIntegral(data, points), points.map(value))).toBeLessThan(3e-12);
  expect([...poissonIntegral(data, [0, 0, 1 + 1e-12, NaN, 0, 0])]).toEqual([NaN, NaN]);
});

test("changing the arrays that go in or come out changes no function", () => {
  const given = Float64Array.of(1);
  const constant = sphereFunction(given);
  given[0] = constant.coefficients[0] = 7;
  expect(constant.integral()).toBeCloseTo(Math.sqrt(4 * Math.PI), 14);
});

test.each([
  [() => sphereFunction([1, 2, 3]), InputError, /length 3.*square/],
  [() => sphereFunction([NaN]), InputError, /coefficients\[0\] is NaN/],
  [() => sphereFunction(() => NaN), InputError, /f is NaN at/],
  [() => sphereFunction(formula, { n: 1537 }), InputError, /n is 1537/],
  [() => poissonIntegral(formula, []), InputError, /Make it with sphereFunction/],
  [
    () => sphereFunction((theta) => Math.abs(Math.cos(theta) - Math.cos(1))),
    ConvergenceError,
    /near \(θ, φ\) = \((1|0\.99)/,
  ],
])("bad input is refused: case %#", (call, kind, message) => {
  const error = thrownBy(call);
  expect(error).toBeInstanceOf(kind);
  expect(error.message).toMatch(message);
});

test("a given n cuts the series off, and the next degrees do not alias into it", () => {
  expect(largestError(sphereFunction(formula, { n: 3 }).coefficients, f.coefficients.slice(0, 9))).toBeLessThan(1e-12);
});
