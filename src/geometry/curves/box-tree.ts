// A binary tree of upright boxes round pieces, split at the median.

import type { Point2 } from "../../types.js";
import { chordLength, distance, nearestOn, pointOn, sagOf, windingShare, type Piece } from "./piece.js";
import type { Spot } from "../../numerics/spots.js";

export type Box = readonly [left: number, bottom: number, right: number, top: number];

export function boxOf(piece: Piece): Box {
  const { start, end, bend } = piece;
  const sag = (sagOf(bend) * chordLength(piece)) / 2;
  return [
    Math.min(start[0], end[0]) - sag,
    Math.min(start[1], end[1]) - sag,
    Math.max(start[0], end[0]) + sag,
    Math.max(start[1], end[1]) + sag,
  ];
}

export function joinBoxes(a: Box, b: Box): Box {
  return [Math.min(a[0], b[0]), Math.min(a[1], b[1]), Math.max(a[2], b[2]), Math.max(a[3], b[3])];
}

/** The size of a box, and that of its coordinates, which sets their rounding. */
export function measureBox(box: Box): { size: number; magnitude: number } {
  return { size: Math.max(box[2] - box[0], box[3] - box[1]), magnitude: Math.max(...box.map(Math.abs)) };
}

interface Node {
  readonly box: Box;
  /** Two children, or the index of one piece. */
  readonly below: readonly [Node, Node] | number;
}

function build(leaves: Node[]): Node {
  if (leaves.length === 1) return leaves[0];
  const box = leaves.reduce((all, leaf) => joinBoxes(all, leaf.box), leaves[0].box);
  const axis = box[2] - box[0] >= box[3] - box[1] ? 0 : 1;
  leaves.sort((a, b) => a.box[axis] - b.box[axis] + (a.box[axis + 2] - b.box[axis + 2]));
  const half = leaves.length >> 1;
  return { box, below: [build(leaves.slice(0, half)), build(leaves.slice(half))] };
}

export class BoxTree {
  private readonly root: Node;

  constructor(readonly pieces: readonly Piece[]) {
    this.root = build(pieces.map((piece, k) => ({ box: boxOf(piece), below: k })));
  }

  get box(): Box {
    return this.root.box;
  }

  /** The pieces whose boxes come within `margin` of a box. */
  near(box: Box, margin: number): number[] {
    const found: number[] = [];
    const [left, bottom, right, top] = [box[0] - margin, box[1] - margin, box[2] + margin, box[3] + margin];
    const visit = ({ box: own, below }: Node): void => {
      if (own[0] > right || own[2] < left || own[1] > top || own[3] < bottom) return;
      if (typeof below === "number") found.push(below);
      else below.forEach(visit);
    };
    visit(this.root);
    return found;
  }

  /** The nearest point of all the pieces. */
  nearest(point: Point2): { index: number; spot: Spot; distance: number } {
    let best = { index: -1, spot: [0, 1] as Spot, distance: Infinity };
    const gapTo = ({ box }: Node): number =>
      Math.hypot(Math.max(0, box[0] - point[0], point[0] - box[2]), Math.max(0, box[1] - point[1], point[1] - box[3]));
    const visit = (node: Node): void => {
      const { below } = node;
      if (best.index >= 0 && gapTo(node) >= best.distance) return;
      if (typeof below !== "number") {
        const first = gapTo(below[0]) <= gapTo(below[1]) ? 0 : 1;
        visit(below[first]);
        return visit(below[1 - first]);
      }
      const spot = nearestOn(this.pieces[below], point);
      const gap = distance(pointOn(this.pieces[below], spot), point);
      if (best.index < 0 || gap < best.distance) best = { index: below, spot, distance: gap };
    };
    visit(this.root);
    return best;
  }

  /** Tells `add` each piece's share in the winding numbers round a point, where it has one. Returns how many it tried. */
  windings(point: Point2, add: (index: number, share: number) => void): number {
    const near = this.near([point[0], point[1], Infinity, point[1]], 0);
    for (const index of near) {
      const share = windingShare(this.pieces[index], point);
      if (share !== 0) add(index, share);
    }
    return near.length;
  }
}
