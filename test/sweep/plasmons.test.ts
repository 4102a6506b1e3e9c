// Particles across shapes, permittivities and tolerances, against closed forms and series.

import { ellipse, ellipsoid, kite, polygon, solveLaplace, sphere, star, surface } from "layerpot";
import { particles } from "layerpot/plasmonics";
import { expect, test } from "vitest";
import { abs, add, minus, over, times } from "../support/complex.js";
import { largest, largestError, range } from "../support/measure.js";
import {
  across,
  asComplex,
  diagonalError,
  dimer,
  discSeries,
  ellipsoidal,
  fieldError,
  sphereSeries,
} from "../support/plasmons.js";

const { PI, sin, cos, tanh } = Math;
const PERMITTIVITIES = [
  [4, 0],
  [0, 0],
  [-30, 1],
  [-6, 0.1],
  [-1.6, 0.1],
];
const ANGLES = [0, 0.003, 0.05, 0.7, 2, 3.1, PI];
const PLACES = ANGLES.map((theta, j) => [theta, j]);

function expectField(near, points, exactAt, tolerance) {
  const { error, size } = fieldError(near, points, exactAt);
  expect(error).toBeLessThanOrEqual(2 * near.re.errorEstimate);
  expect(error).toBeLessThanOrEqual(tolerance * size);
}

test.each([
  [1, 1e-11],
  [0.1, 1e-3],
  [0.01, 1e-9],
  [1e-3, 1e-5],
])("two discs %d apart, at %d", (gap, tolerance) => {
  const bodies = dimer(2, gap);
  const [far, near] = [0, 1].map(() => particles(bodies, { tolerance }));
  const points = bodies.flatMap((body) => across(body, ANGLES));
  for (const permittivity of PERMITTIVITIES) {
    const exact = discSeries(gap, permittivity);
    const matrix = far.polarizability(asComplex(permittivity));
    expect(diagonalError(matrix, exact.polarizability)).toBeLessThanOrEqual(tolerance);
    expectField(near.nearField(asComplex(permittivity), [1, 0]), points, (point) => exact.at(point, 0), tolerance);
  }
});

test.each([
  [[1, 0.5], 1e-11],
  [[1, 0.1], 1e-3],
  [[1, 0.01], 1e-6],
  [[3e-9, 1e-9], 1e-9],
  [[1, 1, 0.1], 1e-6],
  [[1, 1, 10], 1e-8],
  [[1, 2, 4], 1e-3],
  [[4e-8, 3e-8, 2e-8], 1e-6],
])("the ellipse or ellipsoid %j, at %d", (radii, tolerance) => {
  const boundary = (radii.length === 2 ? ellipse : ellipsoid)({ radii });
  const body = particles(boundary, { tolerance });
  const field = radii.map(() => 1);
  const all = across(boundary, radii.length === 2 ? ANGLES : PLACES, Math.min(...radii));
  const points = all.filter((point) => boundary.contains(point));
  for (const permittivity of PERMITTIVITIES.slice(2)) {
    const { polarizability, inside } = ellipsoidal(radii, permittivity);
    expect(diagonalError(body.polarizability(asComplex(permittivity)), polarizability)).toBeLessThanOrEqual(tolerance);
    const near = body.nearField(asComplex(permittivity), field);
    const { error, size } = fieldError(near, points, (point) => add(...point.map((x, k) => times(-x, inside[k]))));
    expect(error).toBeLessThanOrEqual(2 * near.re.errorEstimate);
    expect(error).toBeLessThanOrEqual(tolerance * Math.max(size, ...radii));
  }
});

test.each([
  [2, 1e-10],
  [0.3, 1e-3],
  [0.1, 1e-7],
  [0.05, 1e-4],
])("two spheres %d apart, at %d", (gap, tolerance) => {
  const bodies = dimer(3, gap);
  const pair = particles(bodies, { tolerance });
  const points = bodies.flatMap((body) => across(body, PLACES));
  for (const permittivity of PERMITTIVITIES) {
    const exact = sphereSeries(gap, permittivity);
    const { re, im } = pair.polarizability(asComplex(permittivity))[2][2];
    expect(abs(minus([re, im], exact.polarizability))).toBeLessThanOrEqual(tolerance * abs(exact.polarizability));
    expectField(pair.nearField(asComplex(permittivity), [0, 0, 1]), points, exact.at, tolerance);
  }
});

