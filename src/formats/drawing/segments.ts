// The segments of a drawing: lines, Béziers and elliptic arcs, in one form that affine maps carry over exactly.

import { lineBetween } from "../../geometry/curves/outlines.js";
import { distance } from "../../geometry/curves/piece.js";
import { tracePieces, type Traced } from "../../geometry/curves/trace-pieces.js";
import { EPSILON, largest } from "../../numerics/vectors.js";
import type { Point2 } from "../../types.js";

/** (x, y) goes to (ax + cy + e, bx + dy + f). */
export type Matrix = readonly [a: number, b: number, c: number, d: number, e: number, f: number];

/**
 * A line, or with a bulge the curve start + (3t² − 2t³)(end − start) + p(t) u + q(t) v, where the weights p and q vanish
 * at t = 0 and 1. So an end can be moved without turning the curve there.
 */
export interface Segment {
  readonly start: Point2;
  readonly end: Point2;
  readonly bulge?: { readonly u: Point2; readonly v: Point2; readonly weights: (t: number) => Point2 };
}

/** Segments that follow each other. If it is closed, the last ends where the first starts. */
export interface Chain {
  readonly segments: readonly Segment[];
  readonly closed: boolean;
}

const minus = (a: Point2, b: Point2): Point2 => [a[0] - b[0], a[1] - b[1]];
const ease = (t: number): number => t * t * (3 - 2 * t);
const cubicWeights = (t: number): Point2 => [3 * t * (1 - t) ** 2, 3 * t * t * (1 - t)];

export function cubic(start: Point2, first: Point2, second: Point2, end: Point2): Segment {
  const [u, v, chord] = [minus(first, start), minus(second, end), minus(end, start)];
  const length = distance(start, end);
  const rounding = 8 * EPSILON * largest([...start, ...end]) * length;
  const onChord = ([x, y]: Point2, sign: number): boolean => {
    const along = sign * (x * chord[0] + y * chord[1]);
    return Math.abs(x * chord[1] - y * chord[0]) <= rounding && along >= -rounding && along <= length ** 2 + rounding;
  };
  const straight = length > 0 ? onChord(u, 1) && onChord(v, -1) : largest([...u, ...v]) === 0;
  return straight ? { start, end } : { start, end, bulge: { u, v, weights: cubicWeights } };
}

export function quadratic(start: Point2, control: Point2, end: Point2): Segment {
  const towards = ([x, y]: Point2): Point2 => [x + (2 * (control[0] - x)) / 3, y + (2 * (control[1] - y)) / 3];
  return cubic(start, towards(start), towards(end), end);
}

/** The arc centre + u sin φ + v cos φ for φ from −`half` to `half`, whose ends must be `start` and `end`. */
export function ellipticArc(start: Point2, end: Point2, u: Point2, v: Point2, half: number): Segment {
  const weights = (t: number): Point2 => [
    Math.sin(half * (2 * t - 1)) - Math.sin(half) * (2 * ease(t) - 1),
    2 * Math.sin(half * t) * Math.sin(half * (1 - t)),
  ];
  return { start, end, bulge: { u, v, weights } };
}

export function pointAt({ start, end, bulge }: Segment, t: number): Point2 {
  if (t === 0 || t === 1) return t === 0 ? start : end;
  const [anchor, share] = t <= 0.5 ? [start, t] : [end, 1 - t];
  const along = (t <= 0.5 ? 1 : -1) * (bulge ? ease(share) : share);
  const [x, y] = [along * (end[0] - start[0]), along * (end[1] - start[1])];
  if (!bulge) return [anchor[0] + x, anchor[1] + y];
  const { u, v, weights } = bulge;
  const [p, q] = weights(t);
  return [anchor[0] + (x + p * u[0] + q * v[0]), anchor[1] + (y + p * u[1] + q * v[1])];
}

/** The ends of a line, or `steps` + 1 points of a curve. */
export function samplesOf(segment: Segment, steps: number): Point2[] {
  if (!segment.bulge) return [segment.start, segment.end];
  return Array.from({ length: steps + 1 }, (_, j) => pointAt(segment, j / steps));
}

/** The size of the numbers that place a segment, which sets its rounding. */
export function magnitudeOf(segment: Segment): number {
  return samplesOf(segment, 3).reduce((most, [x, y]) => Math.max(most, Math.abs(x), Math.abs(y)), 0);
}

export function mapPoint([a, b, c, d, e, f]: Matrix, [x, y]: Point2): Point2 {
  return [a * x + c * y + e, b * x + d * y + f];
}

export function mapSegment(matrix: Matrix, { start, end, bulge }: Segment): Segment {
  const linear: Matrix = [matrix[0], matrix[1], matrix[2], matrix[3], 0, 0];
  return {
    start: mapPoint(matrix, start),
    end: mapPoint(matrix, end),
    bulge: bulge && { ...bulge, u: mapPoint(linear, bulge.u), v: mapPoint(linear, bulge.v) },
  };
}

/** The chain of lines through some points. */
export function chainThrough(points: readonly Point2[], closed: boolean): Chain {
  const starts = closed ? points : points.slice(0, -1);
  return { segments: starts.map((start, j) => ({ start, end: points[(j + 1) % points.length] })), closed };
}

/** The signed area that segments enclose, from eight chords to a curve. */
export function roughArea(segments: readonly Segment[]): number {
  const points = segments.flatMap((segment) => samplesOf(segment, 8)).map((point) => minus(point, segments[0].start));
  return points.reduce((area, [x, y], j) => area + (points.at(j - 1)![0] * y - points.at(j - 1)![1] * x) / 2, 0);
}

export function traceSegment(segment: Segment): Traced {
  if (!segment.bulge) return lineBetween(segment.start, segment.end);
  return tracePieces("curve", (t) => pointAt(segment, t), [0, 1], 0);
}
