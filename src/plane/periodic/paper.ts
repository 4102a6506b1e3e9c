// The methods of Carvalho, Khatri and Kim (SIAM J. Sci. Comput. 42, 2020) in the plane, on the nodes t = 2πj / n,
// which for even n are the paper's own. The kernel is ν·(x − y) / 2π|x − y|², with ν the outward normal.

import type { PaperRules } from "../../engine.js";
import type { CurveShape } from "../../geometry/curves/curve.js";
import { doubleLayerSum, seriesSums } from "../../kernels/sums2d.js";
import { smoothLength } from "../../numerics/fft.js";
import { bandwidth, derivative, derivativesAt, dropNoise, interpolate, sample } from "../../numerics/fourier.js";
import { gmres } from "../../numerics/gmres.js";
import { addScaled, EPSILON, largest, modulus } from "../../numerics/vectors.js";
import { Grid, type SmoothRegion } from "./grid.js";
import { subtractedSum } from "./operator.js";

/** A density with the number of nodes on which the rules use it. */
export interface Density {
  readonly series: Float64Array;
  readonly n: number;
}

const MOST_DENSITY_NODES = 1 << 17;

/** Nyström's method for (K − 1/2)μ = f. By Gauss' law that is K(μ − μ_i) − μ_i = f_i at node i, with no diagonal. */
function nystrom(region: SmoothRegion, data: Float64Array, n: number): Float64Array {
  const cauchy = subtractedSum(new Grid(region, [n]));
  const complex = (x: Float64Array): Float64Array => {
    const out = new Float64Array(2 * n);
    for (let j = 0; j < n; j++) out[2 * j] = x[j];
    return out;
  };
  const apply = (density: Float64Array): Float64Array => {
    const sums = cauchy(complex(density));
    return density.map((own, j) => -sums[2 * j] - own);
  };
  return interpolate(
    complex(
      gmres(
        apply,
        sample(data, n).filter((_, i) => i % 2 === 0),
        { tolerance: 2 * EPSILON },
      ).x,
    ),
  );
}

/**
 * The density on n nodes. With a tolerance, the nodes start fine enough for the data and are doubled until the density
 * stops changing. That can take more nodes than u does, since μ also feels the singularities outside the curve.
 */
export function solveDensity(region: SmoothRegion, data: Float64Array, n: number, tolerance?: number): Density {
  if (tolerance === undefined) return { series: nystrom(region, data, n), n };
  n = smoothLength(Math.max(n, 2 * bandwidth(data) + 2));
  for (let coarse = nystrom(region, data, n), last = Infinity; ;) {
    const series = nystrom(region, data, (n *= 2));
    const values = sample(series, n);
    const size = largest(values);
    addScaled(values, -1, sample(coarse, n));
    const change = largest(values);
    const atRounding = change < 1e-9 * size && change > last / 2;
    if (change <= tolerance * size || atRounding || n >= MOST_DENSITY_NODES) return { series: dropNoise(series, 0), n };
    [coarse, last] = [series, change];
  }
}

export class PlaneRules implements PaperRules<number> {
  private solved?: Density;

  constructor(
    private readonly curve: CurveShape,
    private readonly findDensity: () => Density,
  ) {}

  private get mu(): Density {
    return (this.solved ??= this.findDensity());
  }

  density(t: number): number {
    return derivativesAt(this.mu.series, t, 1)[0];
  }

  /** The grid shifted to start at t, with the dipoles ν·J·μ / n; with `subtract`, of μ − μ(t). */
  private gridFrom(t: number, subtract: boolean): { nodes: Float64Array; dipoles: Float64Array; first: number } {
    const { series, n } = this.mu;
    const { data, orientation } = this.curve;
    const shift = Math.atan2(Math.sin(t), Math.cos(t));
    const nodes = sample(data.series, n, shift);
    const dipoles = sample(derivative(data.series), n, shift);
    const values = sample(series, n, shift);
    for (let i = 0; i < 2 * n; i += 2) {
      const factor = (orientation * (values[i] - (subtract ? values[0] : 0))) / n;
      const dx = dipoles[i];
      dipoles[i] = factor * dipoles[i + 1];
      dipoles[i + 1] = -factor * dx;
    }
    return { nodes, dipoles, first: values[0] };
  }

  /** The periodic trapezoid rule: Σ_j K(x, y_j) μ_j |y′_j| 2π / n. O(n) a target. */
  quadrature(targets: Float64Array): Float64Array {
    const { origin, scale } = this.curve.data;
    const { nodes, dipoles } = this.gridFrom(0, false);
    const out = new Float64Array(targets.length / 2);
    doubleLayerSum(
      nodes,
      dipoles,
      this.mu.n,
      targets.map((x, i) => (x - origin[i & 1]) / scale),
      out.length,
      out,
    );
    return out;
  }

  /** The same rule for μ − μ(y*), on a grid that starts at y*, plus Gauss' law: −μ(y*) inside and 0 outside. */
  subtraction(t: number, depths: Float64Array): Float64Array {
    const { nodes, dipoles, first } = this.gridFrom(t, true);
    const normal = this.curve.normal(t);
    const out = new Float64Array(depths.length);
    const targets = new Float64Array(2 * depths.length).map(
      (_, i) => nodes[i & 1] - (depths[i >> 1] / this.curve.data.scale) * normal[i & 1],
    );
    doubleLayerSum(nodes.subarray(2), dipoles.subarray(2), this.mu.n - 1, targets, out.length, out);
    return out.map((value, i) => (depths[i] < 0 ? value : value - first));
  }

  /**
   * U1 = ∫ K1 (μ − μ*) ds and U2 = ∫ K2 (μ − μ*) ds + μ″ / 4|y′|² − (y′·y″) μ′ / 4|y′|⁴ inside the curve, with the kernels
   * of `seriesSums`. The node at y* is replaced by the limit of the integrand there.
   */
  terms(t: number): [number, number] {
    const {
      curve,
      mu: { series, n },
    } = this;
    const { scale } = curve.data;
    const { nodes, dipoles } = this.gridFrom(t, true);
    const sums = new Float64Array(2);
    seriesSums(
      nodes.subarray(2),
      dipoles.subarray(2),
      n - 1,
      Float64Array.of(nodes[0], nodes[1], ...curve.normal(t)),
      sums,
    );
    const y = derivativesAt(curve.data.series, t, 3);
    const [, , slope, , bend] = derivativesAt(series, t, 3);
    const speed = modulus(y, 2);
    const limit = -bend / (2 * n * speed);
    const local = bend / (4 * speed ** 2) - ((y[2] * y[4] + y[3] * y[5]) * slope) / (4 * speed ** 4);
    return [(sums[0] + limit) / scale, (sums[1] + (curve.curvature(t) * scale * limit) / 2 + local) / scale ** 2];
  }
}
