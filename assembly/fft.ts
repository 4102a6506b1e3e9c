// Stockham's self-sorting FFT, by decimation in frequency (Van Loan, Computational Frameworks for the Fast Fourier
// Transform, 1992). With ω_n = exp(sign · 2πi / n), a pass of radix p splits a transform of length p·m into p of
// length m:
//
//   y[p·j + k] = ω_{pm}^(jk) Σ_{l<p} ω_p^(lk) x[j + l·m],   for j < m and k < p.
//
// The sum is the butterfly and the factor before it the twiddle factor. In the code m is `count`, and each x[·] is a
// contiguous run of `run` bytes, one complex number for each transform that is under way.

import { add, both, mul, mulAdd, sub, swap, turn } from "./simd";

const SIN_60: f64 = 0.8660254037844386;
const COS_72: f64 = 0.30901699437494745;
const COS_144: f64 = -0.8090169943749475;
const SIN_72: f64 = 0.9510565162951535;
const SIN_144: f64 = 0.5877852522924731;

/** a times the root of unity at `root`, conjugated if the sign is −1. `signs` is (−sign, sign). */
function twiddle(a: v128, root: usize, signs: v128): v128 {
  return turn(a, v128.load64_splat(root), mul(v128.load64_splat(root, 8), signs));
}

/** Radix 2 runs only as the last pass, where every twiddle factor is 1. */
function lastPass2(x: usize, y: usize, run: usize): void {
  for (const end = x + run; x < end; x += 16, y += 16) {
    const a = v128.load(x);
    const b = v128.load(x + run);
    v128.store(y, add(a, b));
    v128.store(y + run, sub(a, b));
  }
}

/** Radix 4 as the last pass, where every twiddle factor is 1. */
function lastPass4(x: usize, y: usize, run: usize, signs: v128): void {
  for (const end = x + run; x < end; x += 16, y += 16) {
    const a = v128.load(x);
    const b = v128.load(x + run);
    const c = v128.load(x + 2 * run);
    const d = v128.load(x + 3 * run);
    const ac = add(a, c);
    const bd = add(b, d);
    const difference = sub(a, c);
    const quarter = mul(swap(sub(b, d)), signs);
    v128.store(y, add(ac, bd));
    v128.store(y + run, add(difference, quarter));
    v128.store(y + 2 * run, sub(ac, bd));
    v128.store(y + 3 * run, sub(difference, quarter));
  }
}

/** The butterfly of a, b, c is a + (b + c), and a − (b + c)/2 ± sign · i sin 60° (b − c). */
function pass3(x: usize, y: usize, run: usize, count: usize, roots: usize, step: usize, signs: v128): void {
  const stride = count * run;
  const half = both(-0.5);
  const sine = mul(signs, both(SIN_60));
  for (let w: usize = 0; w < count * step; w += step, y += 2 * run) {
    const re1 = v128.load64_splat(roots + w);
    const im1 = mul(v128.load64_splat(roots + w, 8), signs);
    const re2 = v128.load64_splat(roots + 2 * w);
    const im2 = mul(v128.load64_splat(roots + 2 * w, 8), signs);
    for (const end = x + run; x < end; x += 16, y += 16) {
      const a = v128.load(x);
      const b = v128.load(x + stride);
      const c = v128.load(x + 2 * stride);
      const sum = add(b, c);
      const middle = mulAdd(a, sum, half);
      const side = mul(swap(sub(b, c)), sine);
      v128.store(y, add(a, sum));
      v128.store(y + run, turn(add(middle, side), re1, im1));
      v128.store(y + 2 * run, turn(sub(middle, side), re2, im2));
    }
  }
}

