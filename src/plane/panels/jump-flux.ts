// The flux of a boundary whose own Dirichlet data jump, as a principal value.

import type { Facing } from "./corners.js";
import type { Tip } from "./grading.js";
import type { Mesh } from "./mesh.js";
import type { State } from "./superpose.js";

/**
 * What a jump J adds to the flux that the panels' rises in v give. Within its core ε ∂u/∂n = ±J / (resistance · r), so
 * the panels there are replaced by that: the two sides leave J / resistance · log(r₁ / r₂), from where they stop.
 */
export function fluxAtJump(mesh: Mesh, { field, wanted }: State, tips: readonly Tip[], facing: Facing): number {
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
