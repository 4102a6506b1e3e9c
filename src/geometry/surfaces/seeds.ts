// A grid of surface points from which searches start, grouped in tiles with bounding spheres.

import { gaussGrid, nodeDirections, synthesize } from "../../numerics/sphere-grid.js";
import { tripleAt } from "../../numerics/triples.js";
import type { Point3 } from "../../types.js";

const TILE = 8;
/** The least cosine between the normals of one face. */
const ALIKE = 0.8;
/** The lowest node of a basin may be a neighbour of the one whose cell holds the nearest point, and have a smaller cover. */
const COVER_MARGIN = 1.5;

export interface Seed {
  readonly node: number;
  readonly distance: number;
}

export class Seeds {
  readonly count: number;
  /** The angle between neighbouring nodes. */
  readonly step: number;
  /** The surface round each node is within this distance of some node: a little over half a diagonal of its cells. */
  readonly covers: Float64Array;
  private readonly columns: number;
  private readonly directions: Float64Array;
  private readonly points: Float64Array[];
  private readonly normals: Float64Array[];
  /** For each tile: its centre, its radius, its first node and its largest cover. */
  private readonly tiles: number[] = [];
  private readonly gaps: Float64Array;

  constructor(series: readonly Float64Array[], areaNormals: readonly Float64Array[], leastRows: number) {
    const rows = TILE * Math.ceil(leastRows / TILE);
    const columns = (this.columns = 2 * rows);
    const grid = gaussGrid(rows, columns);
    this.count = rows * columns;
    this.step = Math.PI / rows;
    this.directions = nodeDirections(grid);
    this.points = series.map((coordinate) => synthesize(coordinate, grid));
    this.normals = areaNormals.map((coordinate) => synthesize(coordinate, grid));
    this.covers = new Float64Array(this.count).map((_, node) => this.coverAt(node));
    for (let row = 0; row < rows; row += TILE) {
      for (let first = row * columns; first < (row + 1) * columns; first += TILE) {
        const centre = this.point(first + (TILE / 2) * (columns + 1));
        let square = 0;
        let cover = 0;
        for (let k = 0; k < TILE * TILE; k++) {
          const node = first + (k >> 3) * columns + (k & 7);
          square = Math.max(square, this.square(node, centre));
          cover = Math.max(cover, this.covers[node]);
        }
        this.tiles.push(...centre, Math.sqrt(square), first, cover);
      }
    }
    this.gaps = new Float64Array(this.tiles.length / 6);
  }

  private coverAt(node: number): number {
    const point = this.point(node);
    let square = 0;
    for (let k = 0; k < 4; k++)
      square = Math.max(square, this.square(this.neighbour(node, (k & 2) - 1, 2 * (k & 1) - 1), point));
    return 0.6 * Math.sqrt(square);
  }

  direction(node: number): Point3 {
    return tripleAt(this.directions, 3 * node);
  }

  point(node: number): Point3 {
    return [this.points[0][node], this.points[1][node], this.points[2][node]];
  }

  /** The outward normal times the area element. */
  areaNormal(node: number): Point3 {
    return [this.normals[0][node], this.normals[1][node], this.normals[2][node]];
  }

  private square(node: number, target: Point3): number {
    const { points } = this;
    const x = points[0][node] - target[0];
    const y = points[1][node] - target[1];
    const z = points[2][node] - target[2];
    return x * x + y * y + z * z;
  }

  /** Past a pole, the neighbour is on the opposite meridian. */
  private neighbour(node: number, down: number, across: number): number {
    const { columns } = this;
    const column = node % columns;
    const start = node - column + down * columns;
    if (start >= 0 && start < this.count) return start + ((column + across + columns) % columns);
    return node - column + ((column + across + (3 * columns) / 2) % columns);
  }

  /** Across the rim of a thin body, neighbours lie on two faces, and each face has a nearest point of its own. */
  private faceAlike(a: number, b: number): boolean {
    const [x, y, z] = this.normals;
    const product = x[a] * x[b] + y[a] * y[b] + z[a] * z[b];
    return (
      product > 0 &&
      product ** 2 > ALIKE ** 2 * (x[a] ** 2 + y[a] ** 2 + z[a] ** 2) * (x[b] ** 2 + y[b] ** 2 + z[b] ** 2)
    );
  }

  private isLowest(node: number, square: number, target: Point3): boolean {
    for (let down = -1; down <= 1; down++) {
      for (let across = -1; across <= 1; across++) {
        const other = this.neighbour(node, down, across);
        if (this.square(other, target) < square && this.faceAlike(node, other)) return false;
      }
    }
    return true;
  }

  /**
   * The nodes nearer than their neighbours, from which the nearest point may be reached; nearest first. None is farther
   * than the first by more than its cover. With `within`, they are all those that are that near.
   */
  basins(target: Point3, within?: number): Seed[] {
    const { tiles, gaps, columns, covers } = this;
    const found: Seed[] = [];
    const share = within === undefined ? COVER_MARGIN : 0;
    let best = within ?? Infinity;
    for (let t = 0, p = 0; t < gaps.length; t++, p += 6) {
      const distance = Math.sqrt(
        (tiles[p] - target[0]) ** 2 + (tiles[p + 1] - target[1]) ** 2 + (tiles[p + 2] - target[2]) ** 2,
      );
      gaps[t] = distance - tiles[p + 3] - share * tiles[p + 5];
      best = within ?? Math.min(best, distance);
    }
    for (let t = 0; t < gaps.length; t++) {
      for (let row = 0; row < TILE && gaps[t] <= best; row++) {
        for (let node = tiles[6 * t + 4] + row * columns, end = node + TILE; node < end; node++) {
          const square = this.square(node, target);
          if (square > (best + share * covers[node]) ** 2) continue;
          if (square < best * best) best = within ?? Math.sqrt(square);
          if (this.isLowest(node, square, target)) found.push({ node, distance: Math.sqrt(square) });
        }
      }
    }
    return found
      .filter(({ node, distance }) => distance <= best + share * covers[node])
      .sort((a, b) => a.distance - b.distance);
  }
}
