// The steps of a multipole sum in space. src/kernels/steps.ts gives the formulas and the layouts.

import {
  add,
  addTo2,
  at,
  both,
  clear,
  dot3,
  get,
  get2,
  getBoth,
  getInt,
  high,
  low,
  mul,
  mulAdd,
  reciprocal,
  set,
  sub,
  totals,
} from "./simd";
import { addAt, addBasis, HEADER } from "./solid";
import { LANES, norm, STEP_BYTES, translate } from "./translations";

const EVALUATE = 3;
const EXPAND = 4;
const STAGE_BITS = 0xffff8;

/** An entry of two records, one to a lane. */
function pair(first: usize, second: usize, index: i32): v128 {
  return f64x2(get(first, index), get(second, index));
}

function evaluate(
  outer: usize,
  degrees: i32,
  precision: f64,
  table: usize,
  point: usize,
  value: usize,
  slope: usize,
  wanted: i32,
): void {
  const x = get(point, 0) - get(outer, 0);
  const y = get(point, 1) - get(outer, 1);
  const z = get(point, 2) - get(outer, 2);
  const distance = sqrt(x * x + y * y + z * z);
  const top = <i32>get(outer, 4);
  const expansion = distance < get(outer, -1) ? at(outer, 2 + HEADER + (top + 1) * (top + 2)) : outer;
  const ratio = min(distance, get(outer, -2)) / max(distance, get(outer, -2));
  let degree = 0;
  for (let size: f64 = 1; degree < degrees - 1 && size > precision; size *= ratio) degree++;
  if (wanted & 1) addAt(expansion, table, point, 0, value, degree);
  if (wanted & 2) addAt(expansion, table, point, 1, slope, degree);
}

function expand(
  charges: usize,
  count: i32,
  expansion: usize,
  degrees: i32,
  table: usize,
  factors: usize,
  work: usize,
): void {
  const scale = getBoth(expansion, 3);
  const zero = both(0);
  clear(work, 2 * degrees * (degrees + 1));
  for (; count > 0; count -= 2, charges += 64) {
    const second = count > 1 ? charges + 32 : charges;
    const x = mul(scale, sub(pair(charges, second, 0), getBoth(expansion, 0)));
    const y = mul(scale, sub(pair(charges, second, 1), getBoth(expansion, 1)));
    const z = mul(scale, sub(pair(charges, second, 2), getBoth(expansion, 2)));
    const inverse = get(expansion, 5) == 0 ? reciprocal(dot3(x, y, z, x, y, z)) : both(1);
    const q = mul(mul(scale, f64x2.sqrt(inverse)), f64x2(get(charges, 3), count > 1 ? get(second, 3) : 0));
    const stretch = mul(inverse, both(65536));
    addBasis(mul(stretch, x), mul(stretch, y), mul(stretch, z), q, zero, zero, zero, degrees - 1, table, work, 2);
  }
  for (let l = 0, slot = 0; l < degrees; l++) {
    for (let m = 0; m <= l; m++, slot += 2) {
      const factor = norm(factors, l, m, 0);
      const moments = totals(get2(work, 2 * slot), get2(work, 2 * slot + 2));
      addTo2(expansion, HEADER + slot, mul(moments, both((m ? 2 : 1) * factor * factor)));
    }
  }
}

function addToPair(first: usize, second: usize, index: i32, sums: v128): void {
  const before = pair(first, second, index);
  set(second, index, high(add(before, sums)));
  set(first, index, low(add(before, sums)));
}

/** Two targets, one to a lane. `next` is 0 if they are the same, and otherwise 1. */
function sumCharges(
  charges: usize,
  end: usize,
  point: usize,
  next: i32,
  value: usize,
  slope: usize,
  wanted: i32,
): void {
  const second = at(point, 3 * next);
  const x = pair(point, second, 0);
  const y = pair(point, second, 1);
  const z = pair(point, second, 2);
  const zero = both(0);
  const one = both(1);
  let sum = zero;
  let gx = zero;
  let gy = zero;
  let gz = zero;
  for (; charges < end; charges += 32) {
    const rx = sub(v128.load64_splat(charges), x);
    const ry = sub(v128.load64_splat(charges, 8), y);
    const rz = sub(v128.load64_splat(charges, 16), z);
    const square = dot3(rx, ry, rz, rx, ry, rz);
    const inverse = v128.and(f64x2.div(one, f64x2.sqrt(square)), f64x2.ne(square, zero));
    const term = mul(inverse, v128.load64_splat(charges, 24));
    sum = add(sum, term);
    if (wanted & 2) {
      const cube = mul(term, mul(inverse, inverse));
      gx = mulAdd(gx, cube, rx);
      gy = mulAdd(gy, cube, ry);
      gz = mulAdd(gz, cube, rz);
    }
  }
  if (wanted & 1) addToPair(value, at(value, next), 0, sum);
  if (wanted & 2) {
    addToPair(slope, at(slope, 3 * next), 0, gx);
    addToPair(slope, at(slope, 3 * next), 1, gy);
    addToPair(slope, at(slope, 3 * next), 2, gz);
  }
}

export function runSteps(
  steps: usize,
  count: i32,
  precision: f64,
  table: usize,
  factors: usize,
  charges: usize,
  given: usize,
  formed: usize,
  points: usize,
  wanted: i32,
  values: usize,
  slopes: usize,
  work: usize,
): void {
  for (const end = steps + count * STEP_BYTES; steps < end;) {
    const code = getInt(steps, 0);
    const kind = code & 7;
    const from = getInt(steps, 1);
    const to = getInt(steps, 2);
    const sourceSize = getInt(steps, 3);
    const targetSize = getInt(steps, 4);
    const expansions = code & STAGE_BITS ? formed : given;
    const first = at(charges, 4 * from);
    let taken = 1;
    if (kind < EVALUATE) {
      while (taken < LANES && steps + taken * STEP_BYTES < end && getInt(steps, 5 * taken) == code) taken++;
      translate(steps, taken, factors, expansions, formed, work);
    } else if (kind == EXPAND) expand(first, sourceSize, at(formed, to), targetSize, table, factors, work);
    else {
      for (let i = to, last = to + targetSize - 1; i <= last; i++) {
        const point = at(points, 3 * i);
        const value = at(values, i);
        const slope = at(slopes, 3 * i);
        if (kind == EVALUATE) evaluate(at(expansions, from), sourceSize, precision, table, point, value, slope, wanted);
        else sumCharges(first, at(first, 4 * sourceSize), point, <i32>(i++ < last), value, slope, wanted);
      }
    }
    steps += taken * STEP_BYTES;
  }
}
