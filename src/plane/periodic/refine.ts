// The choice of each curve's resolution, for solutions and potentials alike. counts.ts states the rule.

import { portion, type Accuracy, type Branch, type Progress } from "../../engine.js";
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

/**
 * Raises each curve's resolution until the tolerance is met or more nodes cannot help. `thorough` asks an attempt to
 * solve its system to rounding.
 */
export function refine<A extends Attempt>(
  region: SmoothRegion,
  data: Data,
  accuracy: Accuracy,
  progress: Progress,
  attemptAt: (counts: number[], progress: Progress, thorough: boolean) => A,
): Refined<A> {
  const { tolerance, n: fixed } = accuracy;
  let counts = fixed ? region.curves.map(() => fixed) : firstCounts(region, data, tolerance);
  accuracy.approve?.(sum(counts));
  if (sum(counts) > MOST_NODES)
    throw new ConvergenceError(
      `The curves, their gaps and their data need more than ${MOST_NODES} nodes in all. Loosen the tolerance or widen the gaps.`,
    );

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
    if (!attempt.converged || sum(next) === sum(counts) || sum(next) > MOST_NODES) {
      const yields = atRounding && !accuracy.strict && errorEstimate < 2 * ROUNDING_RANGE * noise;
      return { attempt, assessment, failure: yields ? undefined : failureOf(attempt, assessment, atRounding) };
    }
    accuracy.approve?.(sum(next));
    [counts, lastExcess] = [next, excess];
    thorough ||= stalled;
  }
}

/** As many digits as rounding allows. */
export const TO_ROUNDING: Accuracy = { tolerance: 1e-15, strict: false, n: undefined };

/**
 * A branch whose series past the first term come from `sharp`, the same function to rounding, which is made on first
 * use. Each term is one more derivative, which would multiply an error at the tolerance by about n / |z′|.
 */
export function withSharpSeries(branch: Branch<number>, sharp: () => Branch<number>): Branch<number> {
  let made: Branch<number> | undefined;
  return { ...branch, series: (t, order, c) => (order === 1 ? branch : (made ??= sharp())).series(t, order, c) };
}
