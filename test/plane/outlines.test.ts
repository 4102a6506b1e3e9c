// Polygons, arcs and outlines, and their members.

import fc from "fast-check";
import { arc, arcThrough, circle, curveThrough, ellipse, join, part, polygon, rectangle, segment } from "layerpot";
import { describe, expect, test } from "vitest";
import { abs, minus, polar } from "../support/complex.js";
import { largestError, range } from "../support/measure.js";
import { L_SHAPE } from "../support/shapes.js";
import { randomPolygon } from "../support/wedges.js";

const { PI } = Math;
const between = (min, max) => fc.integer({ min: 0, max: 1e6 }).map((k) => min + ((max - min) * k) / 1e6);
const points = fc.tuple(between(-2, 2), between(-2, 2));
const polygons = fc.tuple(fc.nat(1000), fc.integer({ min: 5, max: 20 })).map((own) => randomPolygon(...own).corners);
const expectNear = (actual, expected, bound = 1e-13) =>
  expect(largestError(actual, expected)).toBeLessThanOrEqual(bound);
const cross = (a, b) => a[0] * b[1] - a[1] * b[0];
const sidesOf = (vertices) => vertices.map((from, k) => [from, vertices[(k + 1) % vertices.length]]);

function distanceToSide(point, [from, to]) {
  const [offset, side] = [minus(point, from), minus(to, from)];
  const t = Math.min(1, Math.max(0, (offset[0] * side[0] + offset[1] * side[1]) / abs(side) ** 2));
  return abs(offset.map((x, k) => x - t * side[k]));
}

describe("polygon", () => {
  test("edge k runs from vertex k to the next, with an outward normal, in either orientation", () => {
    fc.assert(
      fc.property(polygons, fc.boolean(), between(0.01, 0.99), (given, reversed, t) => {
        const vertices = reversed ? given.toReversed() : given;
        const outline = polygon(vertices);
        expect(outline.edges).toHaveLength(vertices.length);
        sidesOf(vertices).forEach(([from, to], k) => {
          const [edge, side, parameter] = [outline.edges[k], minus(to, from), (2 * PI * (k + t)) / vertices.length];
          const point = from.map((x, i) => x + t * side[i]);
          const normal = [side[1], -side[0]].map((x) => (reversed ? -x : x) / abs(side));
          expectNear([...edge.point(t), ...edge.normal(t), edge.curvature(t)], [...point, ...normal, 0]);
          expectNear([...outline.point(parameter), ...outline.normal(parameter)], [...point, ...normal]);
        });
      }),
    );
  });

  test("closest and contains agree with a search of all the sides and with the winding number", () => {
    fc.assert(
      fc.property(polygons, fc.array(points, { minLength: 10 }), (vertices, targets) => {
        const outline = polygon(vertices);
        for (const target of targets) {
          const { parameter, point, distance } = outline.closest(target);
          const least = Math.min(...sidesOf(vertices).map((side) => distanceToSide(target, side)));
          expectNear([distance, abs(minus(point, target)), ...outline.point(parameter)], [least, least, ...point]);
          const turn = sidesOf(vertices.map((vertex) => minus(vertex, target))).reduce(
            (sum, [a, b]) => sum + Math.atan2(cross(a, b), a[0] * b[0] + a[1] * b[1]),
            0,
          );
          expect(outline.contains(target)).toBe(turn > PI);
        }
      }),
    );
  });

  test("a repeated vertex is ignored, a flat list is taken, and the vertices are contained", () => {
    const outline = polygon([L_SHAPE[0], ...L_SHAPE, L_SHAPE[0]].flat());
    expect(outline.edges.map((edge) => edge.point(0))).toEqual(L_SHAPE);
    expect(L_SHAPE.filter((vertex) => outline.contains(vertex))).toEqual(L_SHAPE);
  });
});

test("a rectangle's edges are the bottom, the right, the top and the left", () => {
  const { edges } = rectangle({ center: [1, 2], size: [4, 2] });
  expectNear(
    edges.flatMap((edge) => edge.point(0.5)),
    [1, 1, 3, 2, 1, 3, -1, 2],
  );
  expectNear(
    edges.flatMap((edge) => edge.normal(0.5)),
    [0, -1, 1, 0, 0, 1, -1, 0],
  );
});

