// The kernels on their own, against closed forms. test/kernels/ compares each with its twin.

import { smoothFft } from "../fft";
import { evaluateHarmonics, legendreSynthesis } from "../harmonics";
import { luFactor, luSolve } from "../lu";
import { matrixProduct, matrixVector } from "../matrix";
import { tiltHarmonics } from "../rotation";
import { at, get, polynomial, set, set2 } from "../simd";
import { cauchySum, doubleLayerMatrix, doubleLayerSum, seriesSums } from "../sums2d";
import { layerGradientSum, layerSum } from "../sums3d";
import { blank, doubles, expectNear, roots } from "./support";

describe("sums in the plane", () => {
  test("the double layer of 1 on a circle is −1 inside and 0 outside, and nothing is written past the end", () => {
    const out = blank(5);
    doubleLayerSum(roots(81), roots(81, 1.0 / 81), 81, doubles([0, 0, 2, 1, 0.3, -0.4, -3, 0, 0.1, 0.5]), 5, out);
    expectNear(out, [-1, 0, -1, 0, -1]);
    expect(isNaN(get(out, 5))).toBe(true);
  });

  test("the Cauchy sum on n roots of unity is 1 / (1 − zⁿ)", () => {
    const out = doubles([0, 0, 0, 0, 10, 0]);
    cauchySum(roots(3), roots(3, 1.0 / 3), 3, doubles([0.5, 0, 0, 1, 2, 0]), 3, out);
    expectNear(out, [8.0 / 7, 0, 0.5, -0.5, 10 - 1.0 / 7, 0]);
  });

  test("the matrix of a circle is −1 / 2n off the diagonal, and its rows add up to 0", () => {
    const out = blank(25);
    doubleLayerMatrix(roots(5), roots(5, 0.2), 5, out);
    for (let i = 0; i < 25; i++) expectNear(at(out, i), [i % 6 == 0 ? 0.4 : -0.1]);
  });

  test("K1 and K2 are the Taylor coefficients of the kernel along the normal", () => {
    // A dipole (1, 0) at the origin gives 1 / (2 − ε) at (2 − ε, 0).
    const out = blank(2);
    seriesSums(doubles([0, 0]), doubles([1, 0]), 1, doubles([2, 0, 1, 0]), out);
    expectNear(out, [0.25, 0.125]);
  });

  test("a complex polynomial has its value", () => {
    const out = blank(2);
    set2(out, 0, polynomial(doubles([1, 0, 0, 2, 3, 0, 4, -1]), 4, f64x2(0, 0.5)));
    expectNear(out, [-0.875, -0.5]);
  });
});

describe("sums in space", () => {
  test("charges and dipoles on an axis have their potential and gradient", () => {
    const sources = doubles([
      1, 2, 4, 5, 0, 0, 0, 0, 0, 0, 0, 0, 3, 1, 1, 2, 1, 9, 9, 25, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 8, 0,
    ]);
    const target = doubles([0, 0, 0, 1]);
    const out = blank(4);
    layerSum(sources, 4, target, 1, out);
    layerGradientSum(sources, 4, target, 1, at(out, 1));
    expectNear(out, [-2 + 1 + 2 - 1, -4 + 0.5 + 0.5 - 0.4, 0, 0]);
  });
});

describe("FFT", () => {
  test("a wave becomes a spike at every radix", () => {
    const lengths = [2, 3, 4, 5, 8, 60, 120, 256, 512];
    for (let i = 0; i < lengths.length; i++) {
      const n = lengths[i];
      const data = roots(n, 1.0 / n);
      smoothFft(data, n, 1, -1, roots(n), blank(2 * n));
      for (let k = 0; k < n; k++) expectNear(at(data, 2 * k), [k == 1 ? 1 : 0, 0]);
    }
  });
});

describe("matrices", () => {
  test("a product smaller than a tile has its value", () => {
    const out = blank(6);
    matrixProduct(2, 3, 2, doubles([1, 2, 3, 4]), doubles([5, 6, 7, 8, 9, 10]), out);
    expectNear(out, [21, 24, 27, 47, 54, 61], 0);
  });

  test("LU solves a system of several panels whose diagonal is zero", () => {
    const n = 37;
    const matrix = blank(n * n);
    const x = roots(n);
    const b = blank(n);
    const pivots = blank(n);
    for (let i = 0; i < n * n; i++) set(matrix, i, i % (n + 1) == 0 ? 0 : Math.sin(i * i));
    matrixVector(n, n, matrix, x, b);
    luFactor(matrix, n, pivots, blank(8 * (n + 1)));
    luSolve(matrix, n, pivots, b);
    for (let i = 0; i < n; i++) expectNear(at(b, i), [get(x, i)], 1e-11);
  });
});

describe("harmonics", () => {
  test("evaluation and synthesis give 1 + 2y + 3z + 4x", () => {
    const constant = sqrt(4 * Math.PI);
    const linear = constant / sqrt(3.0);
    const table = doubles([sqrt(3.0), 0, 0, 0, 0, 0, 0, 0]);
    const values = blank(3);
    const packed = doubles([constant, 4 * linear, 0, 2 * linear, 3 * linear, 0, 0, 0]);
    evaluateHarmonics(packed, 2, 2, 1, table, doubles([0.6, 0.8, 0, 0, 0, -1, 0, 0.6, 0.8]), 3, values, blank(8));
    expectNear(values, [5, -2, 4.6]);

    const modes = blank(16);
    const series = doubles([constant, 2 * linear, 3 * linear, 4 * linear]);
    legendreSynthesis(series, 2, 2, table, doubles([1, 0.8, 0, -0.6]), doubles([0, 0.6, 1, 0.8]), 4, modes, blank(20));
    expectNear(modes, [4, 3.4, 1, -0.8, 0, 0, 0, 0, 0, 2.4, 4, 3.2, 0, 1.2, 2, 1.6]);
  });

  test("a quarter turn takes x to z and z to −x", () => {
    const out = blank(4);
    tiltHarmonics(doubles([1, 2, 3, 4]), 2, 1, Math.SQRT1_2, Math.SQRT1_2, out, blank(40));
    expectNear(out, [1, 2, 4, -3]);
  });
});
