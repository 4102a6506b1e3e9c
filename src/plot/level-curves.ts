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
  const isCrossing = ([x, y]: Point2): boolean => {
    const [left, right, top, bottom] = [
      Math.floor(x - 0.5),
      Math.ceil(x - 0.5),
      Math.floor(y - 0.5),
      Math.ceil(y - 0.5),
    ];
    if (left < 0 || top < 0 || right >= width || bottom >= height) return false;
    return !Number.isNaN(values[top * width + left] + values[bottom * width + right]);
  };
  return ringsAbove(values, size, level).flatMap((ring) =>
    stretches(ring, (a, b) => isCrossing(a) && isCrossing(b) && [a, b]),
  );
}
