// Finds the Fourier series of a periodic function, with no resolution given.

import { dropNoise, interpolate, sample } from "./fourier.js";
import { summarizeMisfit, type Fit, type FitGoal } from "./plateau.js";
import { EPSILON, largest, powerOfTwoAbove, TWO_PI } from "./vectors.js";

const FIRST_SAMPLES = 256;
const MOST_SAMPLES = 65536;
/** A fit that is good enough doubles this often more, which takes smooth data to rounding, as derivatives need. */
const SPARE_ROUNDS = 2;
/** The check grid is shifted by the golden fraction of a step, so no frequency looks the same on both grids. */
const GOLDEN = 0.6180339887498949;

export type FourierFit = Fit<Float64Array, number>;

function largestSlope(samples: Float64Array): number {
  let step = 0;
  for (let i = 2; i < samples.length; i++) step = Math.max(step, Math.abs(samples[i] - samples[i - 2]));
  return (step * samples.length) / (2 * TWO_PI);
}

/**
 * Doubles the samples until the goal is met. `samplesAt` gives complex values at t = shift + 2πj / n. The series ends
 * by the rule of plateau.ts; rounding ε in n samples leaves about ε / √n in each mode, which sets its floor.
 */
export function fitFourier(samplesAt: (n: number, shift: number) => Float64Array, goal: FitGoal): FourierFit {
  const first = Math.min(MOST_SAMPLES, powerOfTwoAbove(Math.max(FIRST_SAMPLES, goal.least ?? 0)));
  for (let n = first, spareRounds = SPARE_ROUNDS; ; n *= 2) {
    const step = TWO_PI / n;
    const samples = samplesAt(n, 0);
    const checks = samplesAt(n, GOLDEN * step);
    const size = Math.max(largest(samples), largest(checks));
    const series = dropNoise(interpolate(samples), (EPSILON * size) / Math.sqrt(n / 8));

    const misfits = new Float64Array(2 * n);
    [samples, checks].forEach((given, grid) => {
      const fitted = sample(series, n, grid * GOLDEN * step);
      for (let j = 0; j < n; j++) {
        misfits[2 * j + grid] = Math.max(
          Math.abs(fitted[2 * j] - given[2 * j]),
          Math.abs(fitted[2 * j + 1] - given[2 * j + 1]),
        );
      }
    });
    const { error, index, mean, spread } = summarizeMisfit(misfits);
    const rounding = goal.rounding(size, largestSlope(samples));
    const settled = error <= Math.max(rounding, goal.enough(size));
    if (error <= rounding || n === MOST_SAMPLES || (settled && spareRounds-- === 0))
      return { series, size, error, mean, worst: (index * step) / 2, rounding, settled, spread };
    if (!settled) goal.onTooFew?.(n, spread);
  }
}
