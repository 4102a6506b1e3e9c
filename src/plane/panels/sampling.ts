// Calls of the user's data along an edge: clear of its vertices, beyond rounding at a singular end, and onto a jump.

import { chordLength, normalOn, parameterOn, pointOn } from "../../geometry/curves/piece.js";
import { END, MIDDLE, START, within, type Spot } from "../../numerics/spots.js";
import { EPSILON } from "../../numerics/vectors.js";
import type { BoundaryData, Point2 } from "../../types.js";
import { type Edge, type Layout } from "./graph.js";

export type Data = BoundaryData<Point2, number>;

/** Samples keep this many units of rounding from a vertex, lest they land on the next edge; more on a fitted curve. */
const MARGIN = 64;
const FITTED_MARGIN = 256;
/** The share of an edge within which a power law stands in: about the square root of rounding. */
export const POWER_ZONE = 2 ** -27;

/** The shares of an edge at its two ends in which no data are sampled. `rounding` gives that of a position. */
export function marginsOf({ conditions }: Layout, { piece, owner }: Edge, rounding: (spot: Spot) => number): number[] {
  const { options, data } = conditions[owner].shape;
  return [START, END].map((spot) =>
    Math.min(
      0.25,
      ((options.position ? FITTED_MARGIN : MARGIN) * rounding(spot) + 8 * data.error) / chordLength(piece),
    ),
  );
}

/** The data at a spot, which is first moved out of the margins. */
export function sampler(
  { piece }: Edge,
  normalSign: number,
  data: Data,
  margins: readonly number[],
): (spot: Spot) => number {
  const inset = Math.min(8 * EPSILON * Math.max(1, piece.from, piece.to), Math.abs(piece.to - piece.from) / 4);
  const [low, high] = [Math.min(piece.from, piece.to) + inset, Math.max(piece.from, piece.to) - inset];
  return (given) => {
    if (typeof data === "number") return data;
    const spot: Spot =
      given[0] < margins[0]
        ? [margins[0], 1 - margins[0]]
        : given[1] < margins[1]
          ? [1 - margins[1], margins[1]]
          : given;
    return data(
      pointOn(piece, spot),
      normalOn(piece, spot, normalSign),
      Math.max(low, Math.min(high, parameterOn(piece, spot))),
    );
  };
}

/**
 * A flux that grows as a power of the distance from an end, such as the charge on a strip, holds much of its integral
 * nearer than rounding lets it be sampled. If three samples at the edge of that zone agree on the power, it goes on.
 */
export function powerLawAt(sample: (spot: Spot) => number, end: number): ((distance: number) => number) | undefined {
  const [near, middle, far] = [1, 4, 16].map((k) =>
    sample(end ? [1 - k * POWER_ZONE, k * POWER_ZONE] : [k * POWER_ZONE, 1 - k * POWER_ZONE]),
  );
  const [power, outer] = [middle / near, far / middle].map((ratio) => Math.log(ratio) / Math.log(4));
  return power > -0.9 && power < -0.01 && Math.abs(power - outer) < 1e-6
    ? (distance) => near * (distance / POWER_ZONE) ** power
    : undefined;
}

/** If the data jump near a spot, the place of that jump to the last bit, by bisection; otherwise the spot itself. */
export function sharpen(sample: (spot: Spot) => number, spot: Spot, reach: number): Spot {
  let [low, high]: Spot[] = [-reach, reach].map((shift) => [spot[0] + shift, spot[1] - shift]);
  let [before, after] = [sample(low), sample(high)];
  const step = Math.abs(after - before);
  for (let pass = 0; pass < 64; pass++) {
    const middle = within(low, high, MIDDLE);
    const value = sample(middle);
    if (Math.abs(value - before) < Math.abs(after - value)) [low, before] = [middle, value];
    else [high, after] = [middle, value];
  }
  return Math.abs(after - before) > step / 2 ? high : spot;
}
