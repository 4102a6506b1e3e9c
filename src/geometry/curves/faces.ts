// The faces into which edges divide the plane.
//
// A spoke is an edge seen from one of its ends: spoke 2e leaves the start of edge e, and spoke 2e + 1 its end. The same
// numbers name the edge's sides, since the face on the left of spoke 2e + 1 is on the right of the edge.

import type { Point2 } from "../../types.js";
import { heading, type Spend, type Stretch } from "./arrangement.js";
import { BoxTree } from "./box-tree.js";
import { areaShare } from "./piece.js";

type Edge = Stretch<unknown>;

/** The face outside everything. */
export const UNBOUNDED = 0;

/** For each vertex, its spokes in anticlockwise order. */
export function fansOf(edges: readonly Edge[], vertexCount: number): number[][] {
  const fans = Array.from({ length: vertexCount }, (): number[] => []);
  edges.forEach(({ ends }, e) => ends.forEach((v, end) => fans[v].push(2 * e + end)));
  const headingOf = (spoke: number): number => heading(edges[spoke >> 1], spoke & 1);
  for (const fan of fans) if (fan.length > 2) fan.sort((a, b) => headingOf(a) - headingOf(b));
  return fans;
}

/** Sets of the numbers below `count`, which can be joined. Each is named by its least member. */
export class Groups {
  private readonly parents: Int32Array;

  constructor(count: number) {
    this.parents = Int32Array.from({ length: count }, (_, i) => i);
  }

  find(member: number): number {
    const { parents } = this;
    while (parents[member] !== member) member = parents[member] = parents[parents[member]];
    return member;
  }

  join(a: number, b: number): void {
    const [first, second] = [this.find(a), this.find(b)];
    this.parents[Math.max(first, second)] = Math.min(first, second);
  }
}

/** The face on the left of each spoke, and the number of faces. */
export function findFaces(
  edges: readonly Edge[],
  vertices: readonly Point2[],
  spend?: Spend,
): { faces: Int32Array; count: number } {
  const next = new Int32Array(2 * edges.length);
  for (const fan of fansOf(edges, vertices.length)) fan.forEach((spoke, k) => (next[spoke ^ 1] = fan.at(k - 1)!));
  const components = new Groups(vertices.length);
  for (const { ends } of edges) components.join(...ends);

  // Each walk keeps a face on its left. A component's rim is the one walk of it that encloses no positive area.
  const walkOf = new Int32Array(next.length).fill(-1);
  const walks: { area: number; component: number }[] = [];
  const rims = new Map<number, number>();
  next.forEach((_, first) => {
    if (walkOf[first] >= 0) return;
    const origin = edges[first >> 1].piece.start;
    const walk = { area: 0, component: components.find(edges[first >> 1].ends[0]) };
    for (let spoke = first; walkOf[spoke] < 0; spoke = next[spoke]) {
      walkOf[spoke] = walks.length;
      walk.area += (spoke & 1 ? -1 : 1) * areaShare(edges[spoke >> 1].piece, origin);
    }
    if (!(walks[rims.get(walk.component) ?? -1]?.area <= walk.area)) rims.set(walk.component, walks.length);
    walks.push(walk);
  });

  const isRim = (w: number): boolean => rims.get(walks[w].component) === w;
  let count = UNBOUNDED + 1;
  const faceOf = walks.map((_, w) => (isRim(w) ? UNBOUNDED : count++));
  const tree = rims.size > 1 && new BoxTree(edges.map(({ piece }) => piece));
  for (const [component, rim] of tree ? rims : []) {
    const windings = new Map<number, number>();
    const tried = (tree as BoxTree).windings(vertices[component], (e, share) => {
      for (const end of [0, 1]) {
        const w = walkOf[2 * e + end];
        if (walks[w].component !== component && !isRim(w))
          windings.set(w, (windings.get(w) ?? 0) + (end ? -share : share));
      }
    });
    spend?.(tried);
    const round = [...windings].filter(([, turns]) => turns !== 0).sort(([a], [b]) => walks[a].area - walks[b].area);
    if (round.length > 0) faceOf[rim] = faceOf[round[0][0]];
  }
  return { faces: walkOf.map((w) => faceOf[w]), count };
}
