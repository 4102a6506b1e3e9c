// Finds the harmonic series of functions on the sphere, with no resolution given.

import type { Angles } from "../types.js";
import { degreeCount, degreeSizes, trim } from "./harmonics.js";
import { summarizeMisfit, termsAboveNoise, type Fit, type FitGoal } from "./plateau.js";
import {
  analyze,
  analyzePrecisely,
  gaussGrid,
  latitudesAt,
  nodeAngles,
  synthesize,
  type SphereGrid,
} from "./sphere-grid.js";
import { smoothLength } from "./fft.js";
import { EPSILON, largest } from "./vectors.js";

const FIRST_DEGREES = 32;

export type HarmonicFit = Fit<Float64Array[], Angles>;

/**
 * A grid that shares no latitude with the Gauss grid and includes both poles. Its odd number of longitudes keeps any
 * order from looking the same on both.
 */
function checkGrid(n: number): SphereGrid {
  let longitudes = smoothLength(2 * n) + 1;
  while (smoothLength(2 * longitudes) !== 2 * longitudes) longitudes += 2;
  return { ...latitudesAt(Float64Array.from({ length: n + 1 }, (_, i) => (Math.PI * i) / n)), longitudes };
}

function largestSlope(values: Float64Array, { thetas, longitudes }: SphereGrid): number {
  let down = 0;
  let along = 0;
  for (let i = longitudes; i < values.length; i++) {
    down = Math.max(down, Math.abs(values[i] - values[i - longitudes]));
    if (i % longitudes > 0) along = Math.max(along, Math.abs(values[i] - values[i - 1]));
  }
  return Math.max(down * thetas.length, (along * longitudes) / 2) / Math.PI;
}

/** The series without the degrees that are lost in noise, and with zeros for the orders that are. */
export function dropNoise(series: Float64Array, size: number): Float64Array {
  return trim(series, termsAboveNoise(degreeSizes(series), (EPSILON * size) / 4), 2 * EPSILON * size);
}

/** Whether the last degrees are so far above the goal that a check between the nodes would be wasted. */
function plainlyUnresolved(fields: readonly Float64Array[], size: number, slope: number, goal: FitGoal): boolean {
  const n = degreeCount(fields[0]);
  const allowed = Math.max(goal.enough(size), goal.rounding(size, slope) + 4 * n * EPSILON * size);
  return fields.some((field) => largest(degreeSizes(field).subarray(Math.floor(0.75 * n))) > 4 * allowed);
}

/** Raises the resolution, up to `mostDegrees`, until the goal is met. `samplesOn` gives each function's values. */
export function fitHarmonics(
  samplesOn: (grid: SphereGrid) => Float64Array[],
  goal: FitGoal,
  mostDegrees: number,
): HarmonicFit {
  for (let n = FIRST_DEGREES; ; n = Math.min(mostDegrees, n & (n - 1) ? (4 * n) / 3 : 1.5 * n)) {
    if (n < Math.min(goal.least ?? 0, mostDegrees)) continue;
    const grid = gaussGrid(n);
    const samples = samplesOn(grid);
    const slope = Math.max(...samples.map((values) => largestSlope(values, grid)));
    const rough = samples.map((values) => analyze(values, grid));
    if (n < mostDegrees && plainlyUnresolved(rough, Math.max(...samples.map(largest)), slope, goal)) continue;

    const check = checkGrid(n);
    const checks = samplesOn(check);
    const size = Math.max(...samples.map(largest), ...checks.map(largest));
    const series = samples.map((values, f) => dropNoise(analyzePrecisely(values, grid, n, rough[f]), size));

    const misfits = new Float64Array(checks[0].length);
    series.forEach((field, f) => {
      synthesize(field, check).forEach(
        (value, i) => (misfits[i] = Math.max(misfits[i], Math.abs(value - checks[f][i]))),
      );
    });
    const { error, index, mean, spread } = summarizeMisfit(misfits);
    // The transform itself loses about one unit of rounding for each degree that it keeps, most of all at the poles.
    const ownRounding = EPSILON * size * Math.sqrt(Math.max(...series.map((field) => field.length)));
    const rounding = 2 * ownRounding + goal.rounding(size, slope);
    const settled = error <= Math.max(rounding, goal.enough(size));
    if (settled || n >= mostDegrees)
      return { series, size, error, mean, worst: nodeAngles(check, index), rounding, settled, spread };
  }
}
