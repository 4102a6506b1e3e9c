// Level curves of a grid whose node (i, j) is at (i + ½, j + ½), by marching squares.

import { contours } from "d3-contour";
import type { Point2 } from "../types.js";
import { stretches, type Line, type Size } from "./lines.js";

/** The closed rings round the nodes that are at the level or above it. */
export function ringsAbove(values: Float64Array, { width, height }: Size, level: number): Line[] {
  const { coordinates } = contours()
    .size([width, height])
    .contour(values as unknown as number[], level);
  return coordinates.flat() as unknown as Line[];
}

/** Those rings, without the stretches that only close them along the border or along nodes that are NaN. */
export function levelCurves(values: Float64Array, size: Size, level: number): Line[] {
  const { width, height } = size;
  // A vertex lies between two nodes, except that one beside a NaN lies on the other node.
  const isCrossing = ([x, y]: Point2): boolean => {
    if (x === 0 || y === 0 || x === width || y === height) return false;
    const at = Math.floor(y) * width + Math.floor(x);
    if (x % 1 !== 0.5 || y % 1 !== 0.5) return true;
    return ![at - 1, at + 1, at - width, at + width].some((other) => Number.isNaN(values[other]));
  };
  return ringsAbove(values, size, level).flatMap((ring) =>
    stretches(ring, (a, b) => isCrossing(a) && isCrossing(b) && [a, b]),
  );
}
