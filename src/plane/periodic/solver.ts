// One attempt at a boundary value problem: solve at the nodes, and measure the misfit between them.

import type { ConditionKind, Progress } from "../../engine.js";
import { interpolate, truncate } from "../../numerics/fourier.js";
import { addScaled, largest, sum, TWO_PI } from "../../numerics/vectors.js";
import type { Attempt } from "./assess.js";
import { Checker } from "./check.js";
import type { Data } from "./data.js";
import type { Grid, SmoothRegion } from "./grid.js";
import { Logarithms } from "./logarithms.js";
import { boundaryMean } from "./mean.js";
import { Operator, type BoundaryValues } from "./operator.js";
import { Trace } from "./trace.js";

export interface SolveAttempt extends Attempt {
  readonly solver: Solver;
}

/** Beside a misfit in one part of V, the error in the other can be this much larger. Fitted to random problems with holes. */
const CONJUGATE = 1.5;
/** The residual that is enough for a solve whose result is itself an error. */
const ROUGH = 0.01;

/** Whether the problem is interior with Neumann data alone: its fluxes must balance, and its constant is free. */
export function isFloating({ outer }: SmoothRegion, kinds: readonly ConditionKind[]): boolean {
  return outer >= 0 && !kinds.includes("dirichlet");
}

/** Everything at one resolution that does not depend on the data. */
export class Solver {
  readonly operator: Operator;
  private readonly checker: Checker;
  private readonly logarithms: Logarithms;
  /** The mean over the boundary, where only its being zero fixes the solution's constant. */
  private readonly meanOf?: (values: Float64Array) => number;

  constructor(grid: Grid, kinds: readonly ConditionKind[], anchors?: Float64Array) {
    this.operator = new Operator(grid, kinds, anchors);
    this.checker = new Checker(grid);
    this.logarithms = new Logarithms(this.checker.fine, this.operator.anchors);
    if (isFloating(grid.region, kinds)) this.meanOf = boundaryMean(this.checker.fine);
  }

  private onFineGrid({ values, atInfinity, strengths }: BoundaryValues): Float64Array {
    const fine = this.checker.interpolate(values, atInfinity);
    addScaled(fine, 1, this.logarithms.sample(strengths).values);
    return fine;
  }

  /** What the known part misses by, in the real slots. On a Neumann curve its constant is free. */
  private defects(fine: Float64Array, data: Data): Float64Array {
    const { starts, counts } = this.checker.fine;
    const defects = this.checker.fine.sample(data.series);
    this.operator.kinds.forEach((kind, c) => {
      const neumann = kind === "neumann";
      let mean = 0;
      for (let i = 2 * starts[c]; i < 2 * starts[c + 1]; i += 2)
        mean += (defects[i] -= fine[neumann ? i + 1 : i]) / counts[c];
      if (neumann) for (let i = 2 * starts[c]; i < 2 * starts[c + 1]; i += 2) defects[i] -= mean;
    });
    return defects;
  }

  /** The error that the slow part of the defects causes on the curves chosen: the solution with that part as data. */
  private errorFrom(defects: Float64Array, chosen: (kind: ConditionKind) => boolean): BoundaryValues {
    const { grid, kinds } = this.operator;
    const series = kinds.map((kind, c) =>
      chosen(kind)
        ? truncate(interpolate(this.checker.fine.part(defects, c)), Math.floor(grid.counts[c] / 3))
        : new Float64Array(2),
    );
    return this.operator.solve({ series, fluxes: kinds.map(() => 0) }, ROUGH);
  }

  /** No maximum principle bounds the error by a Neumann misfit: a long thin domain amplifies its slow part. */
  private neumannError(defects: Float64Array): number {
    if (!this.operator.kinds.includes("neumann")) return 0;
    const error = this.onFineGrid(this.errorFrom(defects, (kind) => kind === "neumann"));
    const level = this.meanOf?.(error) ?? 0;
    return error.reduce((most, part, i) => (i & 1 ? most : Math.max(most, Math.abs(part - level))), 0);
  }

  /**
   * The error in the conjugate v, up to a constant. The fast part of the misfit causes about as much as it does in u.
   * Its slow part can cause far more in a thin domain, and is solved for. A strength that is off by δA adds π·|δA|.
   */
  conjugateError({ completion }: Trace, data: Data, errorEstimate: number): number {
    const error = this.errorFrom(this.defects(completion.fine, data), () => true);
    const slow = largest(error.values.map((part, i) => (i & 1 ? part - error.values[1] : 0)));
    return CONJUGATE * errorEstimate + slow + Math.PI * sum(error.strengths.map(Math.abs));
  }

  /** `residual` is what GMRES may leave, relative to the right side. */
  attempt(data: Data, residual: number, progress?: Progress): SolveAttempt {
    const { operator, checker } = this;
    const {
      grid: { region },
      kinds,
      holes,
      anchors,
    } = operator;
    const solved = operator.solve(data, residual, progress);
    const fine = this.onFineGrid(solved);
    const defects = this.defects(fine, data);
    const totalStrength = sum(solved.strengths);

    const fluxes = kinds.map(() => TWO_PI * totalStrength);
    holes.forEach((c, k) => (fluxes[c] = -TWO_PI * solved.strengths[k]));
    // With Neumann data alone, an exterior solution is a multiple of log r in the user's units.
    const offset = this.meanOf
      ? -this.meanOf(fine)
      : kinds.includes("dirichlet")
        ? data.offset
        : totalStrength * Math.log(region.scale);
    const trace = new Trace(checker, { ...solved, anchors, offset, fine, fluxes });
    const { starts, total } = checker.fine;
    const misfits = new Float64Array(total);
    kinds.forEach((kind, c) => {
      const gain = kind === "neumann" ? CONJUGATE : 1;
      for (let j = starts[c]; j < starts[c + 1]; j++) misfits[j] = gain * Math.abs(defects[2 * j]);
    });
    return {
      solver: this,
      checker,
      traces: [trace],
      misfits,
      neumannError: this.neumannError(defects),
      converged: solved.converged,
    };
  }
}
