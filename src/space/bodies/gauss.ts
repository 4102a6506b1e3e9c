// Gauss' law, which takes the place of degree 0 in every row but a Dirichlet one. It is written in the fluxes of the walls
// within a body, and never in the charges on the materials between, which cancel at a high contrast. With Φ their sum over
// √(4π), and s the body's scale:
//
//   a hole with a given flux   σ₀ = Φ / (ε₊ s), where Φ is its own
//   a material                 σ₀ = Φ (1 / ε₊ − 1 / ε₋) / s
//   the outer wall             0 = Φ, with its own; or σ₀ = 0 where nothing fixes the level of u
//
// A Dirichlet wall's flux is ε₊ s σ₀. Every row is scaled so that its residual is no less than the error that it causes in u.

import { sum } from "../../numerics/vectors.js";
import type { Cast } from "./roles.js";

/** own · σ₀ − Σ weight · (σ₀ of a Dirichlet wall) = factor · (the given fluxes of `sources`). */
export interface GaussRow {
  readonly own: number;
  readonly terms: readonly (readonly [place: number, weight: number])[];
  readonly factor: number;
  readonly sources: readonly number[];
}

/** The least permittivity on the way out from each body, which magnifies an error in its flux most. */
export function leastPermittivities({ roles }: Cast): number[] {
  const least = roles.map(({ inside, outside }) => outside || inside);
  for (const { holds, outside } of roles) for (const k of holds) least[k] = Math.min(least[k], outside || Infinity);
  return least;
}

/** The row of each body that has one. */
export function gaussRows(cast: Cast): (GaussRow | undefined)[] {
  const { roles, scene, outer, floats } = cast;
  const scales = scene.places.map(({ member }) => member.body.shape.data.scale);
  const least = leastPermittivities(cast);
  return roles.map(({ kind, inside, outside, holds }, j) => {
    if (kind === "dirichlet") return undefined;
    if (j === outer && floats) return { own: 1, terms: [], factor: 0, sources: [] };
    const fixed = holds.filter((k) => roles[k].kind === "dirichlet");
    const factor =
      j === outer
        ? 1 / Math.min(...fixed.map((k) => least[k] * scales[k]))
        : (1 / outside - (inside ? 1 / inside : 0)) / scales[j];
    return {
      own: +(j !== outer),
      terms: fixed.map((k) => [k, factor * roles[k].outside * scales[k]]),
      factor,
      sources: [j, ...holds].filter((k) => roles[k].kind !== "dirichlet"),
    };
  });
}

/** The terms of a row's left side, whose sum may cancel. */
export function gaussTerms({ own, terms }: GaussRow, j: number, densities: readonly Float64Array[]): number[] {
  return [own * densities[j][0], ...terms.map(([k, weight]) => -weight * densities[k][0])];
}

/** A row's right side, from each body's given flux over √(4π). */
export function gaussLoad({ factor, sources }: GaussRow, fluxes: readonly number[]): number {
  return factor * sum(sources.map((k) => fluxes[k]));
}
