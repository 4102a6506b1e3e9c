// Which side of the panels a point is on. It uses the same arithmetic as the choice of branch in their fields, so the
// two always agree. Positions are in the mesh's frame, as four doubles.

import { CLUSTER_SIZE, gap } from "../../kernels/panel-sums.js";
import {
  HALF_CHORD,
  heightAtPlaced,
  INSET,
  PANEL_END,
  PANEL_SIZE,
  place,
  placed,
  sideOfPlaced,
} from "../../kernels/panels.js";
import { EPSILON, modulus } from "../../numerics/vectors.js";
import { separation, type PanelTree } from "../multipole/panel-tree.js";

export interface SidedPanels extends PanelTree {
  /** For each panel, 1 if the domain is on its left plus 2 if it is on its right. */
  readonly sides: Uint8Array;
  readonly exterior: boolean;
}

export const BOTH_SIDES = 3;

/** The winding number of the domain's boundary, from the crossings of the ray towards +x. */
export function isInDomain(
  { panels, bends, clusters, links, sides, exterior }: SidedPanels,
  point: Float64Array,
): boolean {
  let turns = Number(exterior);
  for (const stack = [0]; stack.length > 0;) {
    const c = stack.pop()!;
    const radius = 1.001 * clusters[CLUSTER_SIZE * c + 4];
    if (
      Math.abs(gap(point, 1, clusters, CLUSTER_SIZE * c + 1)) > radius ||
      gap(point, 0, clusters, CLUSTER_SIZE * c) > radius
    )
      continue;
    const k = links[3 * c + 2];
    if (k < 0) stack.push(links[3 * c + 1], links[3 * c + 1] + 1);
    if (k < 0 || sides[k] === BOTH_SIDES) continue;
    const p = PANEL_SIZE * k;
    place(panels, p, point, 0, 0, 0);
    const ofChord = Number(placed[2] >= 0);
    const rises = Number(gap(panels, p + PANEL_END + 1, point, 1) > 0) - Number(gap(panels, p + 1, point, 1) > 0);
    const share = (Number(rises > 0) === ofChord ? rises : 0) + Number(sideOfPlaced(panels, p, bends) > 0) - ofChord;
    turns += sides[k] === 1 ? share : -share;
  }
  return turns > 0;
}

export interface Contact {
  readonly panel: number;
  readonly distance: number;
  /** Whether the point is so near that rounding cannot tell its side. */
  readonly exact: boolean;
  /** 1 if it seems to be on the left, and −1 if on the right or on the panel. */
  readonly side: number;
}

/** The nearest panel, if any is within `reach`. */
export function contactOf(
  { panels, bends, clusters, links }: PanelTree,
  point: Float64Array,
  reach: number,
): Contact | undefined {
  let found: Contact | undefined;
  for (const stack = [0]; stack.length > 0;) {
    const c = stack.pop()!;
    if (separation(clusters, CLUSTER_SIZE * c, point, 0) > 1.001 * clusters[CLUSTER_SIZE * c + 4] + reach) continue;
    const k = links[3 * c + 2];
    if (k < 0) {
      stack.push(links[3 * c + 1], links[3 * c + 1] + 1);
      continue;
    }
    place(panels, PANEL_SIZE * k, point, 0, 0, 0);
    const fromEnd = Math.min(placed[0], placed[1]);
    const above = placed[2] - heightAtPlaced(panels, PANEL_SIZE * k, bends);
    const off = Math.hypot(Math.min(0, fromEnd), above);
    const distance = off * modulus(panels, PANEL_SIZE * k + HALF_CHORD);
    if (distance > reach || (found && distance >= found.distance)) continue;
    found = { panel: k, distance, exact: off <= 8 * EPSILON * Math.max(0, fromEnd), side: above > 0 ? 1 : -1 };
  }
  return found;
}

/** Moves a point onto a panel, just inside its ends. It becomes that of an end, with the rest in `offset`. */
export function project({ panels, bends }: PanelTree, k: number, point: Float64Array, offset: Float64Array): void {
  const p = PANEL_SIZE * k;
  place(panels, p, point, 0, 0, 0);
  const end = Number(placed[0] > placed[1]);
  placed[end] = Math.max(INSET, placed[end]);
  placed[1 - end] = 2 - placed[end];
  const along = end ? -placed[1] : placed[0];
  const height = heightAtPlaced(panels, p, bends);
  point.set(panels.subarray(p + PANEL_END * end, p + PANEL_END * end + 4));
  offset[0] = along * panels[p + HALF_CHORD] - height * panels[p + HALF_CHORD + 1];
  offset[1] = along * panels[p + HALF_CHORD + 1] + height * panels[p + HALF_CHORD];
}
