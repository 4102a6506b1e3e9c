// The side test for many targets.
//
// A linear map first makes the body about as wide as it is long, which changes no point's side. A grid of voxels then
// covers it. Most voxels are wholly inside or outside. One that the surface comes near holds a seed: a surface point,
// and a bound on how far the normals nearby turn from the seed's. That decides most targets at once, and Newton's
// method the rest (kernels/fields.ts). Where the normals turn too far, the full search decides.

import type { SurfaceData, SurfaceShape } from "../../geometry/surfaces/surface.js";
import { INSIDE, locateTargets, locateTargetsTwin, OUTSIDE, SEED, STEEP, UNKNOWN } from "../../kernels/fields.js";
import { along, cross, dot, length, times, tripleAt, unit } from "../../numerics/triples.js";
import type { Point3 } from "../../types.js";
import { SURFACE_FIELDS, surfaceTable, type FieldTable } from "./table.js";
import { ACROSS, allTiles, cutTiles, DIRECTION, DOWN, POINT, TILE } from "./tiles.js";

const SIDE = 80;
/** Voxels left free on each side of the body. */
const BORDER = 3;
/** Tiles are cut to one voxel, so a voxel that the surface meets has its centre this near to some tile's point. */
const NEAR = 1.7;
/** Radians by which a normal between the tiles' points may turn past theirs. */
const UNSEEN_TURN = 0.05;
const UNSET = -4;

/** The rows of a matrix that makes the covariance of the tiles' points the identity: Gram–Schmidt in that product. */
function roundingMap(tiles: Float64Array): Point3[] {
  const moments = new Float64Array(9);
  for (let t = 0; t < tiles.length; t += TILE) {
    const weight = Math.sin(tiles[t]);
    for (let k = 0; k < 9; k++) moments[k] += weight * tiles[t + POINT + (k % 3)] * tiles[t + POINT + ((k / 3) | 0)];
  }
  const product = (a: Point3, b: Point3): number =>
    dot(
      a,
      [0, 3, 6].map((row) => dot(tripleAt(moments, row), b)),
    );
  const rows: Point3[] = [];
  for (let k = 0; k < 3; k++) {
    const axis: Point3 = [+(k === 0), +(k === 1), +(k === 2)];
    const row = rows.reduce((rest, other) => along(rest, -product(rest, other), other), axis);
    rows.push(times(1 / Math.sqrt(product(row, row)), row));
  }
  return rows;
}

/** The map to voxel coordinates, as the `frame` of kernels/fields.ts. Its determinant is positive. */
function frameOf(tiles: Float64Array, orientation: number): Float64Array {
  const frame = new Float64Array(13).fill(orientation, 12);
  roundingMap(tiles).forEach((row, k) => {
    let low = Infinity;
    let high = -Infinity;
    for (let t = POINT; t < tiles.length; t += TILE) {
      const x = row[0] * tiles[t] + row[1] * tiles[t + 1] + row[2] * tiles[t + 2];
      low = Math.min(low, x);
      high = Math.max(high, x);
    }
    const stretch = (SIDE - 2 * BORDER) / (high - low);
    frame.set(times(stretch, row), 3 * k);
    frame[9 + k] = BORDER - stretch * low;
  });
  return frame;
}

export class Voxels {
  /** The whole surface, in tiles. */
  readonly tiles: Float64Array;
  private readonly voxels = new Int32Array(SIDE ** 3).fill(UNSET);
  private readonly seeds: Float64Array;
  private readonly frame: Float64Array;
  private readonly table: FieldTable;
  private readonly work: Float64Array;

  constructor(shape: SurfaceShape) {
    const tiles = (this.tiles = allTiles(shape));
    this.table = surfaceTable(shape.data);
    this.work = new Float64Array(SURFACE_FIELDS * (2 * this.table.orders + 1));
    this.frame = frameOf(tiles, shape.data.orientation);
    const fine = cutTiles(shape, tiles, (first) => length(this.stretched(tiles, first)));
    this.seeds = this.plantSeeds(fine);
    this.fillSides(shape);
  }

  private stretched(vectors: Float64Array, first: number): Point3 {
    const { frame } = this;
    const row = (k: number): number =>
      frame[k] * vectors[first] + frame[k + 1] * vectors[first + 1] + frame[k + 2] * vectors[first + 2];
    return [row(0), row(3), row(6)];
  }

