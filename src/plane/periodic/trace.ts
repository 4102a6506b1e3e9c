// A harmonic function u as the boundary values of its analytic completion F = offset + V + Σ A_k log(z − a_k), and the
// derivatives that follow from them. Along a curve F(t) is a Fourier series plus i·t times a winding, ±flux / 2π.

import type { Jet } from "../../geometry/curves/closed-curve.js";
import { fourierPath } from "../../geometry/curves/fourier-path.js";
import { divideSeries } from "../../kernels/leaves.js";
import { derivative, derivativesAt, dropNoise, interpolate, modeSizes, truncate } from "../../numerics/fourier.js";
import { complexQuotients, EPSILON, largest, modulus, sum, TWO_PI } from "../../numerics/vectors.js";
import type { Checker } from "./check.js";
import type { Grid } from "./grid.js";
import type { BoundaryValues } from "./operator.js";

export interface Completion extends BoundaryValues {
  readonly anchors: Float64Array;
  /** u is this plus the real part of V + Σ A log(z − a). */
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

export class Trace {
  readonly grid: Grid;
  /** The largest |u| on the boundary. */
  readonly size: number;
  /** The largest |∇u| on each curve, in the shared frame. */
  readonly steepest: number[];
  /** The error that rounding leaves: in u itself, in the sums, in the logarithms, and from the nodes' positions. */
  readonly noise: number;
  /** dF/dz = F′(t) / z′(t) at the nodes, in the shared frame. Its complex conjugate is the gradient. */
  readonly slopes: Float64Array;
  private readonly series: Float64Array[];

  constructor(
    readonly checker: Checker,
    readonly completion: Completion,
  ) {
    const { grid, fine } = checker;
    const range = largest(completion.fine);
    let size = grid.region.outer < 0 ? LEAST_OF_LOG * Math.abs(sum(completion.strengths)) : 0;
    for (let i = 0; i < completion.fine.length; i += 2)
      size = Math.max(size, Math.abs(completion.fine[i] + completion.offset));
    [this.grid, this.size] = [grid, size];
    // An analytic function has mostly one-sided modes, so n nodes carry up to n of them. Differentiation would
    // multiply the rounding in the last ones by n, so the series stops where that noise starts.
    this.series = grid.counts.map((n, c) =>
      dropNoise(truncate(interpolate(fine.part(completion.fine, c)), n - 2), 0, 2 * EPSILON * range),
    );
    const rates = grid.sample(this.series.map(derivative));
    grid.counts.forEach((_, c) => {
      for (let j = grid.starts[c]; j < grid.starts[c + 1]; j++) rates[2 * j + 1] += this.winding(c);
    });
    this.slopes = complexQuotients(rates, grid.tangents);
    this.steepest = grid.counts.map((_, c) => largest(grid.part(this.slopes, c)));
    const fromNodes = Math.max(...this.steepest.map((slope, c) => slope * largest(grid.part(grid.points, c))));
    this.noise = EPSILON * (size + 4 * range + sum(completion.strengths.map(Math.abs)) + fromNodes);
  }

  /** The size of the highest third of the modes that a curve's nodes carry. Too few nodes cause a smaller error. */
  tail(c: number): number {
    const { grid } = this;
    return sum(modeSizes(interpolate(grid.part(this.completion.values, c))).subarray(Math.floor(grid.counts[c] / 3)));
  }

  /** The mean slope in t of Im F. */
  private winding(c: number): number {
    return (this.grid.region.signs[c] * this.completion.fluxes[c]) / TWO_PI;
  }

  /** F and F′(t) along a curve, for many calls. Of F itself only the real part has a meaning. */
  jet(c: number): Jet {
    const periodic = fourierPath(this.series[c]).fastJet();
    return (t, count) => {
      const out = periodic(t, count);
      out[0] += this.completion.offset;
      out[3] += this.winding(c);
      return out;
    };
  }

  /**
   * The Taylor coefficients F^(k)(z) ν^k / k! of F(z + εν), from k = 1 and below `order`, for the unit normal ν into
   * the domain. Each d/dz is d/dt divided by z′(t), done on power series in t − t*, so that nothing but F(t) and z(t)
   * is differentiated spectrally. O(modes · order + order³).
   */
  taylor(t: number, order: number, c: number): Float64Array {
    const { curves, signs } = this.grid.region;
    const { series, scale } = curves[c].data;
    const out = new Float64Array(2 * (order - 1));
    const tangent = slopeJet(series, t, order - 1);
    const toUnit = signs[c] / modulus(tangent, 0) / scale;
    const inwardRe = -tangent[1] * toUnit;
    const inwardIm = tangent[0] * toUnit;
    let rate = slopeJet(this.series[c], t, order - 1);
    rate[1] += this.winding(c);
    for (let k = 1, re = inwardRe, im = inwardIm; k < order; k++) {
      const inZ = divideSeries(rate, tangent);
      out[2 * k - 2] = inZ[0] * re - inZ[1] * im;
      out[2 * k - 1] = inZ[0] * im + inZ[1] * re;
      [re, im] = [(re * inwardRe - im * inwardIm) / (k + 1), (re * inwardIm + im * inwardRe) / (k + 1)];
      rate = inZ.subarray(2).map((part, i) => part * ((i >> 1) + 1));
    }
    return out;
  }

  /** u on a curve. */
  valueAt(t: number, c: number): number {
    return derivativesAt(this.series[c], t, 1)[0] + this.completion.offset;
  }
}

/** The part of a series that a grid of n points cannot see: the modes from n / 2 on, and as much again for aliasing. */
export function unseen(series: Float64Array, n: number): number {
  return 2 * sum(modeSizes(series).subarray(Math.ceil(n / 2)));
}
