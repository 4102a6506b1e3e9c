// From the user's positions to a checked curve.

import { brief, InputError } from "../../errors.js";
import { fitFourier } from "../../numerics/fit-fourier.js";
import { meanIndex, modeSizes } from "../../numerics/fourier.js";
import type { FitGoal } from "../../numerics/plateau.js";
import { EPSILON, largest, modulus, powerOfTwoAbove, scaled, sum, TWO_PI } from "../../numerics/vectors.js";
import type { Point2 } from "../../types.js";
import { selfContact } from "./approach.js";
import type { Jet } from "./closed-curve.js";
import { CurveShape, type CurveData } from "./curve.js";
import { checkExtent, faultAt, thickness } from "../shape.js";

/** Below this share of its top speed a curve counts as standing still. */
const HALT = 1e-7;
/** A misfit above this share of the size, after the finest fit, is a jump rather than a corner. */
const JUMP = 2e-3;

/** The parameter at which the curve stands still, if it does. */
function findHalt({ arcs, topSpeed }: CurveShape): number | undefined {
  const speed = (j: number): number => modulus(arcs.tangents, arcs.slot(j));
  const step = TWO_PI / arcs.count;
  let jetAt: Jet | undefined;
  for (let j = 0; j < arcs.count; j++) {
    if (speed(j) > 0.05 * topSpeed || speed(j) > speed(j - 1) || speed(j) > speed(j + 1)) continue;
    for (let pass = 0, t = j * step; pass < 30 && Math.abs(t - j * step) <= step; pass++) {
      const jet = (jetAt ??= arcs.path.fastJet())(t, 3);
      if (modulus(jet, 2) < HALT * topSpeed) return t;
      t -= (jet[2] * jet[4] + jet[3] * jet[5]) / modulus(jet, 4) ** 2;
    }
  }
  return undefined;
}

/** How many times the curve is traced in one period: the common divisor of its frequencies. */
function laps(series: Float64Array): number {
  const divisor = (a: number, b: number): number => (b === 0 ? a : divisor(b, a % b));
  return modeSizes(series).reduce((common, size, k) => (size > 1e-9 ? divisor(k, common) : common), 0);
}

/** Checks that the series, in the user's coordinates less `offset`, is a simple closed curve. */
export function curveFromSeries(
  where: string,
  raw: Float64Array,
  offset: Point2,
  error: number,
  fit?: { readonly roughAt?: number },
): CurveShape {
  const roughAt = fit?.roughAt;
  const middle = meanIndex(raw);
  const centred = raw.slice().fill(0, middle, middle + 2);
  const origin: Point2 = [offset[0] + raw[middle], offset[1] + raw[middle + 1]];
  const radius = sum(modeSizes(centred));
  // The rounding of t moves each mode in proportion to its frequency.
  const magnitude = largest(origin) + sum(modeSizes(centred).map((size, k) => k * size));
  checkExtent(where, radius, magnitude);
  const scale = powerOfTwoAbove(radius);
  const series = scaled(centred, 1 / scale);
  // The origin is rounded; the series keeps what it lost.
  for (const k of [0, 1]) series[middle + k] = (offset[k] - origin[k] + raw[middle + k]) / scale;
  const data: CurveData = { series, origin, scale, magnitude, error, fitted: fit !== undefined };
  const shape = new CurveShape(data);

  if (roughAt !== undefined && error > JUMP * radius) {
    throw new InputError(
      `${where}: the position jumps by about ${brief(error, 1)} near ${shape.place(roughAt)}, so the curve is not closed. The position must be continuous.`,
      { parameter: roughAt, point: shape.point(roughAt) },
    );
  }
  if (laps(series) > 1) {
    throw new InputError(
      `${where}: the curve is traced ${laps(series) === 2 ? "twice" : `${laps(series)} times`} as t runs over 2π. It must be traced once.`,
    );
  }
  const halt = findHalt(shape);
  const touching = thickness({ ...data, error: Math.min(error, 64 * EPSILON * magnitude) }) / scale;
  const contact = halt === undefined && selfContact(shape.arcs, touching);
  if (contact) {
    const [first, second] = contact.parameters;
    throw new InputError(
      `${where}: the curve crosses itself, touches itself or is traced twice: ${shape.place(first)}, meets t = ${brief(second, 4)}. A boundary must be a simple curve.`,
      { parameter: first, point: shape.point(first) },
    );
  }
  if (shape.area < 8 * touching)
    throw new InputError(
      `${where}: the curve encloses no area; it doubles back on itself. A boundary must be a simple curve.`,
      { point: shape.point(0) },
    );

  if (roughAt === undefined && halt === undefined) return shape;
  const flaw =
    roughAt !== undefined
      ? faultAt(shape, roughAt, (place) => `The curve is not smooth: it has a corner, or noise, near ${place}.`)
      : faultAt(shape, halt!, (place) => `The curve has a cusp, or its parameter stands still, near ${place}.`);
  return new CurveShape({ ...data, flaw, halts: roughAt === undefined }, shape.arcs);
}

export function fitCurve(where: string, position: (t: number) => Point2, onTooFew?: FitGoal["onTooFew"]): CurveShape {
  const start = position(0);
  const end = position(TWO_PI);
  const gap = Math.hypot(end[0] - start[0], end[1] - start[1]);
  const rounding = 4 * EPSILON * largest(start);
  const samplesAt = (n: number, shift: number): Float64Array => {
    const samples = new Float64Array(2 * n);
    for (let j = 0; j < n; j++) {
      const point = position(shift + (TWO_PI * j) / n);
      samples[2 * j] = point[0] - start[0];
      samples[2 * j + 1] = point[1] - start[1];
    }
    if (gap > 1e-7 * largest(samples) + 16 * rounding) {
      throw new InputError(
        `${where}: position(0) and position(2π) are ${brief(gap)} apart, so the curve is not closed. The parameter must have period 2π.`,
        { parameter: 0, point: start },
      );
    }
    return samples;
  };
  const fit = fitFourier(samplesAt, {
    onTooFew,
    enough: () => 0,
    rounding: (size, slope) => rounding + EPSILON * (8 * size + 2 * TWO_PI * slope),
  });
  const smooth = fit.settled || (fit.spread && fit.error < 100 * fit.rounding);
  return curveFromSeries(where, fit.series, start, fit.error, { roughAt: smooth ? undefined : fit.worst });
}
