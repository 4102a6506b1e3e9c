// What particles refuse, and why.

import { circle, ellipse, polygon, rectangle, segment, sphere } from "layerpot";
import { ConvergenceError, InputError, particles } from "layerpot/plasmonics";
import { expect, test } from "vitest";
import { range, thrownBy } from "../support/measure.js";
import { asComplex, diagonalError, dimer, ellipsoidal } from "../support/plasmons.js";

const disc = particles(circle());
const oval = ellipse({ radii: [2, 1] });
const square = rectangle({ size: [2, 2] });

test.each([
  ["no bodies", () => particles([]), /list of 1 to 1024/],
  ["a number for a body", () => particles([circle(), 3]), /body 1 is 3/],
  ["an arc", () => particles(segment([0, 0], [1, 0])), /body 0 is an arc/],
  ["two dimensions", () => particles([circle(), sphere()]), /body 1 is not in 2D/],
  ["an unknown option", () => particles(circle(), { n: 8 }), /"n" is unknown/],
  ["a tolerance of 0", () => particles(circle(), { tolerance: 0 }), /tolerance is 0/],
  ["half a complex number", () => disc.polarizability({ re: 2 }), /an object with no im.*\{ re, im \}/],
  ["the other half", () => disc.nearField({ im: 2 }, [1, 0]), /an object with no re/],
  ["a pair for a complex number", () => disc.polarizability([1, 2]), /permittivity is \[1, 2\]/],
  ["a permittivity of NaN", () => disc.nearField(NaN, [1, 0]), /permittivity is NaN/],
  ["a field of three numbers", () => disc.nearField(2, [1, 0, 0]), /list of 2 finite numbers/],
  ["half a resonance", () => disc.resonances(0.5), /whole number from 1 to 100/],
  ["the paper's methods", () => disc.nearField(2, [1, 0]).re.at([0, 0], { method: "asymptotic" }), /Use "auto"/],
])("%s is an InputError", (_, call, message) => {
  const error = thrownBy(call);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test.each([
  ["discs that touch", () => particles(dimer(2, 0)), /touch/],
  ["discs that cross", () => particles(dimer(2, -0.5)), /cross/],
  ["a disc in a disc", () => particles([circle({ radius: 2 }), circle()]), /inside/],
  ["squares that share a corner", () => particles([square, rectangle({ center: [2, 2], size: [2, 2] })]), /touch/],
  ["one disc twice", () => particles([circle(), circle()]), /body 1 touches/],
  ["squares that share an edge", () => particles([square, rectangle({ center: [2, 0], size: [2, 2] })]), /touch/],
  ["spheres that touch", () => particles(dimer(3, 0)), /touch/],
  ["a sphere in a sphere", () => particles([sphere({ radius: 2 }), sphere()]), /body 1.* inside body 0/],
  ["the resonances of a square", () => particles(square).resonances(2), /corner at \(.*band of permittivities/],
])("%s: an InputError with the place", (_, call, message) => {
  const error = thrownBy(call);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
  expect(error.message).not.toMatch(/split|condition|domain/);
  expect(error.point.every(Number.isFinite)).toBe(true);
});

test.each([
  ["a disc", circle(), -1, [1, 0]],
  ["an ellipse", oval, -2, [1, 0]],
  ["an ellipse's dark mode", oval, -1.25, [1, 0]],
  ["a square's corners", square, -2, [1, 0]],
  ["a sphere", sphere(), -2, [0, 0, 1]],
  ["a sphere's dark mode", sphere(), -1.5, [0, 0, 1]],
])("a lossless resonance of %s says so", (_, boundary, permittivity, field) => {
  const body = particles(boundary, { tolerance: 1e-6 });
  for (const call of [() => body.polarizability(permittivity), () => body.nearField(permittivity, field)]) {
    const error = thrownBy(call);
    expect(error).toBeInstanceOf(ConvergenceError);
    expect(error.message).toMatch(/lossless resonance.*add loss/i);
  }
});

test.each([3, 4, 5, 6, 7])("both ends of the band of a regular %d-gon are in it", (sides) => {
  const angles = range(sides, (k) => 0.3 + (2 * Math.PI * k) / sides);
  const body = particles(polygon(angles.map((t) => [7 + Math.cos(t), Math.sin(t)])));
  const end = (sides + 2) / (sides - 2);
  for (const permittivity of [-end, -1 / end])
    expect(() => body.polarizability(permittivity)).toThrow(/makes every real permittivity/);
});

test("too little loss for a corner is refused before any deep grading is solved", () => {
  let reports = 0;
  const body = particles(square, { onProgress: () => expect(++reports).toBeLessThan(100) });
  expect(() => body.polarizability({ re: -2, im: 0.1 })).toThrow(/r\^0.057 at the corner/);
});

test("resonances that cannot be told from −1 are refused, and a looser tolerance gives them", () => {
  const error = thrownBy(() => particles(dimer(2, 1e5)).resonances(4));
  expect(error).toBeInstanceOf(ConvergenceError);
  expect(error.message).toMatch(/Only 0 resonances could be told from −1/);
  const found = particles(dimer(2, 1e5), { tolerance: 1e-5 }).resonances(4);
  expect(found).toHaveLength(4);
  for (const { permittivity } of found) expect(Math.abs(permittivity + 1)).toBeLessThanOrEqual(1e-5);
});

test("a dark resonance beyond the degrees in use leaves a sphere's closed form", () => {
  const { re } = particles(sphere()).polarizability(-21 / 20)[0][0];
  expect(re / ((4 * Math.PI * -41) / 19)).toBeCloseTo(1, 10);
});

test("nearer and nearer a resonance, the tolerance holds until the call says that it cannot", () => {
  const radii = [2, 1];
  const body = particles(ellipse({ radii }), { tolerance: 1e-9 });
  const held = [1e-2, 1e-4, 1e-6, 1e-8, 1e-12].map((loss) => {
    try {
      const exact = ellipsoidal(radii, [-2, loss]).polarizability;
      return diagonalError(body.polarizability(asComplex([-2, loss])), exact) <= 1e-9;
    } catch (error) {
      return error instanceof ConvergenceError && /lossless resonance/.test(error.message) && "refused";
    }
  });
  expect(held).toEqual([true, true, "refused", "refused", "refused"]);
});

test("a gap too narrow for the degrees is a ConvergenceError with its place", () => {
  const error = thrownBy(() => particles(dimer(3, 1e-6)).polarizability(-5));
  expect(error).toBeInstanceOf(ConvergenceError);
  expect(Math.hypot(...error.point)).toBeLessThan(1e-3);
});

test("progress rises to 1 in each call, and throwing from it cancels only that call", () => {
  let [fractions, cancel] = [[], true];
  const onProgress = (fraction) => {
    if (cancel && fractions.length === 3) throw new Error("stop");
    fractions.push(fraction);
  };
  const pair = particles(dimer(2, 1), { onProgress });
  expect(() => pair.polarizability(4)).toThrow("stop");
  [fractions, cancel] = [[], false];
  expect(pair.polarizability(4)).toEqual(particles(dimer(2, 1)).polarizability(4));
  expect(fractions).toEqual([...new Set(fractions)].sort((a, b) => a - b));
  expect(fractions.at(-1)).toBe(1);
});
