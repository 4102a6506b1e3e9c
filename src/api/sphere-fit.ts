// Makes a SphereFunction from a formula or from coefficients.

import { brief, ConvergenceError, InputError } from "../errors.js";
import { releasingScratch } from "../kernels/scratch.js";
import { MOST_DEGREES, seriesOfDegrees, seriesWithin } from "../scattering/resolve.js";
import type { AngularFunction } from "../scattering/azimuthal-means.js";
import { checkInteger, checkNumbers, checkOptions, checkTolerance, reject } from "./arguments.js";
import { briefAngles, checkValues, LARGEST_VALUE, placeOf, VALUE_REMEDY } from "./sphere-arguments.js";
import { HarmonicSeries, type SphereFunction } from "./sphere-function.js";

const WHERE = "sphereFunction";
const DEFAULT_TOLERANCE = 1e-12;

/** How finely `sphereFunction` resolves a formula. */
export interface SphereFunctionOptions {
  /** The largest error anywhere, relative to the largest |f|. The default, 1e-12, yields to rounding. */
  tolerance?: number;
  /** Fixes the resolution instead, with no check of the error: the degrees below n, for n from 1 to 1536. */
  n?: number;
}

function fromCoefficients(coefficients: ArrayLike<number>): SphereFunction {
  const length = typeof coefficients === "object" ? coefficients?.length : undefined;
  if (length === undefined)
    reject(WHERE, "the first argument", coefficients, "Pass a function of θ and φ, or a list of coefficients.");
  const n = Math.sqrt(length);
  if (!Number.isInteger(n) || n < 1 || n > MOST_DEGREES) {
    throw new InputError(
      `${WHERE}: coefficients has length ${length}. The length must be a square, n² for the degrees below n, with n from 1 to ${MOST_DEGREES}.`,
    );
  }
  const series = new Float64Array(checkNumbers(WHERE, "coefficients", coefficients));
  const bad = series.findIndex((value) => !(Math.abs(value) <= LARGEST_VALUE));
  return bad < 0 ? new HarmonicSeries(series) : reject(WHERE, `coefficients[${bad}]`, series[bad], VALUE_REMEDY);
}

function fromFormula(f: AngularFunction, options?: SphereFunctionOptions): SphereFunction {
  const { n, tolerance: asked } = checkOptions(WHERE, options, ["n", "tolerance"]);
  const tolerance = asked === undefined ? DEFAULT_TOLERANCE : checkTolerance(WHERE, asked);
  if (n !== undefined) return new HarmonicSeries(seriesOfDegrees(f, checkInteger(WHERE, "n", n, 1, MOST_DEGREES)));

  const { series, failure } = seriesWithin(f, tolerance, asked !== undefined);
  const result = new HarmonicSeries(series);
  if (!failure) return result;
  const miss = `a relative error of ${brief(failure.error, 2)} near ${briefAngles(failure.near)}`;
  const reason =
    failure.cause === "rounding"
      ? `Rounding alone leaves ${miss}. Ask for a larger tolerance, or leave it out.`
      : `Degrees below ${MOST_DEGREES} leave at least ${miss}, where f is not smooth, is noisy or varies too fast. Ask for a larger tolerance, or give n to accept what that resolution reaches.`;
  throw new ConvergenceError<SphereFunction>(
    `${WHERE}: the tolerance ${brief(tolerance)} is out of reach. ${reason}`,
    result,
    placeOf(failure.near),
  );
}

/**
 * The harmonic series of `f`, which is called with θ in [0, π] and φ in [−π, π]. The degree rises until the tolerance
 * is met. If it cannot be, this throws a `ConvergenceError` that says where and holds the last fit as its `solution`.
 */
export function sphereFunction(
  f: (theta: number, phi: number) => number,
  options?: SphereFunctionOptions,
): SphereFunction;
/** The function with these n² coefficients, laid out as `SphereFunction.coefficients`, for n from 1 to 1536. */
export function sphereFunction(coefficients: ArrayLike<number>): SphereFunction;
export function sphereFunction(
  source: AngularFunction | ArrayLike<number>,
  options?: SphereFunctionOptions,
): SphereFunction {
  if (typeof source === "function")
    return releasingScratch(() => fromFormula(checkValues(WHERE, "f", source), options));
  if (options !== undefined)
    reject(WHERE, "the options argument", options, "Options go with a function; coefficients fix the resolution.");
  return fromCoefficients(source);
}
