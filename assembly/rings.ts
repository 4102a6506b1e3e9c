// The rotated quadrature for all targets of one latitude. src/kernels/rings.ts gives the method and the layouts.

import { smoothFft } from "./fft";
import {
  add,
  addTo2,
  at,
  both,
  clear,
  complexProduct,
  dot2,
  dot3,
  get,
  get2,
  getBoth,
  highs,
  lows,
  mul,
  mulAdd,
  reciprocal,
  set,
  set2,
  spreadIm,
  sub,
  swap,
  turn,
} from "./simd";

const TAPS = 12;
const FEW_ORDERS = 2;
const waves = memory.data(12 * 8, 16);
const taps = memory.data(TAPS * 8, 16);
/** 1 / Π (j − k) over k ≠ j, for the nodes 0 to 11. */
const LAGRANGE = memory.data<f64>([
  -1.0 / 39916800,
  1.0 / 3628800,
  -1.0 / 725760,
  1.0 / 241920,
  -1.0 / 120960,
  1.0 / 86400,
  -1.0 / 86400,
  1.0 / 120960,
  -1.0 / 241920,
  1.0 / 725760,
  -1.0 / 3628800,
  1.0 / 39916800,
]);

/** The Fourier modes of the fields at a polar angle, given in table rows. */
export function interpolate(table: usize, width: i32, position: f64, modes: usize): void {
  const row = <i32>position;
  const x = position - row + (TAPS / 2 - 1);
  for (let j = 0, product: f64 = 1; j < TAPS; product *= x - j, j++) set(taps, j, product * get(LAGRANGE, j));
  for (let j = TAPS - 1, product: f64 = 1; j >= 0; product *= x - j, j--) set(taps, j, get(taps, j) * product);
  const stride = (<usize>width) << 3;
  for (let j = 0; j < TAPS; j += 6) {
    const w0 = getBoth(taps, j);
    const w1 = getBoth(taps, j + 1);
    const w2 = getBoth(taps, j + 2);
    const w3 = getBoth(taps, j + 3);
    const w4 = getBoth(taps, j + 4);
    const w5 = getBoth(taps, j + 5);
    for (let p = at(table, (row + j) * width), to = modes, end = modes + stride; to < end; p += 16, to += 16) {
      const first = dot3(w0, w1, w2, v128.load(p), v128.load(p + stride), v128.load(p + 2 * stride));
      const sum = add(
        first,
        dot3(w3, w4, w5, v128.load(p + 3 * stride), v128.load(p + 4 * stride), v128.load(p + 5 * stride)),
      );
      v128.store(to, j == 0 ? sum : add(sum, v128.load(to)));
    }
  }
}

/** As `sampleRing`, term by term, and at the first `used` steps only. */
function sampleFewOrders(modes: usize, order: i32, step: v128, count: i32, used: i32, roots: usize, out: usize): void {
  const centre = at(modes, 6 * order);
  let phase = step;
  for (let m = 1; m <= order; m++, phase = complexProduct(step, phase)) {
    const re = lows(phase, phase);
    const im = spreadIm(phase);
    for (let f = 0; f < 6; f += 2) {
      const ahead = turn(get2(centre, 6 * m + f), re, im);
      const behind = turn(get2(centre, f - 6 * m), re, f64x2.neg(im));
      set2(waves, f, add(ahead, behind));
      set2(waves, 6 + f, mul(swap(sub(ahead, behind)), f64x2(-1, 1)));
    }
    const a0 = v128.load(waves);
    const a1 = v128.load(waves, 16);
    const a2 = v128.load(waves, 32);
    const b0 = v128.load(waves, 48);
    const b1 = v128.load(waves, 64);
    const b2 = v128.load(waves, 80);
    // The first order adds to the constant term, and the others to what is there.
    let from = m == 1 ? centre : out;
    const advance = m == 1 ? 0 : 6;
    for (let p = out, end = at(out, 6 * used), root = 0; p < end; p += 48, from = at(from, advance)) {
      const cos = getBoth(roots, root);
      const sin = getBoth(roots, root + 1);
      v128.store(p, add(v128.load(from), dot2(a0, b0, cos, sin)));
      v128.store(p, add(v128.load(from, 16), dot2(a1, b1, cos, sin)), 16);
      v128.store(p, add(v128.load(from, 32), dot2(a2, b2, cos, sin)), 32);
      root += 2 * m;
      while (root >= 2 * count) root -= 2 * count;
    }
  }
}

