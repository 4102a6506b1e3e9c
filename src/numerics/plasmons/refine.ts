// The discretisation that all calls on some bodies share. It is refined when a call needs that, and then kept.

import type { Progress } from "../../engine.js";
import { brief, type Fault } from "../../errors.js";
import type { Complex } from "../../types.js";
import { largest, sum } from "../vectors.js";
import type { Bodies, Evaluation, Operator, Resolution } from "./operator.js";

/** The rounding in K, in units of that of 1. */
export const ROUNDINGS = 4;
/** The iterations take this share of the tolerance. */
export const SOLVER_SHARE = 1e-2;
/** Refinement aims this far below what is needed, where rounding leaves room. */
const SAFETY = 10;
/** A default tolerance yields to rounding up to this, or to so many times what it would be away from any resonance. */
const MOST_YIELD = 1e-9;
const MOST_YIELD_GAIN = 1e3;
const MOST_IDLE_ROUNDS = 5;
/** From this gain on, a failure is put down to a resonance. */
const RESONANT = 300;

/** A harmonic function on both sides of the boundary. */
export interface Field {
  readonly n: number;
  readonly size: number;
  readonly errorEstimate: number;
  readonly branch: Evaluation["branch"];
}

export interface Answer<R> {
  readonly result?: R;
  readonly failure?: Fault;
}

/** One try on one discretisation. Errors are relative. */
export interface Attempt<R> {
  resolution(): Resolution;
  /** The error that each part causes, and that each may cause for the sake of gradients. */
  readonly errors: readonly number[];
  readonly limits?: readonly number[];
  /** Whether the errors add up, as in an integral. Each is then the square of what refinement reduces. */
  readonly additive?: boolean;
  /** What the error of K causes, and what rounding and the fit of the shapes do. */
  readonly inexact: number;
  readonly floor: number;
  /** The factor in those that is due to a resonance. */
  readonly gain: number;
  /** The result, and the error that evaluating it adds. */
  finish(estimate: number): [R, number];
}

export class Refiner {
  operator: Operator;

  constructor(
    readonly bodies: Bodies,
    private readonly strict: boolean,
  ) {
    this.operator = bodies.first;
  }

  /** Refines until an attempt meets the tolerance. Only then is its discretisation kept. */
  refine<R>(
    lambda: Complex,
    progress: Progress,
    attempt: (operator: Operator, onStep: () => void) => Attempt<R> | undefined,
  ): Answer<R> {
    const { tolerance, margin, corner } = this.bodies;
    let steps = 0;
    for (let { operator } = this, best = Infinity, idle = 0; ;) {
      const tried = attempt(operator, () => progress(steps / (++steps + 200)));
      if (!tried)
        return { failure: { message: "Too many resonances lie near this permittivity for 1000 steps. Add loss." } };
      const { resolution, errors, limits, additive, inexact, floor, gain } = tried;
      const most = Math.max(MOST_YIELD, (MOST_YIELD_GAIN * floor) / gain);
      const goal = Math.max(tolerance, this.strict ? 0 : Math.min(4 * floor, most));
      const own = additive ? sum(errors) : largest(errors);
      let estimate = floor + inexact + own;
      const aim = Math.max(goal - floor, floor / 4);
      const safety = Math.max(1, Math.min(SAFETY, aim / floor));
      let excess = errors.map((error, k) => error / Math.max(floor / 4, Math.min(aim, limits?.[k] ?? aim)));
      let worst = Math.max((own + inexact) / aim, largest(excess));
      excess = excess.map((part) => (additive ? margin * Math.sqrt(errors.length * part) : safety * part));
      [best, idle] = worst < best / 2 ? [worst, 0] : [best, idle + 1];
      let result: R | undefined;
      const finish = (): void => {
        const [made, added] = tried.finish(estimate);
        [result, estimate] = [made, estimate + added];
      };
      if (estimate <= goal && (worst <= 1 || idle > 0)) {
        finish();
        if (estimate <= goal) return ((this.operator = operator), { result });
        worst = estimate / goal;
        excess = excess.fill(safety * worst);
      }
      // The gain is sure only where the discretisation moves the resonance by less than its distance.
      const hopeless = !(floor < goal) && !(estimate > 0.1 && floor < 1e-3);
      const next =
        worst > 1 &&
        !hopeless &&
        idle <= MOST_IDLE_ROUNDS &&
        resolution().refine(excess, lambda, (safety * inexact) / aim);
      if (next) {
        operator = next;
        continue;
      }
      if (!result && estimate < 0.1) finish();
      if (estimate <= goal) return ((this.operator = operator), { result });

      const resonant = !(gain < RESONANT) && !(Math.abs(lambda.re) < (corner?.reach ?? 0));
      const cause = resonant
        ? {
            message:
              floor < 1e-3
                ? `The permittivity is so near a lossless resonance that errors grow ${brief(gain, 1)} times.`
                : "The permittivity is at a lossless resonance.",
          }
        : floor < goal / 2
          ? resolution().blame(errors.indexOf(largest(errors)), lambda)
          : { message: "Rounding and the fit of the shapes allow no better." };
      const reached = result
        ? ` The error is about ${brief(estimate, 2)}, and the tolerance is ${brief(tolerance)}.`
        : "";
      const remedy = resonant ? ` Add loss${result ? ", or loosen it" : ""}.` : result ? " Loosen it." : "";
      return { result, failure: { ...cause, message: cause.message + reached + remedy } };
    }
  }
}

/** Sσ − field·x, whose density has the given `error`, and what evaluation adds to that, relative to the size. */
export function fieldOf(
  operator: Operator,
  density: Float64Array,
  field: readonly number[],
  size: number,
  error: number,
): [Field, number] {
  const { branch, error: added } = operator.evaluation(density, field, error, size);
  return [{ n: operator.n, size, errorEstimate: error + added, branch }, added && added / size];
}
