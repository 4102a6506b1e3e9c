// Where a series ends: one rule for Fourier series and for spherical harmonics.

/** How far a term must stand above the largest of the last quarter. Rounding noise rarely varies by more. */
const ABOVE_NOISE = 2.5;

/**
 * How many leading terms stand above both `floor` and the noise, which the last quarter of `sizes` is taken to be.
 * A term above `ceiling` is never noise, so a series that has not reached a plateau below it is kept whole.
 */
export function termsAboveNoise(sizes: Float64Array, floor: number, ceiling = Infinity): number {
  let noise = 0;
  for (let k = Math.floor(0.75 * sizes.length); k < sizes.length; k++) noise = Math.max(noise, sizes[k]);
  const threshold = Math.max(Math.min(ABOVE_NOISE * noise, ceiling), floor);
  let count = sizes.length;
  while (count > 1 && sizes[count - 1] <= threshold) count--;
  return count;
}

/** The fewest leading terms that leave out no more than `budget` in all. */
export function termsWithin(sizes: Float64Array, budget: number): number {
  let count = sizes.length;
  for (let dropped = 0; count > 1 && (dropped += sizes[count - 1]) <= budget;) count--;
  return count;
}

/** A series fitted to a function, with its misfit at points that the fit did not use. */
export interface Fit<S, T> {
  readonly series: S;
  /** The largest absolute sample. */
  readonly size: number;
  /** The largest misfit, and the parameter at which it lies. */
  readonly error: number;
  readonly worst: T;
  /** The mean misfit, which bounds the error in an integral. */
  readonly mean: number;
  /** The misfit that rounding alone explains. */
  readonly rounding: number;
  /** Whether the misfit came down to rounding, or to what was asked. */
  readonly settled: boolean;
  /** Whether the misfit is spread all over, as noise is, rather than gathered at a flaw. */
  readonly spread: boolean;
}

export interface FitGoal {
  /** A resolution that the user asked for. The samples are at least as fine, up to their limit. */
  readonly least?: number;
  /** Hears each number of samples that has proved too few, with whether their misfit is spread. It may throw. */
  readonly onTooFew?: (samples: number, spread: boolean) => void;
  /** A misfit that is good enough, given the largest sample. */
  readonly enough: (size: number) => number;
  /** The rounding in each sample, given the largest sample and the largest slope in the parameter. */
  readonly rounding: (size: number, slope: number) => number;
}

/** The largest misfit and its index, the mean, and whether the misfits are spread all over. */
export function summarizeMisfit(misfits: Float64Array): {
  error: number;
  index: number;
  mean: number;
  spread: boolean;
} {
  let index = 0;
  let total = 0;
  for (let i = 0; i < misfits.length; i++) {
    total += misfits[i];
    if (misfits[i] > misfits[index]) index = i;
  }
  const mean = total / misfits.length;
  return { error: misfits[index], index, mean, spread: 20 * mean > misfits[index] };
}
