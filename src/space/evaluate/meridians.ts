// Round a body of revolution, a function whose trace has only the orders below M is a trigonometric polynomial in the
// azimuth, and so are the cylindrical parts of its gradient. Its values on K = 2M − 1 half-planes then give all:
//
//   u(φ) = Σ_k u(φ_k) (1 + 2 Σ_(0<m<M) cos m(φ − φ_k)) / K
//
// Targets are turned into those half-planes, where they crowd into far fewer cells of the octree.

import { cross } from "../../numerics/triples.js";
import type { Symmetry } from "./snapshot.js";

/** Past this many orders, the half-planes cost more than they save. */
export const MOST_FOLDED_ORDERS = 3;
/** The first half-plane is turned a little, so that it does not lie between two layers of cells. */
const FIRST_AZIMUTH = 0.01;

export class Meridians {
  readonly count: number;
  /** The centre, then the unit vectors to the azimuths 0 and π/2, and along the axis. */
  private readonly frame: Float64Array;
  /** (cos φ_k, sin φ_k) */
  private readonly turns: Float64Array;
  /** The last point's radius, height, cos φ and sin φ. */
  private readonly place = new Float64Array(4);

  constructor({ centre, outward, axis, orders }: Symmetry) {
    const count = (this.count = 2 * orders - 1);
    this.frame = Float64Array.from([centre, outward, cross(axis, outward), axis].flat());
    this.turns = new Float64Array(2 * count).map((_, j) =>
      (j & 1 ? Math.sin : Math.cos)(FIRST_AZIMUTH + (2 * Math.PI * (j >> 1)) / count),
    );
  }

  private setPlace(points: Float64Array, p: number): void {
    const { frame, place } = this;
    const x = points[p] - frame[0];
    const y = points[p + 1] - frame[1];
    const z = points[p + 2] - frame[2];
    const a = x * frame[3] + y * frame[4] + z * frame[5];
    const b = x * frame[6] + y * frame[7] + z * frame[8];
    const radius = (place[0] = Math.sqrt(a * a + b * b));
    place[1] = x * frame[9] + y * frame[10] + z * frame[11];
    place[2] = radius > 0 ? a / radius : 1;
    place[3] = radius > 0 ? b / radius : 0;
  }

  /** Writes each point's `count` images. */
  fold(points: Float64Array, images: Float64Array): Float64Array {
    const { frame, turns, place } = this;
    for (let p = 0, q = 0; p < points.length; p += 3) {
      this.setPlace(points, p);
      for (let k = 0; k < turns.length; k += 2)
        for (let c = 0; c < 3; c++)
          images[q++] =
            frame[c] + place[0] * (turns[k] * frame[3 + c] + turns[k + 1] * frame[6 + c]) + place[1] * frame[9 + c];
    }
    return images;
  }

  /** Writes the values, or gradients, at the points from those at their images. */
  unfold(points: Float64Array, results: Float64Array, gradients: boolean, out: Float64Array): void {
    const { frame, turns, place, count } = this;
    out.fill(0);
    for (let i = 0, j = 0; 3 * i < points.length; i++) {
      this.setPlace(points, 3 * i);
      for (let k = 0; k < turns.length; k += 2, j++) {
        const cos = place[2] * turns[k] + place[3] * turns[k + 1];
        const sin = place[3] * turns[k] - place[2] * turns[k + 1];
        let weight = 1 / count;
        for (let m = 1, wave = cos, before = 1; 2 * m < count; m++) {
          weight += (2 * wave) / count;
          const next = 2 * cos * wave - before;
          before = wave;
          wave = next;
        }
        if (!gradients) {
          out[i] += weight * results[j];
          continue;
        }
        const part = (first: number): number =>
          results[3 * j] * frame[first] + results[3 * j + 1] * frame[first + 1] + results[3 * j + 2] * frame[first + 2];
        const a = part(3);
        const b = part(6);
        const along = part(9);
        for (let c = 0; c < 3; c++)
          out[3 * i + c] +=
            weight * ((a * cos - b * sin) * frame[3 + c] + (a * sin + b * cos) * frame[6 + c] + along * frame[9 + c]);
      }
    }
  }
}
