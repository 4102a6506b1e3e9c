// Potential flow past bodies in the plane.

import { ConvergenceError, InputError } from "../errors.js";
import { LARGEST_INPUT } from "../geometry/shape.js";
import { checkDataSize } from "../numerics/error-budget.js";
import { largest } from "../numerics/vectors.js";
import { solveFlow } from "../plane/panels/flow.js";
import type { Arc, Curve, Flow, FlowOptions, Point2, Points } from "../types.js";
import { checkInteger, checkOptions, checkPoints, checkTuple, reject } from "./arguments.js";
import { backingOf } from "./boundary.js";
import { inPieces } from "./conditions.js";
import { makeHarmonicFunction } from "./harmonic-function.js";
import { checkAccuracy, solving } from "./options.js";
import { checkGround } from "./solve.js";

const WHERE = "flowPast";
const MOST_BODIES = 512;

function checkCirculations(given: unknown, count: number): (number | "kutta")[] {
  const list = Array.isArray(given) ? Array.from(given) : Array(count).fill(given);
  if (list.length !== count)
    reject(WHERE, "circulation", given, `The list must have one entry for each of the ${count} bodies.`);
  return list.map((own) =>
    own === "kutta" || (typeof own === "number" && Math.abs(own) <= LARGEST_INPUT)
      ? own
      : reject(
          WHERE,
          "circulation",
          own,
          'It has no default, since it decides the lift. Give "kutta" for a wing, or a number, such as 0.',
        ),
  );
}

/** The flow of a uniform stream past bodies and thin plates. Circulation is positive anticlockwise. */
export function flowPast(bodies: Curve | Arc | readonly (Curve | Arc)[], options: FlowOptions): Flow {
  const list: readonly (Curve | Arc)[] = Array.isArray(bodies) ? bodies : [bodies];
  if (list.length === 0 || list.length > MOST_BODIES)
    reject(WHERE, "the first argument", bodies, `It must be a body, or a list of 1 to ${MOST_BODIES}.`);
  const backings = Array.from(list, (body, k) => backingOf<Point2, number>(WHERE, `body ${k}`, body));
  const conditions = inPieces(
    WHERE,
    backings.map((backing, index) => ({ backing, shape: backing.shape, index, kind: "flux", data: 0, coefficient: 0 })),
  );
  const settings = checkOptions(WHERE, options, ["velocity", "circulation", "ground", "tolerance", "onProgress"]);
  const velocity = checkTuple<Point2>(WHERE, "velocity", settings.velocity, 2);
  const given = checkCirculations(settings.circulation, list.length);
  const ground = checkGround(WHERE, settings.ground);
  const speed = Math.hypot(...velocity);
  if (speed > LARGEST_INPUT) reject(WHERE, "velocity", velocity, `It must be at most ${LARGEST_INPUT} in size.`);
  if (ground !== undefined && Math.abs(velocity[1]) > 1e-15 * speed)
    reject(WHERE, "velocity", velocity, "The stream must run along the ground: [U, 0]. Tilt the bodies instead.");
  checkDataSize(largest([speed * backings[0].shape.data.scale, ...given.filter((own) => own !== "kutta")]));
  const accuracy = checkAccuracy(WHERE, settings, backings[0], 1);

  return solving(WHERE, settings.onProgress, (progress) => {
    const { stream, circulations, force } = solveFlow(
      { where: WHERE, conditions, exterior: true, ground },
      velocity,
      given,
      accuracy,
      progress,
    );
    const checkBody = (where: string, body: unknown = 0): number =>
      checkInteger(where, "the body", body, 0, list.length - 1);
    const gradients = (where: string, points: Points<Point2>): Float64Array =>
      stream.evaluator.gradients(checkPoints(where, "points", points, 2));
    const flow: Flow = Object.freeze({
      errorEstimate: stream.errorEstimate,
      streamFunction: makeHarmonicFunction(
        {
          outcome: stream,
          backings,
          branches: [{ branch: stream, sides: stream.sides! }],
          name: "ψ",
          kinds: conditions.map(({ kind }) => kind),
          ground,
        },
        {},
      ),
      velocity: (points: Points<Point2>) =>
        gradients("velocity", points).map((_, i, all) => (i & 1 ? -all[i - 1] : all[i + 1])),
      pressureCoefficient(points: Points<Point2>) {
        if (speed === 0)
          throw new InputError(
            "pressureCoefficient: it is relative to the stream, whose velocity is 0. Use velocity instead.",
          );
        const all = gradients("pressureCoefficient", points);
        return new Float64Array(all.length / 2).map(
          (_, i) => 1 - (all[2 * i] / speed) ** 2 - (all[2 * i + 1] / speed) ** 2,
        );
      },
      circulation: (body?: number) => circulations[checkBody("circulation", body)] + 0,
      force: (body?: number) => force(checkBody("force", body)),
    });
    if (stream.failure) throw new ConvergenceError(stream.failure.message, flow, stream.failure);
    return flow;
  });
}
