import { ConvergenceError, ellipsoid, InputError, solveLaplace, sphere, surface } from "layerpot";
import { afterEach, expect, test, vi } from "vitest";
import { thrownBy } from "../support/measure.js";
import { imageOfSphere } from "../support/shapes.js";

const round = imageOfSphere((x, y, z) => [x, y, z]);
const ball = { boundary: sphere(), dirichlet: ([x, y]) => x * y };
const triaxial = ellipsoid({ radii: [1, 1.5, 2] });
const u = solveLaplace(ball);

afterEach(() => expect(u.at([0.5, 0.5, 0])).toBeCloseTo(0.25, 6));

test.each([
  ["an open seam", () => surface((theta, phi) => round(theta, 0.9 * phi)), /not closed.*period 2π/],
  ["an open pole", () => surface((theta, phi) => round(0.9 * theta, phi)), /not single-valued.*θ = π/],
  [
    "a surface through itself",
    () => surface(imageOfSphere((x, y, z) => [x, y, z * (x * x + y * y - 0.3)])),
    /through itself/,
  ],
  ["a position that is not finite", () => surface(imageOfSphere((x, y, z) => [x, y, Math.sqrt(z)])), /NaN/],
  ["data that are not finite", () => solveLaplace({ ...ball, dirichlet: () => Infinity }), /is Infinity at/],
  ["a net flux", () => solveLaplace({ boundary: sphere(), neumann: 1 }), /net flux of 12\.5664/],
  [
    "a heated patch with no outlet",
    () => solveLaplace({ boundary: sphere(), neumann: ([x]) => (x > 0.9 ? 1 : 0) }, { n: 8 }),
    /net flux of 0\.6/,
  ],
  ["n past the limit", () => solveLaplace(ball, { n: 257 }), /n is 257.*256/],
  [
    "n past the limit of a general surface",
    () => solveLaplace({ ...ball, boundary: triaxial }, { n: 97 }),
    /n is 97.*96/,
  ],
  ["an order past 4", () => u.normalSeries([0, 0], 5), /order is 5.*1 to 4/],
  ["a flat array of the wrong length", () => u.evaluate([0, 0, 0, 0]), /length 4.*multiple of 3/],
  ["a parameter that is one number", () => u.density(1), /parameter is 1/],
])("%s raises InputError", (_, call, message) => {
  const error = thrownBy(call);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test("an edge raises ConvergenceError before any solve, and says where it is", () => {
  const boundary = surface(imageOfSphere((x, y, z) => [x, y, z].map((c) => c * (1 - 0.3 * Math.abs(z)))));
  const onProgress = vi.fn();
  const error = thrownBy(() => solveLaplace({ ...ball, boundary }, { onProgress }));
  expect(error).toBeInstanceOf(ConvergenceError);
  expect(error.message).toMatch(/edge.*θ = 1\.5[67]/);
  expect(onProgress).not.toHaveBeenCalled();
});

test("a jump in the data raises ConvergenceError, says where it is, and holds the best result", () => {
  const error = thrownBy(() => solveLaplace({ ...ball, dirichlet: ([, , z]) => (z > 0.5 ? 1 : 0) }));
  expect(error).toBeInstanceOf(ConvergenceError);
  expect(error.message).toMatch(/jump.*θ = 1\.0[45]/);
  expect(error.solution.at([0, 0, 0])).toBeCloseTo(0.25, 1);
});

test.each([
  ["a seam", () => surface((theta, phi) => round(theta, 0.9 * phi))],
  ["a pole", () => surface((theta, phi) => round(0.9 * theta, phi))],
  ["a crossing", () => surface(imageOfSphere((x, y, z) => [x, y, z * (x * x + y * y - 0.3)]))],
])("the error for %s has its place as fields", (_, call) => {
  const { point, parameter } = thrownBy(call);
  expect([point.length, parameter.length]).toEqual([3, 2]);
});

test("a jump is placed in the user's parameter, also on a body whose axis is not the parameter's", () => {
  const boundary = ellipsoid({ radii: [3, 1, 1] });
  const error = thrownBy(() => solveLaplace({ boundary, dirichlet: ([x]) => (x > 1.5 ? 1 : 0) }));
  expect(error.boundaryIndex).toBe(0);
  expect(error.point[0]).toBeCloseTo(1.5, 1);
  expect(boundary.point(error.parameter)).toEqual(error.point);
});

test.each([
  ["a wave past the general limit", triaxial, ([, , z]) => Math.cos(75 * z), /vary too fast.*limit is 96/],
  ["a narrow peak", sphere(), ([, , z]) => 1 / Math.sqrt(1.0001 - z), /smooth, but.*vary too fast/],
  ["the normal of a needle", ellipsoid({ radii: [1, 1, 100] }), (_, normal) => normal[2], /smooth, but.*slender/],
])("%s is refused at a low n, and is not called a jump", (_, boundary, dirichlet, message) => {
  const error = thrownBy(() => solveLaplace({ boundary, dirichlet }));
  expect(error).toBeInstanceOf(ConvergenceError);
  expect(error.message).toMatch(message);
  expect(error.solution.n).toBeLessThan(32);
});

test("an integrand with a jump is refused", () => {
  const u = solveLaplace({ boundary: sphere(), dirichlet: 1 });
  expect(() => u.integrate(({ point }) => +(point[2] > 0.3))).toThrow(/integrand is not smooth/);
});
