// Layer potentials of a given density in space. The resolution is that of their traces, which adaptive quadrature
// checks at points just inside the surface.

import { portion, withPaperTerms, type Accuracy, type Layer, type LayerKind, type Progress } from "../../engine.js";
import type { SurfaceShape } from "../../geometry/surfaces/surface.js";
import { harmonicEvaluator, scaleDegrees } from "../../numerics/harmonics.js";
import { directionOf } from "../../numerics/rotation.js";
import { along, cross, length } from "../../numerics/triples.js";
import { EPSILON } from "../../numerics/vectors.js";
import type { Angles } from "../../types.js";
import { spaceBranch } from "../evaluate/auto.js";
import { fitData, type SurfaceFunction } from "./data.js";
import type { Mix } from "./operator.js";
import { SpaceRules } from "./paper.js";
import { checkSmooth, refine } from "./refine.js";
import { findTraces, peakOf, type Peak, type Trace } from "./trace.js";

const PROBES = 40;
/** So shallow that the first two terms of the series are exact to rounding. */
const PROBE_DEPTH = 1e-9;
/** Covers the peaks that the probes miss. */
const SAFETY = 2;

/** The interior trace's error: at a spiral of probes, and where its last degrees peak. */
function probe(
  shape: SurfaceShape,
  density: Float64Array,
  mix: Mix,
  trace: Trace,
  n: number,
  negligible: number,
): Peak {
  const tail = peakOf(
    scaleDegrees(
      trace.value.map((value, i) => value + mix.double * (density[i] ?? 0)),
      (l) => (l >= n - 2 ? 1 : 0),
    ),
  );
  const spiral = Array.from({ length: PROBES }, (_, j): Angles => [
    Math.acos(1 - (2 * j) / (PROBES - 1)),
    ((2.39996323 * j) % (2 * Math.PI)) - Math.PI,
  ]);
  const places = [tail.where, ...spiral];
  const directions = places.map(directionOf);
  const charts = directions.map(shape.chartAt);
  const points = charts.map(({ point }, j) => along(point, -PROBE_DEPTH, shape.normal(places[j])));
  const sums = spaceBranch(shape, { exterior: false, density, mix, offset: 0, trace, negligible }).evaluator.integrate(
    points,
    directions,
    false,
  );
  const traced = harmonicEvaluator([trace.value, trace.flux])(Float64Array.from(directions.flat()));
  return places
    .map((where, j) => ({
      where,
      height:
        SAFETY *
        Math.abs(sums[j] - traced[2 * j] + (PROBE_DEPTH * traced[2 * j + 1]) / length(cross(...charts[j].tangents))),
    }))
    .reduce((worst, next) => (next.height <= worst.height ? worst : next), tail);
}

export function spaceLayer(
  kind: LayerKind,
  shape: SurfaceShape,
  given: SurfaceFunction,
  accuracy: Accuracy,
  progress: Progress,
): Layer<Angles> {
  checkSmooth(shape, accuracy);
  const mix = kind === "double" ? { double: 1, single: 0 } : { double: 0, single: 1 };
  const data = fitData(shape, given, { perArea: kind === "single", exterior: false, balanced: false }, accuracy);
  const density = data.series;
  const fine = Math.max(16 * EPSILON, accuracy.n ? 0 : 1e-4 * accuracy.tolerance) * data.size;
  const { attempt, assessment, failure } = refine(shape, data, accuracy, progress, (n, onProgress) => {
    const traces = findTraces(shape.data, density, mix, n, portion(onProgress, 0, 0.9));
    return { n, traces, misfit: probe(shape, density, mix, traces[0], n, fine) };
  });
  const { n, traces } = attempt;
  const { size, errorEstimate, negligible } = assessment;
  const [interior, exterior] = traces.map((trace, side) =>
    spaceBranch(shape, { exterior: side === 1, density, mix, offset: 0, trace, negligible }),
  );
  const rules = kind === "double" ? new SpaceRules(shape, density, n) : undefined;
  return {
    n,
    size,
    errorEstimate,
    failure,
    rules,
    sides: { interior: rules && accuracy.n ? withPaperTerms(interior, rules) : interior, exterior },
  };
}
