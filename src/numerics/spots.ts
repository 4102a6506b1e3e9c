// Places along an interval, held so that those a hair from either end keep all their digits.

/** The shares of the interval that lie before and after a place. They add up to 1. */
export type Spot = readonly [before: number, after: number];

export const START: Spot = [0, 1];
export const MIDDLE: Spot = [0.5, 0.5];
export const END: Spot = [1, 0];

/** The spot at s, where s runs from −1 to 1. */
export function spotAt(s: number): Spot {
  return [(1 + s) / 2, (1 - s) / 2];
}

/** The place that is at `inner` within the stretch from `from` to `to`. */
export function within(from: Spot, to: Spot, inner: Spot): Spot {
  return [inner[1] * from[0] + inner[0] * to[0], inner[1] * from[1] + inner[0] * to[1]];
}

/** The share of the interval from one spot to another; negative if the second comes first. */
export function span(from: Spot, to: Spot): number {
  return from[0] + to[0] < 1 ? to[0] - from[0] : from[1] - to[1];
}

/** Where a spot lies within a stretch: the inverse of `within`. */
export function relativeTo(from: Spot, to: Spot, spot: Spot): Spot {
  const width = span(from, to);
  return [span(from, spot) / width, span(spot, to) / width];
}

/** The number at a spot between two others. */
export function valueAt(from: number, to: number, [before, after]: Spot): number {
  return before <= after ? from + before * (to - from) : to - after * (to - from);
}
