import fc from "fast-check";
import {
  capacitanceMatrix,
  circle,
  ConvergenceError,
  ellipsoid,
  InputError,
  solveLaplace,
  sphere,
  surface,
  useBackend,
} from "layerpot";
import { createPool } from "layerpot/pool";
import { describe, expect, onTestFinished, test } from "vitest";
import {
  bispherical,
  chargedHoles,
  coatedCapacitor,
  coatedInField,
  dimerInField,
  etaOf,
  expectSolved,
  tilted,
} from "../support/bodies.js";
import { largestError, range, thrownBy } from "../support/measure.js";
import { imageOfSphere } from "../support/shapes.js";
import { ellipsoidHarmonics } from "../support/space-textbook.js";

const FOUR_PI = 4 * Math.PI;
const exterior = { side: "exterior" };
const ball = (x, y, z, radius = 1) => sphere({ center: [x, y, z], radius });
const at = (value, ...boundaries) => boundaries.map((boundary) => ({ boundary, dirichlet: value }));

describe("capacitance", () => {
  test.each([
    [0.1, 1e-8, 1.58395930357736, -0.883523609883214],
    [0.01, 1e-6, 2.13667082637542, -1.44278604225058],
  ])("two spheres %s apart have Maxwell's", (gap, tolerance, own, mutual) => {
    const matrix = capacitanceMatrix([sphere(), ball(0.6 * (2 + gap), 0, 0.8 * (2 + gap))], { tolerance });
    expect(
      largestError(
        matrix.flat(),
        [own, mutual, mutual, own].map((x) => FOUR_PI * x),
      ),
    ).toBeLessThan(tolerance * FOUR_PI);
  });

  test("three spheres in a triangle", () => {
    const matrix = capacitanceMatrix([sphere(), ball(3, 0, 0), ball(1.5, 1.5 * Math.sqrt(3), 0)], { tolerance: 1e-7 });
    const expected = range(9, (k) => FOUR_PI * (k % 4 ? -0.3136614265 : 1.239982525));
    expect(largestError(matrix.flat(), expected)).toBeLessThan(1e-7 * FOUR_PI);
  });

  test("alone, over a ground, and in an enclosure with materials", () => {
    expect(capacitanceMatrix([ball(5, 0, 0, 2)])[0][0] / FOUR_PI).toBeCloseTo(2, 6);
    const [flux] = bispherical(Math.acosh(1.5), 0, [1, 0]).fluxes;
    expect(capacitanceMatrix([ball(1, 2, -0.5)], { ground: -2 })[0][0] / flux).toBeCloseTo(1, 6);
    const materials = [
      { boundary: ball(0, 0, 0, 2), permittivity: 5 },
      { boundary: ball(0, 0, 0, 9), permittivity: 2 },
    ];
    const [[layered]] = capacitanceMatrix([sphere()], { enclosure: ball(0, 0, 0, 4), materials });
    expect(layered / FOUR_PI).toBeCloseTo(1 / (0.5 / 5 + 0.25 / 2), 6);
  });

  test.each([
    [1e9, 3],
    [1e-9, 3],
    [1e6, 19],
    [1e20, 5],
  ])("coats of permittivity %s and 1 by turns, %s of them, are in series", (contrast, count) => {
    const materials = range(count, (k) => ({
      boundary: ball(0, 0, 0, 1.5 + k / 2),
      permittivity: k % 2 ? 1 : contrast,
    }));
    const drops = materials.map(({ permittivity }, k) => (1 / (1 + k / 2) - 1 / (1.5 + k / 2)) / permittivity);
    const [inner, last] = [drops.reduce((a, b) => a + b), 1 + count / 2];
    const u = solveLaplace([...at(1, sphere()), ...materials], exterior);
    expect(Math.abs(u.at([0, 0, last]) - 1 / (last * inner + 1))).toBeLessThan(Math.min(1e-6, 2 * u.errorEstimate));
    expect((u.flux(0) / FOUR_PI) * (inner + 1 / last)).toBeCloseTo(1, 6);
    // Within an insulated wall that takes in a flux, the same coats set the level of u.
    const walled = solveLaplace([
      ...at(0, sphere()),
      ...materials,
      { boundary: ball(0, 0, 0, 2 * last), flux: FOUR_PI },
    ]);
    expect(walled.at([0, 0, 2 * last]) / (inner + 0.5 / last)).toBeCloseTo(1, 6);
  });

  test("a coat that conducts far better than its host acts as a larger conductor", () => {
    const host = { boundary: ball(0, 0, 5, 4.5), permittivity: 1e-10 };
    const [coat, bare] = [ball(-1.5, 0, 5, 1.5), ball(2, 0, 5)];
    const materials = [host, { boundary: coat, permittivity: 1e10 }];
    const coated = capacitanceMatrix([ball(-1.3, 0, 5, 0.7), bare], { ground: 0, materials }).flat();
    const solid = capacitanceMatrix([coat, bare], { ground: 0, materials: [host] }).flat();
    expect(largestError(coated, solid) / solid[0]).toBeLessThan(1e-6);
  });

  test("when rounding limits it, the error says so and holds the matrix", () => {
    const materials = [{ boundary: ball(0, 0.1, 0, 3), permittivity: 1e11 }];
    const error = thrownBy(() => capacitanceMatrix([ball(1.2, 0, 0), ball(-1.2, 0, 0)], { materials }));
    expect(error.message).toMatch(/^The contrast.* 1e-6\. Loosen the tolerance\.$/);
    expect(error.solution[0][1] / error.solution[0][0]).toBeCloseTo(-1, 4);
  });

  test("it scales with length, and ignores turns, mirrors and the order of the conductors", () => {
    const angle = fc.double({ min: 0, max: 6, noNaN: true });
    fc.assert(
      fc.property(
        angle,
        angle,
        fc.integer({ min: -30, max: 30 }),
        fc.constantFrom(1, -1),
        (turn, tip, power, mirror) => {
          const size = 3 ** power;
          const { conditions, fluxes } = bispherical(1.2, -0.7, [1, 0]);
          const moved = conditions.map(({ boundary }) => {
            const [top, bottom] = [0, Math.PI].map((theta) => boundary.point([theta, 0])[2]);
            const [radius, height] = [(size * (top - bottom)) / 2, (size * (top + bottom)) / 2];
            const center = [Math.sin(tip) * Math.cos(turn), Math.sin(tip) * Math.sin(turn), Math.cos(tip)].map(
              (x) => height * x,
            );
            return tilted(center, [radius, mirror * radius, radius], tip, turn);
          });
          expect(capacitanceMatrix(moved.reverse(), { tolerance: 1e-7 })[1][1] / size / fluxes[0]).toBeCloseTo(1, 7);
        },
      ),
      { numRuns: 6 },
    );
  });
});

