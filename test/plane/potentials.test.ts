import { circle, curve, doubleLayer, kite, singleLayer } from "layerpot";
import { describe, expect, test } from "vitest";
import { below, errorsOf, expectHonest, neumannOf, onCurve, source, targetsNear } from "../support/fields.js";
import { largestError, range, relativeError } from "../support/measure.js";
import { kitePosition } from "../support/shapes.js";

describe.each([
  ["kite", kite()],
  ["clockwise kite of three times the size", curve((t) => kitePosition(-t).map((x) => 3 * x))],
])("on the %s", (_, boundary) => {
  const density = (_, __, t) => Math.exp(Math.cos(t)) + Math.sin(3 * t);

  test("Gauss' law holds on a grid that crosses the boundary, and on the boundary", () => {
    const grid = range(121 ** 2, (i) => [(i % 121) / 12 - 5.01, Math.floor(i / 121) / 12 - 5]);
    const gauss = doubleLayer(boundary, 1);
    expect(
      largestError(
        gauss.evaluate(grid),
        grid.map((point) => -boundary.contains(point)),
      ),
    ).toBeLessThan(1e-14);
    expect(gauss.at(boundary.point(1))).toBeCloseTo(-0.5, 14);
  });

  test("the double layer jumps by the density, and the single layer's normal derivative does", () => {
    const [double, single] = [doubleLayer(boundary, density), singleLayer(boundary, density)];
    for (const t of onCurve(20)) {
      const sides = [below(boundary, t, 1e-13), below(boundary, t, -1e-13)];
      const [nx, ny] = boundary.normal(t);
      const slopeJump = ([ax, ay, bx, by]) => (ax - bx) * nx + (ay - by) * ny;
      const limits = (u) => [u.limit(t, "interior"), u.limit(t, "exterior")];
      const jump = ([inside, outside]) => outside - inside;
      const mu = density(0, 0, t);
      expect(largestError([jump(limits(double)), jump(limits(single))], [mu, 0])).toBeLessThan(1e-11);
      expect(
        largestError(
          [double, single].map((u) => slopeJump(u.gradient(sides))),
          [0, mu],
        ),
      ).toBeLessThan(1e-8);
      for (const u of [double, single]) expect(largestError(u.evaluate(sides), limits(u))).toBeLessThan(1e-11);
    }
  });

  test("Green's identity gives the function inside and 0 outside", () => {
    const field = source([5, 4]);
    const [single, double] = [singleLayer(boundary, neumannOf(field)), doubleLayer(boundary, field.value)];
    const parameters = onCurve(100);
    const inside = parameters.map((t, j) => below(boundary, t, 10 ** (-2 - (j % 10))));
    const outside = parameters.map((t, j) => below(boundary, t, -(10 ** -(j % 12))));
    const targets = [...inside, ...outside];
    const doubles = double.evaluate(targets);
    const green = single.evaluate(targets).map((value, i) => value - doubles[i]);
    expect(relativeError(green, [...inside.map(field.value), ...outside.map(() => 0)])).toBeLessThan(1e-12);
  });

  test("the paper's methods serve the double layer on both sides", () => {
    const u = doubleLayer(boundary, density, { n: 256 });
    const targets = (depth) => [below(boundary, 0.3, depth), below(boundary, 0.3, -depth)];
    for (const [depth, options] of [
      [0.5, { method: "quadrature" }],
      [1e-8, { method: "subtraction" }],
      [1e-4, { method: "asymptotic", order: 3 }],
    ])
      expect(largestError(u.evaluate(targets(depth), options), u.evaluate(targets(depth)))).toBeLessThan(1e-8);
  });
});

test.each([1e-4, 1e-8, 1e-12])(
  "a single layer on a circle meets the tolerance %d with an honest estimate",
  (tolerance) => {
    // The balayage of a unit charge at (0.6, 0) has that charge's potential outside.
    const boundary = circle();
    const u = singleLayer(boundary, ([x, y]) => 0.64 / (2 * Math.PI * ((x - 0.6) ** 2 + y * y)), { tolerance });
    const targets = targetsNear(boundary, onCurve(500), 0.1, "exterior");
    const errors = errorsOf(u, source([0.6, 0]), targets);
    expect(errors.value).toBeLessThan(tolerance);
    expectHonest(u, errors);
  },
);
