import { kite, solveLaplace, star } from "layerpot";
import { describe, expect, test } from "vitest";
import { below, source } from "../support/fields.js";
import { fittedOrder, largestError, median, range } from "../support/measure.js";

const field = source([1.85, 1.65]);
const NODES = range(128, (j) => Math.PI * (j / 64 - 1));
const solve = (boundary, n = 128) => solveLaplace({ boundary, dirichlet: field.value }, { n });

function errorsAlongNormal(boundary, u, t, distances, options) {
  const values = u.alongNormal(t, distances, options);
  return distances.map((distance, i) => Math.abs(values[i] - field.value(below(boundary, t, distance))));
}

// From the programs that accompany Carvalho, Khatri and Kim, SIAM J. Sci. Comput. 42 (2020) A504, with N = 128.
describe("the authors' values on the kite", () => {
  const u = solve(kite());
  const distances = [1e-6, 1e-3, 1e-1];
  const rows = [
    {
      t: (-3 * Math.PI) / 4,
      density: 0.28889766855036114,
      series: [0.013329583825915797, -0.00339654844584683],
      quadrature: [-2742.630855543456, -2.828899455890123, -0.22707891900315424],
      subtraction: [-0.22837015695385726, -0.2283569188747768, -0.2270718191051025],
      order2: [-0.22837015687686218, -0.2283568406226201, -0.22703721182385442],
      order3: [-0.22837015687686557, -0.22835684401916856, -0.2270711773083129],
    },
    {
      t: Math.PI / 4,
      density: 0.009813753161019957,
      series: [-0.060714062004895694, 0.0008190567698279846],
      quadrature: [-174.14668936690754, -0.2703129102325829, -0.10717417547011218],
      subtraction: [-0.10108434084332639, -0.10114454161761578, -0.10714138467389903],
      order2: [-0.10108434130781627, -0.10114499465575916, -0.10715568679424384],
      order3: [-0.10108434130781545, -0.10114499383670239, -0.10714749622654555],
    },
  ];

  test.each(rows)("at t = $t", (row) => {
    const along = (options) => u.alongNormal(row.t, distances, options);
    expect(Math.abs(u.density(row.t) - row.density)).toBeLessThan(1e-11);
    expect(largestError(u.normalSeries(row.t, 3).slice(1), row.series)).toBeLessThan(1e-11);
    expect(largestError(along({ method: "subtraction" }), row.subtraction)).toBeLessThan(1e-11);
    expect(largestError(along({ method: "asymptotic" }), row.order2)).toBeLessThan(1e-11);
    expect(largestError(along({ method: "asymptotic", order: 3 }), row.order3)).toBeLessThan(1e-11);
    const ratios = along({ method: "quadrature" }).map((value, i) => value / row.quadrature[i]);
    expect(largestError(ratios, [1, 1, 1])).toBeLessThan(1e-7);
  });
});

describe.each([
  ["kite", kite()],
  ["star", star()],
])("on the %s", (_, boundary) => {
  const u = solve(boundary);

  test.each([
    [1, { method: "subtraction" }],
    [2, { method: "asymptotic", order: 2 }],
    [3, { method: "asymptotic", order: 3 }],
  ])("the median fitted order is %i for %o", (order, options) => {
    const distances = order === 1 ? [1e-6, 1e-5, 1e-4] : [1e-3, 3e-3, 1e-2];
    const orders = NODES.map((t) => fittedOrder(distances, errorsAlongNormal(boundary, u, t, distances, options)));
    expect(median(orders)).toBeCloseTo(order, 1);
  });

  test("the paper's methods find the normal of any target, also between nodes", () => {
    for (const options of [{ method: "subtraction" }, { method: "asymptotic", order: 3 }]) {
      const values = u.evaluate([below(boundary, 0.321, 1e-3), below(boundary, 0.321, -1e-3)], options);
      expect(values[0]).toBeCloseTo(u.alongNormal(0.321, [1e-3], options)[0], 13);
      expect(values[0]).toBeCloseTo(field.value(below(boundary, 0.321, 1e-3)), 4);
      expect(values[1]).toBeNaN();
    }
  });
});

test.each(range(8, (k) => k + 1))("the series of order %i has that fitted order", (order) => {
  const boundary = kite();
  const u = solve(boundary, 256);
  const distances = [0.1, 0.15, 0.2];
  const errors = (t) => errorsAlongNormal(boundary, u, t, distances, { method: "asymptotic", order });
  const orders = range(9, (j) => fittedOrder(distances, errors(0.1 * j - 0.4)));
  expect(Math.abs(median(orders) - order)).toBeLessThan(0.3);
});
