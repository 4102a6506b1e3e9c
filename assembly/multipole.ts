// The passes of the fast multipole method for Cauchy sums. src/kernels/multipole.ts defines the scaled
// coefficients a_k and b_l, and gives the layouts and the source.

import {
  add,
  addTo2,
  at,
  both,
  clear,
  complexProduct,
  complexReciprocal,
  get,
  get2,
  getBoth,
  getInt,
  lows,
  mul,
  mulAdd,
  polynomial,
  set2,
  spreadIm,
  sub,
  total,
  turn,
} from "./simd";
import { cauchySum } from "./sums2d";

export const TERMS = 36;
export const SIZE = 2 * TERMS;
const NEGLIGIBLE: f64 = 1e-16;
const scratch = memory.data(SIZE * 8, 16);

/** The centre of a disc relative to another disc, in units of that one's radius. */
function offsetIn(disc: usize, frame: usize): v128 {
  return f64x2.div(sub(get2(disc, 0), get2(frame, 0)), getBoth(frame, 2));
}

/**
 * Adds the multipole expansion of the sources from `start` to `end`: a_k = Σ_j q_j ((y_j − c) / r)^k. O(p) a source.
 */
function leafMultipole(disc: usize, sources: usize, charges: usize, start: i32, end: i32, out: usize): void {
  for (let j = start; j < end; j += 2) {
    const next = min(j + 1, end - 1);
    const a = offsetIn(at(sources, 2 * j), disc);
    const b = offsetIn(at(sources, 2 * next), disc);
    const aRe = lows(a, a);
    const aIm = spreadIm(a);
    const bRe = lows(b, b);
    const bIm = spreadIm(b);
    let p = get2(charges, 2 * j);
    let q = next > j ? get2(charges, 2 * next) : both(0);
    for (let k = 0; k < SIZE; k += 2) {
      addTo2(out, k, add(p, q));
      p = turn(p, aRe, aIm);
      q = turn(q, bRe, bIm);
    }
  }
}

/** Multiplies term k by ratio^k. Negligible powers become 0, since subnormal arithmetic is slow. */
function scaleTerms(from: usize, to: usize, ratio: f64): void {
  for (let k = 0, power: f64 = 1; k < SIZE; k += 2, power = power > NEGLIGIBLE ? power * ratio : 0) {
    set2(to, k, mul(get2(from, k), both(power)));
  }
}

/**
 * Adds a child's multipole expansion to its parent's: a′_l += Σ_{k≤l} C(l, k) a_k (r/r′)^k d^(l−k), with
 * d = (c − c′) / r′ and primes for the parent. The binomials arise from Pascal's rule, sweep by sweep. Exact; O(p²).
 */
function shiftMultipole(child: usize, parent: usize, from: usize, to: usize): void {
  const shift = offsetIn(child, parent);
  const re = lows(shift, shift);
  const im = spreadIm(shift);
  scaleTerms(from, scratch, get(child, 2) / get(parent, 2));
  for (let first = scratch; first < at(scratch, SIZE - 2); first += 16) {
    for (let p = at(scratch, SIZE - 4); p >= first; p -= 16) {
      v128.store(p, add(v128.load(p, 16), turn(v128.load(p), re, im)), 16);
    }
  }
  for (let k = 0; k < SIZE; k += 2) addTo2(to, k, get2(scratch, k));
}

/**
 * Writes a child's local expansion from its parent's: b_l = (ρ/ρ′)^l Σ_{k≥l} C(k, l) b′_k d^(k−l), with
 * d = (c − c′) / ρ′ and primes for the parent. This is the Taylor shift by Horner's rule. Exact; O(p²).
 */
export function shiftLocal(parent: usize, child: usize, from: usize, to: usize): void {
  const shift = offsetIn(child, parent);
  const re = lows(shift, shift);
  const im = spreadIm(shift);
  scaleTerms(from, to, 1);
  const last = at(to, SIZE - 2);
  for (let first = last - 16; first >= to; first -= 16) {
    for (let p = first; p < last; p += 16) v128.store(p, add(v128.load(p), turn(v128.load(p, 16), re, im)));
  }
  scaleTerms(to, to, get(child, 2) / get(parent, 2));
}

/**
 * Adds a cluster's multipole expansion to a cell's local one: b_l += (ρ/g)^l Σ_k C(l + k, k) a_k (−r/g)^k / g, where g
 * is the cluster's centre less the cell's. Terms with k + l ≥ p are dropped, which errs by O(((r + ρ) / |g|)^p). The
 * sums end sooner once (r / (|g| − ρ))^k or (ρ / (|g| − r))^l is negligible. O(p²).
 */
