// Checks of the options of `plot`.

import { checkChoice, checkInteger, checkNumber, checkOptions, checkTuple, reject } from "../api/arguments.js";
import type { AnyPoint } from "../api/boundary.js";
import { LARGEST_INPUT } from "../geometry/shape.js";
import { largest } from "../numerics/vectors.js";
import type { PlotOptions } from "./types.js";

export const WHERE = "plot";
export const AXES = ["x", "y", "z"] as const;
const MOST_LINES = 200;
const MOST_CHARACTERS = 1000;

export type Interval = readonly [from: number, to: number];

/** A coordinate plane: the axis at right angles to it, and its place on that axis. */
export interface Slice {
  readonly axis: number;
  readonly at: number;
}

export interface Settings extends Omit<PlotOptions<AnyPoint>, "slice" | "box" | "marks"> {
  readonly width: number;
  readonly slice?: Slice;
  /** An interval for each axis that has one. */
  readonly box: readonly (Interval | undefined)[];
  readonly marks: readonly (readonly [name: string, point: AnyPoint])[];
}

function checkText(name: string, text: unknown): void {
  if (text !== undefined && (typeof text !== "string" || text.length > MOST_CHARACTERS))
    reject(WHERE, name, text, `It must be a string of at most ${MOST_CHARACTERS} characters.`);
}

function checkObject(name: string, value: unknown, example: string): [string, unknown][] {
  if (typeof value === "object" && value !== null && !Array.isArray(value))
    return Object.entries(value).filter(([, own]) => own !== undefined);
  return reject(WHERE, name, value, `Pass an object, such as ${example}.`);
}

function checkInterval(name: string, given: unknown): Interval {
  const ends = checkTuple<Interval>(WHERE, name, given, 2);
  const size = largest(ends);
  if (size <= LARGEST_INPUT && Math.abs(ends[1] - ends[0]) > Math.max(1e-13 * size, 1 / LARGEST_INPUT)) return ends;
  return reject(
    WHERE,
    name,
    given,
    `Its ends must differ by more than rounding, and be at most ${LARGEST_INPUT} in size.`,
  );
}

function checkBox(box: unknown, dimension: number): Settings["box"] {
  const intervals = new Array<Interval | undefined>(dimension).fill(undefined);
  for (const [key, interval] of checkObject("box", box, "{ x: [-2, 2], y: [0, 1] }")) {
    const axis = checkChoice(WHERE, "a key of box", key, AXES.slice(0, dimension));
    intervals[AXES.indexOf(axis)] = checkInterval(`box.${key}`, interval);
  }
  return intervals;
}

function checkSlice(slice: unknown, box: Settings["box"]): Slice | undefined {
  if (box.length === 3 && box.every(Boolean))
    reject(WHERE, "the number of axes in box", 3, "Give the two that lie in the slice.");
  if (slice === undefined) return undefined;
  if (box.length === 2) reject(WHERE, "slice", slice, "It applies only in 3D.");
  const entries = checkObject("slice", slice, "{ y: 0 }");
  if (entries.length !== 1) reject(WHERE, "slice", slice, "Give one coordinate, such as { y: 0 }.");
  const [[key, at]] = entries;
  const axis = AXES.indexOf(checkChoice(WHERE, "the key of slice", key, AXES));
  if (box[axis]) reject(WHERE, `box.${key}`, box[axis], `The slice fixes ${key}, so give the other two axes.`);
  return { axis, at: checkNumber(WHERE, `slice.${key}`, at) };
}

function checkCount(name: string, count: unknown, others = ""): void {
  if (count === undefined || typeof count === "boolean") return;
  if (!Number.isInteger(count) || (count as number) < 0 || (count as number) > MOST_LINES)
    reject(WHERE, name, count, `It must be true, false${others} or a whole number from 0 to ${MOST_LINES}.`);
}

export function checkSettings(given: PlotOptions<AnyPoint> | undefined, dimension: number): Settings {
  const options = checkOptions(WHERE, given, [
    "title",
    "label",
    "box",
    "slice",
    "show",
    "range",
    "scale",
    "contours",
    "fieldLines",
    "marks",
    "width",
  ]);
  const { contours, scale, width = 640, marks = {}, box: givenBox = {} } = options;
  checkText("title", options.title);
  checkText("label", options.label);
  checkCount("fieldLines", options.fieldLines);
  if (Array.isArray(contours) && contours.length <= MOST_LINES)
    for (let k = 0; k < contours.length; k++) checkNumber(WHERE, `contours[${k}]`, contours[k]);
  else checkCount("contours", contours, `, a list of at most ${MOST_LINES} levels,`);
  if (scale !== undefined) checkChoice(WHERE, "scale", scale, ["linear", "log"]);
  const range = options.range === undefined ? undefined : checkInterval("range", options.range);
  if (range && range[0] > range[1]) reject(WHERE, "range", range, "Give the lesser value first.");
  if (range && scale === "log" && range[0] <= 0)
    reject(WHERE, "range", range, "On a logarithmic scale it must be positive.");
  const box = checkBox(givenBox, dimension);
  return {
    ...options,
    range,
    box,
    slice: checkSlice(options.slice, box),
    width: checkInteger(WHERE, "width", typeof width === "number" ? Math.round(width) : width, 240, 10_000),
    marks: checkObject("marks", marks, "{ A: [0, 1] }").map(([name, point]) => [
      name,
      checkTuple(WHERE, "a mark", point, dimension),
    ]),
  };
}
