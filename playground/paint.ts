// A square grid of values as colours with contours, and the colour scale beside it.

import { interpolateInferno, interpolateViridis } from "d3-scale-chromatic";
import { interpolate } from "../examples/support/field.js";
import { element, formatError } from "./dom.js";
import type { State } from "./state.js";

export const PIXELS = 640;
/** The range of log₁₀ of the error. It is fixed, so that methods can be compared. */
const DECADES = [-16, 0];
const BANDS = 16;

/** A grid over a square about (x, y), by rows from the top. */
export function gridPoints([x, y, width]: readonly number[], size: number): Float64Array {
  const points = new Float64Array(2 * size * size);
  for (let i = 0; i < size * size; i++) {
    points[2 * i] = x + width * ((i % size) / (size - 1) - 0.5);
    points[2 * i + 1] = y - width * (Math.floor(i / size) / (size - 1) - 0.5);
  }
  return points;
}

export function logError(value: number, exact: number): number {
  return Math.log10(Math.abs(value - exact) + 1e-17);
}

function rangeOf(values: Float64Array): number[] {
  let [least, most] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return [least, most];
}

function showScale(scale: HTMLElement, colours: string[], [least, most]: number[], show: State["show"]): void {
  const stops = colours.map((colour, i) => `${colour} ${(100 * i) / BANDS}% ${(100 * (i + 1)) / BANDS}%`);
  const digits = Math.min(17, 3 + Math.ceil(Math.log10(1 + Math.abs(most) / (most - least))) || 3);
  const labels =
    show === "error"
      ? ["error 1e-16", "1e-12", "1e-8", "1e-4", "1 or more"]
      : least <= most
        ? [least.toPrecision(digits), "u", most.toPrecision(digits)]
        : ["Nothing of the domain is in view."];
  scale.style.backgroundImage = `linear-gradient(to right, ${stops.join()})`;
  scale.replaceChildren(...labels.map((label) => element("span", {}, label)));
}

function worstError(logarithms: Float64Array): HTMLElement {
  const [, most] = rangeOf(logarithms);
  return element("b", { hidden: most === -Infinity }, `Largest error in view: ${formatError(10 ** most)}`);
}

export function paint(canvas: HTMLCanvasElement, scale: HTMLElement, values: Float64Array, show: State["show"]): void {
  const size = Math.sqrt(values.length);
  const [least, most] = show === "error" ? DECADES : rangeOf(values);
  const scheme = show === "error" ? interpolateInferno : interpolateViridis;
  const colours = Array.from({ length: BANDS }, (_, i) => scheme((i + 0.5) / BANDS));
  const channels = colours.map((colour) => [1, 3, 5].map((start) => parseInt(colour.slice(start, start + 2), 16)));
  const field = { columns: size, rows: size, values };
  const levels = new Float64Array(PIXELS * PIXELS).map((_, i) => {
    const value = interpolate(field, (i % PIXELS) / (PIXELS - 1), Math.floor(i / PIXELS) / (PIXELS - 1));
    return Math.max(0, Math.min(BANDS - 1, Math.floor((BANDS * (value - least)) / (most - least || 1))));
  });
  const image = new ImageData(PIXELS, PIXELS);
  levels.forEach((level, i) => {
    if (Number.isNaN(level)) return;
    const contour =
      show === "field" && (Math.abs(levels[i + 1] - level) > 0 || Math.abs(levels[i + PIXELS] - level) > 0);
    for (let k = 0; k < 3; k++) image.data[4 * i + k] = contour ? 110 + channels[level][k] / 2 : channels[level][k];
    image.data[4 * i + 3] = 255;
  });
  canvas.width = canvas.height = PIXELS;
  canvas.getContext("2d")!.putImageData(image, 0, 0);
  showScale(scale, colours, [least, most], show);
  if (show === "error") scale.append(worstError(values));
}
