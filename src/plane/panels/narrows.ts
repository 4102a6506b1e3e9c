// Narrow places: where an edge comes near one that it does not meet. The field there varies on the length over which
// the gap doubles or, opposite a corner, on the gap itself, so the first panels are graded down to that length. Finding it by solves would take one for each level.

import { boxOf, BoxTree } from "../../geometry/curves/box-tree.js";
import { least } from "../../geometry/curves/contacts.js";
import { chordLength, distance, nearestOn, overChord, pointOn, type Piece } from "../../geometry/curves/piece.js";
import { MIDDLE, span, spotAt, within } from "../../numerics/spots.js";
import type { Corner } from "./corners.js";
import type { Layout } from "./graph.js";
import type { Panel } from "./mesh.js";

/** A gap is narrow below this share of the edge. */
const NARROW = 1 / 8;
/** A panel may be this many times its distance from a narrow place, plus this many times that place's own length. */
const PER_DISTANCE = 3.1;
const PER_LENGTH = 4;

/** A place and its length, both as shares of the edge. */
type Narrow = readonly [at: number, length: number];

function narrowsOf(piece: Piece, others: readonly Piece[], limit: number): Narrow[] {
  const gapTo = (other: Piece, s: number): number => {
    const point = pointOn(piece, spotAt(s));
    const { along, ofPiece } = overChord(other, point);
    return along[0] < 0 ? distance(point, other.start) : along[1] < 0 ? distance(point, other.end) : Math.abs(ofPiece);
  };
  const gapAt = (s: number): number => Math.min(...others.map((other) => gapTo(other, Math.max(-1, Math.min(1, s)))));
  return others.flatMap((other): Narrow[] => {
    const places = [
      -1,
      1,
      ...[other.start, other.end].map((end) => nearestOn(piece, end)).map(([before, after]) => before - after),
    ];
    if (piece.bend.length + other.bend.length > 0) places.push(least((s) => gapTo(other, s), -1, 1, 1e-5));
    const s = places.reduce((best, own) => (gapTo(other, own) < gapTo(other, best) ? own : best));
    const gap = gapTo(other, s);
    if (gap > limit) return [];
    let length = 1;
    while (length > 1e-12 && Math.max(gapAt(s - 2 * length), gapAt(s + 2 * length)) > 2.5 * gap) length /= 2;
    return [[(1 + s) / 2, length]];
  });
}

/** With a `fineness` above 1, so many times wider gaps are narrow, and their panels are so many times shorter. */
export function gradeNarrows(
  { edges, vertices }: Layout,
  corners: readonly Corner[],
  panels: readonly Panel[],
  fineness = 1,
): Panel[] {
  const tree = new BoxTree(edges.map(({ piece }) => piece));
  const narrows = edges.map(({ piece, ends }) => {
    const limit = fineness * NARROW * chordLength(piece);
    const near = tree.near(boxOf(piece), limit).map((e) => edges[e]);
    const apart = near.filter((other) => !other.ends.some((v) => ends.includes(v)));
    const singular = [...new Set(apart.flatMap((other) => other.ends))].filter((v) => corners[v].exponent < 1);
    const fromCorners = singular.map((v): Narrow => {
      const spot = nearestOn(piece, vertices[v]);
      return [spot[0], distance(pointOn(piece, spot), vertices[v]) / chordLength(piece)];
    });
    return [
      ...fromCorners,
      ...narrowsOf(
        piece,
        apart.map((other) => other.piece),
        limit,
      ),
    ];
  });
  const split = (panel: Panel): Panel[] => {
    const { edge, from, to } = panel;
    const tooLong = ([at, length]: Narrow): boolean =>
      fineness * span(from, to) > PER_DISTANCE * Math.max(0, from[0] - at, at - to[0]) + PER_LENGTH * length;
    if (!narrows[edge].some(tooLong)) return [panel];
    const middle = within(from, to, MIDDLE);
    return [...split({ ...panel, to: middle }), ...split({ ...panel, from: middle })];
  };
  return panels.flatMap(split);
}
