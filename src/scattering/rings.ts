// Means of a function over the circles around one direction, by the trapezoid rule in the rotated frame.

import { anglesOf, directionFromPole } from "../numerics/rotation.js";
import { TWO_PI } from "../numerics/vectors.js";
import type { Angles } from "../types.js";

export type AngularFunction = (theta: number, phi: number) => number;

/** The fewest points on a great circle. With the rule that checks them they are about 0.03 apart. */
const FEWEST_POINTS = 96;
const MOST_POINTS = 1 << 16;
const GROWTH = 1.5;
/** Each rule is shifted by the golden fraction of its step, so no order of harmonic looks the same to two rules. */
const GOLDEN = 0.6180339887498949;
const TOLERANCE = 1e-13;

/** Raised where refinement does not end. */
export class Unresolved extends Error {
  constructor(readonly near: Angles) {
    super();
  }
}

/** A mean, with the direction where its circle is roughest. */
export interface RingMean {
  readonly mean: number;
  readonly roughest: Angles;
}

export class Rings {
  /** The largest absolute value seen so far. */
  size: number;
  private readonly centre: number;
  /** What the last circle needed. The next starts near it, so that a narrow feature is not lost once it is seen. */
  private needed = 0;

  constructor(
    private readonly psi: AngularFunction,
    private readonly pole: Angles,
  ) {
    this.centre = psi(...this.anglesAt(0, 0));
    this.size = Math.abs(this.centre);
  }

  /** The error that may be left in a mean. */
  get allowance(): number {
    return TOLERANCE * this.size;
  }

  /** The paper's ψ̃(s): the mean of ψ − ψ(pole) at the angle s from the pole. */
  meanAt(s: number): RingMean {
    let count = Math.ceil(Math.max(8, FEWEST_POINTS * Math.sin(s), this.needed / GROWTH));
    let coarse = this.trapezoid(s, count, 0);
    for (let round = 1; ; round++) {
      this.needed = count;
      count = Math.ceil(GROWTH * count);
      const fine = this.trapezoid(s, count, round * GOLDEN);
      if (Math.abs(fine.mean - coarse.mean) <= this.allowance) return fine;
      if (count > MOST_POINTS) throw new Unresolved(fine.roughest);
      coarse = fine;
    }
  }

  private anglesAt(s: number, t: number): Angles {
    return anglesOf(directionFromPole([s, t], this.pole));
  }

  private trapezoid(s: number, count: number, shift: number): RingMean {
    const step = TWO_PI / count;
    const values = new Float64Array(count);
    let total = 0;
    for (let k = 0; k < count; k++) {
      const [theta, phi] = this.anglesAt(s, (k + shift) * step);
      const value = this.psi(theta, phi);
      this.size = Math.max(this.size, Math.abs(value));
      total += values[k] = value - this.centre;
    }
    const rough = total / count;
    let correction = 0;
    let sharpest = 0;
    let where = 0;
    for (let k = 0; k < count; k++) {
      correction += values[k] - rough;
      const bend = Math.abs(values[(k + 1) % count] - 2 * values[k] + values[(k + count - 1) % count]);
      if (bend > sharpest) [sharpest, where] = [bend, k];
    }
    return { mean: rough + correction / count, roughest: this.anglesAt(s, (where + shift) * step) };
  }
}
