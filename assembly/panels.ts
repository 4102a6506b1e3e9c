// The field of one panel. src/kernels/panels.ts gives the formulas and the layout of a record. A placed target is the
// pair (1 + Re ζ, 1 − Re ζ) and the height Im ζ.

import {
  add,
  at,
  both,
  complexProduct,
  complexReciprocal,
  get,
  get2,
  getBoth,
  high,
  low,
  lows,
  mul,
  mulAdd,
  set2,
  spreadIm,
  sub,
  swap,
  total,
  turn,
} from "./simd";

export const PANEL_END = 4;
export const HALF_CHORD = 8;
const LOG_HALF_CHORD = 10;
export const ORDER = 11;
export const FIRST_TERM = 12;
export const FIRST_SAMPLE = 13;
const FIRST_BEND = 14;
const BEND_TERMS = 15;
const SAG = 16;
export const TRANSFORM = 17;
export const PANEL_SIZE = 18;
export const MOST_ORDER = 20;
const NEAR_ELLIPSE: f64 = 1.5;

/** Q_0 to Q_last, as `secondKind` leaves them. */
export const functions = memory.data(16 * (MOST_ORDER + 1), 16);
/** The last target that was placed: the pair, and the height in both lanes. */
const placed = memory.data(32, 16);

export function field(record: usize, slot: i32): i32 {
  return <i32>get(record, slot);
}

/** The position at `a` less that at `b`. */
export function gap(a: usize, b: usize): v128 {
  return add(sub(get2(a, 0), get2(b, 0)), sub(get2(a, 2), get2(b, 2)));
}

export function place(record: usize, point: usize, offset: v128): void {
  const inverse = complexReciprocal(get2(record, HALF_CHORD));
  const fromStart = complexProduct(add(gap(point, record), offset), inverse);
  const fromEnd = complexProduct(add(gap(point, at(record, PANEL_END)), offset), inverse);
  set2(placed, 0, f64x2(low(fromStart), -low(fromEnd)));
  set2(placed, 2, both(low(fromStart) <= -low(fromEnd) ? high(fromStart) : high(fromEnd)));
}

/** ζ at the placed target. */
export function placedPoint(): v128 {
  return f64x2((get(placed, 0) - get(placed, 1)) / 2, get(placed, 2));
}

/** |ζ + 1|² and |ζ − 1|². */
function squares(): v128 {
  return mulAdd(mul(get2(placed, 0), get2(placed, 0)), get2(placed, 2), get2(placed, 2));
}

export function isPlacedNear(): bool {
  return total(f64x2.sqrt(squares())) < 2 * NEAR_ELLIPSE;
}

function heightAtPlaced(record: usize, bends: usize): f64 {
  const before = get(placed, 0);
  const after = get(placed, 1);
  const terms = field(record, BEND_TERMS);
  if (terms == 0 || before <= 0 || after <= 0) return 0;
  const first = at(bends, field(record, FIRST_BEND));
  const xi = (before - after) / 2;
  let s = xi;
  let bend = both(0);
  for (let pass = 0; pass < 12; pass++) {
    let slope = both(0);
    bend = slope;
    for (let k = 2 * terms - 2; k >= 0; k -= 2) {
      slope = mulAdd(bend, slope, both(s));
      bend = mulAdd(get2(first, k), bend, both(s));
    }
    const step = (s + (1 - s * s) * low(bend) - xi) / (1 - 2 * s * low(bend) + (1 - s * s) * low(slope));
    if (abs(step) < 4e-16) break;
    s -= step;
  }
  return (before * after * high(bend)) / ((1 + (1 - s) * low(bend)) * (1 - (1 + s) * low(bend)));
}

export function sideOfPlaced(record: usize, bends: usize): f64 {
  const height = get(placed, 2);
  return height >= (abs(height) > get(record, SAG) ? 0 : heightAtPlaced(record, bends)) ? 1 : -1;
}

export function secondKind(side: f64, last: i32): void {
  const height = get(placed, 2);
  const angle = Math.atan2(2 * abs(height), height * height - get(placed, 0) * get(placed, 1)) / 2;
  const sizes = squares();
  const z = placedPoint();
  const re = lows(z, z);
  const im = spreadIm(z);
  let current = f64x2(
    Math.log(low(sizes) / high(sizes)) / 4,
    -side * (height >= 0 == side > 0 ? angle : Math.PI - angle),
  );
  let back = f64x2(1, 0);
  set2(functions, 0, current);
  for (let k = 0; k < last; k++) {
    const inverse = 1 / <f64>(k + 1);
    const next = sub(mul(turn(current, re, im), both((2 * k + 1) * inverse)), mul(back, both(inverse)));
    back = mul(current, both(k + 1));
    current = next;
    set2(functions, 2 * k + 2, next);
  }
}

/** Σ a_k Q_k for k up to `last`. */
export function combine(coefficients: usize, last: i32): v128 {
  let straight = both(0);
  let crossed = straight;
  for (let k = 0; k <= 2 * last; k += 2) {
    straight = mulAdd(straight, get2(functions, k), getBoth(coefficients, k));
    crossed = mulAdd(crossed, get2(functions, k), getBoth(coefficients, k + 1));
  }
  return mulAdd(straight, swap(crossed), f64x2(-1, 1));
}

export function logToEnd(record: usize): f64 {
  return get(record, LOG_HALF_CHORD) + Math.log(high(squares())) / 2;
}

export function cutTurn(record: usize, bends: usize, point: usize): v128 {
  place(record, point, both(0));
  const chord = get2(record, HALF_CHORD);
  return mul(swap(chord), both(sideOfPlaced(record, bends) / sqrt(total(mul(chord, chord)))));
}

export function angleOf(z: v128): f64 {
  return Math.atan2(high(z), low(z));
}

/** `turn` already includes the panel's half chord. */
export function angleToEnd(turn: v128): f64 {
  return angleOf(complexProduct(f64x2(-get(placed, 1), get(placed, 2)), turn));
}
