// Stockham's self-sorting FFT, by decimation in frequency (Van Loan, Computational Frameworks for the Fast Fourier
// Transform, 1992). With ω_n = exp(sign · 2πi / n), a pass of radix p splits a transform of length p·m into p of
// length m:
//
//   y[p·j + k] = ω_{pm}^(jk) Σ_{l<p} ω_p^(lk) x[j + l·m],   for j < m and k < p.
//
// The sum is the butterfly and the factor before it the twiddle factor. In the code m is `count`, and each x[·] is a
// contiguous run of `run` doubles, one complex number for each transform that is under way.

import { defineKernel } from "./kernel.js";

const SIN_60 = 0.8660254037844386;
const COS_72 = 0.30901699437494745;
const COS_144 = -0.8090169943749475;
const SIN_72 = 0.9510565162951535;
const SIN_144 = 0.5877852522924731;

type Pass = (
  x: Float64Array,
  y: Float64Array,
  run: number,
  count: number,
  roots: Float64Array,
  step: number,
  sign: number,
) => void;

function storeProduct(y: Float64Array, index: number, re: number, im: number, wRe: number, wIm: number): void {
  y[index] = re * wRe - im * wIm;
  y[index + 1] = re * wIm + im * wRe;
}

/** Radix 2 runs only as the last pass, where every twiddle factor is 1. */
const pass2: Pass = (x, y, run) => {
  for (let i = 0; i < run; i++) {
    const a = x[i];
    const b = x[i + run];
    y[i] = a + b;
    y[i + run] = a - b;
  }
};

/** The butterfly of a, b, c is a + (b + c), and a − (b + c)/2 ± sign · i sin 60° (b − c). */
const pass3: Pass = (x, y, run, count, roots, step, sign) => {
  const stride = count * run;
  const sine = sign * SIN_60;
  for (let w = 0, i = 0, o = 0; i < stride; w += step, o += 2 * run) {
    const re1 = roots[w];
    const im1 = sign * roots[w + 1];
    const re2 = roots[2 * w];
    const im2 = sign * roots[2 * w + 1];
    for (const end = i + run; i < end; i += 2, o += 2) {
      const aRe = x[i];
      const aIm = x[i + 1];
      const bRe = x[i + stride];
      const bIm = x[i + stride + 1];
      const cRe = x[i + 2 * stride];
      const cIm = x[i + 2 * stride + 1];
      const middleRe = aRe - 0.5 * (bRe + cRe);
      const middleIm = aIm - 0.5 * (bIm + cIm);
      const sideRe = sine * (cIm - bIm);
      const sideIm = sine * (bRe - cRe);
      y[o] = aRe + (bRe + cRe);
      y[o + 1] = aIm + (bIm + cIm);
      storeProduct(y, o + run, middleRe + sideRe, middleIm + sideIm, re1, im1);
      storeProduct(y, o + 2 * run, middleRe - sideRe, middleIm - sideIm, re2, im2);
    }
  }
};

/** The butterfly of a, b, c, d is (a + c) ± (b + d), and (a − c) ± sign · i (b − d). */
const pass4: Pass = (x, y, run, count, roots, step, sign) => {
  const stride = count * run;
  for (let w = 0, i = 0, o = 0; i < stride; w += step, o += 3 * run) {
    const re1 = roots[w];
    const im1 = sign * roots[w + 1];
    const re2 = roots[2 * w];
    const im2 = sign * roots[2 * w + 1];
    const re3 = roots[3 * w];
    const im3 = sign * roots[3 * w + 1];
    for (const end = i + run; i < end; i += 2, o += 2) {
      const aRe = x[i];
      const aIm = x[i + 1];
      const bRe = x[i + stride];
      const bIm = x[i + stride + 1];
      const cRe = x[i + 2 * stride];
      const cIm = x[i + 2 * stride + 1];
      const dRe = x[i + 3 * stride];
      const dIm = x[i + 3 * stride + 1];
      const acRe = aRe + cRe;
      const acIm = aIm + cIm;
      const bdRe = bRe + dRe;
      const bdIm = bIm + dIm;
      const differenceRe = aRe - cRe;
      const differenceIm = aIm - cIm;
      const quarterRe = sign * (dIm - bIm);
      const quarterIm = sign * (bRe - dRe);
      y[o] = acRe + bdRe;
      y[o + 1] = acIm + bdIm;
      storeProduct(y, o + run, differenceRe + quarterRe, differenceIm + quarterIm, re1, im1);
      storeProduct(y, o + 2 * run, acRe - bdRe, acIm - bdIm, re2, im2);
      storeProduct(y, o + 3 * run, differenceRe - quarterRe, differenceIm - quarterIm, re3, im3);
    }
  }
};

