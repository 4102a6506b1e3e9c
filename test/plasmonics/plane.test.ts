// Particles in the plane, against closed forms and identities.

import fc from "fast-check";
import { circle, ellipse, polygon, rectangle, solveLaplace, star } from "layerpot";
import { particles } from "layerpot/plasmonics";
import { createPool } from "layerpot/pool";
import { expect, test } from "vitest";
import { abs, minus, over, times } from "../support/complex.js";
import { largest, largestError, range } from "../support/measure.js";
import { across, asComplex, diagonalError, dimer, discSeries, ellipsoidal, fieldError } from "../support/plasmons.js";

const { PI, tanh, atanh, sin, cos } = Math;

test("an ellipse has its closed form at any lossy permittivity", () => {
  const body = particles(ellipse({ center: [5, -3], radii: [2, 1] }), { tolerance: 1e-10 });
  const part = (min, max) => fc.double({ min, max, noNaN: true });
  fc.assert(
    fc.property(part(-30, 30), part(0.01, 10), fc.constantFrom(1, -1), (re, loss, sign) => {
      const exact = ellipsoidal([2, 1], [re, sign * loss]).polarizability;
      expect(diagonalError(body.polarizability({ re, im: sign * loss }), exact)).toBeLessThanOrEqual(1e-10);
    }),
    { seed: 14, numRuns: 50 },
  );
});

test("a permittivity of 1, or no field, gives no response", () => {
  const body = particles(star());
  expect(largest(body.polarizability(1).flatMap((row) => row.flatMap(({ re, im }) => [re, im])))).toBe(0);
  expect(body.nearField(1, [2, 1]).re.at([0.25, 0.5])).toBeCloseTo(-1, 14);
  expect(largest(body.nearField(-3, [0, 0]).re.evaluate([0.25, 0.5, 3, 4]))).toBe(0);
});

test("two discs have the bipolar series, in the gap and across both boundaries, also in the pool", async () => {
  const [bodies, permittivity] = [dimer(2, 0.05), [-4.5, 0.2]];
  const pair = particles(bodies, { tolerance: 1e-10 });
  const exact = discSeries(0.05, permittivity);
  expect(diagonalError(pair.polarizability(asComplex(permittivity)), exact.polarizability)).toBeLessThanOrEqual(1e-10);
  const near = pair.nearField(asComplex(permittivity), [3, -1]);
  const points = [[0, 0], [40, 70], ...bodies.flatMap((body) => across(body, [0, 0.1, 2, 3, PI]))];
  const { error } = fieldError(near, points, (point) => minus(times(3, exact.at(point, 0)), exact.at(point, 1)));
  expect(error).toBeLessThanOrEqual(2 * near.re.errorEstimate);
  expect(near.re.errorEstimate).toBeLessThanOrEqual(1e-10 * largest(near.re.evaluate(points.slice(2))) * 2);
  const pool = createPool({ workers: 1 });
  try {
    expect(largestError(await pool.evaluate(near.im, points), near.im.evaluate(points))).toBeLessThanOrEqual(1e-11);
  } finally {
    await pool.close();
  }
});

test("an ellipse resonates at −coth kξ and −tanh kξ, and its modes inside are Chebyshev polynomials", () => {
  const found = particles(ellipse({ radii: [2, 1] }), { tolerance: 1e-9 }).resonances(6);
  const angles = range(9, (j) => 0.2 + 0.7 * j);
  found.forEach(({ permittivity, mode }, j) => {
    const k = 1 + (j >> 1);
    const [exact, wave] = permittivity < -1 ? [-1 / tanh(k * atanh(0.5)), cos] : [-tanh(k * atanh(0.5)), sin];
    expect(Math.abs(permittivity / exact - 1)).toBeLessThanOrEqual(1e-9);
    const values = mode.evaluate(angles.map((t) => [2 * cos(t), sin(t)]));
    const height = values[0] / wave(k * angles[0]);
    expect(Math.abs(height)).toBeCloseTo(1, 2);
    const waves = angles.map((t) => height * wave(k * t));
    expect(largestError(values, waves)).toBeLessThanOrEqual(1e-8);
  });
  expect(found.filter(({ permittivity }) => permittivity < -1)).toHaveLength(3);
});

