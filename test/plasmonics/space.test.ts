// Particles in space, against closed forms and the bispherical series.

import { ellipsoid, sphere } from "layerpot";
import { particles } from "layerpot/plasmonics";
import { createPool } from "layerpot/pool";
import { expect, test } from "vitest";
import { abs, minus, times } from "../support/complex.js";
import { largestError, range } from "../support/measure.js";
import { across, asComplex, diagonalError, dimer, ellipsoidal, fieldError, sphereSeries } from "../support/plasmons.js";

const PLACES = [
  [0, 0],
  [0.2, 1],
  [1.5, 4],
  [3, 2],
  [Math.PI, 0],
];

test("a sphere resonates at −(l + 1) / l, 2l + 1 times, with modes that fall as r^−(l + 1)", () => {
  const found = particles(sphere({ radius: 2 })).resonances(15);
  const degrees = [1, 2, 3].flatMap((l) => range(2 * l + 1, () => l));
  const values = found.map(({ permittivity }) => permittivity);
  expect(
    largestError(
      values,
      degrees.map((l) => -(l + 1) / l),
    ),
  ).toBeLessThanOrEqual(1e-6);
  found.forEach(({ mode }, j) => {
    const [inside, on, outside] = [0.5, 1, 2].map((r) => mode.at([0.96 * r, 1.2 * r, 1.28 * r]));
    expect(largestError([inside, outside], [on / 2 ** degrees[j], on / 2 ** (degrees[j] + 1)])).toBeLessThan(1e-6);
  });
  // The three dipoles are at right angles.
  const [a, b, c] = found.map(({ mode }) => mode.gradient([0, 0, 0]));
  for (const [p, q] of [
    [a, b],
    [b, c],
    [c, a],
  ])
    expect(p[0] * q[0] + p[1] * q[1] + p[2] * q[2]).toBeCloseTo(0, 6);
});

test.each([[[1, 1, 1]], [[1, 1, 3]], [[2, 1, 1.5]]])("a metal ellipsoid of radii %j has its closed form", (radii) => {
  const [boundary, permittivity] = [ellipsoid({ radii }), [-3, 0.3]];
  const body = particles(boundary);
  const { polarizability, inside } = ellipsoidal(radii, permittivity);
  expect(diagonalError(body.polarizability(asComplex(permittivity)), polarizability)).toBeLessThanOrEqual(1e-6);
  const near = body.nearField(asComplex(permittivity), [1, 0, -2]);
  const points = across(boundary, PLACES).filter((point) => boundary.contains(point));
  const exact = ([x, , z]) => minus(times(2 * z, inside[2]), times(x, inside[0]));
  expect(fieldError(near, points, exact).error).toBeLessThanOrEqual(2 * near.re.errorEstimate);
  expect(near.re.errorEstimate).toBeLessThanOrEqual(1e-6 * (2 * abs(inside[0]) + 2 * radii[2] * abs(inside[2])));
});

test("two spheres have the bispherical series, in the gap and across both surfaces, also in the pool", async () => {
  const [bodies, permittivity] = [dimer(3, 0.1), [-4.4, 0.2]];
  const pair = particles(bodies);
  const exact = sphereSeries(0.1, permittivity);
  const { re, im } = pair.polarizability(asComplex(permittivity))[2][2];
  expect(abs(minus([re, im], exact.polarizability))).toBeLessThanOrEqual(1e-6 * abs(exact.polarizability));
  const near = pair.nearField(asComplex(permittivity), [0, 0, 1]);
  const points = [[0, 0, 0.01], [3, 4, 5], ...bodies.flatMap((body) => across(body, PLACES))];
  const { error, size } = fieldError(near, points, exact.at);
  expect(error).toBeLessThanOrEqual(Math.min(2 * near.re.errorEstimate, 1e-6 * size));
  const inGap = [near.re, near.im].map((part) => -part.gradient([0, 0, 0])[2]);
  expect(abs(minus(inGap, exact.inGap))).toBeLessThanOrEqual(1e-6 * abs(exact.inGap));
  const pool = createPool({ workers: 1 });
  try {
    expect(largestError(await pool.evaluate(near.re, points), near.re.evaluate(points))).toBeLessThan(1e-6 * size);
  } finally {
    await pool.close();
  }
});
