// From a position function to pieces. Corners, cusps and other places that are not smooth are found and become joints.

import { brief, briefPoint, InputError } from "../../errors.js";
import { chebyshevAt, chebyshevExtremum, chopped, seriesFromExtrema, toMonomials } from "../../numerics/chebyshev.js";
import { partition, type Trial } from "../../numerics/partition.js";
import { spotAt, valueAt, type Spot } from "../../numerics/spots.js";
import { EPSILON, largest } from "../../numerics/vectors.js";
import type { Point2 } from "../../types.js";
import { bendOf, chordLength, distance, overChord, STRAIGHT, tangentOn, type Piece } from "./piece.js";

export type Position = (t: number) => Point2;

export interface Traced {
  readonly pieces: readonly Piece[];
  /** How far the pieces may lie from the positions. */
  readonly error: number;
  /** The parameter at which noise, or more detail than the pieces can hold, left that error. */
  readonly roughAt?: number;
}

const DEGREE = 16;
/** A fit is checked at this many points over the whole range at least, so no wider feature hides between them. */
const CHECKS = 512;
/** Along a piece, dζ/ds stays this near to 1: it turns by 0.6 radians at most, and keeps an even pace. */
const MOST_UNEVENNESS = 0.3;
/**
 * At an end where the parameter comes to rest, the last stretch is straightened once that moves it by this many units
 * of rounding. The two sides of a cusp are then still apart, and meet at a tiny angle.
 */
const TIP_ROUNDINGS = 64;
const LONGEST_TIP = 1e-6;
const REST_STEP = 2e-6;
const MOST_OPEN = 1 << 15;
/** Funnels that lie close together take one pass each. */
const MOST_PASSES = 6;

class Tracer {
  readonly pieces: Piece[] = [];
  error = 0;
  roughAt?: number;
  private readonly size: number;
  private readonly magnitude: number;
  /** The rounding that the function is seen to have, where that is more than its coordinates explain. */
  private readonly noise: number;

  constructor(
    private readonly where: string,
    private readonly position: Position,
    private readonly first: number,
    private readonly last: number,
    private readonly checks: number,
  ) {
    const points = Array.from({ length: 17 }, (_, j) => position(first + ((last - first) * j * (j + 24.7)) / 677.3));
    this.size = Math.max(...points.map((point) => distance(point, points[0])));
    this.magnitude = largest(points.flat()) + this.size;
    // Over steps this short, a third difference is all rounding.
    const step = 1e-10 * (last - first);
    const wiggles = points.slice(1).map((_, j) => {
      const [a, b, c, d] = [0, 1, 2, 3].map((k) => position(first + (last - first) * (j + 0.43) * 0.0617 + k * step));
      return largest([0, 1].map((k) => d[k] - a[k] - 3 * (c[k] - b[k])));
    });
    this.noise = 1.5 * wiggles.sort((a, b) => b - a)[1];
  }

  /** The straight tip from `start` to `end`, if the samples follow one. */
  private tip(line: Piece, samples: readonly Point2[], end: 0 | 1): Piece | undefined {
    const length = chordLength(line);
    const allowed = TIP_ROUNDINGS * EPSILON * this.magnitude;
    if (length > LONGEST_TIP * this.size) return undefined;
    const places = samples.map((point) => overChord(line, point));
    if (!places.every(({ along, ofChord }) => Math.abs(ofChord) <= allowed && Math.min(...along) * length >= -allowed))
      return undefined;
    const halfway = places[DEGREE / 2].along[end];
    return halfway > 0 && halfway < 1 ? { ...line, rest: { end, power: -1 / Math.log2(halfway) } } : undefined;
  }

