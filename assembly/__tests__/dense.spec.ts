import { interpolateVectors, invertMatrix } from "../dense";
import { getInt } from "../simd";
import { blank, doubles, expectNear } from "./support";

describe("dense factorisations", () => {
  test("a matrix whose first pivot is zero has its inverse", () => {
    const matrix = doubles([0, 1, 4, 1, 2, 3, 5, 6, 0]);
    invertMatrix(matrix, 3, blank(3));
    expectNear(matrix, [18, -24, 5, -15, 20, -4, 4, -5, 1], 1e-12);
  });

  test("of u / 2 − v / 4, v and u, the two longest are chosen and give the third", () => {
    const order = blank(3);
    const weights = blank(9);
    const vectors = doubles([1.75, 1.5, -1, 1, 2, 4, 4, 4, 0]);
    expect(interpolateVectors(vectors, 3, 3, 1e-12, order, weights, blank(12))).toBe(2);
    expect(getInt(order, 0)).toBe(2);
    expect(getInt(order, 1)).toBe(1);
    expectNear(weights, [0.5, -0.25, 0, 1, 1, 0]);
  });
});
