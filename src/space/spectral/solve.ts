// Boundary value problems in space: solve, measure the misfit, and wrap up the result.

import {
  portion,
  withPaperTerms,
  type Accuracy,
  type Branch,
  type Problem,
  type Progress,
  type Solved,
} from "../../engine.js";
import type { SurfaceShape } from "../../geometry/surfaces/surface.js";
import { degreeCount, resize, ROOT_FOUR_PI } from "../../numerics/harmonics.js";
import { analyze, gaussGrid, synthesize } from "../../numerics/sphere-grid.js";
import { EPSILON, scaled } from "../../numerics/vectors.js";
import type { Angles, Point3 } from "../../types.js";
import { spaceBranch } from "../evaluate/auto.js";
import { fitData, type Data, type DataUse } from "./data.js";
import { calibrated, errorOfMisfit, tryOperator, withinTrial, type Trial } from "./neumann.js";
import { formulate, Operator, type Formulation } from "./operator.js";
import { SpaceRules } from "./paper.js";
import { assess, checkSmooth, refine, type Assessment, type Attempt } from "./refine.js";
import { areasOn, combine, degreesToShow, findTraces, peakOf, traceDegrees } from "./trace.js";

interface SolveAttempt extends Attempt {
  readonly solver: Solver;
  readonly density: Float64Array;
  /** The density that `auto` integrates. */
  readonly corrected: Float64Array;
  readonly offset: number;
}

/** Covers the peaks between the nodes of the peak grid, and the degrees past the trace's. */
const SAFETY = 1.25;
/** From this n on the density is corrected. Below it a larger n is cheap, and the estimate stays tight without. */
const CORRECTED_FROM = 40;
/** The share of n at which Neumann data are solved a second time. It adds about a quarter to the time. */
const COARSE = 0.7;

function useOf({ neumann, exterior }: Formulation): DataUse {
  return { perArea: neumann, exterior, balanced: neumann && !exterior };
}

/** The mean of a series over the area of the surface. */
function surfaceMean(shape: SurfaceShape, series: Float64Array): number {
  const grid = gaussGrid(2 * Math.max(degreeCount(series), 48));
  const areas = areasOn(shape.data, grid);
  const values = synthesize(series, grid);
  return (
    analyze(
      values.map((value, i) => value * areas[i]),
      grid,
      1,
    )[0] / analyze(areas, grid, 1)[0]
  );
}

/** An operator, and for Neumann data what checks its error estimate. */
interface Solver {
  readonly operator: Operator;
  readonly coarse?: Operator;
  readonly trial?: Trial;
}

function makeSolver({ data }: SurfaceShape, n: number, form: Formulation, progress: Progress): Solver {
  const operator = new Operator(data, n, form, progress);
  if (!form.neumann) return { operator };
  return {
    operator,
    coarse: new Operator(data, Math.max(2, Math.floor(COARSE * n)), form, () => {}),
    trial: form.exterior ? undefined : tryOperator(data, operator, traceDegrees(n)),
  };
}

function solveOnce(
  shape: SurfaceShape,
  operator: Operator,
  data: Data,
  accuracy: Accuracy,
  progress: Progress,
): Omit<SolveAttempt, "solver"> {
  const { n, form } = operator;
  const wanted = form.neumann && form.exterior ? scaled(data.series, -1) : data.series;
  const density = operator.solve(
    wanted,
    Math.max(8 * EPSILON, accuracy.n ? 0 : accuracy.tolerance * 1e-4),
    portion(progress, 0, 0.15),
  );
  const degrees = degreesToShow(shape.data, density, n);
  const { value, flux } = findTraces(shape.data, density, form, degrees, portion(progress, 0.15, 1))[
    form.exterior ? 1 : 0
  ];
  const offset = useOf(form).balanced ? -surfaceMean(shape, value) : 0;

  const defect = combine(form.neumann ? flux : value, -1, wanted);
  const { height, where } = form.neumann ? errorOfMisfit(shape.data, operator, defect) : peakOf(defect);
  // In the degrees past n the operator is nearly ∓1/2, so part of a Dirichlet misfit can be taken out without a solve.
  const corrected =
    form.neumann || n < CORRECTED_FROM
      ? density
      : combine(density, form.exterior ? -2 : 2, resize(defect, degrees).fill(0, 0, n * n));
  // The data stand in for the half of the trace that they prescribe.
  const trace = form.neumann
    ? { value: combine(value, offset, Float64Array.of(ROOT_FOUR_PI)), flux: wanted }
    : { value: wanted, flux };
  return { n, density, corrected, offset, traces: [trace], misfit: { height: SAFETY * height, where } };
}

/** One solve, with its error raised to what the solver's checks show. */
function attemptWith(
  shape: SurfaceShape,
  solver: Solver,
  data: Data,
  accuracy: Accuracy,
  progress: Progress,
): SolveAttempt {
  const { operator, coarse, trial } = solver;
  const fine = solveOnce(shape, operator, data, accuracy, progress);
  let { misfit } = fine;
  if (coarse)
    misfit = calibrated(
      fine,
      solveOnce(shape, coarse, data, accuracy, () => {}),
    );
  if (trial) misfit = withinTrial(shape.data, misfit, fine.traces[0], trial);
  return { ...fine, solver, misfit };
}

function wrap(
  shape: SurfaceShape,
  { n, solver, density, corrected, offset, traces: [trace] }: SolveAttempt,
  assessment: Assessment,
  accuracy: Accuracy,
): Solved<Point3, Angles> {
  const { form } = solver.operator;
  const { exterior, neumann, double, single } = form;
  const { size, errorEstimate, negligible, budget } = assessment;
  const rules = exterior || neumann ? undefined : new SpaceRules(shape, density, n);
  const branch: Branch<Angles> = spaceBranch(shape, {
    exterior,
    density: corrected,
    mix: { double, single },
    offset,
    trace,
    negligible,
  });
  // Outside, the single layer's total charge is the flux; Neumann data give it more exactly.
  const flux = exterior ? (neumann ? -trace.flux[0] : density[0]) * ROOT_FOUR_PI * shape.data.scale : 0;
  return {
    ...(rules && accuracy.n ? withPaperTerms(branch, rules) : branch),
    n,
    size,
    errorEstimate,
    rules,
    outer: exterior ? -1 : 0,
    rounding: budget.rounding,
    flux: () => flux + 0,
    withData([given]) {
      const data = fitData(shape, given, useOf(form), accuracy);
      const attempt = attemptWith(shape, solver, data, accuracy, () => {});
      return wrap(shape, attempt, assess(shape, attempt, data, accuracy), accuracy);
    },
  };
}

export function solveSpace(
  { conditions: [{ shape, kind, data: given }], exterior }: Problem<SurfaceShape, Point3, Angles>,
  accuracy: Accuracy,
  progress: Progress,
): Solved<Point3, Angles> {
  checkSmooth(shape, accuracy);
  const form = formulate(kind === "neumann", exterior);
  const data = fitData(shape, given, useOf(form), accuracy);
  const { attempt, assessment, failure } = refine(shape, data, accuracy, progress, (n, onProgress) =>
    attemptWith(
      shape,
      makeSolver(shape, n, form, portion(onProgress, 0, 0.5)),
      data,
      accuracy,
      portion(onProgress, 0.5, 1),
    ),
  );
  return { ...wrap(shape, attempt, assessment, accuracy), failure };
}