test.each([
  ["an ellipse", [ellipse({ radii: [3, 1] })], 14, (j) => (1 + (j >> 1)) * Math.atanh(1 / 3)],
  ["two discs 0.01 apart", dimer(2, 0.01), 8, (j) => (1 + (j >> 2)) * Math.acosh(1.005)],
])("the resonances of %s", (_, bodies, count, angleOf) => {
  const found = particles(bodies, { tolerance: 1e-7 }).resonances(count);
  const errors = found.map(({ permittivity }, j) => Math.max(permittivity, 1 / permittivity) / tanh(angleOf(j)) + 1);
  expect(errors).toHaveLength(count);
  expect(largest(errors)).toBeLessThanOrEqual(1e-7);
});

test("a hundred resonances of an ellipse are refused after one short try", () => {
  let reports = 0;
  const body = particles(ellipse({ radii: [2, 1] }), { onProgress: () => expect(++reports).toBeLessThan(400) });
  expect(() => body.resonances(100)).toThrow(/Only 2\d resonances could be told from −1/);
});

test("an ellipsoid's resonances include its dipoles, and two spheres' first is the pole of their series", () => {
  const found = particles(ellipsoid({ radii: [2, 1, 1.5] })).resonances(5);
  const misses = ellipsoidal([2, 1, 1.5]).resonances.map((exact) =>
    Math.min(...found.map(({ permittivity }) => Math.abs(permittivity / exact - 1))),
  );
  expect(largest([misses[0], misses[2]])).toBeLessThanOrEqual(1e-6);
  const [{ permittivity }] = particles(dimer(3, 0.3)).resonances(1);
  const [below, above] = [1, -1].map(
    (side) => sphereSeries(0.3, [permittivity * (1 + side * 1e-6), 0]).polarizability[0],
  );
  expect(Math.min(below, -above)).toBeGreaterThan(1e6);
});

const bumpy = () =>
  surface((theta, phi) => {
    const radius = 1 + 0.1 * sin(theta) ** 3 * cos(3 * phi);
    return [radius * sin(theta) * cos(phi), radius * sin(theta) * sin(phi), 0.8 * radius * cos(theta)];
  });

test.each([
  ["a kite", () => [kite()], [1, 2], 1e-8],
  ["an L and a star", () => [polygon([2, 0, 4, 0, 4, 1, 3, 1, 3, 2, 2, 2]), star()], [1, 2], 1e-5],
  ["a bumpy body and a sphere", () => [bumpy(), sphere({ center: [0, 0, 1.6], radius: 0.5 })], [1, 2, 3], 1e-3],
])("%s of a dielectric has the field that solveLaplace finds", (_, make, field, tolerance) => {
  const bodies = make();
  const { re } = particles(bodies, { tolerance }).nearField(6, field);
  const u = solveLaplace(
    bodies.map((boundary) => ({ boundary, permittivity: 6 })),
    { side: "exterior", gradientAtInfinity: field.map((part) => -part), tolerance: tolerance / 30 },
  );
  const points = bodies.flatMap((body) => across(body, field.length === 2 ? ANGLES : PLACES));
  const exact = u.evaluate(points);
  expect(largestError(re.evaluate(points), exact)).toBeLessThanOrEqual(2 * re.errorEstimate + u.errorEstimate);
  expect(re.errorEstimate).toBeLessThanOrEqual(tolerance * largest(exact));
});

test.each([[[-8, 0.5]], [[-3, 1.5]]])("in a bow tie of permittivity %j, the dual field is D turned by 90°", (value) => {
  const bodies = [1, -1].map((side) => polygon([0.05 * side, 0, side, -0.55, side, 0.55]));
  const tie = particles(bodies, { tolerance: 1e-5 });
  const [first, second] = [tie.nearField(asComplex(value), [1, 0]), tie.nearField(asComplex(over(1, value)), [0, 1])];
  for (const point of range(12, (j) => [1.3 * cos(j) * (j / 12) ** 2, 0.4 * sin(j)])) {
    const local = bodies.some((body) => body.contains(point)) ? value : 1;
    const [a, b] = [first, second].map(({ re, im }) => [0, 1].map((k) => [re, im].map((u) => u.gradient(point)[k])));
    const misses = [minus(times(local, a[0]), b[1]), add(times(local, a[1]), b[0])];
    expect(largest(misses.map(abs))).toBeLessThanOrEqual(1e-4 * largest(b.flat()));
  }
});
