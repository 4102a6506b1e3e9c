// Direct sums in the plane. Lanes hold targets, four targets share each source, and two vectors share a division.

import {
  add,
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

/** The floor of r², so that a source on top of its target contributes zero. Its square must not underflow. */
const TINY: f64 = 1e-150;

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
    for (let p = sources, q = dipoles, end = at(sources, 2 * n); p < end; p += 16, q += 16) {
      const x = v128.load64_splat(p);
      const y = v128.load64_splat(p, 8);
      const dx = v128.load64_splat(q);
      const dy = v128.load64_splat(q, 8);
      const ux = sub(ax, x);
      const uy = sub(ay, y);
      const vx = sub(bx, x);
      const vy = sub(by, y);
      const u2 = dot2(ux, uy, ux, uy);
      const v2 = dot2(vx, vy, vx, vy);
      const shared = reciprocal(mul(u2, v2));
      a = mulAdd(a, mul(dot2(dx, dy, ux, uy), v2), shared);
      b = mulAdd(b, mul(dot2(dx, dy, vx, vy), u2), shared);
    }
    v128.store64_lane(at(out, i3), b, 1);
    v128.store64_lane(at(out, i2), b, 0);
    v128.store64_lane(at(out, i1), a, 1);
    v128.store64_lane(at(out, i), a, 0);
  }
}

export function cauchySum(sources: usize, charges: usize, n: i32, targets: usize, m: i32, out: usize): void {
  const tiny = both(TINY);
  for (let i = 0; i < m; i += 4) {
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
    let aRe = both(0);
    let aIm = both(0);
    let bRe = both(0);
    let bIm = both(0);
    for (let p = sources, q = charges, end = at(sources, 2 * n); p < end; p += 16, q += 16) {
      const x = v128.load64_splat(p);
      const y = v128.load64_splat(p, 8);
      const ux = sub(x, ax);
      const uy = sub(y, ay);
      const vx = sub(x, bx);
      const vy = sub(y, by);
      const u2 = f64x2.pmax(dot2(ux, uy, ux, uy), tiny);
      const v2 = f64x2.pmax(dot2(vx, vy, vx, vy), tiny);
      const shared = reciprocal(mul(u2, v2));
      const re = v128.load64_splat(q);
      const im = v128.load64_splat(q, 8);
      const overU = mul(shared, v2);
      const overV = mul(shared, u2);
      aRe = mulAdd(aRe, dot2(re, im, ux, uy), overU);
      aIm = mulAdd(aIm, sub(mul(im, ux), mul(re, uy)), overU);
      bRe = mulAdd(bRe, dot2(re, im, vx, vy), overV);
      bIm = mulAdd(bIm, sub(mul(im, vx), mul(re, vy)), overV);
    }
    // All four are read before any is written, since stand-ins share a slot.
    const s0 = add(get2(out, 2 * i), lows(aRe, aIm));
    const s1 = add(get2(out, 2 * i1), highs(aRe, aIm));
    const s2 = add(get2(out, 2 * i2), lows(bRe, bIm));
    const s3 = add(get2(out, 2 * i3), highs(bRe, bIm));
    set2(out, 2 * i3, s3);
    set2(out, 2 * i2, s2);
    set2(out, 2 * i1, s1);
    set2(out, 2 * i, s0);
  }
}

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

export function seriesSums(nodes: usize, dipoles: usize, n: i32, star: usize, out: usize): void {
  const x = getBoth(star, 0);
  const y = getBoth(star, 1);
  const nx = getBoth(star, 2);
  const ny = getBoth(star, 3);
  let first = both(0);
  let second = both(0);
  for (let j = 0; j < n; j += 2) {
    const last = j + 1 == n;
    const p0 = get2(nodes, 2 * j);
    const p1 = last ? p0 : get2(nodes, 2 * j + 2);
    const q0 = get2(dipoles, 2 * j);
    const q1 = last ? both(0) : get2(dipoles, 2 * j + 2);
    const dx = lows(q0, q1);
    const dy = highs(q0, q1);
    const rx = sub(x, lows(p0, p1));
    const ry = sub(y, highs(p0, p1));
    const inverse = reciprocal(dot2(rx, ry, rx, ry));
    const along = mul(dot2(dx, dy, rx, ry), inverse);
    const lift = mul(dot2(nx, ny, rx, ry), inverse);
    const twice = add(lift, lift);
    const k1 = sub(mul(along, twice), mul(dot2(dx, dy, nx, ny), inverse));
    first = add(first, k1);
    second = add(second, sub(mul(k1, twice), mul(along, inverse)));
  }
  set(out, 0, total(first));
  set(out, 1, total(second));
}
