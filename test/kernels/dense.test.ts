import { expect, test } from "vitest";
import { interpolateVectors, invertMatrix } from "../../src/kernels/dense.js";
import { onBothBackends } from "../support/backends.js";
import { largest, largestError, range } from "../support/measure.js";
import { noise } from "../support/random.js";

function product(m, n, k, a, b) {
  return range(m * n, (i) => range(k).reduce((sum, p) => sum + a[Math.floor(i / n) * k + p] * b[p * n + (i % n)], 0));
}

test.each([...range(10), 37, 66])("the inverse of order %i matches its twin, and undoes the matrix", (n) => {
  const matrix = noise(n * n, n);
  const inverse = onBothBackends(() => {
    const own = matrix.slice();
    invertMatrix(own, n, new Float64Array(n));
    return own;
  }, 1e-11);
  const identity = range(n * n, (i) => (i % (n + 1) === 0 ? 1 : 0));
  expect(largestError(product(n, n, n, inverse, matrix), identity)).toBeLessThanOrEqual(1e-14 * n * largest(inverse));
});

test("an interpolative decomposition finds the rank, and rebuilds every vector, at every remainder", () => {
  for (const n of [0, 1, 2, 5, 12, 23])
    for (const m of [...range(10), 41])
      for (const rank of [0, 1, 3, 8]) {
        const vectors = product(n, m, rank, noise(n * rank, 1), noise(rank * m, 2));
        const k = Math.min(n, m, rank);
        const result = onBothBackends(() => {
          const [order, weights, work] = [new Int32Array(n), new Float64Array(n * n), new Float64Array(n * n + n)];
          expect(interpolateVectors(Float64Array.from(vectors), n, m, 1e-10, order, weights, work)).toBe(k);
          return [...order.subarray(0, k), ...weights.subarray(0, n * k)];
        }, 1e-11);
        const chosen = result.slice(0, k).flatMap((i) => vectors.slice(i * m, (i + 1) * m));
        expect(largestError(product(n, m, k, result.slice(k), chosen), vectors)).toBeLessThan(1e-10);
      }
});
