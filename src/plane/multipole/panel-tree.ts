// A binary tree of clusters of panels, and the rules for when a cluster or a panel is far. See kernels/panel-sums.ts.

import { TERMS } from "../../kernels/expansions.js";
import {
  CLUSTER_SIZE,
  CLUSTER_TO_CLUSTER,
  CLUSTER_TO_PANEL,
  gap,
  PANEL_TO_CLUSTER,
  PANEL_TO_PANEL,
} from "../../kernels/panel-sums.js";
import {
  ellipseOfPlaced,
  HALF_CHORD,
  MOST_ORDER,
  NEAR_ELLIPSE,
  PANEL_SIZE,
  place,
  placed,
  SAG,
} from "../../kernels/panels.js";
import { cachedBySize } from "../../numerics/cache.js";
import { gaussRule } from "../../numerics/gauss.js";
import { legendreValues } from "../../numerics/legendre.js";
import { modulus } from "../../numerics/vectors.js";

export interface PanelTree {
  readonly panels: Float64Array;
  readonly bends: Float64Array;
  readonly clusters: Float64Array;
  readonly links: Int32Array;
}

/** Two discs are far apart when their radii add up to less than this share of their distance. */
export const SEPARATION = 0.4;
/** A box is cut off its middle, which in a symmetric problem runs along the narrow gaps. */
const CUT = 0.54;
/** Panels within this share of a cluster's size of their vertex are not parted from it. */
const WITH_VERTEX = 1 / 8;

/** Writes the position at `from[i]` plus (x, y), without rounding: Knuth's two-sum. */
export function movePoint(
  from: ArrayLike<number>,
  i: number,
  x: number,
  y: number,
  to: Float64Array,
  slot: number,
): void {
  for (let k = 0; k < 2; k++) {
    const high = from[i + k];
    const low = from[i + k + 2] + (k === 0 ? x : y);
    const sum = high + low;
    const taken = sum - high;
    to[slot + k] = sum;
    to[slot + k + 2] = high - (sum - taken) + (low - taken);
  }
}

const ruleOf = /* @__PURE__ */ cachedBySize(256, (m: number): Float64Array => {
  const { nodes, weights } = gaussRule(m);
  const rule = new Float64Array(m * (MOST_ORDER + 2));
  rule.set(nodes);
  nodes.forEach((s, j) =>
    legendreValues(s, MOST_ORDER).forEach((value, k) => (rule[m * (k + 1) + j] = (weights[j] * value) / 2)),
  );
  return rule;
});

export interface Expansions {
  /** The terms p of an expansion, the nodes m of Gauss' rule, and the kernels' table for that rule. */
  readonly terms: number;
  readonly nodes: number;
  readonly rule: Float64Array;
}

/** The sizes that give a relative precision: SEPARATION^p, and 2.6^−2m with room for a panel's own terms. */
export function expansionsFor(precision: number): Expansions {
  const digits = -Math.log(Math.max(1e-17, precision));
  const terms = Math.min(TERMS, 4 * Math.ceil(digits / -Math.log(SEPARATION) / 4));
  const nodes = 2 * Math.max(6, Math.ceil(digits / Math.log(2.6) / 4));
  return { terms, nodes, rule: ruleOf(nodes) };
}

/** A panel's disc: the middle of its chord, and a radius that holds it. */
export function panelDiscs(panels: Float64Array): Float64Array {
  const discs = new Float64Array((CLUSTER_SIZE * panels.length) / PANEL_SIZE);
  for (let p = 0, d = 0; p < panels.length; p += PANEL_SIZE, d += CLUSTER_SIZE) {
    movePoint(panels, p, panels[p + HALF_CHORD], panels[p + HALF_CHORD + 1], discs, d);
    discs[d + 4] = modulus(panels, p + HALF_CHORD);
  }
  return discs;
}

/** The distance between the positions at `a[i]` and `b[j]`. */
export function separation(a: Float64Array, i: number, b: Float64Array, j: number): number {
  return Math.sqrt(gap(a, i, b, j) ** 2 + gap(a, i + 1, b, j + 1) ** 2);
}

/**
 * Halves the box round each cluster. `vertices` has the position of the vertex towards which each panel is graded: a
 * cut through a vertex would leave two clusters that touch on every scale.
 */
