// The graph that a set of pieces draws: they are cut where they meet, and stretches that coincide become one edge.

import { END, MIDDLE, span, START, type Spot } from "../../numerics/spots.js";
import { EPSILON } from "../../numerics/vectors.js";
import type { Point2 } from "../../types.js";
import { boxOf, BoxTree, measureBox } from "./box-tree.js";
import { contacts } from "./contacts.js";
import {
  chordLength,
  curvatureOn,
  distance,
  overChord,
  pointOn,
  slicePiece,
  spotOver,
  STRAIGHT,
  tangentOn,
  type Piece,
} from "./piece.js";

/** A stretch of one of the given pieces, between two vertices. */
export interface Stretch<O> {
  readonly piece: Piece;
  readonly owner: O;
  readonly ends: readonly [number, number];
}

export interface Arrangement<O> {
  readonly vertices: Point2[];
  /** Each edge lists the stretches that lie on it, in the order of the given pieces. */
  readonly edges: Stretch<O>[][];
  /** Points this near to each other were taken for one. */
  readonly touching: number;
}

/** Coordinates that differ by up to this many units of rounding were meant to coincide. */
const SAME_ROUNDINGS = 32;
/** Edges that leave a vertex at a smaller angle than this form a cusp. */
const CUSP = 1e-9;
/** Bent edges may form one at a wider angle, up to this. */
const WIDEST_CUSP = 1e-4;
/** A search for the contacts of a bent piece, and a cut, each count as this many tests of boxes. */
const COSTLY_STEP = 16;

/** Is told of the steps of a search as they are taken, and may throw to end it. Negative steps are handed back. */
export type Spend = (steps: number) => void;

export function touchingDistance(magnitude: number, fitError: number): number {
  return SAME_ROUNDINGS * EPSILON * magnitude + 2 * fitError;
}

/** Numbers points, giving one number to those within `touching` of the first of them. A hash of square cells. */
class Vertices {
  readonly points: Point2[] = [];
  private readonly cells = new Map<string, number[]>();

  constructor(private readonly touching: number) {}

  indexOf(point: Point2): number {
    const { touching, points, cells } = this;
    const cell = (x: number): number => Math.floor(x / (1000 * touching) + 0.37);
    for (let i = cell(point[0] - touching); i <= cell(point[0] + touching); i++) {
      for (let j = cell(point[1] - touching); j <= cell(point[1] + touching); j++) {
        const found = cells.get(`${i} ${j}`)?.find((v) => distance(points[v], point) <= touching);
        if (found !== undefined) return found;
      }
    }
    const key = `${cell(point[0])} ${cell(point[1])}`;
    cells.set(key, [...(cells.get(key) ?? []), points.length]);
    return points.push(point) - 1;
  }
}

type Cut = readonly [spot: Spot, vertex: number];

/** A stretch cut at the given places. Parts that shrink to one vertex are dropped. */
export function cutStretch<S extends Stretch<unknown>>(
  stretch: S,
  cuts: readonly Cut[],
  points: readonly Point2[],
): S[] {
  const stops: Cut[] = [[START, stretch.ends[0]], ...[...cuts].sort(([a], [b]) => span(b, a)), [END, stretch.ends[1]]];
  return stops.slice(1).flatMap(([to, last], k) => {
    const [from, first] = stops[k];
    if (first === last) return [];
    return [
      { ...stretch, ends: [first, last], piece: slicePiece(stretch.piece, from, to, points[first], points[last]) },
    ];
  });
}

/** Whether two pieces that follow each other go on in much the same direction, so that they cannot meet again. */
function runOn(a: Stretch<unknown>, b: Stretch<unknown>): boolean {
  const [first, second] = a.ends[1] === b.ends[0] ? [a, b] : [b, a];
  if (first.ends[1] !== second.ends[0]) return false;
  const [[ax, ay], [bx, by]] = [tangentOn(first.piece, END), tangentOn(second.piece, START)];
  return ax * bx + ay * by > 0;
}

