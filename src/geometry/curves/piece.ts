// A piece: a straight or gently bent stretch of a boundary, exact at its ends. kernels/bends.ts gives its form.

import { bendValues, evaluateBend, heightOver, parameterOver } from "../../kernels/bends.js";
import { shiftLocal } from "../../kernels/expansions.js";
import { END, span, spotAt, START, valueAt, type Spot } from "../../numerics/spots.js";
import type { Point2 } from "../../types.js";

export interface Piece {
  readonly start: Point2;
  readonly end: Point2;
  readonly bend: Float64Array;
  /** The user's parameter at the start and at the end. */
  readonly from: number;
  readonly to: number;
  /** Where that parameter comes to rest at one end: its change is this power of the distance from there. */
  readonly rest?: { readonly end: 0 | 1; readonly power: number };
}

export const STRAIGHT = /* @__PURE__ */ new Float64Array(0);

export function distance(a: Point2, b: Point2): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}

export function chordLength({ start, end }: Piece): number {
  return distance(start, end);
}

/** A vector in units of half the chord, in the user's. */
function fromChord({ start, end }: Piece, re: number, im: number): Point2 {
  const x = (end[0] - start[0]) / 2;
  const y = (end[1] - start[1]) / 2;
  return [x * re - y * im, y * re + x * im];
}

/** The position less that of the nearer end: the start, up to the middle. */
export function offsetOn(piece: Piece, [before, after]: Spot): Point2 {
  evaluateBend(piece.bend, 0, piece.bend.length / 2, before - after);
  const lift = 4 * before * after;
  return fromChord(piece, (before <= after ? 2 * before : -2 * after) + lift * bendValues[0], lift * bendValues[1]);
}

export function pointOn(piece: Piece, spot: Spot): Point2 {
  const anchor = spot[0] <= spot[1] ? piece.start : piece.end;
  const [x, y] = offsetOn(piece, spot);
  return [anchor[0] + x, anchor[1] + y];
}

/** dz/ds. */
export function tangentOn(piece: Piece, [before, after]: Spot): Point2 {
  const s = before - after;
  evaluateBend(piece.bend, 0, piece.bend.length / 2, s);
  const [re, im, slopeRe, slopeIm] = bendValues;
  return fromChord(piece, 1 - 2 * s * re + (1 - s * s) * slopeRe, (1 - s * s) * slopeIm - 2 * s * im);
}

/** The unit normal on the right of the direction, times `sign`. */
export function normalOn(piece: Piece, spot: Spot, sign: number): Point2 {
  const [x, y] = tangentOn(piece, spot);
  const length = sign * Math.hypot(x, y);
  return [y / length + 0, -x / length + 0];
}

/** The coefficients of (1 − s²) M(s). */
function deviation(bend: Float64Array): Float64Array {
  return new Float64Array(bend.length + 4).map((_, i) => (bend[i] ?? 0) - (bend[i - 4] ?? 0));
}

/** The M for which (1 − s²) M(s) is the given complex polynomial, up to a linear one. */
export function bendOf(polynomial: Float64Array): Float64Array {
  const bend = new Float64Array(Math.max(0, polynomial.length - 4));
  for (let i = bend.length - 1; i >= 0; i--) bend[i] = (bend[i + 4] ?? 0) - polynomial[i + 4];
  return bend;
}

/** d²z/ds². */
function accelerationOn(piece: Piece, [before, after]: Spot): Point2 {
  const { bend } = piece;
  let [re, im] = [0, 0];
  for (let k = bend.length / 2 + 1; k >= 2; k--) {
    re = re * (before - after) + k * (k - 1) * ((2 * k < bend.length ? bend[2 * k] : 0) - bend[2 * k - 4]);
    im = im * (before - after) + k * (k - 1) * ((2 * k < bend.length ? bend[2 * k + 1] : 0) - bend[2 * k - 3]);
  }
  return fromChord(piece, re, im);
}

/** Positive where the piece turns left. */
export function curvatureOn(piece: Piece, spot: Spot): number {
  const [x, y] = tangentOn(piece, spot);
  const [ax, ay] = accelerationOn(piece, spot);
  const speed = Math.hypot(x, y);
  return ((x / speed) * ay - (y / speed) * ax) / speed / speed;
}

/** A bound on the distance from the chord, in units of half the chord. */
export function sagOf(bend: Float64Array): number {
  let sag = 0;
  for (let i = 1; i < bend.length; i += 2) sag += Math.abs(bend[i]);
  return sag;
}

function warped({ rest }: Piece, spot: Spot, inverse: boolean): Spot {
  if (!rest) return spot;
  const near = Math.max(0, spot[rest.end]) ** (inverse ? 1 / rest.power : rest.power);
  return rest.end === 0 ? [near, 1 - near] : [1 - near, near];
}

export function parameterOn(piece: Piece, spot: Spot): number {
  return valueAt(piece.from, piece.to, warped(piece, spot, false));
}

export function spotOf(piece: Piece, t: number): Spot {
  return warped(piece, [(t - piece.from) / (piece.to - piece.from), (piece.to - t) / (piece.to - piece.from)], true);
}

