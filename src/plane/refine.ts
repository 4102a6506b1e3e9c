// The choice of each curve's resolution, for solutions and potentials alike.

import { portion, type Accuracy, type Progress } from "../engine.js";
import { ConvergenceError } from "../errors.js";
import type { Region } from "../geometry/region.js";
import { growth } from "../numerics/error-budget.js";
import { smoothLength } from "../numerics/fft.js";
import { modeSizes } from "../numerics/fourier.js";
import { termsWithin } from "../numerics/plateau.js";
import { sum } from "../numerics/vectors.js";
import { assess, type Assessment, type Attempt, type CurveError } from "./assess.js";
import { MOST_WOBBLE } from "./auto.js";
import { UNSEEN_WOBBLE } from "./check.js";
import type { Data } from "./data.js";
import { unseen } from "./trace.js";

export const MOST_NODES = 1 << 19;
const LEAST_NODES = 16;
/** Input that is not smooth gains little from more nodes than this. */
const MOST_FLAWED_NODES = 8192;
/** n must be this many times speed / gap, which keeps the wobble that a neighbour causes near e⁻⁴. */
const NODES_PER_GAP = 4;
const MOST_GAP_NODES = 65536;
/** The misfit that a curve causes on others is taken to be at most this many times its own. */
const MOST_AMPLIFICATION = 100;
/** A curve that looks resolved stops growing once this many times the nodes have not halved its error. */
const MOST_WASTE = 8;

function firstCount(region: Region, c: number, data: Data, tolerance: number, most: number): number {
  const { data: shape, topSpeed } = region.curves[c];
  const gap = region.gaps[c];
  if (shape.halts)
    throw new ConvergenceError(`${shape.flaw} A boundary must be smooth, with a speed that is never zero.`);
  const forGap = gap ? (NODES_PER_GAP * topSpeed * region.placed[c].scale) / gap.distance : 0;
  if (gap && forGap > MOST_GAP_NODES) {
    throw new ConvergenceError(
      `${gap.description} is too narrow to resolve: it needs more than ${MOST_GAP_NODES} nodes on curve ${c}. Widen it.`,
    );
  }
  const terms = Math.max(
    termsWithin(modeSizes(data.series[c]), (tolerance * data.size) / 2),
    termsWithin(modeSizes(shape.series), tolerance),
  );
  return smoothLength(Math.max(LEAST_NODES, forGap, Math.min(1.5 * terms, most / 2)));
}

/** For each curve, whether its error is foreign: its own nodes resolve the solution too well to be the cause. */
function findForeign({ checker, traces: [trace] }: Attempt, curves: readonly CurveError[], data: Data): boolean[] {
  const { counts } = checker.grid;
  return curves.map(
    ({ error }, c) => counts.length > 1 && trace.tail(c) + unseen(data.series[c], counts[c]) < error / 4,
  );
}

/**
 * The error that each curve should be refined to. A coarse curve causes a misfit on the others too, which their own
 * nodes cannot remove. So the gain that such a curve needs is asked of the coarse ones instead.
 */
function aimsAtSources(curves: readonly CurveError[], foreign: readonly boolean[]): number[] {
  const coarsest = Math.max(0, ...curves.map(({ error }, c) => (foreign[c] ? 0 : error)));
  const gain = Math.min(1, ...curves.map(({ error, aim }, c) => (foreign[c] ? aim / error : 1)));
  return curves.map(({ error, aim }, c) => {
    if (foreign[c]) return error < MOST_AMPLIFICATION * coarsest ? Infinity : aim;
    return gain < 1 ? Math.min(aim, (gain * coarsest) / 2) : aim;
  });
}

/**
 * Raises each curve's resolution until the tolerance is met or more nodes cannot help. Once more nodes have failed to
 * halve an error, the linear solve may be to blame, so later attempts are asked to be `thorough`.
 */
export function refine<A extends Attempt>(
  region: Region,
  data: Data,
  accuracy: Accuracy,
  progress: Progress,
  attemptAt: (counts: number[], progress: Progress, thorough: boolean) => A,
): { attempt: A; assessment: Assessment; failure?: string } {
  const { curves } = region;
  const { tolerance, n: fixed } = accuracy;
  const ceilings = curves.map((curve, c) => (curve.data.flaw || data.flaws[c].cause ? MOST_FLAWED_NODES : MOST_NODES));
  // Asking more of a lone curve's wobble ties n to the shape too, so that `withData` has room for other data.
  const wobbleGoal =
    curves.length === 1 ? Math.min(MOST_WOBBLE, UNSEEN_WOBBLE * Math.max(1e-6, Math.sqrt(tolerance))) : MOST_WOBBLE;
  let counts = curves.map((_, c) => fixed ?? firstCount(region, c, data, tolerance, ceilings[c]));
  if (sum(counts) > MOST_NODES)
    throw new ConvergenceError(
      `The curves, their gaps and their data need more than ${MOST_NODES} nodes in all. Loosen the tolerance or widen the gaps.`,
    );

  // For each curve: the last error that was half the one before, and its node count.
  const gains = counts.map((count) => ({ error: Infinity, count }));
  for (let round = 0, thorough = false; ; round++) {
    const share = fixed ? progress : portion(progress, 1 - 0.6 ** round, 1 - 0.6 ** (round + 1));
    const attempt = attemptAt(counts, share, thorough);
    const assessment = assess(attempt, data, accuracy);
    const { budget, noise, size, errorEstimate } = assessment;
    if (fixed) return { attempt, assessment };

    let stalled = false;
    const foreign = findForeign(attempt, assessment.curves, data);
    const aims = aimsAtSources(assessment.curves, foreign);
    const next = assessment.curves.map(({ error }, c) => {
      if (error <= gains[c].error / 2 || error > 4 * gains[c].error) gains[c] = { error, count: counts[c] };
      const wasted = counts[c] / gains[c].count;
      const atRounding = error < 1000 * noise && wasted > 1;
      const inVain = foreign[c] && wasted >= MOST_WASTE;
      const forError = error <= aims[c] || atRounding || inVain ? 1 : growth(error, aims[c], size, 1.2, 2);
      const wobble = attempt.checker.wobbles[c];
      const forWobble =
        wobble <= (ceilings[c] < MOST_NODES ? MOST_WOBBLE : wobbleGoal) ? 1 : growth(wobble, wobbleGoal, 1, 1.2, 4);
      stalled ||= atRounding;
      thorough ||= forError > 1 && wasted > 1;
      return Math.max(counts[c], Math.min(ceilings[c], smoothLength(counts[c] * Math.max(forError, forWobble))));
    });
    if (attempt.converged && sum(next) > sum(counts) && sum(next) <= MOST_NODES) {
      counts = next;
      continue;
    }
    if (stalled && !accuracy.strict && errorEstimate < 2000 * noise) return { attempt, assessment };
    const errors = assessment.curves.map(({ error }) => error);
    const c = Math.max(0, errors.indexOf(Math.max(...errors)));
    const where = `${curves.length > 1 ? `curve ${c}, ` : ""}${curves[c].place(assessment.curves[c].worst)}`;
    const unresolved = stalled
      ? `Rounding allows no better near ${where}.`
      : `${counts[c]} nodes do not resolve the solution near ${where}.`;
    return { attempt, assessment, failure: budget.failure(errorEstimate, curves[c].data.flaw ?? unresolved) };
  }
}
