// The choice of each curve's resolution, for solutions and potentials alike.

import { portion, type Accuracy, type Progress } from "../../engine.js";
import { ConvergenceError, type Fault } from "../../errors.js";
import { faultAt } from "../../geometry/shape.js";
import { sum } from "../../numerics/vectors.js";
import { assess, type Assessment, type Attempt } from "./assess.js";
import { Counts, MOST_NODES } from "./counts.js";
import type { Data } from "./data.js";
import type { SmoothRegion } from "./grid.js";

/** Raises each curve's resolution until the tolerance is met or more nodes cannot help. */
export function refine<A extends Attempt>(
  region: SmoothRegion,
  data: Data,
  accuracy: Accuracy,
  progress: Progress,
  attemptAt: (counts: number[], progress: Progress, thorough: boolean) => A,
): { attempt: A; assessment: Assessment; failure?: Fault } {
  const { curves } = region;
  const { tolerance, n: fixed } = accuracy;
  const plan = new Counts(region, data, tolerance);
  let counts = fixed ? curves.map(() => fixed) : plan.first();
  if (sum(counts) > MOST_NODES)
    throw new ConvergenceError(
      `The curves, their gaps and their data need more than ${MOST_NODES} nodes in all. Loosen the tolerance or widen the gaps.`,
    );

  for (let round = 0; ; round++) {
    const share = fixed ? progress : portion(progress, 1 - 0.6 ** round, 1 - 0.6 ** (round + 1));
    const attempt = attemptAt(counts, share, plan.thorough);
    const assessment = assess(attempt, data, accuracy);
    const { budget, noise, errorEstimate } = assessment;
    if (fixed) return { attempt, assessment };

    const next = plan.after(attempt, assessment);
    if (attempt.converged && sum(next) > sum(counts) && sum(next) <= MOST_NODES) {
      counts = next;
      continue;
    }
    if (plan.stalled && !accuracy.strict && errorEstimate < 2000 * noise) return { attempt, assessment };
    const errors = assessment.curves.map(({ error }) => error);
    const c = Math.max(0, errors.indexOf(Math.max(...errors)));
    const unresolved = faultAt(curves[c], assessment.curves[c].worst, (place) => {
      const where = `${curves.length > 1 ? `curve ${c}, ` : ""}${place}`;
      return plan.stalled
        ? `Rounding allows no better near ${where}.`
        : `${counts[c]} nodes do not resolve the solution near ${where}.`;
    });
    const failure = budget.failure(errorEstimate, { ...(curves[c].data.flaw ?? unresolved), boundaryIndex: c });
    return { attempt, assessment, failure };
  }
}
