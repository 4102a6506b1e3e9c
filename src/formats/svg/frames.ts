// Clipping is not supported, but editors often clip a drawing to a frame that cuts nothing. Such a frame is let pass.

import type { Point2 } from "../../types.js";
import { mapPoint, samplesOf, type Chain, type Matrix } from "../drawing/segments.js";

/** The image of the unit square under a matrix, and the words that name it in an error. */
export interface Frame {
  readonly matrix: Matrix;
  readonly name: string;
}

/** A shape that touches its frame may pass it by this share of the frame, since both are rounded. */
const MARGIN = 1e-4;

/** The map of the unit square onto the parallelogram that the chains draw, if they draw one. */
export function parallelogramOf(chains: readonly Chain[]): Matrix | undefined {
  if (chains.length !== 1 || chains[0].segments.some(({ bulge }) => bulge)) return undefined;
  const { segments } = chains[0];
  const points = [...segments.map(({ start }) => start), segments.at(-1)!.end];
  const [a, b, c, d, more] = points.filter(
    (point, j) => j === 0 || ![points[0], points[j - 1]].some((other) => String(other) === String(point)),
  );
  if (!d || more) return undefined;
  const matrix: Matrix = [b[0] - a[0], b[1] - a[1], d[0] - a[0], d[1] - a[1], ...a];
  return inSquare(matrix, c).every((x) => Math.abs(x - 1) <= MARGIN) ? matrix : undefined;
}

function inSquare([a, b, c, d, e, f]: Matrix, [x, y]: Point2): Point2 {
  const determinant = a * d - b * c;
  const [p, q] = mapPoint([d, -b, -c, a, 0, 0], [x - e, y - f]);
  return [p / determinant, q / determinant];
}

/** The first frame that cuts the chains. */
export function cuttingFrame(frames: readonly Frame[], chains: readonly Chain[]): Frame | undefined {
  const isInside = (matrix: Matrix, point: Point2): boolean =>
    inSquare(matrix, point).every((x) => Math.abs(x - 0.5) <= 0.5 + MARGIN);
  return frames.find(({ matrix }) =>
    chains.some(({ segments }) =>
      segments.some((own) => !samplesOf(own, 256).every((point) => isInside(matrix, point))),
    ),
  );
}
