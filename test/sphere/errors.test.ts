import { ConvergenceError, InputError, scatterAt, sphereFunction } from "layerpot/sphere";
import { expect, test } from "vitest";
import { thrownBy } from "../support/measure.js";

const kink = (theta) => Math.abs(Math.cos(theta) - Math.cos(1));
const jump = (theta) => Math.sign(theta - 1);
const gap = (theta) => (Math.abs(theta - 1) < 0.1 ? NaN : 1);

test.each([
  ["a kink in a fit", () => sphereFunction(kink), ConvergenceError, 0.01],
  ["a jump in a quadrature", () => scatterAt(jump, [0.5, 0], { g: 0.5 }), ConvergenceError, 0.01],
  ["NaN in a fit", () => sphereFunction(gap), InputError, 0.1],
  ["NaN in a quadrature", () => scatterAt(gap, [0.5, 0], { g: 0.5 }), InputError, 0.1],
])("%s at θ = 1 has its place as fields", (_, call, kind, distance) => {
  const error = thrownBy(call);
  expect(error).toBeInstanceOf(kind);
  const [theta, phi] = error.parameter;
  expect(Math.abs(theta - 1)).toBeLessThan(distance);
  const point = [Math.sin(theta) * Math.cos(phi), Math.sin(theta) * Math.sin(phi), Math.cos(theta)];
  expect(error.point).toEqual(point.map((x) => expect.closeTo(x, 14)));
});

test("the limits are those of the reference, and an InputError past one states it", () => {
  expect(sphereFunction(() => 1e290).at([1, 2]) / 1e290).toBeCloseTo(1, 12);
  expect(sphereFunction(new Float64Array(1536 ** 2)).n).toBe(1536);
  for (const [call, limit] of [
    [() => sphereFunction(() => 2e290), "1e+290"],
    [() => sphereFunction([2e290]), "1e+290"],
    [() => scatterAt(() => 2e290, [0, 0], { g: 0 }), "1e+290"],
    [() => sphereFunction(() => 1, { n: 1537 }), "1 to 1536"],
    [() => sphereFunction(new Float64Array(1537 ** 2)), "1 to 1536"],
  ]) {
    expect(call).toThrow(InputError);
    expect(call).toThrow(limit);
  }
});
