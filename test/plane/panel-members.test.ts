// Everything that a solution or a layer offers, on outlines and arcs.

import {
  circle,
  doubleLayer,
  ellipse,
  ellipsoid,
  InputError,
  part,
  polygon,
  rectangle,
  segment,
  singleLayer,
  solveLaplace,
  useBackend,
} from "layerpot";
import { createPool } from "layerpot/pool";
import { describe, expect, onTestFinished, test } from "vitest";
import { add, log, minus, over, polar, polynomial, realPart, times } from "../support/complex.js";
import { modesOf, outsideEllipse } from "../support/conformal.js";
import { beside, expectPromises, expectRelative, fan, rings } from "../support/graded.js";
import { largest, largestError, range, thrownBy } from "../support/measure.js";
import { L_SHAPE } from "../support/shapes.js";
import { layerOnEllipse } from "../support/textbook.js";
import { angleFrom, conditionOf, smoothField as field } from "../support/wedges.js";

const { PI } = Math;
const outline = polygon(L_SHAPE);
const { edges } = outline;
const conditions = [
  conditionOf("D", edges.slice(0, 3), field),
  conditionOf("N", edges[3], field),
  conditionOf("D", edges.slice(4), field),
];
const targets = [...beside(edges, 0.01, 7), ...fan([1, 1], PI / 2, 2 * PI)];
const exact = { field, targets, corners: L_SHAPE };
const u = solveLaplace(conditions);
const bound = 1e-10 * largest(targets.map(field.value));
const expectNear = (actual, expected, most = bound) => expect(largestError(actual, expected)).toBeLessThanOrEqual(most);
const spread = (actual, expected) => Array.from(actual, (value, i) => value - actual[0] - expected[i] + expected[0]);

describe("a solution with corners", () => {
  test("is NaN outside its domain, and has a value at each corner", () => {
    expect([...u.evaluate([1.5, 1.5, 1 + 1e-9, 1 + 1e-9, -1e-9, 1]), ...u.gradient([3, 3])]).toEqual(
      Array(5).fill(NaN),
    );
    expectNear(u.evaluate(L_SHAPE), L_SHAPE.map(field.value));
  });

  test("gives its data the point, the normal and the parameter of the arc that is named", () => {
    const own = part(circle(), 3, 1);
    let worst = NaN;
    const dirichlet = (point, normal, t) => {
      worst = Math.max(
        worst || 0,
        largestError([...point, ...normal], [...polar(1, 3 - 2 * t), ...polar(1, 3 - 2 * t)]),
      );
      return point[0];
    };
    solveLaplace(
      [
        { boundary: own, dirichlet },
        { boundary: part(circle(), 3, 1 + 2 * PI), neumann: 0 },
      ],
      { tolerance: 1e-3 },
    );
    expect(worst).toBeLessThanOrEqual(1e-12);
  });

  test("alongNormal goes in from the parameter of the arc", () => {
    const distances = [0, 1e-12, 1e-5, 0.3];
    expectNear(
      u.alongNormal(0.25, distances, { boundaryIndex: 1 }),
      distances.map((d) => field.value([1 - d, 1.25])),
    );
  });

  test("withData solves for new data, and finds their jumps", () => {
    const angle = angleFrom([0.7, 0], PI / 2);
    const data = [angle.value, conditionOf("N", edges[3], angle).neumann, angle.value];
    expectPromises(() => u.withData(data), {
      field: angle,
      targets: [...targets, ...fan([0.7, 0], 0, PI), ...range(160, (j) => [0.7 + 0.84 ** j, 0])],
      corners: [...L_SHAPE, [0.7, 0]],
    });
    expectPromises(() => u, exact);
  });

  test("reports progress that rises to 1, and is cancelled by a throw", () => {
    const fractions = [];
    solveLaplace(conditions, { tolerance: 1e-6, onProgress: (fraction) => fractions.push(fraction) });
    expect(fractions.length).toBeGreaterThan(2);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect([fractions[0] >= 0, fractions.at(-1)]).toEqual([true, 1]);
    const reason = new Error("Stop.");
    const onProgress = () => {
      throw reason;
    };
    expect(thrownBy(() => solveLaplace(conditions, { onProgress }))).toBe(reason);
    expect(thrownBy(() => u.evaluate(targets, { onProgress }))).toBe(reason);
    expectPromises(() => u, exact);
  });

  test("is evaluated by a pool, and so is its conjugate", async () => {
    const pool = createPool({ workers: 1 });
    onTestFinished(() => pool.close());
    expectNear(await pool.evaluate(u, targets), targets.map(field.value));
    expectNear(await pool.gradient(u, [0.5, 0.7]), field.gradient([0.5, 0.7]), 100 * bound);
    expect(
      largest(spread(await pool.evaluate(u.conjugate(), targets), targets.map(field.conjugate))),
    ).toBeLessThanOrEqual(2 * bound);
  });

  test("keeps its promises on the JavaScript back end", () => {
    useBackend("js");
    onTestFinished(() => useBackend("wasm"));
    expectPromises((options) => solveLaplace(conditions, options), exact, [1e-6]);
    expectPromises(() => u, exact);
  });
});

