import { circle, curve, ellipse, kite, solveLaplace, star } from "layerpot";
import { describe, expect, test } from "vitest";
import { errorsOf, expectHonest, neumannOf, onCurve, source, sumOf, targetsNear } from "../support/fields.js";
import { largestError, range } from "../support/measure.js";
import { kitePosition } from "../support/shapes.js";

const condition = (boundary, kind, field) => ({
  boundary,
  [kind]: kind === "neumann" ? neumannOf(field) : field.value,
});

function expectAccuracy(u, field, targets, kinds, { floating = false, tolerance = 1e-12 } = {}) {
  const allowed = kinds.includes("neumann") ? 10 * tolerance : tolerance;
  const errors = errorsOf(u, field, targets, floating);
  expect(errors.value).toBeLessThan(allowed);
  expect(errors.gradient).toBeLessThan(100 * allowed);
  expectHonest(u, errors);
}

// A single layer alone is singular on the first two, whose logarithmic capacity is 1.
describe.each([
  ["unit circle", circle()],
  ["ellipse of radii 1.5 and 0.5", ellipse({ radii: [1.5, 0.5] })],
  ["kite", kite()],
  ["clockwise kite", curve((t) => kitePosition(-t))],
])("the %s", (_, boundary) => {
  const outside = [...targetsNear(boundary, onCurve(500), 5, "exterior"), [100, -50]];

  test("interior Neumann data give the solution of zero mean", () => {
    const field = source([1.85, 1.65]);
    const u = solveLaplace(condition(boundary, "neumann", field));
    expectAccuracy(u, field, targetsNear(boundary, onCurve(500), 0.5), ["neumann"], { floating: true });
    const length = (t) => Math.hypot(...boundary.point(t + 1e-4).map((x, k) => x - boundary.point(t - 1e-4)[k])) / 2e-4;
    expect(onCurve(400).reduce((sum, t) => sum + (u.at(boundary.point(t)) * length(t)) / 400, 0)).toBeCloseTo(0, 8);
  });

  test("exterior Dirichlet data give the bounded solution", () => {
    const field = sumOf(source([0.2, 0.1]), source([-0.3, 0], -1), { value: () => 0.25, gradient: () => [0, 0] });
    const u = solveLaplace(condition(boundary, "dirichlet", field), { side: "exterior" });
    expectAccuracy(u, field, outside, ["dirichlet"]);
    expect(largestError([u.at([1e200, 0]), u.flux()], [0.25, 0])).toBeLessThan(1e-12);
  });

  test("exterior Neumann data give a logarithm and a part that decays", () => {
    const field = source([0.2, 0.1], 3);
    const u = solveLaplace(condition(boundary, "neumann", field), { side: "exterior" });
    expectAccuracy(u, field, outside, ["neumann"]);
    expect(u.flux()).toBeCloseTo(3, 12);
  });
});

describe("a plate with two holes", () => {
  const curves = [
    curve((t) => [0.35 + 0.15 * Math.cos(t), -0.25 * Math.sin(t)]),
    star({ amplitude: 0.2 }),
    circle({ center: [-0.3, 0.2], radius: 0.1 }),
  ];
  const field = sumOf(source([0.35, 0.05], 2), source([1.85, 1.65]), source([-0.32, 0.2], -0.5));
  const targets = curves.flatMap((boundary, c) =>
    targetsNear(boundary, onCurve(400), 0.1, c === 1 ? "interior" : "exterior"),
  );
  const mixes = range(8, (mix) => range(3, (c) => ((mix >> c) & 1 ? "neumann" : "dirichlet")));

  test.each(mixes)("with %s, %s and %s data", (...kinds) => {
    const conditions = curves.map((boundary, c) => condition(boundary, kinds[c], field));
    const floating = !kinds.includes("dirichlet");
    const u = solveLaplace(conditions);
    expectAccuracy(u, field, targets, kinds, { floating });
    expect(largestError(range(3, u.flux), [2, -1.5, -0.5])).toBeLessThan(1e-11);
    for (const tolerance of [1e-3, 1e-6, 1e-9]) {
      const rough = solveLaplace(conditions, { tolerance });
      const errors = errorsOf(rough, field, targets, floating);
      expect(errors.value).toBeLessThan(tolerance);
      expectHonest(rough, errors);
    }
  });

  test("the series and withData take each curve in its own place", () => {
    const u = solveLaplace(curves.map((boundary) => condition(boundary, "dirichlet", field)));
    const point = curves[2].point(1);
    const expected = [field.value(point), neumannOf(field)(point, curves[2].normal(1))];
    expect(largestError(u.normalSeries(1, 2, { boundaryIndex: 2 }), expected)).toBeLessThan(1e-10);
    const v = u.withData([1, 2, 3]);
    expect(
      largestError(
        range(3, (c) => v.alongNormal(1, [0], { boundaryIndex: c })[0]),
        [1, 2, 3],
      ),
    ).toBeLessThan(1e-6);
  });
});

test.each([0.5, 1e-4])("the annulus of inner radius %d has its closed form", (radius) => {
  const [rim, core] = [circle(), circle({ radius })];
  const u = solveLaplace([
    { boundary: core, dirichlet: 1 },
    { boundary: rim, dirichlet: 0 },
  ]);
  const targets = [...targetsNear(rim, onCurve(200), 0.4), ...targetsNear(core, onCurve(200), 0.4, "exterior")];
  expectAccuracy(u, source([0, 0], (-2 * Math.PI) / Math.log(radius)), targets, []);
  expect(u.flux(0)).toBeCloseTo((-2 * Math.PI) / Math.log(radius), 11);
});

describe("the capacitance of two circles", () => {
  const capacitance = (center, radius) =>
    solveLaplace(
      [
        { boundary: circle(), dirichlet: 0 },
        { boundary: circle({ center, radius }), dirichlet: 1 },
      ],
      { side: "exterior" },
    ).flux(1);

  test("matches the value of Nasser and Vuorinen", () => {
    expect(Math.abs(capacitance([2, 0], 0.5) - 3.7625688384233)).toBeLessThan(1e-12);
  });

  test("matches the closed form across a gap of 1e-3", () => {
    expect(capacitance([2.001, 0], 1) / (Math.PI / Math.acosh(1.0005))).toBeCloseTo(1, 9);
  });
});
