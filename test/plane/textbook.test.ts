// Physical data on symmetric shapes. test/sweep/ has many more, and checks every output of each.

import { circle, curve, ellipse, solveLaplace } from "layerpot";
import { describe, expect, test } from "vitest";
import { outsideEllipse } from "../support/conformal.js";
import { onCurve } from "../support/fields.js";
import { largestError, range } from "../support/measure.js";
import { expectWithin } from "../support/outputs.js";
import { sweep } from "../support/promises.js";
import { bodyProblems, insideEllipseProblems } from "../support/textbook.js";

describe.each([1e-3, 1e-6, undefined])("without n, at a tolerance of %s", (tolerance) => {
  test("cos 19t on the circle has the series of (1 − ε)¹⁹, and the density −2 cos 19t", () => {
    const u = solveLaplace({ boundary: circle(), dirichlet: (_, __, t) => Math.cos(19 * t) }, { tolerance });
    expect(largestError(u.normalSeries(0, 4), [1, -19, 171, -969])).toBeLessThan(1e-10);
    expect(u.density(0.1)).toBeCloseTo(-2 * Math.cos(1.9), 12);
    expect(u.at([0.999, 0], { method: "asymptotic", order: 2 })).toBeCloseTo(1 - 19e-3, 12);
  });

  test("x² in a 10:1 ellipse is (100 (x² − y²) + 1) / 101, whose second term at the tip is 100 / 101", () => {
    const u = solveLaplace({ boundary: ellipse({ radii: [1, 0.1] }), dirichlet: ([x]) => x * x }, { tolerance });
    expect(largestError(u.normalSeries(0, 3), [1, -200 / 101, 100 / 101])).toBeLessThan(1e-11);
  });

  test("withData has the series and the density of its own data", () => {
    const first = solveLaplace({ boundary: circle(), dirichlet: (_, __, t) => Math.cos(19 * t) }, { tolerance });
    const u = first.withData((_, __, t) => Math.sin(17 * t));
    const expected = [-17, -2].map((factor) => factor * Math.sin(1.7));
    expect(largestError([u.normalSeries(0.1, 2)[1], u.density(0.1)], expected)).toBeLessThan(1e-11);
  });
});

describe("on an oval that is given by its positions", () => {
  const position = (t) => [Math.cos(t), Math.sin(t)].map((x) => x / (Math.cos(t) ** 4 + Math.sin(t) ** 4) ** 0.25);
  const boundary = curve(position);

  test("data get those positions to the last bit", () => {
    const dirichlet = (point, _, t) => (point.every((x, k) => x === position(t)[k]) ? 1 : 0);
    expect(solveLaplace({ boundary, dirichlet }).at([0.2, 0.1])).toBeCloseTo(1, 14);
  });

  test("the estimate counts the error of the normal that data get", () => {
    const u = solveLaplace({ boundary, dirichlet: (_, [nx]) => nx });
    const points = onCurve(997).map(position);
    const exact = points.map(([x, y]) => x ** 3 / Math.hypot(x ** 3, y ** 3));
    expect(largestError(u.evaluate(points), exact)).toBeLessThan(u.errorEstimate);
  });
});

test("a field that is all logarithm keeps its digits in the quadtree", () => {
  const u = solveLaplace({ boundary: circle(), neumann: 1 }, { side: "exterior" });
  const radii = range(20000, (i) => 1 + i / 4000);
  const targets = radii.map((r, i) => [r * Math.cos(i), r * Math.sin(i)]);
  const gradients = targets.flatMap((point, i) => point.map((x) => -x / radii[i] ** 2));
  expect(
    largestError(
      u.evaluate(targets),
      radii.map((r) => -Math.log(r)),
    ),
  ).toBeLessThan(2 * u.errorEstimate);
  expect(largestError(u.gradient(targets), gradients)).toBeLessThan(1e-13);
});

test.each([
  ["outside", bodyProblems],
  ["inside", insideEllipseProblems],
])("%s a 4:1 ellipse, every output keeps its promise", (_, problemsOf) => {
  for (const [label, promises] of sweep(problemsOf(outsideEllipse(4)), [1e-6])) expectWithin(label, promises);
});
