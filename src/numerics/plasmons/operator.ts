// What plasmonics asks of a dimension: the Neumann–Poincaré operator K of some bodies, at one resolution.
//
// The potential is u = −E·x + Sσ, where S is the single layer and σ has no net charge on any body. With ν the outward
// normal, Kσ is the mean of −∂Sσ/∂ν on the two sides. Then ε ∂u/∂ν is continuous where
//
//   (λ − K) σ = E·ν,   λ = (ε + 1) / 2(ε − 1).
//
// K is self-adjoint in the energy ∫ σ Sτ, with its spectrum inside (−1/2, 1/2).

import type { Branch } from "../../engine.js";
import type { Fault } from "../../errors.js";
import type { Complex } from "../../types.js";

/** How well the parts of a discretisation, such as its panels, resolve some densities. */
export interface Resolution {
  /** The error that each part causes in u, away from any resonance. */
  readonly errors: readonly number[];
  /** For each part: the change in the dipole moment that a unit of its error causes. */
  readonly weights: readonly number[];
  /** For each part: the error that keeps gradients within their allowance, for a tolerance of 1. */
  readonly forGradients?: readonly number[];
  /** The largest |u| that the densities suggest, and the error in u from the fit of the shapes. */
  readonly size: number;
  readonly shapeError: number;
  /** A discretisation with each part's error smaller by its `excess`, and K's by `ofOperator`, if the limits allow. */
  refine(excess: readonly number[], lambda: Complex, ofOperator: number): Operator | undefined;
  /** Names a part as the place where the resolution falls short. */
  blame(part: number, lambda: Complex): Fault;
}

/** A density is a vector of coefficients in the unit of u. */
export interface Operator {
  readonly n: number;
  /** For each axis: the density ν_i, and the vector whose product with a density is its dipole moment. */
  readonly normals: readonly Float64Array[];
  readonly moments: readonly Float64Array[];
  /** Takes each body's net charge off a density, in place. */
  neutralise(density: Float64Array): Float64Array;
  /** Kσ, and if asked the vector whose product with τ is ∫ τ Sσ. */
  apply(density: Float64Array, withEnergy?: boolean): Float64Array[];
  /** A smooth density of up to `waves` waves round each body, which differs for each half wave. */
  smooth(waves: number, random: () => number): Float64Array;
  /** The relative error of K itself on some densities, or by default on the normal, apart from rounding. */
  errorOn(densities?: readonly Float64Array[]): number;
  /** The same parts with fewer terms each, on which K's false eigenvalues are far smaller. */
  cleaner?(): Operator;
  resolve(densities: readonly Float64Array[]): Resolution;
  /** The largest |Sσ − field·x| on the boundary, with x measured from the middle of the bodies. */
  sizeOf(density: Float64Array, field: readonly number[]): number;
  /** Sσ − field·x on both sides, for a density that leaves an `error` in a function of this `size`. */
  evaluation(density: Float64Array, field: readonly number[], error: number, size: number): Evaluation;
}

export interface Evaluation {
  readonly branch: Pick<Branch<unknown>, "evaluator" | "snapshot">;
  /** What evaluation adds to the error. */
  readonly error: number;
}

export interface Bodies {
  readonly first: Operator;
  readonly tolerance: number;
  /** Refinement for a polarizability aims this many times below its need, to serve the rest of a spectrum too. */
  readonly margin: number;
  /** The sharpest corner, if any, with the `reach` of the continuous spectrum that it gives K on both sides of 0. */
  readonly corner?: Fault & { readonly reach: number };
}

/** Numbers in (−1, 1), the same on every run, from Park and Miller's generator. */
export function seededRandom(): () => number {
  let state = 20260101;
  return () => (state = (48271 * state) % 2147483647) / 2 ** 30 - 1;
}
