// Evaluation from a quadtree with a polynomial for each side of a panel. src/kernels/sided-cells.ts gives the layouts.

import { at, both, get, get2, getBoth, getInt, high, low, mul, polynomial, set, set2, sub, swap, total } from "./simd";

const FINEST_LEVEL = 30;
const GRID: f64 = 1073741824;
const NOT_READY = 0;
const OUTSIDE = -1;

function findEntry(tree: usize, grid: v128): i32 {
  if (!i64x2.all_true(v128.and(f64x2.ge(grid, both(0)), f64x2.lt(grid, both(GRID))))) return NOT_READY;
  const column = <i32>low(grid);
  const row = <i32>high(grid);
  let entry = getInt(tree, 0);
  for (let bit = FINEST_LEVEL - 1; entry > 0; bit--)
    entry = getInt(tree, entry + ((column >> bit) & 1) + 2 * ((row >> bit) & 1));
  return entry;
}

export function evaluateSided(
  settings: usize,
  tree: usize,
  records: usize,
  targets: usize,
  m: i32,
  components: i32,
  out: usize,
  left: usize,
): i32 {
  const scale = getBoth(settings, 0);
  // The searches come first, in a loop of their own, where their loads overlap. `left` holds their results.
  for (let i = 0; i < m; i++) {
    const grid = mul(sub(mul(get2(targets, 2 * i), scale), get2(settings, 1)), getBoth(settings, 3));
    store<i32>(left + 4 * i, inline.always(findEntry(tree, grid)));
  }
  let count = 0;
  for (let i = 0; i < m; i++) {
    const entry = getInt(left, i);
    let value = both(NaN);
    let undecided = entry == NOT_READY;
    if (entry < OUTSIDE) {
      const record = at(records, -entry - 2);
      const z = mul(sub(mul(get2(targets, 2 * i), scale), get2(record, 0)), getBoth(record, 2));
      const heightTerms = <i32>get(record, 5);
      let terms = <i32>get(record, 3);
      let p = at(record, 6);
      if (heightTerms > 0) {
        const along = total(mul(z, get2(p, 0)));
        const across = mul(swap(z), get2(p, 0));
        let height: f64 = 0;
        for (let k = 3 + heightTerms; k > 3; k--) height = height * along + get(p, k);
        const above = low(across) - high(across) - height;
        const onLeft = above > get(p, 2);
        undecided = !onLeft && above >= get(p, 3);
        p = at(p, 4 + heightTerms + (onLeft ? 0 : 2 * terms));
        if (!onLeft) terms = <i32>get(record, 4);
      }
      if (terms > 0) value = inline.always(polynomial(p, terms, z));
    }
    if (undecided) store<i32>(left + 4 * count++, i);
    if (components == 1) set(out, i, low(value));
    else set2(out, 2 * i, mul(value, f64x2(1, -1)));
  }
  return count;
}
