import { luFactor, luSolve } from "../lu";
import { matrixProduct, matrixVector } from "../matrix";
import { at, get, set } from "../simd";
import { blank, doubles, expectNear, roots } from "./support";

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
