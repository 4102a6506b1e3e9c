import { evaluateCells } from "../cells";
import { get, getInt } from "../simd";
import { blank, doubles, expectNear, integers } from "./support";

/** The square of half-width 4 as one cell, whose record is the first. Beyond it lies no domain. */
function oneCell(record: f64[], nodes: usize, targets: f64[], components: i32, out: usize, indices: usize): i32 {
  const settings = doubles([0, 0, 1, 4, -1, 1e-3, 0, 0]);
  const count = targets.length / 2;
  return evaluateCells(
    settings,
    integers([-1]),
    doubles(record),
    nodes,
    doubles(targets),
    count,
    components,
    out,
    indices,
  );
}

describe("cells", () => {
  test("a polynomial and a logarithm have their value, and a target beyond the tree has none", () => {
    // 1 + 2iζ with ζ = (z − 1) / 2, plus 3 log |z + 1|.
    const record: f64[] = [1, 0, 0.5, 4, 0, 0, 1, 0, 1, 0, 0, 2, 0, 0, 0, 0, -1, 0, 3];
    const out = blank(3);
    expect(oneCell(record, blank(0), [0, 0, -1, 2, 5, 0], 1, out, blank(3))).toBe(0);
    expectNear(out, [1, -1 + 3 * Math.LN2]);
    expect(isNaN(get(out, 2))).toBe(true);
  });

  test("the barycentric formula on the nodes ±1 gives z inside, NaN outside, and lists a target on a node", () => {
    // The weights y/2 make the denominator 1 / (1 − z²), and the values y make the numerator z / (1 − z²).
    const nodes = doubles([1, -1, 0, 0, 0.5, -0.5, 0, 0, 0.5, 0.5, 0, 0]);
    const record: f64[] = [0, 0, 1, 1, 4, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 12];
    const out = blank(6);
    const indices = blank(3);
    expect(oneCell(record, nodes, [0.5, 0.25, 2, 0, 1, 0], 2, out, indices)).toBe(1);
    expectNear(out, [0.5, -0.25]);
    expect(isNaN(get(out, 2))).toBe(true);
    expect(getInt(indices, 0)).toBe(2);
  });
});
