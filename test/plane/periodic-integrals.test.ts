// Integrals over the boundary and the conjugate, on equal steps.

import { describe, expect, test } from "vitest";
import { backingOf } from "../../src/api/boundary.js";
import { circle, curve, ellipse, star } from "../../src/index.js";
import { solvePlane } from "../../src/plane/periodic/solve.js";
import { rebuildPlane } from "../../src/plane/rebuild.js";
import { add, exp, log, minus, over, realPart, times } from "../support/complex.js";
import { below, neumannOf, onCurve } from "../support/fields.js";
import { largest, largestError, range, thrownBy } from "../support/measure.js";

function solve(conditions, { tolerance = 1e-12, exterior = false } = {}) {
  const checked = conditions.map(({ boundary, dirichlet, neumann }) => ({
    shape: backingOf("solve", "boundary", boundary).shape,
    kind: neumann === undefined ? "dirichlet" : "neumann",
    data: neumann ?? dirichlet,
  }));
  return solvePlane({ conditions: checked, exterior }, { tolerance, strict: false, n: undefined }, () => {});
}

const slope = ({ gradient, normal }) => gradient[0] * normal[0] + gradient[1] * normal[1];

describe("integrate", () => {
  const disc = solve([{ boundary: circle(), dirichlet: ([x]) => x }]);

  test("gives the perimeter of a thin ellipse, whose speed its few nodes do not resolve", () => {
    const u = solve([{ boundary: ellipse({ radii: [1, 0.01] }), dirichlet: 1 }], { tolerance: 1e-3 });
    // Gauss's arithmetic-geometric mean.
    let [a, b, square] = [1, 0.01, (1 + 0.01 ** 2) / 2];
    for (let k = 0; k < 10; k++) [a, b, square] = [(a + b) / 2, Math.sqrt(a * b), square - (2 ** k * (a - b) ** 2) / 4];
    expect(u.integrate(() => 1)).toBeCloseTo((2 * Math.PI * square) / a, 13);
  });

  test.each([1e-4, 1e-12])("gives the added mass of an ellipse, and the speed along it, at %d", (tolerance) => {
    const boundary = curve((t) => [3 + 2 * Math.cos(t), -0.25 * Math.sin(t)]);
    const u = solve([{ boundary, neumann: (_, [, ny]) => ny }], { tolerance, exterior: true });
    expect(Math.abs(u.integrate((sample) => sample.value * slope(sample)) / (4 * Math.PI) - 1)).toBeLessThan(tolerance);
    // The speed along the wall is (a + b) |sin t| / |z′|, so |z′| times its square has a closed form.
    const squaredSpeed = ({ gradient: [gx, gy] }) => gx ** 2 + (gy - 1) ** 2;
    const stretch = ({ point: [x, y] }) => Math.hypot(8 * y, (x - 3) / 8);
    const weighted = u.integrate((sample) => squaredSpeed(sample) * stretch(sample));
    expect(Math.abs(weighted / (Math.PI * 2.25 ** 2) - 1)).toBeLessThan(100 * tolerance);
  });

  test("takes one curve or all, with the normal out of the domain", () => {
    const u = solve([
      { boundary: circle({ radius: 0.5 }), dirichlet: 1 },
      { boundary: circle({ radius: 3 }), dirichlet: 0 },
    ]);
    const charge = (2 * Math.PI) / Math.log(6);
    const area = u.integrate(({ point: [x], normal: [nx] }) => x * nx);
    const results = [u.integrate(slope, 0), u.integrate(slope, 1), area];
    expect(largestError(results, [charge, -charge, 8.75 * Math.PI])).toBeLessThan(1e-12);
  });

  test.each([
    ["a kink", ({ value }) => Math.abs(value - 0.5), 2 * Math.sqrt(3) + Math.PI / 3],
    ["a jump", ({ point: [, y] }) => (y > 0.3 ? 1 : 0), 2 * Math.acos(0.3)],
    ["a jump on an axis", ({ point: [, y] }) => (y > 0 ? 1 : 0), Math.PI],
    ["a narrow peak", ({ value }) => 1 / (1.0001 - value), (2 * Math.PI) / Math.sqrt(0.0001 * 2.0001)],
    ["a fast wave", ({ point: [x, y] }) => Math.cos(512 * Math.atan2(y, x)) ** 2, Math.PI],
  ])("resolves %s", (_, f, exact) => expect(Math.abs(disc.integrate(f) / exact - 1)).toBeLessThan(1e-11));

  test("accepts a function that is all rounding", () => {
    const u = solve([{ boundary: star(), dirichlet: ([x, y]) => 1e6 * x * y }]);
    expect(u.integrate(({ value, point: [x, y] }) => Math.abs(value - 1e6 * x * y))).toBeLessThan(1e-6);
    expect(disc.integrate(({ point: [x, y] }) => x * x + y * y - 1)).toBeCloseTo(0, 14);
  });

  test("refuses a function that has no integral, and says where", () => {
    const error = thrownBy(() => disc.integrate(({ point: [x, y] }) => (x > 0 ? 1 / (Math.abs(y - 0.6) + 1e-30) : 0)));
    expect(error).toMatchObject({ name: "ConvergenceError", boundaryIndex: 0 });
    expect(largestError(error.point, [0.8, 0.6])).toBeLessThan(1e-3);
  });
});

