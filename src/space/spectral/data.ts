// The user's boundary data as a harmonic series.

import type { Accuracy } from "../../engine.js";
import { moved } from "../../geometry/surfaces/chart.js";
import { MOST_FITTED_DEGREES } from "../../geometry/surfaces/fit-surface.js";
import { checkDataSize, checkNetFlux, dataFlaw, type InputFlaw } from "../../numerics/error-budget.js";
import { fitHarmonics, type HarmonicFit } from "../../numerics/fit-harmonics.js";
import { degreeCount, ROOT_FOUR_PI } from "../../numerics/harmonics.js";
import { anglesOf, directionOf } from "../../numerics/rotation.js";
import { gaussGrid, nodeAngles, synthesize, type SphereGrid } from "../../numerics/sphere-grid.js";
import { along, cross, length, times, type Triple } from "../../numerics/triples.js";
import { addScaled, EPSILON, largest } from "../../numerics/vectors.js";
import type { Angles, BoundaryData, Point3 } from "../../types.js";
import type { Body } from "./body.js";

export type SurfaceFunction = BoundaryData<Point3, Angles>;

export interface Data {
  readonly series: Float64Array;
  readonly perArea: boolean;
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

/** The data at a point of the surface's own frame, given N and the solver's parameter there. */
type Sampler = (point: Triple, areaNormal: Triple, angles: Angles) => number;

/** A close look takes this many steps for each of the finest grid's, over this many of those on either side. */
const CLOSE_STEPS = 200;
const CLOSE_CELLS = 3;
/** Eighth differences there are about the fit's error at a kink, and a thousandth of it at a jump in curvature. */
const SMOOTH_DIFFERENCES = 1e-5;

function samplerOf(body: Body, data: SurfaceFunction, { perArea, exterior }: DataUse): Sampler {
  const { origin, scale } = body.shape.data;
  return (point, areaNormal, angles) => {
    const area = length(areaNormal);
    const toUnit = area > 0 ? (exterior ? -1 : 1) / area : 0;
    const value =
      typeof data === "number"
        ? data
        : data(along(origin, scale, point), times(toUnit, areaNormal), body.givenAngles(angles));
    return perArea ? value * area * scale : value;
  };
}

/** `shift` is added to each N. */
function samplesOn(
  { shape: { data } }: Body,
  sample: Sampler,
  grid: SphereGrid,
  shift: Triple = [0, 0, 0],
): Float64Array {
  const [x, y, z, nx, ny, nz] = [...data.series, ...data.areaNormals].map((field) => synthesize(field, grid));
  return x.map((_, i) =>
    sample([x[i], y[i], z[i]], [nx[i] + shift[0], ny[i] + shift[1], nz[i] + shift[2]], nodeAngles(grid, i)),
  );
}

/**
 * How far the data move with the error in the normal that they are given. By Bernstein's inequality, a series of
 * degree L that is off by e has a derivative that is off by up to L·e.
 */
function normalError(body: Body, sample: Sampler): number {
  const { series, error, scale } = body.shape.data;
  const grid = gaussGrid(12);
  const slip = Math.min(1, ((Math.max(...series.map(degreeCount)) - 1) * error) / scale);
  const exact = samplesOn(body, sample, grid);
  const changes = [
    [slip, 0, 0],
    [0, slip, 0],
    [0, 0, slip],
  ].map((shift) => {
    const change = samplesOn(body, sample, grid, shift);
    addScaled(change, -1, exact);
    return largest(change);
  });
  return Math.max(...changes);
}

/** Whether data that no series fits are smooth after all, by their differences along two lines through the worst point. */
function isSmooth({ shape }: Body, sample: Sampler, { worst, error, rounding }: HarmonicFit): boolean {
  const centre = shape.chartAt(directionOf(worst));
  const step = Math.PI / MOST_FITTED_DEGREES / CLOSE_STEPS;
  return [0.3, 1.9].every((bearing) => {
    let values = Float64Array.from({ length: 2 * CLOSE_CELLS * CLOSE_STEPS }, (_, j) => {
      const distance = (j - CLOSE_CELLS * CLOSE_STEPS) * step;
      const { direction, point, tangents } = shape.chartAt(
        moved(centre, distance * Math.cos(bearing), distance * Math.sin(bearing)),
      );
      return sample(point, times(shape.data.orientation, cross(...tangents)), anglesOf(direction));
    });
    for (let order = 0; order < 8; order++) values = values.map((value, j, all) => all[j + 1] - value).subarray(0, -1);
    return largest(values) <= SMOOTH_DIFFERENCES * error + 16 * rounding;
  });
}

export function fitData(body: Body, data: SurfaceFunction, use: DataUse, accuracy: Accuracy): Data {
  const { perArea } = use;
  if (typeof data === "number" && (data === 0 || !perArea))
    return {
      series: Float64Array.of(data * ROOT_FOUR_PI),
      perArea,
      size: checkDataSize(Math.abs(data)),
      flaw: { error: 0 },
    };
  const { magnitude, scale } = body.shape.data;
  const sample = samplerOf(body, data, use);
  const fit = fitHarmonics(
    (grid) => [samplesOn(body, sample, grid)],
    {
      least: accuracy.n,
      enough: (size) => (accuracy.n === undefined ? 1e-3 * accuracy.tolerance * size : 0),
      rounding: (size, slope) => EPSILON * (32 * size + 8 * (1 + magnitude / scale) * slope),
    },
    MOST_FITTED_DEGREES,
  );
  const [series] = fit.series;
  checkDataSize(fit.size);
  // An amount per area is integrated, which leaves of the normal's error only that of the position.
  const effect = fit.error + (perArea ? 0 : normalError(body, sample));
  const tooFast = (place: string): string =>
    `The data are smooth, but near ${place} they vary too fast, or the surface is too slender, for harmonics of degree below ${MOST_FITTED_DEGREES}.`;
  const flaw = dataFlaw(fit, effect, magnitude, "The data", (at, message) =>
    body.faultAt(at, isSmooth(body, sample, fit) ? tooFast : message),
  );
  if (!use.balanced) return { series, perArea, size: fit.size, flaw };
  const mean = series[0] / ROOT_FOUR_PI;
  const toFlux = 4 * Math.PI * scale;
  checkNetFlux(toFlux * mean, toFlux * (2 * fit.mean + fit.rounding + 0.02 * accuracy.tolerance * fit.size));
  return {
    series: series.fill(0, 0, 1),
    perArea,
    size: fit.size,
    flaw: { ...flaw, error: flaw.error + Math.abs(mean) },
  };
}
