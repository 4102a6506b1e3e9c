// Physical data on tips, needles and bodies of revolution. test/sweep/space.test.ts has the whole families.

import fc from "fast-check";
import { ellipsoid, solveLaplace, sphere, surface } from "layerpot";
import { expect, test } from "vitest";
import { errorsOf, expectHonest, neumannOf, onSphere, targetsNear } from "../support/fields.js";
import { largestError } from "../support/measure.js";
import { imageOfSphere } from "../support/shapes.js";
import {
  ellipsoidHarmonics,
  ellipsoidProblems,
  expectPromises,
  ladder,
  linear,
  placesOn,
} from "../support/space-textbook.js";

test("a stream comes to rest at the nose of a spheroid", () => {
  const u = solveLaplace({ boundary: ellipsoid({ radii: [1, 1, 3] }), neumann: (_, n) => -n[2] }, { side: "exterior" });
  expect(1 + u.gradient([0, 0, 3])[2]).toBeCloseTo(0, 8);
});

test.each([
  ["stream", [1, 1.1, 3], 1e-6],
  ["single layer", [1, 1, 6], 1e-6],
  ["coordinate outside", [1, 1, 10], 1e-6],
  ["conductor", [1, 1, 30], 1e-3],
  ["conductor", [20, 20, 1], 1e-6],
])("the %s of the ellipsoid %j is right at its tips and equator", (kind, radii, tolerance) => {
  const problem = ellipsoidProblems(radii, 2).find((candidate) => candidate.kind === kind);
  const u = problem.solve({ tolerance });
  const points = ladder(problem.boundary, "exterior", placesOn(0), 3).filter(
    (point) => problem.boundary.closest(point).distance > 1e-10,
  );
  expectPromises(
    u,
    problem,
    "exterior",
    points,
    { values: u.evaluate(points), gradients: u.gradient(points) },
    tolerance,
  );
});

/** The turn by three angles, about z, x and z again. */
function turned([a, b, c]) {
  const about = (angle, i, j) => (p) =>
    p.with(i, p[i] * Math.cos(angle) - p[j] * Math.sin(angle)).with(j, p[i] * Math.sin(angle) + p[j] * Math.cos(angle));
  return (point) => about(c, 0, 1)(about(b, 1, 2)(about(a, 0, 1)(point)));
}

test("a needle is a body of revolution however it and its parameter are turned, and data get that parameter", () => {
  const angles = fc.tuple(...[0, 1, 2].map(() => fc.integer({ min: -30, max: 30 }).map((k) => k / 10)));
  const { capacitance } = ellipsoidHarmonics([1, 1, 20], 2);
  const property = fc.property(angles, angles, fc.constantFrom(1, -1), (inner, outer, mirror) => {
    const position = imageOfSphere((...p) =>
      turned(outer)(turned(inner)(p).map((x, k) => x * [mirror, 1, 20][k])).map((x) => x + 3),
    );
    const boundary = surface(position);
    const u = solveLaplace({ boundary, dirichlet: 1 }, { side: "exterior" });
    expect([u.n, u.flux() / capacitance]).toEqual([8, expect.closeTo(1, 10)]);
    const inside = solveLaplace({ boundary, dirichlet: (_point, _normal, place) => position(...place)[0] });
    const [value, slope] = inside.normalSeries([1, 2], 2);
    expect(largestError([value, slope], [boundary.point([1, 2])[0], -boundary.normal([1, 2])[0]])).toBeLessThan(1e-9);
  });
  fc.assert(property, { numRuns: 5 });
});

test("a wave of 150 radians a radius is solved on a sphere", () => {
  const u = solveLaplace({ boundary: sphere(), dirichlet: ([, , z]) => Math.cos(150 * z) });
  expect(u.at([0, 0, 0])).toBeCloseTo(Math.sin(150) / 150, 6);
});

test("withData on a body of revolution takes orders that the first data lacked", () => {
  const u = solveLaplace({ boundary: ellipsoid({ radii: [1, 1, 4] }), dirichlet: 1 }).withData(
    ([x, y]) => x ** 3 - 3 * x * y * y,
  );
  expect(u.at([0.5, 0.2, 1])).toBeCloseTo(0.125 - 0.06, 10);
});

test.each([
  ["an oval neck", (x, y, z) => [(0.03 + z * z) * x, 1.1 * (0.03 + z * z) * y, 1.5 * z], 32],
  ["an oval disc too flat to resolve", (x, y, z) => [x, 1.2 * y, 0.003 * z], 16],
])("the estimate stays honest for Neumann data in %s", (_, map, n) => {
  const boundary = surface(imageOfSphere(map));
  const first = solveLaplace({ boundary, neumann: 0 }, { n });
  const saddle = { value: ([x, , z]) => x * x - z * z, gradient: ([x, , z]) => [2 * x, 0, -2 * z] };
  for (const field of [linear(0), linear(2), saddle]) {
    const u = first.withData(neumannOf(field));
    expect(errorsOf(u, field, onSphere(200).map(boundary.point), true).absolute).toBeLessThan(2 * u.errorEstimate);
  }
});

test("the error of the normal that data are given is in the estimate", () => {
  // This is the unit sphere at an uneven pace, so its normal is its position.
  const boundary = surface(imageOfSphere((x, y, z) => [x, y, z + 0.5].map((c) => c / Math.hypot(x, y, z + 0.5))));
  const u = solveLaplace({ boundary, dirichlet: (_, normal) => normal[0] }, { n: 64 });
  expectHonest(u, errorsOf(u, linear(0), targetsNear(boundary, onSphere(300), 0.1)), 1e-11);
});

test.each([[[1, 1, 30]], [[1, 1.5, 2]]])(
  "integrals over the ellipsoid %j give its volume, charge and added mass",
  (radii) => {
    const solve = (kind, data) =>
      solveLaplace({ boundary: ellipsoid({ radii }), [kind]: data }, { side: "exterior", tolerance: 1e-8 });
    const { capacitance, depolarization } = ellipsoidHarmonics(radii, 2);
    const volume = (4 * Math.PI * radii[0] * radii[1] * radii[2]) / 3;
    const [conductor, stream] = [solve("dirichlet", 1), solve("neumann", (_, normal) => normal[2])];
    const ratios = [
      conductor.integrate(({ point, normal }) => -point[0] * normal[0], 0) / volume,
      conductor.integrate(({ gradient }) => Math.hypot(...gradient), 0) / capacitance,
      stream.integrate(({ value, normal }) => value * normal[2], 0) /
        ((volume * depolarization) / (1 - depolarization)),
    ];
    expect(largestError(ratios, [1, 1, 1])).toBeLessThan(1e-8);
  },
);
