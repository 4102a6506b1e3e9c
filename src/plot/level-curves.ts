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
function crossings(values: Float64Array, size: Size, level: number): Line[] {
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

/** The level curves. Only the window of the grid that holds them is traced, which is several times faster. */
export function levelCurves(values: Float64Array, { width, height }: Size, level: number): Line[] {
  let [left, top, right, bottom] = [width, height, 0, 0];
  for (let j = 0, at = 0; j < height; j++) {
    for (let i = 0; i < width; i++, at++) {
      const beside = values[i > 0 ? at - 1 : at];
      const above = values[j > 0 ? at - width : at];
      if (
        !(values[at] < level
          ? beside >= level || above >= level
          : values[at] >= level && (beside < level || above < level))
      )
        continue;
      left = Math.min(left, Math.max(0, i - 2));
      top = Math.min(top, Math.max(0, j - 2));
      right = Math.max(right, Math.min(width, i + 2));
      bottom = Math.min(height, j + 2);
    }
  }
  if (right === 0) return [];
  const size = { width: right - left, height: bottom - top };
  const window = new Float64Array(size.width * size.height);
  for (let j = top; j < bottom; j++)
    window.set(values.subarray(j * width + left, j * width + right), (j - top) * size.width);
  return crossings(window, size, level).map((line) => line.map(([x, y]) => [x + left, y + top]));
}