test("every resonance of two discs has two modes", () => {
  const { rim } = discSeries(0.5, [2, 0]);
  const found = particles(dimer(2, 0.5), { tolerance: 1e-8 }).resonances(4);
  const exact = [-1 / tanh(rim), -1 / tanh(rim), -tanh(rim), -tanh(rim)];
  const values = found.map(({ permittivity }) => permittivity).sort((a, b) => a - b);
  expect(largestError(values, exact)).toBeLessThanOrEqual(1e-8);
  const [a, b] = found.filter(({ permittivity }) => permittivity < -1).map(({ mode }) => mode.gradient([0, 0.3]));
  const [c, d] = found.filter(({ permittivity }) => permittivity < -1).map(({ mode }) => mode.at([1, 0.5]));
  expect(Math.hypot(a[0] * d - b[0] * c, a[1] * d - b[1] * c)).toBeGreaterThan(0.01);
});

test("a near-circle's faint resonances are its own, and in order", () => {
  const found = particles(ellipse({ radii: [1.001, 1] })).resonances(6);
  const permittivities = found.map(({ permittivity }) => permittivity);
  const exact = range(6, (j) => -(tanh((1 + (j >> 1)) * atanh(1 / 1.001)) ** (j % 2 ? 1 : -1)));
  expect(largestError(permittivities, exact)).toBeLessThanOrEqual(1e-12);
});

test("a disc resonates at −1 alone", () => {
  for (const { permittivity, mode } of particles(circle()).resonances(5)) {
    expect(permittivity).toBeCloseTo(-1, 12);
    const [inside, outside] = [1 - 1e-13, 1 + 1e-13].map((x) => mode.gradient([x, 0])[0]);
    expect(inside + outside).toBeCloseTo(0, 8);
  }
});

test("a conducting square has the polarizability Γ(1/4)⁴ / 8π²", () => {
  const exact = 3.625609908221908 ** 4 / (8 * PI * PI);
  const matrix = particles(rectangle({ size: [1, 1] })).polarizability(1e30);
  expect(
    diagonalError(matrix, [
      [exact, 0],
      [exact, 0],
    ]),
  ).toBeLessThanOrEqual(1e-10);
});

test("a dielectric triangle has the field that solveLaplace finds", () => {
  const boundary = polygon([0, 0, 2, 0, 0.5, 1]);
  const { re } = particles(boundary, { tolerance: 1e-7 }).nearField(5, [1, 2]);
  const u = solveLaplace({ boundary, permittivity: 5 }, { side: "exterior", gradientAtInfinity: [-1, -2] });
  const points = across(boundary, [0, 1e-9, 1, (2 * PI) / 3, 4]);
  expect(largestError(re.evaluate(points), u.evaluate(points))).toBeLessThanOrEqual(2 * re.errorEstimate);
  expect(re.errorEstimate).toBeLessThanOrEqual(3e-7);
});

test("inside the band of its corners, a lossy rectangle obeys Keller's duality", () => {
  const body = particles(rectangle({ size: [2, 1] }), { tolerance: 1e-6 });
  const permittivity = [-2.5, 1];
  const [first, second] = [permittivity, over(1, permittivity)].map((own) => body.polarizability(asComplex(own)));
  const dual = [1, 0].map((k) => [-second[k][k].re, -second[k][k].im]);
  expect(diagonalError(first, dual)).toBeLessThanOrEqual(2e-6);
  expect(abs(minus(...dual))).toBeGreaterThan(1);
  expect(first[0][0].im).toBeGreaterThan(0);
});
