// Stockham's self-sorting FFT. In each pass `count` groups of butterflies read inputs `count`·`run` bytes apart, and
// a group is a contiguous run of `run` bytes that shares its twiddle factors.

import { add, both, mul, mulAdd, sub, swap, turn } from "./simd";

const SIN_60: f64 = 0.8660254037844386;
const COS_72: f64 = 0.30901699437494745;
const COS_144: f64 = -0.8090169943749475;
const SIN_72: f64 = 0.9510565162951535;
const SIN_144: f64 = 0.5877852522924731;

/** a times the root of unity at `root`; `spin` is (−sign, sign). */
function twiddle(a: v128, root: usize, spin: v128): v128 {
  return turn(a, v128.load64_splat(root), mul(v128.load64_splat(root, 8), spin));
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

function lastPass4(x: usize, y: usize, run: usize, spin: v128): void {
  for (const end = x + run; x < end; x += 16, y += 16) {
    const a = v128.load(x);
    const b = v128.load(x + run);
    const c = v128.load(x + 2 * run);
    const d = v128.load(x + 3 * run);
    const ac = add(a, c);
    const bd = add(b, d);
    const diff = sub(a, c);
    const quarter = mul(swap(sub(b, d)), spin);
    v128.store(y, add(ac, bd));
    v128.store(y + run, add(diff, quarter));
    v128.store(y + 2 * run, sub(ac, bd));
    v128.store(y + 3 * run, sub(diff, quarter));
  }
}

function pass3(x: usize, y: usize, run: usize, count: usize, roots: usize, step: usize, spin: v128): void {
  const gap = count * run;
  const half = both(-0.5);
  const sine = mul(spin, both(SIN_60));
  for (let w: usize = 0; w < count * step; w += step, y += 2 * run) {
    const re1 = v128.load64_splat(roots + w);
    const im1 = mul(v128.load64_splat(roots + w, 8), spin);
    const re2 = v128.load64_splat(roots + 2 * w);
    const im2 = mul(v128.load64_splat(roots + 2 * w, 8), spin);
    for (const end = x + run; x < end; x += 16, y += 16) {
      const a = v128.load(x);
      const b = v128.load(x + gap);
      const c = v128.load(x + 2 * gap);
      const sum = add(b, c);
      const middle = mulAdd(a, sum, half);
      const side = mul(swap(sub(b, c)), sine);
      v128.store(y, add(a, sum));
      v128.store(y + run, turn(add(middle, side), re1, im1));
      v128.store(y + 2 * run, turn(sub(middle, side), re2, im2));
    }
  }
}

function pass4(x: usize, y: usize, run: usize, count: usize, roots: usize, step: usize, spin: v128): void {
  const gap = count * run;
  for (let w: usize = 0; w < count * step; w += step, y += 3 * run) {
    const re1 = v128.load64_splat(roots + w);
    const im1 = mul(v128.load64_splat(roots + w, 8), spin);
    const re2 = v128.load64_splat(roots + 2 * w);
    const im2 = mul(v128.load64_splat(roots + 2 * w, 8), spin);
    const re3 = v128.load64_splat(roots + 3 * w);
    const im3 = mul(v128.load64_splat(roots + 3 * w, 8), spin);
    const end = x + run;
    do {
      const a = v128.load(x);
      const b = v128.load(x + gap);
      const c = v128.load(x + 2 * gap);
      const d = v128.load(x + 3 * gap);
      const ac = add(a, c);
      const bd = add(b, d);
      const diff = sub(a, c);
      const quarter = mul(swap(sub(b, d)), spin);
      v128.store(y, add(ac, bd));
      v128.store(y + run, turn(add(diff, quarter), re1, im1));
      v128.store(y + 2 * run, turn(sub(ac, bd), re2, im2));
      v128.store(y + 3 * run, turn(sub(diff, quarter), re3, im3));
      x += 16;
      y += 16;
    } while (x < end);
  }
}

function pass5(x: usize, y: usize, run: usize, count: usize, roots: usize, step: usize, spin: v128): void {
  const gap = count * run;
  const sin1 = mul(spin, both(SIN_72));
  const sin2 = mul(spin, both(SIN_144));
  const cos1 = both(COS_72);
  const cos2 = both(COS_144);
  for (let w: usize = 0; w < count * step; w += step, y += 4 * run) {
    for (const end = x + run; x < end; x += 16, y += 16) {
      const a = v128.load(x);
      const b = v128.load(x + gap);
      const c = v128.load(x + 2 * gap);
      const d = v128.load(x + 3 * gap);
      const e = v128.load(x + 4 * gap);
      const outer = add(b, e);
      const inner = add(c, d);
      const outerDiff = swap(sub(b, e));
      const innerDiff = swap(sub(c, d));
      const even1 = mulAdd(mulAdd(a, outer, cos1), inner, cos2);
      const even2 = mulAdd(mulAdd(a, outer, cos2), inner, cos1);
      const odd1 = add(mul(outerDiff, sin1), mul(innerDiff, sin2));
      const odd2 = sub(mul(outerDiff, sin2), mul(innerDiff, sin1));
      v128.store(y, add(a, add(outer, inner)));
      v128.store(y + run, twiddle(add(even1, odd1), roots + w, spin));
      v128.store(y + 2 * run, twiddle(add(even2, odd2), roots + 2 * w, spin));
      v128.store(y + 3 * run, twiddle(sub(even2, odd2), roots + 3 * w, spin));
      v128.store(y + 4 * run, twiddle(sub(even1, odd1), roots + 4 * w, spin));
    }
  }
}

export function smoothFft(data: usize, n: i32, batch: i32, sign: f64, roots: usize, work: usize): void {
  const spin = f64x2(-sign, sign);
  let from = data;
  let run = (<usize>batch) << 4;
  let step: usize = 16;
  for (let left = <usize>n; left > 1;) {
    const radix: usize = left % 5 == 0 ? 5 : left % 3 == 0 ? 3 : left % 4 == 0 ? 4 : 2;
    left /= radix;
    // The last pass reads and writes the same slots, so it may run in place.
    const to = left == 1 || from == work ? data : work;
    if (radix == 5) pass5(from, to, run, left, roots, step, spin);
    else if (radix == 3) pass3(from, to, run, left, roots, step, spin);
    else if (radix == 2) lastPass2(from, to, run);
    else if (left == 1) lastPass4(from, to, run, spin);
    else pass4(from, to, run, left, roots, step, spin);
    from = to;
    run *= radix;
    step *= radix;
  }
}
