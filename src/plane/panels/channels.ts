// Channels between insulating walls, where a stray flux changes u by itself times length over width.

import { fixesFlux, kindOf } from "./graph.js";
import type { Mesh } from "./mesh.js";

/** The two walls of a dead end are sought within this many edges of each other. */
const MOST_EDGES = 16;

export interface Channels {
  /** Σ length / width. */
  readonly resistance: number;
  /**
   * The same with each term times √m. The flux through a section of a channel gathers the independent roundings of the m
   * equations behind it: in a dead end those of its own walls, and elsewhere perhaps all.
   */
  readonly roundingGain: number;
}

/** The nodes along the boundary from one panel to another, or all nodes if the way is long or branches. */
function nodesBetween(mesh: Mesh, spokesAt: readonly number[][], k: number, other: number): number {
  const { layout, panels, firstPanels, firstSamples } = mesh;
  // A panel has two samples for each node, and one more.
  const towards = (own: number, end: number): number => {
    const { edge } = panels[own];
    const [from, to] = end ? [own, firstPanels[edge + 1]] : [firstPanels[edge], own + 1];
    return (firstSamples[to] - firstSamples[from]) / 2;
  };
  let least = mesh.nodes;
  for (let end = 0; end < 2; end++) {
    let [spoke, nodes] = [2 * panels[k].edge + end, towards(k, end)];
    for (let step = 0; step < MOST_EDGES; step++) {
      const spokes = spokesAt[layout.edges[spoke >> 1].ends[spoke & 1]];
      if (spokes.length !== 2) break;
      const next = spokes[0] + spokes[1] - spoke;
      if (!fixesFlux(kindOf(layout, layout.edges[next >> 1]))) break;
      if (next >> 1 === panels[other].edge) least = Math.min(least, nodes + towards(other, next & 1));
      nodes += towards(firstPanels[next >> 1], 1);
      spoke = next ^ 1;
    }
  }
  return least;
}

/** `open` and `facing` are those of misfit.ts. Each of a channel's two walls gives half of its share. */
export function channelsOf(mesh: Mesh, open: Float64Array, facing: Int32Array): Channels {
  const { layout, panels } = mesh;
  const spokesAt = layout.vertices.map((): number[] => []);
  layout.edges.forEach(({ ends }, edge) => ends.forEach((v, end) => spokesAt[v].push(2 * edge + end)));
  let [resistance, roundingGain] = [0, 0];
  panels.forEach(({ edge, order }, k) => {
    const own = layout.edges[edge];
    for (const side of fixesFlux(kindOf(layout, own)) ? [0, 1] : []) {
      if (!(own.permittivity[side] > 0 && open[2 * k + side] < 0.9)) continue;
      const share = order / Math.atanh(open[2 * k + side]);
      resistance += share;
      roundingGain += share * Math.sqrt(nodesBetween(mesh, spokesAt, k, facing[2 * k + side]));
    }
  });
  return { resistance, roundingGain };
}
