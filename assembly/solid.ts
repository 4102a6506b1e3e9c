// Expansions in solid harmonics. src/kernels/solid.ts gives the formulas and the layouts.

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
  high,
  low,
  mul,
  mulAdd,
  reciprocal,
  set,
  set2,
  sub,
  swap,
  total,
} from "./simd";

export const HEADER = 6;

/** Adds (q + d·∇) R_l^m at two points, one to a lane, to the slots `stride` doubles apart from `out`. */
export function addBasis(
  x: v128,
  y: v128,
  z: v128,
  q: v128,
  dx: v128,
  dy: v128,
  dz: v128,
  degree: i32,
  table: usize,
  out: usize,
  stride: i32,
): void {
  const square = dot3(x, y, z, x, y, z);
  const squareRate = mul(both(2), dot3(x, y, z, dx, dy, dz));
  let re = both(1);
  let im = both(0);
  let reRate = q;
  let imRate = im;
  for (let m = 0; m <= degree; m++) {
    let value = both(1);
    let before = both(0);
    let rate = before;
    let rateBefore = before;
    for (let l = m, slot = m * (m + 3); l <= degree; l++, slot += 2 * l) {
      addTo2(out, slot * stride, dot2(value, rate, reRate, re));
      addTo2(out, (slot + 1) * stride, dot2(value, rate, imRate, im));
      const a = getBoth(table, slot);
      const b = getBoth(table, slot + 1);
      const az = mul(a, z);
      const bSquare = mul(b, square);
      const next = sub(mul(az, value), mul(bSquare, before));
      const pushed = sub(mul(mul(a, dz), value), mul(mul(b, squareRate), before));
      const nextRate = mulAdd(sub(pushed, mul(bSquare, rateBefore)), az, rate);
      before = value;
      value = next;
      rateBefore = rate;
      rate = nextRate;
    }
    const factor = both(0.5 / (m + 1));
    const nextReRate = mul(factor, sub(dot2(reRate, re, x, dx), dot2(imRate, im, y, dy)));
    imRate = mul(factor, add(dot2(reRate, re, y, dy), dot2(imRate, im, x, dx)));
    reRate = nextReRate;
    const nextRe = mul(factor, sub(mul(re, x), mul(im, y)));
    im = mul(factor, dot2(re, im, y, x));
    re = nextRe;
  }
}

export function addMoments(sources: usize, n: i32, degree: i32, table: usize, expansion: usize, work: usize): void {
  const size = (degree + 1) * (degree + 2);
  const scale = getBoth(expansion, 3);
  clear(work, 2 * size);
  for (let j = 0; j < n; j += 2) {
    let x = mul(scale, sub(get2(sources, j), getBoth(expansion, 0)));
    let y = mul(scale, sub(get2(sources, n + j), getBoth(expansion, 1)));
    let z = mul(scale, sub(get2(sources, 2 * n + j), getBoth(expansion, 2)));
    const density = mul(mul(scale, scale), get2(sources, 3 * n + j));
    let dx = mul(density, get2(sources, 4 * n + j));
    let dy = mul(density, get2(sources, 5 * n + j));
    let dz = mul(density, get2(sources, 6 * n + j));
    let q = mul(scale, get2(sources, 7 * n + j));
    if (get(expansion, 5) == 0) {
      const inverse = reciprocal(dot3(x, y, z, x, y, z));
      const root = f64x2.sqrt(inverse);
      const cube = mul(root, inverse);
      const radial = mul(inverse, dot3(x, y, z, dx, dy, dz));
      const twice = add(radial, radial);
      q = mul(root, sub(q, radial));
      dx = mul(cube, sub(dx, mul(twice, x)));
      dy = mul(cube, sub(dy, mul(twice, y)));
      dz = mul(cube, sub(dz, mul(twice, z)));
      x = mul(x, inverse);
      y = mul(y, inverse);
      z = mul(z, inverse);
    }
    addBasis(x, y, z, q, dx, dy, dz, degree, table, work, 2);
  }
  for (let m = 0, first: f64 = 1; m <= degree; m++, first *= 2 * m * (2 * m - 1)) {
    for (let l = m, slot = m * (m + 3), factor = m > 0 ? 2 * first : 1; l <= degree; l++, slot += 2 * l) {
      const moments = f64x2(total(get2(work, 2 * slot)), total(get2(work, 2 * slot + 2)));
      addTo2(expansion, HEADER + slot, mul(both(factor), moments));
      factor /= get(table, slot + 1);
    }
  }
}