/** The surface at `count` equal steps round a ring, from the azimuth whose (cos, sin) is `step`. */
function sampleRing(modes: usize, order: i32, step: v128, count: i32, used: i32, roots: usize, out: usize): void {
  if (order > 0 && order <= FEW_ORDERS) {
    sampleFewOrders(modes, order, step, count, used, roots, out);
    return;
  }
  const centre = at(modes, 6 * order);
  clear(out, 6 * count);
  let phase = f64x2(1, 0);
  for (let m = 0, ahead = 0, behind = 0; m <= order; m++) {
    const re = lows(phase, phase);
    const im = spreadIm(phase);
    for (let f = 0; f < 6; f += 2) {
      addTo2(out, 6 * ahead + f, turn(get2(centre, 6 * m + f), re, im));
      if (m > 0) addTo2(out, 6 * behind + f, turn(get2(centre, f - 6 * m), re, f64x2.neg(im)));
    }
    phase = turn(step, re, im);
    ahead = ahead + 1 == count ? 0 : ahead + 1;
    behind = behind == 0 ? count - 1 : behind - 1;
  }
  smoothFft(out, count, 3, 1, roots, at(out, 6 * count));
}

/** The density round a ring from the azimuths ±`step`, as `out`[sign][image][target]. */
function sampleDensity(
  modes: usize,
  densityModes: i32,
  step: v128,
  count: i32,
  used: i32,
  images: i32,
  roots: usize,
  spectrum: usize,
  out: usize,
): void {
  clear(spectrum, 2 * count);
  let phase = f64x2(0.5, 0);
  for (let m = 0, ahead = 0, behind = 0; m < densityModes; m++) {
    const mode = get2(modes, 2 * m);
    const turned = mulAdd(mode, swap(mode), f64x2(-1, 1));
    addTo2(spectrum, 2 * ahead, mul(turned, add(phase, swap(phase))));
    addTo2(spectrum, 2 * behind, mul(swap(turned), sub(lows(phase, phase), highs(phase, phase))));
    phase = complexProduct(step, phase);
    ahead = ahead + 1 == count ? 0 : ahead + 1;
    behind = behind == 0 ? count - 1 : behind - 1;
  }
  smoothFft(spectrum, count, 1, 1, roots, at(spectrum, 2 * count));
  // The second period saves a test of each index.
  memory.copy(at(spectrum, 2 * count), spectrum, 16 * count);
  for (let image = 0; image < images; image++) {
    const flip = image & 1;
    const stride = flip ? -2 : 2;
    const real = at(out, (flip * images + image) * used);
    const imaginary = at(out, ((1 - flip) * images + image) * used);
    for (let k = 0, from = (2 * flip + (image >> 1)) * count; k < used; k += 2, from += 2 * stride) {
      const a = get2(spectrum, from);
      const b = get2(spectrum, from + stride);
      set2(real, k, lows(a, b));
      set2(imaginary, k, highs(a, b));
    }
  }
}

/** Stores the fields at the targets with two targets to a vector: x, y, z, Nz, Nx, Ny. */
function pairTargets(ring: usize, count: i32, work: usize): void {
  for (let k = 0; k < count; k += 2) {
    for (let f = 0; f < 6; f += 2) {
      const a = get2(ring, 6 * k + f);
      const b = get2(ring, 6 * k + 6 + f);
      set2(work, 6 * k + 2 * f, lows(a, b));
      set2(work, 6 * k + 2 * f + 2, highs(a, b));
    }
  }
}

function ringWeights(
  targets: usize,
  ring: usize,
  count: i32,
  weight: f64,
  mix: usize,
  out: usize,
  dipoleSums: usize,
): void {
  const double = both(weight * get(mix, 0));
  const single = both(weight * get(mix, 1));
  const adjoint = both(-weight * get(mix, 2));
  const subtracted = sub(double, adjoint);
  for (let k = 0, p = ring, t = targets; k < count; k += 2, p += 96, t += 96) {
    const a0 = v128.load(p);
    const a1 = v128.load(p, 16);
    const a2 = v128.load(p, 32);
    const b0 = v128.load(p, 48);
    const b1 = v128.load(p, 64);
    const b2 = v128.load(p, 80);
    const rx = sub(v128.load(t), lows(a0, b0));
    const ry = sub(v128.load(t, 16), highs(a0, b0));
    const rz = sub(v128.load(t, 32), lows(a1, b1));
    const square = dot3(rx, ry, rz, rx, ry, rz);
    const cube = reciprocal(mul(square, f64x2.sqrt(square)));
    const along = dot3(rx, ry, rz, lows(a2, b2), highs(a2, b2), highs(a1, b1));
    const lift = dot3(rx, ry, rz, v128.load(t, 64), v128.load(t, 80), v128.load(t, 48));
    set2(out, k, mul(mulAdd(mulAdd(mul(double, along), single, square), adjoint, lift), cube));
    addTo2(dipoleSums, k, mul(mul(subtracted, along), cube));
  }
}