  /** Gives each voxel near the surface its nearest tile as a seed, or UNKNOWN. */
  private plantSeeds(tiles: Float64Array): Float64Array {
    const { voxels, frame } = this;
    const count = tiles.length / TILE;
    const seeds = new Float64Array(SEED * count);
    for (let i = 0, t = 0; i < count; i++, t += TILE) {
      const point = this.stretched(tiles, t + POINT);
      const normal = unit(cross(this.stretched(tiles, t + DOWN), this.stretched(tiles, t + ACROSS)));
      for (let k = 0; k < 3; k++) {
        seeds[SEED * i + k] = point[k] + frame[9 + k];
        seeds[SEED * i + 3 + k] = frame[12] * normal[k];
        seeds[SEED * i + 6 + k] = tiles[t + DIRECTION + k];
      }
      seeds[SEED * i + 9] = 1;
    }
    const gauges = new Float32Array(voxels.length).fill(Infinity);
    forNearVoxels(seeds, (voxel, i, square) => {
      if (square >= gauges[voxel]) return;
      gauges[voxel] = square;
      voxels[voxel] = i;
    });
    // The gauge of a voxel now becomes the least cosine between its seed's normal and those near it.
    gauges.fill(1);
    forNearVoxels(seeds, (voxel, i) => {
      const a = SEED * i + 3;
      const b = SEED * voxels[voxel] + 3;
      gauges[voxel] = Math.min(
        gauges[voxel],
        seeds[a] * seeds[b] + seeds[a + 1] * seeds[b + 1] + seeds[a + 2] * seeds[b + 2],
      );
    });
    const leastCosine = Math.cos(Math.atan(STEEP) / 2 - UNSEEN_TURN);
    for (let voxel = 0; voxel < voxels.length; voxel++) {
      if (voxels[voxel] < 0) continue;
      const cosine = SEED * voxels[voxel] + 9;
      if (gauges[voxel] > leastCosine) seeds[cosine] = Math.min(seeds[cosine], gauges[voxel]);
      else voxels[voxel] = UNKNOWN;
    }
    for (let s = 0; s < seeds.length; s += SEED) {
      // Twice the slope that the sheet can have leaves the height right to within a factor of 2.
      const slope = 2 * Math.tan(Math.acos(seeds[s + 9]) + UNSEEN_TURN);
      let pace = 0;
      for (let k = 0; k < 3; k++)
        pace += (frame[k] * seeds[s + 3] + frame[3 + k] * seeds[s + 4] + frame[6 + k] * seeds[s + 5]) ** 2;
      for (let k = 3; k < 6; k++) seeds[s + k] /= Math.sqrt(pace);
      seeds[s + 9] = (slope * slope) / (1 + slope * slope) / pace;
    }
    return seeds;
  }

  /** A free voxel is on the side of any free neighbour. The few that have none yet are searched for. */
  private fillSides(shape: SurfaceShape): void {
    const { voxels, frame } = this;
    const rows = [0, 3, 6].map((row) => tripleAt(frame, row));
    const duals = rows.map((_, k) => cross(rows[(k + 1) % 3], rows[(k + 2) % 3]));
    const sideOf = (voxel: number): number =>
      voxels[voxel] === INSIDE || voxels[voxel] === OUTSIDE ? voxels[voxel] : 0;
    for (let z = 0, voxel = 0; z < SIDE; z++) {
      for (let y = 0; y < SIDE; y++) {
        for (let x = 0; x < SIDE; x++, voxel++) {
          if (voxels[voxel] !== UNSET) continue;
          voxels[voxel] =
            x * y * z === 0 ? OUTSIDE : sideOf(voxel - 1) || sideOf(voxel - SIDE) || sideOf(voxel - SIDE * SIDE);
          if (voxels[voxel] !== 0) continue;
          const centre = [x, y, z].reduce<Point3>(
            (point, index, k) => along(point, (index + 0.5 - frame[9 + k]) / dot(rows[0], duals[0]), duals[k]),
            [0, 0, 0],
          );
          voxels[voxel] = shape.locate(centre, true).depth > 0 ? INSIDE : OUTSIDE;
        }
      }
    }
  }

  /** Writes what `locateTargets` gives for points of the surface's own frame. */
  locate(points: Float64Array, sign: number, slack: number, depths: Float64Array, directions: Float64Array): void {
    const { rows, orders, step } = this.table;
    const kernel = depths.length === 1 ? locateTargetsTwin : locateTargets;
    kernel(
      this.voxels,
      SIDE,
      this.seeds,
      this.frame,
      rows,
      orders,
      step,
      sign,
      slack,
      points,
      depths.length,
      depths,
      directions,
      this.work,
    );
  }
}

/** Visits each pair of a seed and a voxel whose centre is NEAR it, with the square of their distance. */
function forNearVoxels(seeds: Float64Array, visit: (voxel: number, seed: number, square: number) => void): void {
  for (let i = 0, s = 0; s < seeds.length; i++, s += SEED) {
    const x = seeds[s] - 0.5;
    const y = seeds[s + 1] - 0.5;
    const z = seeds[s + 2] - 0.5;
    for (let c = Math.max(0, Math.ceil(z - NEAR)); c <= z + NEAR && c < SIDE; c++) {
      for (let b = Math.max(0, Math.ceil(y - NEAR)); b <= y + NEAR && b < SIDE; b++) {
        const partial = (c - z) * (c - z) + (b - y) * (b - y);
        if (partial > NEAR * NEAR) continue;
        const reach = Math.sqrt(NEAR * NEAR - partial);
        for (let a = Math.max(0, Math.ceil(x - reach)); a <= x + reach && a < SIDE; a++)
          visit((c * SIDE + b) * SIDE + a, i, partial + (a - x) * (a - x));
      }
    }
  }
}

const made = /* @__PURE__ */ new WeakMap<SurfaceData, Voxels>();

/** All functions on one surface share its voxels. */
export function voxelsOf(shape: SurfaceShape): Voxels {
  if (!made.has(shape.data)) made.set(shape.data, new Voxels(shape));
  return made.get(shape.data)!;
}
