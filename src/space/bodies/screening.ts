// A preconditioner for a cloud of bodies with Dirichlet data. They screen each other, and GMRES would need more steps the
// larger the cloud. So their total charges are solved for directly, as if each were a point with a capacitance radius c:
// q_i + c_i Σ q_j / r_ij is given. It takes O(count³) operations, at the speed of a matrix product.

import type { LinearMap } from "../../numerics/gmres.js";
import { factorize } from "../../numerics/lu.js";
import { addScaled } from "../../numerics/vectors.js";
import type { Assembly } from "./assembly.js";

/** Fewer conductors than this take few steps anyway. */
export const LEAST_SCREENING = 12;

/** `conductors` are places in the scene, and `charged` has the density that gives each alone the value series [1]. */
export function screening(
  assembly: Assembly,
  conductors: readonly number[],
  charged: readonly Float64Array[],
): LinearMap {
  const { places, ground = -Infinity } = assembly.scene;
  const members = conductors.map((j) => places[j].member);
  const radii = members.map(({ scale }, i) => scale * charged[i][0]);
  const count = members.length;
  const matrix = new Float64Array(count * count);
  members.forEach(({ centre: [x, y, z] }, i) => {
    for (let j = 0; j < count; j++) {
      const { centre, scale } = members[j];
      const across = (x - centre[0]) ** 2 + (y - centre[1]) ** 2;
      // Flat bodies can be nearer than balls of their capacitance, which would make the matrix indefinite.
      const inverse = (up: number): number => 1 / Math.max(Math.sqrt(across + up * up), radii[i] + radii[j]);
      const kernel = (i === j ? 0 : inverse(z - centre[2])) - inverse(z + centre[2] - 2 * ground);
      matrix[i * count + j] = +(i === j) + charged[i][0] * scale * kernel;
    }
  });
  const solve = factorize(matrix, count);
  return (vector) => {
    const out = vector.slice();
    const densities = assembly.split(out);
    const charges = Float64Array.from(conductors, (j) => densities[j][0]);
    solve(charges);
    conductors.forEach((j, i) => addScaled(densities[j], (charges[i] - densities[j][0]) / charged[i][0], charged[i]));
    return out;
  };
}
