// Horns: two edges with given values that leave a vertex together. Where they are much closer than their nodes, the
// equations barely feel the difference of their charges, and collocation is stable only if both have the same nodes.
// So each side is cut where the other is, and facing panels get one order.

import { heading } from "../../geometry/curves/arrangement.js";
import { chordLength, distance, nearestOn, pointOn } from "../../geometry/curves/piece.js";
import { MIDDLE, span, within, type Spot } from "../../numerics/spots.js";
import type { Corner } from "./corners.js";
import { fixesValue, kindOf, type Layout } from "./graph.js";
import type { Panel } from "./mesh.js";

/** Edges that part at less than this angle make a horn. */
const HORN = 1e-3;
/** A gap is thin below this share of a panel. */
const THIN = 1e-2;
/** A horn's side is followed over this many edges: its straightened tip, and the pieces after that. */
const SIDE_EDGES = 4;

/** The edges along each side of every horn. */
function hornsOf(layout: Layout, corners: readonly Corner[]): number[][][] {
  const { edges } = layout;
  const isFixed = (spoke: number): boolean => fixesValue(kindOf(layout, edges[spoke >> 1]));
  const sideFrom = (spoke: number, left = SIDE_EDGES): number[] => {
    const { fan } = corners[edges[spoke >> 1].ends[1 - (spoke & 1)]];
    const next = fan[+(fan[0] === (spoke ^ 1))];
    return [spoke >> 1, ...(left > 1 && fan.length === 2 && isFixed(next) ? sideFrom(next, left - 1) : [])];
  };
  return corners.flatMap(({ fan }) =>
    fan.flatMap((spoke, k) => {
      const other = fan[(k + 1) % fan.length];
      const [a, b] = [spoke, other].map((own) => heading(edges[own >> 1], own & 1));
      const isHorn = spoke !== other && Math.cos(a - b) > Math.cos(HORN) && isFixed(spoke) && isFixed(other);
      return isHorn ? [[sideFrom(spoke), sideFrom(other)]] : [];
    }),
  );
}

export function matchHorns(layout: Layout, corners: readonly Corner[], panels: readonly Panel[]): readonly Panel[] {
  const horns = hornsOf(layout, corners);
  if (horns.length === 0) return panels;
  const { edges } = layout;
  const byEdge = edges.map((): Panel[] => []);
  for (const panel of panels) byEdge[panel.edge].push(panel);

  /** Where a point of one edge lies over another, if the gap is thin there. `slack` is that gap as a share of the other. */
  const over = (edge: number, spot: Spot, other: number): { k: number; foot: Spot; slack: number } | undefined => {
    const { piece } = edges[other];
    const point = pointOn(edges[edge].piece, spot);
    const foot = nearestOn(piece, point);
    const slack = distance(point, pointOn(piece, foot)) / chordLength(piece);
    const k = byEdge[other].findIndex(({ to }) => span(foot, to) >= 0);
    const { from, to } = byEdge[other][k];
    return Math.min(...foot) > slack && slack < THIN * span(from, to) ? { k, foot, slack } : undefined;
  };
  const pairs = horns.flatMap(([first, second]) =>
    first.flatMap((a) =>
      second.flatMap((b) =>
        a === b
          ? []
          : [
              [a, b],
              [b, a],
            ],
      ),
    ),
  );
  for (const [edge, other] of pairs) {
    for (const joint of [byEdge[edge][0].from, ...byEdge[edge].map(({ to }) => to)]) {
      const found = over(edge, joint, other);
      if (!found) continue;
      const { k, foot, slack } = found;
      const panel = byEdge[other][k];
      // Joints that miss each other by no more than the gap are as good as one.
      if (Math.min(span(panel.from, foot), span(foot, panel.to)) > 4 * slack + 1e-14)
        byEdge[other].splice(k, 1, { ...panel, to: foot }, { ...panel, from: foot });
    }
  }
  for (const [edge, other] of pairs) {
    for (const { from, to, order } of byEdge[edge]) {
      const k = over(edge, within(from, to, MIDDLE), other)?.k;
      if (k !== undefined && byEdge[other][k].order < order) byEdge[other][k] = { ...byEdge[other][k], order };
    }
  }
  const matched = byEdge.flat();
  return matched.every((panel, k) => panel === panels[k]) ? panels : matched;
}