/** Cuts every stretch at the places that `findCuts` gives for each pair of neighbours. */
function cutPairs<O>(
  stretches: readonly Stretch<O>[],
  vertices: Vertices,
  touching: number,
  spend: Spend | undefined,
  findCuts: (a: Stretch<O>, b: Stretch<O>, onA: Cut[], onB: Cut[]) => void,
): Stretch<O>[] {
  const tree = new BoxTree(stretches.map(({ piece }) => piece));
  const cuts = stretches.map((): Cut[] => []);
  stretches.forEach((a, i) => {
    const near = tree.near(boxOf(a.piece), touching);
    spend?.(near.length);
    for (const j of near) {
      if (j <= i || runOn(a, stretches[j])) continue;
      const before = cuts[i].length + cuts[j].length;
      findCuts(a, stretches[j], cuts[i], cuts[j]);
      const bent = a.piece.bend.length + stretches[j].piece.bend.length > 0;
      spend?.(COSTLY_STEP * (Number(bent) + cuts[i].length + cuts[j].length - before));
    }
  });
  return stretches.flatMap((own, i) => (cuts[i].length > 0 ? cutStretch(own, cuts[i], vertices.points) : [own]));
}

/**
 * Spends the steps that the two searches are bound to take, from boxes and chords alone, and hands them back.
 * So a tangle ends before any cut is made.
 */
function foresee(stretches: readonly Stretch<unknown>[], touching: number, spend: Spend): void {
  const pieces = stretches.map(({ piece }) => piece);
  const tree = new BoxTree(pieces);
  const side = ({ start: a, end: b }: Piece, p: Point2): number =>
    (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0]);
  const parts = (a: Piece, b: Piece): boolean => side(a, b.start) * side(a, b.end) < 0;
  let total = 0;
  pieces.forEach((a, i) => {
    const near = tree.near(boxOf(a), touching);
    let steps = 2 * near.length;
    for (const j of near) {
      if (j <= i) continue;
      const b = pieces[j];
      if (parts(a, b) && parts(b, a)) steps += 2 * COSTLY_STEP;
      if (a.bend.length + b.bend.length > 0 && !runOn(stretches[i], stretches[j])) steps += 2 * COSTLY_STEP;
    }
    spend(steps);
    total += steps;
  });
  spend(-total);
}

function mergeOverlaps<O>(stretches: readonly Stretch<O>[], touching: number): Stretch<O>[][] {
  const between = new Map<string, Stretch<O>[][]>();
  for (const stretch of stretches) {
    const key = `${Math.min(...stretch.ends)} ${Math.max(...stretch.ends)}`;
    const edges = between.get(key) ?? between.set(key, []).get(key)!;
    const middle = pointOn(stretch.piece, MIDDLE);
    const same = edges.find(([{ piece }]) => Math.abs(overChord(piece, middle).ofPiece) <= 2 * touching);
    if (same) same.push(stretch);
    else edges.push([stretch]);
  }
  return [...between.values()].flat();
}

/** The direction in which a stretch leaves one of its ends. */
export function heading({ piece }: Stretch<unknown>, end: number): number {
  const [x, y] = tangentOn(piece, end === 0 ? START : END);
  return end === 0 ? Math.atan2(y, x) : Math.atan2(-y, -x);
}

/**
 * Edges that leave a vertex at an angle θ, with curvatures that differ by κ, can close up again after parting by only
 * θ² / 2κ. If that is within `touching`, as where a point of tangency was found by search, θ says nothing of their order.
 */
function isCusp(a: Stretch<unknown>, endA: number, b: Stretch<unknown>, endB: number, touching: number): boolean {
  const halfAngle = Math.abs(Math.sin((heading(a, endA) - heading(b, endB)) / 2));
  if (halfAngle > WIDEST_CUSP) return false;
  const curvature =
    Math.abs(curvatureOn(a.piece, endA ? END : START)) + Math.abs(curvatureOn(b.piece, endB ? END : START));
  return halfAngle <= Math.max(CUSP, Math.sqrt(curvature * touching));
}

/**
 * Two edges that leave a vertex together are too close there for rounding to keep them in order. So both are
 * straightened out to where they are clearly apart, which moves them by a few units of rounding.
 */
