// Layer potentials of a given density in the plane. Each is the real part of a Cauchy integral of some τ:
//
//   double layer  τ = −μ
//   single layer  τ = i ∫σ ds − Q log(z − a) / 2π, which is periodic; outside, −Q log |z − a| / 2π is added
//
// with Q the total charge and a a point inside. Its limits from both sides are found on the fine grid, so that the
// same points check the barycentric formula.

import { withPaperTerms, type Accuracy, type Layer, type LayerKind, type Progress } from "../../engine.js";
import type { CurveShape } from "../../geometry/curves/curve.js";
import { arrange, deepPoint } from "../../geometry/curves/region.js";
import { smoothLength } from "../../numerics/fft.js";
import { bandwidth, derivative, meanIndex } from "../../numerics/fourier.js";
import { addScaled, complexProducts, modulus, scaled, TWO_PI } from "../../numerics/vectors.js";
import type { Attempt } from "./assess.js";
import { realBranch } from "./branch.js";
import { Checker, FINER } from "./check.js";
import { fitData, type CurveFunction, type Data } from "./data.js";
import { Grid } from "./grid.js";
import { Logarithms } from "./logarithms.js";
import { subtractedSum } from "./operator.js";
import { PlaneRules } from "./paper.js";
import { refine, sharpened, type AttemptMaker } from "./refine.js";
import { Trace } from "./trace.js";

/**
 * By Plemelj's formulas the Cauchy integral tends to ∮ (τ(y) − τ(z)) dy / 2πi (y − z) from outside, and to that plus τ
 * from inside. The integrand is smooth, so the trapezoid rule serves, with τ′(t) / z′(t) at y = z.
 */
function attemptLayer(kind: LayerKind, data: Data, checkers: readonly Checker[], anchor: Float64Array): Attempt {
  const { fine } = checkers[0];
  const { signs, scale } = fine.region;
  const strengths = Float64Array.of(-data.fluxes[0] / TWO_PI);
  const factor = new Float64Array(2 * fine.total).map((_, i) => (kind === "double" ? (i & 1) - 1 : i & 1));
  const logs = new Logarithms(fine, anchor).sample(strengths);
  const [tau, slopes] = [data.series, data.series.map(derivative)].map((series) =>
    complexProducts(fine.sample(series), factor),
  );
  addScaled(tau, 1, logs.values);
  addScaled(slopes, 1, logs.slopes);

  const outside = subtractedSum(fine)(tau);
  const diagonal = signs[0] / fine.total;
  for (let i = 0; i < outside.length; i += 2) {
    outside[i] += diagonal * slopes[i + 1];
    outside[i + 1] -= diagonal * slopes[i];
  }
  const inside = outside.map((part, i) => part + tau[i]);
  const misfits = new Float64Array(fine.total);
  const level = strengths[0] * Math.log(scale);

  const traces = [inside, outside].map((limit, side) => {
    const values = limit.filter((_, i) => (i >> 1) % FINER === 0);
    const defects = checkers[side].interpolate(values, 0);
    addScaled(defects, -1, limit);
    misfits.forEach((misfit, j) => (misfits[j] = Math.max(misfit, modulus(defects, 2 * j))));
    const own =
      side === 0
        ? { strengths: scaled(strengths, 0), offset: level - data.offset, fine: limit, fluxes: [0] }
        : { strengths, offset: level, fine: limit.map((part, i) => part + logs.values[i]), fluxes: data.fluxes };
    return new Trace(checkers[side], { values, atInfinity: 0, anchors: anchor, ...own });
  });
  return { checker: checkers[0], traces, misfits, neumannError: 0, converged: true };
}

export function planeLayer(
  kind: LayerKind,
  curve: CurveShape,
  density: CurveFunction,
  accuracy: Accuracy,
  progress: Progress,
): Layer<number> {
  const regions = [false, true].map((exterior) => arrange([curve], exterior));
  const anchor = Float64Array.from(deepPoint(regions[0], 0));
  const data = fitData(regions[0], [kind === "single" ? "neumann" : "dirichlet"], [density], accuracy, false);
  const attemptAt: AttemptMaker<Attempt> = (counts, share) => {
    share(0);
    const checkers = regions.map((region) => new Checker(new Grid(region, counts)));
    return attemptLayer(kind, data, checkers, anchor);
  };
  const { attempt, assessment, failure } = refine(regions[0], data, accuracy, progress, attemptAt);
  const { n, size, errorEstimate } = assessment;
  const sharp = sharpened(attempt, data, accuracy, attemptAt);
  const [interior, exterior] = attempt.traces.map((trace, side) =>
    realBranch(trace, errorEstimate, () => sharp().traces[side]),
  );
  if (kind === "single") return { n, size, errorEstimate, failure, sides: { interior, exterior } };

  const series = data.series[0].slice();
  series[meanIndex(series)] += data.offset;
  const rules = new PlaneRules(curve, () => ({
    series,
    n: accuracy.n ?? smoothLength(Math.max(2 * n, 4 * bandwidth(series))),
  }));
  return {
    n,
    size,
    errorEstimate,
    failure,
    rules,
    sides: { interior: accuracy.n ? withPaperTerms(interior, rules) : interior, exterior },
  };
}
