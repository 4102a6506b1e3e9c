// The error in u that a misfit in Neumann data leaves. No maximum principle ties the two, so there is one rule:
//
//   error = (the solution of the same problem with the misfit as its data) × (the shortfall of that on a known solution)
//
// The second factor is 1 outside a body. Inside a neck or a thin body the quadrature can make operator and trace wrong
// alike, which no misfit shows, and the factor measures that on a linear function.

import type { SurfaceData } from "../../geometry/surfaces/surface.js";
import { degreeCount, resize, ROOT_FOUR_PI, scaleDegrees } from "../../numerics/harmonics.js";
import { synthesize } from "../../numerics/sphere-grid.js";
import { EPSILON, scaled } from "../../numerics/vectors.js";
import type { Scheme } from "./scheme.js";
import { areasOn, combine, peakGrid, peakOf, peakOn, surfaceMean, type Peak } from "./trace.js";

/** The gradient of the known solution. It lies along no axis, so that a neck in any direction carries some flux. */
const TRIAL_SLOPE = [0.52, 0.58, 0.63];
/** Below this many units of rounding for each degree, the known solution's error says nothing. */
const TRIAL_ROUNDING = 1000;

/**
 * About the peak of a density's single layer. On a sphere of the local size, that of a degree l is 1 / (2l + 1) of it; a
 * stretched parameter raises that by up to a half.
 */
export function peakOfLayer(surface: SurfaceData, density: Float64Array): Peak {
  const layer = scaleDegrees(density, (l) => 1.5 / (2 * l + 1));
  const grid = peakGrid(degreeCount(density), [layer, ...surface.areaNormals]);
  const areas = areasOn(surface, grid);
  return peakOn(
    synthesize(layer, grid).map((value, i) => value / Math.sqrt(areas[i])),
    grid,
  );
}

/** The first factor. The operator turns the misfit into a density, which is twice the misfit in the degrees past its own. */
export function errorOfMisfit(surface: SurfaceData, scheme: Scheme, defect: Float64Array): Peak {
  const density = scaled(defect, scheme.form.exterior ? -2 : 2);
  density.set(scheme.solve(resize(defect, scheme.n), 0.01));
  return peakOfLayer(surface, density);
}

function measureShortfall(surface: SurfaceData, scheme: Scheme): number {
  const alongSlope = (vectors: readonly Float64Array[]): Float64Array =>
    vectors.reduce((total, part, k) => combine(total, TRIAL_SLOPE[k], part), new Float64Array(1));
  const wanted = alongSlope(surface.areaNormals);
  const { value, flux } = scheme.trace(scheme.solve(wanted, 8 * EPSILON), () => {}).trace;
  const error = combine(value, -1, alongSlope(surface.series));
  error[0] -= ROOT_FOUR_PI * surfaceMean(surface, error);
  const estimate = errorOfMisfit(surface, scheme, combine(flux, -1, wanted)).height;
  return Math.max(1, peakOf(error).height / (estimate + TRIAL_ROUNDING * scheme.n * EPSILON));
}

const shortfalls = /* @__PURE__ */ new WeakMap<Scheme, number>();

/** The second factor. */
export function shortfallOf(surface: SurfaceData, scheme: Scheme): number {
  if (!shortfalls.has(scheme)) shortfalls.set(scheme, scheme.form.exterior ? 1 : measureShortfall(surface, scheme));
  return shortfalls.get(scheme)!;
}
