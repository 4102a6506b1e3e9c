// The discretisation: targets on a Gauss grid, each with the paper's three-step rule about it. kernels/rings.ts explains
// how all the targets of one latitude share their samples of the surface.

import { workspace } from "../../kernels/kernel.js";
import { imageOf, rotatedSums, rotatedWeights } from "../../kernels/rings.js";
import { rootsOfUnity } from "../../numerics/fft.js";
import { gaussOn } from "../../numerics/gauss.js";
import { orderCount } from "../../numerics/harmonics.js";
import { gaussGrid, latitudeModes, type GaussGrid } from "../../numerics/sphere-grid.js";
import { findMirror, PARITIES } from "../../geometry/surfaces/mirrors.js";
import type { SurfaceData } from "../../geometry/surfaces/surface.js";
import { tableRows } from "../evaluate/table.js";

/** The circles of the three-step rule: Gauss nodes in the angle s, and the area of a node on each over 4π. */
export function circlesOf(n: number, azimuths: number): { angles: Float64Array; weights: Float64Array } {
  const { nodes, weights } = gaussOn(n, 0, Math.PI);
  return { angles: nodes, weights: weights.map((weight, j) => (weight * Math.sin(nodes[j])) / (2 * azimuths)) };
}

export class RotatedGrid {
  readonly targets: GaussGrid;
  readonly circles: ReturnType<typeof circlesOf>;
  /** Mirrors of the surface let each of the first `used` targets on a latitude stand for this many. */
  readonly images: number;
  readonly used: number;
  private readonly table: Float64Array;
  private readonly order: number;
  private readonly densityModes: number;
  private readonly step: number;
  private readonly work: number;

  /** With a density the grid gives `sums`; without one, `weights`. */
  constructor(surface: SurfaceData, n: number, density?: Float64Array) {
    const [x, y, z, nx, ny, nz] = [...surface.series, ...surface.areaNormals];
    const fields = [x, y, z, nz, nx, ny];
    const order = (this.order = Math.max(...fields.map((field) => orderCount(field))) - 1);
    const { step, latitudes } = tableRows([...fields, density ?? x]);
    const rows = latitudes.thetas.length;
    this.targets = gaussGrid(n);
    this.circles = circlesOf(n, this.targets.longitudes);
    const { longitudes } = this.targets;
    this.images = !findMirror(surface, PARITIES[0]) ? 1 : findMirror(surface, PARITIES[1]) ? 4 : 2;
    this.used = Math.min(longitudes, 2 * Math.floor(longitudes / this.images / 2) + 2);
    this.step = step;
    this.densityModes = density ? orderCount(density) : 0;
    const width = 12 * order + 6 + 2 * this.densityModes;
    const table = (this.table = new Float64Array(rows * width));
    this.work = 18 * longitudes + 4 * this.images * this.used + width;

    const count = latitudes.cosines.length;
    fields.forEach((field, f) => {
      const modes = latitudeModes(field, latitudes, order + 1);
      const sign = f & 1 ? -1 : 1;
      for (let r = 0, centre = 6 * order; r < rows; r++, centre += width) {
        for (let m = 0; m <= order; m++) {
          const cos = modes[2 * m * count + r] / 2;
          const sin = (sign * modes[(2 * m + 1) * count + r]) / 2;
          table[centre + 6 * m + f] += cos;
          table[centre - 6 * m + f] += cos;
          table[centre + 6 * m + (f ^ 1)] -= sin;
          table[centre - 6 * m + (f ^ 1)] += sin;
        }
      }
    });
    const modes = density && latitudeModes(density, latitudes, this.densityModes);
    for (let r = 0; modes && r < rows; r++) {
      for (let k = 0; k < 2 * this.densityModes; k++)
        table[r * width + 12 * order + 6 + k] = (k & 1 ? -1 : 1) * modes[k * count + r];
    }
  }

  /** The arguments that both kernels start with, for one latitude of targets. */
  private rule(
    latitude: number,
  ): [Float64Array, number, number, Float64Array, Float64Array, number, number, Float64Array, number] {
    const { thetas, cosines, sines, longitudes } = this.targets;
    const { angles, weights } = this.circles;
    const roots = rootsOfUnity(longitudes);
    const rings = new Float64Array(3 * angles.length * (longitudes / 2 + 1));
    for (let s = 0, slot = 0; s < angles.length; s++) {
      const radius = Math.sin(angles[s]);
      const height = Math.cos(angles[s]);
      for (let t = 0; t <= longitudes; t += 2, slot += 3) {
        const x = radius * roots[t] * cosines[latitude] + height * sines[latitude];
        const y = radius * roots[t + 1];
        const z = height * cosines[latitude] - radius * roots[t] * sines[latitude];
        const across = Math.sqrt(x * x + y * y);
        rings[slot] = Math.atan2(across, z) / this.step;
        rings[slot + 1] = across > 0 ? x / across : 1;
        rings[slot + 2] = across > 0 ? y / across : 0;
      }
    }
    return [
      this.table,
      this.order,
      thetas[latitude] / this.step,
      rings,
      weights,
      angles.length,
      longitudes,
      roots,
      this.used,
    ];
  }

  weights(latitude: number, mix: Float64Array, out: Float64Array, dipoleSums: Float64Array): void {
    rotatedWeights(...this.rule(latitude), mix, out, dipoleSums, workspace(this.work));
  }

  /** The four sums of `rotatedSums` at every target of a latitude, as [sum][target]. */
  sums(latitude: number): Float64Array {
    const { images, used } = this;
    const count = this.targets.longitudes;
    const sums = new Float64Array(4 * images * used);
    const out = new Float64Array(4 * count);
    rotatedSums(...this.rule(latitude), images, this.densityModes, sums, workspace(this.work));
    sums.forEach((sum, j) => {
      const row = Math.floor(j / used);
      out[Math.floor(row / images) * count + imageOf(j % used, row % images, count)] = sum;
    });
    return out;
  }
}
