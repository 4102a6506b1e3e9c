import fc from "fast-check";
import { expect, test } from "vitest";
import { fitFourier } from "../src/numerics/fit-fourier.js";
import { bandwidth, derivative, derivativesAt, interpolate, sample } from "../src/numerics/fourier.js";
import { gaussOn } from "../src/numerics/gauss.js";
import { gmres } from "../src/numerics/gmres.js";
import { turningRates } from "../src/numerics/harmonics.js";
import { largestError, range, relativeError } from "./support/measure.js";
import { noise } from "./support/random.js";

test.each([1, 2, 5, 48, 301])("the Gauss rule of %i points is exact to degree 2n − 1", (n) => {
  const { nodes, weights } = gaussOn(n, 0, 1);
  for (const power of [0, n, 2 * n - 1]) {
    const integral = nodes.reduce((sum, x, i) => sum + weights[i] * x ** power, 0);
    expect(integral * (power + 1)).toBeCloseTo(1, 13);
  }
});

test("a Fourier interpolant meets its samples, and shifted samples lie on it", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 200 }), fc.double({ min: -7, max: 7, noNaN: true }), (n, shift) => {
      const series = interpolate(noise(2 * n));
      expect(largestError(sample(series, n), noise(2 * n))).toBeLessThan(1e-14);
      const jet = [...sample(series, n, shift).slice(0, 2), ...sample(derivative(series), n, shift).slice(0, 2)];
      expect(largestError(derivativesAt(series, shift, 2), jet)).toBeLessThan(1e-13 * n);
    }),
  );
});

test.each([128, 256, 1024])("a fit finds cos(%i t), which a coarse grid takes for a constant", (k) => {
  const samplesAt = (n, shift) =>
    new Float64Array(2 * n).map((_, i) => (i & 1 ? 0 : Math.cos(k * (shift + (Math.PI * i) / n))));
  const { series, settled } = fitFourier(samplesAt, { enough: () => 1e-10, rounding: () => 0 });
  expect(settled).toBe(true);
  expect(bandwidth(series)).toBeGreaterThanOrEqual(k);
  expect(derivativesAt(series, 0.3, 1)[0]).toBeCloseTo(Math.cos(0.3 * k), 10);
});

test("GMRES solves a system with five distinct eigenvalues in five steps", () => {
  const diagonal = (x) => x.map((value, i) => value * (1 + (i % 5)));
  let steps = 0;
  const { x, converged } = gmres((v) => (steps++, diagonal(v)), diagonal(noise(200)), { tolerance: 1e-12 });
  expect([converged, steps]).toEqual([true, 5]);
  expect(relativeError(x, noise(200))).toBeLessThan(1e-12);
});

test("GMRES says when its steps run out", () => {
  const shift = (x) => x.map((_, i) => x[(i + 1) % x.length]);
  expect(gmres(shift, new Float64Array(1001).fill(1, 0, 1), { tolerance: 1e-12 }).converged).toBe(false);
});

test("the squares of the three turning rates add up to the spherical Laplacian", () => {
  const series = noise(144);
  const squares = range(3, (axis) => turningRates(turningRates(series)[axis])[axis]);
  const laplacian = series.map((value, i) => -value * Math.floor(Math.sqrt(i)) * (Math.floor(Math.sqrt(i)) + 1));
  expect(
    relativeError(
      series.map((_, i) => squares[0][i] + squares[1][i] + squares[2][i]),
      laplacian,
    ),
  ).toBeLessThan(1e-14);
});
