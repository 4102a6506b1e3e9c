import { describe, expect, test } from "vitest";
import { cauchySum, doubleLayerMatrix, doubleLayerSum, seriesSums } from "../../src/kernels/sums2d.js";
import { layerGradientSum, layerSum, SOURCE_ROWS } from "../../src/kernels/sums3d.js";
import { planSummation } from "../../src/plane/multipole/summation.js";
import { onBothBackends } from "../support/backends.js";
import { largestError, range, relativeError } from "../support/measure.js";
import { noise } from "../support/random.js";

const SIZES = [0, 1, 2, 3, 4, 5, 6, 7, 8, 33];
const PAIRS = SIZES.flatMap((n) => SIZES.map((m) => [n, m]));

/** Runs a kernel into an array that starts full of rubbish. */
function written(length, kernel) {
  return onBothBackends(() => {
    const out = new Float64Array(length).fill(NaN);
    kernel(out);
    return out;
  });
}

function unitCircle(n) {
  return Float64Array.from(range(n, (j) => [Math.cos((2 * Math.PI * j) / n), Math.sin((2 * Math.PI * j) / n)]).flat());
}

describe("in the plane", () => {
  test("the double-layer and Cauchy sums match their twins at every remainder", () => {
    for (const [n, m] of PAIRS) {
      const [sources, weights, targets] = [noise(2 * n, 1), noise(2 * n, 2), noise(2 * m, 3)];
      written(m, (out) => doubleLayerSum(sources, weights, n, targets, m, out));
      written(2 * m, (out) => cauchySum(sources, weights, n, targets, m, out.fill(0.25)));
    }
  });

  test("the matrix and the sums of K1 and K2 match their twins at every remainder", () => {
    for (const n of SIZES) {
      written(2, (out) => seriesSums(noise(2 * n, 1), noise(2 * n, 2), n, noise(4, 3), out));
      if (n >= 2) written(n * n, (out) => doubleLayerMatrix(noise(2 * n, 1), noise(2 * n, 2), n, out));
    }
  });

  test("the double layer of 1 on a circle obeys Gauss' law", () => {
    const nodes = unitCircle(101);
    const dipoles = nodes.map((x) => x / 101);
    const sums = written(3, (out) =>
      doubleLayerSum(nodes, dipoles, 101, Float64Array.of(0, 0, 0.3, -0.4, 2, 1), 3, out),
    );
    expect(largestError(sums, [-1, -1, 0])).toBeLessThan(1e-14);
  });

  test("the Cauchy sum over the other roots of unity at 1 is (1 − n) / 2", () => {
    const ones = new Float64Array(30).map((_, i) => 1 - (i & 1));
    const sum = written(2, (out) => cauchySum(unitCircle(15), ones, 15, Float64Array.of(1, 0), 1, out.fill(0)));
    expect(largestError(sum, [-7, 0])).toBeLessThan(1e-14);
  });

  test.each([
    ["spread evenly", (x) => x],
    ["crowded about a point", (x) => x ** 9],
  ])("the fast multipole method matches the direct sum for points %s", (_, place) => {
    const [sources, charges, targets] = [noise(2 * 1501, 1).map(place), noise(2 * 1501, 2), noise(2 * 1203, 3)];
    for (const points of [targets, sources]) {
      const direct = new Float64Array(points.length);
      cauchySum(sources, charges, 1501, points, points.length / 2, direct);
      const fast = onBothBackends(() => planSummation(sources, points)(charges));
      expect(relativeError(fast, direct)).toBeLessThan(1e-13);
    }
  });
});

describe("in space", () => {
  test("the sums match their twins", () => {
    for (const [quarter, m] of PAIRS) {
      const [sources, targets] = [noise(SOURCE_ROWS * 4 * quarter, 1), noise(4 * m, 2)];
      written(m, (out) => layerSum(sources, 4 * quarter, targets, m, out));
      written(3 * m, (out) => layerGradientSum(sources, 4 * quarter, targets, m, out));
    }
  });

  test("the gradient sum is the derivative of the sum", () => {
    const sources = noise(SOURCE_ROWS * 12, 1);
    const target = Float64Array.of(2, -1.5, 1.7, 0.3);
    const shifted = (axis, step) => target.map((x, k) => (k === axis ? x + step : x));
    const at = (point) => written(1, (out) => layerSum(sources, 12, point, 1, out))[0];
    const differences = range(3, (axis) => (at(shifted(axis, 1e-5)) - at(shifted(axis, -1e-5))) / 2e-5);
    const gradient = written(3, (out) => layerGradientSum(sources, 12, target, 1, out));
    expect(relativeError(gradient, differences)).toBeLessThan(1e-8);
  });
});
