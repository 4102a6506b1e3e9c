// The passes of the fast multipole method for Cauchy sums. src/kernels/multipole.ts defines the scaled
// coefficients a_k and b_l, and gives the layouts and the source.

import * as translate from "./expansions";
import { at, both, clear, get, get2, getBoth, getInt, polynomial, set2, sub } from "./simd";
import { cauchySum } from "./sums2d";

export const TERMS = translate.TERMS;
export const SIZE = 2 * TERMS;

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
    translate.addPowers(get2(charges, 2 * j), a, next > j ? get2(charges, 2 * next) : both(0), b, TERMS, out);
  }
}

function shiftMultipole(child: usize, parent: usize, from: usize, to: usize): void {
  translate.shiftMultipole(from, offsetIn(child, parent), get(child, 2) / get(parent, 2), TERMS, to);
}

export function shiftLocal(parent: usize, child: usize, from: usize, to: usize): void {
  clear(to, SIZE);
  translate.shiftLocal(from, offsetIn(child, parent), get(child, 2) / get(parent, 2), TERMS, to);
}

export function multipoleToLocal(cluster: usize, cell: usize, multipole: usize, local: usize): void {
  translate.multipoleToLocal(
    multipole,
    sub(get2(cluster, 0), get2(cell, 0)),
    get(cluster, 2),
    get(cell, 2),
    TERMS,
    local,
  );
}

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
      multipoleToLocal(at(clusterDiscs, 3 * cluster), disc, at(multipoles, cluster * SIZE), own);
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
