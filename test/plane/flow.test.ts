// Potential flow past bodies and plates.

import { circle, curveThrough, flowPast, segment } from "layerpot";
import { expect, test } from "vitest";
import { abs, minus, polar, times } from "../support/complex.js";
import { expectRelative } from "../support/graded.js";
import { largestError, range } from "../support/measure.js";
import { section } from "../support/wedges.js";

const { PI, sin, cos } = Math;

test.each([
  ["a Kármán–Trefftz section", [-0.1, 0.1], 15],
  ["a Joukowski section", [-0.1, 0.05], 0],
  ["a flat plate", [0, 0], 0],
  ["a circular arc", [0, 0.2], 0],
])("%s has Kutta's circulation, and the lift that goes with it", (_, centre, tail) => {
  const { body, velocity, circulation, map, onCircle, velocityAt } = section(centre, tail, 0.1);
  const flow = flowPast(body, { velocity: times(3, velocity), circulation: "kutta" });
  expectRelative(flow.circulation(), 3 * circulation, 1e-8);
  const lift = times([0, -9 * circulation], velocity);
  expect(abs(minus(flow.force(), lift))).toBeLessThanOrEqual(1e-8 * abs(lift));
  const near = range(12, (j) => onCircle(0.3 + j / 2, 1.001));
  expect(
    largestError(
      flow.velocity(near.map(map)),
      near.flatMap((zeta) => times(3, velocityAt(zeta))),
    ),
  ).toBeLessThanOrEqual(3e-8);
});

test("NACA 2412 with its blunt edge has a lift coefficient of 0.608 at 3°", () => {
  // The value is for tabulated ordinates, whose thickness and base are upright.
  const surface = range(61, (j) => {
    const x = (1 + cos((PI * j) / 30)) / 2;
    const half = 0.6 * (0.2969 * Math.sqrt(x) - 0.126 * x - 0.3516 * x ** 2 + 0.2843 * x ** 3 - 0.1015 * x ** 4);
    const bend = 0.02 / (x < 0.4 ? 0.16 : 0.36);
    return [x, 0.02 - bend * (x - 0.4) ** 2 + (j < 30 ? half : -half)];
  });
  const velocity = polar(1, PI / 60);
  const flow = flowPast(curveThrough(surface, { corners: [0, 60] }), {
    velocity,
    circulation: "kutta",
    tolerance: 1e-6,
  });
  const [x, y] = flow.force();
  expect(Math.abs(2 * (y * velocity[0] - x * velocity[1]) - 0.608)).toBeLessThanOrEqual(0.005);
});

test("a cylinder with an anticlockwise circulation is pushed down", () => {
  const flow = flowPast(circle(), { velocity: [2, 0], circulation: 3 });
  const angles = range(9, (j) => 0.7 * j);
  const pressures = angles.map((t) => 1 - (2 * sin(t) - 3 / (4 * PI)) ** 2);
  expect(largestError(flow.pressureCoefficient(angles.map((t) => polar(1, t))), pressures)).toBeLessThanOrEqual(1e-9);
  expect(largestError([flow.circulation(), ...flow.force()], [3, 0, -6])).toBeLessThanOrEqual(1e-9);
  expectRelative(
    flow.streamFunction.at([0, 2]) - flow.streamFunction.at([1, 0]),
    3 - (3 * Math.log(2)) / (2 * PI),
    1e-9,
  );
  expect([...flow.velocity([0, 0])]).toEqual([NaN, NaN]);
});

test("two plates in line share the lift of their chords", () => {
  // With the Kutta condition on both, u − iv = cos α − i sin α Π √((z − tail) / (z − nose)).
  const plates = [segment([0, 0], [1, 0]), segment([3.5, 0], [1.5, 0])];
  const flow = flowPast(plates, { velocity: polar(1, 0.2), circulation: "kutta" });
  expectRelative(flow.circulation(0) + flow.circulation(1), -3 * PI * sin(0.2), 1e-8);
  const expected = [cos(0.2), sin(0.2) * Math.sqrt((0.25 * 2.25) / (1.25 * 0.25))];
  expect(largestError(flow.velocity([1.25, 0]), expected)).toBeLessThanOrEqual(1e-8);
});

test("a ground acts as the body's mirror image", () => {
  const [plate, image] = [1, -1].map((sign) => segment([0, 0.5 * sign], [1, 0.3 * sign]));
  const options = { velocity: [1, 0], circulation: "kutta" };
  const [over, pair] = [flowPast(plate, { ...options, ground: 0 }), flowPast([plate, image], options)];
  const outputs = (flow) => [flow.circulation(), ...flow.force(), ...flow.velocity([0.5, 0.2, 2, 0])];
  expect(largestError(outputs(over), outputs(pair))).toBeLessThanOrEqual(1e-8);
  expect(over.streamFunction.at([0, -1])).toBeNaN();
});

test("a vortex round a cylinder in still fluid is drawn to a wall", () => {
  // The flow is that of vortices at heights ±√(h² − 1), which attract by Γ² / (2π · their distance).
  const flow = flowPast(circle({ center: [0, 2] }), { velocity: [0, 0], circulation: 5, ground: 0 });
  expect(largestError(flow.force(), [0, -25 / (4 * PI * Math.sqrt(3))])).toBeLessThanOrEqual(1e-8);
});
