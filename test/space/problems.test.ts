import { ellipsoid, solveLaplace, sphere, surface } from "layerpot";
import { expect, test } from "vitest";
import { errorsOf, expectHonest, neumannOf, onSphere, source, targetsNear } from "../support/fields.js";
import { range } from "../support/measure.js";
import { imageOfSphere, lopsidedPosition } from "../support/shapes.js";

const boundary = surface(lopsidedPosition);
const exterior = { side: "exterior", tolerance: 1e-10 };

test.each([
  ["neumann", "interior"],
  ["dirichlet", "exterior"],
  ["neumann", "exterior"],
])("%s data on the %s meet each tolerance with an honest estimate", (kind, side) => {
  const field = source(side === "interior" ? [3, 2, 2] : [0.2, 0.1, -0.1]);
  const targets = targetsNear(boundary, onSphere(500), side === "interior" ? 0.8 : 4, side);
  for (const tolerance of [1e-3, 1e-6, 1e-10]) {
    const u = solveLaplace(
      { boundary, [kind]: kind === "neumann" ? neumannOf(field) : field.value },
      { side, tolerance },
    );
    const errors = errorsOf(u, field, targets, side === "interior");
    expect(errors.value).toBeLessThan(tolerance);
    expect(errors.gradient).toBeLessThan(100 * tolerance);
    expectHonest(u, errors);
    expect(Math.abs(u.flux() / (4 * Math.PI) - (side === "interior" ? 0 : 1))).toBeLessThan(tolerance);
  }
});

test("interior Neumann data give the solution of zero mean", () => {
  const u = solveLaplace({ boundary: sphere({ center: [5, 0, 0] }), neumann: (_, normal) => normal[0] });
  expect(u.at([5.5, 0.1, 0])).toBeCloseTo(0.5, 6);
});

test("the unit sphere at potential 1 has flux 4π, and its potential decays as 1 / r", () => {
  const u = solveLaplace({ boundary: sphere(), dirichlet: 1 }, exterior);
  expect(u.flux()).toBeCloseTo(4 * Math.PI, 9);
  for (const r of [1, 7, 1e15, 1e200]) expect(r * u.at([0, r, 0])).toBeCloseTo(1, 9);
});

test("an ellipsoid at potential 1 has flux 4π / R_F(a², b², c²), as in DLMF 19.33", () => {
  // R_F = ½ ∫ dt / √((t + a²)(t + b²)(t + c²)), by the trapezoid rule in log t.
  const integrand = (t) => t / Math.sqrt((t + 1) * (t + 2.25) * (t + 4));
  const carlson = range(600, (j) => integrand(Math.exp(j / 5 - 40)) / 10).reduce((a, b) => a + b);
  const u = solveLaplace({ boundary: ellipsoid({ radii: [1, 1.5, 2] }), dirichlet: 1 }, exterior);
  expect((u.flux() * carlson) / (4 * Math.PI)).toBeCloseTo(1, 10);
});

test("the sphere's added-mass coefficient is 1/2", () => {
  const u = solveLaplace({ boundary: sphere(), neumann: (_, normal) => normal[2] }, exterior);
  // The energy −∫ u z dS over the volume. Archimedes' theorem and Gauss' two-point rule in z give the integral.
  const energy = [-1, 1]
    .map((sign) => sign / Math.sqrt(3))
    .map((z) => -2 * Math.PI * z * u.at([Math.sqrt(2 / 3), 0, z]));
  expect((energy[0] + energy[1]) / ((4 * Math.PI) / 3)).toBeCloseTo(0.5, 10);
});

const neck = (waist) => surface(imageOfSphere((x, y, z) => [(waist + z * z) * x, (waist + z * z) * y, 1.5 * z]));
const saddle = { value: ([x, , z]) => x * x - z * z, gradient: ([x, , z]) => [2 * x, 0, -2 * z] };

test.each([
  ["a neck", () => neck(0.1), 32],
  ["a disc too flat to resolve", () => ellipsoid({ radii: [1, 1, 0.001] }), 16],
])("the estimate stays honest for Neumann data in %s", (_, make, n) => {
  const body = make();
  const u = solveLaplace({ boundary: body, neumann: neumannOf(saddle) }, { n });
  const targets = onSphere(200).map((parameter) => body.point(parameter));
  expectHonest(u, errorsOf(u, saddle, targets, true));
});

test("a charged sphere's potential and field keep their relative accuracy however far away", () => {
  const u = solveLaplace({ boundary: sphere(), dirichlet: ([x]) => 1 + x }, exterior);
  for (const r of [1e3, 1e10, 1e15, 1e50]) {
    expect(r * u.at([r, 0, 0])).toBeCloseTo(1 + 1 / r, 12);
    expect(r * r * u.gradient([r, 0, 0])[0]).toBeCloseTo(-1 - 2 / r, 12);
  }
});

test("Neumann data reach seven digits in a 5:1 disc with 32 degrees", () => {
  const disc = ellipsoid({ radii: [1, 1, 0.2] });
  const u = solveLaplace({ boundary: disc, neumann: neumannOf(saddle) }, { n: 32 });
  expect(errorsOf(u, saddle, targetsNear(disc, onSphere(200), 0.1), true).value).toBeLessThan(1e-7);
});

test("the estimate covers the error inside a 50:1 neck, which the misfit does not show", () => {
  const body = neck(0.02);
  const u = solveLaplace({ boundary: body, neumann: 0 }, { n: 32 });
  const targets = onSphere(400).map((parameter) => body.point(parameter));
  for (const axis of [0, 2]) {
    const field = { value: (point) => point[axis], gradient: () => [0, 1, 2].map((k) => +(k === axis)) };
    const v = u.withData(neumannOf(field));
    expectHonest(v, errorsOf(v, field, targets, true));
  }
});
