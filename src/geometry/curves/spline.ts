// A smooth open curve through given points: the cubic spline in chord length, whose first two and last two cubics are
// the same ("not a knot"; de Boor, A Practical Guide to Splines, 1978, ch. IV).

import type { Point2 } from "../../types.js";
import { distance } from "./piece.js";
import { tracePieces, type Traced } from "./trace-pieces.js";

/** The slope at each knot, from the steps and the slopes of the chords. A tridiagonal solve; O(n). */
function knotSlopes(steps: readonly number[], chords: readonly number[]): number[] {
  const n = steps.length;
  if (n === 1) return [chords[0], chords[0]];
  if (n === 2) {
    const bend = (chords[1] - chords[0]) / (steps[0] + steps[1]);
    return [chords[0] - bend * steps[0], chords[0] + bend * steps[0], chords[1] + bend * steps[1]];
  }
  const atEnd = (near: number, far: number): number => {
    const both = steps[near] + steps[far];
    return ((steps[near] + 2 * both) * steps[far] * chords[near] + steps[near] ** 2 * chords[far]) / both;
  };
  const rows = [[0, steps[1], steps[0] + steps[1], atEnd(0, 1)]];
  for (let j = 1; j < n; j++) {
    const [before, after] = [steps[j - 1], steps[j]];
    rows.push([after, 2 * (before + after), before, 3 * (after * chords[j - 1] + before * chords[j])]);
  }
  rows.push([steps[n - 1] + steps[n - 2], steps[n - 2], 0, atEnd(n - 1, n - 2)]);
  for (let j = 1; j <= n; j++) {
    const factor = rows[j][0] / rows[j - 1][1];
    rows[j][1] -= factor * rows[j - 1][2];
    rows[j][3] -= factor * rows[j - 1][3];
  }
  const slopes = new Array<number>(n + 1);
  for (let j = n; j >= 0; j--) slopes[j] = (rows[j][3] - rows[j][2] * (slopes[j + 1] ?? 0)) / rows[j][1];
  return slopes;
}

/** The pieces through two or more distinct points, with the parameter from 0 to 1. */
export function splineThrough(where: string, points: readonly Point2[]): Traced {
  const steps = points.slice(1).map((point, j) => distance(point, points[j]));
  const knots = [0];
  for (const step of steps) knots.push(knots[knots.length - 1] + step);
  const length = knots[steps.length];
  const chords = [0, 1].map((k) => steps.map((step, j) => (points[j + 1][k] - points[j][k]) / step));
  const slopes = chords.map((own) => knotSlopes(steps, own));
  let error = 0;
  const pieces = steps.flatMap((step, j) => {
    const hermite = (b: number, k: number): number => {
      const [a, chord] = [1 - b, chords[k][j]];
      const lift = step * a * b * (a * (slopes[k][j] - chord) - b * (slopes[k][j + 1] - chord));
      return (b <= a ? points[j][k] + b * step * chord : points[j + 1][k] - a * step * chord) + lift;
    };
    const traced = tracePieces(where, (b) => [hermite(b, 0), hermite(b, 1)], [0, 1], 0);
    const parameter = (b: number): number => (b === 1 ? knots[j + 1] : knots[j] + b * step) / length;
    error = Math.max(error, traced.error);
    return traced.pieces.map((piece) => ({ ...piece, from: parameter(piece.from), to: parameter(piece.to) }));
  });
  return { pieces, error };
}
