// A harmonic function as the boundary values of its analytic completion, and the derivatives that follow from them.

import type { Branch } from "../../engine.js";
import { derivative, derivativesAt, interpolate, modeSizes, truncate } from "../../numerics/fourier.js";
import { complexQuotients, EPSILON, largest, modulus, scaled, sum, TWO_PI } from "../../numerics/vectors.js";
import { PlaneField, type PlaneSnapshot } from "../evaluate/auto.js";
import type { Checker } from "./check.js";
import type { BoundaryValues } from "./operator.js";
import { divideSeries } from "../../numerics/power-series.js";

export interface Completion extends BoundaryValues {
  readonly anchors: Float64Array;
  /** u is this plus the real part of the completion. */
  readonly offset: number;
  /** The periodic part of V + Σ A log(z − a) on the fine grid. */
  readonly fine: Float64Array;
  /** The flux out of the domain through each curve. */
  readonly fluxes: readonly number[];
}

/** A function that grows as A log r has at least this share of A as its size, since log r is 0 on the unit circle. */
const LEAST_OF_LOG = 0.01;

/** The Taylor coefficients in τ of the derivative of a series at t + τ. */
function slopeJet(series: Float64Array, t: number, count: number): Float64Array {
  const jet = derivativesAt(series, t, count + 1).subarray(2);
  for (let i = 0, factorial = 1; i < jet.length; i++, factorial *= i & 1 ? 1 : i / 2) jet[i] /= factorial;
  return jet;
}

/** Differentiation would multiply the rounding of n nodal values by n, so the series stops where that noise starts. */
function withoutNoise(series: Float64Array, n: number, range: number): Float64Array {
  const sizes = modeSizes(series).subarray(0, n - 1);
  const noise = 2.5 * largest(sizes.subarray(n >> 1));
  return truncate(
    series,
    sizes.findLastIndex((size, k) => k === 0 || size > Math.min(noise, 2 * EPSILON * range)),
  );
}

export class Trace {
  /** The largest |u| on the boundary. */
  readonly size: number;
  /** The largest |∇u| on each curve, in the shared frame. */
  readonly steepest: number[];
  /** The error that rounding leaves in the sums. */
  readonly noise: number;
  private readonly series: Float64Array[];
  /** The completion's derivative in z at the nodes. */
  private readonly slopes: Float64Array;

  constructor(
    private readonly checker: Checker,
    private readonly completion: Completion,
  ) {
    const { grid, fine } = checker;
    const range = largest(completion.fine);
    this.size = grid.region.outer < 0 ? LEAST_OF_LOG * Math.abs(sum(completion.strengths)) : 0;
    for (let i = 0; i < completion.fine.length; i += 2)
      this.size = Math.max(this.size, Math.abs(completion.fine[i] + completion.offset));
    this.series = grid.counts.map((n, c) => withoutNoise(interpolate(fine.part(completion.fine, c)), n, range));
    const rates = grid.sample(this.series.map(derivative));
    grid.counts.forEach((_, c) => {
      for (let j = grid.starts[c]; j < grid.starts[c + 1]; j++) rates[2 * j + 1] += this.winding(c);
    });
    this.slopes = complexQuotients(rates, grid.tangents);
    this.steepest = grid.counts.map((_, c) => largest(grid.part(this.slopes, c)));
    const fromNodes = Math.max(...this.steepest.map((slope, c) => slope * largest(grid.part(grid.points, c))));
    this.noise = EPSILON * (this.size + 4 * range + sum(completion.strengths.map(Math.abs)) + fromNodes);
  }

  /** The size of the highest third of the modes that a curve's nodes carry. Too few nodes cause a smaller error. */
  tail(c: number): number {
    const { grid } = this.checker;
    return sum(modeSizes(interpolate(grid.part(this.completion.values, c))).subarray(Math.floor(grid.counts[c] / 3)));
  }

  /** The mean slope in t of the imaginary part. */
  private winding(c: number): number {
    return (this.checker.grid.region.signs[c] * this.completion.fluxes[c]) / TWO_PI;
  }

  /** The Taylor series along the normal, by the chain rule on jets in t: only t is ever differentiated spectrally. */
  private normalSeries(t: number, order: number, c: number): Float64Array {
    const { curves, signs } = this.checker.grid.region;
    const { series, scale } = curves[c].data;
    const out = new Float64Array(order);
    out[0] = derivativesAt(this.series[c], t, 1)[0] + this.completion.offset;
    if (order === 1) return out;
    const tangent = slopeJet(series, t, order - 1);
    const toUnit = signs[c] / modulus(tangent, 0) / scale;
    const inwardRe = -tangent[1] * toUnit;
    const inwardIm = tangent[0] * toUnit;
    let rate = slopeJet(this.series[c], t, order - 1);
    rate[1] += this.winding(c);
    for (let k = 1, re = inwardRe, im = inwardIm; k < order; k++) {
      const inZ = divideSeries(rate, tangent);
      out[k] = inZ[0] * re - inZ[1] * im;
      [re, im] = [(re * inwardRe - im * inwardIm) / (k + 1), (re * inwardIm + im * inwardRe) / (k + 1)];
      rate = inZ.subarray(2).map((part, i) => part * ((i >> 1) + 1));
    }
    return out;
  }

  branch(errorEstimate: number): Branch<number> {
    const { grid, denominatorErrors } = this.checker;
    const { region, points, weights } = grid;
    const { values, atInfinity, offset, anchors, strengths } = this.completion;
    const snapshot: PlaneSnapshot = {
      dimension: 2,
      curves: region.curves.map(({ data }) => data),
      outer: region.outer,
      origin: region.origin,
      scale: region.scale,
      points,
      weights,
      denominatorError: Math.max(...denominatorErrors),
      precision: errorEstimate / largest(values),
      value: {
        values,
        atInfinity,
        offset,
        logs: Float64Array.from(
          [...strengths].flatMap((strength, k) =>
            strength === 0 ? [] : [anchors[2 * k], anchors[2 * k + 1], strength],
          ),
        ),
      },
      slope: { values: scaled(this.slopes, 1 / region.scale), atInfinity: 0, offset: 0, logs: new Float64Array(0) },
    };
    return {
      snapshot,
      evaluator: new PlaneField(snapshot, () => region.curves),
      series: (t, order, c) => this.normalSeries(t, order, c),
    };
  }
}

/** The part of a series that a grid of n points cannot see. */
export function unseen(series: Float64Array, n: number): number {
  return 2 * sum(modeSizes(series).subarray(Math.ceil(n / 2)));
}
