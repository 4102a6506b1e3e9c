// Boundary value problems in space: solve, measure the misfit, and wrap up the result.

import { portion, withPaperTerms, type Accuracy, type Problem, type Progress, type Solved } from "../../engine.js";
import type { SurfaceShape } from "../../geometry/surfaces/surface.js";
import { resize, ROOT_FOUR_PI } from "../../numerics/harmonics.js";
import { EPSILON, scaled } from "../../numerics/vectors.js";
import type { Angles, Point3 } from "../../types.js";
import { assess, type Assessment, type Attempt } from "./assess.js";
import { bodyOf, type Body } from "./body.js";
import { fitData, type Data, type DataUse } from "./data.js";
import { integrateOver } from "./integrate.js";
import { errorOfMisfit, shortfallOf } from "./neumann.js";
import { formulate, type Formulation } from "./operator.js";
import { paperRules } from "./paper.js";
import { checkBody, refine } from "./refine.js";
import { makeScheme, type Scheme } from "./scheme.js";
import { combine, peakOf, surfaceMean } from "./trace.js";

interface SolveAttempt extends Attempt {
  readonly scheme: Scheme;
  /** The density of degrees below n, which the paper's rules use. */
  readonly galerkin: Float64Array;
}

/** Covers the peaks between the nodes of the peak grid, and the degrees past the trace's. */
export const PEAK_SAFETY = 1.25;
/** From this n on the density is corrected. Below it a larger n is cheap, and the estimate stays tight without. */
const CORRECTED_FROM = 40;

function useOf({ neumann, exterior }: Formulation): DataUse {
  return { perArea: neumann, exterior, balanced: neumann && !exterior };
}

/** The relative residual of the linear system. */
function solverTolerance({ n, tolerance }: Accuracy): number {
  return Math.max(8 * EPSILON, n ? 0 : 1e-4 * tolerance);
}

function attemptWith(body: Body, scheme: Scheme, data: Data, accuracy: Accuracy, progress: Progress): SolveAttempt {
  const { n, form } = scheme;
  const { neumann, exterior, double, single } = form;
  const surface = body.shape.data;
  const wanted = neumann && exterior ? scaled(data.series, -1) : data.series;
  const galerkin = scheme.solve(wanted, solverTolerance(accuracy), portion(progress, 0, 0.15));
  const {
    trace: { value, flux },
    degrees,
  } = scheme.trace(galerkin, portion(progress, 0.15, 1));
  const offset = useOf(form).balanced ? -surfaceMean(surface, value) : 0;

  const defect = combine(neumann ? flux : value, -1, wanted);
  const { height, where } = neumann ? errorOfMisfit(surface, scheme, defect) : peakOf(defect);
  const misfit = { height: PEAK_SAFETY * height * (neumann ? shortfallOf(surface, scheme) : 1), where };
  // In the degrees past n the operator is nearly ∓1/2, so part of a Dirichlet misfit can be taken out without a solve.
  const density =
    neumann || n < CORRECTED_FROM || body.revolution
      ? galerkin
      : combine(galerkin, exterior ? -2 : 2, resize(defect, degrees).fill(0, 0, n * n));
  // The data stand in for the half of the trace that they prescribe.
  const trace = neumann
    ? { value: combine(value, offset, Float64Array.of(ROOT_FOUR_PI)), flux: wanted }
    : { value: wanted, flux };
  return {
    n,
    scheme,
    galerkin,
    density,
    mix: { double, single },
    offset,
    sides: [{ exterior, trace }],
    degrees,
    misfit,
  };
}

function wrap(body: Body, attempt: SolveAttempt, assessment: Assessment, accuracy: Accuracy): Solved<Point3, Angles> {
  const { n, scheme, galerkin, degrees } = attempt;
  const [{ trace }] = attempt.sides;
  const { exterior, neumann } = scheme.form;
  const {
    size,
    errorEstimate,
    budget,
    branches: [branch],
  } = assessment;
  const rules = exterior || neumann ? undefined : paperRules(body, galerkin, n, accuracy, assessment);
  // Outside, the single layer's total charge is the flux; Neumann data give it more exactly.
  const flux = exterior ? (neumann ? -trace.flux[0] : galerkin[0]) * ROOT_FOUR_PI * body.shape.data.scale : 0;
  return {
    ...(rules && accuracy.n ? withPaperTerms(branch, rules) : branch),
    n,
    size,
    errorEstimate,
    rules,
    outer: exterior ? -1 : 0,
    rounding: budget.rounding,
    flux: () => flux + 0,
    integrate: (f) => integrateOver(body.shape, trace, degrees, exterior, errorEstimate / size, f),
    withData([given]) {
      const data = fitData(body, given, useOf(scheme.form), accuracy);
      const next = attemptWith(body, scheme.serving(data.series, solverTolerance(accuracy)), data, accuracy, () => {});
      return wrap(body, next, assess(body, next, data, accuracy), accuracy);
    },
  };
}

export function solveSpace(
  { conditions: [{ shape, kind, data: given }], exterior }: Problem<SurfaceShape, Point3, Angles>,
  accuracy: Accuracy,
  progress: Progress,
): Solved<Point3, Angles> {
  const body = bodyOf(shape);
  checkBody(body, accuracy);
  const form = formulate(kind === "neumann", exterior);
  const data = fitData(body, given, useOf(form), accuracy);
  const { attempt, assessment, failure } = refine(body, data, accuracy, progress, (n, onProgress) => {
    const scheme = makeScheme(body, n, form, data.series, solverTolerance(accuracy), portion(onProgress, 0, 0.5));
    return attemptWith(body, scheme, data, accuracy, portion(onProgress, 0.5, 1));
  });
  return { ...wrap(body, attempt, assessment, accuracy), failure };
}