describe("the conjugate", () => {
  const spread = (errors) => (Math.max(...errors) - Math.min(...errors)) / 2;
  const errorsAt = (v, field, targets) =>
    Array.from(
      v.evaluator.values(Float64Array.from(targets.flat())),
      (value, i) => value - field.conjugate(targets[i]),
    );

  describe.each([
    ["a star", star(), false, (z) => exp(times(2, z))],
    ["a 100:1 ellipse", ellipse({ radii: [1, 0.01] }), false, (z) => over(1, minus(z, [0.3, 0.4]))],
    ["the outside of a star", star(), true, (z) => add(3, over(1, minus(z, [0.3, 0.1])))],
  ])("in %s", (_, boundary, exterior, F) => {
    const field = realPart(F);
    const targets = onCurve(499).map((t, j) => below(boundary, t, j % 2 ? 0 : exterior ? -0.1 : 1e-5));

    test.each([1e-4, 1e-8, 1e-12])("is Im F with an honest estimate, at %d", (tolerance) => {
      for (const data of [{ dirichlet: field.value }, { neumann: neumannOf(field) }]) {
        const v = solve([{ boundary, ...data }], { tolerance, exterior }).conjugate();
        const error = spread(errorsAt(v, field, targets));
        expect(error).toBeLessThan(v.errorEstimate);
        expect(v.errorEstimate).toBeLessThan(Math.max(100 * error, 1e-13));
      }
    });
  });

  describe("round a hole that carries flux", () => {
    const centre = [0.2, 0.1];
    const field = realPart((z) => add(times(z, z), times(0.7, log(minus(z, centre)))));
    const hole = circle({ center: centre, radius: 0.25 });
    const u = solve([
      { boundary: star(), dirichlet: field.value },
      { boundary: hole, neumann: neumannOf(field) },
    ]);
    const v = u.conjugate();
    const targets = onCurve(6000).flatMap((t) => [below(star(), t, 0.01), below(hole, t, -1e-3)]);
    const flat = Float64Array.from(targets.flat());

    test("has its values and gradients, by direct sums and from the quadtree", () => {
      for (const count of [500, targets.length])
        expect(spread(errorsAt(v, field, targets.slice(0, count)))).toBeLessThan(v.errorEstimate);
      const gradients = targets.map(field.gradient).flatMap(([x, y]) => [-y, x]);
      expect(largestError(v.evaluator.gradients(flat), gradients)).toBeLessThan(1e-10 * largest(gradients));
      expect(v.evaluator.at(centre)).toBeNaN();
    });

    test("jumps by the flux across the cut", () => {
      const [above, beneath] = [1e-14, -1e-14].map((y) => v.evaluator.at([-0.3, 0.1 + y]));
      expect(beneath - above).toBeCloseTo(-1.4 * Math.PI, 11);
    });

    test("has its series along a normal", () => {
      const exact = field.along(hole.point(1), hole.normal(1), 4);
      const level = errorsAt(v, field, [[0.6, 0]])[0];
      const terms = range(4, (k) => exact[2 * k + 1] + (k ? 0 : level));
      expect(largestError(v.series(1, 4, 1), terms)).toBeLessThan(1e-9);
    });

    test("is the same from its snapshot", () => {
      const copy = rebuildPlane(structuredClone(v.snapshot));
      expect(largestError(copy.values(flat), v.evaluator.values(flat))).toBeLessThan(1e-14);
    });
  });
});