/**
 * Outputs k and 5 − k of the butterfly of a, b, c, d, e are even ± odd. With α = 72°·k,
 * even = a + (b + e) cos α + (c + d) cos 2α, and odd = sign · i ((b − e) sin α + (c − d) sin 2α).
 */
const pass5: Pass = (x, y, run, count, roots, step, sign) => {
  const stride = count * run;
  const sin1 = sign * SIN_72;
  const sin2 = sign * SIN_144;
  for (let w = 0, i = 0, o = 0; i < stride; w += step, o += 4 * run) {
    for (const end = i + run; i < end; i += 2, o += 2) {
      const aRe = x[i];
      const aIm = x[i + 1];
      const b = i + stride;
      const c = b + stride;
      const d = c + stride;
      const e = d + stride;
      const outerRe = x[b] + x[e];
      const outerIm = x[b + 1] + x[e + 1];
      const innerRe = x[c] + x[d];
      const innerIm = x[c + 1] + x[d + 1];
      const outerDifferenceRe = x[e + 1] - x[b + 1];
      const outerDifferenceIm = x[b] - x[e];
      const innerDifferenceRe = x[d + 1] - x[c + 1];
      const innerDifferenceIm = x[c] - x[d];
      const even1Re = aRe + COS_72 * outerRe + COS_144 * innerRe;
      const even1Im = aIm + COS_72 * outerIm + COS_144 * innerIm;
      const even2Re = aRe + COS_144 * outerRe + COS_72 * innerRe;
      const even2Im = aIm + COS_144 * outerIm + COS_72 * innerIm;
      const odd1Re = sin1 * outerDifferenceRe + sin2 * innerDifferenceRe;
      const odd1Im = sin1 * outerDifferenceIm + sin2 * innerDifferenceIm;
      const odd2Re = sin2 * outerDifferenceRe - sin1 * innerDifferenceRe;
      const odd2Im = sin2 * outerDifferenceIm - sin1 * innerDifferenceIm;
      y[o] = aRe + (outerRe + innerRe);
      y[o + 1] = aIm + (outerIm + innerIm);
      storeProduct(y, o + run, even1Re + odd1Re, even1Im + odd1Im, roots[w], sign * roots[w + 1]);
      storeProduct(y, o + 2 * run, even2Re + odd2Re, even2Im + odd2Im, roots[2 * w], sign * roots[2 * w + 1]);
      storeProduct(y, o + 3 * run, even2Re - odd2Re, even2Im - odd2Im, roots[3 * w], sign * roots[3 * w + 1]);
      storeProduct(y, o + 4 * run, even1Re - odd1Re, even1Im - odd1Im, roots[4 * w], sign * roots[4 * w + 1]);
    }
  }
};

/** The twin of `smoothFft`. */
export function smoothFftTwin(
  data: Float64Array,
  n: number,
  batch: number,
  sign: number,
  roots: Float64Array,
  work: Float64Array,
): void {
  let from = data;
  let run = 2 * batch;
  let step = 2;
  for (let remaining = n; remaining > 1;) {
    const radix = remaining % 5 === 0 ? 5 : remaining % 3 === 0 ? 3 : remaining % 4 === 0 ? 4 : 2;
    remaining = (remaining / radix) | 0;
    // The last pass reads and writes the same slots, so it may run in place.
    const to = remaining === 1 || from === work ? data : work;
    if (radix === 4) pass4(from, to, run, remaining, roots, step, sign);
    else if (radix === 5) pass5(from, to, run, remaining, roots, step, sign);
    else if (radix === 3) pass3(from, to, run, remaining, roots, step, sign);
    else pass2(from, to, run, remaining, roots, step, sign);
    from = to;
    run *= radix;
    step *= radix;
  }
}

/**
 * `batch` complex transforms in place, X_k = Σ_j x_j exp(sign · 2πi jk / n), for n with no prime factor above 5.
 * `data` is [n][batch] complex, `roots` holds exp(2πi k / n), and `work` is as long as `data`. Neither sign divides
 * by n. O(n log n) each.
 */
export const smoothFft = /* @__PURE__ */ defineKernel(
  "smoothFft",
  ["inout", "value", "value", "value", "kept", "work"],
  smoothFftTwin,
);
