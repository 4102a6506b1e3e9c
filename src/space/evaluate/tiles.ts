// The surface as small rectangles in (θ, φ), each known by its middle point and its two sides. They supply points on
// the surface at any spacing, in any box.

import type { SurfaceShape } from "../../geometry/surfaces/surface.js";
import { orderCount } from "../../numerics/harmonics.js";
import type { Triple } from "../../numerics/triples.js";
import { SURFACE_FIELDS, surfaceTable, type FieldTable } from "./table.js";

/** A tile is θ, φ and their steps, and then four vectors: its direction, its point, and its sides along θ and φ. */
export const TILE = 16;
export const DIRECTION = 4;
export const POINT = 7;
export const DOWN = 10;
export const ACROSS = 13;
/** A flat tile lies within half the sum of its sides from its point, and a bent one within this share. */
const REACH = 0.6;

/** Makes the tiles of a list of (θ, φ, δθ, δφ). */
function tilesAt(table: FieldTable, rectangles: readonly number[]): Float64Array {
  const count = rectangles.length / 4;
  const directions = new Float64Array(3 * count);
  for (let i = 0; i < count; i++) {
    const sine = Math.sin(rectangles[4 * i]);
    directions[3 * i] = sine * Math.cos(rectangles[4 * i + 1]);
    directions[3 * i + 1] = sine * Math.sin(rectangles[4 * i + 1]);
    directions[3 * i + 2] = Math.cos(rectangles[4 * i]);
  }
  const fields = table.at(directions);
  const tiles = new Float64Array(TILE * count);
  for (let i = 0, t = 0, f = 0; i < count; i++, t += TILE, f += SURFACE_FIELDS) {
    const x = directions[3 * i];
    const y = directions[3 * i + 1];
    const step = rectangles[4 * i + 2] / Math.sqrt(x * x + y * y);
    for (let k = 0; k < 4; k++) tiles[t + k] = rectangles[4 * i + k];
    for (let k = 0; k < 3; k++) {
      tiles[t + DIRECTION + k] = directions[3 * i + k];
      tiles[t + POINT + k] = fields[f + k];
      // θ turns about (−sin φ, cos φ, 0), and φ about the z axis.
      tiles[t + DOWN + k] = step * (x * fields[f + 6 + k] - y * fields[f + 3 + k]);
      tiles[t + ACROSS + k] = rectangles[4 * i + 3] * fields[f + 9 + k];
    }
  }
  return tiles;
}

/** The whole surface, in tiles that are nearly flat. */
export function allTiles(shape: SurfaceShape): Float64Array {
  const rows = Math.max(32, Math.min(256, 2 * shape.degreesWithin(1e-3)));
  const orders = Math.max(...shape.data.series.map((coordinate) => orderCount(coordinate, 1e-4)));
  const columns = Math.max(64, Math.min(512, 4 * orders));
  const [down, across] = [Math.PI / rows, (2 * Math.PI) / columns];
  const rectangles: number[] = [];
  for (let i = 0; i < rows; i++)
    for (let j = 0; j < columns; j++) rectangles.push((i + 0.5) * down, (j + 0.5) * across, down, across);
  return tilesAt(surfaceTable(shape.data), rectangles);
}

function sideLength(tiles: Float64Array, first: number): number {
  return Math.sqrt(tiles[first] ** 2 + tiles[first + 1] ** 2 + tiles[first + 2] ** 2);
}

/** Cuts the tiles so that no side is much longer than 1, as `lengthOf` measures the side that starts at an entry. */
export function cutTiles(shape: SurfaceShape, tiles: Float64Array, lengthOf: (first: number) => number): Float64Array {
  const whole: number[] = [];
  const rectangles: number[] = [];
  for (let t = 0; t < tiles.length; t += TILE) {
    const rows = Math.ceil(lengthOf(t + DOWN)) || 1;
    const columns = Math.ceil(lengthOf(t + ACROSS)) || 1;
    if (rows * columns === 1) {
      whole.push(t);
      continue;
    }
    const down = tiles[t + 2] / rows;
    const across = tiles[t + 3] / columns;
    for (let i = 0.5 - rows / 2; i < rows / 2; i++)
      for (let j = 0.5 - columns / 2; j < columns / 2; j++)
        rectangles.push(tiles[t] + i * down, tiles[t + 1] + j * across, down, across);
  }
  if (rectangles.length === 0) return tiles;
  return joined(tiles, whole, tilesAt(surfaceTable(shape.data), rectangles));
}

function joined(tiles: Float64Array, chosen: readonly number[], more: Float64Array): Float64Array {
  const out = new Float64Array(TILE * chosen.length + more.length);
  for (let j = 0; j < chosen.length; j++) for (let k = 0; k < TILE; k++) out[TILE * j + k] = tiles[chosen[j] + k];
  out.set(more, TILE * chosen.length);
  return out;
}

/** The tiles that may meet a cube, cut to a spacing. */
export function tilesInCube(
  shape: SurfaceShape,
  tiles: Float64Array,
  centre: Triple,
  half: number,
  spacing: number,
): Float64Array {
  const chosen: number[] = [];
  for (let t = 0; t < tiles.length; t += TILE) {
    let gap = 0;
    for (let k = 0; k < 3; k++) gap = Math.max(gap, Math.abs(tiles[t + POINT + k] - centre[k]) - half);
    if (gap === 0 || gap <= REACH * (sideLength(tiles, t + DOWN) + sideLength(tiles, t + ACROSS))) chosen.push(t);
  }
  const within = joined(tiles, chosen, new Float64Array(0));
  return cutTiles(shape, within, (first) => sideLength(within, first) / spacing);
}
