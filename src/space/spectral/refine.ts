// The choice of the resolution, for solutions and potentials alike.

import { portion, type Accuracy, type Progress } from "../../engine.js";
import { ConvergenceError, type Fault } from "../../errors.js";
import { faultAt } from "../../geometry/shape.js";
import type { SurfaceShape } from "../../geometry/surfaces/surface.js";
import { ErrorBudget, growth } from "../../numerics/error-budget.js";
import { degreeSizes } from "../../numerics/harmonics.js";
import { termsWithin } from "../../numerics/plateau.js";
import { EPSILON } from "../../numerics/vectors.js";
import type { Data } from "./data.js";
import { peakOf, steepestOf, type Peak, type Trace } from "./trace.js";

export const MOST_DEGREES = 96;
const LEAST_DEGREES = 8;
/** The first attempt is cheap, since the cost grows as n⁵ and two attempts show the rate. */
const MOST_FIRST_DEGREES = 32;
/** Input that misses the tolerance by itself gains little from more degrees than this. */
const MOST_FLAWED_DEGREES = 24;

/** The result at one resolution. */
export interface Attempt {
  readonly n: number;
  readonly traces: readonly Trace[];
  /** The discretisation error, and where it peaks. */
  readonly misfit: Peak;
}

export interface Assessment {
  readonly size: number;
  readonly errorEstimate: number;
  readonly budget: ErrorBudget;
  readonly noise: number;
  /** An error that evaluation may add without mattering. */
  readonly negligible: number;
}

export function assess(
  { data: surface }: SurfaceShape,
  { n, traces, misfit }: Attempt,
  data: Data,
  accuracy: Accuracy,
): Assessment {
  const size = Math.max(...traces.map(({ value }) => peakOf(value).height));
  const steepest = Math.max(...traces.map(({ flux }) => steepestOf(surface, flux, n)));
  // Transforms of degree n lose about n units of rounding.
  const noise = 4 * n * EPSILON * size;
  const budget = new ErrorBudget(
    accuracy,
    size,
    [data.flaw, { error: (surface.error / surface.scale) * steepest, cause: surface.flaw }],
    noise,
  );
  const estimate = misfit.height + budget.floor;
  const negligible = Math.max(4 * EPSILON * size, Math.min(estimate / 50, 1e-8 * size) || 0);
  return { size, budget, noise, negligible, errorEstimate: Number.isNaN(estimate) ? Infinity : estimate };
}

/** Refuses at once a surface whose own flaw puts the tolerance out of reach. */
export function checkSmooth({ data: { flaw, halts, error, scale } }: SurfaceShape, { tolerance, n }: Accuracy): void {
  if (n === undefined && flaw && (halts || error > Math.min(tolerance, 1e-5) * scale)) {
    throw new ConvergenceError(
      `${flaw.message} A boundary must be smooth; give n to accept what that resolution reaches.`,
      undefined,
      flaw,
    );
  }
}

/** The n at which the error would reach `aim`, from the rate between the last two attempts where there is one. */
function predict(attempt: Attempt, before: Attempt | undefined, aim: number, size: number): number {
  const {
    n,
    misfit: { height },
  } = attempt;
  const rate = before ? Math.log(before.misfit.height / height) / (n - before.n) : 0;
  return rate > 0 ? n + 1 + (1.1 * Math.log(height / aim)) / rate : n * growth(height, aim, size, 1.25, 1.6);
}

/** Raises the resolution until the tolerance is met or more degrees cannot help. */
export function refine<A extends Attempt>(
  shape: SurfaceShape,
  data: Data,
  accuracy: Accuracy,
  progress: Progress,
  attemptAt: (n: number, progress: Progress) => A,
): { attempt: A; assessment: Assessment; failure?: Fault } {
  const { tolerance, n: fixed } = accuracy;
  const ceiling = data.flaw.cause && data.flaw.error > tolerance * data.size ? MOST_FLAWED_DEGREES : MOST_DEGREES;
  const least = Math.max(
    LEAST_DEGREES,
    termsWithin(degreeSizes(data.series), tolerance * data.size),
    shape.degreesWithin(Math.sqrt(tolerance)),
  );
  let n = fixed ?? Math.min(least, MOST_FIRST_DEGREES, ceiling);
  let before: Attempt | undefined;
  for (let done = 0; ;) {
    // Later attempts cost far more, so early ones get little of the range.
    const end = fixed ? 1 : done + (1 - done) * Math.min(0.8, n / 64);
    const attempt = attemptAt(n, portion(progress, done, end));
    const assessment = assess(shape, attempt, data, accuracy);
    const { budget, noise, size, errorEstimate } = assessment;
    const { height, where } = attempt.misfit;
    if (fixed) return { attempt, assessment };

    const stalled = before !== undefined && height < 1000 * noise && height > before.misfit.height / 2;
    const wanted = predict(attempt, before, budget.aim, size);
    const hopeless = before !== undefined && n >= 48 && wanted > 1.5 * MOST_DEGREES && height < size / 100;
    if (height <= budget.aim || n === ceiling || stalled || hopeless) {
      const unresolved = stalled
        ? "Rounding allows no better"
        : `Harmonics of degree below ${ceiling} cannot resolve the solution`;
      return {
        attempt,
        assessment,
        failure: budget.failure(
          errorEstimate,
          faultAt(shape, where, (place) => `${unresolved} near ${place}.`),
        ),
      };
    }
    // Only the misfit is kept, so that the matrix can be collected.
    before = { n, misfit: attempt.misfit, traces: [] };
    n = Math.min(ceiling, Math.ceil(Math.min(2 * n, Math.max(n + 3, wanted))));
    done = end;
  }
}