  private attempt(from: number, to: number, restsAt: readonly [boolean, boolean]): Trial<Piece> {
    const at = (s: number): Point2 => this.position(valueAt(from, to, spotAt(s)));
    const samples = Array.from({ length: DEGREE + 1 }, (_, j) => at(chebyshevExtremum(j, DEGREE)));
    const [start, end] = [samples[0], samples[DEGREE]];
    const line: Piece = { start, end, bend: STRAIGHT, from, to };
    const half = chordLength(line) / 2;
    const [ux, uy] = half > 0 ? [0, 1].map((k) => (end[k] - start[k]) / 2 / half) : [1, 0];
    /** How far a point is from the chord's point at s: along the chord for k = 0, and across it for 1. */
    const offChord = (point: Point2, s: number, k: number): number => {
      const [x, y] = [point[0] - valueAt(start[0], end[0], spotAt(s)), point[1] - valueAt(start[1], end[1], spotAt(s))];
      return k === 0 ? x * ux + y * uy : y * ux - x * uy;
    };
    const whole = [0, 1].map((k) =>
      seriesFromExtrema(samples.map((point, j) => offChord(point, chebyshevExtremum(j, DEGREE), k))),
    );
    const wander = whole.map((own) => own.reduce((total, term) => total + Math.abs(term), 0));
    // The rounding of the parameter slides a point along the curve, which moves the curve only as far as it bends.
    const slide = (4 * EPSILON * half * Math.max(Math.abs(this.first), Math.abs(this.last))) / (to - from);
    const rounding = [1, Math.min(1, (2 * wander[1]) / half || 0)].map((share) =>
      Math.max(this.noise, 4 * EPSILON * this.magnitude + share * slide),
    );
    const series = whole.map((own, k) => chopped(own, rounding[k] / 8));
    const count = Math.max(DEGREE, Math.ceil((this.checks * (to - from)) / (this.last - this.first)));
    const errors = [0, 0];
    for (let j = 0; j < count; j++) {
      const s = count === DEGREE ? chebyshevExtremum(2 * j + 1, 2 * DEGREE) : (2 * j + 1.236) / count - 1;
      const point = at(s);
      for (const k of [0, 1])
        errors[k] = Math.max(errors[k], Math.abs(offChord(point, s, k) - chebyshevAt(series[k], s)));
    }
    const offLine = wander[1] + errors[1];
    if (offLine <= rounding[1] && wander[0] + errors[0] <= rounding[0] && slide <= half + rounding[1])
      return { fit: line, error: offLine, done: true };

    const [x, y] = series.map(toMonomials);
    const bent = {
      ...line,
      bend: bendOf(
        new Float64Array(2 * Math.max(x.length, y.length)).map((_, i) => ((i & 1 ? y : x)[i >> 1] ?? 0) / half),
      ),
    };
    const gentle = samples.every((_, j) => {
      const [tx, ty] = tangentOn(bent, spotAt(chebyshevExtremum(j, DEGREE)));
      return Math.hypot(tx - half * ux, ty - half * uy) <= MOST_UNEVENNESS * half;
    });
    if (gentle && errors.every((own, k) => own <= rounding[k])) return { fit: bent, error: errors[1], done: true };
    const tip = restsAt[0] !== restsAt[1] && this.tip(line, samples, restsAt[0] ? 0 : 1);
    if (tip) return { fit: tip, error: 0, done: true };
    const done = to - from <= 8 * EPSILON * Math.max(Math.abs(this.first), Math.abs(this.last));
    if (done) return { fit: line, error: half > 1e-6 * this.size ? 2 * half : offLine, done };
    return gentle
      ? { fit: bent, error: largest(errors), done }
      : { fit: line, error: largest(wander) + largest(errors), done };
  }

  /**
   * Where the parameter comes to rest, positions hardly change, so a funnel places it badly. The point at which a
   * parabola through three wider samples is slowest does better.
   */
  private restNear(t: number): number {
    const step = REST_STEP * (this.last - this.first);
    for (
      let pass = 0, found = t;
      Math.abs(found - t) < step && found - step > this.first && found + step < this.last;
      pass++
    ) {
      if (pass === 3) return found;
      const [before, here, after] = [-step, 0, step].map((shift) => this.position(found + shift));
      if (distance(before, here) + distance(here, after) > 1e-2 * REST_STEP * this.size) break;
      const [[vx, ax], [vy, ay]] = [0, 1].map((k) => [
        (after[k] - before[k]) / 2,
        after[k] - here[k] + (before[k] - here[k]),
      ]);
      found -= (step * (vx * ax + vy * ay)) / (ax * ax + ay * ay);
    }
    return t;
  }

  trace(from: number, to: number, passes = MOST_PASSES): void {
    const at = (spot: Spot): number => valueAt(from, to, spot);
    const { parts, singular } = partition((a, b) => this.attempt(at(a), at(b), [a[0] === 0, b[1] === 0]), MOST_OPEN);
    if (singular.length > 0 && passes > 1) {
      const joints = [from, ...singular.map((spot) => this.restNear(at(spot))), to].filter(
        (t, k, all) => k === 0 || (t > all[k - 1] && t <= to),
      );
      return joints.slice(1).forEach((next, k) => this.trace(joints[k], next, passes - 1));
    }
    for (const { fit, error, done } of parts) {
      if (done && error > 1e-6 * this.size) {
        throw new InputError(
          `${this.where}: the position jumps by about ${brief(chordLength(fit), 1)} near t = ${brief(fit.from, 4)}, at ${briefPoint(fit.start, this.size)}. It must be continuous.`,
          { parameter: fit.from, point: fit.start },
        );
      }
      if (error > this.error) [this.error, this.roughAt] = [error, done ? undefined : fit.from];
      this.pieces.push(fit);
    }
  }
}

/** Pieces from the first of `joints` to the last, with a joint at each. `checks` of 0 trusts the function's smoothness. */
export function tracePieces(where: string, position: Position, joints: readonly number[], checks = CHECKS): Traced {
  const tracer = new Tracer(where, position, joints[0], joints[joints.length - 1], checks);
  joints.slice(1).forEach((next, k) => tracer.trace(joints[k], next));
  const { pieces, error, roughAt } = tracer;
  return { pieces, error, roughAt };
}
