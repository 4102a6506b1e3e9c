// The range of the colours, and the levels of the contours.

import { range as integers, ticks, tickStep } from "d3-array";
import { InputError } from "../errors.js";
import { COLOURS } from "./colours.js";
import { quantile, sortedSample } from "./grid.js";
import { WHERE, type Interval, type Settings } from "./options.js";
import type { Quantity } from "./quantity.js";

export interface ColourScale {
  readonly range: Interval;
  readonly log: boolean;
  /** Whether any values lie below the range, and above it. */
  readonly exceeded: readonly [below: boolean, above: boolean];

  /** Whether the values differ only by noise. */
  readonly flat: boolean;
  /** 0 at the start of the range and 1 at its end. */
  shareOf(value: number): number;
  /** A level raised too little to see, so that its contour does not follow the noise on a plateau. */
  justAbove(level: number): number;
}

/** The share of the pixels that may lie past each end of a linear scale, and past the top of a logarithmic one. */
const TAIL = 0.005;
const LOG_TAIL = 0.0002;
/** A tail is cut only if it would stretch the scale by more than this share. */
const STRETCH = 0.3;
/** A gradient is shown on a logarithmic scale if a linear one would put its median in this lowest share. */
const DARK = 1 / 10;
const MOST_DECADES = 4;
/** Shares of the largest value, and of the range. */
const ROUNDING = 1e-13;
const MOST_NOISE = 1e-5;

function extremes(grid: Float64Array): [number, number] {
  let [least, most] = [Infinity, -Infinity];
  for (let i = 0; i < grid.length; i++) {
    if (grid[i] < least && grid[i] > -Infinity) least = grid[i];
    if (grid[i] > most && grid[i] < Infinity) most = grid[i];
  }
  return [least, most];
}

/** Ends on round numbers, so that data such as 0 and 1, which no pixel quite reaches, have their ticks. */
function rounded([least, most]: Interval, error: number): Interval {
  const step = tickStep(least, most, 40);
  const slack = Math.min(error, step / 20);
  return [step * Math.floor((least + slack) / step), step * Math.ceil((most - slack) / step)];
}

function withoutTails(sorted: Float64Array, [least, most]: Interval, kind: Quantity["kind"]): Interval {
  const [low, high] = [quantile(sorted, TAIL), quantile(sorted, 1 - TAIL)];
  const reach = high > low ? STRETCH * (high - low) : Infinity;
  return [
    kind !== "size" && least < low - reach ? low : least,
    kind !== "pressure" && most > high + reach ? high : most,
  ];
}

function logRange(sorted: Float64Array, kind: Quantity["kind"]): Interval {
  const positive = sorted.filter((value) => value > 0);
  if (positive.length === 0)
    throw new InputError(`${WHERE}: no value in the picture is positive, so the scale cannot be logarithmic.`);
  const most = quantile(positive, 1 - LOG_TAIL);
  const least = Math.max(quantile(positive, 4 * TAIL), kind === "size" ? most / 10 ** MOST_DECADES : 0);
  return [Math.min(least, most / 2), most];
}

/** The grid must hold a finite value. */
export function colourScale(grid: Float64Array, quantity: Quantity, settings: Settings): ColourScale {
  const { kind } = quantity;
  const [least, most] = extremes(grid);
  const size = Math.max(-least, most);
  const error = Math.max(ROUNDING * size, quantity.noise);
  const flat = most - least <= 2 * error;
  const noise = flat ? error : Math.min(error, MOST_NOISE * (most - least));
  const sorted = kind === "value" && settings.scale !== "log" ? undefined : sortedSample(grid);
  const usual = kind === "value" ? ([least, most] as const) : withoutTails(sorted!, [least, most], kind);
  const dark = kind === "size" && !flat && !settings.range && quantile(sorted!, 0.5) < DARK * usual[1];
  const log = settings.scale ? settings.scale === "log" : dark;

  function defaultRange(): Interval {
    if (log) return logRange(sorted!, kind);
    if (!flat) return rounded(usual, error);
    const reach = size > 2 * noise ? size / 10 : 1;
    return [kind === "size" ? Math.max(0, least - reach) : least - reach, most + reach];
  }
  const range = settings.range ?? defaultRange();
  const [start, end] = log ? range.map(Math.log) : range;
  const shareOf = (value: number): number => ((log ? Math.log(Math.max(value, 0)) : value) - start) / (end - start);
  return {
    range,
    log,
    justAbove: (level) => level + (log ? Math.min(noise, MOST_NOISE * level) : noise),
    flat,
    shareOf,
    exceeded: [shareOf(least) < -1 / COLOURS, shareOf(most) > 1 + 1 / COLOURS],
  };
}

/** About `count` round values in the range. */
export function roundLevels({ range: [least, most], log }: ColourScale, count: number): number[] {
  if (!log || most < 5 * least) return ticks(least, most, count);
  const [first, last] = [Math.floor(Math.log10(least)), Math.ceil(Math.log10(most))];
  const perDecade = count / Math.log10(most / least);
  const digits = perDecade > 4.5 ? [1, 1.5, 2, 3, 5, 7] : perDecade > 2.2 ? [1, 2, 5] : perDecade > 1.5 ? [1, 3] : [1];
  return integers(first, last + 1)
    .filter((power) => power % Math.max(1, Math.round(1 / perDecade)) === 0)
    .flatMap((power) => digits.map((digit) => Number(`${digit}e${power}`)))
    .filter((level) => level >= least && level <= most);
}
