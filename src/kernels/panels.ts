// The field of one panel, exact at any distance.
//
// A panel runs from a to b, and ζ = (x − (a + b) / 2) / d with d = (b − a) / 2. Its field is the Cauchy integral of a
// polynomial in ζ and a logarithm,
//
//   W(x) = Σ_{k≤p} g_k Q_k(ζ) + A log(x − b),   Q_k(ζ) = ½ ∫ P_k(s) / (ζ − s) ds,
//
// with Legendre's functions P and Q. By Cauchy's theorem a bent panel has the field of its chord, but for the branch
// of Q_0 in the lens between the two (Helsing and Ojala, J. Comput. Phys. 227, 2008).
//
// A position is the exact sum of two doubles in each coordinate, stored as x, y, low x, low y. So panels far smaller
// than the rounding of their corner's coordinates keep their shapes.

import { heightOver } from "./bends.js";

/** The slots of a panel's record. The three that start with FIRST are offsets into other arrays. */
export const PANEL_START = 0;
export const PANEL_END = 4;
export const HALF_CHORD = 8;
export const LOG_HALF_CHORD = 10;
export const ORDER = 11;
export const FIRST_TERM = 12;
export const FIRST_SAMPLE = 13;
export const FIRST_BEND = 14;
export const BEND_TERMS = 15;
/** A bound on |Im ζ| along the panel. */
export const SAG = 16;
/** Where a bent panel's matrix from shapes to Legendre terms starts, or −1. */
export const TRANSFORM = 17;
export const PANEL_SIZE = 18;

export const MOST_ORDER = 20;
/** Each panel's own field is infinite at its ends, though the sum is not. Points on it keep this far from them in ζ. */
export const INSET = 1e-17;
/**
 * Outside the ellipse with foci ±1 and this half-width, Gauss' rule on m nodes gives Q_k to 2.6^(k − 2m). Inside it,
 * Legendre's recurrence multiplies the rounding by 2.6^k at most, which the fall of g_k makes up for.
 */
export const NEAR_ELLIPSE = 1.5;

/** The last target that was placed: 1 + Re ζ, 1 − Re ζ and Im ζ, each with all its digits. */
export const placed = new Float64Array(3);

/** Places the point at `points[i]`, moved by (dx, dy), in the frame of the panel whose record starts at p. */
export function place(panels: Float64Array, p: number, points: Float64Array, i: number, dx: number, dy: number): void {
  const x = panels[p + HALF_CHORD];
  const y = panels[p + HALF_CHORD + 1];
  const ux = x / (x * x + y * y);
  const uy = y / (x * x + y * y);
  const ax = points[i] - panels[p] + (points[i + 2] - panels[p + 2]) + dx;
  const ay = points[i + 1] - panels[p + 1] + (points[i + 3] - panels[p + 3]) + dy;
  const bx = points[i] - panels[p + 4] + (points[i + 2] - panels[p + 6]) + dx;
  const by = points[i + 1] - panels[p + 5] + (points[i + 3] - panels[p + 7]) + dy;
  placed[0] = ax * ux + ay * uy;
  placed[1] = -(bx * ux + by * uy);
  placed[2] = placed[0] <= placed[1] ? ay * ux - ax * uy : by * ux - bx * uy;
}

/** The panel's Im ζ at the placed target's Re ζ, or 0 past its ends. */
export function heightAtPlaced(panels: Float64Array, p: number, bends: Float64Array): number {
  return heightOver(bends, panels[p + FIRST_BEND], panels[p + BEND_TERMS], placed[0], placed[1]);
}

/** 1 if the placed target is on the panel or to its left, and −1 otherwise. */
export function sideOfPlaced(panels: Float64Array, p: number, bends: Float64Array): number {
  return placed[2] >= (Math.abs(placed[2]) > panels[p + SAG] ? 0 : heightAtPlaced(panels, p, bends)) ? 1 : -1;
}

/** The half-width of the ellipse with foci ±1 through the placed target. */
export function ellipseOfPlaced(): number {
  const square = placed[2] * placed[2];
  return (Math.sqrt(placed[0] * placed[0] + square) + Math.sqrt(placed[1] * placed[1] + square)) / 2;
}

