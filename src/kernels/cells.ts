// Evaluation of a harmonic function in the plane from a quadtree of cells. In a cell the function is
//
//   S(ζ) + (N(ζ) + Σ v_j / (y_j − z)) / (D(ζ) + Σ w_j / (y_j − z)) + Σ A_k log |z − a_k|,
//
// with polynomials S, N and D in the cell's own coordinate ζ, and sums over the few nodes and logarithms nearby.
//
// settings  origin x, origin y, 1 / scale, half-width of the root, the record for points beyond it, sideMargin, roundingMargin, and
//           the levels L of the first look-up
// tree      starts with the 2^L × 2^L cells of level L, row by row. An entry above 0 is the index of four children, 0 is
//           outside the domain, and any other is −1 − the offset of a record.
// record    centre x, centre y, 1 / radius, terms of S, terms of N and of D, runs, logarithms, whether ζ is inverted;
//           the terms come in fours, but S may be a constant;
//           then S, N, D, the runs as (first, end) offsets into `nodes`, and the logarithms as (x, y, A)
// nodes     for each two nodes: x x, y y, Re w twice, Im w twice, Re v twice, Im v twice
//
// The real part of the denominator is above 1/2 + sideMargin only inside the domain, and below 1/2 − sideMargin only outside;
// roundingMargin·|denominator|² widens the second test by the rounding of the boundary's position.

import { defineKernel } from "./kernel.js";
import { polynomial } from "./multipole.js";

export const HEADER = 8;
const GRID = 1073741824;
const OUTSIDE = -1;
/** A denominator whose square passes this belongs to a target on top of a node. */
const ON_NODE = 1e200;
const parts = new Float64Array(4);

function findRecord(tree: Int32Array, x: number, y: number, halfWidth: number, beyond: number, levels: number): number {
  if (!(Math.abs(x) < halfWidth && Math.abs(y) < halfWidth))
    return Number.isFinite(x) && Number.isFinite(y) ? beyond : OUTSIDE;
  const scale = GRID / (2 * halfWidth);
  const column = Math.min((x + halfWidth) * scale, GRID - 1) | 0;
  const row = Math.min((y + halfWidth) * scale, GRID - 1) | 0;
  let entry = tree[((row >> (30 - levels)) << levels) + (column >> (30 - levels))];
  for (let bit = 29 - levels; entry > 0; bit--) entry = tree[entry + ((column >> bit) & 1) + 2 * ((row >> bit) & 1)];
  return -entry - 1;
}

/** Adds the near nodes to the numerator and the denominator in `parts`, one run at a time. */
function addNearNodes(records: Float64Array, p: number, runs: number, nodes: Float64Array, x: number, y: number): void {
  for (; runs > 0; runs--, p += 2) {
    let nRe = 0;
    let nIm = 0;
    let dRe = 0;
    let dIm = 0;
    for (let q = records[p] | 0, end = records[p + 1] | 0; q < end; q += q & 1 ? 11 : 1) {
      let rx = nodes[q] - x;
      let ry = nodes[q + 2] - y;
      const inverse = 1 / (rx * rx + ry * ry);
      rx *= inverse;
      ry *= inverse;
      dRe += nodes[q + 4] * rx + nodes[q + 6] * ry;
      dIm += nodes[q + 6] * rx - nodes[q + 4] * ry;
      nRe += nodes[q + 8] * rx + nodes[q + 10] * ry;
      nIm += nodes[q + 10] * rx - nodes[q + 8] * ry;
    }
    parts[0] += nRe;
    parts[1] += nIm;
    parts[2] += dRe;
    parts[3] += dIm;
  }
}

/**
 * The twin of `evaluateCells` for the one target at `targets[2·i]`: writes its complex value to `value` and returns
 * whether its side is undecided. Single points call this directly, which is cheaper than crossing into WebAssembly.
 */
export function evaluateCell(
  settings: Float64Array,
  tree: Int32Array,
  records: Float64Array,
  nodes: Float64Array,
  targets: Float64Array,
  i: number,
  value: Float64Array,
): boolean {
  const x = (targets[2 * i] - settings[0]) * settings[2];
  const y = (targets[2 * i + 1] - settings[1]) * settings[2];
  const record = findRecord(tree, x, y, settings[3], settings[4] | 0, settings[7] | 0);
  if (record === OUTSIDE) {
    value[0] = value[1] = NaN;
    return false;
  }
  const smoothTerms = records[record + 3] | 0;
  const ratioTerms = records[record + 4] | 0;
  const runs = records[record + 5] | 0;
  let u = (x - records[record]) * records[record + 2];
  let v = (y - records[record + 1]) * records[record + 2];
  if (records[record + 7] !== 0) {
    const square = u * u + v * v;
    u /= square;
    v /= -square;
  }
  let p = record + HEADER;
  let undecided = false;
  value[0] = records[p];
  value[1] = records[p + 1];
  if (smoothTerms > 1) polynomial(records, p, smoothTerms, u, v, value, 0);
  p += 2 * smoothTerms;

  if (ratioTerms > 0) {
    polynomial(records, p, ratioTerms, u, v, parts, 0);
    polynomial(records, p + 2 * ratioTerms, ratioTerms, u, v, parts, 2);
    addNearNodes(records, p + 4 * ratioTerms, runs, nodes, x, y);
    p += 4 * ratioTerms + 2 * runs;
    const size = parts[2] * parts[2] + parts[3] * parts[3];
    const excess = parts[2] - 0.5;
    const re = parts[2] / size;
    const im = -parts[3] / size;
    value[0] += parts[0] * re - parts[1] * im;
    value[1] += parts[0] * im + parts[1] * re;
    if (!(excess > settings[5] && size < ON_NODE)) {
      undecided = !(excess < -settings[5] - settings[6] * size);
      if (!undecided || !(size < ON_NODE)) value[0] = value[1] = NaN;
    }
  }
  for (let count = records[record + 6] | 0; count > 0; count--, p += 3) {
    const rx = x - records[p];
    const ry = y - records[p + 1];
    const square = rx * rx + ry * ry;
    value[0] += records[p + 2] * (square < Infinity ? 0.5 * Math.log(square) : Math.log(Math.hypot(rx, ry)));
  }
  return undecided;
}

/**
 * Evaluates at m targets. With one component `out` gets the real part; with two, the complex conjugate, which is the
 * gradient when the cells hold a derivative. Outside the domain, and on top of a node, it gets NaN. Returns how many
 * indices it wrote to `undecided`, which has room for m: the targets whose side the denominator cannot tell, and those on top of a node.
 */
export const evaluateCells = /* @__PURE__ */ defineKernel(
  "evaluateCells",
  ["in", "kept", "kept", "kept", "in", "value", "value", "out", "out"],
  (
    settings: Float64Array,
    tree: Int32Array,
    records: Float64Array,
    nodes: Float64Array,
    targets: Float64Array,
    m: number,
    components: number,
    out: Float64Array,
    undecided: Int32Array,
  ): number => {
    const value = new Float64Array(2);
    let count = 0;
    for (let i = 0; i < m; i++) {
      if (evaluateCell(settings, tree, records, nodes, targets, i, value)) undecided[count++] = i;
      out[components * i] = value[0];
      if (components === 2) out[2 * i + 1] = -value[1];
    }
    return count;
  },
);
