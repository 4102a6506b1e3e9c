// What an attempt reached: the error estimate, and each curve's share in it. docs/methods.md writes out the terms:
//
//   estimate = (misfit + Neumann error) / (1 − the share that the quadtree may add) + input error + rounding

import type { Accuracy } from "../../engine.js";
import { ErrorBudget } from "../../numerics/error-budget.js";
import { modulus, TWO_PI } from "../../numerics/vectors.js";
import { TRUNCATION_SHARE } from "../evaluate/auto.js";
import { FINER, type Checker } from "./check.js";
import type { Data } from "./data.js";
import { unseen, type Trace } from "./trace.js";

/** A misfit shaped like cos 2πs − cos 4πs along a step shows only 0.56 of its height at the check points. */
const PEAK = 1.8;
/** Gradients are aimed at this many tolerances, relative to the steepest. The manual promises 100. */
const GRADIENT_ALLOWANCE = 30;

/** The result at one resolution. */
export interface Attempt {
  readonly checker: Checker;
  readonly traces: readonly Trace[];
  /** The misfit at each node of the fine grid. */
  readonly misfits: Float64Array;
  /** What the slow part of a Neumann misfit adds to the error in u. */
  readonly neumannError: number;
  readonly converged: boolean;
}

export interface CurveError {
  readonly error: number;
  /** The error that would be worth reaching. */
  readonly aim: number;
  /** The parameter at which the error peaks. */
  readonly worst: number;
}

export interface Assessment {
  readonly n: number;
  readonly size: number;
  readonly errorEstimate: number;
  readonly budget: ErrorBudget;
  readonly noise: number;
  readonly curves: readonly CurveError[];
}

/**
 * A misfit e between nodes that are |z′| 2π / n apart errs in slope by about e·n / |z′|. So each curve aims at the
 * smaller of its share of the tolerance and the misfit that keeps this within the allowance for gradients.
 */
export function assess(
  { checker, traces, misfits, neumannError }: Attempt,
  data: Data,
  accuracy: Accuracy,
): Assessment {
  const { grid, fine, denominatorErrors } = checker;
  const { region, counts } = grid;
  const size = Math.max(...traces.map((trace) => trace.size));
  const noise = Math.max(...traces.map((trace) => trace.noise));
  const steepest = counts.map((_, c) => Math.max(...traces.map((trace) => trace.steepest[c])));
  const topSlope = Math.max(...steepest);
  const shapeFlaws = region.curves.map(({ data: { error, flaw } }, c) => ({
    error: (error / region.scale) * steepest[c],
    cause: flaw && {
      ...flaw,
      boundaryIndex: c,
      message: counts.length > 1 ? flaw.message.replace("The curve", `Curve ${c}`) : flaw.message,
    },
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
  const share = misfit > 0 ? misfit / (misfit + neumannError) : 1;
  // Where the denominator may vanish in the domain, the maximum principle no longer bounds the error by the misfit.
  const discretisation = (misfit + neumannError) * (Math.max(...denominatorErrors) < 0.5 ? 1 : 10);
  const estimate = discretisation / (1 - TRUNCATION_SHARE) + budget.floor;
  return {
    n: Math.max(...counts),
    size,
    budget,
    noise,
    errorEstimate: Number.isNaN(estimate) ? Infinity : estimate,
    curves: curves.map(({ error, forGradient, worst }) => ({
      error,
      worst,
      aim: Math.min(share * (1 - TRUNCATION_SHARE) * budget.aim, Math.max(forGradient, 4 * budget.floor)),
    })),
  };
}
