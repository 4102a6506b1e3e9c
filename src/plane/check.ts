// The barycentric formula between the nodes. Its error is harmonic, so it peaks on the boundary, where it can be seen.

import { complexProducts, complexQuotients } from "../numerics/vectors.js";
import { Grid } from "./grid.js";
import { planSummation, type Summation } from "./summation.js";

/** The fine grid has each node and two check points after it. */
export const FINER = 3;

/** The wobble is a wave with one period a step, so the check points can see as little as half its height. */
export const UNSEEN_WOBBLE = 2;

export class Checker {
  readonly fine: Grid;
  /**
   * For each curve, how far the real part of the denominator strays from 1/2 along it. While this stays under 1/2
   * the denominator has no zero in the domain, and its real part tells the two sides apart.
   */
  readonly wobbles: number[];
  private readonly summation: Summation;
  private readonly denominators: Float64Array;

  constructor(
    readonly grid: Grid,
    fine = new Grid(
      grid.region,
      grid.counts.map((n) => FINER * n),
    ),
  ) {
    const between = new Float64Array(4 * grid.total);
    for (let j = 0; j < grid.total; j++) for (let k = 0; k < 4; k++) between[4 * j + k] = fine.points[6 * j + 2 + k];
    this.fine = fine;
    this.summation = planSummation(grid.points, between);
    this.denominators = this.sums(grid.weights, grid.region.outer < 0 ? 1 : 0);
    this.wobbles = grid.counts.map((_, c) => {
      let wobble = 0;
      for (let i = 4 * grid.starts[c]; i < 4 * grid.starts[c + 1]; i += 2)
        wobble = Math.max(wobble, Math.abs(this.denominators[i] - 0.5));
      return UNSEEN_WOBBLE * wobble;
    });
  }

  private sums(charges: Float64Array, constant: number): Float64Array {
    const sums = this.summation(charges);
    for (let i = 0; i < sums.length; i += 2) sums[i] += constant;
    return sums;
  }

  /** The analytic function with the given values at the nodes, on the fine grid. */
  interpolate(values: Float64Array, atInfinity: number): Float64Array {
    const { total, weights } = this.grid;
    const out = new Float64Array(6 * total);
    const between = complexQuotients(this.sums(complexProducts(values, weights), atInfinity), this.denominators);
    for (let j = 0; j < total; j++) {
      out[6 * j] = values[2 * j];
      out[6 * j + 1] = values[2 * j + 1];
      for (let k = 0; k < 4; k++) out[6 * j + 2 + k] = between[4 * j + k];
    }
    return out;
  }
}
