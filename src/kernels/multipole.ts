// The passes of the fast multipole method for Cauchy sums, Σ q_j / (y_j − x).
//
// Sources are grouped in a tree of clusters and targets in a tree of cells. A tree is a `discs` array of
// (x, y, radius) and a `links` array of (parent, first child or 0, first point, end point), parents first. A list array
// starts with one offset for each cell and a closing one; the offsets point into the same array.
//
// Expansions have p = TERMS complex coefficients, scaled to their disc so that no power overflows:
//
//   multipole, outside a cluster of centre c and radius r   −Σ_k a_k r^k / (x − c)^(k+1)
//   local, inside a cell of centre c and radius ρ           Σ_l b_l ((x − c) / ρ)^l
//
// The three translations are those of Greengard and Rokhlin, J. Comput. Phys. 73 (1987), for the derivative of their
// logarithmic potential. C(l, k) is the binomial coefficient.

import { defineKernel } from "./kernel.js";
import { addCauchyBlock } from "./sums2d.js";

export const TERMS = 36;
const SIZE = 2 * TERMS;
const NEGLIGIBLE = 1e-16;
const scratch = new Float64Array(SIZE);

/**
 * Adds the multipole expansion of the sources from `start` to `end`: a_k = Σ_j q_j ((y_j − c) / r)^k. O(p) a source.
 */
function leafMultipole(
  discs: Float64Array,
  c: number,
  sources: Float64Array,
  charges: Float64Array,
  start: number,
  end: number,
  out: Float64Array,
): void {
  for (let j = start; j < end; j++) {
    const x = (sources[2 * j] - discs[3 * c]) / discs[3 * c + 2];
    const y = (sources[2 * j + 1] - discs[3 * c + 1]) / discs[3 * c + 2];
    for (let k = c * SIZE, re = charges[2 * j], im = charges[2 * j + 1]; k < (c + 1) * SIZE; k += 2) {
      out[k] += re;
      out[k + 1] += im;
      const next = re * x - im * y;
      im = re * y + im * x;
      re = next;
    }
  }
}

/** Multiplies term k by ratio^k. Negligible powers become 0, since subnormal arithmetic is slow. */
function scaleTerms(from: Float64Array, start: number, ratio: number): void {
  for (let k = 0, power = 1; k < SIZE; k += 2, power = power > NEGLIGIBLE ? power * ratio : 0) {
    scratch[k] = from[start + k] * power;
    scratch[k + 1] = from[start + k + 1] * power;
  }
}

/** Term `to` of the scratch expansion gains (x + iy) times term `from`. */
function addShifted(to: number, from: number, x: number, y: number): void {
  const re = scratch[from];
  const im = scratch[from + 1];
  scratch[to] += re * x - im * y;
  scratch[to + 1] += re * y + im * x;
}

/**
 * Adds a child's multipole expansion to its parent's: a′_l += Σ_{k≤l} C(l, k) a_k (r/r′)^k d^(l−k), with
 * d = (c − c′) / r′ and primes for the parent. The binomials arise from Pascal's rule, sweep by sweep. Exact; O(p²).
 */
function shiftMultipole(discs: Float64Array, child: number, parent: number, multipoles: Float64Array): void {
  const radius = discs[3 * parent + 2];
  const x = (discs[3 * child] - discs[3 * parent]) / radius;
  const y = (discs[3 * child + 1] - discs[3 * parent + 1]) / radius;
  scaleTerms(multipoles, child * SIZE, discs[3 * child + 2] / radius);
  for (let first = 0; first < SIZE - 2; first += 2)
    for (let k = SIZE - 4; k >= first; k -= 2) addShifted(k + 2, k, x, y);
  for (let k = 0; k < SIZE; k++) multipoles[parent * SIZE + k] += scratch[k];
}

/**
 * Writes a child's local expansion from its parent's: b_l = (ρ/ρ′)^l Σ_{k≥l} C(k, l) b′_k d^(k−l), with
 * d = (c − c′) / ρ′ and primes for the parent. This is the Taylor shift by Horner's rule. Exact; O(p²).
 */
