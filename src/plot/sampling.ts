// Samples functions at every pixel: on a coarse grid first, and again only in the cells where interpolation would show.

import { range } from "d3-array";
import { NEAR, quantile, sortedSample } from "./grid.js";
import type { Size } from "./lines.js";

/** The side of a coarse cell, in pixels. */
const CELL = 4;
/**
 * Linear interpolation errs by an eighth of the second difference. That passes if the second difference is a small share
 * of the first, which moves a contour by 0.05 pixels. It also passes if it is a small share both of the usual range and
 * of the value itself, which keeps the error below one colour on a linear scale and on a logarithmic one.
 */
const SHARE_OF_SLOPE = 0.1;
const SHARE_OF_RANGE = 1e-3;
const SHARE_OF_VALUE = 0.02;

/** Gives each function's values at the listed pixels. */
export type Sampler = (pixels: ArrayLike<number>) => Float64Array[];

/** Marks the nodes of the coarse grid at which a function bends too much, or has a neighbour outside the domain. */
function markBends(values: Float64Array, columns: number[], rows: number[], bent: Uint8Array): void {
  const sorted = sortedSample(values, 2000);
  const allowed = SHARE_OF_RANGE * (quantile(sorted, 0.95) - quantile(sorted, 0.05));
  for (let j = 0, at = 0; j < rows.length; j++) {
    for (let i = 0; i < columns.length; i++, at++) {
      let [slope, bend] = [0, 0];
      for (let axis = 0; axis < 2; axis++) {
        const places = axis ? rows : columns;
        const k = axis ? j : i;
        const stride = axis ? columns.length : 1;
        if (k === 0 || k === places.length - 1) continue;
        const before = (values[at] - values[at - stride]) / (places[k] - places[k - 1]);
        const after = (values[at + stride] - values[at]) / (places[k + 1] - places[k]);
        slope = Math.max(slope, Math.abs(before + after) / 2);
        bend = Math.max(bend, Math.abs(after - before));
      }
      const unseen = Math.min(allowed, SHARE_OF_VALUE * Math.abs(values[at])) / CELL;
      if (!Number.isNaN(values[at]) && !(bend <= Math.max(SHARE_OF_SLOPE * slope, unseen))) bent[at] = 1;
    }
  }
}

/** `distances` are those to the boundaries and interfaces, across which nothing is interpolated. */
export function sampleGrids(sample: Sampler, { width, height }: Size, distances: Float64Array): Float64Array[] {
  const [columns, rows] = [width, height].map((size) => [...range(0, size - 1, CELL), size - 1]);
  const coarse = sample(rows.flatMap((row) => columns.map((column) => row * width + column)));
  const bent = new Uint8Array(coarse[0].length);
  for (const values of coarse) markBends(values, columns, rows, bent);

  const grids = coarse.map(() => new Float64Array(width * height));
  const wanted = new Uint8Array(width * height);
  const below = columns.length;
  const outside = (node: number): number => Number(Number.isNaN(coarse[0][node]));
  for (let j = 0; j + 1 < rows.length; j++) {
    const [top, bottom] = [rows[j], rows[j + 1]];
    for (let i = 0, node = j * below; i + 1 < below; i++, node++) {
      const left = columns[i];
      const right = columns[i + 1];
      let rough =
        (outside(node) + outside(node + 1) + outside(node + below) + outside(node + below + 1)) % 4 > 0 ||
        bent[node] + bent[node + 1] + bent[node + below] + bent[node + below + 1] > 0;
      for (let y = top; y <= bottom && !rough; y++)
        for (let x = left; x <= right; x++) rough ||= distances[y * width + x] < NEAR / 2;
      for (let y = top; y <= bottom && rough; y++) wanted.fill(1, y * width + left, y * width + right + 1);
      for (let k = 0; k < grids.length && !rough; k++) {
        const values = coarse[k];
        for (let y = top; y <= bottom; y++) {
          const t = (y - top) / (bottom - top);
          const start = values[node] + t * (values[node + below] - values[node]);
          const step = (values[node + 1] + t * (values[node + below + 1] - values[node + 1]) - start) / (right - left);
          for (let x = left; x <= right; x++) grids[k][y * width + x] = start + step * (x - left);
        }
      }
    }
  }
  const pixels: number[] = [];
  for (let at = 0; at < wanted.length; at++) if (wanted[at]) pixels.push(at);
  sample(pixels).forEach((values, k) => pixels.forEach((at, i) => (grids[k][at] = values[i])));
  return grids;
}
