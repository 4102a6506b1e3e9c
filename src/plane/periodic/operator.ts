// The one system behind every problem in the plane.
//
// The solution is u = Re V + Σ A_k log |z − a_k|, with V analytic in the domain. Boundary values belong to such a V
// exactly when Cauchy's formula holds at every node:
//
//   R_i = Σ_{j≠i} (V_j − V_i) w_j / (z_j − z_i) ± V′(t_i) / (i·n) + [exterior] (V(∞) − V_i) = 0.
//
// Dirichlet data fix Re V, and Im R = 0 is a second-kind equation for Im V. Neumann data fix Im V up to a constant,
// and Re R = 0 gives Re V. Either leaves a constant in the other part of R free in each hole, so a hole adds one
// equation, that this constant vanishes, and one unknown: its A_k, or its constant in Im V. The outer curve has one
// redundant equation instead; it adds a slack unknown, and a gauge or the balance of flux. An exterior problem adds
// V(∞). The unknowns are one real number a node, then one a curve, then V(∞).

import type { ConditionKind } from "../../engine.js";
import { deepPoint } from "../../geometry/curves/region.js";
import { derivative } from "../../numerics/fourier.js";
import { gmres, type LinearMap } from "../../numerics/gmres.js";
import { complexProducts, scaled, sum, TWO_PI } from "../../numerics/vectors.js";
import type { Known } from "./data.js";
import type { Grid } from "./grid.js";
import { Logarithms } from "./logarithms.js";
import { buildPreconditioner } from "./preconditioner.js";
import { planSummation, type Summation } from "../multipole/summation.js";

/** V at the nodes and at infinity, and the strength A of each hole. */
export interface BoundaryValues {
  readonly values: Float64Array;
  readonly atInfinity: number;
  readonly strengths: Float64Array;
}

/** The known part and its derivative in t, in the real slots of complex arrays over the nodes. */
interface Given {
  readonly values: Float64Array;
  readonly slopes: Float64Array;
  readonly fluxes: readonly number[];
}

/** The map from V to Σ_{j≠i} (V_j − V_i) w_j / (z_j − z_i). */
export function subtractedSum({ points, weights }: Grid): Summation {
  const summation = planSummation(points, points);
  const ones = summation(weights);
  return (values) => {
    const out = summation(complexProducts(values, weights));
    for (let i = 0; i < out.length; i += 2) {
      out[i] -= values[i] * ones[i] - values[i + 1] * ones[i + 1];
      out[i + 1] -= values[i] * ones[i + 1] + values[i + 1] * ones[i];
    }
    return out;
  };
}

export class Operator {
  /** The curve and the anchor of each hole. */
  readonly holes: readonly number[];
  readonly anchors: Float64Array;
  private readonly exterior: boolean;
  private readonly anyDirichlet: boolean;
  private readonly cauchy: Summation;
  private readonly logarithms: Logarithms;
  private readonly precondition: LinearMap;

  constructor(
    readonly grid: Grid,
    readonly kinds: readonly ConditionKind[],
    anchors?: Float64Array,
  ) {
    const { region } = grid;
    this.holes = region.curves.map((_, c) => c).filter((c) => c !== region.outer);
    this.anchors = anchors ?? Float64Array.from(this.holes.flatMap((c) => deepPoint(region, c)));
    this.exterior = region.outer < 0;
    this.anyDirichlet = kinds.includes("dirichlet");
    this.cauchy = subtractedSum(grid);
    this.logarithms = new Logarithms(grid, this.anchors);
    this.precondition = buildPreconditioner(grid, kinds, this.holes, this.anchors);
  }

  private strengthsOf(x: Float64Array, given?: Given): Float64Array {
    return Float64Array.from(this.holes, (c) =>
      this.kinds[c] === "neumann" ? -(given?.fluxes[c] ?? 0) / TWO_PI : x[this.grid.total + c],
    );
  }

  /** By how much the strengths miss the flux that the outer curve, or infinity, prescribes; if it prescribes one. */
  private imbalance(strengths: Float64Array, given?: Given): number | undefined {
    const { outer } = this.grid.region;
    if (!this.anyDirichlet || !(this.exterior || this.kinds[outer] === "neumann")) return undefined;
    return sum(strengths) - (this.exterior ? 0 : (given?.fluxes[outer] ?? 0) / TWO_PI);
  }

  private assemble(x: Float64Array, given?: Given): BoundaryValues & { readonly slopes: Float64Array } {
    const { total, starts, region } = this.grid;
    const strengths = this.strengthsOf(x, given);
    const logs = this.logarithms.sample(strengths);
    const values = new Float64Array(2 * total);
    const slopes = new Float64Array(total);
    this.kinds.forEach((kind, c) => {
      const neumann = kind === "neumann";
      const known = neumann ? 1 : 0;
      const constant = neumann && c !== region.outer ? x[total + c] : 0;
      for (let j = starts[c]; j < starts[c + 1]; j++) {
        values[2 * j + known] = (given ? given.values[2 * j] : 0) - logs.values[2 * j + known] + constant;
        values[2 * j + 1 - known] = x[j];
        slopes[j] = (given ? given.slopes[2 * j] : 0) - logs.slopes[2 * j + known];
      }
    });
    return { values, slopes, strengths, atInfinity: this.exterior ? x[x.length - 1] : 0 };
  }

  private residual(x: Float64Array, given?: Given): Float64Array {
    const { total, starts, counts, region } = this.grid;
    const { values, slopes, strengths, atInfinity } = this.assemble(x, given);
    const sums = this.cauchy(values);
    const out = new Float64Array(x.length);
    const imbalance = this.imbalance(strengths, given);
    if (this.exterior) {
      for (let i = 0; i < sums.length; i++) sums[i] += (i & 1 ? 0 : atInfinity) - values[i];
      out[x.length - 1] = imbalance ?? atInfinity;
    }
    this.kinds.forEach((kind, c) => {
      const neumann = kind === "neumann";
      const part = neumann ? 0 : 1;
      const diagonal = (neumann ? region.signs[c] : -region.signs[c]) / counts[c];
      const isOuter = c === region.outer;
      const slack = isOuter ? x[total + c] : 0;
      let mean = 0;
      for (let j = starts[c]; j < starts[c + 1]; j++) {
        out[j] = sums[2 * j + part] + diagonal * slopes[j] + slack;
        mean += (isOuter ? x[j] : sums[2 * j + 1 - part]) / counts[c];
      }
      out[total + c] = isOuter ? (imbalance ?? mean) : mean;
    });
    return out;
  }

  solve(
    known: Known,
    tolerance: number,
    onProgress?: (fraction: number) => void,
  ): BoundaryValues & { readonly converged: boolean } {
    const { grid, kinds, precondition } = this;
    const given = {
      values: grid.sample(known.series),
      slopes: grid.sample(known.series.map(derivative)),
      fluxes: known.fluxes,
    };
    const rightSide = scaled(
      this.residual(new Float64Array(grid.total + kinds.length + (this.exterior ? 1 : 0)), given),
      -1,
    );
    const { x, converged } = gmres((v) => this.residual(v), rightSide, { tolerance, precondition, onProgress });
    // Any flux left over would grow without bound at infinity, or fail to close round the outer curve.
    const imbalance = this.imbalance(this.strengthsOf(x, given), given);
    if (imbalance !== undefined) x[grid.total + kinds.indexOf("dirichlet")] -= imbalance;
    else if (this.exterior) x[x.length - 1] = 0;
    return { ...this.assemble(x, given), converged };
  }
}