export function shiftLocal(discs: Float64Array, parent: number, child: number, locals: Float64Array): void {
  const radius = discs[3 * parent + 2];
  const x = (discs[3 * child] - discs[3 * parent]) / radius;
  const y = (discs[3 * child + 1] - discs[3 * parent + 1]) / radius;
  scaleTerms(locals, parent * SIZE, 1);
  for (let first = SIZE - 4; first >= 0; first -= 2)
    for (let k = first; k < SIZE - 2; k += 2) addShifted(k, k + 2, x, y);
  scaleTerms(scratch, 0, discs[3 * child + 2] / radius);
  locals.set(scratch, child * SIZE);
}

/**
 * Adds a cluster's multipole expansion to a cell's local one: b_l += (ρ/g)^l Σ_k C(l + k, k) a_k (−r/g)^k / g, where g
 * is the cluster's centre less the cell's. Terms with k + l ≥ p are dropped, which errs by O(((r + ρ) / |g|)^p). The
 * sums end sooner once (r / (|g| − ρ))^k or (ρ / (|g| − r))^l is negligible. O(p²).
 */
export function multipoleToLocal(
  clusters: Float64Array,
  cluster: number,
  cells: Float64Array,
  cell: number,
  multipoles: Float64Array,
  locals: Float64Array,
  binomials: Float64Array,
): void {
  const gapX = clusters[3 * cluster] - cells[3 * cell];
  const gapY = clusters[3 * cluster + 1] - cells[3 * cell + 1];
  const square = gapX * gapX + gapY * gapY;
  const distance = Math.sqrt(square);
  const x = gapX / square;
  const y = -gapY / square;
  const source = clusters[3 * cluster + 2];
  const target = cells[3 * cell + 2];

  let re = x;
  let im = y;
  let terms = 0;
  let ratio = source / (distance - target);
  for (let bound = 1, k = cluster * SIZE; terms < TERMS && bound > NEGLIGIBLE; terms++, k += 2, bound *= ratio) {
    scratch[2 * terms] = multipoles[k] * re - multipoles[k + 1] * im;
    scratch[2 * terms + 1] = multipoles[k] * im + multipoles[k + 1] * re;
    const next = -source * (re * x - im * y);
    im = -source * (re * y + im * x);
    re = next;
  }

  re = 1;
  im = 0;
  ratio = target / (distance - source);
  for (let l = 0, bound = 1; l < TERMS && bound > NEGLIGIBLE; l++, bound *= ratio) {
    let sumRe = 0;
    let sumIm = 0;
    for (let k = 0, end = Math.min(terms, TERMS - l); k < end; k++) {
      sumRe += scratch[2 * k] * binomials[l * TERMS + k];
      sumIm += scratch[2 * k + 1] * binomials[l * TERMS + k];
    }
    locals[cell * SIZE + 2 * l] += sumRe * re - sumIm * im;
    locals[cell * SIZE + 2 * l + 1] += sumRe * im + sumIm * re;
    const next = target * (re * x - im * y);
    im = target * (re * y + im * x);
    re = next;
  }
}

/** Writes each cluster's multipole expansion. The sources and their charges are in the tree's order. */
export const formMultipoles = /* @__PURE__ */ defineKernel(
  "formMultipoles",
  ["in", "in", "in", "in", "value", "out"],
  (
    sources: Float64Array,
    charges: Float64Array,
    clusterDiscs: Float64Array,
    clusterLinks: Int32Array,
    clusterCount: number,
    multipoles: Float64Array,
  ): void => {
    multipoles.fill(0, 0, clusterCount * SIZE);
    for (let c = clusterCount - 1; c >= 0; c--) {
      if (clusterLinks[4 * c + 1] === 0)
        leafMultipole(clusterDiscs, c, sources, charges, clusterLinks[4 * c + 2], clusterLinks[4 * c + 3], multipoles);
      if (c > 0) shiftMultipole(clusterDiscs, c, clusterLinks[4 * c], multipoles);
    }
  },
);

