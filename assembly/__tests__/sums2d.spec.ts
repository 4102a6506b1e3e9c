import { at, get, polynomial, set2 } from "../simd";
import { cauchySum, doubleLayerMatrix, doubleLayerSum, seriesSums } from "../sums2d";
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
