// Many targets, which go through the octree.

import { ellipsoid, solveLaplace, surface, useBackend } from "layerpot";
import { afterEach, expect, test } from "vitest";
import { below, onSphere } from "../support/fields.js";
import { largestError, range } from "../support/measure.js";
import { noise } from "../support/random.js";
import { bentPosition, imageOfSphere } from "../support/shapes.js";
import { crowd, ellipsoidProblems, expectPromises } from "../support/space-textbook.js";

const problemOf = (kind, radii, axis) => ellipsoidProblems(radii, axis).find((problem) => problem.kind === kind);
const TIP = [[0, 0]];

afterEach(() => useBackend("wasm"));

test.each([
  ["conductor", [1, 1.5, 2], 1e-6, "wasm"],
  ["stream", [1, 1.5, 2], 1e-3, "js"],
])("the cells of a %s round %j keep the promises, at %d on %s", (kind, radii, tolerance, backend) => {
  useBackend(backend);
  const problem = problemOf(kind, radii, 0);
  const u = problem.solve({ tolerance });
  const { points, all } = crowd(problem.boundary, "exterior", TIP, 300, 40);
  const alone = u.evaluate(points);
  const values = u.evaluate(all);
  expectPromises(u, problem, "exterior", points, { values, gradients: u.gradient(all) }, tolerance);
  expect(largestError(values.subarray(0, alone.length), alone)).toBeLessThan(u.errorEstimate);
  expect(
    largestError(
      points.map((point) => u.at(point)),
      alone,
    ),
  ).toBeLessThan(u.errorEstimate);
  for (const r of [30, 1e10, 1e200])
    expect((4 * Math.PI * r * u.at([0, r, 0])) / (problem.flux || 1)).toBeCloseTo(problem.flux ? 1 : 0, 2);
});

test("round a body of revolution, a few half-planes serve a stream across it", () => {
  const problem = problemOf("stream", [1, 1, 1.2], 0);
  const u = problem.solve({});
  const points = onSphere(300).map((place) => below(problem.boundary, place, -1.5));
  const flat = points.flat();
  const all = new Float64Array(200 * flat.length).map((_, i) => flat[i % flat.length]);
  const values = u.evaluate(all);
  expectPromises(u, problem, "exterior", points, { values, gradients: u.gradient(points) }, 1e-11);
  expect(
    largestError(
      points.map((point) => u.at(point)),
      values.subarray(0, points.length),
    ),
  ).toBeLessThan(u.errorEstimate);
});

test.each([
  ["a bent body", () => surface(bentPosition)],
  ["a tilted disc", () => surface(imageOfSphere((x, y, z) => [x, 0.8 * y + 0.006 * z, 0.008 * z - 0.6 * y]))],
  ["a thin-centred cell", () => surface(imageOfSphere((x, y, z) => [x, y, z * (0.005 + 0.6 * (x * x + y * y))]))],
])("the side of each of many targets is that of `contains` in %s", (_, make) => {
  const boundary = make();
  const u = solveLaplace({ boundary, dirichlet: 1 }, { n: 8 });
  const hairs = onSphere(1000).map((place, j) =>
    below(boundary, place, j % 7 ? (j % 2 ? 1 : -1) * 10 ** -(j % 13) : 0),
  );
  const box = noise(6000);
  const points = [
    ...hairs,
    ...range(2000, (i) => [...box.subarray(3 * i, 3 * i + 3)].map((x) => 1.3 * x)),
    [NaN, 0, 0],
    [0, Infinity, 0],
  ];
  const values = u.evaluate(points);
  expect(points.filter((point, i) => boundary.contains(point) === Number.isNaN(values[i]))).toEqual([]);
});

test("a call reports while it builds cells, and one that is cancelled there leaves the solution sound", () => {
  const problem = problemOf("conductor", [1, 1.5, 2], 0);
  const u = problem.solve({});
  const { points, all } = crowd(problem.boundary, "exterior", onSphere(9), 300, 40);
  const stop = new Error("stop");
  const cancel = (fraction) => {
    if (fraction > 0.3) throw stop;
  };
  expect(() => u.evaluate(all, { onProgress: cancel })).toThrow(stop);
  const fractions = [];
  const values = u.evaluate(all, { onProgress: (fraction) => fractions.push(fraction) });
  expect(fractions.length).toBeGreaterThan(5);
  expectPromises(u, problem, "exterior", points, { values, gradients: u.gradient(points) }, 1e-6);
});

test("with Dirichlet data the error of a cell vanishes with the depth", () => {
  const boundary = ellipsoid({ radii: [1, 1.5, 2] });
  const u = solveLaplace({ boundary, dirichlet: 1 }, { side: "exterior", tolerance: 1e-4 });
  const points = onSphere(20000).map((place) => below(boundary, place, -1e-12));
  expect(
    largestError(
      u.evaluate(points),
      points.map(() => 1),
    ),
  ).toBeLessThan(1e-11);
});
