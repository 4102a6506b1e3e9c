// The flux of a boundary whose own Dirichlet data jump, as a principal value.

import type { Facing } from "./corners.js";
import type { Tip } from "./grading.js";
import { leakOf } from "./islands.js";
import type { Mesh } from "./mesh.js";
import type { State, Superposition } from "./superpose.js";

/**
 * What a jump J adds to the flux that the panels' rises in v give. Within its core ε ∂u/∂n = ±J / (resistance · r), so
 * the panels there are replaced by that: the two sides leave J / resistance · log(r₁ / r₂), from where they stop.
 */
function fluxAtJump(mesh: Mesh, { field, wanted }: State, tips: readonly Tip[], facing: Facing): number {
  const { firstPanels, firstSamples, layout } = mesh;
  const [a, b] = [0, 1].map((j) => {
    const [edge, right] = [facing[j] >> 1, facing[j] & 1];
    const end = right ^ j;
    const last = firstPanels[edge + end] - end;
    let [radius, rise] = [0, 0];
    for (let k = last; radius < tips[2 * edge + end].core && mesh.panels[k]?.edge === edge; k += 1 - 2 * end) {
      radius += mesh.length(k);
      rise += field[4 * firstSamples[k + 1] - 3 + 2 * right] - field[4 * firstSamples[k] + 1 + 2 * right];
    }
    const flux = (right ? -rise : rise) * layout.edges[edge].permittivity[right];
    return { radius, flux, u: wanted[4 * (firstSamples[last + end] - end) + 2 * right] };
  });
  return ((a.u - b.u) / facing[2]) * Math.log(a.radius / b.radius) - a.flux - b.flux;
}

/**
 * What some jumps add to the flux of their boundary. On an island that it alone holds, that flux comes from the shore and
 * needs nothing; but a shore that ends at a jump has no finite flux, and there the island's leak is put back.
 */
export function fluxAtJumps(
  { system: { mesh }, islands }: Superposition,
  state: State,
  tips: readonly Tip[],
  boundary: number,
  jumps: readonly (readonly [fan: readonly number[], facing: Facing])[],
): number {
  let flux = 0;
  for (const island of islands.filter(({ holders }) => holders.length === 1 && holders[0] === boundary)) {
    const own = jumps.filter(([fan]) => fan.some((spoke) => island.sides.includes(spoke)));
    if (own.some(([fan]) => fan.length > 2)) flux += leakOf(mesh, island, state.field, state.wanted);
    else jumps = jumps.filter((jump) => !own.includes(jump));
  }
  return jumps.reduce((total, [, facing]) => total + fluxAtJump(mesh, state, tips, facing), flux);
}
