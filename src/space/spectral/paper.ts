// The paper's methods in space, on n Gauss nodes by 2n azimuths. With the kernel K = ν·(x − y) / 4π|x − y|³:
//
//   quadrature   u(x) = ∫ K μ dS, by the product rule in the surface's own parameter
//   subtraction  u(x) = ∫ K (μ − μ*) dS − μ*, by the three-step rule, whose pole is the nearest point y*
//   U1           −ν*·∇ of that integral at x = y*, by the same rule
//
// Carvalho, Khatri and Kim, SIAM J. Sci. Comput. 42 (2020) A504.

import type { Accuracy, PaperRules } from "../../engine.js";
import type { SurfaceShape } from "../../geometry/surfaces/surface.js";
import { layerGradientSum, layerSum, SOURCE_ROWS } from "../../kernels/sums3d.js";
import { harmonicEvaluator } from "../../numerics/harmonics.js";
import { directionOf, poleAxes } from "../../numerics/rotation.js";
import { gaussGrid, latitudesAt, nodeDirections } from "../../numerics/sphere-grid.js";
import { along, dot, tripleAt } from "../../numerics/triples.js";
import type { Angles } from "../../types.js";
import type { Assessment } from "./assess.js";
import { MOST_GENERAL_N, type Body } from "./body.js";
import { circlesOf } from "./grid.js";

class SpaceRules implements PaperRules<Angles> {
  private surfaceAt?: (directions: Float64Array) => Float64Array;
  private productRule?: Float64Array;

  constructor(
    private readonly shape: SurfaceShape,
    private readonly densityAt: (directions: Float64Array) => Float64Array,
    private readonly n: number,
  ) {}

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
    const [u, v, w] = poleAxes(pole);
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

/** Where the rules' own resolution is tried. */
const TRIALS: Angles[] = [
  [0.2, 1],
  [0.9, -2],
  [1.55, 0.1],
  [1.6, 1.5],
  [2.5, 3],
];

/**
 * The rules for a density. They use n, except where a tolerance chose it on a body of revolution. That n may be far
 * less than the rules need, so they take as many nodes as meet the tolerance on the surface.
 */
export function paperRules(
  body: Body,
  series: Float64Array,
  n: number,
  accuracy: Accuracy,
  { size, branches }: Assessment,
): PaperRules<Angles> {
  const evaluate = harmonicEvaluator([series]);
  const densityAt = (directions: Float64Array): Float64Array => {
    const own = new Float64Array(directions.length);
    for (let i = 0; i < own.length; i += 3) own.set(body.ownDirection(tripleAt(directions, i)), i);
    return evaluate(own);
  };
  const rulesAt = (nodes: number): SpaceRules =>
    new SpaceRules(body.given, body.revolution?.pole ? densityAt : evaluate, nodes);
  const first = rulesAt(n);
  if (accuracy.n || !body.revolution) return first;

  const holds = (rules: SpaceRules): boolean =>
    TRIALS.every(
      (place) =>
        Math.abs(rules.subtraction(place, Float64Array.of(0))[0] - branches[0].series(place, 1, 0)[0]) <=
        accuracy.tolerance * size,
    );
  let chosen: SpaceRules | undefined;
  const choose = (): SpaceRules => {
    for (let nodes = n; !chosen; nodes = Math.ceil(1.2 * nodes))
      if (nodes >= MOST_GENERAL_N || holds(rulesAt(nodes))) chosen = rulesAt(nodes);
    return chosen;
  };
  return {
    density: (parameter) => first.density(parameter),
    quadrature: (points) => choose().quadrature(points),
    subtraction: (parameter, depths) => choose().subtraction(parameter, depths),
    terms: (parameter) => choose().terms(parameter),
  };
}
