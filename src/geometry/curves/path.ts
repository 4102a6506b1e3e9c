// A chain of pieces, open or closed, in the user's own parameter: the shape behind an arc or an outline.

import { brief, briefPoint, InputError } from "../../errors.js";
import { MIDDLE, type Spot } from "../../numerics/spots.js";
import { powerOfTwoAbove, TWO_PI } from "../../numerics/vectors.js";
import type { Point2 } from "../../types.js";
import { checkExtent, faultAt, toLocal, type Foot, type Placement, type Shape } from "../shape.js";
import { arrangePieces } from "./arrangement.js";
import { BoxTree, measureBox, type Box } from "./box-tree.js";
import {
  areaShare,
  curvatureOn,
  distance,
  normalOn,
  parameterOn,
  pointOn,
  reversePiece,
  slicePiece,
  spotOf,
  type Piece,
} from "./piece.js";
import type { Position, Traced } from "./trace-pieces.js";

export interface PathOptions {
  /** A closed path has period 2π, and an open one runs from 0 to 1. */
  readonly closed: boolean;
  /** 1 if the normal is on the right of the direction, and −1 otherwise. By default outward, or on the right. */
  readonly normalSide?: number;
  /** The user's own positions, where the pieces are a fit. */
  readonly position?: Position;
  /** For an outline: the first piece of each edge. A closed path without them is a `curve` that is not smooth. */
  readonly corners?: readonly number[];
  /** The path that this one is an edge or a part of. */
  readonly whole?: Path;
  /** Whether it is one of that path's edges, or a part of one, so that the other edges need conditions too. */
  readonly isEdge?: boolean;
}

/** Pieces with their parameters changed, so that they run from `from` to `to`. */
export function reparametrise(pieces: readonly Piece[], from: number, to: number): Piece[] {
  const [first, last] = [pieces[0].from, pieces[pieces.length - 1].to];
  const moved = (t: number): number => (t === last ? to : from + ((to - from) * (t - first)) / (last - first));
  return pieces.map((piece) => ({ ...piece, from: moved(piece.from), to: moved(piece.to) }));
}

export function reversePieces(pieces: readonly Piece[]): Piece[] {
  return pieces.map(reversePiece).reverse();
}

export class Path implements Shape<Point2, number> {
  readonly pieces: readonly Piece[];
  readonly data: Placement<Point2>;
  readonly normalSide: number;
  private readonly tree: BoxTree;
  private madeEdges?: readonly Path[];

  constructor(
    where: string,
    readonly traced: Traced,
    readonly options: PathOptions,
  ) {
    const { pieces, error, roughAt } = traced;
    this.pieces = pieces;
    this.tree = new BoxTree(pieces);
    const { box } = this.tree;
    const { size, magnitude } = measureBox(box);
    if (!options.whole) checkExtent(where, size, magnitude);
    const origin: Point2 = [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2];
    this.data = { origin, scale: powerOfTwoAbove(size / 2), magnitude, error };
    if (roughAt !== undefined) {
      const flaw = faultAt(this, roughAt, (place) => `The curve is noisy, or too finely rippled, near ${place}.`);
      this.data = { ...this.data, flaw };
    }
    const area = options.closed ? pieces.reduce((total, piece) => total + areaShare(piece, origin), 0) : 0;
    this.normalSide = options.normalSide ?? (area < 0 ? -1 : 1);
  }

  get open(): boolean {
    return !this.options.closed;
  }

  get box(): Box {
    return this.tree.box;
  }

  /** The closed path that this one is, or is cut from, if there is one. */
  get outline(): Path | undefined {
    return this.options.closed ? this : this.options.whole?.outline;
  }

  get edges(): readonly Path[] {
    const { corners = [], position } = this.options;
    return (this.madeEdges ??= corners.map((first, k) => {
      const pieces = this.pieces.slice(first, corners[k + 1]);
      const [from, to] = [pieces[0].from, pieces[pieces.length - 1].to];
      const options = {
        closed: false,
        normalSide: this.normalSide,
        whole: this,
        isEdge: true,
        position: position && ((t: number) => position(from + t * (to - from))),
      };
      return new Path("edges", { pieces: reparametrise(pieces, 0, 1), error: this.data.error }, options);
    }));
  }