describe("the paper's methods", () => {
  const square = solveLaplace(conditionOf("D", rectangle({ size: [2, 2] }), field), { tolerance: 1e-6 });

  test.each([
    ["quadrature", () => square.at([0, 0], { method: "quadrature" })],
    ["subtraction", () => square.at([0.99, 0], { method: "subtraction" })],
    ["the asymptotic formula", () => square.at([0.99, 0], { method: "asymptotic" })],
    ["the density", () => square.density(1), /density is .* one/],
    ["a long series", () => square.normalSeries(1, 5), /order is 5/],
  ])("say why there is no result for %s", (_, call, message = /corner/) => {
    const error = thrownBy(call);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });

  test("have the value and the slope along the normal of an edge", () => {
    expectNear(square.normalSeries((3 * PI) / 4, 2), [field.value([1, 0]), -field.gradient([1, 0])[0]], 1e-4);
  });
});

describe("integrate", () => {
  test("gives lengths, the area and the flux, over one condition or all", () => {
    expectNear(
      [0, 1, 2, undefined].map((index) => u.integrate(() => 1, index)),
      [4, 1, 3, 8],
      1e-12,
    );
    expectNear([u.integrate(({ point, normal }) => point[0] * normal[0])], [3], 1e-12);
    const flux = field.conjugate([1, 1]) - field.conjugate([0, 0]);
    expectNear(
      [u.flux(0), u.integrate(({ normal: [nx, ny], gradient: [gx, gy] }) => nx * gx + ny * gy, 0)],
      [flux, flux],
    );
  });

  test("takes both sides of a slit: a plate's added mass is π", () => {
    const plate = solveLaplace(
      { boundary: segment([-1, 0], [1, 0]), neumann: (_, [, ny]) => ny },
      { side: "exterior" },
    );
    expectRelative(
      plate.integrate(() => 1),
      4,
      1e-12,
    );
    expectRelative(
      plate.integrate(({ value, normal }) => value * normal[1]),
      PI,
      1e-10,
    );
  });

  test("gives an ellipsoid's volume as the energy of u = z", () => {
    const solid = solveLaplace({ boundary: ellipsoid({ radii: [1, 1, 1.5] }), dirichlet: ([, , z]) => z });
    const energy = solid.integrate(
      ({ value, normal, gradient }) => value * normal.reduce((sum, x, k) => sum + x * gradient[k], 0),
    );
    expectRelative(energy, 2 * PI, 1e-6);
  });
});

describe("conjugate", () => {
  test("is the imaginary part, up to a constant", () => {
    const v = u.conjugate();
    const error = largest(spread(v.evaluate(targets), targets.map(field.conjugate))) / 2;
    expect(error).toBeLessThanOrEqual(Math.min(bound, 2 * v.errorEstimate));
    const [gx, gy] = field.gradient([0.5, 0.7]);
    expectNear(v.gradient([0.5, 0.7]), [-gy, gx], 100 * bound);
  });

  test("jumps once on the way round a hole, by its flux", () => {
    const logarithm = realPart(log);
    const walls = [1, 4].map((side) => conditionOf("D", rectangle({ size: [side, side] }), logarithm));
    const values = solveLaplace(walls)
      .conjugate()
      .evaluate(range(41, (j) => polar(1, 0.1 + (PI * j) / 20)));
    const steps = range(40, (j) => values[j + 1] - values[j] - PI / 20).sort((a, b) => a - b);
    expectNear(steps, [-2 * PI, ...Array(39).fill(0)], 2e-10);
  });
});

