// The paper's methods in space, on n Gauss nodes by 2n azimuths. The kernel is ν·(x − y) / 4π|x − y|³.

import type { PaperRules } from "../../engine.js";
import type { SurfaceShape } from "../../geometry/surfaces/surface.js";
import { layerGradientSum, layerSum, SOURCE_ROWS } from "../../kernels/sums3d.js";
import { harmonicEvaluator } from "../../numerics/harmonics.js";
import { directionFromPole, directionOf } from "../../numerics/rotation.js";
import { gaussGrid, latitudesAt, nodeDirections } from "../../numerics/sphere-grid.js";
import { along, dot } from "../../numerics/triples.js";
import type { Angles } from "../../types.js";
import { circlesOf } from "./grid.js";

export class SpaceRules implements PaperRules<Angles> {
  private readonly densityAt: (directions: Float64Array) => Float64Array;
  private surfaceAt?: (directions: Float64Array) => Float64Array;
  private productRule?: Float64Array;

  constructor(
    private readonly shape: SurfaceShape,
    series: Float64Array,
    private readonly n: number,
  ) {
    this.densityAt = harmonicEvaluator([series]);
  }

  density(parameter: Angles): number {
    return this.densityAt(Float64Array.from(directionOf(parameter)))[0];
  }

  /** The source rows for directions in rings of 2n, with one weight for each ring. Padding repeats the last node. */
  private sourcesAt(directions: Float64Array, weights: Float64Array): Float64Array {
    const { series, areaNormals } = this.shape.data;
    const count = directions.length / 3;
    const padded = 4 * Math.ceil(count / 4);
    const surface = (this.surfaceAt ??= harmonicEvaluator([...series, ...areaNormals]))(directions);
    const density = this.densityAt(directions);
    const sources = new Float64Array(SOURCE_ROWS * padded);
    for (let j = 0; j < padded; j++) {
      const node = Math.min(j, count - 1);
      const weight = j < count ? weights[Math.floor(j / (2 * this.n))] : 0;
      sources[3 * padded + j] = density[node];
      for (let k = 0; k < 3; k++) {
        sources[k * padded + j] = surface[6 * node + k];
        sources[(4 + k) * padded + j] = weight * surface[6 * node + 3 + k];
      }
    }
    return sources;
  }

  /** The three-step rule, with y* at its north pole. */
  private rotatedRule(pole: Angles): Float64Array {
    const { angles, weights } = circlesOf(this.n, 2 * this.n);
    const directions = nodeDirections({ ...latitudesAt(angles), longitudes: 2 * this.n });
    const [u, v, w] = (
      [
        [Math.PI / 2, 0],
        [Math.PI / 2, Math.PI / 2],
        [0, 0],
      ] as const
    ).map((local) => directionFromPole(local, pole));
    for (let i = 0; i < directions.length; i += 3) {
      const a = directions[i];
      const b = directions[i + 1];
      const c = directions[i + 2];
      for (let k = 0; k < 3; k++) directions[i + k] = a * u[k] + b * v[k] + c * w[k];
    }
    return this.sourcesAt(directions, weights);
  }

  quadrature(points: Float64Array): Float64Array {
    const { origin, scale } = this.shape.data;
    const grid = gaussGrid(this.n, 2 * this.n);
    const out = new Float64Array(points.length / 3);
    const sources = (this.productRule ??= this.sourcesAt(
      nodeDirections(grid),
      grid.weights.map((weight) => weight / (4 * Math.PI)),
    ));
    const targets = new Float64Array(4 * out.length).map((_, i) =>
      (i & 3) === 3 ? 0 : (points[i - (i >> 2)] - origin[i & 3]) / scale,
    );
    layerSum(sources, sources.length / SOURCE_ROWS, targets, out.length, out);
    return out;
  }

  /** The points y* − depth·ν* in the surface's own frame, each with μ*. */
  private targetsAlong(parameter: Angles, depths: Float64Array): Float64Array {
    const { shape } = this;
    const { point } = shape.chartAt(directionOf(parameter));
    const normal = shape.normal(parameter);
    const anchor = this.density(parameter);
    return Float64Array.from(
      [...depths].flatMap((depth) => [...along(point, -depth / shape.data.scale, normal), anchor]),
    );
  }

  subtraction(parameter: Angles, depths: Float64Array): Float64Array {
    const sources = this.rotatedRule(parameter);
    const targets = this.targetsAlong(parameter, depths);
    const out = new Float64Array(depths.length);
    layerSum(sources, sources.length / SOURCE_ROWS, targets, out.length, out);
    return out.map((value, i) => (depths[i] < 0 ? value : value - targets[3]));
  }

  /** U1 inside the surface. */
  terms(parameter: Angles): number[] {
    const sources = this.rotatedRule(parameter);
    const gradient = new Float64Array(3);
    layerGradientSum(
      sources,
      sources.length / SOURCE_ROWS,
      this.targetsAlong(parameter, Float64Array.of(0)),
      1,
      gradient,
    );
    return [-dot(gradient, this.shape.normal(parameter)) / this.shape.data.scale];
  }
}