  /** The piece that holds a parameter, and the spot on it. At a joint that is the later piece. */
  locate(given: number): [Piece, Spot] {
    const { pieces } = this;
    const t = this.options.closed ? given - TWO_PI * Math.floor(given / TWO_PI) : given;
    let [low, high] = [0, pieces.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (pieces[middle].from <= t) low = middle;
      else high = middle - 1;
    }
    return [pieces[low], spotOf(pieces[low], t)];
  }

  point(t: number): Point2 {
    return pointOn(...this.locate(t));
  }

  normal(t: number): Point2 {
    return normalOn(...this.locate(t), this.normalSide);
  }

  curvature(t: number): number {
    return this.normalSide * curvatureOn(...this.locate(t)) + 0;
  }

  /** On an open path the depth is never negative. */
  foot(target: ArrayLike<number>): Foot<Point2, number> {
    const { origin, scale } = this.data;
    const given: Point2 = [target[0], target[1]];
    const [x, y] = toLocal(this.data, given);
    const { index, spot } = this.tree.nearest(
      Math.hypot(x, y) < 1e6 ? given : [origin[0] + scale * x, origin[1] + scale * y],
    );
    const point = pointOn(this.pieces[index], spot);
    const t = parameterOn(this.pieces[index], spot);
    const gap = distance(point, given);
    if (!this.options.closed) return { parameter: t, point, depth: gap };
    let turns = 0;
    if (Math.hypot(x, y) < 2) this.tree.windings(given, (_, share) => (turns += share));
    return { parameter: t < TWO_PI ? t : 0, point, depth: turns === 0 ? -gap : gap };
  }

  place(t: number): string {
    return `t = ${brief(t, 4)}, at ${briefPoint(this.point(t), this.data.scale)}`;
  }

  /** The pieces from one parameter to a later one. On a closed path they may pass the end of the period. */
  between(from: number, to: number): Piece[] {
    const first = this.options.closed ? TWO_PI * Math.floor(from / TWO_PI) : 0;
    return (this.options.closed ? [first, first + TWO_PI] : [0]).flatMap((shift) =>
      this.pieces.flatMap((piece) => {
        const [start, end] = [Math.max(from - shift, piece.from), Math.min(to - shift, piece.to)];
        if (!(start < end)) return [];
        const own =
          start === piece.from && end === piece.to
            ? piece
            : slicePiece(piece, spotOf(piece, start), spotOf(piece, end));
        return [{ ...own, from: start + shift, to: end + shift }];
      }),
    );
  }

  /** Two parameters at which the path meets itself, if there are any. An open path may end where it began. */
  selfContact(): [number, number] | undefined {
    const { vertices, edges } = arrangePieces(
      this.pieces.map((piece) => ({ piece, owner: 0 })),
      this.data.error,
    );
    const doubled = edges.find((stretches) => stretches.length > 1);
    if (doubled) return [parameterOn(doubled[0].piece, MIDDLE), parameterOn(doubled[1].piece, MIDDLE)];
    const left = new Array<number | undefined>(vertices.length);
    for (const [{ piece, ends }] of edges) {
      const other = left[ends[0]];
      if (other !== undefined) return [Math.min(other, piece.from), Math.max(other, piece.from)];
      left[ends[0]] = piece.from;
    }
    return undefined;
  }

  /** Refuses a path that meets itself. `what` names it, and `remedy` ends the message. */
  checkSimple(where: string, what: string, remedy = "A boundary must be a simple curve."): this {
    const contact = this.selfContact();
    if (!contact) return this;
    const fault = faultAt(
      this,
      contact[0],
      (place) =>
        `${where}: ${what} crosses itself, touches itself or is traced twice: ${place}, meets t = ${brief(contact[1], 4)}. ${remedy}`,
    );
    throw new InputError(fault.message, fault);
  }
}
