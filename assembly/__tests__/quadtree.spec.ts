import { evaluateCells } from "../cells";
import { formMultipoles, SIZE } from "../multipole";
import { growCells } from "../quadtree";
import { get, getInt, set } from "../simd";
import { blank, doubles, expectNear, integers, roots } from "./support";

describe("the quadtree", () => {
  test("a cell well inside a circle that carries V = z collapses to z, plus its offset and its near logarithm", () => {
    const n = 16;
    const points = roots(n);
    const weights = roots(n, 1.0 / n);
    const charges = blank(2 * n);
    const nodes = blank(6 * n);
    for (let j = 0; j < n; j++) {
      for (let part = 0; part < 2; part++) {
        const slot = 12 * (j >> 1) + (j & 1) + 2 * part;
        set(charges, 2 * j + part, get(weights, 2 * ((2 * j) % n) + part));
        set(nodes, slot, get(points, 2 * j + part));
        set(nodes, slot + 4, get(weights, 2 * j + part));
        set(nodes, slot + 8, get(charges, 2 * j + part));
      }
    }
    const discs = doubles([0, 0, 1]);
    const links = integers([0, 0, 0, n]);
    const ofWeights = blank(SIZE);
    const ofCharges = blank(SIZE);
    formMultipoles(points, weights, discs, links, 1, ofWeights);
    formMultipoles(points, charges, discs, links, 1, ofCharges);
    const cursor = integers([0, 0]);
    const entries = blank(1);
    const records = blank(300);
    const settings = doubles([0.25, 16, 1e-3, 0, 1e-14, 1e-14, 0, 0, 5]);
    const count = growCells(
      settings,
      discs,
      links,
      1,
      ofWeights,
      ofCharges,
      nodes,
      doubles([0.5, 0, 2]),
      1,
      cursor,
      entries,
      1,
      records,
      1,
      blank(40),
    );
    expect(count).toBe(1);
    expect(getInt(cursor, 0)).toBe(-1);
    expect(getInt(cursor, 1)).toBe(19);
    const radius = Math.SQRT2 / 4;
    expectNear(records, [0, 0, 1 / radius, 4, 0, 0, 1, 0, 5, 0, radius, 0, 0, 0, 0, 0, 0.5, 0, 2]);

    const out = blank(1);
    evaluateCells(
      doubles([0, 0, 1, 0.25, -1, 1e-3, 0, 0]),
      entries,
      records,
      nodes,
      doubles([0.125, 0]),
      1,
      1,
      out,
      blank(1),
    );
    expectNear(out, [5.125 + 2 * Math.log(0.375)]);
  });
});
