// Henyey–Greenstein scattering.

import { brief, ConvergenceError } from "../errors.js";
import { EPSILON } from "../numerics/vectors.js";
import {
  asymptoticOperator,
  eigenvalue,
  fokkerPlanckOperator,
  phaseFunction,
  type Operator,
} from "../scattering/operator.js";
import { scatterByQuadrature } from "../scattering/quadrature.js";
import { Unresolved } from "../scattering/azimuthal-means.js";
import type { Angles } from "../types.js";
import { checkChoice, checkNumber, checkOptions, checkTuple, reject } from "./arguments.js";
import { briefAngles, checkValues, placeOf } from "./sphere-arguments.js";
import { HarmonicSeries, type SphereFunction } from "./sphere-function.js";

/** `scatterAt` refuses a result whose estimated relative error is above this. */
const WORST_ERROR = 1e-9;
/** How far rounding can take the dot product of two unit vectors past ±1. */
const COSINE_SLACK = 8 * EPSILON;

/** Which scattering operator to apply. Below, ε = 1 − g. */
export interface ScatterOptions {
  /** The anisotropy, which is the mean cosine of the scattering angle: from −1 to 1. */
  g: number;
  /**
   * `"exact"`, the default, is L itself. `"asymptotic"` is (ε + ε²) L_{3/2} − (ε²/2) Δ, and `"fokker-planck"` is
   * (ε/2) Δ, which errs by O(ε). Both are expansions about g = 1 and need g > 0.
   */
  method?: "exact" | "asymptotic" | "fokker-planck";
  /** `"asymptotic"` errs by O(ε^order); order 2 is the leading term ε L_{3/2} alone. Default 3. */
  order?: 2 | 3;
}

function checkAnisotropy(where: string, g: unknown): number {
  return typeof g === "number" && Math.abs(g) <= 1 ? g : reject(where, "g", g, "It must be a number from -1 to 1.");
}

function checkOperator(where: string, options: ScatterOptions): Operator {
  const { g: given, method = "exact", order = 3 } = checkOptions(where, options, ["g", "method", "order"]);
  const g = checkAnisotropy(where, given);
  checkChoice(where, "method", method, ["exact", "asymptotic", "fokker-planck"]);
  checkChoice(where, "order", order, [2, 3]);
  if (method === "exact") return { g };
  if (g <= 0) reject(where, "g", g, `The method "${method}" expands about g = 1 and needs g > 0. Use "exact".`);
  return method === "asymptotic" ? asymptoticOperator(g, order) : fokkerPlanckOperator(g);
}

/**
 * The phase function (1 − g²) / (1 + g² − 2g·cosine)^{3/2}, whose mean over the sphere is 1, to full relative
 * accuracy. At g = ±1 it is the limit: Infinity where `cosine` equals g, and 0 elsewhere.
 */
export function henyeyGreenstein(g: number, cosine: number): number {
  const where = "henyeyGreenstein";
  checkAnisotropy(where, g);
  if (Math.abs(checkNumber(where, "cosine", cosine)) > 1 + COSINE_SLACK)
    reject(where, "cosine", cosine, "It is the cosine of the scattering angle, from -1 to 1.");
  return phaseFunction(Math.abs(g), Math.max(0, g < 0 ? 1 + cosine : 1 - cosine));
}

/**
 * Lψ(Ω) = (1/4π) ∫ p(Ω·Ω′) [ψ(Ω′) − ψ(Ω)] dΩ′ for the Henyey–Greenstein phase function p, or an approximation of it,
 * degree by degree: L multiplies degree k by g^k − 1.
 */
export function scatter(psi: SphereFunction, options: ScatterOptions): SphereFunction {
  const series = HarmonicSeries.check("scatter", "psi", psi);
  const operator = checkOperator("scatter", options);
  return series.timesByDegree((degree) => eigenvalue(operator, degree));
}

/**
 * What `scatter` gives, in one direction, by quadrature in the frame that has this direction as its pole. It uses no
 * harmonics and finds its own resolution. `psi` is called with θ in [0, π] and φ in [−π, π] and must be smooth:
 * otherwise this throws a `ConvergenceError` that says where it is not.
 */
export function scatterAt(
  psi: (theta: number, phi: number) => number,
  direction: Angles,
  options: ScatterOptions,
): number {
  const where = "scatterAt";
  if (typeof psi !== "function")
    reject(where, "psi", psi, "It must be a function of θ and φ. For a SphereFunction, use scatter.");
  const pole = checkTuple<Angles>(where, "direction", direction, 2);
  const operator = checkOperator(where, options);
  try {
    const { value, error, size } = scatterByQuadrature(checkValues(where, "psi", psi), pole, operator);
    if (error <= WORST_ERROR * size) return value;
    throw new ConvergenceError<number>(
      `${where}: the result ${brief(value)} is uncertain by ${brief(error, 2)} or more, since the derivatives of psi near ${briefAngles(pole)} are singular or lost in rounding. The method "exact" needs none.`,
      value,
      placeOf(pole),
    );
  } catch (error) {
    if (!(error instanceof Unresolved)) throw error;
    throw new ConvergenceError(
      `${where}: the quadrature does not converge near ${briefAngles(error.near)}, where psi is not smooth, is noisy or varies too fast. To accept a fixed resolution, use scatter on sphereFunction(psi, { n }).`,
      undefined,
      placeOf(error.near),
    );
  }
}
