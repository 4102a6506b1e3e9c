import fc from "fast-check";
import { expect, test } from "vitest";
import { matrixProduct, matrixVector } from "../../src/kernels/matrix.js";
import { factorize } from "../../src/numerics/lu.js";
import { onBothBackends } from "../support/backends.js";
import { largest, largestError, range } from "../support/measure.js";
import { noise } from "../support/random.js";

function byDefinition(m, n, k, a, b) {
  return range(m * n, (i) => range(k).reduce((sum, p) => sum + a[Math.floor(i / n) * k + p] * b[p * n + (i % n)], 0));
}

function checkProduct(m, n, k) {
  const [a, b] = [noise(m * k, 1), noise(k * n, 2)];
  const product = onBothBackends(() => {
    const out = new Float64Array(m * n).fill(NaN);
    if (n === 1) matrixVector(m, k, a, b, out);
    else matrixProduct(m, n, k, a, b, out);
    return out;
  });
  expect(largestError(product, byDefinition(m, n, k, a, b)), `${m} × ${k} × ${n}`).toBeLessThan(1e-13);
}

function solve(matrix, n, rightSide) {
  return onBothBackends(() => {
    const x = Float64Array.from(rightSide);
    factorize(Float64Array.from(matrix), n)(x);
    return x;
  }, 1e-9);
}

test("products match the definition at every remainder, and across the blocks", () => {
  for (const m of range(10)) for (const n of range(10)) for (const k of [0, 1, 2, 3, 9, 18]) checkProduct(m, n, k);
  checkProduct(7, 515, 261);
  checkProduct(261, 6, 515);
});

test("LU leaves a residual at the level of rounding", () => {
  const check = (n) => {
    const matrix = noise(n * n, n);
    const x = solve(matrix, n, noise(n));
    expect(largestError(byDefinition(n, 1, n, matrix, x), noise(n))).toBeLessThanOrEqual(
      1e-15 * n * largest([1, ...x]),
    );
  };
  range(20).forEach(check);
  fc.assert(fc.property(fc.integer({ min: 20, max: 300 }), check), { numRuns: 8 });
});

test("LU pivots past a zero and a tiny diagonal", () => {
  expect([...solve([0, 2, 4, 0], 2, [2, 8])]).toEqual([2, 1]);
  expect(largestError(solve([1e-20, 1, 1, 1], 2, [1, 2]), [1, 1])).toBeLessThan(1e-15);
});
