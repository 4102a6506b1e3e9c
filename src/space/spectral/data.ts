// The user's boundary data as a harmonic series.

import type { Accuracy } from "../../engine.js";
import { faultAt } from "../../geometry/shape.js";
import { MOST_DEGREES } from "../../geometry/surfaces/fit-surface.js";
import type { SurfaceShape } from "../../geometry/surfaces/surface.js";
import { checkDataSize, checkNetFlux, dataFlaw, type InputFlaw } from "../../numerics/error-budget.js";
import { fitHarmonics } from "../../numerics/fit-harmonics.js";
import { ROOT_FOUR_PI } from "../../numerics/harmonics.js";
import { nodeAngles, synthesize, type SphereGrid } from "../../numerics/sphere-grid.js";
import { along, length, times } from "../../numerics/triples.js";
import { EPSILON } from "../../numerics/vectors.js";
import type { Angles, BoundaryData, Point3 } from "../../types.js";

export type SurfaceFunction = BoundaryData<Point3, Angles>;

export interface Data {
  readonly series: Float64Array;
  readonly size: number;
  readonly flaw: InputFlaw;
}

export interface DataUse {
  /** Whether the data are an amount per area. The series then holds the amount per area of the unit sphere. */
  readonly perArea: boolean;
  /** Whether the normal that the data see points into the surface. */
  readonly exterior: boolean;
  /** Whether the data must add up to zero. What rounding leaves is taken off. */
  readonly balanced: boolean;
}

function sampleData(
  { data: { series, areaNormals, origin, scale } }: SurfaceShape,
  data: SurfaceFunction,
  use: DataUse,
  grid: SphereGrid,
): Float64Array {
  const [x, y, z, nx, ny, nz] = [...series, ...areaNormals].map((field) => synthesize(field, grid));
  return x.map((_, i) => {
    const areaNormal = [nx[i], ny[i], nz[i]];
    const area = length(areaNormal);
    const toUnit = area > 0 ? (use.exterior ? -1 : 1) / area : 0;
    const value =
      typeof data === "number"
        ? data
        : data(along(origin, scale, [x[i], y[i], z[i]]), times(toUnit, areaNormal), nodeAngles(grid, i));
    return use.perArea ? value * area * scale : value;
  });
}

export function fitData(shape: SurfaceShape, data: SurfaceFunction, use: DataUse, accuracy: Accuracy): Data {
  if (typeof data === "number" && (data === 0 || !use.perArea))
    return { series: Float64Array.of(data * ROOT_FOUR_PI), size: checkDataSize(Math.abs(data)), flaw: { error: 0 } };
  const { magnitude, scale } = shape.data;
  const fit = fitHarmonics(
    (grid) => [sampleData(shape, data, use, grid)],
    {
      least: accuracy.n,
      enough: (size) => (accuracy.n === undefined ? 1e-3 * accuracy.tolerance * size : 0),
      rounding: (size, slope) => EPSILON * (32 * size + 8 * (1 + magnitude / scale) * slope),
    },
    MOST_DEGREES,
  );
  const [series] = fit.series;
  checkDataSize(fit.size);
  const flaw = dataFlaw(fit, fit.error, magnitude, "The data", (at, message) => faultAt(shape, at, message));
  if (!use.balanced) return { series, size: fit.size, flaw };
  const mean = series[0] / ROOT_FOUR_PI;
  const toFlux = 4 * Math.PI * scale;
  checkNetFlux(toFlux * mean, toFlux * (2 * fit.mean + fit.rounding + 0.02 * accuracy.tolerance * fit.size));
  return { series: series.fill(0, 0, 1), size: fit.size, flaw: { ...flaw, error: flaw.error + Math.abs(mean) } };
}
