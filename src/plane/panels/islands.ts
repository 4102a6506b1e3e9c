// Islands: parts of the domain whose permittivity is far above a neighbour's, or which only a weak Robin condition
// holds. A small leak changes their level a lot.
//
// An island's flux is ε Δv, with Δv tiny, so the rounding of v lets charge leak in. Gauss' law measures that leak
// without Δv: from the low side of each interface, and from the data. It is then cancelled or, where a conductor holds
// the island, taken off that conductor's flux.

import { Groups, UNBOUNDED } from "../../geometry/curves/faces.js";
import { addFluxTerms } from "./equations.js";
import type { Gauge } from "./gauge.js";
import { kindOf, type Layout } from "./graph.js";
import type { Mesh } from "./mesh.js";
import { realEdges } from "./mirror.js";

/** Below this ratio, a leak is no more than the rounding elsewhere. */
const HIGH_CONTRAST = 30;

export interface Island {
  /** The sides of edges that face it, and one of those that is on an interface with a low permittivity, or Robin's. */
  readonly sides: readonly number[];
  readonly shore: number;
  /** The boundaries that fix u on it; −1 stands for an image or a strong Robin condition. */
  readonly holders: readonly number[];
}

/** Whether a side has a Robin condition whose Biot number, over the size of its boundary, is small. */
function isWeak(layout: Layout, side: number): boolean {
  const edge = layout.edges[side >> 1];
  if (kindOf(layout, edge) !== "robin") return false;
  const { coefficient, shape } = layout.conditions[edge.owner];
  return HIGH_CONTRAST * coefficient * shape.data.scale < edge.permittivity[side & 1];
}

export function findIslands(layout: Layout, { faces, free, pinned, bounded }: Gauge): Island[] {
  const { edges, conditions } = layout;
  const at = (side: number): number => edges[side >> 1].permittivity[side & 1];
  const isShore = (side: number): boolean => edges[side >> 1].owner < 0 && at(side) >= HIGH_CONTRAST * at(side ^ 1);
  const groups = new Groups(faces.length + 1);
  edges.forEach(
    ({ owner }, e) =>
      owner < 0 && !isShore(2 * e) && !isShore(2 * e + 1) && groups.join(faces[2 * e], faces[2 * e + 1]),
  );
  const sidesOf = new Map<number, number[]>();
  faces.forEach((face, side) => {
    const group = groups.find(face);
    if ((group !== UNBOUNDED || bounded) && at(side) > 0)
      (sidesOf.get(group) ?? sidesOf.set(group, []).get(group)!).push(side);
  });
  return [...sidesOf.values()].flatMap((sides) => {
    const shore = sides.find((side) => isShore(side) || isWeak(layout, side));
    // Where u is free, the pinned equation takes any leak.
    if (shore === undefined || (free && sides.some((side) => pinned.has(side >> 1)))) return [];
    const holders = sides.flatMap((side) => {
      const kind = kindOf(layout, edges[side >> 1]);
      if (kind !== "dirichlet" && (kind !== "robin" || isWeak(layout, side))) return [];
      return kind === "robin" || side >> 1 >= realEdges(layout) ? -1 : conditions[edges[side >> 1].owner].index;
    });
    return [{ sides, shore, holders: [...new Set(holders)] }];
  });
}

/** ∫ ε ∂u/∂n over one side of an edge, from the rise of v along its panels. */
function fluxOn({ layout, firstPanels, firstSamples }: Mesh, field: Float64Array, side: number): number {
  let rise = 0;
  for (let k = firstPanels[side >> 1], slot = 2 * (side & 1) + 1; k < firstPanels[(side >> 1) + 1]; k++)
    rise += field[4 * firstSamples[k + 1] - 4 + slot] - field[4 * firstSamples[k] + slot];
  return (side & 1 ? -rise : rise) * layout.edges[side >> 1].permittivity[side & 1];
}

/** The flux through one side of an edge, from its data where they give it without the rounding of v. */
export function exactFluxOn(mesh: Mesh, field: Float64Array, wanted: Float64Array, side: number): number {
  const { layout, firstPanels, panels } = mesh;
  const edge = layout.edges[side >> 1];
  if (kindOf(layout, edge) !== "neumann" && !isWeak(layout, side)) return fluxOn(mesh, field, side);
  let drawn = 0;
  for (let k = firstPanels[side >> 1]; k < firstPanels[(side >> 1) + 1]; k++)
    addFluxTerms(
      mesh,
      k,
      side & 1,
      0,
      2 * panels[k].order,
      edge.permittivity[side & 1],
      (place, onRe) => (drawn += onRe * field[2 * place]),
    );
  return fluxOn(mesh, wanted, side) - (side & 1 ? -drawn : drawn);
}

/** The net flux out of an island, which should be 0. */
export function leakOf(mesh: Mesh, { sides }: Island, field: Float64Array, wanted: Float64Array): number {
  return sides.reduce((total, side) => {
    const edge = mesh.layout.edges[side >> 1];
    if (edge.owner < 0 && edge.permittivity[side & 1] > edge.permittivity[1 - (side & 1)])
      return total - fluxOn(mesh, field, side ^ 1);
    return total + exactFluxOn(mesh, field, wanted, side);
  }, 0);
}
