// The Henyey–Greenstein operator L and its approximations (Carvalho, Khatri and Kim 2020, section 7).

/** L itself at the anisotropy g, or the combination nonlocal·L_{3/2} + laplacian·Δ. */
export type Operator = { readonly g: number } | { readonly nonlocal: number; readonly laplacian: number };

/** The expansion of L in ε = 1 − g that errs by O(ε^order). */
export function asymptoticOperator(g: number, order: 2 | 3): Operator {
  const epsilon = 1 - g;
  const square = order === 3 ? epsilon * epsilon : 0;
  return { nonlocal: epsilon + square, laplacian: -square / 2 };
}

export function fokkerPlanckOperator(g: number): Operator {
  return { nonlocal: 0, laplacian: (1 - g) / 2 };
}

/** The factor by which the operator multiplies the harmonics of one degree. */
export function eigenvalue(operator: Operator, degree: number): number {
  if (degree === 0) return 0;
  if (!("g" in operator)) return -degree * (operator.nonlocal + (degree + 1) * operator.laplacian);
  const { g } = operator;
  const drop = Math.expm1(degree * Math.log(Math.abs(g)));
  return g < 0 && degree % 2 === 1 ? -2 - drop : drop;
}

/**
 * The phase function for |g| = `strength`, where `gap` is 1 − the cosine of the angle from its peak. No term cancels
 * in this form.
 */
export function phaseFunction(strength: number, gap: number): number {
  const epsilon = 1 - strength;
  const square = epsilon * epsilon + 2 * strength * gap;
  return square === 0 ? Infinity : (epsilon * (1 + strength)) / (square * Math.sqrt(square));
}
