// Symmetric shapes and data, whose errors line up with the nodes in ways that random ones never do.

import fc from "fast-check";
import { circle, curve, doubleLayer, ellipse, singleLayer, solveLaplace, star, useBackend } from "layerpot";
import { afterEach, expect, test } from "vitest";
import { below, expectHonest } from "../support/fields.js";
import { largest, largestError, range } from "../support/measure.js";

/** A prime number of parameters, which fall at every place along a step. */
const PARAMETERS = range(997, (j) => (2 * Math.PI * j) / 997);
const earth = { boundary: circle({ radius: 3 }), dirichlet: () => 0 };

/** By the maximum principle, the error on the boundary is the largest anywhere. */
function expectTolerance(conditions, options) {
  const u = solveLaplace(conditions, options);
  const targets = conditions.flatMap(({ boundary }) => PARAMETERS.map((t) => boundary.point(t)));
  const exact = targets.map((point, i) => conditions[Math.floor(i / PARAMETERS.length)].dirichlet(point));
  const errors = { absolute: largestError(u.evaluate(targets), exact), size: largest(exact) };
  expect(errors.absolute).toBeLessThan(options.tolerance * errors.size);
  expectHonest(u, errors);
}

afterEach(() => useBackend("wasm"));

test.each([3, 10, 50, 100])("a %i:1 ellipse in a uniform field meets each tolerance, alone or as a hole", (aspect) => {
  for (const axis of [0, 1]) {
    const plate = { boundary: ellipse({ radii: [1, 1 / aspect] }), dirichlet: (point) => point[axis] };
    for (const tolerance of [1e-3, 1e-4, 1e-8]) {
      expectTolerance([plate], { tolerance, side: "exterior" });
      expectTolerance([plate, earth], { tolerance });
    }
  }
});

test("a circle is refined for the star inside it, whose arms its first nodes alias", () => {
  const boundary = star({ arms: 16, amplitude: 0.14 });
  expectTolerance([{ boundary, dirichlet: ([x, y]) => x * y }, earth], { tolerance: 1e-8 });
});

test("Gauss' law holds beside a star whose nodes fall on its tips, or between them", () => {
  const amplitudes = fc.constantFrom(0.3, 0.5, 0.7);
  const phases = fc.constantFrom(0, 0.1, 0.25, 0.5);
  fc.assert(
    fc.property(
      fc.integer({ min: 4, max: 15 }),
      amplitudes,
      phases,
      fc.integer({ min: 2, max: 5 }),
      (arms, amplitude, phase, perArm) => {
        const boundary = curve((t) =>
          [Math.cos(t), Math.sin(t)].map((x) => x * (1 + amplitude * Math.cos(arms * t + Math.PI * phase))),
        );
        const targets = PARAMETERS.map((t, j) => below(boundary, t, [0.02, -0.02, 1e-4, -1e-4][j % 4]));
        const exact = targets.map((point) => (boundary.contains(point) ? -1 : 0));
        for (const options of [{ tolerance: 1e-3 }, { n: perArm * arms }])
          expect(largestError(doubleLayer(boundary, 1, options).evaluate(targets), exact)).toBeLessThan(1e-12);
      },
    ),
  );
});

test("a neck with one node on each side has values on its boundary", () => {
  const boundary = curve((t) => [Math.cos(t), Math.sin(t) * (0.05 + Math.cos(t) ** 2)]);
  const u = solveLaplace({ boundary, dirichlet: ([, y]) => y }, { n: 16, side: "exterior" });
  const targets = PARAMETERS.map((t) => boundary.point(t));
  expect(
    largestError(
      u.evaluate(targets),
      targets.map(([, y]) => y),
    ),
  ).toBeLessThan(2 * u.errorEstimate);
});

test.each(["wasm", "js"])("on %s, a target on one of thousands of nodes keeps its digits", (backend) => {
  useBackend(backend);
  const [left, right] = [-1.0005, 1.0005].map((x) => circle({ center: [x, 0] }));
  const u = solveLaplace(
    [
      { boundary: left, dirichlet: -1 },
      { boundary: right, dirichlet: 1 },
    ],
    { side: "exterior" },
  );
  expect(largestError(u.evaluate([left.point(0), right.point(0)]), [-1, 1])).toBeLessThan(1e-12);
});

test.each([1e-3, 1e-12])("log r, which is 0 on the unit circle, meets the tolerance %d", (tolerance) => {
  const u = solveLaplace({ boundary: circle(), neumann: 1 }, { side: "exterior", tolerance });
  for (const f of [u, singleLayer(circle(), 1, { tolerance })]) expect(f.at([0, 2])).toBeCloseTo(-Math.LN2, 13);
});

test("data that vary across a flat ellipse are not taken for a jump", () => {
  const flat = curve((t) => [Math.cos(t + Math.PI / 10) / 100, Math.sin(t + Math.PI / 10)]);
  // The density is odd in x, so its potential is too.
  const [right, left] = singleLayer(flat, ([x]) => x).evaluate([0.5, 0.3, -0.5, 0.3]);
  expect(right).toBeGreaterThan(1e-5);
  expect(left / right).toBeCloseTo(-1, 9);
});

test("an interior Neumann solution has mean 0 on a thin ellipse, however few nodes it needs", () => {
  const saddle = ([x, y]) => (x * x - y * y) / 2;
  const boundary = ellipse({ radii: [1, 0.1] });
  const speeds = PARAMETERS.map((t) => Math.hypot(Math.sin(t), 0.1 * Math.cos(t)));
  const weighted = PARAMETERS.map((t, j) => speeds[j] * saddle(boundary.point(t)));
  const mean = weighted.reduce((a, b) => a + b) / speeds.reduce((a, b) => a + b);
  const u = solveLaplace({ boundary, neumann: ([x, y], [nx, ny]) => x * nx - y * ny }, { tolerance: 1e-3 });
  expect(u.at([0, 0])).toBeCloseTo(-mean, 14);
});
