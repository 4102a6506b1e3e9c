// Means of a function over the circles around one direction, by the trapezoid rule in the rotated frame:
//
//   ψ̃(s) = (1/2π) ∫ [ψ(s, t) − ψ(pole)] dt ≈ (1/N) Σ_k [ψ(s, 2π (k + shift) / N) − ψ(pole)].
//
// The rule converges geometrically for analytic ψ (Trefethen and Weideman, SIAM Review 56, 2014), so N grows until two
// rules agree.

import { anglesOf, directionFromPole } from "../numerics/rotation.js";
import { TWO_PI } from "../numerics/vectors.js";
import type { Angles } from "../types.js";

export type AngularFunction = (theta: number, phi: number) => number;

/** The fewest points on a great circle. With the rule that checks them they are about 0.03 apart. */
const FEWEST_POINTS = 96;
const MOST_POINTS = 1 << 16;
const GROWTH = 1.5;
/** Each rule is shifted by the golden fraction of its step, so no order of harmonic looks the same to two rules. */
const GOLDEN_FRACTION = 0.6180339887498949;
const TOLERANCE = 1e-13;

/** Raised where refinement does not end. */
export class Unresolved extends Error {
  constructor(readonly near: Angles) {
    super();
  }
}

/** A mean, with the direction where its circle is roughest. */
export interface AzimuthalMean {
  readonly mean: number;
  readonly roughest: Angles;
}

export class AzimuthalMeans {
  /** The largest absolute value seen so far. */
  size: number;
  private readonly poleValue: number;
  /** What the last circle needed. The next starts near it, so that a narrow feature is not lost once it is seen. */
  private lastCount = 0;

  constructor(
    private readonly psi: AngularFunction,
    private readonly pole: Angles,
  ) {
    this.poleValue = psi(...this.anglesAt(0, 0));
    this.size = Math.abs(this.poleValue);
  }

  /** The error that may be left in a mean. */
  get absoluteTolerance(): number {
    return TOLERANCE * this.size;
  }

  /** The paper's ψ̃(s): the mean of ψ − ψ(pole) at the angle s from the pole. */
  meanAt(s: number): AzimuthalMean {
    let count = Math.ceil(Math.max(8, FEWEST_POINTS * Math.sin(s), this.lastCount / GROWTH));
    let coarse = this.trapezoid(s, count, 0);
    for (let round = 1; ; round++) {
      this.lastCount = count;
      count = Math.ceil(GROWTH * count);
      const fine = this.trapezoid(s, count, round * GOLDEN_FRACTION);
      if (Math.abs(fine.mean - coarse.mean) <= this.absoluteTolerance) return fine;
      if (count > MOST_POINTS) throw new Unresolved(fine.roughest);
      coarse = fine;
    }
  }

  private anglesAt(s: number, t: number): Angles {
    return anglesOf(directionFromPole([s, t], this.pole));
  }

  /** The rule with N = `count`. A second pass sums the deviations from the first mean, which removes its rounding. */
  private trapezoid(s: number, count: number, shift: number): AzimuthalMean {
    const step = TWO_PI / count;
    const values = new Float64Array(count);
    let total = 0;
    for (let k = 0; k < count; k++) {
      const [theta, phi] = this.anglesAt(s, (k + shift) * step);
      const value = this.psi(theta, phi);
      this.size = Math.max(this.size, Math.abs(value));
      total += values[k] = value - this.poleValue;
    }
    const firstMean = total / count;
    let correction = 0;
    let largestDifference = 0;
    let roughestIndex = 0;
    for (let k = 0; k < count; k++) {
      correction += values[k] - firstMean;
      const secondDifference = Math.abs(values[(k + 1) % count] - 2 * values[k] + values[(k + count - 1) % count]);
      if (secondDifference > largestDifference) [largestDifference, roughestIndex] = [secondDifference, k];
    }
    return { mean: firstMean + correction / count, roughest: this.anglesAt(s, (roughestIndex + shift) * step) };
  }
}