/** The butterfly of a, b, c, d is (a + c) ± (b + d), and (a − c) ± sign · i (b − d). */
function pass4(x: usize, y: usize, run: usize, count: usize, roots: usize, step: usize, signs: v128): void {
  const stride = count * run;
  for (let w: usize = 0; w < count * step; w += step, y += 3 * run) {
    const re1 = v128.load64_splat(roots + w);
    const im1 = mul(v128.load64_splat(roots + w, 8), signs);
    const re2 = v128.load64_splat(roots + 2 * w);
    const im2 = mul(v128.load64_splat(roots + 2 * w, 8), signs);
    const re3 = v128.load64_splat(roots + 3 * w);
    const im3 = mul(v128.load64_splat(roots + 3 * w, 8), signs);
    const end = x + run;
    do {
      const a = v128.load(x);
      const b = v128.load(x + stride);
      const c = v128.load(x + 2 * stride);
      const d = v128.load(x + 3 * stride);
      const ac = add(a, c);
      const bd = add(b, d);
      const difference = sub(a, c);
      const quarter = mul(swap(sub(b, d)), signs);
      v128.store(y, add(ac, bd));
      v128.store(y + run, turn(add(difference, quarter), re1, im1));
      v128.store(y + 2 * run, turn(sub(ac, bd), re2, im2));
      v128.store(y + 3 * run, turn(sub(difference, quarter), re3, im3));
      x += 16;
      y += 16;
    } while (x < end);
  }
}

/**
 * Outputs k and 5 − k of the butterfly of a, b, c, d, e are even ± odd. With α = 72°·k,
 * even = a + (b + e) cos α + (c + d) cos 2α, and odd = sign · i ((b − e) sin α + (c − d) sin 2α).
 */
function pass5(x: usize, y: usize, run: usize, count: usize, roots: usize, step: usize, signs: v128): void {
  const stride = count * run;
  const sin1 = mul(signs, both(SIN_72));
  const sin2 = mul(signs, both(SIN_144));
  const cos1 = both(COS_72);
  const cos2 = both(COS_144);
  for (let w: usize = 0; w < count * step; w += step, y += 4 * run) {
    for (const end = x + run; x < end; x += 16, y += 16) {
      const a = v128.load(x);
      const b = v128.load(x + stride);
      const c = v128.load(x + 2 * stride);
      const d = v128.load(x + 3 * stride);
      const e = v128.load(x + 4 * stride);
      const outer = add(b, e);
      const inner = add(c, d);
      const outerDifference = swap(sub(b, e));
      const innerDifference = swap(sub(c, d));
      const even1 = mulAdd(mulAdd(a, outer, cos1), inner, cos2);
      const even2 = mulAdd(mulAdd(a, outer, cos2), inner, cos1);
      const odd1 = add(mul(outerDifference, sin1), mul(innerDifference, sin2));
      const odd2 = sub(mul(outerDifference, sin2), mul(innerDifference, sin1));
      v128.store(y, add(a, add(outer, inner)));
      v128.store(y + run, twiddle(add(even1, odd1), roots + w, signs));
      v128.store(y + 2 * run, twiddle(add(even2, odd2), roots + 2 * w, signs));
      v128.store(y + 3 * run, twiddle(sub(even2, odd2), roots + 3 * w, signs));
      v128.store(y + 4 * run, twiddle(sub(even1, odd1), roots + 4 * w, signs));
    }
  }
}

/** X_k = Σ_j x_j ω_n^(jk), in place and not divided by n. src/kernels/fft.ts gives the layouts. */
export function smoothFft(data: usize, n: i32, batch: i32, sign: f64, roots: usize, work: usize): void {
  const signs = f64x2(-sign, sign);
  let from = data;
  let run = (<usize>batch) << 4;
  let step: usize = 16;
  for (let remaining = <usize>n; remaining > 1;) {
    const radix: usize = remaining % 5 == 0 ? 5 : remaining % 3 == 0 ? 3 : remaining % 4 == 0 ? 4 : 2;
    remaining /= radix;
    // The last pass reads and writes the same slots, so it may run in place.
    const to = remaining == 1 || from == work ? data : work;
    if (radix == 5) pass5(from, to, run, remaining, roots, step, signs);
    else if (radix == 3) pass3(from, to, run, remaining, roots, step, signs);
    else if (radix == 2) lastPass2(from, to, run);
    else if (remaining == 1) lastPass4(from, to, run, signs);
    else pass4(from, to, run, remaining, roots, step, signs);
    from = to;
    run *= radix;
    step *= radix;
  }
}
