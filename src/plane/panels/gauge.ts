// The constants that the conditions leave free.
//
// The represented field extends into the holes, where it is a constant. Round a hole with flux conditions nothing
// fixes that constant, and neither does anything in a domain with flux conditions alone. Each such room has the jump in
// u pinned to 0 at one point of its wall, and loses the equation there, which the others imply.

import { findFaces, Groups, UNBOUNDED } from "../../geometry/curves/faces.js";
import { MIDDLE } from "../../numerics/spots.js";
import { errorOn, fixesFlux, kindOf, type Layout } from "./graph.js";

export interface Gauge {
  /** The edges whose middles are pinned. */
  readonly pinned: ReadonlySet<number>;
  /** Whether u itself is free up to a constant, so that its fluxes must balance. */
  readonly free: boolean;
  /** Whether u must stay bounded at infinity, where it then tends to an unknown constant. */
  readonly bounded: boolean;
  /** The face on each side. */
  readonly faces: Int32Array;
}

export function findGauge(layout: Layout): Gauge {
  const { edges, conditions, exterior, ground } = layout;
  const { faces, count } = findFaces(edges, layout.vertices);
  const inDomain = (side: number): boolean => edges[side >> 1].permittivity[side & 1] > 0;
  // Rooms are joined to `fixed` where u is fixed. In `rooms` a floating conductor fixes it; in `levels` it links rooms.
  const fixed = count;
  const rooms = new Groups(count + 1);
  const levels = new Groups(count + 1 + conditions.length);
  rooms.join(UNBOUNDED, fixed);
  faces.forEach((face, side) => {
    const edge = edges[side >> 1];
    const kind = kindOf(layout, edge);
    const holds = kind === "dirichlet" || (kind === "robin" && inDomain(side));
    if (kind === "permittivity") for (const groups of [rooms, levels]) groups.join(face, faces[side ^ 1]);
    if (holds || kind === "flux") rooms.join(face, fixed);
    if (inDomain(side) && (holds || kind === "flux"))
      levels.join(face, holds ? fixed : fixed + 1 + conditions[edge.owner].index);
  });

  const isFixed = (face: number): boolean => levels.find(face) === levels.find(fixed);
  const bounded = exterior && ground === undefined && isFixed(UNBOUNDED);
  if (exterior) levels.join(UNBOUNDED, fixed);
  const sides = [...faces.keys()].filter(inDomain);
  const loose = sides.find((side) => !isFixed(faces[side]));
  if (loose !== undefined && sides.some((side) => levels.find(faces[side]) !== levels.find(faces[loose]))) {
    throw errorOn(
      layout,
      edges[loose >> 1],
      MIDDLE,
      (place) =>
        `the part of the domain at ${place} is walled off, and no condition there fixes u. Solve it by itself, or give it Dirichlet data.`,
    );
  }

  // What the pinned equation misses leaks out there, which does least harm where the permittivity is low.
  const walls = [...edges.keys()].filter((e) => fixesFlux(kindOf(layout, edges[e])));
  walls.sort((a, b) => Math.max(...edges[a].permittivity) - Math.max(...edges[b].permittivity));
  const pinned = new Set<number>();
  for (const e of walls) {
    if (rooms.find(faces[2 * e]) === rooms.find(faces[2 * e + 1])) continue;
    rooms.join(faces[2 * e], faces[2 * e + 1]);
    pinned.add(e);
  }
  return { pinned, free: loose !== undefined, bounded, faces };
}