describe("layers", () => {
  /** The single layer of 1 on a straight side: −(1/2π) ∫ log |z − y| ds. */
  const charged = (from, to) => (z) => {
    const side = minus(to, from);
    const w = over(minus(z, from), side);
    const length = Math.hypot(...side);
    const integral = add(times(w, log(w)), times(minus(1, w), log(minus(w, 1))), Math.log(length) - 1);
    return times(-length / (2 * PI), integral);
  };
  const around = [...fan([1, 1], 0.1, 2 * PI + 0.1), ...rings([0.55, 4.1])];

  test.each([
    ["an outline", outline, edges],
    ["an arc", edges[2], [edges[2]]],
  ])("the single layer of 1 on %s", (_, boundary, sides) => {
    const sum = realPart((z) => add(...sides.map((side) => charged(side.point(0), side.point(1))(z))));
    const onWalls = sides.map((side) => side.point(0.5));
    expectPromises((options) => singleLayer(boundary, 1, options), {
      field: sum,
      targets: around,
      corners: L_SHAPE,
      size: largest(onWalls.map(sum.value)),
    });
  });

  test("the double layer of 1 on an outline is Gauss' law", () => {
    const layer = doubleLayer(outline, 1);
    expectNear(
      layer.evaluate(around),
      around.map((point) => (outline.contains(point) ? -1 : 0)),
      1e-10,
    );
    expectNear([layer.limit(0.5, "interior"), layer.limit(0.5, "exterior"), layer.at([1, 0])], [-1, 0, -0.5], 1e-10);
  });

  test("the double layer of 1 on an arc is the angle that it subtends", () => {
    const angle = realPart((z) => times([0, 1 / (2 * PI)], log(over(minus(z, 1), z))));
    const exact = {
      field: angle,
      targets: [...fan([0, 0], 0, 2 * PI), ...rings([0.55, 4.1])],
      corners: [
        [0, 0],
        [1, 0],
      ],
    };
    expectPromises((options) => doubleLayer(segment([0, 0], [1, 0]), 1, options), exact);
  });
});

describe("thin ellipses at the default tolerance", () => {
  const beyond = (boundary) =>
    [0, 1e-3, 0.02, 1, 2, PI, 4.5].flatMap((t) =>
      [1e-10, 1e-5, 0.1].map((d) => add(boundary.point(t), times(d, boundary.normal(t)))),
    );

  test("the single layer of 1 at 1000:1", () => {
    const { exterior } = layerOnEllipse(outsideEllipse(1000), "single", () => 1);
    const boundary = ellipse({ radii: [1, 1 / 1000] });
    const expected = beyond(boundary).map(exterior.value);
    expectNear(singleLayer(boundary, 1).evaluate(beyond(boundary)), expected, 1e-12 * largest(expected));
  });

  test("a uniform flux out of one of 300:1", () => {
    const map = outsideEllipse(300);
    // With speed = Re Σ c_k exp(ikt), u = −c_0 log(capacity · w) + Re Σ c_k w^(−k) / k.
    const modes = modesOf(map.speed);
    const terms = modes.map((mode, i) => (i < 2 ? 0 : mode / (i >> 1)));
    const series = realPart((z) =>
      minus(polynomial(terms, over(1, map.w(z))), times(modes[0], log(times(map.capacity, map.w(z))))),
    );
    const expected = beyond(map.boundary).map(series.value);
    const solution = solveLaplace({ boundary: map.boundary, neumann: 1 }, { side: "exterior" });
    expectNear(solution.evaluate(beyond(map.boundary)), expected, 1e-12 * largest(expected));
  });
});