export function buildPanelTree(panels: Float64Array, bends: Float64Array, vertices: Float64Array): PanelTree {
  const discs = panelDiscs(panels);
  const count = panels.length / PANEL_SIZE;
  const order = Int32Array.from({ length: count }, (_, k) => k);
  const clusters = new Float64Array(CLUSTER_SIZE * (2 * count - 1));
  const links = new Int32Array(3 * (2 * count - 1));
  const ranges = [0, count];
  for (let c = 0; 2 * c < ranges.length; c++) {
    const [first, end, slot] = [ranges[2 * c], ranges[2 * c + 1], CLUSTER_SIZE * c];
    const origin = CLUSTER_SIZE * order[first];
    links[3 * c + 2] = end - first === 1 ? order[first] : -1;
    if (end - first === 1) {
      clusters.set(discs.subarray(origin, origin + CLUSTER_SIZE), slot);
      continue;
    }
    const middles = [Infinity, Infinity, -Infinity, -Infinity];
    const box = [...middles];
    for (let i = first; i < end; i++) {
      for (let k = 0; k < 2; k++) {
        const x = gap(discs, CLUSTER_SIZE * order[i] + k, discs, origin + k);
        const reach = Math.abs(panels[PANEL_SIZE * order[i] + HALF_CHORD + k]);
        middles[k] = Math.min(middles[k], x);
        middles[k + 2] = Math.max(middles[k + 2], x);
        box[k] = Math.min(box[k], x - reach);
        box[k + 2] = Math.max(box[k + 2], x + reach);
      }
    }
    movePoint(discs, origin, (box[0] + box[2]) / 2, (box[1] + box[3]) / 2, clusters, slot);
    const axis = middles[2] - middles[0] >= middles[3] - middles[1] ? 0 : 1;
    const [cut, size] = [CUT * middles[axis] + (1 - CUT) * middles[axis + 2], middles[axis + 2] - middles[axis]];
    let split = first;
    for (let i = first; i < end; i++) {
      const k = order[i];
      const p = PANEL_SIZE * k;
      const reach = Math.max(separation(panels, p, clusters, slot), separation(panels, p + 4, clusters, slot));
      clusters[slot + 4] = Math.max(clusters[slot + 4], reach + panels[p + SAG] * discs[CLUSTER_SIZE * k + 4]);
      const stays = separation(discs, CLUSTER_SIZE * k, vertices, 4 * k) < WITH_VERTEX * size;
      const key = stays
        ? gap(vertices, 4 * k + axis, discs, origin + axis)
        : gap(discs, CLUSTER_SIZE * k + axis, discs, origin + axis);
      if (key >= cut) continue;
      order[i] = order[split];
      order[split++] = k;
    }
    if (split === first || split === end) split = (first + end) >> 1;
    const child = (links[3 * c + 1] = ranges.length / 2);
    links[3 * child] = links[3 * child + 3] = c;
    ranges.push(first, split, split, end);
  }
  return { panels, bends, clusters, links };
}

/** No more than the distance from the position at `points[i]` to panel k. It places that position. */
export function clearance(panels: Float64Array, k: number, points: Float64Array, i: number): number {
  const p = PANEL_SIZE * k;
  place(panels, p, points, i, 0, 0);
  const beyond = Math.max(0, -placed[0], -placed[1]);
  const above = Math.max(0, Math.abs(placed[2]) - panels[p + SAG]);
  return Math.sqrt(beyond * beyond + above * above) * modulus(panels, p + HALF_CHORD);
}

/** Whether panel k's Gauss charges give a local expansion in the disc at `discs[d]`. */
export function isPanelFar(panels: Float64Array, k: number, discs: Float64Array, d: number): boolean {
  return (
    discs[d + 4] < SEPARATION * clearance(panels, k, discs, d) &&
    ellipseOfPlaced() - discs[d + 4] / modulus(panels, PANEL_SIZE * k + HALF_CHORD) >= NEAR_ELLIPSE
  );
}

/** Every interaction among the panels, by descending both trees together. */
export function planPairs({ panels, clusters, links }: PanelTree): Int32Array {
  const pairs: number[] = [];
  const visit = (target: number, source: number): void => {
    const [t, s] = [CLUSTER_SIZE * target, CLUSTER_SIZE * source];
    const [targetPanel, sourcePanel] = [links[3 * target + 2], links[3 * source + 2]];
    if (clusters[t + 4] + clusters[s + 4] < SEPARATION * separation(clusters, t, clusters, s))
      pairs.push(CLUSTER_TO_CLUSTER, target, source);
    else if (sourcePanel >= 0 && isPanelFar(panels, sourcePanel, clusters, t))
      pairs.push(PANEL_TO_CLUSTER, target, source);
    else if (targetPanel >= 0 && clusters[s + 4] < SEPARATION * clearance(panels, targetPanel, clusters, s))
      pairs.push(CLUSTER_TO_PANEL, target, source);
    else if (targetPanel >= 0 && sourcePanel >= 0) pairs.push(PANEL_TO_PANEL, target, source);
    else if (sourcePanel >= 0 || (targetPanel < 0 && clusters[t + 4] >= clusters[s + 4]))
      for (let k = 0; k < 2; k++) visit(links[3 * target + 1] + k, source);
    else for (let k = 0; k < 2; k++) visit(target, links[3 * source + 1] + k);
  };
  visit(0, 0);
  return Int32Array.from(pairs);
}
