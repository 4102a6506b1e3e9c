// A closed path that is held as a Fourier series.

import { smoothLength } from "../../numerics/fft.js";
import { bandwidth, derivative, derivativesAt, sample } from "../../numerics/fourier.js";
import { TWO_PI } from "../../numerics/vectors.js";
import type { ClosedPath, Jet } from "./closed-curve.js";

/** Up to this bandwidth, summing the series costs no more than interpolating it. */
const SUMMED_MODES = 48;
/** With this many samples to the shortest wave and this many taps, interpolation errs by (π/16)²⁴, below rounding. */
const OVERSAMPLING = 16;
const TAPS = 24;

function differentiate(series: Float64Array, order: number): Float64Array {
  return order === 0 ? series : differentiate(derivative(series), order - 1);
}

/** A jet in O(1) operations, by Lagrange's formula in barycentric form on the nearest samples of a fine grid. */
export function interpolatedJet(series: Float64Array, oversampling = OVERSAMPLING): Jet {
  const n = smoothLength(Math.max(TAPS, oversampling * bandwidth(series)));
  const tables: Float64Array[] = [];
  const out = new Float64Array(6);
  return (t, count) => {
    const position = ((t / TWO_PI - Math.floor(t / TWO_PI)) * n) % n;
    const below = Math.floor(position);
    for (let order = 0; order < count; order++) {
      const table = (tables[order] ??= sample(differentiate(series, order), n));
      let [re, im, total] = [0, 0, 0];
      for (let k = 0, binomial = 1; k < TAPS; binomial *= (k + 1 - TAPS) / (k + 1), k++) {
        const node = below + k + 1 - TAPS / 2;
        const weight = binomial / (position - node || 1e-100);
        const slot = 2 * ((node + n) % n);
        re += weight * table[slot];
        im += weight * table[slot + 1];
        total += weight;
      }
      out[2 * order] = re / total;
      out[2 * order + 1] = im / total;
    }
    return out;
  };
}

export function fourierPath(series: Float64Array): ClosedPath {
  const out = new Float64Array(6);
  const jet: Jet = (t, count) => derivativesAt(series, t, count, out);
  return {
    steps: 4 * bandwidth(series),
    sample: (n, order) => sample(differentiate(series, order), n),
    jet,
    fastJet: () => (bandwidth(series) > SUMMED_MODES ? interpolatedJet(series) : jet),
  };
}
