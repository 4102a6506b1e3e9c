import { ellipsoid, solveLaplace, sphere, surface, useBackend } from "layerpot";
import { afterEach, expect, test } from "vitest";
import { below, errorsOf, expectHonest, onSphere, source, targetsNear } from "../support/fields.js";
import { largestError, range } from "../support/measure.js";
import { noise } from "../support/random.js";
import { bentPosition, lopsidedPosition } from "../support/shapes.js";

const field = source([2, 1.5, 1]);
const lopsided = surface(lopsidedPosition);

function expectDefaultAccuracy(boundary, depth, exact = field, options = {}) {
  const u = solveLaplace({ boundary, dirichlet: exact.value }, options);
  const errors = errorsOf(u, exact, targetsNear(boundary, onSphere(600), depth));
  expect(errors.value).toBeLessThan(1e-6);
  expect(errors.gradient).toBeLessThan(1e-4);
  expectHonest(u, errors);
}

afterEach(() => useBackend("wasm"));

test("a bent body that is not star-shaped meets the default tolerance", () => {
  expectDefaultAccuracy(surface(bentPosition), 0.3);
});

test("so does a surface of the other orientation, and one at odd n", () => {
  expectDefaultAccuracy(
    surface((theta, phi) => lopsidedPosition(theta, -phi)),
    0.8,
  );
  expectDefaultAccuracy(lopsided, 0.8, field, { n: 23 });
});

test.each([
  [1e-9, 0],
  [1e12, 0],
  [1, 4e6],
])("so does a shape of size %d at %d", (size, shift) => {
  const place = (point) => point.map((x) => shift + size * x);
  expectDefaultAccuracy(
    surface((theta, phi) => place(lopsidedPosition(theta, phi))),
    0.8 * size,
    source(place([2, 1.5, 1])),
  );
});

test("so does the JavaScript back end", () => {
  useBackend("js");
  expectDefaultAccuracy(lopsided, 0.8);
});

test("every tolerance is met with an honest estimate, and looser ones use fewer degrees", () => {
  const targets = targetsNear(lopsided, onSphere(800), 0.1);
  let degrees = 0;
  for (const tolerance of [1e-3, 1e-5, 1e-7, 1e-9, 1e-12]) {
    const u = solveLaplace({ boundary: lopsided, dirichlet: field.value }, { tolerance });
    const errors = errorsOf(u, field, targets);
    expect(errors.value).toBeLessThan(tolerance);
    expectHonest(u, errors, 1e-12);
    expect(u.n).toBeGreaterThan(degrees);
    degrees = u.n;
  }
});

test("every method serves the centre of a sphere, and gives NaN outside", () => {
  const boundary = sphere({ center: [1, 2, 3] });
  const u = solveLaplace({ boundary, dirichlet: ([x, y, z]) => x * y + z });
  const outside = [below(boundary, [0, 0], -1e-12), [NaN, 2, 3], [1e200, 0, 0]];
  for (const options of [{}, { method: "quadrature" }, { method: "subtraction" }, { method: "asymptotic", order: 3 }])
    expect([...u.evaluate([[1, 2, 3], ...outside], options)]).toEqual([expect.closeTo(5, 6), NaN, NaN, NaN]);
  expect(u.evaluate([])).toEqual(new Float64Array(0));
});

test("on the sphere the density is the data times −(2l + 1) / (l + 1)", () => {
  const u = solveLaplace({ boundary: sphere(), dirichlet: ([, , z]) => z }, { n: 20 });
  expect(u.density([1, 2])).toBeCloseTo(-1.5 * Math.cos(1), 12);
});

test("progress rises to 1, and withData solves new data at the same n", () => {
  const fractions = [];
  const onProgress = (fraction) => fractions.push(fraction);
  const u = solveLaplace({ boundary: ellipsoid({ radii: [1, 1.2, 0.9] }), dirichlet: field.value }, { onProgress });
  expect(fractions.length).toBeGreaterThan(10);
  expect(fractions).toEqual([...fractions.slice(0, -1).toSorted((a, b) => a - b), 1]);
  const v = u.withData(([x, y]) => x * y);
  const point = [0.5, 0.5, 0.5];
  expect(v.n).toBe(u.n);
  expect(largestError([u.at(point), v.at(point)], [field.value(point), 0.25])).toBeLessThan(1e-6);
});

test("in a large batch every value and gradient lands in its own slot, beside targets that have none", () => {
  const u = solveLaplace({ boundary: sphere(), dirichlet: ([x, y, z]) => x * y + z }, { n: 16 });
  const targets = noise(3 * 9000).map((x) => 0.7 * x);
  targets[30] = NaN;
  const [values, gradients] = [u.evaluate(targets), u.gradient(targets)];
  const wrong = range(9000).filter((i) => {
    const [x, y, z] = targets.subarray(3 * i, 3 * i + 3);
    const found = [values[i], ...gradients.subarray(3 * i, 3 * i + 3)];
    return Math.hypot(x, y, z) < 1 ? !(largestError(found, [x * y + z, y, x, 1]) < 1e-10) : !found.every(Number.isNaN);
  });
  expect(wrong).toEqual([]);
});
