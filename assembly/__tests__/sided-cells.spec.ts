import { evaluateSided } from "../sided-cells";
import { getInt } from "../simd";
import { blank, doubles, expectNear, integers } from "./support";

/** The square [−1, 1]² as one cell, cut by y = x² / 2, with 1 + 2iz above and 3z below. */
function acrossParabola(targets: f64[], components: i32, out: usize, left: usize): i32 {
  const settings = doubles([1, -1, -1, 2.0 ** 29]);
  const record = doubles([0, 0, 1, 2, 2, 3, 1, 0, 1e-9, -1e-9, 0, 0, 0.5, 1, 0, 0, 2, 0, 0, 3, 0]);
  return evaluateSided(settings, integers([-2]), record, doubles(targets), targets.length / 2, components, out, left);
}

describe("cells with two sides", () => {
  test("each side has its own polynomial, and a target on the curve or beyond the tree is left", () => {
    const out = blank(4);
    const left = blank(4);
    expect(acrossParabola([0.5, 0.25, 0.5, 0.0625, 0.5, 0.125, 2, 0], 1, out, left)).toBe(2);
    expectNear(out, [0.5, 1.5]);
    expect(getInt(left, 0)).toBe(2);
    expect(getInt(left, 1)).toBe(3);
  });

  test("two components are the complex conjugate", () => {
    const out = blank(4);
    expect(acrossParabola([0.5, 0.25, 0.5, 0.0625], 2, out, blank(2))).toBe(0);
    expectNear(out, [0.5, -1, 1.5, -0.1875]);
  });
});
