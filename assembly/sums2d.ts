// Direct sums in the plane. In the sums over many targets, lanes hold targets and each step takes two sources.
// src/kernels/sums2d.ts gives the conventions and the source.

import {
  add,
  addTo2,
  at,
  both,
  dot2,
  get2,
  getBoth,
  highs,
  lows,
  mul,
  mulAdd,
  reciprocal,
  set,
  set2,
  sub,
  total,
} from "./simd";

/** The floor of r², so that a source on top of its target contributes zero. */
const TINY: f64 = 1e-150;

/** d·r / |r|², with r = x − y, at two targets. */
function oneDipole(x: v128, y: v128, source: usize, dipole: usize): v128 {
  const rx = sub(x, getBoth(source, 0));
  const ry = sub(y, getBoth(source, 1));
  return f64x2.div(dot2(getBoth(dipole, 0), getBoth(dipole, 1), rx, ry), dot2(rx, ry, rx, ry));
}

/** Two neighbouring sources over one denominator, which saves a division: a/b + c/d = (ad + cb) / bd. */
function twoDipoles(x: v128, y: v128, sources: usize, dipoles: usize): v128 {
  const ux = sub(x, v128.load64_splat(sources));
  const uy = sub(y, v128.load64_splat(sources, 8));
  const u2 = dot2(ux, uy, ux, uy);
  const uTop = dot2(v128.load64_splat(dipoles), v128.load64_splat(dipoles, 8), ux, uy);
  const vx = sub(x, v128.load64_splat(sources, 16));
  const vy = sub(y, v128.load64_splat(sources, 24));
  const v2 = dot2(vx, vy, vx, vy);
  const vTop = dot2(v128.load64_splat(dipoles, 16), v128.load64_splat(dipoles, 24), vx, vy);
  return f64x2.div(dot2(uTop, vTop, v2, u2), mul(u2, v2));
}

/** out[i] = Σ_j d_j·r / |r|², with r = x_i − y_j. */
export function doubleLayerSum(sources: usize, dipoles: usize, n: i32, targets: usize, m: i32, out: usize): void {
  for (let i = 0; i < m; i += 4) {
    // Past the end, the last target stands in.
    const i1 = min(i + 1, m - 1);
    const i2 = min(i + 2, m - 1);
    const i3 = min(i + 3, m - 1);
    const t0 = get2(targets, 2 * i);
    const t1 = get2(targets, 2 * i1);
    const t2 = get2(targets, 2 * i2);
    const t3 = get2(targets, 2 * i3);
    const ax = lows(t0, t1);
    const ay = highs(t0, t1);
    const bx = lows(t2, t3);
    const by = highs(t2, t3);
    let a = both(0);
    let b = both(0);
    for (let p = sources, q = dipoles, end = at(sources, 2 * (n & ~1)); p < end; p += 32, q += 32) {
      a = add(a, inline.always(twoDipoles(ax, ay, p, q)));
      b = add(b, inline.always(twoDipoles(bx, by, p, q)));
    }
    if (n & 1) {
      a = add(a, oneDipole(ax, ay, at(sources, 2 * n - 2), at(dipoles, 2 * n - 2)));
      b = add(b, oneDipole(bx, by, at(sources, 2 * n - 2), at(dipoles, 2 * n - 2)));
    }
    v128.store64_lane(at(out, i3), b, 1);
    v128.store64_lane(at(out, i2), b, 0);
    v128.store64_lane(at(out, i1), a, 1);
    v128.store64_lane(at(out, i), a, 0);
  }
}

/** out[i] += Σ_j q_j / (y_j − x_i), by q / u = q ū / |u|². */
export function cauchySum(sources: usize, charges: usize, n: i32, targets: usize, m: i32, out: usize): void {
  const tiny = both(TINY);
  const one = both(1);
  const end = at(sources, 2 * (n & ~1));
  for (let i = 0; i < m; i += 2) {
    const next = min(i + 1, m - 1);
    const x = lows(get2(targets, 2 * i), get2(targets, 2 * next));
    const y = highs(get2(targets, 2 * i), get2(targets, 2 * next));
    let re = both(0);
    let im = both(0);
    let p = sources;
    let q = charges;
    for (; p < end; p += 32, q += 32) {
      const ux = sub(v128.load64_splat(p), x);
      const uy = sub(v128.load64_splat(p, 8), y);
      const vx = sub(v128.load64_splat(p, 16), x);
      const vy = sub(v128.load64_splat(p, 24), y);
      const u2 = add(dot2(ux, uy, ux, uy), tiny);
      const v2 = add(dot2(vx, vy, vx, vy), tiny);
      const a = v128.load64_splat(q);
      const b = v128.load64_splat(q, 8);
      const uRe = dot2(a, b, ux, uy);
      const uIm = sub(mul(b, ux), mul(a, uy));
      const c = v128.load64_splat(q, 16);
      const d = v128.load64_splat(q, 24);
      const vRe = dot2(c, d, vx, vy);
      const vIm = sub(mul(d, vx), mul(c, vy));
      const overU = f64x2.div(one, u2);
      const overV = f64x2.div(one, v2);
      re = add(re, dot2(uRe, vRe, overU, overV));
      im = add(im, dot2(uIm, vIm, overU, overV));
    }
    if (n & 1) {
      const rx = sub(getBoth(p, 0), x);
      const ry = sub(getBoth(p, 1), y);
      const inverse = reciprocal(add(dot2(rx, ry, rx, ry), tiny));
      re = mulAdd(re, dot2(getBoth(q, 0), getBoth(q, 1), rx, ry), inverse);
      im = mulAdd(im, sub(mul(getBoth(q, 1), rx), mul(getBoth(q, 0), ry)), inverse);
    }
    addTo2(out, 2 * i, lows(re, im));
    if (next > i) addTo2(out, 2 * next, highs(re, im));
  }
}

