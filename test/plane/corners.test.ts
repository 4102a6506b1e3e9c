// Corners, jumps and slits: published values, and singular points that nobody declares.

import { arc, circle, curve, InputError, join, part, polygon, rectangle, segment, solveLaplace } from "layerpot";
import { describe, expect, test } from "vitest";
import { add, minus, over, polar, power, realPart, times } from "../support/complex.js";
import { beside, ellipticRatio, expectPromises, expectRelative, fan, rings } from "../support/graded.js";
import { largestError, range, thrownBy } from "../support/measure.js";
import { L_SHAPE } from "../support/shapes.js";
import { outsideLens, sector } from "../support/wedges.js";

const { PI, sin, cos } = Math;
const exterior = { side: "exterior" };

describe("published values", () => {
  test("Trefethen's L-shape with the data x²", () => {
    const u = solveLaplace({ boundary: polygon(L_SHAPE), dirichlet: ([x]) => x * x }, { tolerance: 1e-12 });
    expectRelative(u.at([0.99, 0.99]), 1.0267919261073, 1e-12);
  });

  test("the long rectangle of the SIAM 100-digit challenge", () => {
    const [bottom, right, top, left] = rectangle({ size: [10, 1] }).edges;
    const conditions = [
      { boundary: [left, right], dirichlet: 1 },
      { boundary: [bottom, top], dirichlet: 0 },
    ];
    const u = solveLaplace(conditions, { tolerance: 1e-12 });
    expect(Math.abs(u.at([0, 0]) - 3.8375879792512e-7)).toBeLessThanOrEqual(1e-12);
  });

  test("Motz's problem", () => {
    const [bottom, right, top, left] = rectangle({ center: [0, 0.5], size: [2, 1] }).edges;
    const u = solveLaplace([
      { boundary: right, dirichlet: 500 },
      { boundary: part(bottom, 0, 0.5), dirichlet: 0 },
      { boundary: [part(bottom, 0.5, 1), top, left], neumann: 0 },
    ]);
    expectRelative(u.at([0.5, 0.5]), 330.755283946322, 1e-10);
    expectRelative(u.flux(0), 340.317086529957, 1e-10);
    expectRelative(u.flux(1), -340.317086529957, 1e-10);
  });

  test("Bowman's square in a square", () => {
    const u = solveLaplace(
      [1, 2].map((side) => ({ boundary: rectangle({ size: [side, side] }), dirichlet: 2 - side })),
    );
    expectRelative(u.flux(0), 10.2340925693681, 1e-10);
  });

  test("the resistance of the L-shape between its short ends", () => {
    const { edges } = polygon(L_SHAPE);
    const u = solveLaplace([
      { boundary: edges[1], dirichlet: 1 },
      { boundary: edges[4], dirichlet: 0 },
      { boundary: [5, 2, 0, 3].map((k) => edges[k]), neumann: 0 },
    ]);
    expectRelative(1 / u.flux(0), 2.558523142342, 1e-10);
  });

  test("two collinear strips", () => {
    const strips = [0, 1].map((k) => ({ boundary: segment([2 * k, 0], [2 * k + 1, 0]), dirichlet: 1 - k }));
    expectRelative(ellipticRatio(1 / 3), 1.56340192269611, 1e-14);
    expectRelative(solveLaplace(strips, exterior).flux(0), 1.56340192269611, 1e-10);
  });

  test("the torsion constant of the unit square", () => {
    // Prandtl's function is u − r²/2, and by Green's identity J = ∮ (r²/4) (r·n) − (r²/2) ∂u/∂n ds.
    const u = solveLaplace({ boundary: rectangle({ size: [1, 1] }), dirichlet: ([x, y]) => (x * x + y * y) / 2 });
    const constant = u.integrate(
      ({ point: [x, y], normal: [nx, ny], value, gradient: [gx, gy] }) =>
        value * ((x * nx + y * ny) / 2 - gx * nx - gy * ny),
    );
    expectRelative(constant, 0.140577014955154, 1e-10);
  });
});

