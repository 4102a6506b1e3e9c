// Complex Fourier series Σ c_k exp(ikt). A series is its coefficients from −K to K, interleaved; K is its bandwidth.

import { fft } from "./fft.js";
import { termsAboveNoise } from "./plateau.js";
import { TWO_PI } from "./vectors.js";

export function bandwidth(series: Float64Array): number {
  return (series.length - 2) / 4;
}

/** The trigonometric interpolant of complex samples at t = 2πj / n. For even n, k = ±n/2 share their mode equally. */
export function interpolate(samples: Float64Array): Float64Array {
  const n = samples.length / 2;
  const top = n >> 1;
  const modes = fft(samples.slice(), -1);
  const series = new Float64Array(4 * top + 2);
  for (let k = -top; k <= top; k++) {
    const from = 2 * (k < 0 ? k + n : k);
    const divisor = 2 * Math.abs(k) === n ? 2 * n : n;
    series[2 * (k + top)] = modes[from] / divisor;
    series[2 * (k + top) + 1] = modes[from + 1] / divisor;
  }
  return series;
}

/** The values at t = shift + 2πj / n, for any n: modes that alias are added up before the FFT. O(K + n log n). */
export function sample(series: Float64Array, n: number, shift = 0): Float64Array {
  const top = bandwidth(series);
  const out = new Float64Array(2 * n);
  for (let k = -top, slot = (n - (top % n)) % n, i = 0; k <= top; k++, i += 2, slot = slot + 1 === n ? 0 : slot + 1) {
    const cos = shift === 0 ? 1 : Math.cos(k * shift);
    const sin = shift === 0 ? 0 : Math.sin(k * shift);
    out[2 * slot] += series[i] * cos - series[i + 1] * sin;
    out[2 * slot + 1] += series[i] * sin + series[i + 1] * cos;
  }
  return fft(out, 1);
}

/** Each c_k times i · factor(k). */
function timesImaginary(series: Float64Array, factor: (k: number) => number): Float64Array {
  const top = bandwidth(series);
  const out = new Float64Array(series.length);
  for (let k = -top, i = 0; k <= top; k++, i += 2) {
    out[i] = -factor(k) * series[i + 1];
    out[i + 1] = factor(k) * series[i];
  }
  return out;
}

export function derivative(series: Float64Array): Float64Array {
  return timesImaginary(series, (k) => k);
}

/** The antiderivative of the series less its mean. Its own mean is zero. */
export function antiderivative(series: Float64Array): Float64Array {
  return timesImaginary(series, (k) => (k === 0 ? 0 : -1 / k));
}

/** The index of the constant term's real part. */
export function meanIndex(series: Float64Array): number {
  return series.length / 2 - 1;
}

/** |c_k| + |c_−k| for each k from 0. */
export function modeSizes(series: Float64Array): Float64Array {
  const sizes = new Float64Array(bandwidth(series) + 1);
  const middle = meanIndex(series);
  for (let i = 0; i < series.length; i += 2) {
    sizes[Math.abs(i - middle) / 2] += Math.sqrt(series[i] * series[i] + series[i + 1] * series[i + 1]);
  }
  return sizes;
}

export function truncate(series: Float64Array, top: number): Float64Array {
  const cut = 2 * Math.max(0, bandwidth(series) - top);
  return series.slice(cut, series.length - cut);
}

/** The series without the modes that are lost in its noise or lie under `floor`, by the rule of plateau.ts. */
export function dropNoise(series: Float64Array, floor: number, ceiling?: number): Float64Array {
  return truncate(series, termsAboveNoise(modeSizes(series), floor, ceiling) - 1);
}

/** Steps of the phase recurrence between fresh sines and cosines. */
const RESTART = 32;

/** The value and the next `count` − 1 derivatives at t, interleaved. O(K·count). */
export function derivativesAt(
  series: Float64Array,
  t: number,
  count: number,
  out: Float64Array = new Float64Array(2 * count),
): Float64Array {
  const top = bandwidth(series);
  const middle = meanIndex(series);
  const stepCos = Math.cos(t);
  const stepSin = Math.sin(t);
  const angle = Math.abs(t) > TWO_PI ? Math.atan2(stepSin, stepCos) : t;
  for (let i = 0; i < 2 * count; i++) out[i] = 0;
  for (let k = 1, cos = stepCos, sin = stepSin; k <= top; k++) {
    if (k % RESTART === 0) {
      cos = Math.cos(k * angle);
      sin = Math.sin(k * angle);
    }
    const up = middle + 2 * k;
    const down = middle - 2 * k;
    const evenRe = series[up] + series[down];
    const evenIm = series[up + 1] + series[down + 1];
    const oddRe = series[down + 1] - series[up + 1];
    const oddIm = series[up] - series[down];
    for (let i = 0, c = cos, s = sin; i < 2 * count; i += 2) {
      out[i] += evenRe * c + oddRe * s;
      out[i + 1] += evenIm * c + oddIm * s;
      const turned = -k * s;
      s = k * c;
      c = turned;
    }
    const next = cos * stepCos - sin * stepSin;
    sin = cos * stepSin + sin * stepCos;
    cos = next;
  }
  out[0] += series[middle];
  out[1] += series[middle + 1];
  return out;
}
