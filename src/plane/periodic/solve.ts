// Boundary value problems on equal steps: fit the data, refine, and wrap up the result.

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
import { derivativesAt, meanIndex } from "../../numerics/fourier.js";
import { EPSILON } from "../../numerics/vectors.js";
import type { Point2 } from "../../types.js";
import { assess, type Assessment } from "./assess.js";
import { conjugateBranch, realBranch } from "./branch.js";
import { fitData, type CurveFunction, type Data } from "./data.js";
import { Grid, type SmoothRegion } from "./grid.js";
import { integrateBoundary } from "./integrate.js";
import { PlaneRules, solveDensity } from "./paper.js";
import { refine, sharpened, type AttemptMaker } from "./refine.js";
import { isFloating, Solver, type SolveAttempt } from "./solver.js";
import type { Trace } from "./trace.js";

/** GMRES stops at this share of the tolerance, which leaves room for the condition of the system. */
const RESIDUAL_SHARE = 1e-3;

function residualFor({ n, tolerance }: Accuracy, thorough: boolean): number {
  return Math.max(4 * EPSILON, n || thorough ? 0 : RESIDUAL_SHARE * tolerance);
}

function attemptMaker(
  region: SmoothRegion,
  kinds: readonly ConditionKind[],
  data: Data,
  accuracy: Accuracy,
  anchors?: Float64Array,
): AttemptMaker<SolveAttempt> {
  return (counts, progress, thorough) => {
    const solver = new Solver(new Grid(region, counts), kinds, anchors);
    anchors = solver.operator.anchors;
    return solver.attempt(data, residualFor(accuracy, thorough), progress);
  };
}

/** The paper's rules, where they apply: for Dirichlet data inside one curve. */
function rulesFor({ operator: { grid, kinds } }: Solver, data: Data, accuracy: Accuracy): PlaneRules | undefined {
  const { region, total } = grid;
  if (region.outer < 0 || kinds.length > 1 || kinds[0] !== "dirichlet") return undefined;
  const values = data.series[0].slice();
  values[meanIndex(values)] += data.offset;
  return new PlaneRules(region.curves[0], () =>
    solveDensity(region, values, total, accuracy.n ? undefined : accuracy.tolerance),
  );
}

function wrap(
  attempt: SolveAttempt,
  { n, size, errorEstimate, budget }: Assessment,
  data: Data,
  accuracy: Accuracy,
): Solved<Point2, number> {
  const { solver } = attempt;
  const [trace] = attempt.traces;
  const { region } = trace.grid;
  const { kinds, anchors } = solver.operator;
  const sharpAttempt = sharpened(attempt, data, accuracy, attemptMaker(region, kinds, data, accuracy, anchors));
  const sharp = (): Trace => sharpAttempt().traces[0];
  const rules = rulesFor(solver, data, accuracy);
  const own = realBranch(trace, errorEstimate, sharp);
  const branch = rules && accuracy.n ? withPaperTerms(own, rules) : own;
  return {
    ...branch,
    n,
    size,
    errorEstimate,
    rules,
    outer: region.outer,
    rounding: budget.rounding,
    series(t, order, c) {
      const terms = branch.series(t, order, c);
      if (kinds[c] === "dirichlet") terms[0] = derivativesAt(data.series[c], t, 1)[0] + data.offset;
      return terms;
    },
    flux: (c) => trace.completion.fluxes[c] + 0,
    integrate: (f, boundary) =>
      integrateBoundary(trace, Math.max(accuracy.tolerance, errorEstimate / size || 0), f, boundary),
    conjugate: () => ({
      ...conjugateBranch(trace, errorEstimate, sharp),
      errorEstimate: solver.conjugateError(trace, data, errorEstimate),
    }),
    withData(functions: readonly CurveFunction[]) {
      const nextData = fitData(region, kinds, functions, accuracy, isFloating(region, kinds));
      const next = solver.attempt(nextData, residualFor(accuracy, false));
      return wrap(next, assess(next, nextData, accuracy), nextData, accuracy);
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
  const attemptAt = attemptMaker(region, kinds, data, accuracy);
  const { attempt, assessment, failure } = refine(region, data, accuracy, progress, attemptAt);
  return { ...wrap(attempt, assessment, data, accuracy), failure };
}
