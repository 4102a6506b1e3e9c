// Grids with one value for each pixel, by rows from the top. NaN marks a pixel outside the domain.

import { mean } from "d3-array";
import { distanceToSegment, inSteps, type Line, type Size } from "./lines.js";

/** Distances to lines are known up to this many pixels. */
export const NEAR = 1.5;

/** The distance from each pixel's centre to the nearest line, up to `reach`. */
export function distancesTo(lines: readonly Line[], { width, height }: Size, reach = NEAR): Float64Array {
  const distances = new Float64Array(width * height).fill(reach);
  const span = Math.ceil(reach);
  for (const line of lines.map(inSteps)) {
    for (let k = 1; k < line.length; k++) {
      const [a, b] = [line[k - 1], line[k]];
      const [column, row] = [Math.floor((a[0] + b[0]) / 2), Math.floor((a[1] + b[1]) / 2)];
      for (let j = Math.max(0, row - span); j <= Math.min(height - 1, row + span); j++) {
        for (let i = Math.max(0, column - span); i <= Math.min(width - 1, column + span); i++)
          distances[j * width + i] = Math.min(distances[j * width + i], distanceToSegment(i + 0.5, j + 0.5, a, b));
      }
    }
  }
  return distances;
}

/** A copy that reaches two pixels past the domain, by means of neighbours, so that colour meets the boundary's line. */
export function extended(grid: Float64Array, { width, height }: Size): Float64Array {
  const known = grid.slice();
  const neighbours = (at: number): number[] => {
    const column = at % width;
    const all = [at - width, at + width, column > 0 ? at - 1 : -1, column < width - 1 ? at + 1 : -1];
    return all.filter((other) => other >= 0 && other < grid.length);
  };
  const rim = new Set<number>();
  const compare = (a: number, b: number): void => {
    if (Number.isNaN(grid[a]) !== Number.isNaN(grid[b])) rim.add(Number.isNaN(grid[a]) ? a : b);
  };
  for (let j = 0, at = 0; j < height; j++) {
    for (let i = 0; i < width; i++, at++) {
      if (i > 0) compare(at, at - 1);
      if (j > 0) compare(at, at - width);
    }
  }
  const fill = (pixels: readonly number[]): void =>
    pixels
      .map((at) => mean(neighbours(at), (other) => known[other]) ?? NaN)
      .forEach((value, k) => (known[pixels[k]] = value));
  fill([...rim]);
  fill([...rim].flatMap(neighbours).filter((at) => Number.isNaN(known[at])));
  return known;
}

/** Bilinear interpolation, continued as a constant past the outermost centres. */
export function interpolate(grid: Float64Array, { width, height }: Size, x: number, y: number): number {
  const column = Math.max(0, Math.min(width - 1, x - 0.5));
  const row = Math.max(0, Math.min(height - 1, y - 0.5));
  const [i, j] = [Math.min(width - 2, Math.floor(column)), Math.min(height - 2, Math.floor(row))];
  const [s, t, at] = [column - i, row - j, j * width + i];
  return (
    (1 - t) * ((1 - s) * grid[at] + s * grid[at + 1]) + t * ((1 - s) * grid[at + width] + s * grid[at + width + 1])
  );
}

/** The finite values of a grid in rising order; of a large grid, an even sample of them. */
export function sortedSample(grid: Float64Array, most = 20_000): Float64Array {
  const finite = new Float64Array(grid.length);
  let count = 0;
  for (let i = 0; i < grid.length; i++) if (Number.isFinite(grid[i])) finite[count++] = grid[i];
  const stride = Math.max(1, count / most);
  return new Float64Array(Math.min(count, most)).map((_, k) => finite[Math.floor(k * stride)]).sort();
}

export function quantile(sorted: Float64Array, share: number): number {
  return sorted[Math.round(share * (sorted.length - 1))];
}
