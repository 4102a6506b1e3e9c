// The two harmonic functions of a trace, u = Re F and its conjugate v = Im F, each with its evaluator and its series.
//
// Each term along a normal is one more derivative, which would multiply an error at the tolerance by about n / |z′|.
// So the terms past the first come from `sharp`, the same function to rounding, which is asked for only when needed.

import type { Branch } from "../../engine.js";
import { largest, scaled } from "../../numerics/vectors.js";
import { PlaneField, type PlaneSnapshot } from "../evaluate/auto.js";
import type { Barycentric } from "../evaluate/records.js";
import { finerSnapshot } from "./finer.js";
import type { Trace } from "./trace.js";

const NO_LOGS = /* @__PURE__ */ new Float64Array(0);

function snapshotOf({ grid, checker, completion, slopes }: Trace, errorEstimate: number): PlaneSnapshot {
  const { region, counts, points, weights } = grid;
  const { values, atInfinity, offset, anchors, strengths } = completion;
  const logs = [...strengths].flatMap((A, k) => (A === 0 ? [] : [anchors[2 * k], anchors[2 * k + 1], A]));
  return {
    dimension: 2,
    curves: region.curves.map(({ data }) => data),
    outer: region.outer,
    origin: region.origin,
    scale: region.scale,
    counts,
    points,
    weights,
    denominatorError: Math.max(...checker.denominatorErrors),
    precision: errorEstimate / Math.max(largest(values), largest(strengths)),
    value: { values, atInfinity, offset, logs: Float64Array.from(logs) },
    slope: { values: scaled(slopes, 1 / region.scale), atInfinity: 0, offset: 0, logs: NO_LOGS },
  };
}

/** `part` is 0 for the real parts of F's terms, and 1 for the imaginary ones. */
function termsOf(first: number, sharp: () => Trace, part: number, t: number, order: number, c: number): Float64Array {
  const terms = order > 1 ? sharp().taylor(t, order, c) : [];
  return Float64Array.from({ length: order }, (_, k) => (k === 0 ? first : terms[2 * k - 2 + part]));
}

export function realBranch(trace: Trace, errorEstimate: number, sharp: () => Trace): Branch<number> {
  const snapshot = snapshotOf(trace, errorEstimate);
  return {
    snapshot,
    evaluator: new PlaneField(snapshot, () => trace.grid.region.curves, finerSnapshot),
    series: (t, order, c) => termsOf((order > 1 ? sharp() : trace).valueAt(t, c), sharp, 0, t, order, c),
  };
}

/** −i (V − V(∞)), whose real part is Im V, since V(∞) is real. */
function turned({ values, atInfinity }: Barycentric): Barycentric {
  const parts = values.map((_, i) => (i & 1 ? atInfinity - values[i - 1] : values[i + 1]));
  return { values: parts, atInfinity: 0, offset: 0, logs: NO_LOGS };
}

/**
 * v = Im V + Σ A_k arg(z − a_k), with arguments in (−π, π]. So each hole's cut runs from its anchor towards −x, and v
 * rises by the hole's flux, −2πA_k, from above the cut to below it. `errorEstimate` is that of u.
 */
export function conjugateBranch(trace: Trace, errorEstimate: number, sharp: () => Trace): Branch<number> {
  const { curves } = trace.grid.region;
  const real = snapshotOf(trace, errorEstimate);
  const snapshot = { ...real, value: turned(real.value), slope: turned(real.slope), angles: real.value.logs };
  const evaluator = new PlaneField(snapshot, () => curves, finerSnapshot);
  return {
    snapshot,
    evaluator,
    series: (t, order, c) => termsOf(evaluator.at(curves[c].point(t)), sharp, 1, t, order, c),
  };
}
