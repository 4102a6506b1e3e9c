// Boundary value problems in the plane: solve, measure the misfit, and wrap up the result.

import {
  withPaperTerms,
  type Accuracy,
  type ConditionKind,
  type Problem,
  type Progress,
  type Solved,
} from "../../engine.js";
import type { CurveShape } from "../../geometry/curves/curve.js";
import { arrange } from "../../geometry/curves/region.js";
import { derivativesAt, interpolate, meanIndex, truncate } from "../../numerics/fourier.js";
import { addScaled, EPSILON, sum, TWO_PI } from "../../numerics/vectors.js";
import type { Point2 } from "../../types.js";
import { assess, type Assessment, type Attempt } from "./assess.js";
import { Checker, FINER } from "./check.js";
import { fitData, type CurveFunction, type Data } from "./data.js";
import { Grid, type SmoothRegion } from "./grid.js";
import { Logarithms } from "./logarithms.js";
import { boundaryMean } from "./mean.js";
import { Operator, type BoundaryValues } from "./operator.js";
import { PlaneRules, solveDensity } from "./paper.js";
import { refine, TO_ROUNDING, withSharpSeries, type Refined } from "./refine.js";
import { Trace } from "./trace.js";

interface SolveAttempt extends Attempt {
  readonly solver: Solver;
  readonly fluxes: readonly number[];
}

/** A Neumann misfit is in Im V, and the error in Re V beside it can be larger. Fitted to random problems with holes. */
const CONJUGATE = 1.5;

/** Whether the problem is interior with Neumann data alone: its fluxes must balance, and its constant is free. */
function isFloating({ outer }: SmoothRegion, kinds: readonly ConditionKind[]): boolean {
  return outer >= 0 && !kinds.includes("dirichlet");
}

/** Everything at one resolution that does not depend on the data. */
class Solver {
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

  /**
   * No maximum principle bounds the error by a Neumann misfit: a long thin domain amplifies its slow part. So that
   * part is taken as data for one more, rough, solve.
   */
  private neumannError(defects: Float64Array): number {
    const { grid, kinds } = this.operator;
    const { fine } = this.checker;
    if (!kinds.includes("neumann")) return 0;
    const series = kinds.map((kind, c) =>
      kind === "neumann"
        ? truncate(interpolate(fine.part(defects, c)), Math.floor(grid.counts[c] / 3))
        : new Float64Array(2),
    );
    const error = this.onFineGrid(this.operator.solve({ series, fluxes: kinds.map(() => 0) }, 0.01));
    const level = this.meanOf?.(error) ?? 0;
    return error.reduce((most, part, i) => (i & 1 ? most : Math.max(most, Math.abs(part - level))), 0);
  }

  attempt(data: Data, accuracy: Accuracy, thorough: boolean, progress?: Progress): SolveAttempt {
    const { operator, checker } = this;
    const {
      grid: { region },
      kinds,
      holes,
      anchors,
    } = operator;
    const solved = operator.solve(
      data,
      Math.max(4 * EPSILON, accuracy.n || thorough ? 0 : accuracy.tolerance * 1e-3),
      progress,
    );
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
    const misfits = new Float64Array(FINER * operator.grid.total).map((_, j) => Math.abs(defects[2 * j]));
    kinds.forEach((kind, c) => {
      if (kind === "neumann")
        for (let j = checker.fine.starts[c]; j < checker.fine.starts[c + 1]; j++) misfits[j] *= CONJUGATE;
    });
    return {
      solver: this,
      checker,
      traces: [trace],
      misfits,
      neumannError: this.neumannError(defects),
      converged: solved.converged,
      fluxes,
    };
  }
}

function solveWithin(
  region: SmoothRegion,
  kinds: readonly ConditionKind[],
  data: Data,
  accuracy: Accuracy,
  progress: Progress,
): Refined<SolveAttempt> {
  let anchors: Float64Array | undefined;
  return refine(region, data, accuracy, progress, (counts, onProgress, thorough) => {
    const solver = new Solver(new Grid(region, counts), kinds, anchors);
    anchors = solver.operator.anchors;
    return solver.attempt(data, accuracy, thorough, onProgress);
  });
}

function wrap(
  { solver, traces, fluxes }: SolveAttempt,
  { n, size, errorEstimate, budget }: Assessment,
  data: Data,
  accuracy: Accuracy,
): Solved<Point2, number> {
  const {
    grid: { region },
    kinds,
  } = solver.operator;
  let branch = traces[0].branch(errorEstimate);
  if (!accuracy.n) {
    branch = withSharpSeries(branch, () => {
      const { attempt, assessment } = solveWithin(region, kinds, data, TO_ROUNDING, () => {});
      return attempt.traces[0].branch(assessment.errorEstimate);
    });
  }
  let rules: PlaneRules | undefined;
  if (region.outer >= 0 && kinds.length === 1 && kinds[0] === "dirichlet") {
    const values = data.series[0].slice();
    values[meanIndex(values)] += data.offset;
    rules = new PlaneRules(region.curves[0], () =>
      solveDensity(region, values, n, accuracy.n ? undefined : accuracy.tolerance),
    );
    if (accuracy.n) branch = withPaperTerms(branch, rules);
  }
  const { series } = branch;
  return {
    ...branch,
    n,
    size,
    errorEstimate,
    rules,
    outer: region.outer,
    rounding: budget.rounding,
    series(t, order, c) {
      const terms = series(t, order, c);
      if (kinds[c] === "dirichlet") terms[0] = derivativesAt(data.series[c], t, 1)[0] + data.offset;
      return terms;
    },
    flux: (c) => fluxes[c] + 0,
    withData(functions: readonly CurveFunction[]) {
      const next = fitData(region, kinds, functions, accuracy, isFloating(region, kinds));
      const attempt = solver.attempt(next, accuracy, false);
      return wrap(attempt, assess(attempt, next, accuracy), next, accuracy);
    },
  };
}

export function solvePlane(
  { conditions, exterior }: Problem<CurveShape, Point2, number>,
  accuracy: Accuracy,
  progress: Progress,
): Solved<Point2, number> {
  const region = arrange(
    conditions.map(({ shape }) => shape),
    exterior,
  );
  const kinds = conditions.map(({ kind }) => kind);
  const functions = conditions.map(({ data }) => data);
  const data = fitData(region, kinds, functions, accuracy, isFloating(region, kinds));
  const { attempt, assessment, failure } = solveWithin(region, kinds, data, accuracy, progress);
  return { ...wrap(attempt, assessment, data, accuracy), failure };
}