/**
 * Writes each cell's local expansion of the sources that are far from it or from its ancestors. `far` lists each
 * cell's far clusters, `binomials[l·TERMS + k]` is C(l + k, k), and `multipoles` has room for one expansion a cluster.
 */
export const formLocals = /* @__PURE__ */ defineKernel(
  "formLocals",
  ["in", "in", "in", "in", "value", "in", "in", "value", "in", "kept", "out", "work"],
  (
    sources: Float64Array,
    charges: Float64Array,
    clusterDiscs: Float64Array,
    clusterLinks: Int32Array,
    clusterCount: number,
    cellDiscs: Float64Array,
    cellLinks: Int32Array,
    cellCount: number,
    far: Int32Array,
    binomials: Float64Array,
    locals: Float64Array,
    multipoles: Float64Array,
  ): void => {
    formMultipoles(sources, charges, clusterDiscs, clusterLinks, clusterCount, multipoles);
    locals.fill(0, 0, SIZE);
    for (let c = 0; c < cellCount; c++) {
      if (c > 0) shiftLocal(cellDiscs, cellLinks[4 * c], c, locals);
      for (let k = far[c]; k < far[c + 1]; k++)
        multipoleToLocal(clusterDiscs, far[k], cellDiscs, c, multipoles, locals, binomials);
    }
  },
);

/**
 * Writes the complex sum at every target: its leaf's local expansion plus the direct sum over the runs of sources,
 * (first, end), that `near` lists for the leaf.
 */
export const sumAtLeaves = /* @__PURE__ */ defineKernel(
  "sumAtLeaves",
  ["in", "in", "in", "in", "in", "value", "in", "in", "out"],
  (
    sources: Float64Array,
    charges: Float64Array,
    targets: Float64Array,
    discs: Float64Array,
    links: Int32Array,
    cellCount: number,
    near: Int32Array,
    locals: Float64Array,
    out: Float64Array,
  ): void => {
    for (let c = 0; c < cellCount; c++) {
      if (links[4 * c + 1] !== 0) continue;
      const start = links[4 * c + 2];
      const end = links[4 * c + 3];
      for (let i = start; i < end; i++) {
        const x = (targets[2 * i] - discs[3 * c]) / discs[3 * c + 2];
        const y = (targets[2 * i + 1] - discs[3 * c + 1]) / discs[3 * c + 2];
        polynomial(locals, c * SIZE, TERMS, x, y, out, 2 * i);
      }
      for (let k = near[c]; k < near[c + 1]; k += 2)
        addCauchyBlock(sources, charges, near[k], near[k + 1], targets, start, end, out);
    }
  },
);

/**
 * Writes Σ_k c_k z^k at z = x + iy to `out[slot]` and `out[slot + 1]`, for an even number of terms. The even and the
 * odd terms each take Horner's rule in z², so that the two chains overlap.
 */
export function polynomial(
  coefficients: Float64Array,
  start: number,
  terms: number,
  x: number,
  y: number,
  out: Float64Array,
  slot: number,
): void {
  const re = x * x - y * y;
  const im = 2 * x * y;
  let evenRe = 0;
  let evenIm = 0;
  let oddRe = 0;
  let oddIm = 0;
  for (let k = start + 2 * terms - 4; k >= start; k -= 4) {
    const even = coefficients[k] + evenRe * re - evenIm * im;
    const odd = coefficients[k + 2] + oddRe * re - oddIm * im;
    evenIm = coefficients[k + 1] + evenIm * re + evenRe * im;
    oddIm = coefficients[k + 3] + oddIm * re + oddRe * im;
    evenRe = even;
    oddRe = odd;
  }
  out[slot] = evenRe + (oddRe * x - oddIm * y);
  out[slot + 1] = evenIm + (oddIm * x + oddRe * y);
}
