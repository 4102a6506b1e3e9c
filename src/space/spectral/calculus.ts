// Derivatives along a surface, at the nodes of one grid. With p on the unit sphere, the rates L_a f = (p × ∇f)_a under
// turns about the axes are smooth at the poles, and the surface gradient is a fixed matrix times them at each node.

import { ratesOn, type SurfaceData } from "../../geometry/surfaces/surface.js";
import { turningRates } from "../../numerics/harmonics.js";
import { nodeDirections, synthesize, type GaussGrid } from "../../numerics/sphere-grid.js";
import { cross, dot, times, tripleAt } from "../../numerics/triples.js";

export class Calculus {
  readonly normals: Float64Array;
  readonly areas: Float64Array;
  /** For each node, the matrix that takes p × ∇f to the surface gradient of f. */
  private readonly duals: Float64Array;

  constructor(
    { series, orientation }: SurfaceData,
    readonly grid: GaussGrid,
  ) {
    const directions = nodeDirections(grid);
    const rates = series.map((coordinate) => ratesOn(coordinate, grid));
    const count = directions.length / 3;
    [this.normals, this.areas, this.duals] = [3, 1, 9].map((size) => new Float64Array(size * count));
    for (let node = 0; node < count; node++) {
      const direction = tripleAt(directions, 3 * node);
      const own = rates.map((rate) => rate(node));
      const slopes = own.map((rate) => cross(rate, direction));
      const areaNormal = [dot(own[1], slopes[2]), dot(own[2], slopes[0]), dot(own[0], slopes[1])];
      const square = dot(areaNormal, areaNormal);
      this.areas[node] = Math.sqrt(square);
      this.normals.set(times(orientation / this.areas[node], areaNormal), 3 * node);
      for (let a = 0; a < 3; a++)
        this.duals.set(
          times(1 / square, cross([slopes[0][a], slopes[1][a], slopes[2][a]], areaNormal)),
          9 * node + 3 * a,
        );
    }
  }

  /** The surface gradient, as three arrays over the nodes. */
  gradient(series: Float64Array): Float64Array[] {
    const { duals } = this;
    const [x, y, z] = turningRates(series).map((rate) => synthesize(rate, this.grid));
    for (let node = 0, p = 0; node < x.length; node++, p += 9) {
      const a = x[node];
      const b = y[node];
      const c = z[node];
      x[node] = a * duals[p] + b * duals[p + 3] + c * duals[p + 6];
      y[node] = a * duals[p + 1] + b * duals[p + 4] + c * duals[p + 7];
      z[node] = a * duals[p + 2] + b * duals[p + 5] + c * duals[p + 8];
    }
    return [x, y, z];
  }

  /** N × ∇f, as three arrays over the nodes. */
  curl(series: Float64Array): Float64Array[] {
    const { normals, areas } = this;
    const slopes = this.gradient(series);
    return slopes.map((_, k) => {
      const [a, b] = [(k + 1) % 3, (k + 2) % 3];
      return areas.map((area, i) => area * (normals[3 * i + a] * slopes[b][i] - normals[3 * i + b] * slopes[a][i]));
    });
  }
}