test.each([
  ["a re-entrant corner", () => sector(270, "DD")],
  ["a corner between the two kinds of condition", () => sector(120, "DN")],
  ["the corners of an insulated lens", () => outsideLens(300, "NN")],
])("the promises hold 1e-12 from %s", (_, make) => {
  const exact = make();
  expectPromises(exact.solve, exact);
});

describe("what is found unaided", () => {
  test("a step on a circle", () => {
    const u = solveLaplace({ boundary: circle(), dirichlet: ([, y]) => (y > 0 ? 1 : 0) });
    const targets = [...rings([0.3, 0.999]), [1 - 2 ** -40, 0], [2 ** -30 - 1, 0]];
    const exact = targets.map(([x, y]) => 0.5 + Math.atan2(2 * y, 1 - x * x - y * y) / PI);
    expect(largestError(u.evaluate(targets.slice(0, -2)), exact.slice(0, -2))).toBeLessThanOrEqual(1e-10);
    // There |∇u| is 1 / (π r), and the allowance is four units of rounding.
    for (const [x, y] of targets.slice(-2))
      expect(Math.abs(u.at([x, y]) - 0.5)).toBeLessThanOrEqual((4 * Number.EPSILON) / (PI * (1 - Math.abs(x))));
  });

  test("a kink on a circle", () => {
    const u = solveLaplace({ boundary: circle(), dirichlet: ([, y]) => Math.abs(y) });
    // The Fourier series of |sin t| sums to (1 − x²) artanh(x) / (πx / 2) on the axis.
    for (const x of [0.2, 0.9, 1 - 1e-6])
      expect(Math.abs(u.at([x, 0]) - (2 * (1 - x * x) * Math.atanh(x)) / (PI * x))).toBeLessThanOrEqual(1e-10);
  });

  test.each([
    [
      "by its sides",
      (t) =>
        [0, 1].map((k) => Math.min(1, Math.max(0, 1.5 - Math.abs((((((2 * t) / PI - k + 0.5) % 4) + 4) % 4) - 2)))),
    ],
    [
      "by its polar radius",
      (t) => [cos(t), sin(t)].map((x) => 0.5 + x / 2 / Math.max(Math.abs(cos(t)), Math.abs(sin(t)))),
    ],
  ])("the corners of a square that is written as a curve, %s", (_, position) => {
    const u = solveLaplace({ boundary: curve(position), dirichlet: ([, y]) => (y === 1 ? 1 : 0) });
    expect(Math.abs(u.at([0.5, 0.5]) - 0.25)).toBeLessThanOrEqual(1e-10);
  });

  test("data on a polygon are not sampled on the wrong side of a corner", () => {
    const u = solveLaplace({
      boundary: rectangle({ center: [0.5, 0.5], size: [1, 1] }),
      dirichlet: ([, y]) => (y === 1 ? 1 : 0),
    });
    expect(Math.abs(u.at([0.5, 0.5]) - 0.25)).toBeLessThanOrEqual(1e-10);
    expect(Math.abs(u.at([2 ** -20, 1 - 2 ** -20]) - 0.5)).toBeLessThanOrEqual(1e-9);
  });

  test("the flux of a boundary whose own data jump obeys Gauss' law", () => {
    const options = { tolerance: 1e-7 };
    const step = { boundary: circle(), dirichlet: ([x]) => Number(x > 0.3) };
    // In a ring only the mean of the data drives a flux.
    const ring = solveLaplace([step, { boundary: circle({ radius: 0.5 }), dirichlet: 0 }], options);
    expect(ring.flux(0)).toBeCloseTo((2 * Math.acos(0.3)) / Math.LN2, 6);
    const lid = { boundary: polygon([0, 0, 3, 0, 1, 1]), dirichlet: (_, [, ny]) => Number(ny < -0.99) };
    const square = { ...step, boundary: polygon([0, 0, 1, 0, 1, 1, 0, 1]) };
    const material = { boundary: polygon([0, 0, 0.3, 0, 0.5, 1, 0, 1]), permittivity: 5 };
    const island = { boundary: polygon([0.1, 0, 0.6, 0, 0.5, 0.5, 0.1, 0.5]), permittivity: 100 };
    for (const conditions of [
      [lid],
      [square, material],
      [square, { ...material, permittivity: 100 }],
      [square, island],
    ])
      expect(Math.abs(solveLaplace(conditions, options).flux(0))).toBeLessThan(
        1e-7 * (conditions[1]?.permittivity ?? 1),
      );
  });

  test("the flux of a stretch that ends at a jump is infinite, and so an error", () => {
    const [bottom, ...others] = rectangle({ size: [2, 2] }).edges;
    const u = solveLaplace([
      { boundary: others, dirichlet: 0 },
      { boundary: bottom, dirichlet: 1 },
    ]);
    const error = thrownBy(() => u.flux(1));
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(/infinite/);
    expect(error.boundaryIndex).toBe(1);
    expect([Math.abs(error.point[0]), error.point[1]]).toEqual([1, -1]);
  });
});

