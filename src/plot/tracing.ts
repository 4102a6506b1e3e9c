// Follows a vector field that is known at the pixels' centres.

import type { Point2 } from "../types.js";
import { interpolate } from "./grid.js";
import type { Size } from "./lines.js";

/** A vector field along the axes of the pixels. */
export type Vectors = readonly [across: Float64Array, down: Float64Array];

/** In pixels. At this distance from a wall, the four nearest centres all lie on one side of it. */
export const STANDOFF = 1.75;
/** A line within the standoff goes straight to a wall that is at most this many pixels ahead. */
const LAST_STEP = 3;
/** A line that stays this many steps within a pixel of a boundary or an interface has ended on it. */
const MOST_STEPS_BESIDE = 30;

export interface Terrain {
  readonly size: Size;
  readonly field: Vectors;
  /** Distances to the lines on which field lines end, and to those and the interfaces. */
  readonly toWalls: Float64Array;
  readonly toAny: Float64Array;
}

/**
 * The bilinear blend of E or of E/|E|² over the cell whose first corner is `at`. Then the square of its term in st beside
 * its own, which measures its error.
 */
function blend([across, down]: Vectors, at: number, width: number, s: number, t: number, invert: boolean): number[] {
  let [x, y, twistX, twistY] = [0, 0, 0, 0];
  for (let corner = 0; corner < 4; corner++) {
    const i = corner & 1;
    const j = corner >> 1;
    const k = at + j * width + i;
    const scale = invert ? 1 / (across[k] * across[k] + down[k] * down[k]) : 1;
    const weight = scale * (i ? s : 1 - s) * (j ? t : 1 - t);
    x += weight * across[k];
    y += weight * down[k];
    twistX += (i === j ? scale : -scale) * across[k];
    twistY += (i === j ? scale : -scale) * down[k];
  }
  return [x, y, (twistX * twistX + twistY * twistY) / (x * x + y * y)];
}

/** Interpolates E, which is linear at a saddle, or E/|E|², which is linear round a thin wire: whichever bends less. */
export function vectorAt(field: Vectors, { width, height }: Size, [x, y]: Point2): Point2 {
  if (!(x >= 0 && y >= 0 && x <= width && y <= height)) return [NaN, NaN];
  const i = Math.max(0, Math.min(width - 2, Math.floor(x - 0.5)));
  const j = Math.max(0, Math.min(height - 2, Math.floor(y - 0.5)));
  const plain = blend(field, j * width + i, width, x - 0.5 - i, y - 0.5 - j, false);
  const inverse = blend(field, j * width + i, width, x - 0.5 - i, y - 0.5 - j, true);
  const square = inverse[0] ** 2 + inverse[1] ** 2;
  return inverse[2] < plain[2] ? [inverse[0] / square, inverse[1] / square] : [plain[0], plain[1]];
}

/** The points after `start`, along the field (sense 1) or against it (−1), by the midpoint rule in steps of one pixel. */
export function trace(start: Point2, sense: number, { size, field, toWalls, toAny }: Terrain): Point2[] {
  const directionAt = (point: Point2): Point2 => {
    const [x, y] = vectorAt(field, size, point);
    const length = sense * Math.hypot(x, y);
    return [x / length, y / length];
  };
  const line: Point2[] = [];
  let last = directionAt(start);
  for (let beside = 0, [x, y] = start; beside < MOST_STEPS_BESIDE && line.length < 4 * (size.width + size.height);) {
    const first = directionAt([x, y]);
    const distance = interpolate(toWalls, size, x, y);
    const ahead = distance / (2 * (interpolate(toWalls, size, x - first[0] / 2, y - first[1] / 2) - distance));
    if (distance < STANDOFF + 0.25 && ahead > 0 && ahead < LAST_STEP)
      return [...line, [x + ahead * first[0], y + ahead * first[1]]];
    const next = directionAt([x + first[0] / 2, y + first[1] / 2]);
    if (!(next[0] * last[0] + next[1] * last[1] > 0)) break;
    [x, y, last] = [x + next[0], y + next[1], next];
    line.push([x, y]);
    beside = interpolate(toAny, size, x, y) < 1 ? beside + 1 : 0;
  }
  return line;
}
