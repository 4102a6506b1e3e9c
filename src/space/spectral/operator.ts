// The Galerkin matrix in spherical harmonics, in O(n⁵) operations (Graham and Sloan 2002).
//
// Every problem is a mix of the double layer D and the single layer S, whose density is per area of the unit sphere:
//
//   interior Dirichlet  u = Dμ         u = D[μ − μ*] − μ*
//   exterior Dirichlet  u = Dμ + Sμ    u = D[μ − μ*] + Sμ; the single layer carries the flux
//   Neumann             u = Sμ         N·∇u = p.v. (N·∇Sμ − Dμ*) inside, and μ* less outside
//
// The two kernels in the Neumann row are equal on a cylinder, and nearly so across a flat body, so subtracting Gauss'
// law cancels most of the quadrature error there. Inside, adding the mean of μ removes the null space.
//
// A target's quadrature weights are analysed in its own rotated frame and turned back to the common one, which gives
// its row against every harmonic. The rows are then projected on the harmonics.

import type { Progress } from "../../engine.js";
import type { SurfaceData } from "../../geometry/surfaces/surface.js";
import { matrixProduct, matrixVector } from "../../kernels/matrix.js";
import { rootsOfUnity } from "../../numerics/fft.js";
import { gmres } from "../../numerics/gmres.js";
import { tilt } from "../../numerics/rotation.js";
import {
  analyze,
  azimuthalSums,
  gaussGrid,
  latitudesAt,
  legendreMatrices,
  synthesize,
} from "../../numerics/sphere-grid.js";
import { addScaled } from "../../numerics/vectors.js";
import type { Mix } from "../evaluate/snapshot.js";
import { RotatedGrid } from "./grid.js";

export interface Formulation extends Mix {
  readonly neumann: boolean;
  readonly exterior: boolean;
}

export function formulate(neumann: boolean, exterior: boolean): Formulation {
  return { neumann, exterior, double: neumann ? 0 : 1, single: neumann || exterior ? 1 : 0 };
}

/** Latitudes that are projected together. More would be faster, and take more memory. */
const BATCH = 16;

/** Makes one latitude's rows at a time, in buffers that it reuses. */
class RowMaker {
  /** The number of harmonics, made even. */
  readonly width: number;
  private readonly legendre: Float64Array[];
  private readonly mix: Float64Array;
  private readonly weights: Float64Array;
  private readonly dipoleSums: Float64Array;
  private readonly byOrder: Float64Array;
  private readonly local: Float64Array;
  private readonly tilted: Float64Array;
  private readonly rows: Float64Array;
  private readonly modes: Float64Array;

  constructor(
    private readonly grid: RotatedGrid,
    private readonly n: number,
    private readonly form: Formulation,
  ) {
    const count = grid.targets.longitudes;
    this.width = n * n + (n & 1);
    this.legendre = legendreMatrices(n, latitudesAt(grid.circles.angles));
    this.mix = form.neumann ? Float64Array.of(0, 0, 1) : Float64Array.of(form.double, form.single, 0);
    this.weights = new Float64Array(n * count * count);
    this.dipoleSums = new Float64Array(count);
    this.byOrder = new Float64Array(2 * n * n * count);
    [this.local, this.tilted] = [0, 1].map(() => new Float64Array(n * n * count));
    this.rows = new Float64Array(count * this.width);
    this.modes = new Float64Array(2 * n * this.width);
  }

  /** Each target's row against the harmonics of its own frame, as [harmonic][target]. */
  private analyzeLocally(latitude: number): void {
    const { n, weights, dipoleSums, byOrder, local, form } = this;
    const count = dipoleSums.length;
    const pair = 2 * count;
    const scratch = this.tilted;
    this.grid.weights(latitude, this.mix, weights, dipoleSums);
    for (let s = 0; s < n; s++) {
      const modes = azimuthalSums(weights.subarray(s * count * count, (s + 1) * count * count), count, n, scratch);
      for (let m = 0; m < n; m++) byOrder.set(modes.subarray(m * pair, (m + 1) * pair), (m * n + s) * pair);
    }
    for (let m = 0; m < n; m++) {
      matrixProduct(
        n - m,
        pair,
        n,
        this.legendre[m],
        byOrder.subarray(m * n * pair, (m + 1) * n * pair),
        scratch.subarray(0, (n - m) * pair),
      );
      for (let l = m, from = 0; l < n; l++, from += pair) {
        // The sine goes first: at order 0 the cosine takes its slot.
        local.set(scratch.subarray(from + count, from + pair), (l * (l + 1) - m) * count);
        local.set(scratch.subarray(from, from + count), (l * (l + 1) + m) * count);
      }
    }
    // The terms in μ* are a point weight at the frame's pole. Interior Dirichlet and exterior Neumann rows end in −μ*.
    const jump = form.neumann === form.exterior ? -1 : 0;
    for (let l = 0; l < n; l++) {
      const atPole = Math.sqrt((2 * l + 1) / (4 * Math.PI));
      for (let k = 0; k < count; k++) local[l * (l + 1) * count + k] += (jump - dipoleSums[k]) * atPole;
    }
  }

