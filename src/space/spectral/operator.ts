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
//
// Mirrors of the surface split the harmonics into 2 or 4 classes that do not mix. A column then holds one harmonic of
// each class, and a row meets only the one of its own.

import type { Progress } from "../../engine.js";
import type { SurfaceData } from "../../geometry/surfaces/surface.js";
import { matrixProduct, matrixVector } from "../../kernels/matrix.js";
import { imageOf } from "../../kernels/rings.js";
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

/** Bit 0 tells that φ → −φ negates the harmonics of an order, and bit 1 that half a turn does. */
function classOf(m: number, classes: number): number {
  return (+(m < 0) + 2 * (m & 1)) % classes;
}

/** Each harmonic's place in an array [class][column], and the even number of columns. */
function columnsOf(n: number, classes: number): { slots: Int32Array; width: number } {
  const counts = [0, 0, 0, 0];
  const slots = new Int32Array(n * n);
  for (let l = 0, i = 0; l < n; l++) for (let m = -l; m <= l; m++) slots[i++] = counts[classOf(m, classes)]++;
  const width = 2 * Math.ceil(Math.max(...counts) / 2);
  for (let l = 0, i = 0; l < n; l++) for (let m = -l; m <= l; m++) slots[i++] += width * classOf(m, classes);
  return { slots, width };
}

/** Makes one latitude's rows at a time, in buffers that it reuses. */
class RowMaker {
  readonly columns: ReturnType<typeof columnsOf>;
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
    const { used, images } = grid;
    const { width } = (this.columns = columnsOf(n, images));
    this.legendre = legendreMatrices(n, latitudesAt(grid.circles.angles));
    this.mix = form.neumann ? Float64Array.of(0, 0, 1) : Float64Array.of(form.double, form.single, 0);
    this.weights = new Float64Array(n * count * used);
    this.dipoleSums = new Float64Array(used);
    this.byOrder = new Float64Array(2 * n * n * used);
    [this.local, this.tilted] = [0, 1].map(() => new Float64Array(n * n * used));
    this.rows = new Float64Array(count * width);
    this.modes = new Float64Array(2 * n * width);
  }

  /** Each target's row against the harmonics of its own frame, as [harmonic][target]. */
  private analyzeLocally(latitude: number): void {
    const { n, weights, dipoleSums, byOrder, local, form } = this;
    const count = dipoleSums.length;
    const { longitudes } = this.grid.targets;
    const pair = 2 * count;
    const scratch = this.tilted;
    this.grid.weights(latitude, this.mix, weights, dipoleSums);
    for (let s = 0; s < n; s++) {
      const modes = azimuthalSums(
        weights.subarray(s * longitudes * count, (s + 1) * longitudes * count),
        longitudes,
        n,
        scratch,
      );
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

  /** The rows of one latitude summed against cos mφ and sin mφ, as [order][cosine, sine][column]. */
  modesOf(latitude: number): Float64Array {
    const { n, tilted, rows } = this;
    const { slots, width } = this.columns;
    const { used, images } = this.grid;
    const row = new Float64Array(images * width);
    const { thetas, longitudes: count } = this.grid.targets;
    const roots = rootsOfUnity(count);
    this.analyzeLocally(latitude);
    tilt(this.local, -thetas[latitude], used, tilted);
    for (let k = 0; k < used; k++) {
      for (let l = 0; l < n; l++) {
        const centre = l * (l + 1);
        row[slots[centre]] = tilted[centre * used + k];
        for (let m = 1, root = 2 * k; m <= l; m++, root += 2 * k) {
          if (root >= 2 * count) root -= 2 * count;
          const cos = tilted[(centre + m) * used + k];
          const sin = tilted[(centre - m) * used + k];
          row[slots[centre + m]] = cos * roots[root] - sin * roots[root + 1];
          row[slots[centre - m]] = sin * roots[root] + cos * roots[root + 1];
        }
      }
      for (let image = 0; image < images; image++) {
        const out = rows.subarray(imageOf(k, image, count) * width).subarray(0, width);
        out.set(row.subarray(0, width));
        for (let c = 1; c < images; c++)
          addScaled(out, (c & image) % 3 ? -1 : 1, row.subarray(c * width, (c + 1) * width));
      }
    }
    return azimuthalSums(rows, count, n, this.modes);
  }
}

export class Operator {
  /** For each order, the rows of its cosines and sines, as [degree][cosine, sine][column]. */
  private readonly blocks: Float64Array[];
  private readonly columns: RowMaker["columns"];
  private readonly classes: number;

  constructor(
    surface: SurfaceData,
    readonly n: number,
    readonly form: Formulation,
    progress: Progress,
  ) {
    const grid = new RotatedGrid(surface, n);
    const maker = new RowMaker(grid, n, form);
    const pair = 2 * (this.columns = maker.columns).width;
    this.classes = grid.images;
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

  apply(series: Float64Array): Float64Array {
    const { n, classes } = this;
    const { slots, width } = this.columns;
    const sorted = new Float64Array(classes * width);
    const out = new Float64Array(n * n);
    const sums = new Float64Array(2 * n);
    slots.forEach((slot, i) => (sorted[slot] = series[i]));
    this.blocks.forEach((block, m) => {
      // The sines go first: at order 0 the cosine takes their slot.
      for (const sine of [1, 0]) {
        const order = sine ? -m : m;
        const first = classOf(order, classes) * width;
        if (sine || classes > 1) matrixVector(2 * (n - m), width, block, sorted.subarray(first, first + width), sums);
        for (let l = m; l < n; l++) out[l * (l + 1) + order] = sums[2 * (l - m) + sine];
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