export function multipoleToLocal(cluster: usize, cell: usize, multipole: usize, local: usize, binomials: usize): void {
  const gap = sub(get2(cluster, 0), get2(cell, 0));
  const inverse = complexReciprocal(gap);
  const distance = sqrt(total(mul(gap, gap)));
  const source = get(cluster, 2);
  const target = get(cell, 2);

  let step = mul(inverse, both(-source));
  let re = lows(step, step);
  let im = spreadIm(step);
  let power = inverse;
  let ratio = source / (distance - target);
  let terms = 0;
  for (let bound: f64 = 1; terms < TERMS && bound > NEGLIGIBLE; terms++, bound *= ratio) {
    set2(scratch, 2 * terms, complexProduct(get2(multipole, 2 * terms), power));
    power = turn(power, re, im);
  }

  step = mul(inverse, both(target));
  re = lows(step, step);
  im = spreadIm(step);
  power = f64x2(1, 0);
  ratio = target / (distance - source);
  ratio *= ratio;
  for (let l = 0, bound: f64 = 1; l < TERMS && bound > NEGLIGIBLE; l += 4, bound *= ratio * ratio) {
    let s0 = both(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    for (
      let p = scratch, q = at(binomials, l), end = at(p, 2 * min(terms, TERMS - l));
      p < end;
      p += 16, q += 8 * TERMS
    ) {
      const moment = v128.load(p);
      s0 = mulAdd(s0, moment, v128.load64_splat(q));
      s1 = mulAdd(s1, moment, v128.load64_splat(q, 8));
      s2 = mulAdd(s2, moment, v128.load64_splat(q, 16));
      s3 = mulAdd(s3, moment, v128.load64_splat(q, 24));
    }
    const power1 = turn(power, re, im);
    const power2 = turn(power1, re, im);
    const power3 = turn(power2, re, im);
    addTo2(local, 2 * l, complexProduct(s0, power));
    addTo2(local, 2 * l + 2, complexProduct(s1, power1));
    addTo2(local, 2 * l + 4, complexProduct(s2, power2));
    addTo2(local, 2 * l + 6, complexProduct(s3, power3));
    power = turn(power3, re, im);
  }
}

/** The upward pass forms multipole expansions, children first. */
export function formMultipoles(
  sources: usize,
  charges: usize,
  clusterDiscs: usize,
  clusterLinks: usize,
  clusterCount: i32,
  multipoles: usize,
): void {
  clear(multipoles, clusterCount * SIZE);
  for (let c = clusterCount - 1; c >= 0; c--) {
    const disc = at(clusterDiscs, 3 * c);
    const own = at(multipoles, c * SIZE);
    const parent = getInt(clusterLinks, 4 * c);
    if (getInt(clusterLinks, 4 * c + 1) == 0) {
      leafMultipole(disc, sources, charges, getInt(clusterLinks, 4 * c + 2), getInt(clusterLinks, 4 * c + 3), own);
    }
    if (c > 0) shiftMultipole(disc, at(clusterDiscs, 3 * parent), own, at(multipoles, parent * SIZE));
  }
}

/** After the upward pass, the downward pass forms local expansions, parents first. */
export function formLocals(
  sources: usize,
  charges: usize,
  clusterDiscs: usize,
  clusterLinks: usize,
  clusterCount: i32,
  cellDiscs: usize,
  cellLinks: usize,
  cellCount: i32,
  far: usize,
  binomials: usize,
  locals: usize,
  multipoles: usize,
): void {
  formMultipoles(sources, charges, clusterDiscs, clusterLinks, clusterCount, multipoles);
  for (let c = 0; c < cellCount; c++) {
    const disc = at(cellDiscs, 3 * c);
    const own = at(locals, c * SIZE);
    const parent = getInt(cellLinks, 4 * c);
    if (c > 0) shiftLocal(at(cellDiscs, 3 * parent), disc, at(locals, parent * SIZE), own);
    else clear(own, SIZE);
    for (let k = getInt(far, c); k < getInt(far, c + 1); k++) {
      const cluster = getInt(far, k);
      multipoleToLocal(at(clusterDiscs, 3 * cluster), disc, at(multipoles, cluster * SIZE), own, binomials);
    }
  }
}

/** At each target, its leaf's local expansion plus the direct sum over the near sources. */
export function sumAtLeaves(
  sources: usize,
  charges: usize,
  targets: usize,
  cellDiscs: usize,
  cellLinks: usize,
  cellCount: i32,
  near: usize,
  locals: usize,
  out: usize,
): void {
  for (let c = 0; c < cellCount; c++) {
    if (getInt(cellLinks, 4 * c + 1) != 0) continue;
    const start = getInt(cellLinks, 4 * c + 2);
    const end = getInt(cellLinks, 4 * c + 3);
    for (let i = start; i < end; i++) {
      set2(out, 2 * i, polynomial(at(locals, c * SIZE), TERMS, offsetIn(at(targets, 2 * i), at(cellDiscs, 3 * c))));
    }
    for (let k = getInt(near, c); k < getInt(near, c + 1); k += 2) {
      const first = getInt(near, k);
      const count = getInt(near, k + 1) - first;
      cauchySum(
        at(sources, 2 * first),
        at(charges, 2 * first),
        count,
        at(targets, 2 * start),
        end - start,
        at(out, 2 * start),
      );
    }
  }
}
