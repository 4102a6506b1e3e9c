// Cauchy sums between fixed sources and targets: direct when they are few, and otherwise by the fast multipole method
// (Greengard and Rokhlin 1987).

import { clusterSum, sumWorkLength } from "../../kernels/clusters.js";
import { workspace } from "../../kernels/kernel.js";
import { cauchySum } from "../../kernels/sums2d.js";
import { buildClusters, packLists, runsOf, sortClusters } from "./clusters.js";

/** Maps complex charges q to Σ_j q_j / (y_j − x_i) at every target, leaving out a source on top of its target. */
export type Summation = (charges: Float64Array) => Float64Array;

/** The fast method costs about as much for each point as this many direct pairs. */
const PAIRS_PER_POINT = 250;
const LEAF_SIZE = 40;
/** With 36 terms this leaves an error under 1e-14 in the worst case, and rounding in the usual one. */
const SEPARATION = 0.4;

function fastSummation(sourcePoints: Float64Array, targetPoints: Float64Array): Summation {
  const sources = buildClusters(sourcePoints, LEAF_SIZE);
  const targets = targetPoints === sourcePoints ? sources : buildClusters(targetPoints, LEAF_SIZE);
  const { discs, links, order } = targets;
  const count = links.length / 4;
  const sorted: { far: number[]; near: number[] }[] = [];
  for (let c = 0; c < count; c++) {
    const disc = { x: discs[3 * c], y: discs[3 * c + 1], radius: discs[3 * c + 2] };
    sorted.push(
      sortClusters(
        sources,
        c === 0 ? [0] : sorted[links[4 * c]].near,
        disc,
        SEPARATION,
        links[4 * c + 1] === 0 ? 0 : disc.radius,
      ),
    );
  }
  const far = packLists(sorted.map((lists) => lists.far));
  const near = packLists(sorted.map((lists) => runsOf(sources, lists.near)));
  const clusterCount = sources.links.length / 4;
  const workLength = sumWorkLength(sources.order.length + order.length, clusterCount + count);

  return (charges) => {
    const out = new Float64Array(targetPoints.length);
    clusterSum(
      sources.points,
      sources.order,
      sources.discs,
      sources.links,
      clusterCount,
      targets.points,
      order,
      discs,
      links,
      count,
      far,
      near,
      charges,
      out,
      workspace(workLength),
    );
    return out;
  };
}

export function planSummation(sources: Float64Array, targets: Float64Array): Summation {
  const n = sources.length / 2;
  const m = targets.length / 2;
  if (n * m > PAIRS_PER_POINT * (n + m)) return fastSummation(sources, targets);
  return (charges) => {
    const out = new Float64Array(2 * m);
    cauchySum(sources, charges, n, targets, m, out);
    return out;
  };
}
