// The choice of each curve's resolution, for solutions and potentials alike.

import { portion, type Accuracy, type Progress } from "../engine.js";
import { ConvergenceError } from "../errors.js";
import type { Region } from "../geometry/region.js";
import { ErrorBudget, growth } from "../numerics/error-budget.js";
import { smoothLength } from "../numerics/fft.js";
import { modeSizes } from "../numerics/fourier.js";
import { termsWithin } from "../numerics/plateau.js";
import { modulus, sum, TWO_PI } from "../numerics/vectors.js";
import { MOST_WOBBLE } from "./auto.js";
import { FINER, type Checker } from "./check.js";
import type { Data } from "./data.js";
import { unseen, type Trace } from "./trace.js";

export const MOST_NODES = 1 << 19;
const LEAST_NODES = 16;
/** Input that is not smooth gains little from more nodes than this. */
const MOST_FLAWED_NODES = 8192;
/** n must be this many times speed / gap, which keeps the wobble that a neighbour causes near e⁻⁴. */
const NODES_PER_GAP = 4;
const MOST_GAP_NODES = 65536;
/** The misfit is seen at a third and two thirds of each step, where a half wave has 0.87 of its height. */
const PEAK = 1.25;
/** Gradients may err by this many tolerances, relative to the steepest. */
const GRADIENT_ALLOWANCE = 30;

/** The result at one resolution. */
export interface Attempt {
  readonly checker: Checker;
  readonly traces: readonly Trace[];
  /** The misfit at each node of the fine grid. */
  readonly misfits: Float64Array;
  /** The error in the domain beyond the misfit. */
  readonly drift: number;
  readonly converged: boolean;
}

export interface Assessment {
  readonly n: number;
  readonly size: number;
  readonly errorEstimate: number;
  readonly budget: ErrorBudget;
  readonly noise: number;
  /** For each curve: its error, the part of that which would be worth reaching, and where it peaks. */
  readonly curves: readonly { readonly error: number; readonly aim: number; readonly worst: number }[];
}

export function assess({ checker, traces, misfits, drift }: Attempt, data: Data, accuracy: Accuracy): Assessment {
  const { grid, fine, wobbles } = checker;
  const { region, counts } = grid;
  const size = Math.max(...traces.map((trace) => trace.size));
  const noise = Math.max(...traces.map((trace) => trace.noise));
  const steepest = counts.map((_, c) => Math.max(...traces.map((trace) => trace.steepest[c])));
  const topSlope = Math.max(...steepest);
  const shapeFlaws = region.curves.map(({ data: { error, flaw } }, c) => ({
    error: (error / region.scale) * steepest[c],
    cause: flaw && counts.length > 1 ? flaw.replace("The curve", `Curve ${c}`) : flaw,
  }));
  const budget = new ErrorBudget(accuracy, size, [...data.flaws, ...shapeFlaws], noise);

  const curves = counts.map((n, c) => {
    let worst = fine.starts[c];
    let slopeError = 0;
    for (let j = worst; j < fine.starts[c + 1]; j++) {
      if (!(misfits[j] <= misfits[worst])) worst = j;
      slopeError = Math.max(slopeError, (misfits[j] * n) / modulus(fine.tangents, 2 * j));
    }
    const error = PEAK * misfits[worst] + unseen(data.series[c], FINER * n);
    const forGradient =
      slopeError > 0 ? (error * GRADIENT_ALLOWANCE * accuracy.tolerance * topSlope) / slopeError : Infinity;
    return { error, forGradient, worst: (TWO_PI * (worst - fine.starts[c])) / fine.counts[c] };
  });
  const misfit = Math.max(...curves.map(({ error }) => error));
  const share = misfit > 0 ? misfit / (misfit + drift) : 1;
  // Where the denominator may vanish in the domain, the maximum principle no longer bounds the error by the misfit.
  const estimate = (misfit + drift) * (Math.max(...wobbles) < 0.5 ? 1 : 10) + budget.floor;
  return {
    n: Math.max(...counts),
    size,
    budget,
    noise,
    errorEstimate: Number.isNaN(estimate) ? Infinity : estimate,
    curves: curves.map(({ error, forGradient, worst }) => ({
      error,
      worst,
      aim: Math.min(share * budget.aim, Math.max(forGradient, 4 * budget.floor)),
    })),
  };
}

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

/** Raises each curve's resolution until the tolerance is met or more nodes cannot help. */
export function refine<A extends Attempt>(
  region: Region,
  data: Data,
  accuracy: Accuracy,
  progress: Progress,
  attemptAt: (counts: number[], progress: Progress) => A,
): { attempt: A; assessment: Assessment; failure?: string } {
  const { curves } = region;
  const { tolerance, n: fixed } = accuracy;
  const ceilings = curves.map((curve, c) => (curve.data.flaw || data.flaws[c].cause ? MOST_FLAWED_NODES : MOST_NODES));
  // Asking more of a lone curve's wobble ties n to the shape too, so that `withData` has room for other data.
  const wobbleGoal = curves.length === 1 ? Math.min(MOST_WOBBLE, Math.max(1e-6, Math.sqrt(tolerance))) : MOST_WOBBLE;
  let counts = curves.map((_, c) => fixed ?? firstCount(region, c, data, tolerance, ceilings[c]));
  if (sum(counts) > MOST_NODES)
    throw new ConvergenceError(
      `The curves, their gaps and their data need more than ${MOST_NODES} nodes in all. Loosen the tolerance or widen the gaps.`,
    );

  const before = curves.map(() => Infinity);
  for (let round = 0; ; round++) {
    const attempt = attemptAt(counts, fixed ? progress : portion(progress, 1 - 0.6 ** round, 1 - 0.6 ** (round + 1)));
    const assessment = assess(attempt, data, accuracy);
    const { budget, noise, size, errorEstimate } = assessment;
    if (fixed) return { attempt, assessment };

    let stalled = false;
    const next = assessment.curves.map(({ error, aim }, c) => {
      const wobble = attempt.checker.wobbles[c];
      const atRounding = error < 1000 * noise && error > before[c] / 2;
      const forError = error <= aim || atRounding ? 1 : growth(error, aim, size, 1.2, 2);
      const forWobble =
        wobble <= (ceilings[c] < MOST_NODES ? MOST_WOBBLE : wobbleGoal) ? 1 : growth(wobble, wobbleGoal, 1, 1.2, 4);
      const count = Math.max(counts[c], Math.min(ceilings[c], smoothLength(counts[c] * Math.max(forError, forWobble))));
      stalled ||= atRounding;
      if (count > counts[c]) before[c] = error;
      return count;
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
