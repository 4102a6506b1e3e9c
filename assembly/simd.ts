// Short names for f64x2 arithmetic. `index` counts doubles from `base`. A complex number is one vector, (re, im).

export function at(base: usize, index: i32): usize {
  return base + ((<usize>index) << 3);
}

export function get(base: usize, index: i32): f64 {
  return load<f64>(at(base, index));
}

export function set(base: usize, index: i32, value: f64): void {
  store<f64>(at(base, index), value);
}

export function getInt(base: usize, index: i32): i32 {
  return load<i32>(base + ((<usize>index) << 2));
}

export function get2(base: usize, index: i32): v128 {
  return v128.load(at(base, index));
}

export function set2(base: usize, index: i32, value: v128): void {
  v128.store(at(base, index), value);
}

export function addTo2(base: usize, index: i32, value: v128): void {
  set2(base, index, add(get2(base, index), value));
}

/** One double in both lanes. */
export function getBoth(base: usize, index: i32): v128 {
  return v128.load64_splat(at(base, index));
}

export function both(value: f64): v128 {
  return f64x2.splat(value);
}

export function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

/** sum + a·b */
export function mulAdd(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

export function reciprocal(a: v128): v128 {
  return f64x2.div(f64x2.splat(1), a);
}

export function dot2(ax: v128, ay: v128, bx: v128, by: v128): v128 {
  return f64x2.add(f64x2.mul(ax, bx), f64x2.mul(ay, by));
}

export function dot3(ax: v128, ay: v128, az: v128, bx: v128, by: v128, bz: v128): v128 {
  return f64x2.add(f64x2.add(f64x2.mul(ax, bx), f64x2.mul(ay, by)), f64x2.mul(az, bz));
}

export function low(a: v128): f64 {
  return f64x2.extract_lane(a, 0);
}

export function high(a: v128): f64 {
  return f64x2.extract_lane(a, 1);
}

export function total(a: v128): f64 {
  return low(a) + high(a);
}

/** The first lanes of a and b. */
export function lows(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

/** The second lanes of a and b. */
export function highs(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}

/** (total(a), total(b)) */
export function totals(a: v128, b: v128): v128 {
  return add(lows(a, b), highs(a, b));
}

export function swap(a: v128): v128 {
  return v128.shuffle<f64>(a, a, 1, 0);
}

/** The complex product a·w, with w spread out as `re` = (Re w, Re w) and `im` = (−Im w, Im w). */
export function turn(a: v128, re: v128, im: v128): v128 {
  return f64x2.add(f64x2.mul(a, re), f64x2.mul(v128.shuffle<f64>(a, a, 1, 0), im));
}

/** The `im` argument of `turn`. */
export function spreadIm(w: v128): v128 {
  return f64x2.mul(highs(w, w), f64x2(-1, 1));
}

export function complexProduct(a: v128, w: v128): v128 {
  return turn(a, lows(w, w), spreadIm(w));
}

export function complexReciprocal(a: v128): v128 {
  const squares = mul(a, a);
  return f64x2.div(mul(a, f64x2(1, -1)), add(squares, swap(squares)));
}

/** One step of Goertzel's recurrence at w, given 2 Re w and |w|² in both lanes. It needs no complex product. */
export function goertzel(coefficient: v128, last: v128, before: v128, twice: v128, norm: v128): v128 {
  return f64x2.add(f64x2.sub(coefficient, f64x2.mul(norm, before)), f64x2.mul(twice, last));
}

/** A polynomial at z, from the last two steps of the recurrences at z² for its even and its odd terms. */
export function finishPolynomial(
  even: v128,
  odd: v128,
  evenBefore: v128,
  oddBefore: v128,
  z: v128,
  square: v128,
): v128 {
  const re = lows(z, z);
  const im = spreadIm(z);
  const before = add(evenBefore, turn(oddBefore, re, im));
  return sub(add(even, turn(odd, re, im)), turn(before, lows(square, square), f64x2.neg(spreadIm(square))));
}

/** A complex polynomial with an even number of terms at z, for |z| up to about 1. */
export function polynomial(coefficients: usize, terms: i32, z: v128): v128 {
  const square = complexProduct(z, z);
  const twice = add(lows(square, square), lows(square, square));
  const norm = totals(mul(square, square), mul(square, square));
  let even = both(0);
  let odd = even;
  let evenBefore = even;
  let oddBefore = even;
  for (let p = at(coefficients, 2 * terms); p > coefficients;) {
    p -= 32;
    const evenNext = goertzel(v128.load(p), even, evenBefore, twice, norm);
    const oddNext = goertzel(v128.load(p, 16), odd, oddBefore, twice, norm);
    evenBefore = even;
    oddBefore = odd;
    even = evenNext;
    odd = oddNext;
  }
  return inline.always(finishPolynomial(even, odd, evenBefore, oddBefore, z, square));
}

export function clear(base: usize, count: i32): void {
  memory.fill(base, 0, (<usize>count) << 3);
}

export function copy(to: usize, from: usize, count: i32): void {
  memory.copy(to, from, (<usize>count) << 3);
}
