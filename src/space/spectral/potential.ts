// Layer potentials of a given density in space. Quadrature gives them at any depth, so the resolution is only that of
// their traces. Its error shows in the traces' last degrees, and at the probes of assess.ts.

import { withPaperTerms, type Accuracy, type Layer, type LayerKind, type Progress } from "../../engine.js";
import type { SurfaceShape } from "../../geometry/surfaces/surface.js";
import { resize, scaleDegrees } from "../../numerics/harmonics.js";
import type { Angles } from "../../types.js";
import { bodyOf } from "./body.js";
import { fitData, type SurfaceFunction } from "./data.js";
import { paperRules } from "./paper.js";
import { checkBody, refine } from "./refine.js";
import { layerTraces } from "./scheme.js";
import { combine, peakOf } from "./trace.js";

export function spaceLayer(
  kind: LayerKind,
  shape: SurfaceShape,
  given: SurfaceFunction,
  accuracy: Accuracy,
  progress: Progress,
): Layer<Angles> {
  const body = bodyOf(shape);
  checkBody(body, accuracy);
  const mix = kind === "double" ? { double: 1, single: 0 } : { double: 0, single: 1 };
  const data = fitData(body, given, { perArea: kind === "single", exterior: false, balanced: false }, accuracy);
  const density = data.series;
  // What the density has past n is missing from the traces: half of it in a double layer, 1 / (2l + 1) in a single one.
  const unseen = scaleDegrees(density, (l) => mix.double / 2 + mix.single / (2 * l + 1));
  const { attempt, assessment, failure } = refine(body, data, accuracy, progress, (n, onProgress) => {
    const traces = layerTraces(body, density, mix, n, accuracy.n ? 0 : 1e-4 * accuracy.tolerance, onProgress);
    const last = resize(traces[1].value, n).fill(0, 0, (n - 2) ** 2);
    const misfit = peakOf(combine(last, 1, unseen.slice().fill(0, 0, n * n)));
    return {
      n,
      density,
      mix,
      offset: 0,
      degrees: n,
      misfit,
      sides: traces.map((trace, k) => ({ trace, exterior: k === 1 })),
    };
  });
  const { n } = attempt;
  const {
    size,
    errorEstimate,
    branches: [interior, exterior],
  } = assessment;
  const rules = kind === "double" ? paperRules(body, density, n, accuracy, assessment) : undefined;
  return {
    n,
    size,
    errorEstimate,
    failure,
    rules,
    sides: { interior: rules && accuracy.n ? withPaperTerms(interior, rules) : interior, exterior },
  };
}
