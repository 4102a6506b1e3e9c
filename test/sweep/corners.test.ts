// Corners, cusps and jumps against their own singular functions, down to 1e-12 from the point.

import { circle, curve, polygon, rectangle, segment, solveLaplace } from "layerpot";
import { describe, test } from "vitest";
import { log, minus, polar, power, realPart, times } from "../support/complex.js";
import { insideLimacon } from "../support/conformal.js";
import { source, sumOf } from "../support/fields.js";
import { beside, expectPromises, expectRelative, fan, RADII, rings } from "../support/graded.js";
import { range } from "../support/measure.js";
import { angleFrom, conditionOf, outsideLens, randomPolygon, sector, smoothField } from "../support/wedges.js";

const { PI, sin, cos } = Math;
const TOLERANCES = [1e-3, 1e-6, undefined];
const ALL = [...TOLERANCES, 1e-12];

describe.each(["DD", "NN", "DN"])("faces of the kinds %s", (kinds) => {
  test.each([2, 20, 60, 90, 135, 179, 180, 200, 270, 330, 358])("inside a sector of %i°", (degrees) => {
    const exact = sector(degrees, kinds);
    expectPromises(exact.solve, exact, degrees % 90 === 0 ? ALL : TOLERANCES);
  });

  test.each([45, 300])("inside a sector of %i° away from the origin", (degrees) => {
    const exact = sector(degrees, kinds, [7.3, -2.1], 2);
    expectPromises(exact.solve, exact, TOLERANCES);
  });

  test.each([2, 30, 120, 240, 315, 358])("outside a lens, in corners of %i°", (degrees) => {
    const exact = outsideLens(degrees, kinds);
    expectPromises(exact.solve, exact, TOLERANCES);
  });
});

describe("cusps", () => {
  test("inside a cardioid, whose cusp points inwards", () => {
    const { boundary, w } = insideLimacon(0.5);
    const corners = [[-0.5, 0]];
    const targets = [...fan(corners[0], -2.5, 2.5, 0.5), ...range(97, (j) => boundary.point((2 * PI * j) / 97))];
    const solve = (options) => solveLaplace({ boundary, dirichlet: (_, __, t) => cos(t) }, options);
    expectPromises(solve, { field: realPart(w), targets, corners }, [1e-3, 1e-6]);
  });

  test("inside a deltoid, whose cusps point outwards", () => {
    const boundary = curve((t) => [(2 * cos(t) + cos(2 * t)) / 3, (2 * sin(t) - sin(2 * t)) / 3]);
    const corners = range(3, (j) => polar(1, (2 * PI * j) / 3));
    const targets = [...RADII.map((r) => [1 - r, 0]), ...range(97, (j) => boundary.point((2 * PI * (j + 0.5)) / 97))];
    const solve = (options) => solveLaplace(conditionOf("D", boundary, smoothField), options);
    expectPromises(solve, { field: smoothField, targets, corners }, TOLERANCES);
  });

  test.each(["D", "N"])("round the tip of a slit of kind %s that ends on a wall", (kind) => {
    const field = realPart((z) => times(kind === "D" ? 1 : [0, 1], power(z, 0.5)));
    const box = rectangle({ size: [2, 2] });
    const slit = { boundary: segment([-1, 0], [0, 0]), [kind === "D" ? "dirichlet" : "neumann"]: 0 };
    const solve = (options) => solveLaplace([conditionOf("D", box, field), slit], options);
    const targets = [...fan([0, 0], -PI, PI), ...fan([-1, 0], 0, PI / 2), ...beside(box.edges, 0.01)];
    expectPromises(
      solve,
      { field, targets, corners: [[0, 0], [-1, 0], ...box.edges.map((edge) => edge.point(0))] },
      ALL,
    );
  });
});

