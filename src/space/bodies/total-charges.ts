// A preconditioner that solves directly for the bodies' total charges. GMRES alone would need more steps the larger a
// cloud of conductors, which screen each other, and would lose its digits to the weights of Gauss' law at a high contrast.
// A Dirichlet row sees every body as a ball with its capacitance radius. O(count³), at the speed of a matrix product.

import type { LinearMap } from "../../numerics/gmres.js";
import { factorize } from "../../numerics/lu.js";
import { addScaled } from "../../numerics/vectors.js";
import type { System } from "./system.js";

/** Fewer conductors than this take few steps anyway. */
const LEAST_CLOUD = 12;

export function totalCharges(system: System): LinearMap | undefined {
  const { assembly, gauss } = system;
  const { places, ground = -Infinity } = assembly.scene;
  const unknown = [...places.keys()].filter((j) => !gauss[j] || gauss[j].terms.length > 0);
  const count = unknown.length;
  if (count < LEAST_CLOUD && !unknown.some((j) => gauss[j])) return undefined;
  const charged = unknown.map((j) => system.solveOwn(j, Float64Array.of(1)));
  const radii = unknown.map((j, i) => (gauss[j] ? places[j].member.radius : places[j].member.scale * charged[i][0]));
  const matrix = new Float64Array(count * count);
  unknown.forEach((j, i) => {
    const row = matrix.subarray(i * count, (i + 1) * count);
    row[i] = gauss[j]?.own ?? 1;
    for (const [k, weight] of gauss[j]?.terms ?? []) row[unknown.indexOf(k)] = -weight;
    const { member, enclosing } = places[j];
    const [x, y, z] = member.centre;
    for (let k = 0; k < count && !gauss[j]; k++) {
      const other = places[unknown[k]];
      const { centre, scale } = other.member;
      const across = (x - centre[0]) ** 2 + (y - centre[1]) ** 2;
      // Flat bodies can be nearer than balls of their capacitance, which would make the matrix indefinite.
      const inverse = (up: number): number => 1 / Math.max(Math.sqrt(across + up * up), radii[i] + radii[k]);
      const nested = enclosing.includes(other.member) || other.enclosing.includes(member);
      const direct = i === k ? 0 : nested ? 1 / Math.max(radii[i], radii[k]) : inverse(z - centre[2]);
      row[k] += charged[i][0] * scale * (direct - inverse(z + centre[2] - 2 * ground));
    }
  });
  const solve = factorize(matrix, count);
  return (vector) => {
    const out = vector.slice();
    const densities = assembly.split(out);
    const charges = Float64Array.from(unknown, (j) => densities[j][0]);
    solve(charges);
    unknown.forEach((j, i) => {
      addScaled(densities[j], (charges[i] - densities[j][0]) / charged[i][0], charged[i]);
      // A charge may be far below the rounding of that difference.
      densities[j][0] = charges[i];
    });
    return out;
  };
}
