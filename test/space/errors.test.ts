import { ConvergenceError, InputError, solveLaplace, sphere, surface } from "layerpot";
import { afterEach, expect, test, vi } from "vitest";
import { thrownBy } from "../support/measure.js";
import { imageOfSphere } from "../support/shapes.js";

const round = imageOfSphere((x, y, z) => [x, y, z]);
const ball = { boundary: sphere(), dirichlet: ([x, y]) => x * y };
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
  ["two surfaces", () => solveLaplace([ball, ball]), /2 boundaries.*one surface/],
  ["a net flux", () => solveLaplace({ boundary: sphere(), neumann: 1 }), /net flux of 12\.5664/],
  [
    "a heated patch with no outlet",
    () => solveLaplace({ boundary: sphere(), neumann: ([x]) => (x > 0.9 ? 1 : 0) }, { n: 8 }),
    /net flux of 0\.6/,
  ],
  ["n past the limit", () => solveLaplace(ball, { n: 97 }), /n is 97.*96/],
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
