// Finds the harmonic series of a user's function, and gives up early on one that no allowed degree can resolve.

import { fft } from "../numerics/fft.js";
import { fitHarmonics } from "../numerics/fit-harmonics.js";
import { degreeSizes, resize } from "../numerics/harmonics.js";
import { termsWithin } from "../numerics/plateau.js";
import { anglesOf, directionFromPole } from "../numerics/rotation.js";
import { analyzePrecisely, gaussGrid, nodeAngles, type SphereGrid } from "../numerics/sphere-grid.js";
import { EPSILON, largest, TWO_PI } from "../numerics/vectors.js";
import type { Angles } from "../types.js";
import type { AngularFunction } from "./azimuthal-means.js";

/** Up to here the Legendre recurrences lose nothing to underflow. */
export const MOST_DEGREES = 1536;
/** The resolutions at which an unfinished fit is examined for a flaw. */
const STAGES = [64, 256, MOST_DEGREES];
const SPARE_LATITUDES = 64;
const CIRCLE_POINTS = 16384;
/** What the rounding of the angles can put into a function of the highest degree, relative to its size. */
const CIRCLE_NOISE = 16 * MOST_DEGREES * EPSILON;
/**
 * The share of the tolerance that dropping the last degrees may use. It is small since derivatives magnify the loss.
 */
const TRIM_SHARE = 0.01;

export interface Resolved {
  readonly series: Float64Array;
  /** Why the tolerance was missed, if it was, with the relative error that remains and where it lies. */
  readonly failure?: { readonly cause: "rounding" | "roughness"; readonly error: number; readonly near: Angles };
}

function sampleOn(f: AngularFunction, grid: SphereGrid): Float64Array {
  const { thetas, longitudes } = grid;
  const phis = Float64Array.from({ length: longitudes }, (_, k) => nodeAngles(grid, k)[1]);
  const values = new Float64Array(thetas.length * longitudes);
  for (let i = 0, node = 0; i < thetas.length; i++)
    for (let k = 0; k < longitudes; k++) values[node++] = f(thetas[i], phis[k]);
  return values;
}

/**
 * The series of the degrees below n: c_lm = ∫ f Y_lm dΩ, by Gauss' rule in cos θ and the trapezoid rule in φ. Samples
 * on more latitudes than n keep the next degrees from aliasing into it. O(n³).
 */
export function seriesOfDegrees(f: AngularFunction, n: number): Float64Array {
  const grid = gaussGrid(Math.min(MOST_DEGREES, n + SPARE_LATITUDES));
  return resize(analyzePrecisely(sampleOn(f, grid), grid), n);
}

/**
 * A relative error that every allowed series must make on the great circle that leaves `through` at the azimuth
 * `azimuth`. There a series is a trigonometric polynomial of degree below N = MOST_DEGREES. A filter that rises from 0
 * at N to 1 at 3N removes it, and has norm at most 3 (de la Vallée Poussin), so a third of what passes is such a bound.
 */
function errorLowerBound(f: AngularFunction, size: number, through: Angles, azimuth: number): [number, Angles] {
  const anglesAt = (j: number): Angles => anglesOf(directionFromPole([(TWO_PI * j) / CIRCLE_POINTS, azimuth], through));
  const samples = new Float64Array(2 * CIRCLE_POINTS);
  for (let j = 0; j < CIRCLE_POINTS; j++) samples[2 * j] = f(...anglesAt(j));
  const scale = 3 * CIRCLE_POINTS * Math.max(size, largest(samples));
  const filtered = fft(samples, -1).map((coefficient, i) => {
    const frequency = Math.min(i >> 1, CIRCLE_POINTS - (i >> 1));
    return (coefficient / scale) * Math.min(1, Math.max(0, (frequency / MOST_DEGREES - 1) / 2));
  });
  const sizes = fft(filtered, 1).map(Math.abs);
  const error = largest(sizes);
  return [error, anglesAt(sizes.indexOf(error) >> 1)];
}

/**
 * The series to a tolerance that is relative to the largest |f|. Unless `strict`, the tolerance yields to rounding. The
 * last degrees are dropped by the addition theorem's bound: degree l is nowhere above √(2l + 1) times its root mean
 * square.
 */
export function seriesWithin(f: AngularFunction, tolerance: number, strict: boolean): Resolved {
  const goal = {
    // The misfit between the points where it is measured can be larger.
    enough: (size: number) => (tolerance * size) / 2,
    rounding: (size: number, slope: number) => 8 * EPSILON * (size + slope),
  };
  for (let stage = 0; ; stage++) {
    const fit = fitHarmonics((grid) => [sampleOn(f, grid)], goal, STAGES[stage]);
    const { size, error, worst, settled } = fit;
    const [series] = fit.series;
    if (settled || STAGES[stage] === MOST_DEGREES) {
      if (error > tolerance * size && (strict || !settled))
        return { series, failure: { cause: settled ? "rounding" : "roughness", error: error / size, near: worst } };
      const bounds = degreeSizes(series).map((rms, l) => rms * Math.sqrt(2 * l + 1));
      return { series: resize(series, termsWithin(bounds, TRIM_SHARE * (tolerance * size - error))) };
    }
    for (const azimuth of [0, Math.PI / 2]) {
      const [lowerBound, near] = errorLowerBound(f, size, worst, azimuth);
      if (lowerBound > Math.max(tolerance, CIRCLE_NOISE))
        return { series, failure: { cause: "roughness", error: lowerBound, near } };
    }
  }
}