/** The bend of the stretch between two spots, over its own chord. Terms below rounding are dropped. */
export function bendBetween(bend: Float64Array, from: Spot, to: Spot): Float64Array {
  if (bend.length === 0 || (from === START && to === END)) return bend;
  const width = span(from, to);
  const terms = new Float64Array(bend.length + 4);
  shiftLocal(deviation(bend), 0, (from[0] - from[1] + to[0] - to[1]) / 2, 0, width, terms.length / 2, terms, 0);
  let [re, im] = [width, 0];
  for (let i = 2; i < terms.length; i += 4) [re, im] = [re + terms[i], im + terms[i + 1]];
  const raw = bendOf(terms);
  const square = re * re + im * im;
  const own = raw.map((part, i) => (part * re + (i & 1 ? -raw[i - 1] : raw[i + 1]) * im) / square);
  return own.subarray(0, (own.findLastIndex((part) => Math.abs(part) > 1e-17) | 1) + 1);
}

/** The stretch between two spots, which may be in either order. */
export function slicePiece(
  piece: Piece,
  from: Spot,
  to: Spot,
  start = pointOn(piece, from),
  end = pointOn(piece, to),
): Piece {
  const resting = piece.rest ? [from, to].findIndex((spot) => spot[piece.rest!.end] === 0) : -1;
  return {
    start,
    end,
    bend: bendBetween(piece.bend, from, to),
    from: parameterOn(piece, from),
    to: parameterOn(piece, to),
    rest: resting < 0 ? undefined : { end: resting as 0 | 1, power: piece.rest!.power },
  };
}

export function reversePiece(piece: Piece): Piece {
  return slicePiece(piece, END, START, piece.end, piece.start);
}

/** The spot of the piece that lies over a spot of its chord. */
export function spotOver(bend: Float64Array, [before, after]: Spot): Spot {
  if (bend.length === 0) return [before, after];
  const s = parameterOver(bend, 0, bend.length / 2, before - after);
  return [before / (1 + (1 - s) * bendValues[0]), after / (1 - (1 + s) * bendValues[0])];
}

/** A point's place along the chord, and how far it lies to the left of the chord and of the piece. */
export function overChord(piece: Piece, [x, y]: Point2): { along: Spot; ofChord: number; ofPiece: number } {
  const { start, end, bend } = piece;
  const length = chordLength(piece);
  const [ux, uy] = [(end[0] - start[0]) / length, (end[1] - start[1]) / length];
  const before = ((x - start[0]) * ux + (y - start[1]) * uy) / length;
  const after = ((end[0] - x) * ux + (end[1] - y) * uy) / length;
  const anchor = before <= after ? start : end;
  const ofChord = (y - anchor[1]) * ux - (x - anchor[0]) * uy;
  const height = (length / 2) * heightOver(bend, 0, bend.length / 2, 2 * before, 2 * after);
  return { along: [before, after], ofChord, ofPiece: ofChord - height };
}

/** The spot nearest to a point: the best of a few samples, and then Newton's method. */
export function nearestOn(piece: Piece, point: Point2): Spot {
  if (piece.bend.length === 0) {
    const { along } = overChord(piece, point);
    return along[0] <= 0 ? START : along[1] <= 0 ? END : along;
  }
  const gapAt = (s: number): number => distance(pointOn(piece, spotAt(s)), point);
  let s = [-0.5, 0, 0.5, 1].reduce((best, other) => (gapAt(other) < gapAt(best) ? other : best), -1);
  let [low, high] = [Math.max(-1, s - 0.5), Math.min(1, s + 0.5)];
  for (let pass = 0; pass < 60 && high - low > 2e-16; pass++) {
    const spot = spotAt(s);
    const [[x, y], [tx, ty], [ax, ay]] = [pointOn(piece, spot), tangentOn(piece, spot), accelerationOn(piece, spot)];
    const slope = (x - point[0]) * tx + (y - point[1]) * ty;
    if (slope < 0) low = s;
    else high = s;
    const next = s - slope / (tx * tx + ty * ty + (x - point[0]) * ax + (y - point[1]) * ay);
    if (Math.abs(next - s) < 4e-16) break;
    s = next > low && next < high ? next : (low + high) / 2;
  }
  return s === -1 ? START : s === 1 ? END : spotAt(s);
}

/** The piece's share in how many times a closed chain winds round a point: its crossings of the ray towards +x. */
export function windingShare(piece: Piece, point: Point2): number {
  const { ofChord, ofPiece } = overChord(piece, point);
  const rises = Number(piece.end[1] > point[1]) - Number(piece.start[1] > point[1]);
  const crosses = rises > 0 === ofChord >= 0 ? rises : 0;
  return crosses + Number(ofPiece >= 0) - Number(ofChord >= 0);
}

/** The piece's share in the area of a closed chain, ∮ (z − origin) × dz / 2. */
export function areaShare({ start, end, bend }: Piece, origin: Point2): number {
  const triangle = (start[0] - origin[0]) * (end[1] - origin[1]) - (start[1] - origin[1]) * (end[0] - origin[0]);
  if (bend.length === 0) return triangle / 2;
  // Between the piece and its chord lies ∫ Im ζ d(Re ζ), term by term.
  const terms = deviation(bend);
  terms[2] += 1;
  let lens = 0;
  for (let j = 0; 2 * j < terms.length; j++)
    for (let k = 1 + (j & 1); 2 * k < terms.length; k += 2) lens += (2 * k * terms[2 * j + 1] * terms[2 * k]) / (j + k);
  return triangle / 2 - (lens * distance(start, end) ** 2) / 4;
}
