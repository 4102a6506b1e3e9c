// The choice of each curve's resolution, for solutions and potentials alike. counts.ts states the rule.

import { portion, type Accuracy, type Progress } from "../../engine.js";
import { ConvergenceError, type Fault } from "../../errors.js";
import { faultAt } from "../../geometry/shape.js";
import { smoothLength } from "../../numerics/fft.js";
import { sum } from "../../numerics/vectors.js";
import { assess, type Assessment, type Attempt } from "./assess.js";
import { excessOf, firstCounts, growthForDenominator, growthForMisfit, MOST_NODES, ROUNDING_RANGE } from "./counts.js";
import type { Data } from "./data.js";
import type { SmoothRegion } from "./grid.js";

export interface Refined<A> {
  readonly attempt: A;
  readonly assessment: Assessment;
  readonly failure?: Fault;
}

function failureOf({ checker }: Attempt, assessment: Assessment, atRounding: boolean): Fault | undefined {
  const { region, counts } = checker.grid;
  const errors = assessment.curves.map(({ error }) => error);
  const c = Math.max(0, errors.indexOf(Math.max(...errors)));
  const unresolved = faultAt(region.curves[c], assessment.curves[c].worst, (place) => {
    const where = `${counts.length > 1 ? `curve ${c}, ` : ""}${place}`;
    return atRounding
      ? `Rounding allows no better near ${where}.`
      : `${counts[c]} nodes do not resolve the solution near ${where}.`;
  });
  return assessment.budget.failure(assessment.errorEstimate, { ...unresolved, boundaryIndex: c });
}

/** Makes the attempt with these counts of nodes. `thorough` asks it to solve its system to rounding. */
export type AttemptMaker<A> = (counts: number[], progress: Progress, thorough: boolean) => A;

/** From the counts given, raises each curve's resolution until the tolerance is met or more nodes cannot help. */
function raise<A extends Attempt>(
  counts: number[],
  mostNodes: number,
  data: Data,
  accuracy: Accuracy,
  progress: Progress,
  attemptAt: AttemptMaker<A>,
): Refined<A> {
  const { tolerance, n: fixed } = accuracy;
  for (let round = 0, lastExcess = Infinity, thorough = false; ; round++) {
    const share = fixed ? progress : portion(progress, 1 - 0.6 ** round, 1 - 0.6 ** (round + 1));
    const attempt = attemptAt(counts, share, thorough);
    const assessment = assess(attempt, data, accuracy);
    if (fixed) return { attempt, assessment };

    const { curves, noise, errorEstimate } = assessment;
    const excess = excessOf(assessment);
    const stalled = excess > 1 && excess > lastExcess / 2;
    const atRounding = stalled && curves.every(({ error, aim }) => error < Math.max(aim, ROUNDING_RANGE * noise));
    const forMisfit = stalled ? counts.map(() => (atRounding ? 1 : 2)) : growthForMisfit(attempt, assessment, data);
    const forDenominator = growthForDenominator(attempt, tolerance);
    const next = counts.map((n, c) => smoothLength(n * Math.max(forMisfit[c], forDenominator[c])));
    if (!attempt.converged || sum(next) === sum(counts) || sum(next) > mostNodes) {
      const yields = atRounding && !accuracy.strict && errorEstimate < 2 * ROUNDING_RANGE * noise;
      return { attempt, assessment, failure: yields ? undefined : failureOf(attempt, assessment, atRounding) };
    }
    accuracy.approve?.(sum(next));
    [counts, lastExcess] = [next, excess];
    thorough ||= stalled;
  }
}

export function refine<A extends Attempt>(
  region: SmoothRegion,
  data: Data,
  accuracy: Accuracy,
  progress: Progress,
  attemptAt: AttemptMaker<A>,
): Refined<A> {
  const { tolerance, n } = accuracy;
  const counts = n ? region.curves.map(() => n) : firstCounts(region, data, tolerance);
  accuracy.approve?.(sum(counts));
  if (sum(counts) <= MOST_NODES) return raise(counts, MOST_NODES, data, accuracy, progress, attemptAt);
  throw new ConvergenceError(
    `The curves, their gaps and their data need more than ${MOST_NODES} nodes in all. Loosen the tolerance or widen the gaps.`,
  );
}

/** As many digits as rounding allows. */
const TO_ROUNDING: Accuracy = { tolerance: 1e-15, strict: false, n: undefined };
/** An error that falls geometrically goes from 1e-1 to rounding within this many times the nodes. */
const SHARPENING = 16;
/** So many nodes take a fraction of a second, and are allowed whatever the first attempt had. */
const CHEAP_NODES = 1 << 14;

/** A function that gives the attempt refined to rounding, and makes it on first use. A given n is never refined. */
export function sharpened<A extends Attempt>(
  attempt: A,
  data: Data,
  accuracy: Accuracy,
  attemptAt: AttemptMaker<A>,
): () => A {
  const { counts, total } = attempt.checker.grid;
  const mostNodes = Math.min(MOST_NODES, Math.max(CHEAP_NODES, SHARPENING * total));
  const thoroughly: AttemptMaker<A> = (next, progress) => attemptAt(next, progress, true);
  let made = accuracy.n ? attempt : undefined;
  return () => (made ??= raise([...counts], mostNodes, data, TO_ROUNDING, () => {}, thoroughly).attempt);
}