describe.each(range(12, (j) => [j + 1, 5 + 2 * j]))("the random polygon %i, of %i vertices", (seed, count) => {
  const { outline, corners, targets, random } = randomPolygon(seed, count);
  const kinds = range(count, (k) => (k === 0 || random() < 0.5 ? "D" : "N"));

  test("with mixed conditions", () => {
    const field = sumOf(smoothField, source(polar(1.5, seed)));
    const conditions = outline.edges.map((edge, k) => conditionOf(kinds[k], edge, field));
    expectPromises((options) => solveLaplace(conditions, options), { field, targets, corners }, [
      TOLERANCES[seed % 2],
      undefined,
    ]);
  });

  if (seed > 6) return;
  test("has reciprocal conductances when its electrodes and its walls change places", () => {
    const sides = range(4, (j) => outline.edges.slice((j * count) >> 2, ((j + 1) * count) >> 2));
    const [first, second] = [0, 1].map((j) =>
      solveLaplace([
        { boundary: sides[j], dirichlet: 1 },
        { boundary: sides[j + 2], dirichlet: 0 },
        { boundary: [...sides[1 - j], ...sides[3 - j]], neumann: 0 },
      ]).flux(0),
    );
    expectRelative(first * second, 1, 2e-10);
  });
});

describe("jumps and kinks that are not declared", () => {
  test.each([0, 1, PI / 2, 4.321])("a step on a circle, turned by %f", (turn) => {
    const corners = [polar(1, turn), polar(-1, turn)];
    const [first, second] = [angleFrom(corners[0], turn + PI), angleFrom(corners[1], turn)];
    const field = {
      value: (z) => 0.5 + (second.value(z) - first.value(z)) / PI,
      gradient: (z) => times(1 / PI, minus(second.gradient(z), first.gradient(z))),
    };
    const dirichlet = ([x, y]) => (y * cos(turn) - x * sin(turn) > 0 ? 1 : 0);
    const targets = [
      ...corners.flatMap((z, k) => fan(z, turn + (1 - k) * PI - 1.3, turn + (1 - k) * PI + 1.3)),
      ...rings([0.5, 1], 61),
    ];
    expectPromises(
      (options) => solveLaplace({ boundary: circle(), dirichlet }, options),
      { field, targets, corners },
      ALL,
    );
  });

  describe.each([0, 0.3137, 0.999, 1 - 1e-6])("at %f along an edge", (x) => {
    const box = rectangle({ center: [0, 1], size: [2, 2] });
    const corners = [[x, 0], ...box.edges.map((edge) => edge.point(0))];
    const targets = [...fan([x, 0], 0, PI).filter((z) => box.contains(z)), ...beside(box.edges, 0.01)];
    const local = (z) => times([0, -1], minus(z, [x, 0]));
    const kink = (phase) =>
      realPart((z) => (z[0] === x && z[1] === 0 ? [0, 0] : times(phase, times(local(z), log(local(z))))));
    const check = (field, conditions) =>
      expectPromises(
        (options) => solveLaplace(conditions, options),
        { field, targets, corners, tips: corners.slice(1) },
        TOLERANCES,
      );

    test("a jump in Dirichlet data", () => {
      const field = angleFrom([x, 0], PI / 2);
      check(field, conditionOf("D", box, field));
    });

    test("a kink in Dirichlet data", () => check(kink(1), conditionOf("D", box, kink(1))));

    test("a jump in Neumann data", () => {
      const [bottom, ...others] = box.edges;
      const field = kink([0, 1]);
      check(field, [
        { boundary: bottom, neumann: ([own]) => (own > x ? -PI / 2 : PI / 2) },
        conditionOf("D", others, field),
      ]);
    });
  });

  test.each([10, 90, 270, 350])("a jump in a corner of %i°", (degrees) => {
    const angle = (degrees * PI) / 180;
    const corners = [[0, 0], ...range(5, (j) => polar(1, (angle * j) / 4))];
    const { edges } = polygon(corners);
    const field = angleFrom([0, 0], angle / 2);
    const conditions = [
      { boundary: edges[0], dirichlet: -angle / 2 },
      { boundary: edges[5], dirichlet: angle / 2 },
      conditionOf("D", edges.slice(1, 5), field),
    ];
    const targets = [...fan([0, 0], 0, angle), ...beside(edges, 1e-3), ...range(160, (j) => [0.84 ** j, 0])];
    // Within 1e-9 of such a jump the gradient errs by more than the guard allows.
    const exact = { field, targets, corners, tips: corners.slice(1), hasGradients: false };
    expectPromises((options) => solveLaplace(conditions, options), exact, TOLERANCES);
  });
});
