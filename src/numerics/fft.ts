// The discrete Fourier transform at any length.

import { smoothFft } from "../kernels/fft.js";
import { workspace } from "../kernels/kernel.js";
import { cachedBySize } from "./cache.js";
import { complexProducts } from "./vectors.js";

/** Whether n has no prime factor above 5. */
function isSmooth(n: number): boolean {
  for (const prime of [2, 3, 5]) while (n % prime === 0) n /= prime;
  return n === 1;
}

/** The first even length from `least` on with no prime factor above 5. */
export function smoothLength(least: number): number {
  let n = Math.max(2, 2 * Math.ceil(least / 2));
  while (!isSmooth(n)) n += 2;
  return n;
}

/** Writes exp(2πi k / n), reduced to the nearest quarter turn first so that the angle carries no rounding from k. */
function writeRoot(k: number, n: number, out: Float64Array, slot: number): void {
  const quarter = Math.round((4 * k) / n);
  const angle = (Math.PI * (4 * k - quarter * n)) / (2 * n);
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  const sign = quarter & 2 ? -1 : 1;
  out[slot] = sign * (quarter & 1 ? -sin : cos);
  out[slot + 1] = sign * (quarter & 1 ? cos : sin);
}

/** exp(2πi k / n) for k < n. The table is shared and must not be changed. */
export const rootsOfUnity = /* @__PURE__ */ cachedBySize(1 << 20, (n: number): Float64Array => {
  const roots = new Float64Array(2 * n);
  for (let k = 0; k < n; k++) writeRoot(k, n, roots, 2 * k);
  return roots;
});

/** Bluestein's chirp exp(πi k² / n), and the transform of its conjugate at a smooth length. */
const chirpPlan = /* @__PURE__ */ cachedBySize(1 << 18, (n: number) => {
  const length = smoothLength(2 * n - 1);
  const chirp = new Float64Array(2 * n);
  const filter = new Float64Array(2 * length);
  for (let k = 0; k < n; k++) {
    writeRoot((k * k) % (2 * n), 2 * n, chirp, 2 * k);
    const mirror = 2 * ((length - k) % length);
    filter[2 * k] = filter[mirror] = chirp[2 * k] / length;
    filter[2 * k + 1] = filter[mirror + 1] = -chirp[2 * k + 1] / length;
  }
  return { chirp, filter: fft(filter, -1) };
});

/**
 * Bluestein's algorithm (IEEE Trans. Audio Electroacoust. 18, 1970). With the chirp w_k = exp(πi k² / n), the identity
 * 2jk = j² + k² − (k − j)² gives X_k = w_k Σ_j (x_j w_j) conj(w_{k−j}): a convolution, done by FFT at a smooth length
 * of at least 2n − 1. For the sign −1, the input and the output are conjugated.
 */
function chirpTransform(data: Float64Array, sign: number, batch: number): void {
  const n = data.length / (2 * batch);
  const { chirp, filter } = chirpPlan(n);
  const column = new Float64Array(2 * n);
  for (let b = 0; b < batch; b++) {
    for (let k = 0; k < n; k++) {
      column[2 * k] = data[2 * (k * batch + b)];
      column[2 * k + 1] = sign * data[2 * (k * batch + b) + 1];
    }
    const padded = new Float64Array(filter.length);
    padded.set(complexProducts(column, chirp));
    const result = complexProducts(chirp, fft(complexProducts(fft(padded, -1), filter), 1));
    for (let k = 0; k < n; k++) {
      data[2 * (k * batch + b)] = result[2 * k];
      data[2 * (k * batch + b) + 1] = sign * result[2 * k + 1];
    }
  }
}

/**
 * X_k = Σ_j x_j exp(sign · 2πi jk / n) in place, for `data` laid out as [n][batch] complex. Neither sign divides by n.
 * Returns `data`. O(n log n) at every length.
 */
export function fft(data: Float64Array, sign: 1 | -1, batch = 1): Float64Array {
  const n = data.length / (2 * batch);
  if (n < 2) return data;
  if (isSmooth(n)) smoothFft(data, n, batch, sign, rootsOfUnity(n), workspace(data.length));
  else chirpTransform(data, sign, batch);
  return data;
}
