// The barycentric formula between the nodes. Its error is harmonic, so it peaks on the boundary, where it can be seen.

import type { CurveShape } from "../../geometry/curves/curve.js";
import { derivative, sample } from "../../numerics/fourier.js";
import { complexProducts, complexQuotients } from "../../numerics/vectors.js";
import { Grid } from "./grid.js";
import { planSummation, type Summation } from "../multipole/summation.js";

/**
 * The fine grid has each node and four check points after it. Along a step the error is a wave of one period plus a
 * wave of two, and a symmetric problem can put the zeros of their sum on any fewer equal steps.
 */
export const FINER = 5;

/** Covers the denominator error's peaks between the check points. */
export const BETWEEN_CHECKS = 2;

/**
 * The denominator's error at a tip, which can be too narrow for the check points to see. Where the tangent turns at a rate r, the
 * kernel has a pole 2 / r from the real parameters.
 */
function errorAtTip({ topTurn }: CurveShape, n: number): number {
  return Math.exp((-2 * n) / topTurn);
}

/**
 * The real part of each node's own term in the denominator, as the target comes to it along the curve:
 * ±Im (z″ / z′) / 2n, which is the double-layer kernel's limit, the curvature over 4π, times the step.
 */
function ownTerms(grid: Grid, c: number): Float64Array {
  const { curves, signs, placed } = grid.region;
  const n = grid.counts[c];
  const bends = sample(derivative(derivative(curves[c].data.series)), n);
  const rates = complexQuotients(bends, grid.part(grid.tangents, c));
  return new Float64Array(n).map((_, j) => (signs[c] * placed[c].scale * rates[2 * j + 1]) / (2 * n));
}

/** Writes a complex array over the nodes into its slots of one over the fine grid. */
function withNodes(fine: Float64Array, nodes: Float64Array): Float64Array {
  for (let i = 0; i < nodes.length; i += 2) {
    fine[FINER * i] = nodes[i];
    fine[FINER * i + 1] = nodes[i + 1];
  }
  return fine;
}

export class Checker {
  readonly fine: Grid;
  /**
   * For each curve, how far the real part of the denominator strays from 1/2 along it. While this stays under 1/2
   * the denominator has no zero in the domain, and its real part tells the two sides apart.
   */
  readonly denominatorErrors: number[];
  private readonly summation: Summation;
  private readonly denominators: Float64Array;

  constructor(
    readonly grid: Grid,
    fine = new Grid(
      grid.region,
      grid.counts.map((n) => FINER * n),
    ),
  ) {
    this.fine = fine;
    // The sums leave out a node's own term only if the target is that node to the last bit.
    this.summation = planSummation(grid.points, withNodes(fine.points.slice(), grid.points));
    this.denominators = this.sums(grid.weights, grid.region.outer < 0 ? 1 : 0);
    this.denominatorErrors = grid.region.curves.map((curve, c) => {
      const denominators = fine.part(this.denominators, c);
      const own = ownTerms(grid, c);
      let denominatorError = errorAtTip(curve, own.length);
      for (let j = 0; j < FINER * own.length; j++)
        denominatorError = Math.max(
          denominatorError,
          Math.abs(denominators[2 * j] + (j % FINER ? 0 : own[j / FINER]) - 0.5),
        );
      return BETWEEN_CHECKS * denominatorError;
    });
  }

  private sums(charges: Float64Array, constant: number): Float64Array {
    const sums = this.summation(charges);
    for (let i = 0; i < sums.length; i += 2) sums[i] += constant;
    return sums;
  }

  /** The analytic function with the given values at the nodes, on the fine grid, by the formula in evaluate/auto.ts. */
  interpolate(values: Float64Array, atInfinity: number): Float64Array {
    const numerators = this.sums(complexProducts(values, this.grid.weights), atInfinity);
    return withNodes(complexQuotients(numerators, this.denominators), values);
  }
}
