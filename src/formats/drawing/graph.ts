// The graph that a shape's segments draw, and the way back from a walk on it to the edges of a boundary.

import { brief, InputError } from "../../errors.js";
import { arrangePieces, type Arrangement, type Stretch } from "../../geometry/curves/arrangement.js";
import { reversePiece, type Piece } from "../../geometry/curves/piece.js";
import type { Traced } from "../../geometry/curves/trace-pieces.js";
import { LARGEST_INPUT } from "../../geometry/shape.js";
import { EPSILON } from "../../numerics/vectors.js";
import type { Budget } from "./drawing.js";
import { magnitudeOf, traceSegment, type Chain } from "./segments.js";

/** Where a piece comes from: the positions of its chain and of its segment in the shape, and the error of its fit. */
export interface Origin {
  readonly chain: number;
  readonly segment: number;
  readonly error: number;
}

/** A step along a stretch, in the file's direction or against it. */
export interface Step {
  readonly stretch: Stretch<Origin>;
  readonly forward: boolean;
}

/** A curve that spans fewer units of rounding than this has no shape of its own. */
const SPECK_ROUNDINGS = 1e4;
/** Stretches of one segment follow each other if their parameters differ by no more than this. */
const SAME_PARAMETER = 1e-9;

/** `rounding` is how far the segments may have been moved on their way here, as by a transform. */
export function graphOf(chains: readonly Chain[], rounding: number, budget: Budget): Arrangement<Origin> {
  const pieces: { piece: Piece; owner: Origin }[] = [];
  let [count, worst] = [0, rounding];
  chains.forEach(({ segments }, chain) => {
    for (const segment of segments) {
      const magnitude = magnitudeOf(segment);
      if (!(magnitude <= LARGEST_INPUT) || (magnitude > 0 && magnitude < 1 / LARGEST_INPUT))
        throw new InputError(`a coordinate has the size ${brief(magnitude)}. It must be from 1e-100 to 1e100, or 0.`);
      const { start, end, bulge } = segment;
      const speck =
        bulge && Math.hypot(...bulge.u, ...bulge.v) <= SPECK_ROUNDINGS * EPSILON * magnitude
          ? { start, end }
          : undefined;
      const traced = traceSegment(speck ?? segment);
      const owner = { chain, segment: count++, error: traced.error };
      budget.addSegments(traced.pieces.length);
      worst = Math.max(worst, traced.error);
      for (const piece of traced.pieces) pieces.push({ piece, owner });
    }
  });
  return arrangePieces(pieces, worst, budget.spend);
}

/** Sorts stretches as the file draws them. */
export function inFileOrder(a: Stretch<Origin>, b: Stretch<Origin>): number {
  return a.owner.segment - b.owner.segment || a.piece.from - b.piece.from;
}

/** One edge for each run of steps along one segment. */
export function edgesOf(steps: readonly Step[]): Traced[] {
  const edges: { pieces: Piece[]; error: number }[] = [];
  steps.forEach(({ stretch, forward }, j) => {
    const piece = forward ? stretch.piece : reversePiece(stretch.piece);
    const before = edges.at(-1)?.pieces.at(-1);
    const goesOn =
      before &&
      steps[j - 1].stretch.owner === stretch.owner &&
      steps[j - 1].forward === forward &&
      Math.abs(before.to - piece.from) <= SAME_PARAMETER;
    if (goesOn) edges.at(-1)!.pieces.push({ ...piece, from: before.to });
    else edges.push({ pieces: [piece], error: stretch.owner.error });
  });
  return edges.map((edge) =>
    edge.pieces.length > 1 ? edge : { ...edge, pieces: [{ ...edge.pieces[0], from: 0, to: 1 }] },
  );
}
