// The user's boundary data as Fourier series, one for each curve.

import type { Accuracy, ConditionKind } from "../../engine.js";
import { faultAt } from "../../geometry/shape.js";
import { checkDataSize, checkNetFlux, dataFlaw, type InputFlaw } from "../../numerics/error-budget.js";
import { fitFourier, type FourierFit } from "../../numerics/fit-fourier.js";
import { antiderivative, bandwidth, derivative, meanIndex, sample } from "../../numerics/fourier.js";
import { addScaled, EPSILON, largest, modulus, scaled, sum, TWO_PI } from "../../numerics/vectors.js";
import type { BoundaryData, Point2 } from "../../types.js";
import type { SmoothRegion } from "./grid.js";

export type CurveFunction = BoundaryData<Point2, number>;

/**
 * What is known of the analytic function whose real part is u − offset. On a Dirichlet curve that is its real part.
 * On a Neumann curve it is the periodic part of its imaginary part, whose slope along the curve is ∂u/∂n, and the flux.
 */
export interface Known {
  readonly series: readonly Float64Array[];
  readonly fluxes: readonly number[];
}

export interface Data extends Known {
  readonly offset: number;
  readonly size: number;
  readonly flaws: readonly InputFlaw[];
}

/** The error in u for each unit of mean misfit in Neumann data: 2 log n from Green's function, at the finest fit. */
const INTEGRAL_GAIN = 24;

/** The data at t = shift + 2πj / n, times the speed where they are `perLength`. The normal is ∓i z′ / |z′|, out of the domain. */
function sampleData(
  region: SmoothRegion,
  c: number,
  data: CurveFunction,
  perLength: boolean,
  n: number,
  shift: number,
  /** How far z′ may be off. The normals are turned by as much. */
  tangentError = 0,
): Float64Array {
  const { series, origin, scale } = region.curves[c].data;
  const out = new Float64Array(2 * n);
  const points = sample(series, n, shift);
  const tangents = sample(derivative(series), n, shift);
  for (let i = 0; i < 2 * n; i += 2) {
    const speed = modulus(tangents, i);
    const toUnit = speed > 0 ? region.signs[c] / speed : 0;
    const point: Point2 = [origin[0] + scale * points[i], origin[1] + scale * points[i + 1]];
    const turn = toUnit * tangentError;
    const normal: Point2 = [
      toUnit * (tangents[i + 1] + turn * tangents[i]),
      toUnit * (turn * tangents[i + 1] - tangents[i]),
    ];
    const value = typeof data === "number" ? data : data(point, normal, shift + (Math.PI * i) / n);
    out[i] = perLength ? value * speed * scale : value;
  }
  return out;
}

/**
 * How far values move with the error in the normal that they are given. By Bernstein's inequality, a series of
 * bandwidth K that is off by e has a derivative that is off by up to K·e.
 */
function normalError(region: SmoothRegion, c: number, data: CurveFunction): number {
  const { series, error, scale } = region.curves[c].data;
  if (typeof data === "number") return 0;
  const n = Math.max(16, 2 * bandwidth(series));
  const change = sampleData(region, c, data, false, n, 0, (bandwidth(series) * error) / scale);
  addScaled(change, -1, sampleData(region, c, data, false, n, 0));
  return largest(change);
}

/** Each curve's fit. A sample's rounding is that of its value, plus its slope times the rounding of t and of the point. */
function fitAll(
  region: SmoothRegion,
  perLength: readonly boolean[],
  data: readonly CurveFunction[],
  accuracy: Accuracy,
): FourierFit[] {
  // Data that vanish up to rounding on one curve are judged against the data on the others.
  const overall =
    data.length > 1 ? Math.max(...data.map((own, c) => largest(sampleData(region, c, own, perLength[c], 16, 0.1)))) : 0;
  return data.map((own, c) => {
    if (typeof own === "number" && (own === 0 || !perLength[c])) {
      return {
        series: Float64Array.of(own, 0),
        size: Math.abs(own),
        error: 0,
        mean: 0,
        worst: 0,
        rounding: 0,
        settled: true,
        spread: false,
      };
    }
    const {
      topSpeed,
      data: { magnitude, scale },
    } = region.curves[c];
    const jitter = EPSILON * (TWO_PI + magnitude / (scale * topSpeed));
    return fitFourier((n, shift) => sampleData(region, c, own, perLength[c], n, shift), {
      least: accuracy.n,
      onTooFew: accuracy.onTooFew,
      enough: (size) => (accuracy.n === undefined ? 1e-3 * accuracy.tolerance * size : 0),
      rounding: (size, slope) => 16 * EPSILON * Math.max(size, overall) + 3 * jitter * slope,
    });
  });
}

/**
 * By the Cauchy–Riemann equations Neumann data g give d(Im F)/dt = ±g |z′|: its mean is the flux over 2π, and the rest
 * is integrated term by term. The middle of the Dirichlet means is taken out as the offset, so that a large constant
 * costs no digits. With `balanced`, the fluxes must add up to zero; what rounding leaves is taken off the outer curve.
 */
export function fitData(
  region: SmoothRegion,
  kinds: readonly ConditionKind[],
  data: readonly CurveFunction[],
  accuracy: Accuracy,
  balanced: boolean,
): Data {
  const neumann = kinds.map((kind) => kind === "neumann");
  const fits = fitAll(region, neumann, data, accuracy);
  const means = fits.map(({ series }) => series[meanIndex(series)]);
  const levels = means.filter((_, c) => !neumann[c]);
  const offset = levels.length > 0 ? (Math.min(...levels) + Math.max(...levels)) / 2 : 0;
  const fluxes = means.map((mean, c) => (neumann[c] ? TWO_PI * mean : 0));
  const size = checkDataSize(Math.max(...fits.map((fit) => fit.size)));
  const flaws = fits.map((fit, c) => {
    const curve = region.curves[c];
    // Integration averages out the rounding in Neumann data and in their normals, and what their fit misses at a jump.
    const integrated = fit.settled ? fit.error / 8 : Math.min(fit.error, INTEGRAL_GAIN * fit.mean);
    return dataFlaw(
      fit,
      neumann[c] ? integrated : fit.error + (curve.data.fitted ? normalError(region, c, data[c]) : 0),
      curve.data.magnitude,
      data.length > 1 ? `The data on curve ${c}` : "The data",
      (t, message) => ({ ...faultAt(curve, t, message), boundaryIndex: c }),
    );
  });
  if (balanced) {
    const net = sum(fluxes);
    checkNetFlux(
      net,
      TWO_PI * sum(fits.map(({ mean, rounding }) => 2 * mean + rounding)) + 0.1 * accuracy.tolerance * size,
    );
    fluxes[region.outer] -= net;
    flaws.push({ error: Math.abs(net) / TWO_PI });
  }
  const series = fits.map((fit, c) => {
    if (neumann[c]) return scaled(antiderivative(fit.series), region.signs[c]);
    const shifted = fit.series.slice();
    shifted[meanIndex(shifted)] -= offset;
    return shifted;
  });
  return { series, fluxes, offset, size, flaws };
}