describe("slits", () => {
  const root = (z) => times(power(minus(z, 1), 0.5), power(add(z, 1), 0.5));
  const plate = segment([-1, 0], [1, 0]);
  const tips = [plate.point(0), plate.point(1)];
  const around = {
    targets: [
      ...fan([1, 0], -PI, PI),
      ...fan([-1, 0], 0, 2 * PI),
      ...range(200, (j) => [cos((j + 0.5) / 64), j % 2 ? 1e-13 : -1e-13]),
    ],
    corners: tips,
    tips,
  };

  test("a conducting plate with the data x", () => {
    const field = realPart((z) => over(1, add(z, root(z))));
    expectPromises(() => solveLaplace({ boundary: plate, dirichlet: ([x]) => x }, exterior), { field, ...around });
  });

  test("each side of a plate that moves broadside has its own normal", () => {
    const field = realPart((z) => over([0, -1], add(z, root(z))));
    const solve = (options) =>
      solveLaplace({ boundary: plate, neumann: (_, [, ny]) => ny }, { ...exterior, ...options });
    expectPromises(solve, { field, ...around }, [1e-6]);
  });

  test("an arc of a circle has the capacity sin(angle / 4)", () => {
    const u = solveLaplace([
      { boundary: arc((t) => polar(1, 5 * t)), dirichlet: 1 },
      { boundary: circle({ radius: 1e6 }), dirichlet: 0 },
    ]);
    expectRelative(u.flux(0), (2 * PI) / Math.log(1e6 / sin(5 / 4)), 1e-10);
  });

  test("an insulating slit along a line of flow, from a wall, changes nothing", () => {
    const box = rectangle({ size: [2, 2] });
    const field = realPart((z) => times(z, z));
    const conditions = [
      { boundary: box, dirichlet: field.value },
      { boundary: arc((t) => [1 - 0.7 * t, 0.2 / (1 - 0.7 * t)]), neumann: 0 },
    ];
    const targets = beside(box.edges, 0.3).filter((point) => box.contains(point));
    expect(largestError(solveLaplace(conditions).evaluate(targets), targets.map(field.value))).toBeLessThanOrEqual(
      1e-10,
    );
  });
});

test.each([0, 0.3, 2])("the horns of a square less a quarter disc, turned by %s, are solved to their tips", (angle) => {
  const turned = (point) => times(point, polar(1, angle));
  const rim = (t) => turned([1 - sin((t * PI) / 2), 1 - cos((t * PI) / 2)]);
  const boundary = join([segment([0, 0], rim(0)), arc(rim), segment(rim(1), [0, 0])]);
  const onRim = range(60, (k) => rim(0.7 ** k));
  const square = ([x]) => x * x;
  const u = solveLaplace({ boundary, dirichlet: square }, { tolerance: 1e-6 });
  expect(largestError(u.evaluate(onRim), onRim.map(square))).toBeLessThan(Math.min(1e-6, 2 * u.errorEstimate));
  const { value } = realPart((z) => power(minus(z, turned([1, 1])), -2));
  const within = range(15, (k) => turned([1 - 0.4 ** k, 0.2 * 0.16 ** k]));
  expect(largestError(u.withData(value).evaluate(within), within.map(value))).toBeLessThan(1e-6);
});
