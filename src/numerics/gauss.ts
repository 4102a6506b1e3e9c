// Gauss–Legendre rules, found by Newton's method in the angle so that nodes near the ends keep their accuracy.

import { cachedBySize } from "./cache.js";

/** A rule on [−1, 1] whose nodes are cos(angles), in order of rising angle. Shared: it must not be changed. */
export interface GaussRule {
  readonly angles: Float64Array;
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
}

/** P_n(cos θ) and its derivative in θ. The recurrence runs on differences, in 1 − cos θ. */
function legendre(n: number, theta: number): [value: number, slope: number] {
  const drop = 2 * Math.sin(theta / 2) ** 2;
  let value = 1;
  let step = 0;
  for (let k = 1; k <= n; k++) {
    step = ((k - 1) * step - (2 * k - 1) * drop * value) / k;
    value += step;
  }
  return [value, (n * (step - drop * value)) / Math.sin(theta)];
}

export const gaussRule = /* @__PURE__ */ cachedBySize(1 << 14, (n: number): GaussRule => {
  const angles = new Float64Array(n);
  const nodes = new Float64Array(n);
  const weights = new Float64Array(n);
  for (let i = 0; 2 * i < n; i++) {
    let theta = (Math.PI * (i + 0.75)) / (n + 0.5);
    for (let pass = 0; pass < 5; pass++) {
      const [value, slope] = legendre(n, theta);
      theta -= value / slope;
    }
    angles[n - 1 - i] = Math.PI - theta;
    angles[i] = theta;
    nodes[n - 1 - i] = -(nodes[i] = Math.cos(theta));
    weights[n - 1 - i] = weights[i] = 2 / legendre(n, theta)[1] ** 2;
  }
  return { angles, nodes, weights };
});

/** The n-point rule on [from, to], in rising order. */
export function gaussOn(n: number, from: number, to: number): { nodes: Float64Array; weights: Float64Array } {
  const { angles, weights } = gaussRule(n);
  return {
    nodes: angles.map((angle) => from + (to - from) * Math.sin(angle / 2) ** 2),
    weights: weights.map((weight) => (weight * (to - from)) / 2),
  };
}
