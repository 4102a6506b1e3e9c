// The quadtree and the fast multipole solver, which switch on by themselves.

import { circle, ellipse, solveLaplace, star, useBackend } from "layerpot";
import { afterEach, describe, expect, test } from "vitest";
import { below, errorsOf, expectHonest, neumannOf, onCurve, source, sumOf, targetsNear } from "../support/fields.js";
import { largestError, range, thrownBy } from "../support/measure.js";
import { noise } from "../support/random.js";

const hole = ellipse({ center: [0.2, 0.1], radii: [0.3, 0.1] });
const neighbour = circle({ center: [2, 0], radius: 0.6 });
const PROBLEMS = [
  { name: "inside a star", curves: [star()], side: "interior", field: source([1.85, 1.65]) },
  { name: "round a hole", curves: [star(), hole], side: "interior", field: sumOf(source([2, 2]), source([0.3, 0.1])) },
  {
    name: "outside two",
    curves: [star(), neighbour],
    side: "exterior",
    field: sumOf(source([0, 0.2]), source([2, 0.1], -1)),
  },
];

afterEach(() => useBackend("wasm"));

describe.each(PROBLEMS)("many targets $name", ({ curves, side, field }) => {
  const sign = (c) => (side === "interior" && c === 0 ? 1 : -1);
  const inDomain = (point) => curves.every((boundary, c) => boundary.contains(point) === sign(c) > 0);
  const solve = () =>
    solveLaplace(
      curves.map((boundary, c) => (c ? { boundary, neumann: neumannOf(field) } : { boundary, dirichlet: field.value })),
      { side },
    );
  const cloud = noise(30000).map((x, i) => x * (side === "interior" ? 1.4 : i % 20 < 2 ? 100 : 3));
  const scattered = range(15000, (i) => [cloud[2 * i], cloud[2 * i + 1]]);
  const near = curves.flatMap((boundary, c) =>
    targetsNear(boundary, onCurve(4000), 0.05, sign(c) > 0 ? "interior" : "exterior"),
  );
  const inside = [...scattered.filter(inDomain), ...near];
  const beyond = curves.flatMap((boundary, c) => onCurve(500).map((t) => below(boundary, t, -1e-12 * sign(c))));
  const outside = [...scattered.filter((point) => !inDomain(point)), ...beyond];

  test.each(["wasm", "js"])("are accurate, and NaN outside, on %s", (backend) => {
    useBackend(backend);
    const u = solve();
    const errors = errorsOf(u, field, inside);
    expect(errors.value).toBeLessThan(1e-12);
    expect(errors.gradient).toBeLessThan(1e-10);
    expectHonest(u, errors);
    expect([...u.evaluate(outside), ...u.gradient(outside)].filter((value) => !Number.isNaN(value))).toEqual([]);
  });

  test("get the values that they get alone", () => {
    const few = inside.filter((_, i) => i % 50 === 0);
    const u = solve();
    const alone = few.map((point) => u.at(point));
    const together = u.evaluate(inside).filter((_, i) => i % 50 === 0);
    expect(largestError(together, alone)).toBeLessThan(1e-13);
    expect(
      largestError(
        few.map((point) => u.at(point)),
        alone,
      ),
    ).toBeLessThan(1e-13);
  });
});

test("a star of a hundred arms, on thousands of nodes, keeps the accuracy", () => {
  const boundary = star({ arms: 100, amplitude: 0.05 });
  const field = source([1.85, 1.65]);
  const u = solveLaplace({ boundary, dirichlet: field.value });
  expect(u.n).toBeGreaterThan(2000);
  expect(errorsOf(u, field, targetsNear(boundary, onCurve(3000), 0.5)).value).toBeLessThan(1e-12);
});

test.each(["wasm", "js"])(
  "on %s, progress is told while the tree is built, and cancelling it does no harm",
  (backend) => {
    useBackend(backend);
    const field = source([1.85, 1.65]);
    const u = solveLaplace({ boundary: star(), dirichlet: field.value }, { n: 512 });
    const targets = noise(20000).map((x) => 0.45 * x);
    const stop = new Error("Enough.");
    const cancel = (fraction) => {
      if (fraction > 0.3) throw stop;
    };
    expect(thrownBy(() => u.evaluate(targets, { onProgress: cancel }))).toBe(stop);

    // These few targets fill three calls of the kernel, so nearly all the steps belong to the tree.
    const fractions = [];
    const values = u.evaluate(targets, { onProgress: (fraction) => fractions.push(fraction) });
    expect(fractions.length).toBeGreaterThan(10);
    expect(
      largestError(
        values,
        range(10000, (i) => field.value(targets.subarray(2 * i))),
      ),
    ).toBeLessThan(1e-14);
  },
);

test.each(PROBLEMS)("a crowd of targets within a hair of the boundary $name gets its sides and values", (problem) => {
  const { curves, side, field } = problem;
  const u = solveLaplace(
    curves.map((boundary) => ({ boundary, dirichlet: field.value })),
    { side, tolerance: 1e-6 },
  );
  // Enough of them that the evaluator moves to finer nodes on the way. Every other one is outside.
  const depthOf = (j) => (j % 2 ? -1 : 1) * 10 ** (-13 + (j % 7));
  const targets = curves.flatMap((boundary, c) =>
    onCurve(20000).map((t, j) => below(boundary, t, (side === "interior" && c === 0 ? 1 : -1) * depthOf(j))),
  );
  const inside = targets.filter((_, j) => j % 2 === 0);
  const before = inside.slice(0, 500).map((point) => u.at(point));
  for (let pass = 0; pass < 2; pass++)
    expect(u.evaluate(targets).findIndex((value, j) => Number.isNaN(value) !== (j % 2 === 1))).toBe(-1);
  const errors = errorsOf(u, field, inside);
  expectHonest(u, errors);
  expect(errors.gradient).toBeLessThan(1e-4);
  const after = inside.slice(0, 500).map((point) => u.at(point));
  expect(largestError(after, before)).toBeLessThan(u.errorEstimate / 10);
});
