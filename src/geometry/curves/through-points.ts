// A smooth closed curve through given points.
//
// Equal steps of a smooth curve show in a spectrum that has died out, and get their trigonometric interpolant. Other
// points get a periodic cubic spline in chord length, which does not ring. It is blurred by a Gaussian, which makes
// it analytic, and its control points are moved so that the blurred curve still meets the given ones.

import { brief, briefPoint, InputError } from "../../errors.js";
import { smoothLength } from "../../numerics/fft.js";
import { bandwidth, interpolate, modeSizes, truncate } from "../../numerics/fourier.js";
import { gmres } from "../../numerics/gmres.js";
import { termsWithin } from "../../numerics/plateau.js";
import { addScaled, EPSILON, largest, sum, TWO_PI } from "../../numerics/vectors.js";
import type { Point2 } from "../../types.js";
import type { CurveShape } from "./curve.js";
import { curveFromSeries } from "./fit-curve.js";
import { interpolatedJet } from "./fourier-path.js";
import { polygonOf } from "./outlines.js";
import { distance } from "./piece.js";

export const MOST_POINTS = 16384;
const FEW_POINTS = 1024;
const MOST_MODES = 65536;
/** A point repeats another to single precision within this share of the extent, if the steps beside them dwarf that. */
const NEAR_REPEAT = 1e-6;
/** The top quarter of the spectrum counts as dead below this share of the shortest chord. */
const DEAD_TAIL = 0.02;
/** The Gaussian's width, in the shortest mean of three neighbouring steps. */
const BLUR = 0.5;
/** A Gaussian of width σ damps the mode CUTOFF / σ to rounding. */
const CUTOFF = 8;

function chords(points: readonly Point2[]): number[] {
  return points.map((point, j) => distance(point, points[(j + 1) % points.length]));
}

/** The points of a closed outline, without those that repeat a neighbour. */
export function withoutRepeats(flat: Float64Array): Point2[] {
  const extent = largest(flat.map((x, i) => x - flat[i % 2]));
  const same = 1e-12 * extent + 8 * EPSILON * largest(flat);
  const points: Point2[] = [];
  for (let i = 0; i < flat.length; i += 2) {
    const point: Point2 = [flat[i], flat[i + 1]];
    if (i === 0 || distance(point, points[points.length - 1]) > same) points.push(point);
  }
  while (points.length > 1 && distance(points[0], points[points.length - 1]) <= same) points.pop();
  const lengths = chords(points);
  const isRepeat = (j: number): boolean =>
    lengths.at(j)! <
    Math.min(NEAR_REPEAT * extent, 1e-3 * lengths.at(j - 1)!, 1e-3 * lengths[(j + 1) % lengths.length]);
  // The first point always stays, since t = 0 lies there.
  return points.filter((_, j) => j === 0 || !(isRepeat(j - 1) || (j === points.length - 1 && isRepeat(j))));
}

function relativeTo(points: readonly Point2[], origin: Point2): Float64Array {
  return Float64Array.from(points.flatMap(([x, y]) => [x - origin[0], y - origin[1]]));
}

/** The periodic cubic spline through complex values at steps of the given lengths, at n equal steps. */
function sampleSpline(values: Float64Array, steps: readonly number[], n: number): Float64Array {
  const size = values.length;
  const bends = new Float64Array(size);
  const out = new Float64Array(2 * n);
  // The system is diagonally dominant by a factor of 2, so each sweep at least halves the error.
  for (let sweep = 0; sweep < 54; sweep++) {
    for (let i = 0; i < size; i++) {
      const back = (i + size - 2) % size;
      const on = (i + 2) % size;
      const before = steps[back >> 1];
      const after = steps[i >> 1];
      const kink = (values[on] - values[i]) / after - (values[i] - values[back]) / before;
      bends[i] = (6 * kink - before * bends[back] - after * bends[on]) / (2 * (before + after));
    }
  }
  for (let i = 0, j = 0, knot = 0; i < 2 * n; i++) {
    const t = (TWO_PI * (i >> 1)) / n;
    while (j + 1 < steps.length && t >= knot + steps[j]) knot += steps[j++];
    const b = (t - knot) / steps[j];
    const a = 1 - b;
    const here = 2 * j + (i & 1);
    const on = (here + 2) % size;
    out[i] =
      a * values[here] +
      b * values[on] +
      (((a * a * a - a) * bends[here] + (b * b * b - b) * bends[on]) * steps[j] ** 2) / 6;
  }
  return out;
}

