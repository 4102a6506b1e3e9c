import { clusterSum, splitClusters } from "../clusters";
import { formMultipoles, SIZE } from "../multipole";
import { at, getInt } from "../simd";
import { blank, doubles, expectNear, integers } from "./support";

describe("clusters", () => {
  test("four points split into their left and right pairs, unless there is no room", () => {
    const points = doubles([3, 0, -1, 0, 3, 2, -3, 0]);
    const order = blank(4);
    const discs = blank(9);
    const links = blank(12);
    expect(splitClusters(doubles([3, 0, -1, 0, 3, 2, -3, 0]), 4, 2, 2, order, discs, links)).toBe(0);
    expect(splitClusters(points, 4, 2, 3, order, discs, links)).toBe(3);
    expectNear(discs, [0, 1, Math.sqrt(10), -2, 0, 1, 3, 1, 1]);
    expectNear(points, [-1, 0, -3, 0]);
    expect(getInt(order, 0)).toBe(1);
    expect(getInt(order, 1)).toBe(3);
    expect(getInt(links, 1)).toBe(1);
    expect(getInt(links, 10)).toBe(2);
  });

  test("a charge of 2 at i / 2 has the moments 2 (i / 2)^k", () => {
    const multipoles = blank(SIZE);
    formMultipoles(doubles([0, 0.5]), doubles([2, 0]), doubles([0, 0, 1]), integers([0, 0, 0, 1]), 1, multipoles);
    expectNear(multipoles, [2, 0, 0, 1, -0.5, 0, 0, -0.25]);
  });

  test("two charges give their field at two far targets, in the caller's order", () => {
    // The caller has the charges 1 at −1 and 3i at 1, and the targets 9 and 11. Both trees hold them the other way round.
    const reversed = integers([1, 0]);
    const links = integers([0, 0, 0, 2]);
    const out = blank(4);
    clusterSum(
      doubles([1, 0, -1, 0]),
      reversed,
      doubles([0, 0, 1]),
      links,
      1,
      doubles([11, 0, 9, 0]),
      reversed,
      doubles([10, 0, 1]),
      links,
      1,
      integers([2, 3, 0]),
      integers([2, 2]),
      doubles([1, 0, 0, 3]),
      out,
      blank(8 + 2 * SIZE),
    );
    expectNear(out, [-0.1, -0.375]);
    expectNear(at(out, 2), [-1.0 / 12, -0.3]);
  });
});