describe("every output", () => {
  test.each([
    ["in the gap of a dimer", () => bispherical(etaOf(0.1), -etaOf(0.1), [1, -0.5]), 1e-6],
    ["between eccentric spheres", () => bispherical(0.8, 0.4, [1, 0.3]), 1e-6],
    ["round dielectrics in a field", () => dimerInField(0.3, 10), 1e-6],
    ["in and round a dielectric ellipsoid", () => coatedInField([1, 1.5, 2], 2, [[0, 5]]), 1e-4],
    ["in a layered capacitor with a floating core", () => coatedCapacitor([1, 1, 1], [1, 3], 1e6, true), 1e-6],
  ])("is right %s", (_, make, tolerance) => void expectSolved(make(), tolerance));

  const holes = () => [
    [tilted([0, 0, 1.2], [0.5, 0.7, 0.6], 1, 2), "neumann", [0, 0, 1.2], 1],
    [tilted([0, 0, -1], [0.6, -0.6, 0.6], 2, 1), "neumann", [0.1, 0, -1], -2],
  ];

  test("is right round cavities, on both back ends and in the pool", async () => {
    const problem = chargedHoles(holes(), [ball(0, 0, 0, 3), "dirichlet"]);
    const { u } = expectSolved(problem, 1e-4, 30);
    const points = [
      [0, 0, 0],
      [0, 0.8, 1.2],
      [2.9, 0, 0],
      [0, 0, 1.2],
      [0, 0, -1],
      [3.1, 0, 0],
      [NaN, 0, 0],
      [0, 1e300, 0],
    ];
    const expected = points.map((point, i) => (i < 3 ? expect.closeTo(problem.exact.value(point), 3) : NaN));
    const pool = createPool({ workers: 1 });
    onTestFinished(() => (useBackend("wasm"), pool.close()));
    expect([...(await pool.evaluate(u, points))]).toEqual(expected);
    expect([...(await pool.gradient(u, points))].map(Number.isNaN)).toEqual(range(24, (k) => k >= 9));
    useBackend("js");
    expect([...solveLaplace(problem.conditions, { tolerance: 1e-4 }).evaluate(points)]).toEqual(expected);
  });

  test("Neumann data alone give the solution of mean 0, and must balance", () => {
    const { conditions, exact } = chargedHoles(holes(), [ball(0, 0, 0, 3), "neumann"]);
    const u = solveLaplace(conditions, { tolerance: 1e-5 });
    const mean = u.integrate(({ point }) => exact.value(point)) / u.integrate(() => 1);
    expect(u.at([1, 1, 1])).toBeCloseTo(exact.value([1, 1, 1]) - mean, 4);
    expect(() => u.withData([1, 0, 0])).toThrow(/net flux/);
  });

  test("a floating ellipsoid in a field has the level of its centre, and its charge raises that", () => {
    const { capacitance, dipole } = ellipsoidHarmonics([1, 1.5, 2], 1);
    const boundary = ellipsoid({ center: [0, 7, 0], radii: [1, 1.5, 2] });
    const u = solveLaplace({ boundary, flux: 0 }, { ...exterior, gradientAtInfinity: [0, 1, 0] });
    expect(u.at([1, 9, 0])).toBeCloseTo(9 - dipole.value([1, 2, 0]), 5);
    expect(u.withData(capacitance).at([1, 7, 0])).toBeCloseTo(8, 5);
    expect(u.at([0, 1e200, 0]) / 1e200).toBe(1);
  });

  test("far from a charge in a poor conductor, Gauss' law holds however large u is within", () => {
    const u = solveLaplace(
      [
        { boundary: ball(0.3, 0, 0, 0.5), flux: FOUR_PI },
        { boundary: ball(0, 0, 0, 1.5), permittivity: 1e-6 },
      ],
      { ...exterior, tolerance: 1e-3 },
    );
    expect(1e9 * u.at([0, 0, 1e9])).toBeCloseTo(1, 6);
  });

  test("a field over a ground starts from it, and nothing lies below", () => {
    const u = solveLaplace(
      { boundary: ball(0, 0, 4), flux: 0 },
      { ...exterior, ground: 2.95, gradientAtInfinity: [0, 0, 1] },
    );
    const { exact } = dimerInField(0.1, Infinity);
    expect([
      ...u.evaluate([
        [1, 1, 3.95],
        [3, 0, 2.95],
        [3, 0, 2.9],
      ]),
    ]).toEqual([expect.closeTo(exact.value([1, 1, 1]), 5), 0, NaN]);
  });

  test("data get the user's parameter on a turned sphere, and withData refines for them", () => {
    const turned = surface(imageOfSphere((x, y, z) => [z, -x, y]));
    const u = solveLaplace([...at(0, turned), ...at(0, ball(0, 0, 0, 2))]).withData([
      (_, __, [theta, phi]) => Math.sin(theta) ** 20 * Math.cos(20 * phi),
      0,
    ]);
    const radial = (r) => (r ** -21 - r ** 20 / 2 ** 41) / (1 - 2 ** -41);
    expect(u.at([0, -1.1, 0])).toBeCloseTo(radial(1.1), 6);
    expect(u.alongNormal([Math.PI / 2, 0], [1e-4], { method: "asymptotic", order: 4 })[0]).toBeCloseTo(
      radial(1.0001),
      6,
    );
  });

  test("a harmonic that no low degree shows still reaches the wall round it", () => {
    const sectoral = ([x, y]) => Math.hypot(x, y) ** 40 * Math.cos(40 * Math.atan2(y, x));
    const u = solveLaplace([...at(sectoral, sphere()), ...at(0, ball(0, 0, 0, 1.1))]);
    expect(Math.abs(u.at([1.1, 0, 0]))).toBeLessThan(1e-6);
  });

  test("a cloud of conductors over a ground takes its potentials, and its charges are reciprocal", () => {
    const bodies = range(18, (k) => ball(3 * (k % 3), 3.1 * (k % 2), 2 + 3 * Math.floor(k / 6), 0.6 + k / 50));
    const u = solveLaplace(
      bodies.map((boundary, k) => ({ boundary, dirichlet: k })),
      { ...exterior, ground: 0 },
    );
    expect(largestError(u.evaluate(bodies.map((body) => body.point([1, 2]))), range(18))).toBeLessThan(17e-6);
    const first = u.withData(range(18, (k) => +(k === 0)));
    expect(range(18, (k) => k * first.flux(k)).reduce((a, b) => a + b) / u.flux(0)).toBeCloseTo(1, 5);
  });

  test("progress rises to 1, and n is every body's", () => {
    const seen = [];
    const u = solveLaplace(at(1, sphere(), ball(3, 0, 0)), {
      ...exterior,
      n: 6,
      onProgress: (fraction) => seen.push(fraction),
    });
    expect(solveLaplace(at(1, sphere(), ball(2.0001, 0, 0)), { ...exterior, n: 6 }).n).toBe(6);
    expect([u.n, seen.at(-1), seen.length > 3]).toEqual([6, 1, true]);
    expect(Math.abs(u.at([1, 0, 0]) - 1) / u.errorEstimate).toBeGreaterThan(0.3);
  });
});