  /** The rows of one latitude summed against cos mφ and sin mφ, as [order][cosine, sine][harmonic]. */
  modesOf(latitude: number): Float64Array {
    const { n, tilted, rows, width } = this;
    const { thetas, longitudes: count } = this.grid.targets;
    const roots = rootsOfUnity(count);
    this.analyzeLocally(latitude);
    tilt(this.local, -thetas[latitude], count, tilted);
    for (let l = 0; l < n; l++) {
      for (let k = 0, centre = l * (l + 1); k < count; k++) {
        const row = k * width + centre;
        const column = centre * count + k;
        rows[row] = tilted[column];
        for (let m = 1, root = 2 * k; m <= l; m++, root += 2 * k) {
          if (root >= 2 * count) root -= 2 * count;
          const cos = tilted[column + m * count];
          const sin = tilted[column - m * count];
          rows[row + m] = cos * roots[root] - sin * roots[root + 1];
          rows[row - m] = sin * roots[root] + cos * roots[root + 1];
        }
      }
    }
    if (n & 1) for (let k = 1; k <= count; k++) rows[k * width - 1] = 0;
    return azimuthalSums(rows, count, n, this.modes);
  }
}

export class Operator {
  /** For each order, the rows of its cosines and sines, as [degree][cosine, sine][harmonic]. */
  private readonly blocks: Float64Array[];
  private readonly width: number;

  constructor(
    surface: SurfaceData,
    readonly n: number,
    readonly form: Formulation,
    progress: Progress,
  ) {
    const grid = new RotatedGrid(surface, n);
    const maker = new RowMaker(grid, n, form);
    const pair = 2 * (this.width = maker.width);
    const legendre = legendreMatrices(n, grid.targets);
    const product = new Float64Array(n * pair);
    const batch = legendre.map(() => new Float64Array(Math.min(n, BATCH) * pair));
    this.blocks = legendre.map((_, m) => new Float64Array((n - m) * pair));
    for (let first = 0; first < n; first += BATCH) {
      const size = Math.min(BATCH, n - first);
      for (let i = 0; i < size; i++) {
        const modes = maker.modesOf(first + i);
        batch.forEach((rows, m) => rows.set(modes.subarray(m * pair, (m + 1) * pair), i * pair));
        progress((first + i + 1) / n);
      }
      this.blocks.forEach((block, m) => {
        const tests = new Float64Array((n - m) * size).map(
          (_, j) =>
            grid.targets.weights[first + (j % size)] * legendre[m][Math.floor(j / size) * n + first + (j % size)],
        );
        const out = first === 0 ? block : product.subarray(0, block.length);
        matrixProduct(n - m, pair, size, tests, batch[m], out);
        if (first > 0) addScaled(block, 1, out);
      });
    }
    if (form.neumann && !form.exterior) this.blocks[0][0] += 1;
  }

  private apply(series: Float64Array): Float64Array {
    const { n, width } = this;
    const padded = new Float64Array(width);
    const out = new Float64Array(n * n);
    const sums = new Float64Array(2 * n);
    padded.set(series);
    this.blocks.forEach((block, m) => {
      matrixVector(2 * (n - m), width, block, padded, sums);
      for (let l = m; l < n; l++) {
        out[l * (l + 1) - m] = sums[2 * (l - m) + 1];
        out[l * (l + 1) + m] = sums[2 * (l - m)];
      }
    });
    return out;
  }

  /** The density whose boundary values, or N·∇u, match a series. Both sides are projected by the same quadrature. */
  solve(wanted: Float64Array, tolerance: number, onProgress?: Progress): Float64Array {
    const grid = gaussGrid(this.n);
    return gmres((series) => this.apply(series), analyze(synthesize(wanted, grid), grid), { tolerance, onProgress }).x;
  }
}
