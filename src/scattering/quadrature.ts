// The scattering operators at one direction, as integrals over the angle s from it (Carvalho, Khatri and Kim
// 2020, section 7). ψ̃(s) is the mean of ψ − ψ(pole) over the circle at that angle.

import { gaussOn } from "../numerics/gauss.js";
import { largest } from "../numerics/vectors.js";
import type { Angles } from "../types.js";
import { phaseFunction, type Operator } from "./operator.js";
import { fitProfile, laplacianAtPole, profileAt, withoutTails, type Panel } from "./profile.js";
import { AzimuthalMeans, type AngularFunction } from "./azimuthal-means.js";

/** Exact for the cap's polynomial, with thirty degrees to spare for the kernel. */
const GAUSS_POINTS = 40;

/**
 * ∫ kernel(r) ψ̃ dr over [0, π], where r is the angle from the pole or, if `backward`, from its opposite. The pieces
 * double in length away from the kernel's peak, which has the given width.
 */
function integrate(panels: readonly Panel[], kernel: (r: number) => number, width: number, backward = false): number {
  let total = 0;
  for (const panel of panels) {
    const [near, far] = backward ? [Math.PI - panel.to, Math.PI - panel.from] : [panel.from, panel.to];
    for (let from = near, to; from < far; from = to) {
      to = Math.min(far, Math.max(width, 2 * from));
      const { nodes, weights } = gaussOn(GAUSS_POINTS, from, to);
      nodes.forEach((r, i) => (total += weights[i] * kernel(r) * profileAt(panel, backward ? Math.PI - r : r)));
    }
  }
  return total;
}

/** Lψ = (1/2) ∫ p(cos s) ψ̃(s) sin s ds over [0, π]. The peak of p is 1 − |g| wide, and lies at s = π if g < 0. */
function applyExact(panels: readonly Panel[], g: number): number {
  // At g = ±1 the phase function is a point mass.
  if (g === 1) return 0;
  if (g === -1) return profileAt(panels[panels.length - 1], Math.PI);
  const anisotropy = Math.abs(g);
  const kernel = (r: number): number => (phaseFunction(anisotropy, 2 * Math.sin(r / 2) ** 2) * Math.sin(r)) / 2;
  return integrate(panels, kernel, 1 - anisotropy, g < 0);
}

/** The kernel of L_{3/2}, sin s / (2√2 (1 − cos s)^{3/2}). Its product with ψ̃ is smooth. */
function nonlocalKernel(s: number): number {
  return Math.cos(s / 2) / (4 * Math.sin(s / 2) ** 2);
}

/** L, or the combination of L_{3/2}ψ = ∫ nonlocalKernel(s) ψ̃(s) ds and Δψ. */
function apply(operator: Operator, panels: readonly Panel[]): number {
  if ("g" in operator) return applyExact(panels, operator.g);
  const nonlocal = integrate(panels, nonlocalKernel, panels[0].to);
  return operator.nonlocal * nonlocal + operator.laplacian * laplacianAtPole(panels[0]);
}

/**
 * The operator applied to ψ at one direction, an estimate of the error, and the size to judge that by: the size of ψ,
 * or of the terms of the result if they are larger. Throws `Unresolved` where ψ is not smooth.
 */
export function scatterByQuadrature(
  psi: AngularFunction,
  direction: Angles,
  operator: Operator,
): { value: number; error: number; size: number } {
  const azimuthalMeans = new AzimuthalMeans(psi, direction);
  const panels = fitProfile(azimuthalMeans);
  const value = apply(operator, panels);
  const [cap] = panels;
  const laplacianSize = "g" in operator ? 0 : (8 * operator.laplacian * largest(cap.series)) / cap.to ** 2;
  return {
    value,
    error: Math.abs(value - apply(operator, withoutTails(panels))),
    size: largest([azimuthalMeans.size, value, laplacianSize]),
  };
}
