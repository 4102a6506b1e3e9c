// Shapes and data in the plane on which graded panels are easily misled.

import {
  capacitanceMatrix,
  circle,
  ConvergenceError,
  curve,
  join,
  part,
  polygon,
  rectangle,
  segment,
  solveLaplace,
} from "layerpot";
import { expect, test } from "vitest";
import { beside, expectPromises, expectRelative, RADII, rings } from "../support/graded.js";
import { range } from "../support/measure.js";
import { conditionOf, smoothField as field } from "../support/wedges.js";

const { PI, sin, cos } = Math;
const between = ([left, right], [low, high]) => polygon([left, low, right, low, right, high, left, high]);
const exterior = { side: "exterior" };
const astroid = curve((t) => [cos(t) ** 3, sin(t) ** 3]);

test("inside an astroid", () => {
  const targets = [...RADII.map((r) => [1 - r, 0]), ...range(97, (j) => astroid.point((2 * PI * (j + 0.5)) / 97))];
  const corners = range(4, (j) => astroid.point((PI * j) / 2));
  expectPromises((options) => solveLaplace(conditionOf("D", astroid, field), options), { field, targets, corners });
});

const horn = join([segment([0, 0], [1, 0]), segment([1, 0], [1, 1]), part(circle({ center: [0, 1] }), 0, -PI / 2)]);

test.each([undefined, 1.05e-6, 7e-7, 4e-7])("an insulated horn at %s ends, with an honest estimate", (tolerance) => {
  const conditions = horn.edges.map((edge, k) => conditionOf(k === 1 ? "D" : "N", edge, field));
  let u;
  try {
    u = solveLaplace(conditions, { tolerance });
  } catch (error) {
    if (!(tolerance && error instanceof ConvergenceError)) throw error;
    u = error.solution;
  }
  expect(u.errorEstimate).toBeLessThan(1e-4);
  for (const point of RADII.map((r) => [r, (r * r) / 4]))
    expect(Math.abs(u.at(point) - field.value(point))).toBeLessThanOrEqual(2 * u.errorEstimate);
});

test.each(["D", "N"])("a horn between a line and a circle, with walls of kind %s", (kind) => {
  const { edges } = horn;
  const conditions = edges.map((edge, k) => conditionOf(k === 1 ? "D" : kind, edge, field));
  const exact = {
    field,
    targets: [...beside(edges, 1e-5), ...RADII.map((r) => [r, (r * r) / 4])],
    corners: edges.map((edge) => edge.point(0)),
    // In a cusp the width limits gradients, not the distance to its tip.
    hasGradients: false,
  };
  expectPromises((options) => solveLaplace(conditions, options), exact, [1e-6]);
});

test.each([0.05, 0.01, 0.002])("a hot patch %f wide is found on an edge", (width) => {
  const dirichlet = ([x, y]) => (y === 1 && Math.abs(x - 0.313) < width / 2 ? 1 : 0);
  const u = solveLaplace({ boundary: rectangle({ size: [2, 2] }), dirichlet });
  // The sine series of the data, each term of which decays away from the top.
  const terms = range(40, (j) => ((j + 1) * PI) / 2).map(
    (k) => (sin(k * 1.313) * sin((k * width) / 2) * sin(k)) / (k * Math.cosh(k)),
  );
  expect(Math.abs(u.at([0, 0]) - terms.reduce((a, b) => a + b))).toBeLessThanOrEqual(1e-10);
});

test("two patches of flux on a circle", () => {
  const u = solveLaplace(
    { boundary: circle(), neumann: ([x]) => (Math.abs(x) > 0.9 ? Math.sign(x) : 0) },
    { tolerance: 1e-8 },
  );
  expectRelative(u.gradient([0, 0])[0], (4 / PI) * Math.sqrt(0.19), 1e-8);
});

test("a square far from the origin", () => {
  const [bottom, right, top, left] = rectangle({ center: [1000, -2000], size: [1, 1] }).edges;
  const u = solveLaplace([
    { boundary: top, dirichlet: 1 },
    { boundary: [bottom, right, left], dirichlet: 0 },
  ]);
  expect(Math.abs(u.at([1000, -2000]) - 0.25)).toBeLessThanOrEqual(1e-10);
});

test("two circles 1e-7 apart", () => {
  const conditions = [-1, 1].map((sign) => ({
    boundary: circle({ center: [sign * (1 + 5e-8), 0] }),
    dirichlet: sign / 2,
  }));
  expectRelative(solveLaplace(conditions, { ...exterior, tolerance: 1e-6 }).flux(1), PI / Math.acosh(1 + 5e-8), 1e-6);
});

test("four slits that meet in a cross have the capacity 1 / √2", () => {
  const arms = [
    [1, 0],
    [0, 1],
    [-1, 0],
    [0, -1],
  ].map((tip) => segment([0, 0], tip));
  expectRelative(
    capacitanceMatrix([arms], { enclosure: circle({ radius: 1e4 }) })[0][0],
    (2 * PI) / Math.log(1e4 * Math.SQRT2),
    1e-10,
  );
});

test.each([4, 100])("a checkerboard of contrast %i conducts as its geometric mean", (permittivity) => {
  const [bottom, right, top, left] = rectangle({ size: [2, 2] }).edges;
  const conditions = [
    { boundary: left, dirichlet: 1 },
    { boundary: right, dirichlet: 0 },
    { boundary: [bottom, top], neumann: 0 },
    ...[1, -1].map((x) => ({ boundary: between([0, x], [0, x]), permittivity })),
  ];
  expectRelative(solveLaplace(conditions, { tolerance: 1e-6 }).flux(0), Math.sqrt(permittivity), 1e-6);
});

test("squares of permittivity 1e6 and 1e-6 have opposite dipoles, by Keller's theorem", () => {
  const ring = rings([2], 64);
  const [high, low] = [1e6, 1e-6].map((permittivity) =>
    solveLaplace({ boundary: rectangle({ size: [1, 1] }), permittivity }, { ...exterior, gradientAtInfinity: [1, 0] })
      .evaluate(ring)
      .reduce((sum, value, j) => sum + (value - ring[j][0]) * ring[j][0], 0),
  );
  expectRelative(high, -low, 1e-9);
});

test("two wires whose sleeves touch have half the capacitance of one whose sleeve rests on the ground", () => {
  const [wires, sleeves] = [0.5, 1].map((radius) => [1, -1].map((y) => circle({ center: [0, y], radius })));
  const materials = sleeves.map((boundary) => ({ boundary, permittivity: 3 }));
  const [[single]] = capacitanceMatrix([wires[0]], { ground: 0, materials: [materials[0]] });
  expectRelative(capacitanceMatrix(wires, { materials })[0][0], single / 2, 1e-9);
});
