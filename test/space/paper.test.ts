import { ellipsoid, mushroom, solveLaplace, surface } from "layerpot";
import { beforeAll, describe, expect, test } from "vitest";
import { below, errorsOf, expectHonest, onSphere, source, targetsNear } from "../support/fields.js";
import { fittedOrder, largestError, median, range } from "../support/measure.js";
import { lopsidedPosition } from "../support/shapes.js";

const field = source([5, 4, 3]);

describe("the mushroom", () => {
  const boundary = mushroom();
  const dimple = range(600, (j) => [(0.8 * j) / 600, j]);
  const targets = targetsNear(boundary, [...onSphere(2000), ...dimple], 1.5);
  let u;
  beforeAll(() => {
    u = solveLaplace({ boundary, dirichlet: field.value }, { n: 48 });
  });

  // From the programs that accompany Carvalho, Khatri and Kim, SIAM J. Sci. Comput. 42 (2020) A504, with N = 48.
  test.each([
    {
      parameter: [(9 * Math.PI) / 25, 0],
      subtraction: [0.17955093897510843, 0.17952865128778284, 0.16873603462976716],
      order2: [0.17955093599079125, 0.17952865155343978, 0.16839758624974963],
    },
    {
      parameter: [Math.PI / 2, (4 * Math.PI) / 25],
      subtraction: [0.20438462910052563, 0.20435286323308313, 0.1892774143155562],
      order2: [0.20438463067192916, 0.20435286883099524, 0.1884878451813274],
    },
  ])("has the authors' values at $parameter", ({ parameter, subtraction, order2 }) => {
    const along = (method) => u.alongNormal(parameter, [1e-6, 1e-3, 0.5], { method });
    expect(largestError(along("subtraction"), subtraction)).toBeLessThan(1e-10);
    expect(largestError(along("asymptotic"), order2)).toBeLessThan(1e-9);
  });

  test("the plain rule holds in the middle and fails near the surface", () => {
    const points = [[0, 0, -0.5], below(boundary, [1, 1], 1e-3)];
    const [middle, near] = u
      .evaluate(points, { method: "quadrature" })
      .map((value, i) => value - field.value(points[i]));
    expect(Math.abs(middle)).toBeLessThan(1e-7);
    expect(Math.abs(near)).toBeGreaterThan(1e-3);
  });

  test("at n = 48 auto errs by at most 2e-8, and by 1e-11 within 1e-6 of the surface", () => {
    const errors = errorsOf(u, field, targets);
    expect(errors.absolute).toBeLessThan(2e-8);
    expectHonest(u, errors);
    const closest = targetsNear(boundary, [...onSphere(1000), ...dimple], 1e-6);
    expect(largestError(u.evaluate(closest), closest.map(field.value))).toBeLessThan(1e-11);
  });

  test("at n = 64 auto errs by at most 1e-9", () => {
    const finer = solveLaplace({ boundary, dirichlet: field.value }, { n: 64 });
    const absolute = largestError(finer.evaluate(targets), targets.map(field.value));
    expect(absolute).toBeLessThan(1e-9);
    expectHonest(finer, { absolute, size: 0.3 });
  });
});

describe.each([
  ["an ellipsoid", ellipsoid({ radii: [1, 1.5, 2] })],
  ["a lopsided shape", surface(lopsidedPosition)],
])("%s at the tolerance 1e-10", (_, boundary) => {
  let u;
  beforeAll(() => {
    u = solveLaplace({ boundary, dirichlet: field.value }, { tolerance: 1e-10 });
  });

  test("has values within the tolerance and gradients within 1e-7", () => {
    const errors = errorsOf(u, field, targetsNear(boundary, onSphere(1000), 0.9));
    expect(errors.value).toBeLessThan(1e-10);
    expect(errors.gradient).toBeLessThan(1e-7);
    expectHonest(u, errors);
  });

  test.each([1, 2, 3, 4])("has a series of fitted order %i", (order) => {
    const distances = [0.02, 0.04, 0.08];
    const orders = onSphere(15).map((parameter) => {
      const values = u.alongNormal(parameter, distances, { method: "asymptotic", order });
      return fittedOrder(
        distances,
        distances.map((d, i) => values[i] - field.value(below(boundary, parameter, d))),
      );
    });
    expect(median(orders)).toBeCloseTo(order, 1);
  });
});