function openCusps<O>(edges: Stretch<O>[][], points: Point2[], touching: number): Stretch<O>[][] {
  const fans = points.map((): [edge: number, end: number][] => []);
  edges.forEach(([{ ends }], e) => ends.forEach((v, end) => fans[v].push([e, end])));
  const reaches = edges.map(() => [0, 0]);
  const spotFrom = (piece: Piece, end: number, reach: number): Spot => {
    const share = reach / chordLength(piece);
    return spotOver(piece.bend, end === 0 ? [share, 1 - share] : [1 - share, share]);
  };
  for (const fan of fans) {
    fan.forEach(([e, end], k) => {
      for (const [other, otherEnd] of fan.slice(k + 1)) {
        const [a, b] = [edges[e][0], edges[other][0]];
        if (!isCusp(a, end, b, otherEnd, touching)) continue;
        let reach = Math.min(chordLength(a.piece), chordLength(b.piece)) / 4;
        const gapAt = (r: number): number =>
          Math.abs(overChord(b.piece, pointOn(a.piece, spotFrom(a.piece, end, r))).ofPiece);
        while (gapAt(reach / 2) > touching) reach /= 2;
        reaches[e][end] = reaches[other][otherEnd] = Math.max(reach, reaches[e][end], reaches[other][otherEnd]);
      }
    });
  }
  return edges.flatMap((stretches, e) => {
    const [{ piece, ends }] = stretches;
    const opened = [0, 1].filter((end) => reaches[e][end] > 0 && piece.bend.length > 0);
    if (opened.length === 0) return [stretches];
    const added = opened.map((end) => points.push(pointOn(piece, spotFrom(piece, end, reaches[e][end]))) - 1);
    const parts = stretches.map((own) => {
      const cuts = added.map((v): Cut => [spotOver(own.piece.bend, overChord(own.piece, points[v]).along), v]);
      const inOrder = cutStretch(own, cuts, points).map((part) =>
        opened.some((end) => part.ends.includes(ends[end]))
          ? { ...part, piece: { ...part.piece, bend: STRAIGHT } }
          : part,
      );
      return own.ends[0] === ends[0] ? inOrder : inOrder.reverse();
    });
    return parts[0].map((_, k) => parts.map((own) => own[k]));
  });
}

/** `fitError` is how far the pieces may lie from the user's positions. O(n log n), unless many pieces crowd together. */
export function arrangePieces<O>(
  given: readonly { piece: Piece; owner: O }[],
  fitError: number,
  spend?: Spend,
): Arrangement<O> {
  const magnitude = given.reduce((most, { piece }) => Math.max(most, measureBox(boxOf(piece)).magnitude), 0);
  const touching = touchingDistance(magnitude, fitError);
  const vertices = new Vertices(touching);
  const { points } = vertices;
  let stretches = given.flatMap(({ piece, owner }) =>
    cutStretch<Stretch<O>>(
      { piece, owner, ends: [vertices.indexOf(piece.start), vertices.indexOf(piece.end)] },
      [],
      points,
    ),
  );
  if (stretches.length === 0) return { vertices: points, edges: [], touching };
  if (spend) foresee(stretches, touching, spend);

  const cutAtEnds = ({ piece, ends }: Stretch<O>, other: Stretch<O>, cuts: Cut[]): void => {
    for (const v of other.ends) {
      if (ends.includes(v) || cuts.some((cut) => cut[1] === v)) continue;
      const { along, ofPiece } = overChord(piece, points[v]);
      if (Math.min(...along) > 0 && Math.abs(ofPiece) <= touching) cuts.push([spotOver(piece.bend, along), v]);
    }
  };
  stretches = cutPairs(stretches, vertices, touching, spend, (a, b, onA, onB) => {
    cutAtEnds(a, b, onA);
    cutAtEnds(b, a, onB);
  });
  stretches = cutPairs(stretches, vertices, touching, spend, (a, b, onA, onB) => {
    for (const [spotA, spotB] of contacts(a.piece, b.piece, touching)) {
      const v = vertices.indexOf(pointOn(a.piece, spotA));
      onA.push([spotA, v]);
      onB.push([spotB, v]);
    }
  });
  return { vertices: points, edges: openCusps(mergeOverlaps(stretches, touching), points, touching), touching };
}
