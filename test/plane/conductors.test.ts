// Materials, floating conductors, Robin walls, grounds and capacitance matrices.

import { capacitanceMatrix, circle, join, part, polygon, rectangle, segment, solveLaplace } from "layerpot";
import { describe, expect, test } from "vitest";
import { add, over, realPart, times } from "../support/complex.js";
import { beside, expectPromises, expectRelative, gradedPromises, rings } from "../support/graded.js";
import { coatedCylinder, layeredCoax, piecewise, wireOverGround } from "../support/materials.js";
import { largest, largestError, range, thrownBy } from "../support/measure.js";
import { expectWithin } from "../support/outputs.js";
import { materialWedge } from "../support/wedges.js";

const { PI } = Math;
const between = ([left, right], [low, high]) => polygon([left, low, right, low, right, high, left, high]);

describe("published and independent values", () => {
  test("Cohn's stripline", () => {
    const [[capacitance]] = capacitanceMatrix([segment([-0.5, 0], [0.5, 0])], {
      enclosure: rectangle({ size: [12, 1] }),
    });
    expectRelative(capacitance, 5.76448992428047, 1e-9);
  });

  test("a shielded microstrip", () => {
    const [[capacitance]] = capacitanceMatrix([segment([-0.9, 1], [0.9, 1])], {
      enclosure: between([-3, 3], [0, 3]),
      materials: [{ boundary: between([-3, 3], [0, 1]), permittivity: 4.4 }],
    });
    expectRelative(capacitance, 13.681465729, 1e-9);
  });

  test.each([
    ["a unit square", rectangle({ size: [1, 1] }), 1.7340867417937],
    ["a disc of unit area", circle({ radius: PI ** -0.5 }), 18 / 11],
  ])("the polarizability of %s of permittivity 10", (_, boundary, expected) => {
    const u = solveLaplace({ boundary, permittivity: 10 }, { side: "exterior", gradientAtInfinity: [1, 0] });
    // Far away u = x − α cos θ / (2π r) + higher modes.
    const ring = rings([2], 64);
    const mode = u.evaluate(ring).reduce((sum, value, j) => sum + (value - ring[j][0]) * ring[j][0], 0) / 32;
    expectRelative(-2 * PI * mode, expected, 1e-9);
  });

  test("a wire over ground", () => {
    const [[capacitance]] = capacitanceMatrix([circle({ center: [5, 1], radius: 0.5 })], { ground: -1 });
    expectRelative(capacitance, (2 * PI) / Math.acosh(4), 1e-9);
  });
});

test.each([
  ["a layered coax", () => layeredCoax([0.3, 0.5, 0.8, 1], [2, 50, 0.1])],
  ["a coated cylinder in a field", () => coatedCylinder(0.7, 1e-3, 6)],
  ["a wedge of a material that runs into the wall", () => materialWedge(90, 10)],
  ["a wire over ground", () => wireOverGround(1.5)],
])("the field of %s", (_, make) => {
  const exact = make();
  expectPromises(exact.solve, exact, [1e-10]);
});

describe("a wall of layers", () => {
  const [bottom, right, top, left] = between([0, 1], [0, 2]).edges;
  const walls = [
    { boundary: left, neumann: 3 },
    { boundary: right, robin: { coefficient: 2, data: 1 } },
    { boundary: [bottom, top], neumann: 0 },
  ];
  // A flux of 3 crosses conductivities of 5, 0.5 and 1, which change at 0.3 and 0.6.
  const layers = [
    [4.4 + 0.6 + 0.18, -0.6],
    [3.2 + 3.6, -6],
    [5, -3],
  ].map(([level, slope]) => realPart((z) => add(level, times(slope, z))));
  const exact = {
    field: piecewise(([x]) => layers[[0.3, 0.6].filter((own) => own < x).length]),
    targets: beside([bottom, right, top, left], 0.01),
    corners: [0, 0.3, 0.6, 1].flatMap((x) => [0, 2].map((y) => [x, y])),
  };

  test.each([
    ["that touch", [0, 0.3], [0.3, 0.6], [0, 2]],
    ["that miss each other by rounding", [0, 0.3], [0.1 + 0.2, 0.6], [0, 2 - 2 ** -52]],
    ["that overlap, and run on beyond it", [-1, 0.5], [0.3, 0.6], [-1, 3]],
  ])("%s", (_, first, second, height) => {
    const u = solveLaplace([
      ...walls,
      { boundary: between(first, height), permittivity: 5 },
      { boundary: between(second, height), permittivity: 0.5 },
    ]);
    const { values } = gradedPromises(u, exact);
    expectWithin("", { values });
    expectRelative(u.flux(1), -6, 1e-9);
    expect(u.at([-0.5, 1])).toBeNaN();
  });
});

