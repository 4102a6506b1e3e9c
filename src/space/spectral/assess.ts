// The error estimate of one attempt, and the evaluators that it covers. docs/methods.md writes out its terms.

import type { Accuracy, Branch } from "../../engine.js";
import { ErrorBudget } from "../../numerics/error-budget.js";
import { orderSizes } from "../../numerics/harmonics.js";
import { termsWithin } from "../../numerics/plateau.js";
import { directionOf } from "../../numerics/rotation.js";
import { times } from "../../numerics/triples.js";
import { EPSILON, largest } from "../../numerics/vectors.js";
import type { Angles } from "../../types.js";
import { SpaceField } from "../evaluate/auto.js";
import { DirectField } from "../evaluate/direct.js";
import type { SurfaceSeries } from "../evaluate/series.js";
import type { Mix, SpaceSnapshot, Trace } from "../evaluate/snapshot.js";
import type { Body } from "./body.js";
import type { Data } from "./data.js";
import { peakOf, steepestOf, type Peak } from "./trace.js";

/** The result at one resolution: u = offset + the mix of the density's layers. */
export interface Attempt {
  readonly n: number;
  readonly density: Float64Array;
  readonly mix: Mix;
  readonly offset: number;
  /** The trace on each side that is wanted, to the degrees below `degrees`. */
  readonly sides: readonly { readonly exterior: boolean; readonly trace: Trace }[];
  readonly degrees: number;
  /** The error that the trace shows. */
  readonly misfit: Peak;
}

export interface Assessment {
  /** The largest |u| on the surface. */
  readonly size: number;
  readonly errorEstimate: number;
  /** The least that discretisation and evaluation add to the estimate at this resolution, and where it peaks. */
  readonly error: Peak;
  /** How many times too large the error in the gradient is. */
  readonly slopeExcess: number;
  readonly budget: ErrorBudget;
  readonly noise: number;
  readonly branches: readonly Branch<Angles>[];
}

/** The gradient's promise: this many times the tolerance, relative to the largest gradient. */
const SLOPE_PROMISE = 100;
/** The probes see a third of the largest error in the gradient, or more. So much of the promise is theirs, and a cell's. */
const SLOPE_SHARE = 0.3;
/** The same allowance in the values, where the trace has already shown the peak. */
const PROBE_SAFETY = 1.25;
/** A cell may err by once to this many times the discretisation error, as the tolerance leaves room. */
const MOST_CELL_SHARE = 4;
/** A least-squares fit cannot be relied on below this share of the function. */
const FIT_ROUNDING = 5e-14;
const SPIRAL_PROBES = 16;

/** The ends of the parameter's axes, which are the tips of an ellipsoid, and a spiral over the rest. */
export function probePlaces(peak: Angles): Angles[] {
  const spiral = Array.from({ length: SPIRAL_PROBES + 2 }, (_, j): Angles => [
    Math.acos(1 - (2 * j) / (SPIRAL_PROBES + 1)),
    ((2.39996323 * j) % (2 * Math.PI)) - Math.PI,
  ]);
  return [peak, ...spiral, ...[-1, 0, 1, 2].map((k): Angles => [Math.PI / 2, (k * Math.PI) / 2])];
}

/**
 * A cell's fit sees the discretisation error as noise, so it must be allowed as much. It is faster with more, and gets
 * more where the tolerance leaves room.
 */
function cellAllowance(error: number, size: number, budget: ErrorBudget, { n }: Accuracy): number {
  const wanted = Math.max((n ? 2 : MOST_CELL_SHARE) * error, FIT_ROUNDING * size, budget.floor);
  return n ? wanted : Math.max(error, Math.min(wanted, 0.9 * budget.aim - error));
}

/** The first terms of Taylor's series at one of the user's parameters, along the normal into one side. */
export function termsAt(
  body: Body,
  series: SurfaceSeries,
  exterior: boolean,
  parameter: Angles,
  order: number,
): Float64Array {
  const inward = times((exterior ? 1 : -1) / body.shape.data.scale, body.given.normal(parameter));
  return series.terms(body.shape.chartAt(body.ownDirection(directionOf(parameter))), inward, order);
}

function branchOf(body: Body, field: DirectField): Branch<Angles> {
  const { snapshot } = field;
  return {
    snapshot,
    evaluator: new SpaceField(snapshot, field),
    series: (parameter, order) => termsAt(body, field.series, snapshot.exterior, parameter, order),
  };
}

export function assess(body: Body, attempt: Attempt, data: Pick<Data, "flaw">, accuracy: Accuracy): Assessment {
  const { n, density, mix, offset, sides, degrees, misfit } = attempt;
  const surface = body.shape.data;
  const size = Math.max(...sides.map(({ trace }) => peakOf(trace.value).height));
  const steepest = Math.max(...sides.map(({ trace }) => steepestOf(surface, trace.flux, n)));
  // Transforms of degree n lose about n units of rounding.
  const noise = 4 * n * EPSILON * size;
  const shapeFlaw = {
    error: (surface.error / surface.scale) * steepest,
    cause: surface.flaw && { ...surface.flaw, boundaryIndex: 0 },
  };
  // Every sum sees positions that are some units of rounding off, which matters where u is steep, as at a needle's tip.
  const positions = { error: 8 * EPSILON * steepest };
  const budget = new ErrorBudget(accuracy, size, [data.flaw, shapeFlaw, positions], noise);

  const shown = misfit.height + budget.floor;
  const tolerance = Math.max(accuracy.n ? 0 : accuracy.tolerance, (2 * shown) / size || 0);
  const allowed = {
    cell: 0,
    negligible: Math.max(4 * EPSILON * size, Math.min(shown / 50, 1e-8 * size, (tolerance * steepest) / 50) || 0),
    slope: SLOPE_SHARE * SLOPE_PROMISE * tolerance * steepest,
    rounding: 8 * EPSILON * size + positions.error,
  };
  const sizes = { value: size, density: peakOf(density).height };
  const fields = sides.map(({ exterior, trace }) => {
    const symmetry = body.revolution && {
      ...body.revolution.frame,
      orders: termsWithin(orderSizes(trace.value), Math.max(allowed.negligible, allowed.rounding) / 2),
    };
    const snapshot: SpaceSnapshot = {
      symmetry,
      dimension: 3,
      surface,
      exterior,
      density,
      mix,
      offset,
      trace,
      degrees,
      sizes,
      allowed,
    };
    return new DirectField(snapshot, body.shape);
  });

  const places = probePlaces(misfit.where);
  const seams = fields.map((field) => field.seamErrors(places.map(directionOf)));
  const { height, where } = seams
    .flatMap(({ values }) => places.map((place, j) => ({ where: place, height: PROBE_SAFETY * Math.abs(values[j]) })))
    .reduce((worst, next) => (next.height <= worst.height ? worst : next), misfit);
  // Nothing has read the cells' allowance yet.
  allowed.cell = cellAllowance(height, size, budget, accuracy);
  const estimate = height + allowed.cell + budget.floor;
  // A gradient's rounding is that of the values over the depth of the probes.
  const slopeError = Math.max(...seams.map(({ slopes }) => largest(slopes)));
  return {
    size,
    budget,
    noise,
    error: { height: 2 * height, where },
    slopeExcess: slopeError / Math.max(allowed.slope, 100 * degrees * budget.floor) || 0,
    errorEstimate: Number.isNaN(estimate) ? Infinity : estimate,
    branches: fields.map((field) => branchOf(body, field)),
  };
}