/** Im Q_0 = arg((ζ + 1) / (ζ − 1)) / 2 at the placed target, on the branch of the given side of the panel. */
export function angleOfPlaced(side: number): number {
  const height = Math.abs(placed[2]);
  const angle = Math.atan2(2 * height, height * height - placed[0] * placed[1]) / 2;
  return -side * (placed[2] >= 0 === side > 0 ? angle : Math.PI - angle);
}

/** Writes Q_0 to Q_last at the placed target, by (k + 1) Q_(k+1) = (2k + 1) ζ Q_k − k Q_(k−1). */
export function secondKind(side: number, last: number, out: Float64Array): void {
  const x = (placed[0] - placed[1]) / 2;
  const y = placed[2];
  let re = (out[0] = Math.log((placed[0] * placed[0] + y * y) / (placed[1] * placed[1] + y * y)) / 4);
  let im = (out[1] = angleOfPlaced(side));
  for (let k = 0, backRe = 1, backIm = 0; k < last; k++) {
    const nextRe = ((2 * k + 1) * (x * re - y * im) - backRe) / (k + 1);
    const nextIm = ((2 * k + 1) * (x * im + y * re) - backIm) / (k + 1);
    backRe = (k + 1) * re;
    backIm = (k + 1) * im;
    re = out[2 * k + 2] = nextRe;
    im = out[2 * k + 3] = nextIm;
  }
}

const functions = new Float64Array(2 * MOST_ORDER + 2);

/**
 * Adds Σ g_k Q_k at the placed target to `out[slot]`, on the given side or, for 0, on its own. `rule` starts with m
 * Gauss nodes s_j. From `first`, `charges` has the m real and then the m imaginary parts of ½ w_j Σ g_k P_k(s_j).
 */
export function addCauchyIntegral(
  panels: Float64Array,
  p: number,
  bends: Float64Array,
  terms: Float64Array,
  side: number,
  rule: Float64Array,
  m: number,
  charges: Float64Array,
  first: number,
  out: Float64Array,
  slot: number,
): void {
  let re = 0;
  let im = 0;
  if (ellipseOfPlaced() < NEAR_ELLIPSE) {
    const order = panels[p + ORDER];
    secondKind(side || sideOfPlaced(panels, p, bends), order, functions);
    for (let k = 0, g = panels[p + FIRST_TERM] | 0; k <= 2 * order; k += 2, g += 2) {
      re += terms[g] * functions[k] - terms[g + 1] * functions[k + 1];
      im += terms[g] * functions[k + 1] + terms[g + 1] * functions[k];
    }
  } else {
    const x = (placed[0] - placed[1]) / 2;
    const y = placed[2];
    for (let j = 0; j < m; j++) {
      const along = x - rule[j];
      const inverse = 1 / (along * along + y * y);
      re += (charges[first + j] * along + charges[first + m + j] * y) * inverse;
      im += (charges[first + m + j] * along - charges[first + j] * y) * inverse;
    }
  }
  out[slot] += re;
  out[slot + 1] += im;
}

/** log |x − b| at the placed target. */
export function logToEnd(panels: Float64Array, p: number): number {
  return panels[p + LOG_HALF_CHORD] + Math.log(placed[1] * placed[1] + placed[2] * placed[2]) / 2;
}

/**
 * Writes the unit number that turns x − c, in the user's axes, so that its principal argument has no jump along the
 * panel at p: the cut then leaves c at right angles to the chord, away from the panel. It places c.
 */
export function cutTurn(
  panels: Float64Array,
  p: number,
  bends: Float64Array,
  points: Float64Array,
  c: number,
  out: Float64Array,
): void {
  place(panels, p, points, c, 0, 0);
  const x = panels[p + HALF_CHORD];
  const y = panels[p + HALF_CHORD + 1];
  const factor = sideOfPlaced(panels, p, bends) / Math.sqrt(x * x + y * y);
  out[0] = factor * y;
  out[1] = factor * x;
}

/** arg(x − b) at the placed target, after a turn. */
export function angleToEnd(panels: Float64Array, p: number, turn: Float64Array): number {
  const x = -placed[1] * panels[p + HALF_CHORD] - placed[2] * panels[p + HALF_CHORD + 1];
  const y = placed[2] * panels[p + HALF_CHORD] - placed[1] * panels[p + HALF_CHORD + 1];
  return Math.atan2(x * turn[1] + y * turn[0], x * turn[0] - y * turn[1]);
}
