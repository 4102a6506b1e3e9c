// Evaluation from a quadtree whose cells hold one polynomial, or one for each side of the panel that crosses them.
//
// settings  1 / scale, the root's least x and y, and the columns of the finest grid for each unit of length
// tree      from the root at 0. An entry above 0 is the index of four children, 0 is a cell that is not ready, −1 is
//           outside the domain, and any other is −2 − the offset of a record.
// record    centre x, centre y, 1 / radius, the terms of the left polynomial, of the right one and of the height. Then,
//           if there is a height: the panel's direction, the two bounds below, and the height's coefficients. Then the
//           polynomials, each with an even number of complex terms. One without terms is outside the domain.
//
// A target is on the left if it lies above the height by more than the first bound, and on the right if by less than
// the second. Between the two it is left to the caller.

import { defineKernel } from "./kernel.js";
import { polynomial } from "./multipole.js";

export const FINEST_LEVEL = 30;
export const NOT_READY = 0;
export const OUTSIDE = -1;
const GRID = 2 ** FINEST_LEVEL;

/** The twin of `evaluateSided` for one target. Writes its complex value, or returns false if it must be left. */
export function evaluateSidedAt(
  settings: Float64Array,
  tree: Int32Array,
  records: Float64Array,
  userX: number,
  userY: number,
  value: Float64Array,
): boolean {
  const x = userX * settings[0];
  const y = userY * settings[0];
  const across = (x - settings[1]) * settings[3];
  const up = (y - settings[2]) * settings[3];
  if (!(across >= 0 && across < GRID && up >= 0 && up < GRID)) return false;
  let entry = tree[0];
  for (let bit = FINEST_LEVEL - 1, column = across | 0, row = up | 0; entry > 0; bit--)
    entry = tree[entry + ((column >> bit) & 1) + 2 * ((row >> bit) & 1)];
  if (entry === NOT_READY) return false;
  value[0] = value[1] = NaN;
  if (entry === OUTSIDE) return true;
  const record = -entry - 2;
  const u = (x - records[record]) * records[record + 2];
  const v = (y - records[record + 1]) * records[record + 2];
  const heightTerms = records[record + 5] | 0;
  let terms = records[record + 3] | 0;
  let p = record + 6;
  if (heightTerms > 0) {
    const along = u * records[p] + v * records[p + 1];
    let height = 0;
    for (let k = p + 3 + heightTerms; k > p + 3; k--) height = height * along + records[k];
    const above = v * records[p] - u * records[p + 1] - height;
    const onLeft = above > records[p + 2];
    if (!onLeft && above >= records[p + 3]) return false;
    p += 4 + heightTerms + (onLeft ? 0 : 2 * terms);
    if (!onLeft) terms = records[record + 4] | 0;
  }
  if (terms > 0) polynomial(records, p, terms, u, v, value, 0);
  return true;
}

/**
 * Evaluates at m targets. With one component `out` gets the real part; with two, the complex conjugate. Returns how
 * many indices it wrote to `left`, which has room for m: the targets that it leaves to the caller.
 */
export const evaluateSided = /* @__PURE__ */ defineKernel(
  "evaluateSided",
  ["in", "in", "in", "in", "value", "value", "out", "out"],
  (
    settings: Float64Array,
    tree: Int32Array,
    records: Float64Array,
    targets: Float64Array,
    m: number,
    components: number,
    out: Float64Array,
    left: Int32Array,
  ): number => {
    const value = new Float64Array(2);
    let count = 0;
    for (let i = 0; i < m; i++) {
      if (!evaluateSidedAt(settings, tree, records, targets[2 * i], targets[2 * i + 1], value)) left[count++] = i;
      out[components * i] = value[0];
      if (components === 2) out[2 * i + 1] = -value[1];
    }
    return count;
  },
);
