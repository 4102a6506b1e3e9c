// Real Chebyshev series Σ c_k T_k(s) on [−1, 1]. Trefethen, Approximation Theory and Approximation Practice, 2013.

import { cachedBySize } from "./cache.js";

/** cos(πj / 2n) for j < 4n. */
const cosines = /* @__PURE__ */ cachedBySize(256, (n: number) =>
  Float64Array.from({ length: 4 * n }, (_, j) => Math.sin((Math.PI * (j < 2 * n ? n - j : j - 3 * n)) / (2 * n))),
);

/** The j-th of the n zeros of T_n, in rising order. None is an end. */
export function chebyshevZero(j: number, n: number): number {
  return -cosines(n)[2 * j + 1];
}

/** The j-th of the n + 1 extrema of T_n, in rising order from −1 to 1. */
export function chebyshevExtremum(j: number, n: number): number {
  return -cosines(n)[2 * j];
}

/** The interpolant of values at the zeros, by discrete orthogonality. O(n²). */
export function seriesFromZeros(values: ArrayLike<number>): Float64Array {
  const n = values.length;
  const table = cosines(n);
  const series = new Float64Array(n);
  for (let k = 0; k < n; k++) {
    let total = 0;
    for (let j = 0; j < n; j++) total += values[j] * table[(k * (2 * j + 1)) % (4 * n)];
    series[k] = ((k & 1 ? -total : total) * (k === 0 ? 1 : 2)) / n;
  }
  return series;
}

/** The interpolant of values at the extrema. O(n²). */
export function seriesFromExtrema(values: ArrayLike<number>): Float64Array {
  const n = values.length - 1;
  const table = cosines(n);
  const series = new Float64Array(n + 1);
  for (let k = 0; k <= n; k++) {
    let total = (values[0] + (k & 1 ? -values[n] : values[n])) / 2;
    for (let j = 1; j < n; j++) total += values[j] * table[(2 * k * j) % (4 * n)];
    series[k] = ((k & 1 ? -total : total) * (k === 0 || k === n ? 1 : 2)) / n;
  }
  return series;
}

/** The series without the last terms that are each at most `floor`. */
export function chopped(series: Float64Array, floor: number): Float64Array {
  return series.subarray(0, 1 + series.findLastIndex((term, k) => k === 0 || Math.abs(term) > floor));
}

/** The value at s, by Clenshaw's recurrence. */
export function chebyshevAt(series: Float64Array, s: number): number {
  let last = 0;
  let before = 0;
  for (let k = series.length - 1; k > 0; k--) {
    const next = series[k] + 2 * s * last - before;
    before = last;
    last = next;
  }
  return series[0] + s * last - before;
}

/** The derivative at s = ±1, where T_k′ = (±1)^(k+1) k². */
export function slopeAtEnd(series: Float64Array, end: 1 | -1): number {
  return series.reduce((total, term, k) => total + term * k * k * (k & 1 ? 1 : end), 0);
}

/** An antiderivative, from 2∫T_k = T_(k+1) / (k + 1) − T_(k−1) / (k − 1). */
export function chebyshevIntegral(series: Float64Array): Float64Array {
  const out = new Float64Array(series.length + 1);
  for (let k = 1; k < out.length; k++) out[k] = ((k === 1 ? 2 : 1) * series[k - 1] - (series[k + 1] ?? 0)) / (2 * k);
  return out;
}

/** The coefficients of 1, s, s², …. That loses nothing while the terms fall faster than (1 + √2)^−k. O(n²). */
export function toMonomials(series: Float64Array): Float64Array {
  const out = new Float64Array(series.length);
  let [before, power] = [new Float64Array(series.length + 1), new Float64Array(series.length + 1)];
  power[0] = 1;
  series.forEach((term, k) => {
    for (let i = 0; i <= k; i++) out[i] += term * power[i];
    for (let i = 0; i <= k + 1; i++) before[i] = (i > 0 ? (k === 0 ? 1 : 2) * power[i - 1] : 0) - before[i];
    [before, power] = [power, before];
  });
  return out;
}
