// Blocks of the matrix of the panels' equations. src/kernels/panel-blocks.ts gives the layouts.

import {
  angleToEnd,
  combine,
  cutTurn,
  field,
  functions,
  HALF_CHORD,
  isPlacedNear,
  logToEnd,
  MOST_ORDER,
  ORDER,
  PANEL_END,
  PANEL_SIZE,
  place,
  placedPoint,
  secondKind,
  sideOfPlaced,
  TRANSFORM,
} from "./panels";
import {
  add,
  at,
  both,
  clear,
  complexProduct,
  dot2,
  get,
  get2,
  getInt,
  highs,
  lows,
  mul,
  mulAdd,
  reciprocal,
  set,
  set2,
  sub,
  total,
  totals,
} from "./simd";

const TARGET_SIZE = 8;
const ENTRY_SIZE = 3;
const ATOM_SIZE = 5;
const RESPONSE_SIZE = 2 * MOST_ORDER + 4;
const MOST_NODES = 32;
/** The real and the imaginary parts of 1 / (ζ − s_j). */
const inverses = memory.data(16 * MOST_NODES, 16);

/** Lanes hold nodes. */
function distantSecondKind(rule: usize, m: i32, last: i32): void {
  const z = placedPoint();
  const y = f64x2.neg(highs(z, z));
  for (let j = 0; j < m; j += 2) {
    const along = sub(lows(z, z), get2(rule, j));
    const inverse = reciprocal(dot2(along, y, along, y));
    set2(inverses, 2 * j, mul(along, inverse));
    set2(inverses, 2 * j + 2, mul(y, inverse));
  }
  for (let k = 0, row = at(rule, m); k <= last; k++) {
    let re = both(0);
    let im = re;
    for (let q = inverses, end = at(inverses, 2 * m); q < end; q += 32, row += 16) {
      re = mulAdd(re, v128.load(row), v128.load(q));
      im = mulAdd(im, v128.load(row), v128.load(q, 16));
    }
    set2(functions, 2 * k, totals(re, im));
  }
}

function shapeSums(transforms: usize, first: i32, order: i32, last: i32, out: usize): void {
  if (first >= 0) {
    for (let shape = 0; shape <= last; shape++)
      set2(out, 2 * shape, inline.always(combine(at(transforms, first + shape * (2 * order + 2)), order)));
    return;
  }
  set2(out, 0, mul(sub(get2(functions, 0), get2(functions, 2)), both(0.5)));
  set2(out, 2, mul(add(get2(functions, 0), get2(functions, 2)), both(0.5)));
  for (let i = 4; i <= 2 * last; i += 2)
    set2(out, i, f64x2.div(sub(get2(functions, i), get2(functions, i - 4)), both(i - 1)));
}

export function panelBlock(
  panels: usize,
  bends: usize,
  transforms: usize,
  rule: usize,
  m: i32,
  targets: usize,
  targetCount: i32,
  rows: usize,
  entries: usize,
  rowCount: i32,
  atoms: usize,
  atomCount: i32,
  columnCount: i32,
  work: usize,
  out: usize,
): void {
  clear(out, rowCount * columnCount);
  for (let first = 0, end = 0; first < ATOM_SIZE * atomCount; first = end) {
    const k = get(atoms, first);
    const record = at(panels, PANEL_SIZE * <i32>k);
    let last = 1;
    let charged = false;
    for (; end < ATOM_SIZE * atomCount && get(atoms, end) == k; end += ATOM_SIZE) {
      last = max(last, field(atoms, end + 1));
      if (get(atoms, end + 1) == 1 && get(atoms, end + 4) != 0) charged = true;
    }
    const transform = field(record, TRANSFORM);
    const needed = transform < 0 ? last : field(record, ORDER);
    let rotation = both(0);
    for (let i = 0, home: f64 = -1; i < targetCount; i++) {
      const target = at(targets, TARGET_SIZE * i);
      const response = at(work, RESPONSE_SIZE * i);
      if (charged && get(target, 6) != home) {
        home = get(target, 6);
        if (home >= 0)
          rotation = complexProduct(
            cutTurn(at(panels, PANEL_SIZE * <i32>home), bends, at(record, PANEL_END)),
            get2(record, HALF_CHORD),
          );
      }
      inline.always(place(record, target, get2(target, 4)));
      if (!isPlacedNear()) inline.always(distantSecondKind(rule, m, needed));
      else secondKind(get(target, 6) == k ? get(target, 7) : sideOfPlaced(record, bends), needed);
      shapeSums(transforms, transform, needed, last, at(response, 2));
      if (charged) set2(response, 0, f64x2(logToEnd(record), home < 0 ? 0 : angleToEnd(rotation)));
    }
    for (let a = first; a < end; a += ATOM_SIZE) {
      const shape = field(atoms, a + 1);
      const factor = f64x2(-get(atoms, a + 4) / Math.PI, get(atoms, a + 3) / Math.PI);
      const strength = shape == 1 ? -get(atoms, a + 4) / (2 * Math.PI) : 0;
      const column = at(out, field(atoms, a + 2) * rowCount);
      for (let row = 0, e = entries; row < rowCount; row++) {
        let sum = both(0);
        for (const stop = at(entries, ENTRY_SIZE * getInt(rows, row + 1)); e < stop; e += 8 * ENTRY_SIZE) {
          const response = at(work, RESPONSE_SIZE * field(e, 0));
          let value = complexProduct(get2(response, 2 + 2 * shape), factor);
          if (strength != 0) value = mulAdd(value, get2(response, 0), both(strength));
          sum = mulAdd(sum, value, get2(e, 1));
        }
        set(column, row, get(column, row) + total(sum));
      }
    }
  }
}