/** A blurred series at any parameters. Its top modes are so small that four samples to the shortest wave suffice. */
function sampleAt(series: Float64Array, parameters: readonly number[]): Float64Array {
  const jet = interpolatedJet(series, 4);
  const out = new Float64Array(2 * parameters.length);
  parameters.forEach((t, j) => out.set(jet(t, 1).subarray(0, 2), 2 * j));
  return out;
}

function blurredSpline(points: readonly Point2[], origin: Point2): { series: Float64Array; knots: number[] } {
  const lengths = chords(points);
  const perimeter = sum(lengths);
  const steps = lengths.map((length) => (TWO_PI * length) / perimeter);
  const knots = [0];
  for (const step of steps.slice(0, -1)) knots.push(knots[knots.length - 1] + step);
  const spans = steps.map((step, j) => (step + steps[(j + 1) % steps.length] + steps[(j + 2) % steps.length]) / 3);
  const width = Math.max(BLUR * Math.min(...spans), CUTOFF / MOST_MODES);
  const top = Math.ceil(CUTOFF / width);
  const blur = (controls: Float64Array): Float64Array =>
    truncate(interpolate(sampleSpline(controls, steps, smoothLength(2 * top + 2))), top).map(
      (part, i) => part * Math.exp(-((((i >> 1) - top) * width) ** 2) / 2),
    );

  const wanted = relativeTo(points, origin);
  const series = blur(gmres((controls) => sampleAt(blur(controls), knots), wanted, { tolerance: 4 * EPSILON }).x);
  const misfit = sampleAt(series, knots);
  addScaled(misfit, -1, wanted);
  if (!(largest(misfit) < 1e-11 * perimeter)) {
    const crowded = spans.indexOf(Math.min(...spans));
    throw new InputError(
      `curveThrough: the points near ${briefPoint(points[crowded], perimeter)} are only ${brief(lengths[crowded])} apart on an outline of length ${brief(perimeter)}. Thin them out.`,
      { point: points[crowded] },
    );
  }
  return { series, knots };
}

/** The blurred spline, computed from a start and in a direction that do not depend on how the points were listed. */
function fairSeries(points: readonly Point2[]): Float64Array {
  const count = points.length;
  const precedes = (a: Point2, b: Point2): boolean => (a[0] - b[0] || a[1] - b[1]) < 0;
  const start = points.reduce((least, point, j) => (precedes(point, points[least]) ? j : least), 0);
  const direction = precedes(points[(start + 1) % count], points[(start + count - 1) % count]) ? 1 : -1;
  const { series, knots } = blurredSpline(
    points.map((_, j) => points[(start + direction * j + count) % count]),
    points[0],
  );

  const shift = knots[(count - direction * start) % count];
  const top = bandwidth(series);
  const out = new Float64Array(series.length);
  for (let k = -top; k <= top; k++) {
    const from = 2 * (top + k);
    const to = 2 * (top + direction * k);
    const cos = Math.cos(k * shift);
    const sin = Math.sin(k * shift);
    out[to] = series[from] * cos - series[from + 1] * sin;
    out[to + 1] = series[from] * sin + series[from + 1] * cos;
  }
  return out;
}

export function fitThroughPoints(flat: Float64Array): CurveShape {
  const points = withoutRepeats(flat);
  const count = points.length;
  if (count < 3)
    throw new InputError(
      `curveThrough: there ${count === 1 ? "is only 1 distinct point" : `are only ${count} distinct points`}. A closed curve needs at least three.`,
    );
  // Few points can still give a simple curve when their chords cross; many cannot, and would take long to show it.
  const checkChords = (): unknown =>
    polygonOf("curveThrough", points).checkSimple("curveThrough", "the line from point to point");
  if (count > FEW_POINTS) checkChords();
  const trigonometric = interpolate(relativeTo(points, points[0]));
  const tail = sum(modeSizes(trigonometric).subarray(Math.floor((3 * count) / 8) + 1));
  const series = tail <= DEAD_TAIL * Math.min(...chords(points)) ? trigonometric : fairSeries(points);
  const rounding = EPSILON * largest(flat);
  const kept = termsWithin(modeSizes(series), 2 * rounding * Math.sqrt(count));
  try {
    return curveFromSeries("curveThrough", truncate(series, kept - 1), points[0], rounding);
  } catch (error) {
    if (!(error instanceof InputError && error.point)) throw error;
    checkChords();
    throw new InputError(
      `curveThrough: your points make a simple polygon, but the smooth curve through them overshoots and crosses itself near ${briefPoint(error.point, largest(trigonometric))}. Name the sharp turns in { corners }, add points there, or use polygon.`,
      { point: error.point },
    );
  }
}
