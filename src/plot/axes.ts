// The frame with its ticks, and the colour bar. Both are drawn from the frame's top left corner.

import { ticks, tickStep } from "d3-array";
import type { Point2 } from "../types.js";
import { roundLevels, type ColourScale } from "./colour-scale.js";
import { COLOURS, image, type Scheme } from "./colours.js";
import type { Line } from "./lines.js";
import { AXES } from "./options.js";
import { element, INK, path, text, upright } from "./svg.js";
import type { View } from "./view.js";

/** In pixels. A character is as wide as a digit of the widest likely font. */
export const CHARACTER = 7.6;
const TICK = 4;
const BAR = { gap: 14, width: 14, tip: 10 };
/** The margins have room for labels of this many characters. */
const LONGEST_LABEL = 6;

const signed = (number: string): string => number.replace(/-/g, "−").replace("e+", "e");
const superscript = (power: number): string =>
  String(power).replace(/./g, (digit) => (digit === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)]));
const roomFor = (labels: readonly string[]): number => CHARACTER * Math.max(0, ...labels.map(({ length }) => length));

interface Labels {
  readonly labels: readonly string[];
  readonly caption: string;
}

/** Labels for evenly spaced values. Long ones are shortened by an offset and a power of ten, which join the caption. */
function linearLabels(values: readonly number[], step: number, name: string): Labels {
  const last = Math.floor(Math.log10(step) + 1e-9);
  const write = (offset: number, power: number): string[] =>
    values.map((value) => {
      const steps = Math.round((value - offset) / step);
      return signed(((steps * step) / 10 ** power + 0).toFixed(Math.max(0, Math.min(20, power - last))));
    });
  const fits = (labels: string[]): boolean => labels.every(({ length }) => length <= LONGEST_LABEL);
  const offset = fits(write(0, 0)) || Math.abs(values[0]) < 1000 * step ? 0 : values[values.length >> 1];
  const power = fits(write(offset, 0))
    ? 0
    : Math.floor(Math.log10(Math.max(step, ...values.map((value) => Math.abs(value - offset)))) + 1e-9);
  const shifted = offset
    ? `${name} ${offset < 0 ? "+" : "−"} ${signed(String(Number(Math.abs(offset).toPrecision(15))))}`
    : name;
  const unit = power ? `${shifted && ", "}in units of 10${superscript(power)}` : "";
  return { labels: write(offset, power), caption: shifted + unit };
}

function logLabels(values: readonly number[]): string[] {
  if (values.every((value) => value >= 1e-3 && value < 1e5)) return values.map(String);
  return values.map((value) => {
    const [digits, power] = value.toExponential().split("e");
    return value === 1 ? "1" : digits === "1" ? `10${superscript(Number(power))}` : signed(value.toExponential());
  });
}

export function drawAxes(view: View): string {
  const { width, height, slice } = view;
  // One step serves both axes, since they are equal.
  const ends = [width, height].map((size, k) =>
    [0, size].map((pixel) => view.coordinateAlong(k, pixel)).sort((a, b) => a - b),
  );
  const pixel = Math.abs(view.steps[0]);
  const step = tickStep(0, pixel * Math.min(75, Math.max(30, Math.min(width, height) / 3.5)), 1);
  const [across, up] = ends.map(([from, to], k) => {
    const first = Math.ceil((from - pixel / 2) / step);
    const values = Array.from(
      { length: Math.floor((to + pixel / 2) / step) - first + 1 },
      (_, i) => (first + i) * step,
    );
    return {
      first,
      places: values.map((value) => view.pixelAlong(k, value)),
      ...linearLabels(values, step, AXES[view.axes[k]]),
    };
  });
  const every = Math.ceil(((roomFor(across.labels) + CHARACTER) * pixel) / step);
  const plane = slice ? `, in the plane ${AXES[slice.axis]} = ${signed(String(slice.at))}` : "";
  const marks = [
    ...across.places.map((x): Line => [
      [x, height],
      [x, height + TICK],
    ]),
    ...up.places.map((y): Line => [
      [-TICK, y],
      [0, y],
    ]),
  ];
  return element("g", { class: "axes" }, [
    element("rect", { width, height, fill: "none", stroke: INK }),
    path(marks, { stroke: INK }),
    ...across.places.map((x, i) =>
      (across.first + i) % every ? "" : text(across.labels[i], { x, y: height + 18, "text-anchor": "middle" }),
    ),
    ...up.places.map((y, i) => text(up.labels[i], { x: -TICK - 3, y: y + 4, "text-anchor": "end" })),
    text(across.caption + plane, { x: width / 2, y: height + 36, "text-anchor": "middle" }),
    upright(up.caption, -roomFor(up.labels) - 14, height / 2),
  ]);
}

/** A bar of the given height, centred beside the frame. An end is pointed if values lie past it. */
export function drawColourBar(view: View, height: number, scale: ColourScale, scheme: Scheme, name: string): string {
  const [below, above] = scale.exceeded.map((exceeded) => (exceeded ? BAR.tip : 0));
  const [left, right] = [view.width + BAR.gap, view.width + BAR.gap + BAR.width];
  const [top, bottom] = [(view.height - height) / 2 + above, (view.height + height) / 2 - below];
  const count = Math.max(5, Math.round(height / 65));
  const values = scale.log ? roundLevels(scale, count) : ticks(...scale.range, count);
  const { labels, caption } = scale.log
    ? { labels: logLabels(values), caption: name }
    : linearLabels(values, tickStep(...scale.range, count), name);
  const places = values.map((value) => bottom + (top - bottom) * scale.shareOf(value));
  const [lowEnd, highEnd] = [
    [bottom, bottom + below],
    [top, top - above],
  ].map(([base, tip]): Point2[] => [
    [left, base],
    [(left + right) / 2, tip],
    [right, base],
  ]);
  const shares = new Float64Array(COLOURS).map((_, k) => 1 - (k + 0.5) / COLOURS);
  return element("g", { class: "colour-bar" }, [
    below ? path([lowEnd], { class: "below", fill: scheme(0) }) : "",
    above ? path([highEnd], { class: "above", fill: scheme(1) }) : "",
    image(shares, (share) => share, { width: 1, height: COLOURS }, scheme, {
      x: left,
      y: top,
      width: BAR.width,
      height: bottom - top,
    }),
    path(
      [
        [...lowEnd, ...[...highEnd].reverse(), lowEnd[0]],
        ...places.map((y): Line => [
          [right, y],
          [right + TICK, y],
        ]),
      ],
      { stroke: INK },
    ),
    ...places.map((y, i) => text(labels[i], { x: right + TICK + 3, y: y + 4 })),
    // A lone u on its side would look like an n.
    caption.length === 1
      ? text(caption, { x: right + roomFor(labels) + 14, y: view.height / 2 + 4 })
      : upright(caption, right + roomFor(labels) + 22, view.height / 2),
  ]);
}
