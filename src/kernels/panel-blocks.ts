// Blocks of the matrix of the panels' equations. panels.ts gives a panel's field.
//
// A density on a panel is a sum of shapes: (1 − s) / 2, (1 + s) / 2, and then ∫P_k from −1 for k ≥ 1, which vanish at
// both ends. A real coefficient makes a double layer. An imaginary one makes a single layer whose charge so far is the
// shape, so shape 1 brings the logarithm −log(x − b) / 2π. The Legendre terms of a density are −iπ g_k.
//
// targets  the x, y, low x, low y of an anchor, x and y from it, the panel on which the target lies or −1, and its side
// rows     the first entry of each row, and a last one. An entry is a target and its weights on Re W and Im W.
// atoms    a panel, a shape, the column to which it adds, and its complex coefficient; sorted by panel

import { defineKernel } from "./kernel.js";
import {
  angleToEnd,
  cutTurn,
  ellipseOfPlaced,
  logToEnd,
  MOST_ORDER,
  NEAR_ELLIPSE,
  ORDER,
  PANEL_END,
  PANEL_SIZE,
  place,
  placed,
  secondKind,
  sideOfPlaced,
  TRANSFORM,
} from "./panels.js";

export const TARGET_SIZE = 8;
export const ENTRY_SIZE = 3;
export const ATOM_SIZE = 5;
/** The doubles of `work` for each target: the field of every shape, and the logarithm. */
export const RESPONSE_SIZE = 2 * MOST_ORDER + 4;

const functions = new Float64Array(2 * MOST_ORDER + 2);
const turn = new Float64Array(2);

/** Q_0 to Q_last at the placed target, by Gauss' rule. */
function distantSecondKind(rule: Float64Array, m: number, last: number): void {
  const y = placed[2];
  functions.fill(0);
  for (let j = 0; j < m; j++) {
    const along = (placed[0] - placed[1]) / 2 - rule[j];
    const inverse = 1 / (along * along + y * y);
    for (let k = 0; k <= last; k++) {
      functions[2 * k] += rule[m * (k + 1) + j] * along * inverse;
      functions[2 * k + 1] -= rule[m * (k + 1) + j] * y * inverse;
    }
  }
}

/** Σ_k c_k Q_k for the Legendre terms c of each shape up to `last`. */
function shapeSums(
  transforms: Float64Array,
  first: number,
  order: number,
  last: number,
  out: Float64Array,
  slot: number,
): void {
  if (first < 0) {
    for (let i = 0; i < 2; i++) {
      out[slot + i] = (functions[i] - functions[2 + i]) / 2;
      out[slot + 2 + i] = (functions[i] + functions[2 + i]) / 2;
    }
    for (let i = 4; i < 2 * last + 2; i++) out[slot + i] = (functions[i] - functions[i - 4]) / ((i & ~1) - 1);
    return;
  }
  for (let shape = 0, t = first; shape <= last; shape++) {
    let re = 0;
    let im = 0;
    for (let k = 0; k <= 2 * order; k += 2, t += 2) {
      re += transforms[t] * functions[k] - transforms[t + 1] * functions[k + 1];
      im += transforms[t] * functions[k + 1] + transforms[t + 1] * functions[k];
    }
    out[slot + 2 * shape] = re;
    out[slot + 2 * shape + 1] = im;
  }
}

/** Writes the block, one column after another. `rule` is as in panel-sums.ts. */
export const panelBlock = /* @__PURE__ */ defineKernel(
  "panelBlock",
  ["kept", "kept", "kept", "kept", "value", "in", "value", "in", "in", "value", "in", "value", "value", "work", "out"],
  (
    panels: Float64Array,
    bends: Float64Array,
    transforms: Float64Array,
    rule: Float64Array,
    m: number,
    targets: Float64Array,
    targetCount: number,
    rows: Int32Array,
    entries: Float64Array,
    rowCount: number,
    atoms: Float64Array,
    atomCount: number,
    columnCount: number,
    work: Float64Array,
    out: Float64Array,
  ): void => {
    out.fill(0, 0, rowCount * columnCount);
    for (let first = 0, end = 0; first < ATOM_SIZE * atomCount; first = end) {
      const k = atoms[first];
      const record = PANEL_SIZE * k;
      let last = 1;
      let charged = false;
      for (; end < ATOM_SIZE * atomCount && atoms[end] === k; end += ATOM_SIZE) {
        last = Math.max(last, atoms[end + 1]);
        charged ||= atoms[end + 1] === 1 && atoms[end + 4] !== 0;
      }
      const transform = panels[record + TRANSFORM] | 0;
      const needed = transform < 0 ? last : panels[record + ORDER];
      for (let i = 0, home = -1; i < targetCount; i++) {
        const t = TARGET_SIZE * i;
        if (charged && targets[t + 6] !== home && (home = targets[t + 6]) >= 0)
          cutTurn(panels, PANEL_SIZE * home, bends, panels, record + PANEL_END, turn);
        place(panels, record, targets, t, targets[t + 4], targets[t + 5]);
        if (ellipseOfPlaced() >= NEAR_ELLIPSE) distantSecondKind(rule, m, needed);
        else secondKind(targets[t + 6] === k ? targets[t + 7] : sideOfPlaced(panels, record, bends), needed, functions);
        shapeSums(transforms, transform, needed, last, work, RESPONSE_SIZE * i + 2);
        if (!charged) continue;
        work[RESPONSE_SIZE * i] = logToEnd(panels, record);
        work[RESPONSE_SIZE * i + 1] = home < 0 ? 0 : angleToEnd(panels, record, turn);
      }
      for (let a = first; a < end; a += ATOM_SIZE) {
        const shape = atoms[a + 1] | 0;
        const re = -atoms[a + 4] / Math.PI;
        const im = atoms[a + 3] / Math.PI;
        for (let row = 0, slot = (atoms[a + 2] | 0) * rowCount; row < rowCount; row++, slot++) {
          let total = 0;
          for (let e = ENTRY_SIZE * rows[row]; e < ENTRY_SIZE * rows[row + 1]; e += ENTRY_SIZE) {
            const r = RESPONSE_SIZE * (entries[e] | 0);
            const x = work[r + 2 + 2 * shape];
            const y = work[r + 3 + 2 * shape];
            total += entries[e + 1] * (re * x - im * y) + entries[e + 2] * (re * y + im * x);
            if (shape === 1 && re !== 0) total += (re * (entries[e + 1] * work[r] + entries[e + 2] * work[r + 1])) / 2;
          }
          out[slot] += total;
        }
      }
    }
  },
);