describe("arcs", () => {
  test("a segment has its normal on the right, and its closest point may be an end", () => {
    fc.assert(
      fc.property(points, between(0, 7), points, (from, angle, target) => {
        const to = minus(from, polar(-1.5, angle));
        const own = segment(from, to);
        expectNear(
          [...own.normal(0.3), own.closest(target).distance],
          [...polar(1, angle - PI / 2), distanceToSide(target, [from, to])],
        );
      }),
    );
  });

  test("an arc of a circle has its normal on the right, and bends away from it when it runs anticlockwise", () => {
    fc.assert(
      fc.property(between(0.5, 6), fc.constantFrom(1, -1), between(0, 1), (angle, sign, t) => {
        const own = arc((s) => polar(2, sign * angle * s));
        const direction = sign * angle * t;
        expectNear([...own.point(t), ...own.normal(t)], [...polar(2, direction), ...polar(sign, direction)], 1e-11);
        const { parameter, distance } = own.closest(polar(2.1, direction));
        expectNear([own.curvature(t), parameter, distance], [sign / 2, t, 0.1], 1e-9);
      }),
    );
  });

  test("a part of a closed curve has that curve's points, normal and curvature, whichever way it runs", () => {
    const whole = ellipse({ radii: [2, 1] });
    fc.assert(
      fc.property(between(-7, 7), between(0.1, 6), fc.constantFrom(1, -1), between(0, 1), (from, length, sign, t) => {
        const members = (shape, at) => [...shape.point(at), ...shape.normal(at), shape.curvature(at)];
        expectNear(members(part(whole, from, from + sign * length), t), members(whole, from + sign * length * t), 1e-9);
      }),
    );
  });

  test("arcThrough passes through its points, and stays near the curve that they come from", () => {
    const given = range(21, (j) => polar(1, j / 10));
    const own = arcThrough(given);
    expectNear([...own.point(0), ...own.point(1)], [...given[0], ...given[20]]);
    for (const point of given) expect(own.closest(point).distance).toBeLessThanOrEqual(1e-13);
    // A cubic through points h = 0.1 apart errs by less than h⁴.
    for (const t of range(50, (j) => j / 49)) expect(Math.abs(abs(own.point(t)) - 1)).toBeLessThanOrEqual(1e-4);
  });
});

test("join takes each arc in either direction", () => {
  fc.assert(
    fc.property(fc.array(fc.boolean(), { minLength: 3, maxLength: 3 }), (flips) => {
      const [rim, left, right] = flips.map((flip) => (ends) => (flip ? ends.toReversed() : ends));
      const outline = join([
        part(circle(), ...rim([0, PI / 2])),
        segment(
          ...left([
            [0, 1],
            [0, 0],
          ]),
        ),
        segment(
          ...right([
            [0, 0],
            [1, 0],
          ]),
        ),
      ]);
      expectNear(
        outline.edges.flatMap((edge) => edge.normal(0.5)),
        [...polar(1, PI / 4), -1, 0, 0, -1],
        1e-12,
      );
      expect([outline.contains([0.7, 0.7]), outline.contains([0.71, 0.71])]).toEqual([true, false]);
    }),
    { numRuns: 12 },
  );
});

test("curveThrough turns sharply at its corners, and is smooth between them", () => {
  const given = range(21, (j) => polar(1, (PI * j) / 20));
  const outline = curveThrough(given, { corners: [0, 20] });
  const [rim, base] = outline.edges;
  expect(outline.edges).toHaveLength(2);
  for (const point of given) expect(outline.closest(point).distance).toBeLessThanOrEqual(1e-13);
  expectNear([...base.point(0.25), ...base.normal(0.01)], [-0.5, 0, 0, -1]);
  expectNear([...rim.normal(0.5), rim.curvature(0.5)], [0, 1, 1], 0.01);
});
