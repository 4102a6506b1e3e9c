// The error in u that Neumann data leave. No maximum principle ties it to the misfit, so the estimate is
// checked against a coarser solve, and the operator against known solutions.

import type { SurfaceData } from "../../geometry/surfaces/surface.js";
import { degreeCount, resize, scaleDegrees } from "../../numerics/harmonics.js";
import { nodeAngles, synthesize } from "../../numerics/sphere-grid.js";
import { largest, scaled, sum } from "../../numerics/vectors.js";
import { RotatedGrid } from "./grid.js";
import type { Operator } from "./operator.js";
import type { Attempt } from "./refine.js";
import { areasOn, combine, peakGrid, peakOf, peakOn, steepestOf, type Peak, type Trace } from "./trace.js";

/** Latitudes on which the trial problems are compared with their solutions. */
const PROBED_LATITUDES = 5;
/** The trial problems are solved only roughly, so a smaller error in them says nothing. */
const LEAST_TRIAL_ERROR = 1e-5;
/** Above this relative error in the trial problems, the operator itself is wrong, whatever the data. */
const GROSS = 0.02;
/** An estimate of this many times the function already says that no digit is right, and a higher one is arbitrary. */
const HOPELESS = 10;

/** How well an interior operator recovers u = x, y and z. */
export interface Trial extends Peak {
  /** The error relative to what it computes for them. */
  readonly relative: number;
}

/**
 * The error that a misfit in N·∇u leaves in u. The operator turns the misfit into a density, twice the misfit in the
 * degrees past its own, whose single layer is about 1 / (2l + 1) of it on a sphere of the local size.
 */
export function errorOfMisfit(surface: SurfaceData, operator: Operator, defect: Float64Array): Peak {
  const density = scaled(defect, operator.form.exterior ? -2 : 2);
  density.set(operator.solve(resize(defect, operator.n), 0.01));
  const grid = peakGrid(degreeCount(defect));
  const areas = areasOn(surface, grid);
  return peakOn(
    synthesize(
      scaleDegrees(density, (l) => 1.5 / (2 * l + 1)),
      grid,
    ).map((value, i) => value / Math.sqrt(areas[i])),
    grid,
  );
}

/** In a neck or a thin body every resolution can be wrong alike, with a small misfit, and only known solutions show it. */
export function tryOperator(surface: SurfaceData, operator: Operator, degrees: number): Trial {
  const trials = surface.series.map((coordinate, k) => {
    const grid = new RotatedGrid(surface, degrees, operator.solve(surface.areaNormals[k], LEAST_TRIAL_ERROR / 100));
    const { longitudes } = grid.targets;
    const exact = synthesize(coordinate, grid.targets);
    const probes = Array.from({ length: PROBED_LATITUDES }, (_, j) => {
      const latitude = Math.round((j * (degrees - 1)) / (PROBED_LATITUDES - 1));
      const values = grid.sums(latitude).subarray(2 * longitudes, 3 * longitudes);
      return Array.from(values, (value, i) => ({ value, node: latitude * longitudes + i }));
    }).flat();
    const errors = lessMean(probes.map(({ value, node }) => value - exact[node]));
    const error = largest(errors);
    const computed = largest(lessMean(probes.map(({ value }) => value)));
    const size = largest(lessMean(probes.map(({ node }) => exact[node])));
    const { node } = probes[Math.max(0, errors.map(Math.abs).indexOf(error))];
    return {
      size,
      height: error,
      amplified: error * Math.max(1, size / computed),
      where: nodeAngles(grid.targets, node),
    };
  });
  const { height, where } = trials.reduce((worst, trial) => (trial.height <= worst.height ? worst : trial));
  const relative = Math.max(...trials.map(({ amplified }) => amplified)) / Math.max(...trials.map(({ size }) => size));
  return { height, where, relative };
}

/** An error in a trace, kept within what the trial allows: near any point a function is a sum of 1, x, y and z. */
export function withinTrial(surface: SurfaceData, error: Peak, { value, flux }: Trace, trial: Trial): Peak {
  const size = peakOf(value).height;
  const slope = steepestOf(surface, flux);
  const least = Math.max(
    trial.height < LEAST_TRIAL_ERROR ? 0 : trial.height * slope,
    trial.relative < GROSS ? 0 : trial.relative * size,
  );
  if (least > error.height) return { height: least, where: trial.where };
  // The data count too: those that the grid cannot see leave a computed size of 0.
  return { ...error, height: Math.min(error.height, Math.max(least, HOPELESS * Math.max(size, slope))) };
}

/**
 * An attempt's error, given a coarser attempt. A neck amplifies a misfit more than the operator can tell. Then the two
 * differ by more than their estimates allow, and the estimate is raised in proportion.
 */
export function calibrated(fine: Attempt, coarse: Attempt): Peak {
  const { height } = peakOf(combine(fine.traces[0].value, -1, coarse.traces[0].value));
  const shortfall = height / (fine.misfit.height + coarse.misfit.height);
  return shortfall > 1 ? { ...fine.misfit, height: 2 * shortfall * fine.misfit.height } : fine.misfit;
}

function lessMean(values: readonly number[]): number[] {
  const mean = sum(values) / values.length;
  return values.map((value) => value - mean);
}
