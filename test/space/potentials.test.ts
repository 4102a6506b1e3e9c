import { doubleLayer, singleLayer, sphere, surface } from "layerpot";
import { expect, test } from "vitest";
import { below, errorsOf, expectHonest, neumannOf, onSphere, source, targetsNear } from "../support/fields.js";
import { largestError, range, relativeError } from "../support/measure.js";
import { lopsidedPosition } from "../support/shapes.js";

const boundary = surface((theta, phi) => lopsidedPosition(theta, phi).map((x) => 3 * x));
const options = { tolerance: 1e-10 };

test("Gauss' law holds on a grid that crosses the surface, and on the surface", () => {
  const grid = range(11 ** 3, (i) => [1, 11, 121].map((step) => 0.8 * (Math.floor(i / step) % 11) - 4));
  const gauss = doubleLayer(boundary, 1);
  expect(
    largestError(
      gauss.evaluate(grid),
      grid.map((point) => -boundary.contains(point)),
    ),
  ).toBeLessThan(1e-13);
  expect(gauss.at(boundary.point([1, 1]))).toBeCloseTo(-0.5, 13);
});

test("the double layer jumps by the density, and the single layer's normal derivative does", () => {
  const density = ([x, y, z]) => Math.exp(x / 3) + Math.sin((y * z) / 9);
  const [double, single] = [doubleLayer(boundary, density, options), singleLayer(boundary, density, options)];
  for (const parameter of onSphere(10)) {
    const sides = [below(boundary, parameter, 1e-11), below(boundary, parameter, -1e-11)];
    const slopeJump = (both) => boundary.normal(parameter).reduce((sum, x, k) => sum + x * (both[k] - both[3 + k]), 0);
    const limits = (u) => [u.limit(parameter, "interior"), u.limit(parameter, "exterior")];
    const jump = ([inside, outside]) => outside - inside;
    const mu = density(boundary.point(parameter));
    expect(largestError([jump(limits(double)), jump(limits(single))], [mu, 0])).toBeLessThan(1e-9);
    expect(
      largestError(
        [double, single].map((u) => slopeJump(u.gradient(sides))),
        [0, mu],
      ),
    ).toBeLessThan(1e-7);
    for (const u of [double, single]) expect(largestError(u.evaluate(sides), limits(u))).toBeLessThan(1e-9);
  }
});

test("Green's identity gives the function inside and 0 outside", () => {
  const field = source([8, 6, 4]);
  const [single, double] = [
    singleLayer(boundary, neumannOf(field), options),
    doubleLayer(boundary, field.value, options),
  ];
  const [inside, outside] = [1, -1].map((sign) =>
    onSphere(100).map((p, j) => below(boundary, p, sign * 10 ** -(j % 11))),
  );
  const targets = [...inside, ...outside];
  const doubles = double.evaluate(targets);
  const green = single.evaluate(targets).map((value, i) => value - doubles[i]);
  expect(relativeError(green, [...inside.map(field.value), ...outside.map(() => 0)])).toBeLessThan(1e-10);
});

test.each([1e-3, 1e-6, 1e-9])(
  "a single layer on a sphere meets the tolerance %d with an honest estimate",
  (tolerance) => {
    // The balayage of a charge of 4π at (0.4, 0, 0) has that charge's potential outside.
    const u = singleLayer(sphere(), ([x, y, z]) => 0.84 / Math.hypot(x - 0.4, y, z) ** 3, { tolerance });
    const errors = errorsOf(u, source([0.4, 0, 0]), targetsNear(sphere(), onSphere(600), 0.1, "exterior"));
    expect(errors.value).toBeLessThan(tolerance);
    expectHonest(u, errors);
  },
);