describe("refusals", () => {
  const egg = (y) => ellipsoid({ center: [0, y, 0], radii: [2, 1, 1.5] });
  const outside = (...boundaries) => solveLaplace(at(1, ...boundaries), exterior);

  test.each([
    ["touching spheres", () => outside(sphere(), ball(2, 0, 0)), /touches or crosses/, [1, 0, 0]],
    ["touching ellipsoids", () => outside(egg(0), egg(2)), /touches or crosses/, [0, 1, 0]],
    [
      "a slight overlap",
      () => outside(egg(0), tilted([0, 1.5 - 1e-9, 0], [1, 0.5, 0.7], 0, 1)),
      /touches or crosses/,
      [0, 1, 0],
    ],
    ["touching from inside", () => solveLaplace(at(1, egg(0), ball(0, 0.5, 0, 0.5))), /touches or crosses/, [0, 1, 0]],
    [
      "resting on the ground",
      () => solveLaplace(at(1, egg(0)), { ...exterior, ground: -1.5 }),
      /the ground/,
      [0, 0, -1.5],
    ],
  ])("%s, with the place", (_, call, message, point) => {
    const error = thrownBy(call);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
    expect(largestError(error.point, point)).toBeLessThan(1e-3);
  });

  test("the place of a crossing lies on both surfaces", () => {
    const pair = [egg(0), ball(1.5, 0.5, 0)];
    const { point } = thrownBy(() => outside(...pair));
    expect(pair.map((boundary) => boundary.closest(point).distance)).toEqual([
      expect.closeTo(0, 9),
      expect.closeTo(0, 9),
    ]);
  });

  test.each([
    ["a surface given twice", () => outside(sphere(), sphere()), /touches or crosses/],
    [
      "a body within a body",
      () => outside(sphere(), ball(0, 0, 0, 2)),
      /boundary 0.* inside boundary 1.*leave out side/,
    ],
    [
      "separate bodies, from inside",
      () => solveLaplace(at(1, sphere(), ball(4, 0, 0, 2))),
      /boundary 0.* outside boundary 1.*exterior/,
    ],
    [
      "a material in a conductor",
      () => solveLaplace([...at(1, egg(0)), { boundary: ball(0, 0, 0, 0.5), permittivity: 2 }], exterior),
      /inside boundary 0/,
    ],
    [
      "materials alone, from inside",
      () => solveLaplace({ boundary: sphere(), permittivity: 2 }),
      /needs a boundary round/,
    ],
    ["a body under the ground", () => solveLaplace(at(1, sphere()), { ...exterior, ground: 5 }), /below the ground/],
    [
      "a field along the ground",
      () => solveLaplace(at(1, sphere()), { ...exterior, ground: -5, gradientAtInfinity: [1, 0, 0] }),
      /\[0, 0, g\]/,
    ],
    [
      "an enclosure within its conductor",
      () => capacitanceMatrix([ball(0, 0, 0, 2)], { enclosure: sphere() }),
      /^capacitanceMatrix.*must enclose/,
    ],
    ["two dimensions", () => capacitanceMatrix([sphere(), circle()]), /one dimension/],
    [
      "a list of surfaces",
      () => solveLaplace({ boundary: [sphere(), ball(3, 0, 0)], dirichlet: 1 }, exterior),
      /condition of its own/,
    ],
    ["too many", () => outside(...Array(4097).fill(sphere())), /at most 4096 surfaces/],
  ])("%s", (_, call, message) => {
    const error = thrownBy(call);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });

  test.each([1e-3, 1e-7])("a gap of %s is too narrow", (gap) => {
    const error = thrownBy(() => solveLaplace([...at(1, sphere()), ...at(0, ball(2 + gap, 0, 0))], exterior));
    expect(error).toBeInstanceOf(ConvergenceError);
    expect(error.message).toMatch(/gap .* too narrow/);
    expect(largestError(error.point, [1, 0, 0])).toBeLessThan(0.05);
  });
});
