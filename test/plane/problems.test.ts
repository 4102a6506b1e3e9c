import fc from "fast-check";
import { circle, curve, ellipse, kite, solveLaplace, star } from "layerpot";
import { describe, expect, test } from "vitest";
import { errorsOf, expectHonest, neumannOf, onCurve, source, sumOf, targetsNear } from "../support/fields.js";
import { largestError, range } from "../support/measure.js";
import { kitePosition } from "../support/shapes.js";

const condition = (boundary, kind, field) => ({
  boundary,
  [kind]: kind === "neumann" ? neumannOf(field) : field.value,
});

function expectAccuracy(u, field, targets, { floating = false, tolerance = 1e-12 } = {}) {
  const errors = errorsOf(u, field, targets, floating);
  expect(errors.value).toBeLessThan(tolerance);
  expect(errors.gradient).toBeLessThan(100 * tolerance);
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
    expectAccuracy(u, field, targetsNear(boundary, onCurve(500), 0.5), { floating: true });
    const length = (t) => Math.hypot(...boundary.point(t + 1e-4).map((x, k) => x - boundary.point(t - 1e-4)[k])) / 2e-4;
    expect(onCurve(400).reduce((sum, t) => sum + (u.at(boundary.point(t)) * length(t)) / 400, 0)).toBeCloseTo(0, 8);
  });

  test("exterior Dirichlet data give the bounded solution", () => {
    const field = sumOf(source([0.2, 0.1]), source([-0.3, 0], -1), { value: () => 0.25, gradient: () => [0, 0] });
    const u = solveLaplace(condition(boundary, "dirichlet", field), { side: "exterior" });
    expectAccuracy(u, field, outside);
    expect(largestError([u.at([1e200, 0]), u.flux()], [0.25, 0])).toBeLessThan(1e-12);
  });

  test("exterior Neumann data give a logarithm and a part that decays", () => {
    const field = source([0.2, 0.1], 3);
    const u = solveLaplace(condition(boundary, "neumann", field), { side: "exterior" });
    expectAccuracy(u, field, outside);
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
    expectAccuracy(u, field, targets, { floating });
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
  expectAccuracy(u, source([0, 0], (-2 * Math.PI) / Math.log(radius)), targets);
  expect(u.flux(0)).toBeCloseTo((-2 * Math.PI) / Math.log(radius), 11);
});

test.each([1e-20, 1e-60])("a hole of radius %d has its data on its own nodes", (radius) => {
  const u = solveLaplace([
    { boundary: circle(), dirichlet: 0 },
    { boundary: circle({ radius }), dirichlet: 1 },
  ]);
  expect(
    largestError(u.evaluate([radius, 0, 0, radius, 10 * radius, 0]), [1, 1, 1 + 1 / Math.log10(radius)]),
  ).toBeLessThan(1e-14);
});

test("a hole too small for the sums is refused", () => {
  const conditions = [1, 1e-70].map((radius) => ({ boundary: circle({ radius }), dirichlet: radius }));
  expect(() => solveLaplace(conditions)).toThrow(/curve 1 is less than 1e-60/);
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

describe("a coarse curve beside a fine one", () => {
  test.each([
    ["kite", kite(), 3],
    ["ellipse", ellipse({ radii: [1, 0.5] }), 4],
  ])("a %s at potential 1 in an earthed circle takes few nodes", (_, boundary, radius) => {
    const u = solveLaplace([
      { boundary: circle({ radius }), dirichlet: 0 },
      { boundary, dirichlet: 1 },
    ]);
    expect(u.n).toBeLessThan(1000);
    expect(u.at(boundary.point(0.123))).toBeCloseTo(1, 12);
  });

  test("a small hole of any place, size and kind of data meets each tolerance", () => {
    const share = fc.double({ min: 0, max: 1, noNaN: true });
    const kinds = fc.constantFrom("dirichlet", "neumann");
    fc.assert(
      fc.property(share, share, share, kinds, fc.constantFrom(1e-6, 1e-9, 1e-12), (x, y, size, kind, tolerance) => {
        const center = [0.6 * x - 0.3, 0.6 * y - 0.3];
        const [outline, hole] = [star(), circle({ center, radius: 0.02 + 0.1 * size })];
        const field = sumOf(source([1.85, 1.65]), source(center, 0.3));
        const u = solveLaplace([condition(outline, "dirichlet", field), condition(hole, kind, field)], { tolerance });
        const targets = [
          ...targetsNear(outline, onCurve(300), 0.1),
          ...targetsNear(hole, onCurve(50), 0.1, "exterior"),
        ];
        expectAccuracy(u, field, targets, { tolerance });
      }),
    );
  });
});

test.each([
  ["thin ellipse", ellipse({ radii: [1, 0.05] })],
  ["star", star()],
])("linear data on a %s, on few nodes, give an honest value at every boundary point", (_, boundary) => {
  const field = { value: ([x, y]) => x + 2 * y, gradient: () => [1, 2] };
  const targets = onCurve(2000).map((t) => boundary.point(t));
  for (const options of [{ tolerance: 1e-3 }, {}, ...[16, 24, 32, 40].map((n) => ({ n }))]) {
    const u = solveLaplace({ boundary, dirichlet: field.value }, options);
    expect(errorsOf(u, field, targets).absolute).toBeLessThanOrEqual(2 * u.errorEstimate);
  }
});

test("a given n sees a peak in the data that is as narrow as its nodes resolve", () => {
  // Poisson's kernel for the radius r, whose harmonic extension is 1 at the centre.
  const r = 0.998;
  const dirichlet = (_, __, t) => (1 - r * r) / ((1 - r) ** 2 + 4 * r * Math.sin((t - 1) / 2) ** 2);
  expect(solveLaplace({ boundary: circle(), dirichlet }, { n: 16384 }).at([0, 0])).toBeCloseTo(1, 9);
  const bump = (_, __, t) => Math.exp(-(((t - 1) / 1e-3) ** 2));
  const mean = (1e-3 * Math.sqrt(Math.PI)) / (2 * Math.PI);
  expect(solveLaplace({ boundary: circle(), dirichlet: bump }, { n: 32768 }).at([0, 0])).toBeCloseTo(mean, 12);
});

test("a stadium, whose curvature jumps, contains its own points and has values there", () => {
  const position = (t) => {
    const half = Math.floor(t / Math.PI);
    const s = ((t - half * Math.PI) * (2 + Math.PI)) / Math.PI;
    const point = s < 2 ? [s - 1, -1] : [1 + Math.sin(s - 2), -Math.cos(s - 2)];
    return point.map((x) => (half % 2 ? -x : x));
  };
  const u = solveLaplace({ boundary: curve(position), dirichlet: ([x]) => x }, { n: 512 });
  const targets = onCurve(1000).map(position);
  const exact = targets.map(([x]) => x);
  expect(largestError(u.evaluate(targets), exact)).toBeLessThanOrEqual(2 * u.errorEstimate);
});
