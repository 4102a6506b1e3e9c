// Colours, and grids of them as embedded images.

import { interpolateInferno, interpolateViridis } from "d3-scale-chromatic";
import { encode } from "fast-png";
import type { Size } from "./lines.js";
import type { Quantity } from "./quantity.js";
import { element, type Attributes } from "./svg.js";

/** Takes a share from 0 to 1 to a colour, as #rrggbb. */
export type Scheme = (share: number) => string;

export const COLOURS = 256;
/** Inferno starts at black, on which a boundary would be lost. */
const INFERNO_START = 0.12;

/** Both schemes grow steadily lighter, so they survive printing in grey and colour blindness. */
export function schemeFor({ kind }: Quantity): Scheme {
  return kind === "size"
    ? (share) => interpolateInferno(INFERNO_START + (1 - INFERNO_START) * share)
    : interpolateViridis;
}

/** An image with one pixel for each value, stretched over `place`. Shares past 0 and 1 get the colours of the ends. */
export function image(
  values: Float64Array,
  shareOf: (value: number) => number,
  { width, height }: Size,
  scheme: Scheme,
  place: Attributes,
): string {
  const data = new Uint8Array(values.length);
  for (let i = 0; i < data.length; i++) data[i] = Math.max(0, Math.min(COLOURS - 1, COLOURS * shareOf(values[i])));
  const palette = Array.from({ length: COLOURS }, (_, k) => {
    const colour = scheme((k + 0.5) / COLOURS);
    return [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
  });
  const png = encode({ width, height, data, channels: 1, depth: 8, palette });
  let bytes = "";
  for (let at = 0; at < png.length; at += 4096) bytes += String.fromCharCode(...png.subarray(at, at + 4096));
  // Some editors and converters know only SVG 1.1's form of the link.
  return element("image", {
    ...place,
    preserveAspectRatio: "none",
    "xlink:href": `data:image/png;base64,${btoa(bytes)}`,
  });
}
