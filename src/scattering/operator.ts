// The Henyey–Greenstein operator L and its approximations (Carvalho, Khatri and Kim 2020, section 7). With p the
// phase function, whose mean over the sphere is 1, and Δ the spherical Laplacian,
//
//   Lψ(Ω)       = (1/4π) ∫ p(Ω·Ω′) [ψ(Ω′) − ψ(Ω)] dΩ′,
//   L_{3/2}ψ(Ω) = (1 / 4√2π) ∫ [ψ(Ω′) − ψ(Ω)] / (1 − Ω·Ω′)^{3/2} dΩ′.

/** L itself at the anisotropy g, or the combination nonlocal·L_{3/2} + laplacian·Δ. */
export type Operator = { readonly g: number } | { readonly nonlocal: number; readonly laplacian: number };

/** The expansion of L in ε = 1 − g that errs by O(ε^order): ε L_{3/2}, or (ε + ε²) L_{3/2} − (ε²/2) Δ. */
export function asymptoticOperator(g: number, order: 2 | 3): Operator {
  const epsilon = 1 - g;
  const square = order === 3 ? epsilon * epsilon : 0;
  return { nonlocal: epsilon + square, laplacian: -square / 2 };
}

/** The Fokker–Planck operator, (1 − g) Δ / 2. It agrees with L on the degrees 0 and 1. */
export function fokkerPlanckOperator(g: number): Operator {
  return { nonlocal: 0, laplacian: (1 - g) / 2 };
}

/**
 * The factor on the harmonics of degree l: g^l − 1 for L, −l for L_{3/2}, and −l (l + 1) for Δ. `expm1` keeps the
 * relative accuracy of the first as g → 1.
 */
export function eigenvalue(operator: Operator, degree: number): number {
  if (degree === 0) return 0;
  if (!("g" in operator)) return -degree * (operator.nonlocal + (degree + 1) * operator.laplacian);
  const { g } = operator;
  const powerLessOne = Math.expm1(degree * Math.log(Math.abs(g)));
  return g < 0 && degree % 2 === 1 ? -2 - powerLessOne : powerLessOne;
}

/**
 * p = (1 − g²) / (1 + g² − 2g cos s)^{3/2} (Henyey and Greenstein 1941), for g = `anisotropy` ≥ 0 and
 * `versine` = 1 − cos s. It is computed as ε (1 + g) / (ε² + 2g·versine)^{3/2}, with ε = 1 − g, where no term cancels.
 */
export function phaseFunction(anisotropy: number, versine: number): number {
  const epsilon = 1 - anisotropy;
  const square = epsilon * epsilon + 2 * anisotropy * versine;
  return square === 0 ? Infinity : (epsilon * (1 + anisotropy)) / (square * Math.sqrt(square));
}
