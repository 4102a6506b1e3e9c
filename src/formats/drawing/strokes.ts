// The centre lines of a chain that is only drawn. A boundary must be simple, so a chain is cut where it meets itself.

import { makeArc, makeOutline } from "../../api/outlines.js";
import type { Stretch } from "../../geometry/curves/arrangement.js";
import { outlineOf } from "../../geometry/curves/outlines.js";
import { Path, reparametrise } from "../../geometry/curves/path.js";
import type { Arc, Outline } from "../../types.js";
import type { Budget } from "./drawing.js";
import { edgesOf, graphOf, inFileOrder, type Origin } from "./graph.js";
import type { Chain } from "./segments.js";

export function strokesOf(chain: Chain, rounding: number, budget: Budget): (Outline | Arc)[] {
  const graph = graphOf([chain], rounding, budget);
  const stretches = graph.edges.map(([first]) => first).sort(inFileOrder);
  const degrees = new Int32Array(graph.vertices.length);
  for (const { ends } of stretches) for (const v of ends) degrees[v]++;
  const runs: Stretch<Origin>[][] = [];
  stretches.forEach((stretch, j) => {
    const [v] = stretch.ends;
    if (j > 0 && stretches[j - 1].ends[1] === v && degrees[v] === 2) runs.at(-1)!.push(stretch);
    else runs.push([stretch]);
  });
  return runs.map((run) => {
    const edges = edgesOf(run.map((stretch) => ({ stretch, forward: true })));
    if (run[0].ends[0] === run.at(-1)!.ends[1]) return makeOutline(outlineOf("outline", edges));
    const pieces = edges.flatMap((edge, k) => reparametrise(edge.pieces, k / edges.length, (k + 1) / edges.length));
    const error = edges.reduce((most, edge) => Math.max(most, edge.error), 0);
    return makeArc(new Path("arc", { pieces, error }, { closed: false }));
  });
}
