// Polylines in pixels.

import type { Point2 } from "../types.js";

export type Line = readonly Point2[];
export interface Size {
  readonly width: number;
  readonly height: number;
}

/** How far a drawn line may lie from the true curve, in pixels. */
export const FLATNESS = 0.05;
/** Lines run this many pixels past the frame, so that their ends are hidden. */
const OVERHANG = 3;
const MOST_HALVINGS = 48;

export function distanceToSegment(x: number, y: number, a: Point2, b: Point2): number {
  const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
  const t = Math.max(0, Math.min(1, ((x - a[0]) * dx + (y - a[1]) * dy) / (dx * dx + dy * dy) || 0));
  return Math.sqrt((x - a[0] - t * dx) ** 2 + (y - a[1] - t * dy) ** 2);
}

/** The point a share t of the way from a to b. */
export function between(a: Point2, b: Point2, t: number): Point2 {
  return t === 1 ? b : [a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])];
}

/**
 * The curve through the given parameters, with each step halved until it is flat or plainly misses the frame. No step
 * may stray from its chord by more than the chord's length.
 */
export function flatten<T>(
  parameters: readonly T[],
  pixelOf: (parameter: T) => Point2,
  halfway: (from: T, to: T) => T,
  { width, height }: Size,
): Point2[] {
  const line = [pixelOf(parameters[0])];
  function extend(from: T, to: T, end: Point2, halvings: number): void {
    const start = line[line.length - 1];
    const chord = Math.hypot(end[0] - start[0], end[1] - start[1]);
    const away = Math.max(-end[0], end[0] - width, -end[1], end[1] - height);
    if (chord > 1 && away < 2 * chord + OVERHANG && halvings < MOST_HALVINGS) {
      const parameter = halfway(from, to);
      const middle = pixelOf(parameter);
      if (distanceToSegment(...middle, start, end) > FLATNESS) {
        extend(from, parameter, middle, halvings + 1);
        return extend(parameter, to, end, halvings + 1);
      }
    }
    line.push(end);
  }
  for (let k = 1; k < parameters.length; k++) extend(parameters[k - 1], parameters[k], pixelOf(parameters[k]), 0);
  return line;
}

/** The stretches of a line that are left when `keep` has shortened each segment, or dropped it. */
export function stretches(line: Line, keep: (a: Point2, b: Point2) => Line | false): Line[] {
  const kept: Point2[][] = [];
  let last: Point2 | undefined;
  for (let k = 1; k < line.length; k++) {
    const own = keep(line[k - 1], line[k]);
    if (!own) continue;
    if (own[0] !== last) kept.push([own[0]]);
    kept[kept.length - 1].push((last = own[1]));
  }
  return kept;
}

/** The parts of a line in the frame, by Liang and Barsky's method. */
export function clip(line: Line, { width, height }: Size): Line[] {
  return stretches(line, (a, b) => {
    let [enter, leave] = [0, 1];
    for (const [k, size] of [width, height].entries()) {
      const [near, far] = [-OVERHANG, size + OVERHANG].map((edge) => (edge - a[k]) / (b[k] - a[k]));
      [enter, leave] = [Math.max(enter, Math.min(near, far)), Math.min(leave, Math.max(near, far))];
    }
    return enter < leave && [enter === 0 ? a : between(a, b, enter), between(a, b, leave)];
  });
}

/** The same line in steps of at most one pixel. */
export function inSteps(line: Line): Point2[] {
  return line.flatMap((b, k) => {
    if (k === 0) return [b];
    const a = line[k - 1];
    const count = Math.ceil(Math.hypot(b[0] - a[0], b[1] - a[1]));
    return Array.from({ length: count }, (_, i) => between(a, b, (i + 1) / count));
  });
}

/** Leaves out the vertices that change a line by less than its flatness (Douglas and Peucker). */
export function simplify(line: Line): Line {
  const kept = [line[0]];
  for (let first = 0, ends = [line.length - 1]; ends.length > 0;) {
    const last = ends[ends.length - 1];
    let [farthest, most] = [-1, FLATNESS];
    for (let k = first + 1; k < last; k++) {
      const offset = distanceToSegment(line[k][0], line[k][1], line[first], line[last]);
      if (offset > most) [farthest, most] = [k, offset];
    }
    if (farthest >= 0) ends.push(farthest);
    else kept.push(line[(first = ends.pop()!)]);
  }
  return kept;
}