describe("floating conductors", () => {
  test("a charged core rises to its charge over the capacitance", () => {
    const u = solveLaplace([
      { boundary: rectangle({ size: [1, 1] }), flux: 3 },
      { boundary: rectangle({ size: [2, 2] }), dirichlet: 0 },
    ]);
    for (const point of [
      [0.5, 0.5],
      [-0.5, 0.1],
    ])
      expectRelative(u.at(point), 3 / 10.2340925693681, 1e-9);
    expectRelative(u.flux(1), -3, 1e-9);
  });

  test("an uncharged cylinder in a field", () => {
    const solve = (options) =>
      solveLaplace({ boundary: circle(), flux: 0 }, { side: "exterior", gradientAtInfinity: [1, 0], ...options });
    expectPromises(solve, { field: realPart((z) => add(z, over(-1, z))), targets: rings([1, 1 + 1e-9, 1.6]) }, [1e-10]);
  });
});

test("a material rests on the ground: a half disc in a field has the whole disc's uniform field inside", () => {
  const conditions = { boundary: join([part(circle(), 0, PI), segment([-1, 0], [1, 0])]), permittivity: 4 };
  const sides = [realPart((z) => times([0, -0.4], z)), realPart((z) => times([0, -1], add(z, over(0.6, z))))];
  const solve = (options) =>
    solveLaplace(conditions, { side: "exterior", ground: 0, gradientAtInfinity: [0, 1], ...options });
  const targets = rings([0.5, 1 - 1e-9, 1 + 1e-9, 1.2], 31).filter(([, y]) => y > 0);
  expectPromises(solve, {
    field: piecewise((z) => sides[Math.hypot(...z) < 1 ? 0 : 1]),
    targets,
    corners: [
      [-1, 0],
      [1, 0],
    ],
  });
  expect(solve({ tolerance: 1e-3 }).at([0, -0.1])).toBeNaN();
});

describe("capacitanceMatrix", () => {
  const conductors = [
    between([-2, -1], [1, 1.2]),
    segment([-0.5, 1], [0.7, 1]),
    circle({ center: [1.5, 1.5], radius: 0.3 }),
  ];
  const materials = [{ boundary: between([-3, 3], [0, 1]), permittivity: 4.4 }];
  const tolerance = 1e-5;

  test("is symmetric for unlike conductors, and a column holds the fluxes of one solve", () => {
    const matrix = capacitanceMatrix(conductors, { ground: 0, materials, tolerance });
    const bound = tolerance * largest(matrix.flat());
    expect(
      largestError(
        matrix.flat(),
        range(9, (k) => matrix[k % 3][Math.floor(k / 3)]),
      ),
    ).toBeLessThanOrEqual(bound);
    const walls = conductors.map((boundary, k) => ({ boundary, dirichlet: k === 1 ? 1 : 0 }));
    const u = solveLaplace([...walls, ...materials], { side: "exterior", ground: 0, tolerance: 1e-7 });
    expect(
      largestError(
        matrix.map((row) => row[1]),
        range(3, u.flux),
      ),
    ).toBeLessThanOrEqual(bound);
  });

  test("two wires alone have opposite charges", () => {
    const matrix = capacitanceMatrix([-2, 2].map((x) => circle({ center: [x, 0] })));
    const mutual = PI / Math.acosh(2);
    expect(largestError(matrix.flat(), [mutual, -mutual, -mutual, mutual])).toBeLessThanOrEqual(1e-9 * mutual);
  });

  test("reports progress, and is cancelled by a throw", () => {
    const fractions = [];
    capacitanceMatrix(conductors, { tolerance: 1e-3, onProgress: (fraction) => fractions.push(fraction) });
    expect([...fractions]).toEqual([...fractions.slice(0, -1).sort((a, b) => a - b), 1]);
    const reason = new Error("Stop.");
    const onProgress = () => {
      throw reason;
    };
    expect(thrownBy(() => capacitanceMatrix(conductors, { onProgress }))).toBe(reason);
  });
});
