// From a function to pixels. This runs in the workers.

import { interpolateInferno, interpolateViridis, interpolateYlOrRd } from "d3-scale-chromatic";
import type { Turn } from "../jobs/serve.js";
import { clamp, gridPoints, type View } from "./view.js";

export const PIXELS = 640;
/** The range of log₁₀ of the error. It is fixed, so that methods can be compared. */
const DECADES = [-16, 0];
const BANDS = 16;
const SCHEMES = { value: interpolateViridis, gradient: interpolateInferno, error: interpolateYlOrRd };
/** This share of the pixels may lie above the scale of a gradient, so that a singular corner does not flatten it. */
const SINGULAR_SHARE = 0.002;

export interface Legend {
  readonly kind: keyof typeof SCHEMES;
  readonly colours: readonly string[];
  /** The first is above the second if nothing of the domain is in view. */
  readonly range: readonly number[];
  readonly noise: number;
}

export interface Picture {
  readonly view: View;
  readonly image: ImageData;
  readonly legend: Legend;
}

/** Values on the grid of a view, NaN outside the domain. */
export interface Layers {
  readonly kind: Legend["kind"];
  readonly colour: Float64Array;
  readonly contours?: Float64Array;
  /** Of the colour and of the contours, in place of their own. */
  readonly range?: readonly number[];
  /** Differences below these, in the colour and in the contours, are rounding or error and are not drawn. */
  readonly noise?: readonly number[];
}

/** `f` on the grid of a view, a few rows at a time, with pauses for newer jobs. */
export async function sample(
  view: View,
  size: number,
  f: (points: Float64Array) => Float64Array,
  { pause }: Pick<Turn<unknown>, "pause">,
  rows = 4,
): Promise<Float64Array> {
  const points = gridPoints(view, size);
  const values = new Float64Array(size * size);
  for (let row = 0; row < size; row += rows) {
    await pause();
    values.set(f(points.subarray(2 * size * row, 2 * size * (row + rows))), size * row);
  }
  return values;
}

export function logError(value: number, exact: number): number {
  return Math.log10(Math.abs(value - exact) + 1e-17);
}

export function rangeOf(values: Float64Array): number[] {
  let [least, most] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return [least, most];
}

function scaleOf({ kind, colour, range }: Layers): readonly number[] {
  if (kind === "error") return DECADES;
  if (kind === "value") return range ?? rangeOf(colour);
  const sorted = colour.filter((value) => value >= 0).sort();
  return sorted.length ? [0, sorted[Math.floor((1 - SINGULAR_SHARE) * sorted.length)]] : [Infinity, -Infinity];
}

/**
 * Values as shares of a range, on a finer grid. It is bilinear among the neighbours that lie in the domain, so that
 * colour reaches the boundary.
 */
function spread(values: Float64Array, [least, most]: readonly number[], noise: number, side: number): Float32Array {
  const size = Math.sqrt(values.length);
  const shares = new Float32Array(side * side);
  const factor = most - least > noise ? 1 / (most - least) : 0;
  const places = Float64Array.from({ length: side }, (_, i) => clamp(((i + 0.5) * size) / side - 0.5, 0, size - 1));
  for (let row = 0; row < side; row++) {
    for (let column = 0; column < side; column++) {
      const x = places[column];
      const y = places[row];
      let total = 0;
      let weights = 0;
      for (let j = Math.floor(y); j < y + 1; j++) {
        for (let i = Math.floor(x); i < x + 1; i++) {
          const value = values[j * size + i];
          if (Number.isNaN(value)) continue;
          const weight = (1 - Math.abs(x - i)) * (1 - Math.abs(y - j));
          total += weight * (value - least);
          weights += weight;
        }
      }
      shares[row * side + column] = weights > 0.1 ? (factor * total) / weights : NaN;
    }
  }
  return shares;
}

/** How much of pixel i a contour covers, from its distance in pixels: the offset from a level over the slope. */
function coverage(shares: Float32Array, i: number, side: number): number {
  const level = BANDS * shares[i];
  const across = shares[i % side ? i - 1 : i + 1] - shares[i];
  const down = shares[i < side ? i + side : i - side] - shares[i];
  const nearest = clamp(Math.round(level), 1, BANDS - 1);
  return Math.max(0, 1 - Math.abs(level - nearest) / (BANDS * Math.sqrt(across * across + down * down))) || 0;
}

/** The red, green and blue of "#rrggbb" or "rgb(r, g, b)". */
function channelsOf(colour: string): number[] {
  return colour.startsWith("#")
    ? [1, 3, 5].map((start) => parseInt(colour.slice(start, start + 2), 16))
    : colour.match(/\d+/g)!.map(Number);
}

export function paint(view: View, layers: Layers): Picture {
  const { kind, colour, contours, noise = [0, 0] } = layers;
  const side = Math.min(PIXELS, 3 * Math.sqrt(colour.length));
  const range = scaleOf(layers);
  const count = kind === "gradient" ? 8 * BANDS : BANDS;
  const colours = Array.from({ length: count }, (_, i) => SCHEMES[kind]((i + 0.5) / count));
  const channels = colours.map(channelsOf);
  const shares = spread(colour, range, noise[0], side);
  const lines = contours && (contours === colour ? shares : spread(contours, rangeOf(contours), noise[1], side));
  const image = new ImageData(side, side);
  const { data } = image;
  for (let i = 0; i < shares.length; i++) {
    if (Number.isNaN(shares[i])) continue;
    const own = channels[clamp(Math.floor(count * shares[i]), 0, count - 1)];
    const white = lines ? 0.6 * coverage(lines, i, side) : 0;
    for (let k = 0; k < 3; k++) data[4 * i + k] = own[k] + white * (255 - own[k]);
    data[4 * i + 3] = 255;
  }
  return { view, image, legend: { kind, colours, range, noise: noise[0] } };
}
