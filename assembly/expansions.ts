// The translations of the fast multipole method in the plane. src/kernels/expansions.ts states their formulas.

import {
  addTo2,
  at,
  both,
  complexProduct,
  complexReciprocal,
  get,
  get2,
  lows,
  mul,
  mulAdd,
  set,
  set2,
  spreadIm,
  total,
  turn,
  add,
} from "./simd";

export const TERMS = 36;
const NEGLIGIBLE: f64 = 1e-16;
const scratch = memory.data(2 * TERMS * 8, 16);
const binomials = memory.data(TERMS * TERMS * 8, 16);

function fillBinomials(): void {
  for (let i = 0; i < TERMS * TERMS; i++)
    set(binomials, i, i < TERMS || i % TERMS == 0 ? 1 : get(binomials, i - 1) + get(binomials, i - TERMS));
}

/** Adds a·x^k + b·y^k to term k. Two charges at once keep two chains of products going. */
export function addPowers(a: v128, x: v128, b: v128, y: v128, p: i32, to: usize): void {
  const xRe = lows(x, x);
  const xIm = spreadIm(x);
  const yRe = lows(y, y);
  const yIm = spreadIm(y);
  for (let k = 0; k < 2 * p; k += 2) {
    addTo2(to, k, add(a, b));
    a = turn(a, xRe, xIm);
    b = turn(b, yRe, yIm);
  }
}

export function addLogPowers(strength: f64, x: v128, p: i32, to: usize): void {
  if (strength == 0) return;
  const re = lows(x, x);
  const im = spreadIm(x);
  let power = mul(x, both(strength));
  for (let k = 0; k < p; k++) {
    addTo2(to, 2 * k, f64x2.div(power, both(k + 1)));
    power = turn(power, re, im);
  }
}

function scaleTerms(from: usize, ratio: f64, p: i32): void {
  for (let k = 0, power: f64 = 1; k < 2 * p; k += 2, power = abs(power) > NEGLIGIBLE ? power * ratio : 0) {
    set2(scratch, k, mul(get2(from, k), both(power)));
  }
}

export function shiftMultipole(from: usize, shift: v128, ratio: f64, p: i32, to: usize): void {
  const re = lows(shift, shift);
  const im = spreadIm(shift);
  scaleTerms(from, ratio, p);
  for (let first = scratch; first < at(scratch, 2 * p - 2); first += 16) {
    for (let q = at(scratch, 2 * p - 4); q >= first; q -= 16) {
      v128.store(q, add(v128.load(q, 16), turn(v128.load(q), re, im)), 16);
    }
  }
  for (let k = 0; k < 2 * p; k += 2) addTo2(to, k, get2(scratch, k));
}

export function shiftLocal(from: usize, shift: v128, ratio: f64, p: i32, to: usize): void {
  const re = lows(shift, shift);
  const im = spreadIm(shift);
  scaleTerms(from, 1, p);
  const last = at(scratch, 2 * p - 2);
  for (let first = last - 16; first >= scratch; first -= 16) {
    for (let q = first; q < last; q += 16) v128.store(q, add(v128.load(q), turn(v128.load(q, 16), re, im)));
  }
  scaleTerms(scratch, ratio, p);
  for (let k = 0; k < 2 * p; k += 2) addTo2(to, k, get2(scratch, k));
}

export function multipoleToLocal(from: usize, gap: v128, source: f64, target: f64, p: i32, to: usize): void {
  if (get(binomials, 0) == 0) fillBinomials();
  const inverse = complexReciprocal(gap);
  const distance = sqrt(total(mul(gap, gap)));

  let step = mul(inverse, both(-source));
  let re = lows(step, step);
  let im = spreadIm(step);
  let power = inverse;
  let ratio = source / (distance - target);
  let terms = 0;
  for (let bound: f64 = 1; terms < p && bound > NEGLIGIBLE; terms++, bound *= ratio) {
    set2(scratch, 2 * terms, complexProduct(get2(from, 2 * terms), power));
    power = turn(power, re, im);
  }

  step = mul(inverse, both(target));
  re = lows(step, step);
  im = spreadIm(step);
  power = f64x2(1, 0);
  ratio = target / (distance - source);
  ratio *= ratio;
  for (let l = 0, bound: f64 = 1; l < p && bound > NEGLIGIBLE; l += 4, bound *= ratio * ratio) {
    let s0 = both(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    for (
      let q = scratch, row = at(binomials, l), end = at(q, 2 * min(terms, p - l));
      q < end;
      q += 16, row += 8 * TERMS
    ) {
      const moment = v128.load(q);
      s0 = mulAdd(s0, moment, v128.load64_splat(row));
      s1 = mulAdd(s1, moment, v128.load64_splat(row, 8));
      s2 = mulAdd(s2, moment, v128.load64_splat(row, 16));
      s3 = mulAdd(s3, moment, v128.load64_splat(row, 24));
    }
    const power1 = turn(power, re, im);
    const power2 = turn(power1, re, im);
    const power3 = turn(power2, re, im);
    addTo2(to, 2 * l, complexProduct(s0, power));
    addTo2(to, 2 * l + 2, complexProduct(s1, power1));
    addTo2(to, 2 * l + 4, complexProduct(s2, power2));
    addTo2(to, 2 * l + 6, complexProduct(s3, power3));
    power = turn(power3, re, im);
  }
}
