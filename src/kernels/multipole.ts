// The passes of the fast multipole method for Cauchy sums, Σ q_j / (y_j − x).
//
// Sources are grouped in a tree of clusters and targets in a tree of cells. A tree is a `discs` array of
// (x, y, radius) and a `links` array of (parent, first child or 0, first point, end point), parents first. A list array
// starts with one offset for each cell and a closing one; the offsets point into the same array.
//
// expansions.ts has the translations.

import * as translate from "./expansions.js";
import { TERMS } from "./expansions.js";
import { defineKernel } from "./kernel.js";
import { addCauchyBlock } from "./sums2d.js";

export { TERMS };
const SIZE = 2 * TERMS;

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
    translate.addPowers(charges[2 * j], charges[2 * j + 1], x, y, TERMS, out, c * SIZE);
  }
}

/** The centre and the radius of a child's disc, in units of its parent's. */
function relative(discs: Float64Array, child: number, parent: number): [number, number, number] {
  const radius = discs[3 * parent + 2];
  return [
    (discs[3 * child] - discs[3 * parent]) / radius,
    (discs[3 * child + 1] - discs[3 * parent + 1]) / radius,
    discs[3 * child + 2] / radius,
  ];
}

function shiftMultipole(discs: Float64Array, child: number, parent: number, multipoles: Float64Array): void {
  const [x, y, ratio] = relative(discs, child, parent);
  translate.shiftMultipole(multipoles, child * SIZE, x, y, ratio, TERMS, multipoles, parent * SIZE);
}

/** Writes a child's local expansion from its parent's. */
export function shiftLocal(discs: Float64Array, parent: number, child: number, locals: Float64Array): void {
  const [x, y, ratio] = relative(discs, child, parent);
  translate.shiftLocal(
    locals,
    parent * SIZE,
    x,
    y,
    ratio,
    TERMS,
    locals.fill(0, child * SIZE, (child + 1) * SIZE),
    child * SIZE,
  );
}

export function multipoleToLocal(
  clusters: Float64Array,
  cluster: number,
  cells: Float64Array,
  cell: number,
  multipoles: Float64Array,
  locals: Float64Array,
): void {
  const [c, d] = [3 * cluster, 3 * cell];
  translate.multipoleToLocal(
    multipoles,
    cluster * SIZE,
    clusters[c] - cells[d],
    clusters[c + 1] - cells[d + 1],
    clusters[c + 2],
    cells[d + 2],
    TERMS,
    locals,
    cell * SIZE,
  );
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
 * cell's far clusters, and `multipoles` has room for one expansion a cluster.
 */
export const formLocals = /* @__PURE__ */ defineKernel(
  "formLocals",
  ["in", "in", "in", "in", "value", "in", "in", "value", "in", "out", "work"],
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
    locals: Float64Array,
    multipoles: Float64Array,
  ): void => {
    formMultipoles(sources, charges, clusterDiscs, clusterLinks, clusterCount, multipoles);
    locals.fill(0, 0, SIZE);
    for (let c = 0; c < cellCount; c++) {
      if (c > 0) shiftLocal(cellDiscs, cellLinks[4 * c], c, locals);
      for (let k = far[c]; k < far[c + 1]; k++)
        multipoleToLocal(clusterDiscs, far[k], cellDiscs, c, multipoles, locals);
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
