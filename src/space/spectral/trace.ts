// The values and normal derivatives of a layer potential on the surface. On a grid finer than the solver's they
// measure the misfit, and they are all that the series near the surface needs.

import type { Progress } from "../../engine.js";
import type { SurfaceData } from "../../geometry/surfaces/surface.js";
import { degreeCount, degreeSizes, resize } from "../../numerics/harmonics.js";
import { termsWithin } from "../../numerics/plateau.js";
import { analyze, latitudesAt, nodeAngles, synthesize, type SphereGrid } from "../../numerics/sphere-grid.js";
import { addScaled, EPSILON, largest, sum } from "../../numerics/vectors.js";
import { smoothLength } from "../../numerics/fft.js";
import type { Angles } from "../../types.js";
import { RotatedGrid } from "./grid.js";
import type { Mix } from "./operator.js";

/** The series of u and of N·∇u, with N outward, as limits from one side. */
export interface Trace {
  readonly value: Float64Array;
  readonly flux: Float64Array;
}

/** The share of the misfit that may lie past the trace's degrees. */
const UNSHOWN = 0.4;
/** The degrees of the trace at the largest n. */
const MOST_SHOWN = 108;

/** a + factor·b, for series of any two lengths. */
export function combine(a: Float64Array, factor: number, b: Float64Array): Float64Array {
  const out = resize(a, Math.max(degreeCount(a), degreeCount(b)));
  addScaled(out, factor, b);
  return out;
}

/** The trace needs enough degrees past n to hold most of the misfit. */
export function traceDegrees(n: number): number {
  return smoothLength(2 * (n + Math.max(6, n / 8))) / 2;
}

/**
 * The degrees in which a density's misfit shows. It lies where the product of the density and the normal does, and on
 * a rippled surface that can be well past a gap in the spectrum.
 */
export function degreesToShow({ areaNormals }: SurfaceData, density: Float64Array, n: number): number {
  const sizes = degreeSizes(density);
  const product = new Float64Array(n + Math.max(...areaNormals.map(degreeCount)));
  for (const normal of areaNormals)
    degreeSizes(normal).forEach((factor, l) => addScaled(product.subarray(l), factor, sizes));
  const missed = sum(product.subarray(n));
  const shown = termsWithin(product, Math.max(UNSHOWN * missed, 1000 * EPSILON * sum(product)));
  return Math.max(traceDegrees(n), smoothLength(2 * Math.min(shown, 2 * n, MOST_SHOWN)) / 2);
}

/** The traces from inside and from outside, to the degrees below n. */
export function findTraces(
  surface: SurfaceData,
  density: Float64Array,
  { double, single }: Mix,
  n: number,
  progress: Progress,
): [Trace, Trace] {
  const grid = new RotatedGrid(surface, n, density);
  const count = grid.targets.longitudes;
  const values = new Float64Array(n * count);
  const fluxes = new Float64Array(n * count);
  for (let i = 0; i < n; i++) {
    const sums = grid.sums(i);
    for (let k = 0; k < count; k++) {
      values[i * count + k] = double * sums[k] + single * sums[2 * count + k];
      fluxes[i * count + k] = double * sums[count + k] + single * sums[3 * count + k];
    }
    progress((i + 1) / n);
  }
  const value = analyze(values, grid.targets);
  const flux = analyze(fluxes, grid.targets);
  return [
    { value: combine(value, -double, density), flux },
    { value, flux: combine(flux, -single, density) },
  ];
}

/** A grid on which a series of the degrees below n shows its peaks, the poles included. */
export function peakGrid(n: number): SphereGrid {
  const rows = 2 * Math.max(n, 8);
  return {
    ...latitudesAt(Float64Array.from({ length: rows + 1 }, (_, i) => (Math.PI * i) / rows)),
    longitudes: smoothLength(2 * rows),
  };
}

export interface Peak {
  readonly height: number;
  readonly where: Angles;
}

export function peakOn(values: Float64Array, grid: SphereGrid): Peak {
  let node = 0;
  for (let i = 0; i < values.length; i++) if (!(Math.abs(values[i]) <= Math.abs(values[node]))) node = i;
  return { height: Math.abs(values[node]), where: nodeAngles(grid, node) };
}

export function peakOf(series: Float64Array): Peak {
  const grid = peakGrid(degreeCount(series));
  return peakOn(synthesize(series, grid), grid);
}

/** The area element relative to the unit sphere's, at each node. */
export function areasOn({ areaNormals }: SurfaceData, grid: SphereGrid): Float64Array {
  const [x, y, z] = areaNormals.map((component) => synthesize(component, grid));
  return x.map((_, i) => Math.sqrt(x[i] * x[i] + y[i] * y[i] + z[i] * z[i]));
}

/** The largest normal derivative, from the series of N·∇u. */
export function steepestOf(surface: SurfaceData, flux: Float64Array, n = degreeCount(flux)): number {
  const grid = peakGrid(n);
  const areas = areasOn(surface, grid);
  return largest(synthesize(flux, grid).map((value, i) => value / areas[i]));
}
