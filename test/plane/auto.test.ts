import fc from "fast-check";
import { circle, curve, ellipse, kite, solveLaplace, star, useBackend } from "layerpot";
import { afterEach, describe, expect, test } from "vitest";
import { below, errorsOf, expectHonest, onCurve, source, targetsNear } from "../support/fields.js";
import { largestError, range, relativeError } from "../support/measure.js";
import { kitePosition, randomOutline } from "../support/shapes.js";

const field = source([1.85, 1.65]);

function expectFullAccuracy(boundary, depth, exact = field, options = {}) {
  const u = solveLaplace({ boundary, dirichlet: exact.value }, options);
  const errors = errorsOf(u, exact, targetsNear(boundary, onCurve(1000), depth));
  expect(errors.value).toBeLessThan(1e-12);
  expect(errors.gradient).toBeLessThan(1e-10);
  expectHonest(u, errors);
}

afterEach(() => useBackend("wasm"));

describe("with the defaults, from the boundary to the middle", () => {
  test.each([
    ["the kite", kite(), 1],
    ["the star", star(), 1],
    ["a circle", circle(), 1],
    ["an ellipse of 1:10", ellipse({ radii: [1, 0.1] }), 0.1],
    ["an ellipse of 1:50", ellipse({ radii: [1, 0.02] }), 0.02],
    ["a clockwise curve", curve((t) => kitePosition(-t)), 1],
    ["an unevenly paced curve", curve((t) => kitePosition(t + 0.8 * Math.sin(t))), 1],
  ])("%s", (_, boundary, depth) => expectFullAccuracy(boundary, depth));

  test("random smooth curves", () => {
    fc.assert(fc.property(fc.nat(1e6), (seed) => expectFullAccuracy(curve(randomOutline(seed)), 0.8)));
  });

  test.each([1e-9, 1e12])("a shape of size %d", (size) => {
    const boundary = curve((t) => kitePosition(t).map((x) => size * x));
    expectFullAccuracy(boundary, size, source([1.85 * size, 1.65 * size]));
  });

  test("odd n", () => expectFullAccuracy(kite(), 1, field, { n: 171 }));

  test("the JavaScript back end", () => {
    useBackend("js");
    expectFullAccuracy(star(), 1);
  });

  test("data with no closed form are met on the boundary, and obey the mean value property", () => {
    const dirichlet = ([x, y]) => Math.exp(Math.sin(3 * x)) / (2 + y * y);
    const boundary = kite();
    const u = solveLaplace({ boundary, dirichlet });
    const edge = onCurve(999).map(boundary.point);
    expect(relativeError(u.evaluate(edge), edge.map(dirichlet))).toBeLessThan(1e-12);
    const ring = onCurve(400).map(circle({ radius: 0.8 }).point);
    expect(u.evaluate(ring).reduce((a, b) => a + b) / 400).toBeCloseTo(u.at([0, 0]), 12);
    const finer = solveLaplace({ boundary, dirichlet }, { n: 2 * u.n });
    const targets = targetsNear(boundary, onCurve(500), 1);
    expect(relativeError(u.gradient(targets), finer.gradient(targets))).toBeLessThan(1e-10);
  });

  test("cos(128 t) on the circle gives r¹²⁸ cos(128 t)", () => {
    const u = solveLaplace({ boundary: circle(), dirichlet: (_, __, t) => Math.cos(128 * t) });
    const exact = [1, 0.99, 0.5].map((r) => r ** 128 * Math.cos(128 * 0.4));
    expect(largestError(u.alongNormal(0.4, [0, 0.01, 0.5]), exact)).toBeLessThan(1e-12);
  });

  test("at map coordinates the error is that of the coordinates", () => {
    const boundary = curve((t) => kitePosition(t).map((x, k) => x + [5e5, 4e6][k]));
    const exact = source([5e5 + 1.85, 4e6 + 1.65]);
    const u = solveLaplace({ boundary, dirichlet: exact.value });
    const errors = errorsOf(u, exact, targetsNear(boundary, onCurve(500), 1));
    expect(errors.absolute).toBeLessThan(1e-9);
    expectHonest(u, errors);
  });
});

test.each([
  ["kite", kite()],
  ["star", star()],
  ["thin ellipse", ellipse({ radii: [1, 0.05] })],
])("on the %s every tolerance is met with an honest estimate, and looser ones use fewer nodes", (_, boundary) => {
  const targets = targetsNear(boundary, onCurve(2000), 0.05);
  const counts = range(10, (k) => {
    const tolerance = 10 ** (-3 - k);
    const u = solveLaplace({ boundary, dirichlet: field.value }, { tolerance });
    const errors = errorsOf(u, field, targets);
    expect(errors.value).toBeLessThan(tolerance);
    expectHonest(u, errors);
    return u.n;
  });
  for (const k of range(7)) expect(counts[k]).toBeLessThan(counts[k + 3]);
});

describe("targets", () => {
  const boundary = kite();
  const u = solveLaplace({ boundary, dirichlet: field.value }, { n: 160 });
  const parameters = range(320, (j) => (Math.PI * j) / 160);

  test("on and between the nodes they get the data, and a hair outside NaN", () => {
    const errors = errorsOf(u, field, parameters.map(kitePosition));
    expect(errors.value).toBeLessThan(1e-13);
    expect(errors.gradient).toBeLessThan(1e-10);
    const outside = parameters.flatMap((t) => [1e-13, 1e-8, 0.01].map((gap) => below(boundary, t, -gap)));
    expect([...u.evaluate(outside), ...u.gradient(outside)].filter((value) => !Number.isNaN(value))).toEqual([]);
  });

  test("one that is far away or not finite gives NaN in its own slot", () => {
    const values = u.evaluate([NaN, 0, 0, 0, 0, Infinity, 1e300, -1e300]);
    expect([...values]).toEqual([NaN, expect.closeTo(field.value([0, 0]), 14), NaN, NaN]);
  });

  test("none give empty results", () => {
    for (const result of [
      u.evaluate([]),
      u.gradient([]),
      u.alongNormal(0, []),
      u.evaluate([], { method: "quadrature" }),
    ])
      expect(result).toEqual(new Float64Array(0));
  });
});

test("zero and constant data give themselves exactly", () => {
  for (const constant of [0, -2.5]) {
    for (const dirichlet of [constant, () => constant]) {
      const u = solveLaplace({ boundary: star(), dirichlet });
      expect(largestError([u.at([0.2, 0.1]), ...u.gradient([1.3, 0])], [constant, 0, 0])).toBeLessThan(1e-15);
    }
  }
});

test("withData solves new data at the same n, and leaves the first solution as it was", () => {
  const u = solveLaplace({ boundary: kite(), dirichlet: field.value });
  const v = u.withData(([x, y]) => x * y);
  expect(v.n).toBe(u.n);
  expect(largestError([u.at([0.5, 0.5]), v.at([0.5, 0.5])], [field.value([0.5, 0.5]), 0.25])).toBeLessThan(1e-12);
});
