// Flow past sections and plates with the Kutta condition, against their conformal maps.

import { flowPast } from "layerpot";
import { describe, test } from "vitest";
import { abs, minus, times } from "../support/complex.js";
import { largest, largestError, range } from "../support/measure.js";
import { expectWithin } from "../support/outputs.js";
import { section } from "../support/wedges.js";

describe.each([
  ["a symmetric Joukowski section", [-0.1, 0], 0],
  ["a cambered Joukowski section", [-0.08, 0.1], 0],
  ["a thin Joukowski section", [-0.01, 0.03], 0],
  ["a Kármán–Trefftz section with a tail of 2°", [-0.1, 0.05], 2],
  ["a Kármán–Trefftz section with a tail of 15°", [-0.1, 0.1], 15],
  ["a Kármán–Trefftz section with a tail of 90°", [-0.2, 0], 90],
  ["a flat plate", [0, 0], 0],
  ["a shallow arc", [0, 0.1], 0],
  ["a deep arc", [0, 0.6], 0],
])("%s", (_, centre, tail) => {
  test.each([
    [0.3, 1e-3],
    [-0.2, 1e-6],
    [0.05, 1e-10],
  ])("at an incidence of %f and a tolerance of %f", (incidence, tolerance) => {
    const { body, velocity, circulation, map, onCircle, streamAt, velocityAt } = section(centre, tail, incidence);
    const flow = flowPast(body, { velocity, circulation: "kutta", tolerance });
    const angles = [...range(61, (j) => (2 * Math.PI * (j + 0.5)) / 61), 1e-3, -1e-3];
    const wake = [0, 1e-7, 1e-6, 1e-5, 1e-4].map((r) => [1 + r, 0]);
    const near = [...wake, ...[1 + 1e-6, 1.001, 1.1].flatMap((r) => angles.map((t) => onCircle(t, r)))];
    const away = angles.map((t) => onCircle(t, 1.5));
    const stream = flow.streamFunction.evaluate(near.map(map));
    // The stream function has a free constant. The stream's own, across the chord, sets its scale.
    const gaps = near.map((zeta, i) => stream[i] - streamAt(zeta));
    const error = (Math.max(...gaps) - Math.min(...gaps)) / 2;
    const size = Math.max(1, largest(stream));
    const lift = times([0, -circulation], velocity);
    const scale = Math.max(1, Math.abs(circulation));
    expectWithin("", {
      circulation: [Math.abs(flow.circulation() - circulation), Math.max(tolerance, 1e-8) * scale],
      force: [abs(minus(flow.force(), lift)), Math.max(tolerance, 1e-8) * scale],
      "stream function": [error, tolerance * size],
      "error against estimate": [error, 2 * flow.errorEstimate],
      // At the tightest tolerance the estimate is safe, but can be over 100 times the error at these targets.
      ...(tolerance > 1e-10 && { "estimate against error": [flow.errorEstimate, Math.max(100 * error, 1e-12 * size)] }),
      velocity: [largestError(flow.velocity(away.map(map)), away.flatMap(velocityAt)), 100 * tolerance],
    });
  });
});
