// The values and normal derivatives of a layer potential on the surface. On a grid finer than the solver's they
// measure the misfit, and they are all that the series near the surface needs.

import type { Progress } from "../../engine.js";
import type { SurfaceData } from "../../geometry/surfaces/surface.js";
import { degreeCount, degreeSizes, orderCount, resize } from "../../numerics/harmonics.js";
import { termsWithin } from "../../numerics/plateau.js";
import {
  analyze,
  gaussGrid,
  latitudesAt,
  nodeAngles,
  synthesize,
  type SphereGrid,
} from "../../numerics/sphere-grid.js";
import { addScaled, EPSILON, largest, sum } from "../../numerics/vectors.js";
import { smoothLength } from "../../numerics/fft.js";
import type { Angles } from "../../types.js";
import type { Mix, Trace } from "../evaluate/snapshot.js";
import { RotatedGrid } from "./grid.js";

/** The share of the misfit that may lie past the trace's degrees. */
const UNSHOWN = 0.4;
/** The degrees of the trace at the largest n. */
const MOST_SHOWN = 108;
const MOST_MEAN_LONGITUDES = 768;

/** a + factor·b, for series of any two lengths. */
export function combine(a: Float64Array, factor: number, b: Float64Array): Float64Array {
  const out = resize(a, Math.max(degreeCount(a), degreeCount(b)));
  addScaled(out, factor, b);
  return out;
}

/** The trace needs enough degrees past n to hold most of the misfit. */
function traceDegrees(n: number): number {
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

/**
 * The traces from inside and from outside, given the value from outside and the flux from inside. The double layer
 * jumps by its density, and the single layer's flux by minus its own.
 */
export function bothSides(
  value: Float64Array,
  flux: Float64Array,
  density: Float64Array,
  { double, single }: Mix,
): [Trace, Trace] {
  return [
    { value: combine(value, -double, density), flux },
    { value, flux: combine(flux, -single, density) },
  ];
}

/** The traces by the rotated rule, to the degrees below n. */
export function findTraces(
  surface: SurfaceData,
  density: Float64Array,
  mix: Mix,
  n: number,
  progress: Progress,
): [Trace, Trace] {
  const { double, single } = mix;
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
  return bothSides(analyze(values, grid.targets), analyze(fluxes, grid.targets), density, mix);
}

/** A grid, with the poles, on which some series of the degrees below n show their peaks. */
export function peakGrid(n: number, fields: readonly Float64Array[]): SphereGrid {
  const rows = 2 * Math.max(n, 8);
  const orders = Math.max(...fields.map((field) => orderCount(field)));
  return {
    ...latitudesAt(Float64Array.from({ length: rows + 1 }, (_, i) => (Math.PI * i) / rows)),
    longitudes: smoothLength(Math.min(2 * rows, 16 * orders)),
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
  const grid = peakGrid(degreeCount(series), [series]);
  return peakOn(synthesize(series, grid), grid);
}

/** The area element relative to the unit sphere's, at each node. */
export function areasOn({ areaNormals }: SurfaceData, grid: SphereGrid): Float64Array {
  const [x, y, z] = areaNormals.map((component) => synthesize(component, grid));
  return x.map((_, i) => Math.sqrt(x[i] * x[i] + y[i] * y[i] + z[i] * z[i]));
}

/** The largest normal derivative, from the series of N·∇u. */
export function steepestOf(surface: SurfaceData, flux: Float64Array, n = degreeCount(flux)): number {
  const grid = peakGrid(n, [flux, ...surface.areaNormals]);
  const areas = areasOn(surface, grid);
  return largest(synthesize(flux, grid).map((value, i) => value / areas[i]));
}

/** The mean of a series over the area of the surface. */
export function surfaceMean(surface: SurfaceData, series: Float64Array): number {
  const meanOn = (rows: number): number => {
    const grid = gaussGrid(rows, smoothLength(Math.min(2 * rows, MOST_MEAN_LONGITUDES)));
    const areas = areasOn(surface, grid).map((area, i) => area * grid.weights[Math.floor(i / grid.longitudes)]);
    return sum(synthesize(series, grid).map((value, i) => value * areas[i])) / sum(areas);
  };
  // The area element is no finite series, and on a slender body it needs many more nodes than the series does.
  // Doubling them squares the error, so half the digits must agree.
  const agreement = 1e-8 * sum(degreeSizes(series));
  for (let rows = degreeCount(series) + 16, mean = meanOn(rows); ;) {
    const before = mean;
    mean = meanOn((rows *= 2));
    if (!(Math.abs(mean - before) > agreement) || rows > MOST_MEAN_LONGITUDES / 2) return mean;
  }
}
