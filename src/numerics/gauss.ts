// Gauss–Legendre rules, found by Newton's method in the angle so that nodes near the ends keep their accuracy.

import { cachedBySize } from "./cache.js";

/** A rule on [−1, 1] whose nodes are cos(angles), in order of rising angle. Shared: it must not be changed. */
export interface GaussRule {
  readonly angles: Float64Array;
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
}

/**
 * P_n(cos θ) and its derivative in θ. The three-term recurrence is written for D_k = P_k − P_{k−1} and the versine
 * v = 1 − cos θ, which do not cancel near θ = 0 (Reinsch's modification): k D_k = (k − 1) D_{k−1} − (2k − 1) v P_{k−1}.
 * Then dP_n/dθ = n (D_n − v P_n) / sin θ.
 */
function legendre(n: number, theta: number): [value: number, derivative: number] {
  const versine = 2 * Math.sin(theta / 2) ** 2;
  let value = 1;
  let difference = 0;
  for (let k = 1; k <= n; k++) {
    difference = ((k - 1) * difference - (2 * k - 1) * versine * value) / k;
    value += difference;
  }
  return [value, (n * (difference - versine * value)) / Math.sin(theta)];
}

/**
 * The n-point rule, exact to degree 2n − 1. Its angles are the zeros of P_n(cos θ), from the first guess
 * π (i + 3/4) / (n + 1/2), and its weights are 2 / (dP_n/dθ)² (Swarztrauber, SIAM J. Sci. Comput. 24, 2002). O(n²).
 */
export const gaussRule = /* @__PURE__ */ cachedBySize(1 << 14, (n: number): GaussRule => {
  const angles = new Float64Array(n);
  const nodes = new Float64Array(n);
  const weights = new Float64Array(n);
  for (let i = 0; 2 * i < n; i++) {
    let theta = (Math.PI * (i + 0.75)) / (n + 0.5);
    for (let pass = 0; pass < 5; pass++) {
      const [value, derivative] = legendre(n, theta);
      theta -= value / derivative;
    }
    angles[n - 1 - i] = Math.PI - theta;
    angles[i] = theta;
    nodes[n - 1 - i] = -(nodes[i] = Math.cos(theta));
    weights[n - 1 - i] = weights[i] = 2 / legendre(n, theta)[1] ** 2;
  }
  return { angles, nodes, weights };
});

/** The n-point rule on [from, to], in rising order: x = from + (to − from) sin²(θ/2). */
export function gaussOn(n: number, from: number, to: number): { nodes: Float64Array; weights: Float64Array } {
  const { angles, weights } = gaussRule(n);
  return {
    nodes: angles.map((angle) => from + (to - from) * Math.sin(angle / 2) ** 2),
    weights: weights.map((weight) => (weight * (to - from)) / 2),
  };
}
