// The choice of the resolution, for solutions and potentials alike.

import { portion, type Accuracy, type Progress } from "../../engine.js";
import { ConvergenceError, InputError, type Fault } from "../../errors.js";
import { growth } from "../../numerics/error-budget.js";
import { degreeSizes, scaleDegrees } from "../../numerics/harmonics.js";
import { termsWithin } from "../../numerics/plateau.js";
import { sum } from "../../numerics/vectors.js";
import { assess, type Assessment, type Attempt } from "./assess.js";
import { MOST_AXIAL_N, type Body } from "./body.js";
import type { Data } from "./data.js";
import { peakOf } from "./trace.js";

const LEAST_N = 8;
/** On a general surface the first attempt is cheap, since the cost grows as n⁵ and two attempts show the rate. */
const MOST_FIRST_N = 32;
/** Input that misses the tolerance by itself gains little from more degrees than this. */
export const MOST_FLAWED_N = 24;
/** Data whose degrees past the limit pass the tolerance by this factor are plainly out of reach. */
const PLAINLY = 10;

/** Refuses at once an n past the surface's limit, and a surface whose own flaw puts the tolerance out of reach. */
export function checkBody({ given, mostN }: Body, { tolerance, n }: Accuracy, boundaryIndex = 0): void {
  const { flaw, halts, error, scale } = given.data;
  if (n !== undefined && n > mostN)
    throw new InputError(
      `n is ${n}. On this surface it must be at most ${mostN}; only a body of revolution allows ${MOST_AXIAL_N}.`,
      { boundaryIndex },
    );
  if (n === undefined && flaw && (halts || error > Math.min(tolerance, 1e-5) * scale)) {
    throw new ConvergenceError(
      `${flaw.message} A boundary must be smooth; give n to accept what that resolution reaches.`,
      undefined,
      { ...flaw, boundaryIndex },
    );
  }
}

/** Why no n within the limit can serve some data, if their spectrum shows that. */
export function outOfReach(body: Body, { series, perArea }: Data, tolerance: number): Fault | undefined {
  // A degree l of a flux or a charge gives about 1 / (2l + 1) of itself in u.
  const sizes = degreeSizes(series).map((size, l) => (perArea ? size / (2 * l + 1) : size));
  if (!(Math.hypot(...sizes.subarray(body.mostN)) > PLAINLY * tolerance * sum(sizes))) return undefined;
  const { where } = peakOf(scaleDegrees(series, (l) => (l < body.mostN ? 0 : 1)));
  const needed = termsWithin(sizes, tolerance * sum(sizes));
  return body.faultAt(
    where,
    (place) => `The data vary too fast near ${place}: they need n = ${needed} or more, and the limit is ${body.mostN}.`,
  );
}

interface Step {
  readonly n: number;
  readonly error: number;
}

/** The n at which the error would reach `aim`, from the rate between the last two attempts where there is one. */
function predict({ n, error }: Step, before: Step | undefined, aim: number, size: number): number {
  const rate = before ? Math.log(before.error / error) / (n - before.n) : 0;
  return rate > 0 ? n + 1 + (1.1 * Math.log(error / aim)) / rate : n * growth(error, aim, size, 1.25, 1.6);
}

/**
 * Raises the resolution until the tolerance is met or more degrees cannot help. If the values meet it and the
 * gradients miss their promise, one more attempt aims at that.
 */
export function refine<A extends Attempt>(
  body: Body,
  data: Data,
  accuracy: Accuracy,
  progress: Progress,
  attemptAt: (n: number, progress: Progress) => A,
): { attempt: A; assessment: Assessment; failure?: Fault } {
  const { tolerance, n: fixed } = accuracy;
  const tooFast = outOfReach(body, data, tolerance);
  const flawed = tooFast || (data.flaw.cause && data.flaw.error > tolerance * data.size);
  const ceiling = flawed ? MOST_FLAWED_N : body.mostN;
  const least = Math.max(
    LEAST_N,
    termsWithin(degreeSizes(data.series), tolerance * data.size),
    body.shape.degreesWithin(Math.sqrt(tolerance)),
  );
  let n = fixed ?? Math.min(least, ceiling, body.revolution ? Infinity : MOST_FIRST_N);
  let before: Step | undefined;
  for (let done = 0, forSlopes = false; ;) {
    // Later attempts cost far more, so early ones get little of the range.
    const end = fixed ? 1 : done + (1 - done) * Math.min(0.8, n / 64);
    const attempt = attemptAt(n, portion(progress, done, end));
    const assessment = assess(body, attempt, data, accuracy);
    if (fixed) return { attempt, assessment };

    const { budget, noise, size, errorEstimate, slopeExcess } = assessment;
    const { height: error, where } = assessment.error;
    forSlopes = !forSlopes && error <= budget.aim && slopeExcess > 1;
    const wanted = predict({ n, error }, before, forSlopes ? error / slopeExcess : budget.aim, size);
    const stalled = before !== undefined && error < 2000 * noise && error > before.error / 2;
    const hopeless = before !== undefined && 2 * n >= ceiling && wanted > 1.5 * body.mostN && error < size / 50;
    if ((error <= budget.aim && !forSlopes) || n === ceiling || stalled || hopeless) {
      const unresolved = stalled
        ? "Rounding allows no better"
        : `Harmonics of degree below ${ceiling} cannot resolve the solution`;
      const cause =
        (flawed && (data.flaw.cause ?? tooFast)) || body.faultAt(where, (place) => `${unresolved} near ${place}.`);
      return { attempt, assessment, failure: budget.failure(errorEstimate, cause) };
    }
    before = { n, error };
    n = Math.min(ceiling, Math.ceil(Math.min(2 * n, Math.max(n + 3, wanted))));
    done = end;
  }
}
