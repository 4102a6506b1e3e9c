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

/** As `sampleRing`, with the surface summed term by term, and a transform for the density alone. */
function sampleFewOrders(
  modes: usize,
  order: i32,
  densityModes: i32,
  step: v128,
  count: i32,
  roots: usize,
  out: usize,
): void {
  const size = densityModes > 0 ? 8 : 6;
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
    const advance = m == 1 ? 0 : size;
    for (let p = out, end = at(out, count * size), root = 0; p < end; p = at(p, size), from = at(from, advance)) {
      const cos = getBoth(roots, root);
      const sin = getBoth(roots, root + 1);
      v128.store(p, add(v128.load(from), dot2(a0, b0, cos, sin)));
      v128.store(p, add(v128.load(from, 16), dot2(a1, b1, cos, sin)), 16);
      v128.store(p, add(v128.load(from, 32), dot2(a2, b2, cos, sin)), 32);
      root += 2 * m;
      while (root >= 2 * count) root -= 2 * count;
    }
  }
  if (densityModes == 0) return;
  const density = at(out, 8 * count);
  clear(density, 2 * count);
  phase = f64x2(1, 0);
  for (let m = 0, slot = 0; m < densityModes; m++, slot = slot + 1 == count ? 0 : slot + 1) {
    addTo2(density, 2 * slot, complexProduct(get2(centre, 6 * order + 6 + 2 * m), phase));
    phase = complexProduct(step, phase);
  }
  smoothFft(density, count, 1, 1, roots, at(density, 2 * count));
  for (let k = 0; k < count; k++) set2(out, 8 * k + 6, get2(density, 2 * k));
}

/** The fields at `count` equal steps round a ring, from the azimuth whose (cos, sin) is `step`. */
function sampleRing(
  modes: usize,
  order: i32,
  densityModes: i32,
  step: v128,
  count: i32,
  roots: usize,
  out: usize,
): void {
  if (order > 0 && order <= FEW_ORDERS) {
    sampleFewOrders(modes, order, densityModes, step, count, roots, out);
    return;
  }
  const size = densityModes > 0 ? 8 : 6;
  const centre = at(modes, 6 * order);
  const density = at(centre, 6 * order + 6);
  clear(out, count * size);
  let phase = f64x2(1, 0);
  for (let m = 0, ahead = 0, behind = 0; m < max(order + 1, densityModes); m++) {
    const re = lows(phase, phase);
    const im = spreadIm(phase);
    if (m < densityModes) addTo2(out, ahead * size + 6, turn(get2(density, 2 * m), re, im));
    for (let f = 0; f < 6 && m <= order; f += 2) {
      addTo2(out, ahead * size + f, turn(get2(centre, 6 * m + f), re, im));
      if (m > 0) addTo2(out, behind * size + f, turn(get2(centre, f - 6 * m), re, f64x2.neg(im)));
    }
    phase = turn(step, re, im);
    ahead = ahead + 1 == count ? 0 : ahead + 1;
    behind = behind == 0 ? count - 1 : behind - 1;
  }
  smoothFft(out, count, size >> 1, 1, roots, at(out, 8 * count));
}

/** Stores the fields at the targets with two targets to a vector: x, y, z, Nz, Nx, Ny and then the density. */
function pairTargets(ring: usize, size: i32, count: i32, work: usize): void {
  for (let k = 0; k < count; k += 2) {
    for (let f = 0; f < size; f += 2) {
      const a = get2(ring, k * size + f);
      const b = get2(ring, (k + 1) * size + f);
      set2(work, 8 * k + 2 * f, lows(a, b));
      set2(work, 8 * k + 2 * f + 2, highs(a, b));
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
  for (let k = 0, p = ring, t = targets; k < count; k += 2, p += 96, t += 128) {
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

function ringSums(targets: usize, ring: usize, count: i32, weight: f64, out: usize): void {
  const w = both(weight);
  const three = both(3);
  for (let k = 0, p = ring, t = targets; k < count; k += 2, p += 128, t += 128) {
    const a0 = v128.load(p);
    const a1 = v128.load(p, 16);
    const a2 = v128.load(p, 32);
    const b0 = v128.load(p, 64);
    const b1 = v128.load(p, 80);
    const b2 = v128.load(p, 96);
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
    const density = lows(v128.load(p, 48), v128.load(p, 112));
    const charge = mul(density, cube);
    const anchor = mul(v128.load(t, 96), cube);
    const change = mul(sub(density, v128.load(t, 96)), cube);
    addTo2(out, k, mul(change, along));
    addTo2(out, count + k, mul(change, sub(facing, mul(mul(three, inverse), mul(along, lift)))));
    addTo2(out, 2 * count + k, mul(charge, square));
    set2(out, 3 * count + k, sub(get2(out, 3 * count + k), mulAdd(mul(charge, lift), anchor, along)));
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
  mix: usize,
  out: usize,
  dipoleSums: usize,
  work: usize,
): void {
  const ring = at(work, 8 * count);
  const modes = at(work, 24 * count);
  const width = 12 * order + 6 + 2 * densityModes;
  interpolate(table, width, position, modes);
  sampleRing(modes, order, densityModes, f64x2(1, 0), count, roots, ring);
  pairTargets(ring, densityModes > 0 ? 8 : 6, count, work);
  for (let s = 0, node = rings; s < circles; s++) {
    for (let t = 0; 2 * t <= count; t++, node += 24) {
      interpolate(table, width, get(node, 0), modes);
      const copies = t == 0 || 2 * t == count ? 1 : 2;
      for (let mirror = 0; mirror < copies; mirror++) {
        const step = f64x2(get(node, 1), mirror ? -get(node, 2) : get(node, 2));
        sampleRing(modes, order, densityModes, step, count, roots, ring);
        if (densityModes > 0) ringSums(work, ring, count, get(weights, s), out);
        else
          ringWeights(
            work,
            ring,
            count,
            get(weights, s),
            mix,
            at(out, (s * count + (mirror ? count - t : t)) * count),
            dipoleSums,
          );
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
  mix: usize,
  out: usize,
  dipoleSums: usize,
  work: usize,
): void {
  clear(dipoleSums, count);
  sweep(table, order, 0, position, rings, weights, circles, count, roots, mix, out, dipoleSums, work);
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
  densityModes: i32,
  out: usize,
  work: usize,
): void {
  clear(out, 4 * count);
  sweep(table, order, densityModes, position, rings, weights, circles, count, roots, 0, out, 0, work);
}