function ringSums(
  targets: usize,
  ring: usize,
  count: i32,
  images: i32,
  weight: f64,
  densities: usize,
  anchors: usize,
  out: usize,
): void {
  const w = both(weight);
  const three = both(3);
  for (let k = 0, p = ring, t = targets; k < count; k += 2, p += 96, t += 96) {
    const a0 = v128.load(p);
    const a1 = v128.load(p, 16);
    const a2 = v128.load(p, 32);
    const b0 = v128.load(p, 48);
    const b1 = v128.load(p, 64);
    const b2 = v128.load(p, 80);
    const rx = sub(v128.load(t), lows(a0, b0));
    const ry = sub(v128.load(t, 16), highs(a0, b0));
    const rz = sub(v128.load(t, 32), lows(a1, b1));
    const nx = lows(a2, b2);
    const ny = highs(a2, b2);
    const nz = highs(a1, b1);
    const tx = v128.load(t, 64);
    const ty = v128.load(t, 80);
    const tz = v128.load(t, 48);
    const along = dot3(rx, ry, rz, nx, ny, nz);
    const lift = dot3(rx, ry, rz, tx, ty, tz);
    const facing = dot3(nx, ny, nz, tx, ty, tz);
    const square = dot3(rx, ry, rz, rx, ry, rz);
    const inverse = reciprocal(square);
    const cube = mul(mul(w, f64x2.sqrt(square)), mul(inverse, inverse));
    const double = mul(cube, along);
    const hyper = mul(cube, sub(facing, mul(mul(three, inverse), mul(along, lift))));
    const single = mul(cube, square);
    const adjoint = mul(cube, lift);
    for (let j = k, end = images * count; j < end; j += count) {
      const density = get2(densities, j);
      const anchor = get2(anchors, j);
      const change = sub(density, anchor);
      addTo2(out, j, mul(change, double));
      addTo2(out, end + j, mul(change, hyper));
      addTo2(out, 2 * end + j, mul(density, single));
      set2(out, 3 * end + j, sub(get2(out, 3 * end + j), dot2(density, anchor, adjoint, double)));
    }
  }
}

/** Visits every ring of the rule. Without a density it writes weights; with one it adds up sums. */
function sweep(
  table: usize,
  order: i32,
  densityModes: i32,
  position: f64,
  rings: usize,
  weights: usize,
  circles: i32,
  count: i32,
  roots: usize,
  used: i32,
  images: i32,
  mix: usize,
  out: usize,
  dipoleSums: usize,
  work: usize,
): void {
  const ring = at(work, 6 * count);
  const modes = at(work, 18 * count);
  const width = 12 * order + 6 + 2 * densityModes;
  const density = at(modes, 12 * order + 6);
  const anchors = at(modes, width);
  const densities = at(anchors, 2 * images * used);
  interpolate(table, width, position, modes);
  if (images) sampleDensity(density, densityModes, f64x2(1, 0), count, used, images, roots, ring, anchors);
  sampleRing(modes, order, f64x2(1, 0), count, used, roots, ring);
  pairTargets(ring, used, work);
  for (let s = 0, node = rings; s < circles; s++) {
    const weight = get(weights, s);
    for (let t = 0; 2 * t <= count; t++, node += 24) {
      interpolate(table, width, get(node, 0), modes);
      if (images) sampleDensity(density, densityModes, get2(node, 1), count, used, images, roots, ring, densities);
      const copies = t == 0 || 2 * t == count ? 1 : 2;
      for (let side = 0; side < copies; side++) {
        sampleRing(modes, order, f64x2(get(node, 1), side ? -get(node, 2) : get(node, 2)), count, used, roots, ring);
        if (images) ringSums(work, ring, used, images, weight, at(densities, side * images * used), anchors, out);
        else
          ringWeights(work, ring, used, weight, mix, at(out, (s * count + (side ? count - t : t)) * used), dipoleSums);
      }
    }
  }
}

export function rotatedWeights(
  table: usize,
  order: i32,
  position: f64,
  rings: usize,
  weights: usize,
  circles: i32,
  count: i32,
  roots: usize,
  used: i32,
  mix: usize,
  out: usize,
  dipoleSums: usize,
  work: usize,
): void {
  clear(dipoleSums, used);
  sweep(table, order, 0, position, rings, weights, circles, count, roots, used, 0, mix, out, dipoleSums, work);
}

export function rotatedSums(
  table: usize,
  order: i32,
  position: f64,
  rings: usize,
  weights: usize,
  circles: i32,
  count: i32,
  roots: usize,
  used: i32,
  images: i32,
  densityModes: i32,
  out: usize,
  work: usize,
): void {
  clear(out, 4 * images * used);
  sweep(table, order, densityModes, position, rings, weights, circles, count, roots, used, images, 0, out, 0, work);
}
