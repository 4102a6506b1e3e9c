// The square of the plane that a picture shows.

import type { Arc, Point2 } from "layerpot";

/** The centre, the width, and −1 if y runs downwards. */
export type View = readonly number[];

/** A point as shares of the picture's width, from its top left corner. */
export function toShares([x, y, width, up = 1]: View, point: Point2): Point2 {
  return [0.5 + (point[0] - x) / width, 0.5 - (up * (point[1] - y)) / width];
}

export function fromShares([x, y, width, up = 1]: View, [across, down]: Point2): Point2 {
  return [x + width * (across - 0.5), y - up * width * (down - 0.5)];
}

export function clamp(x: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, x));
}

/** The smallest view that holds the points, widened by a factor. */
export function viewRound(points: readonly Point2[], factor: number): number[] {
  const [[left, right], [bottom, top]] = [0, 1].map((k) =>
    points.reduce(([least, most], p) => [Math.min(least, p[k]), Math.max(most, p[k])], [Infinity, -Infinity]),
  );
  return [(left + right) / 2, (bottom + top) / 2, factor * (Math.max(right - left, top - bottom) || 1)];
}

/** The centres of a square grid's cells, by rows from the top. */
export function gridPoints(view: View, size: number): Float64Array {
  const points = new Float64Array(2 * size * size);
  const axes = Array.from({ length: size }, (_, i) => fromShares(view, [(i + 0.5) / size, (i + 0.5) / size]));
  for (let i = 0; i < size * size; i++) {
    points[2 * i] = axes[i % size][0];
    points[2 * i + 1] = axes[Math.floor(i / size)][1];
  }
  return points;
}

export type Chord = readonly [Point2, Point2];

/**
 * Chords along the part of a path that is near the view, from t = 0 to `end`. It starts from equal `pieces` and halves
 * them until they are short on the screen, so that it serves at any zoom.
 */
export function trace({ point }: Pick<Arc, "point">, end: number, pieces: number, view: View): Chord[] {
  const chords: Chord[] = [];
  const halve = (from: number, to: number, a: Point2, b: Point2): void => {
    const length = Math.hypot(b[0] - a[0], b[1] - a[1]) / view[2];
    if (Math.hypot(a[0] - view[0], a[1] - view[1]) / view[2] > 1 + 2 * length) return;
    if (length < 0.008 || to - from < 1e-14) return void chords.push([a, b]);
    const middle = point((from + to) / 2);
    halve(from, (from + to) / 2, a, middle);
    halve((from + to) / 2, to, middle, b);
  };
  const ends = Array.from({ length: pieces + 1 }, (_, j) => point((end * j) / pieces));
  for (let j = 0; j < pieces; j++) halve((end * j) / pieces, (end * (j + 1)) / pieces, ends[j], ends[j + 1]);
  return chords;
}