function polynomialAt(terms: usize, degree: i32, table: usize, x: f64, y: f64, z: f64): f64 {
  const w = f64x2(x, y);
  const height = both(z);
  const square = both(x * x + y * y + z * z);
  let power = f64x2(1, 0);
  let sum = both(0);
  for (let m = 0; m <= degree; m++) {
    let value = power;
    let before = both(0);
    let part = before;
    for (let l = m, slot = m * (m + 3); l <= degree; l++, slot += 2 * l) {
      part = mulAdd(part, value, get2(terms, slot));
      const next = sub(
        mul(mul(getBoth(table, slot), height), value),
        mul(mul(getBoth(table, slot + 1), square), before),
      );
      before = value;
      value = next;
    }
    sum = add(sum, part);
    power = complexProduct(power, mul(w, both(0.5 / (m + 1))));
  }
  return total(sum);
}

const slope = memory.data(32, 16);

/** Leaves the gradient in `slope`. */
function slopeAt(terms: usize, degree: i32, table: usize, x: f64, y: f64, z: f64): void {
  const w = f64x2(x, y);
  const height = both(z);
  const square = both(x * x + y * y + z * z);
  let power = f64x2(1, 0);
  let alongX = both(0);
  let alongY = alongX;
  let alongZ = alongX;
  for (let m = 0; m < degree; m++) {
    let value = both(1);
    let before = both(0);
    let lower = before;
    let level = before;
    let upper = before;
    for (let l = m, slot = m * (m + 3); l < degree; l++) {
      const next = sub(
        mul(mul(getBoth(table, slot), height), value),
        mul(mul(getBoth(table, slot + 1), square), before),
      );
      slot += 2 * l + 2;
      lower = mulAdd(lower, value, get2(terms, slot - 2));
      level = mulAdd(level, value, get2(terms, slot));
      upper = mulAdd(upper, value, get2(terms, slot + 2));
      before = value;
      value = next;
    }
    if (m < 2) lower = mul(lower, both(2 * m));
    alongX = mulAdd(alongX, sub(upper, lower), power);
    alongY = mulAdd(alongY, swap(add(upper, lower)), power);
    alongZ = mulAdd(alongZ, level, power);
    power = complexProduct(power, mul(w, both(0.5 / (m + 1))));
  }
  set2(slope, 0, f64x2(0.5 * total(alongX), 0.5 * (low(alongY) - high(alongY))));
  set(slope, 2, total(alongZ));
}

/** Adds an expansion's value, or its gradient, at one target, up to the degree `most`. */
export function addAt(
  expansion: usize,
  table: usize,
  target: usize,
  gradients: i32,
  out: usize,
  most: i32 = 1024,
): void {
  const terms = at(expansion, HEADER);
  const scale = get(expansion, 3);
  const degree = min(<i32>get(expansion, 4), most);
  const outgoing = get(expansion, 5) != 0;
  let x = scale * (get(target, 0) - get(expansion, 0));
  let y = scale * (get(target, 1) - get(expansion, 1));
  let z = scale * (get(target, 2) - get(expansion, 2));
  const inverse = outgoing ? 1 / (x * x + y * y + z * z) : 1;
  const root = sqrt(inverse);
  x *= inverse;
  y *= inverse;
  z *= inverse;
  const value = !gradients || outgoing ? polynomialAt(terms, degree, table, x, y, z) : 0;
  if (!gradients) {
    set(out, 0, get(out, 0) + root * value);
    return;
  }
  slopeAt(terms, degree, table, x, y, z);
  const radial = outgoing ? value + 2 * (x * get(slope, 0) + y * get(slope, 1) + z * get(slope, 2)) : 0;
  set(out, 0, get(out, 0) + scale * root * (inverse * get(slope, 0) - radial * x));
  set(out, 1, get(out, 1) + scale * root * (inverse * get(slope, 1) - radial * y));
  set(out, 2, get(out, 2) + scale * root * (inverse * get(slope, 2) - radial * z));
}

export function addExpansion(expansion: usize, table: usize, targets: usize, m: i32, gradients: i32, out: usize): void {
  for (let i = 0; i < m; i++) addAt(expansion, table, at(targets, 3 * i), gradients, at(out, gradients ? 3 * i : i));
}
