// Where two pieces cross or touch, away from their ends.

import { spotAt, type Spot } from "../../numerics/spots.js";
import { chordLength, overChord, pointOn, spotOver, type Piece } from "./piece.js";

/** Where along the first piece the gap is sampled: evenly, and closing in on both ends. */
const SAMPLES = /* @__PURE__ */ [-1, 1].flatMap((side) => {
  const half = [1, ...[7, 5, 4, 3, 2, 1.3].map((digits) => 1 - 10 ** -digits), 0.85, 0.7, 0.5, 0.3, 0.1];
  return side < 0 ? half.map((s) => -s) : half.reverse();
});

/** The s between two others at which `gap` changes sign, by bisection. */
function root(gap: (s: number) => number, low: number, high: number): number {
  const sign = Math.sign(gap(low));
  while (high - low > 2e-16) {
    const middle = (low + high) / 2;
    if (sign * gap(middle) > 0) low = middle;
    else high = middle;
  }
  return low;
}

/** The s between two others at which `gap` is least, by golden section. */
export function least(gap: (s: number) => number, low: number, high: number, precision = 1e-9): number {
  while (high - low > precision) {
    const step = 0.382 * (high - low);
    if (gap(low + step) < gap(high - step)) high -= step;
    else low += step;
  }
  return (low + high) / 2;
}

/** The zeros of `gap`, and its minima within `touching` of zero, that have a clear gap on both sides. */
function zeros(gap: (s: number) => number, touching: number): number[] {
  const clear = SAMPLES.map((s) => ({ s, gap: gap(s) })).filter((sample) => Math.abs(sample.gap) > touching);
  const found: number[] = [];
  for (let j = 1; j < clear.length; j++) {
    const [before, here, after] = [clear[j - 1], clear[j], clear[j + 1]];
    const sign = Math.sign(here.gap);
    if (sign * before.gap < 0) found.push(root(gap, before.s, here.s));
    if (!after || !(sign * here.gap < sign * before.gap && sign * here.gap <= sign * after.gap)) continue;
    const lowest = least((s) => sign * gap(s), before.s, after.s);
    const depth = sign * gap(lowest);
    if (depth < -touching) found.push(root(gap, before.s, lowest), root(gap, lowest, after.s));
    else if (depth <= touching) found.push(lowest);
  }
  return found;
}

/** Each contact's spot on both pieces. Where the two part from a common end, however slowly, there is none. */
export function contacts(a: Piece, b: Piece, touching: number): [Spot, Spot][] {
  if (chordLength(a) > chordLength(b)) return contacts(b, a, touching).map(([onB, onA]) => [onA, onB]);
  const gap = (s: number): number => overChord(b, pointOn(a, spotAt(s))).ofPiece;
  let places: number[];
  if (a.bend.length > 0 || b.bend.length > 0) places = zeros(gap, touching);
  else {
    const [first, last] = [gap(-1), gap(1)];
    const crosses = Math.min(first, last) < -touching && Math.max(first, last) > touching;
    places = crosses ? [(first + last) / (first - last)] : [];
  }
  return places.flatMap((s): [Spot, Spot][] => {
    const { along } = overChord(b, pointOn(a, spotAt(s)));
    return Math.min(...along) * chordLength(b) > touching ? [[spotAt(s), spotOver(b.bend, along)]] : [];
  });
}