/** Entry (i, j) is d_j·r / |r|², with r = y_i − y_j. The diagonal makes each row add up to 0. */
export function doubleLayerMatrix(nodes: usize, dipoles: usize, n: i32, out: usize): void {
  const tiny = both(TINY);
  // Lanes hold columns here. With n odd, the last step and the last pair of rows overlap the ones before.
  for (let row = 0; row < n; row += 2) {
    const i = min(row, n - 2);
    const ax = getBoth(nodes, 2 * i);
    const ay = getBoth(nodes, 2 * i + 1);
    const bx = getBoth(nodes, 2 * i + 2);
    const by = getBoth(nodes, 2 * i + 3);
    const first = at(out, i * n);
    const second = at(first, n);
    let aSum = both(0);
    let bSum = both(0);
    let a = both(0);
    let b = both(0);
    for (let column = 0; column < n; column += 2) {
      aSum = add(aSum, a);
      bSum = add(bSum, b);
      const j = min(column, n - 2);
      const p = at(nodes, 2 * j);
      const q = at(dipoles, 2 * j);
      const p0 = v128.load(p);
      const p1 = v128.load(p, 16);
      const q0 = v128.load(q);
      const q1 = v128.load(q, 16);
      const x = lows(p0, p1);
      const y = highs(p0, p1);
      const dx = lows(q0, q1);
      const dy = highs(q0, q1);
      const ux = sub(ax, x);
      const uy = sub(ay, y);
      const vx = sub(bx, x);
      const vy = sub(by, y);
      a = f64x2.div(dot2(dx, dy, ux, uy), f64x2.pmax(dot2(ux, uy, ux, uy), tiny));
      b = f64x2.div(dot2(dx, dy, vx, vy), f64x2.pmax(dot2(vx, vy, vx, vy), tiny));
      set2(first, j, a);
      set2(second, j, b);
    }
    const fresh = n & 1 ? f64x2(0, 1) : both(1);
    set(first, i, -total(mulAdd(aSum, a, fresh)));
    set(second, i + 1, -total(mulAdd(bSum, b, fresh)));
  }
}

/** Sums K1 = 2 (d·r)(ν*·r) / |r|⁴ − d·ν* / |r|² and K2 = 2 K1 (ν*·r) / |r|² − d·r / |r|⁴, with r = y* − y_j. */
export function seriesSums(nodes: usize, dipoles: usize, n: i32, star: usize, out: usize): void {
  const x = getBoth(star, 0);
  const y = getBoth(star, 1);
  const nx = getBoth(star, 2);
  const ny = getBoth(star, 3);
  let first = both(0);
  let second = both(0);
  // With n odd, the first step takes the first node twice and then halves it.
  for (let p = nodes, q = dipoles, step: usize = n & 1 ? 0 : 16, end = at(nodes, 2 * n); p < end; step = 16) {
    const p0 = v128.load(p);
    const p1 = v128.load(p + step);
    const q0 = v128.load(q);
    const q1 = v128.load(q + step);
    const dx = lows(q0, q1);
    const dy = highs(q0, q1);
    const rx = sub(x, lows(p0, p1));
    const ry = sub(y, highs(p0, p1));
    const inverse = reciprocal(dot2(rx, ry, rx, ry));
    const along = dot2(dx, dy, rx, ry);
    const twiceLift = mul(dot2(nx, ny, rx, ry), add(inverse, inverse));
    const k1 = sub(mul(along, twiceLift), dot2(dx, dy, nx, ny));
    first = mulAdd(first, k1, inverse);
    second = mulAdd(second, sub(mul(k1, twiceLift), mul(along, inverse)), inverse);
    if (step == 0) {
      first = mul(first, both(0.5));
      second = mul(second, both(0.5));
    }
    p += 16 + step;
    q += 16 + step;
  }
  set(out, 0, total(first));
  set(out, 1, total(second));
}
