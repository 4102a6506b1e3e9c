import { circle, ConvergenceError, curve, doubleLayer, InputError, kite, solveLaplace, sphere, star } from "layerpot";
import { afterEach, describe, expect, test } from "vitest";
import { thrownBy } from "../support/measure.js";
import { kitePosition } from "../support/shapes.js";

const saddle = { boundary: kite(), dirichlet: ([x, y]) => x * x - y * y };
const u = solveLaplace(saddle);
const at = (x, radius) => ({ boundary: circle({ center: [x, 0], radius }), dirichlet: x });
const exterior = { side: "exterior" };

afterEach(() => {
  for (const solution of [u, solveLaplace(saddle)]) expect(solution.at([0.5, 0.25])).toBeCloseTo(0.1875, 12);
});

test.each([
  ["an open curve", () => curve((t) => [Math.cos(0.9 * t), Math.sin(0.9 * t)]), /0\.618 apart.*not closed/],
  ["a figure of eight", () => curve((t) => [Math.cos(t), Math.sin(2 * t)]), /crosses itself/],
  ["a small loop", () => curve((t) => [Math.cos(t), Math.sin(t)].map((x) => x * (1 + 1.1 * Math.cos(t)))), /crosses/],
  ["a curve traced twice", () => curve((t) => kitePosition(2 * t)), /traced twice/],
  ["a position that is not finite", () => curve((t) => [Math.cos(t), Math.sqrt(3 - t)]), /NaN/],
  ["a negative radius", () => circle({ radius: -1 }), /radius is -1/],
  ["an amplitude of 1", () => star({ amplitude: 1 }), /amplitude is 1/],
  ["data that are not finite", () => solveLaplace({ ...saddle, dirichlet: ([x]) => Math.log(x) }), /is NaN at \(/],
  ["data that take (x, y)", () => solveLaplace({ ...saddle, dirichlet: (x, y) => x * y }), /write \(\[x, y\]\)/],
  ["data that would overflow", () => solveLaplace({ ...saddle, dirichlet: ([x]) => 1e200 * x }), /at most 1e\+100/],
  ["data that would underflow", () => solveLaplace({ ...saddle, dirichlet: ([x]) => 1e-200 * x }), /Rescale/],
  [
    "a heated patch with no outlet",
    () => solveLaplace({ boundary: circle(), neumann: ([x]) => (x > 0.99 ? 1 : 0) }, { n: 64 }),
    /net flux of 0\.28/,
  ],
  ["points that are objects", () => u.evaluate([{ x: 0, y: 0 }]), /points\[0\].*2 numbers/],
  ["options for a gradient", () => u.gradient([0, 0], { method: "quadrature" }), /takes no options/],
  ["a flat array of odd length", () => u.evaluate([0, 0, 1]), /length 3/],
  ["a 3D point", () => u.at([0, 0, 0]), /list of 2 numbers/],
  ["a coordinate that is text", () => u.evaluate([0, "0"]), /points\[1\] is "0"/],
  ["an unknown option", () => solveLaplace(saddle, { tol: 1e-3 }), /"tol" is unknown.*"tolerance"/],
  ["an unknown method", () => u.at([0, 0], { method: "qbx" }), /"qbx".*"auto"/],
  ["an order past 8", () => u.normalSeries(0, 9), /order is 9.*1 to 8/],
  ["n past the limit", () => solveLaplace(saddle, { n: 2 ** 19 + 1 }), /n is 524289.*524288/],
  ["a tolerance of 0", () => solveLaplace(saddle, { tolerance: 0 }), /tolerance is 0/],
  ["a boundary that is not there", () => u.flux(1), /boundaryIndex is 1/],
  ["an unknown side", () => doubleLayer(kite(), 1).limit(0, "inside"), /"inside".*"interior"/],
  ["both kinds of data", () => solveLaplace({ ...saddle, neumann: 0 }), /both dirichlet and neumann/],
  ["no data", () => solveLaplace([saddle, { boundary: circle() }]), /conditions\[1\] has neither/],
  ["no conditions", () => solveLaplace([]), /empty/],
  ["mixed dimensions", () => solveLaplace([saddle, { boundary: sphere(), dirichlet: 0 }]), /2D.*3D/],
  ["curves that cross", () => solveLaplace([at(0, 1), at(1, 0.5)]), /curves 0 and 1 touch or cross/],
  ["curves that touch", () => solveLaplace([at(5, 1), at(0, 1), at(2, 1)], exterior), /curves 1 and 2 touch/],
  ["a curve inside a hole", () => solveLaplace([at(0, 3), at(0, 2), at(0, 1)]), /curve 2 lies inside curve 1/],
  ["no outermost curve", () => solveLaplace([at(0, 1), at(3, 0.5)]), /curve 1 lies outside curve 0/],
  ["a net flux", () => solveLaplace({ boundary: circle(), neumann: 1 }), /net flux of 6\.28319/],
  ["the plain rule outside", () => solveLaplace(saddle, exterior).at([3, 3], { method: "quadrature" }), /only for/],
])("%s raises InputError", (_, call, message) => {
  const error = thrownBy(call);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

describe("ConvergenceError", () => {
  const noisy = { boundary: circle(), dirichlet: ([x]) => Math.fround(2 + x) };
  const step = { boundary: circle(), dirichlet: (_, __, t) => (t > 2 ? (2 * Math.PI - t) / 4 : 0) };

  test.each([
    ["noisy data", () => solveLaplace(noisy), /noisy.*t = /],
    ["a tolerance below rounding", () => solveLaplace(saddle, { tolerance: 1e-17 }), /Rounding/],
    ["new data that are too fine", () => u.withData((_, __, t) => Math.cos(300 * t)), /withData: n = \d+/],
  ])("says why and where for %s", (_, call, message) => {
    const error = thrownBy(call);
    expect(error).toBeInstanceOf(ConvergenceError);
    expect(error.message).toMatch(message);
  });

  test("holds the best result, and gives way to a fixed n with an estimate that shows the jump", () => {
    const mean = (2 * Math.PI - 2) ** 2 / (16 * Math.PI);
    expect(thrownBy(() => solveLaplace(noisy)).solution.at([0.5, 0])).toBeCloseTo(2.5, 6);
    expect(solveLaplace(step).at([0, 0])).toBeCloseTo(mean, 10);
    expect(solveLaplace(step, { n: 64 }).errorEstimate).toBeGreaterThan(0.25);
  });
});

describe("callbacks", () => {
  const stop = new Error("stop");
  const fail = () => {
    throw stop;
  };

  test("what they throw reaches the caller", () => {
    const calls = [
      () => curve(fail),
      () => solveLaplace({ ...saddle, dirichlet: fail }),
      () => solveLaplace(saddle, { onProgress: fail }),
      () => u.evaluate([0, 0], { onProgress: fail }),
    ];
    for (const call of calls) expect(thrownBy(call)).toBe(stop);
  });

  test("they may call the library, even so that its memory grows", () => {
    let n = 2000;
    const onProgress = () => n < 20000 && solveLaplace(saddle, { n: (n *= 3) });
    const v = solveLaplace({ boundary: circle({ radius: 0.5 }), dirichlet: (point) => u.at(point) }, { onProgress });
    expect(v.at([0.25, 0])).toBeCloseTo(0.0625, 12);
  });

  test("progress rises to 1", () => {
    const fractions = [];
    solveLaplace(saddle, { onProgress: (fraction) => fractions.push(fraction) });
    expect(fractions.length).toBeGreaterThan(1);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(fractions.at(-1)).toBe(1);
  });

  test("the data are read on the boundary alone", () => {
    const seen = [];
    const v = solveLaplace({ boundary: circle(), dirichlet: (point) => (seen.push(Math.hypot(...point)), point[0]) });
    v.evaluate([0.5, 0, 0.999999, 0], { method: "asymptotic" });
    expect(seen.filter((radius) => !(Math.abs(radius - 1) < 1e-14))).toEqual([]);
  });
});
