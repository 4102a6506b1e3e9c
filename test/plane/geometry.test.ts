import fc from "fast-check";
import { circle, curve, curveThrough, ellipse, InputError, kite, solveLaplace, star } from "layerpot";
import { describe, expect, test } from "vitest";
import { below, errorsOf, onCurve, source, targetsNear } from "../support/fields.js";
import { largest, largestError, range } from "../support/measure.js";
import { seeded } from "../support/random.js";
import { kitePosition, randomOutline } from "../support/shapes.js";

const coordinate = fc.double({ min: -2, max: 2, noNaN: true });
const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

describe("curves", () => {
  test.each([1, -1])("an ellipse run in direction %i has its closed-form normal and curvature", (turn) => {
    const boundary = curve((t) => [1 + 3 * Math.cos(t), 2 * Math.sin(turn * t)]);
    for (const t of [0, 1, 4, -20]) {
      const speed = Math.hypot(3 * Math.sin(t), 2 * Math.cos(t));
      const normal = [(2 * Math.cos(t)) / speed, (3 * Math.sin(turn * t)) / speed];
      expect(largestError(boundary.normal(t), normal)).toBeLessThan(1e-14);
      expect(boundary.curvature(t)).toBeCloseTo(6 / speed ** 3, 13);
    }
  });

  test("the named curves follow their formulas", () => {
    const [t, cos, sin] = [0.7, Math.cos(0.7), Math.sin(0.7)];
    const radius = 1 + 0.2 * Math.cos(3 * t);
    const points = [kite(), star({ arms: 3, amplitude: 0.2 }), ellipse({ center: [1, 2], radii: [3, 4] }), circle()];
    const expected = [...kitePosition(t), radius * cos, radius * sin, 1 + 3 * cos, 2 + 4 * sin, cos, sin];
    expect(
      largestError(
        points.flatMap((boundary) => boundary.point(t)),
        expected,
      ),
    ).toBeLessThan(2e-15);
  });

  test("no sample of the curve is nearer than the closest point", () => {
    const boundary = star();
    const samples = onCurve(2000).map(boundary.point);
    const property = fc.property(fc.tuple(coordinate, coordinate), (target) => {
      const { parameter, point, distance } = boundary.closest(target);
      expect(distance).toBeLessThanOrEqual(Math.min(...samples.map((sample) => apart(sample, target))) + 1e-15);
      expect(apart(boundary.point(parameter), point)).toBeLessThan(1e-15);
      expect(apart(point, target)).toBeCloseTo(distance, 14);
    });
    fc.assert(property, { numRuns: 200 });
  });

  test("a curve contains itself and what is a hair inside, but not what is a hair outside", () => {
    const boundary = kite();
    for (const t of onCurve(100))
      expect([1e-13, 0, -1e-13].map((depth) => boundary.contains(below(boundary, t, depth)))).toEqual([
        true,
        true,
        false,
      ]);
  });
});

test.each([40, 300])("a star of %i arms contains all its own points, however fast it runs", (arms) => {
  const boundary = star({ arms, amplitude: 5 / arms });
  for (const shape of [boundary, curveThrough(onCurve(16 * arms).map(boundary.point))])
    expect(onCurve(3000).filter((t) => !shape.contains(shape.point(t)))).toEqual([]);
});

describe("curveThrough", () => {
  const random = seeded(7);
  const uneven = range(40, (j) => ((j + 0.6 * random()) * Math.PI) / 20).map((t) => [2 * Math.cos(t), Math.sin(t)]);
  const rounded = range(60, (j) => kitePosition((j * Math.PI) / 30).map((x) => Math.round(1000 * x) / 1000));
  const distanceBetween = (a, b) => largest(onCurve(200).map((t) => b.closest(a.point(t)).distance));

  test("equal steps of a smooth curve give it back to rounding", () => {
    fc.assert(
      fc.property(fc.nat(1000), fc.integer({ min: 24, max: 300 }), (seed, count) => {
        const position = randomOutline(seed);
        const boundary = curveThrough(range(count, (j) => position((2 * Math.PI * j) / count)));
        expect(largestError(onCurve(50).flatMap(boundary.point), onCurve(50).flatMap(position))).toBeLessThan(2e-14);
      }),
    );
  });

  test.each([
    ["uneven", uneven, ellipse({ radii: [2, 1] }), 3e-3],
    ["rounded", rounded, kite(), 2e-3],
  ])("%s points give a fair curve through them, on which the solver converges", (_, points, truth, bound) => {
    const boundary = curveThrough(points);
    expect(largest(points.map((point) => boundary.closest(point).distance))).toBeLessThan(1e-13);
    expect(distanceBetween(boundary, truth)).toBeLessThan(bound);
    const field = source([3, 2]);
    const u = solveLaplace({ boundary, dirichlet: field.value });
    expect(errorsOf(u, field, targetsNear(boundary, onCurve(300), 0.3)).value).toBeLessThan(1e-12);
    expect(u.n).toBeLessThan(4000);
  });

  test("uneven points of a convex curve give a convex curve", () => {
    expect(Math.min(...onCurve(2000).map(curveThrough(uneven).curvature))).toBeGreaterThan(0);
  });

  test("orientation, a repeated last point, doubled neighbours and a flat list make no difference", () => {
    const variants = [uneven.toReversed(), [...uneven, uneven[0]], uneven.flatMap((p) => [p, p]), uneven.flat()];
    for (const points of variants)
      expect(distanceBetween(curveThrough(points), curveThrough(uneven))).toBeLessThan(1e-13);
  });

  test("a last point that repeats the first in single precision is a repeat too", () => {
    const points = [...uneven, uneven[0].map(Math.fround)];
    expect(distanceBetween(curveThrough(points), curveThrough(uneven))).toBeLessThan(1e-13);
  });

  test.each([
    [[0, 0, 1, 0, 1, 0, 0, 0], /only 2 distinct points/],
    [[], /only 0 distinct points/],
    [[0, 0, 1, 0, 0, NaN], /point 2 is NaN/],
    [[0, 0, 1, 1, 1, 0, 0, 1], /crosses itself|no area/],
    [[0, 0, 1, 1, 2, 2], /crosses itself|no area/],
    [new Float64Array(40000), /20000 points.*at most 16384/],
  ])("bad points are refused: case %#", (points, message) => {
    expect(() => curveThrough(points)).toThrow(InputError);
    expect(() => curveThrough(points)).toThrow(message);
  });
});
