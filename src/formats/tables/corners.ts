// The corners that an airfoil's points show. They run from the tail round the nose and back.

import { distance } from "../../geometry/curves/piece.js";
import type { Point2 } from "../../types.js";

const DEGREE = Math.PI / 180;
/** A nose is sharp if the outline turns by more than this at one point. */
const NOSE_TURN = 150 * DEGREE;
/** A kink turns by more than this, and by so many times more than either neighbour. */
const KINK_TURN = 5 * DEGREE;
const KINK_RATIO = 8;
/** Away from the nose and the tail, a turn of more than this is a corner whatever its neighbours do. */
const STEP_TURN = 60 * DEGREE;
/** A side of a wedge or a hexagon has up to this many faces, each straight to this share of the chord. */
const MOST_FACES = 3;
const FLAT = 1e-4;

export function turnAt(points: readonly Point2[], j: number): number {
  const [before, after] = [j, j + 1].map((k) =>
    Math.atan2(points[k][1] - points[k - 1][1], points[k][0] - points[k - 1][0]),
  );
  return Math.acos(Math.cos(after - before));
}

/** Where the faces between two points meet, if they are few. Douglas and Peucker's splitting. */
function ridgesOf(points: readonly Point2[], from: number, to: number, flat: number): number[] | undefined {
  const offset = (a: number, j: number, b: number): number => {
    const [p, q, r] = [points[a], points[j], points[b]];
    return Math.abs((q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0])) / distance(p, r);
  };
  const ends = [from, to];
  for (let k = 0; k + 1 < ends.length;) {
    const [a, b] = [ends[k], ends[k + 1]];
    let far = a;
    for (let j = a + 1; j < b; j++) if (offset(a, j, b) > offset(a, far, b)) far = j;
    if (!(offset(a, far, b) > flat)) k++;
    else if (ends.length > 2 * MOST_FACES) return undefined;
    else ends.splice(k + 1, 0, far);
  }
  // A face that is parallel to the chord may have been split in its middle.
  const ridges = ends.slice(1, -1).filter((j, k) => offset(ends[k], j, ends[k + 2]) > flat);
  return ridges.length < MOST_FACES ? ridges : undefined;
}

/** The last decimal place that the points use, or `coarsest` if that is finer. */
function roundingOf(points: readonly Point2[], coarsest: number): number {
  const values = points.flat();
  let unit = 10 ** Math.floor(Math.log10(coarsest));
  const isOff = (x: number): boolean => Math.abs(x / unit - Math.round(x / unit)) > 1e-3;
  while (unit > 1e-4 * coarsest && values.some(isOff)) unit /= 10;
  return unit;
}

/** The corners between the first point and the last. */
export function cornersOf(points: readonly Point2[], nose: number, chord: number): number[] {
  const last = points.length - 1;
  const tip = points.findIndex(([x]) => x === nose);
  if (tip <= 0 || tip === last) return [];
  const turns = points.map((_, j) => (j > 0 && j < last ? turnAt(points, j) : 0));
  const unit = roundingOf(points, 1e-3 * chord);
  const isKink = (j: number): boolean => {
    if (turns[j] <= KINK_TURN) return false;
    // Rounding alone turns the outline by up to two units over a step.
    const step = Math.min(distance(points[j - 1], points[j]), distance(points[j], points[j + 1]));
    if (turns[j] * step <= 4 * unit) return false;
    const along = (points[j][0] - nose) / chord;
    if (turns[j] > STEP_TURN && along > 0.2 && along < 0.95) return true;
    return j > 1 && j < last - 1 && turns[j] > KINK_RATIO * Math.max(turns[j - 1], turns[j + 1]);
  };
  const kinks = turns.flatMap((_, j) => (isKink(j) ? [j] : []));
  const sides = [ridgesOf(points, 0, tip, FLAT * chord), ridgesOf(points, tip, last, FLAT * chord)];
  const steps = Math.max(tip, last - tip);
  const isSharp = turns[tip] > NOSE_TURN || kinks.includes(tip) || steps < MOST_FACES;
  // Three steps to a side may be a coarse round section, unless the middle ones are level, as a plate's are.
  const isLevel = (j: number): boolean => Math.abs(points[j][1] - points[j + 1][1]) <= FLAT * chord;
  const hasFaces = isSharp || (sides.every(Boolean) && (steps > MOST_FACES || (isLevel(1) && isLevel(last - 2))));
  return [...new Set([...kinks, ...(hasFaces ? [tip, ...sides.flatMap((own) => own ?? [])] : [])])];
}
