// What a tolerance leaves for the discretisation once the input's own errors are paid, in either dimension.

import { brief, InputError, type Fault } from "../errors.js";
import type { Fit } from "./plateau.js";
import { EPSILON } from "./vectors.js";

/** An error that no resolution removes. It has a cause unless it is only rounding. */
export interface InputFlaw {
  readonly error: number;
  readonly cause?: Fault;
}

/**
 * Data of at most 1e100 can still give values past this range: they can be tiny, and a flux is multiplied by a length.
 * Within it, squares neither overflow nor lose digits.
 */
const LARGEST_VALUE = 1e130;

/** Refuses data whose largest value, times the length of the boundary where they are a flux, is out of range. */
export function checkDataSize(size: number): number {
  if (size === 0 || (size >= 1 / LARGEST_VALUE && size <= LARGEST_VALUE)) return size;
  const limit = size < 1 ? `at least ${brief(1 / LARGEST_VALUE)}` : `at most ${LARGEST_VALUE}`;
  throw new InputError(
    `The data would give values of u of about ${brief(size, 1)}. Rescale them: the largest |u| must be ${limit}.`,
  );
}

/**
 * What the fit of some data leaves. `effect` is the error that it causes in u, `magnitude` is that of the coordinates,
 * and `locate` places a message at a parameter.
 */
export function dataFlaw<T>(
  fit: Fit<unknown, T>,
  effect: number,
  magnitude: number,
  name: string,
  locate: (parameter: T, message: (place: string) => string) => Fault,
): InputFlaw {
  const { error, settled, spread } = fit;
  // Data that cancel, such as x² + y² − 1 on the unit circle, are all rounding, which their own size does not show.
  // So are the last digits of data that vary across a thin shape, such as y on a flat ellipse.
  const fromCoordinates = error <= 64 * EPSILON * Math.max(1, magnitude) && (spread || error <= 1e-9 * fit.size);
  if (settled || fromCoordinates || (spread && error <= 100 * fit.rounding)) return { error: effect };
  const cause = locate(fit.worst, (place) =>
    spread
      ? `${name} are noisy or vary too fast to resolve: the best fit is off by ${brief(error)}, most of all near ${place}.`
      : `${name} have a jump or a kink, or a peak too narrow to resolve, near ${place}: the best smooth fit is off by ${brief(error)} there.`,
  );
  return { error: effect, cause };
}

/** Refuses interior Neumann data whose net flux passes `allowed`. */
export function checkNetFlux(net: number, allowed: number): void {
  if (Math.abs(net) <= allowed) return;
  throw new InputError(
    `solveLaplace: the data have a net flux of ${brief(net, 6)}. An interior problem with Neumann data or fluxes alone needs a net flux of 0.`,
  );
}

export class ErrorBudget {
  /** The error that the input and rounding leave at any resolution. */
  readonly floor: number;
  /** The error that meets the tolerance. */
  readonly goal: number;
  /** The part of the floor that is only rounding. */
  readonly rounding: number;
  private readonly worst: InputFlaw;

  /** `size` is the largest |u| on the boundary, and `noise` the rounding in the computation. */
  constructor(
    private readonly accuracy: { readonly tolerance: number; readonly strict: boolean; readonly withoutN?: boolean },
    private readonly size: number,
    flaws: readonly InputFlaw[],
    private readonly noise: number,
  ) {
    this.worst = flaws.reduce((worst, flaw) => (flaw.error > worst.error ? flaw : worst));
    this.floor = noise + this.worst.error;
    this.rounding = flaws.reduce((most, { error, cause }) => (cause ? most : Math.max(most, error)), 0) + noise;
    this.goal = Math.max(accuracy.tolerance * size, accuracy.strict ? 0 : 4 * this.rounding);
  }

  /** The discretisation error that is worth reaching. */
  get aim(): number {
    const left = this.accuracy.tolerance * this.size - this.floor;
    return left > 0 ? Math.max(left, this.noise) : this.floor;
  }

  /** Why an error estimate misses the goal, if it does. `unresolved` is the cause when the input is not to blame. */
  failure(
    estimate: number,
    unresolved: Fault,
    otherwise = this.accuracy.withoutN ? "" : ", or give n to accept what that resolution reaches",
  ): Fault | undefined {
    if (estimate <= this.goal) return undefined;
    const rounding = { message: "Rounding in the coordinates, the data and the sums allows no better." };
    const cause =
      2 * this.floor > this.goal
        ? (this.worst.cause ?? (estimate < 10 * this.floor ? rounding : unresolved))
        : unresolved;
    const relative = estimate / this.size;
    const outcome =
      relative < 0.1
        ? `The error is about ${brief(relative, 2)} of the largest |u|, and the tolerance is ${brief(this.accuracy.tolerance)}. Loosen the tolerance`
        : "In places no digit of u is sure. Change the input";
    return { ...cause, message: `${cause.message} ${outcome}${otherwise}.` };
  }
}

/** The factor by which to raise a resolution whose error must fall from `error` to `aim`, if it falls geometrically. */
export function growth(error: number, aim: number, size: number, least: number, most: number): number {
  const factor = (1.05 * Math.log(aim / size)) / Math.log(error / size);
  return error < size && factor < most ? Math.max(least, factor) : most;
}
