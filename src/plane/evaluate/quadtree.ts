// The cells for many targets. Both sums of the barycentric formula become local expansions, which leaves two
// polynomials and a few near nodes for each target. In a cell that the boundary misses, their ratio collapses to one.
// kernels/quadtree.ts grows the cells; this file prepares its input and joins its output.

import type { Progress } from "../../engine.js";
import { HEADER } from "../../kernels/cells.js";
import { addGeometric, addLogarithm, COVER_PER_WEIGHT, writeRecord } from "../../kernels/leaves.js";
import { formMultipoles, TERMS } from "../../kernels/multipole.js";
import { growCells, LEVELS, listsLength, SPLIT } from "../../kernels/quadtree.js";
import { complexProducts, largest, modulus, sum, TWO_PI } from "../../numerics/vectors.js";
import { buildClusters, inOrder, type Clusters } from "../multipole/clusters.js";
import { packNodes, type Barycentric, type Cells, type Nodes } from "./records.js";

const SIZE = 2 * TERMS;
/** The root of an exterior problem. The curves lie in the unit square, so a multipole expansion serves beyond it. */
const EXTERIOR_HALF_WIDTH = 4;
const TABLE_LEVELS = 7;
/** One call of the kernel ends at this many cells or doubles of records, which take a few milliseconds. */
const CELLS_PER_CALL = 256;
const DOUBLES_PER_CALL = 1 << 13;
/** A cell lies 1 / 0.36 − 1 of a far cluster's radius beyond it, so this share of a node's cover keeps it clear. */
const RADIUS_PER_COVER = 0.6;

/** How many near nodes a cell may keep. It grows with the nodes, which holds the tree to some 40,000 cells. */
export function nearLimit(nodeCount: number): number {
  return Math.max(16, nodeCount / 700);
}

/** Widens tight clusters, so that a cell from which a cluster is far is also clear of the boundary round its nodes. */
function widenClusters({ discs, links }: Clusters, weights: Float64Array, roundingMargin: number): void {
  const heaviest = new Float64Array(links.length / 4);
  for (let c = heaviest.length - 1; c >= 0; c--) {
    if (links[4 * c + 1] === 0)
      for (let j = links[4 * c + 2]; j < links[4 * c + 3]; j++)
        heaviest[c] = Math.max(heaviest[c], modulus(weights, 2 * j));
    heaviest[links[4 * c]] = Math.max(heaviest[links[4 * c]], heaviest[c]);
    discs[3 * c + 2] = Math.max(discs[3 * c + 2], RADIUS_PER_COVER * (COVER_PER_WEIGHT + roundingMargin) * heaviest[c]);
  }
}

/** The record for targets beyond the root, in ζ = R / z: q / (y − z) = −(q / R) ζ / (1 − ζ·y / R). */
function farRecord(nodes: Nodes, field: Barycentric, precision: number, budget: number): Float64Array {
  const { points, weights, sideMargin } = nodes;
  const { values, atInfinity, offset, logs } = field;
  const radius = EXTERIOR_HALF_WIDTH;
  const [smooth, numerator, denominator] = [offset, atInfinity, 1].map((constant) =>
    new Float64Array(SIZE).fill(constant, 0, 1),
  );
  for (const [series, charges] of [
    [numerator.subarray(2), complexProducts(values, weights)],
    [denominator.subarray(2), weights],
  ]) {
    for (let j = 0; j < points.length; j += 2)
      addGeometric(series, -charges[j] / radius, -charges[j + 1] / radius, points[j] / radius, points[j + 1] / radius);
  }
  const strengths = logs.filter((_, i) => i % 3 === 2);
  strengths.forEach((strength, k) => addLogarithm(smooth, strength, logs[3 * k] / radius, logs[3 * k + 1] / radius));
  const total = Float64Array.of(0, 0, sum(strengths));
  const nearLogs = total[2] === 0 ? [] : [0];
  const leaf = { x: 0, y: 0, radius, smooth, numerator, denominator, runs: [], nearLogs, inside: sideMargin < 0.5 };
  const record = new Float64Array(HEADER + 3 * SIZE + 3);
  const end = writeRecord(leaf, points, total, precision, budget, record, 0);
  record[HEADER - 1] = 1;
  return record.subarray(0, end);
}

/** The kernel's tree, from the entries of its cells with parents first: a table of one level, then every cell. */
function packTree(entries: Int32Array): Int32Array {
  const width = 1 << TABLE_LEVELS;
  const tree = new Int32Array(width * width + entries.length);
  let next = 0;
  let free = width * width + 1;
  // The cell covers `side` rows and columns of the table from `corner` on; none, if it lies below the table's level.
  const place = (slot: number, corner: number, side: number): void => {
    const split = entries[next] === SPLIT;
    const entry = (tree[slot] = split ? (free += 4) - 4 : entries[next]);
    next++;
    if (!split || side === 1)
      for (let row = corner; row < corner + side * width; row += width) tree.fill(entry, row, row + side);
    if (split)
      for (let k = 0; k < 4; k++) place(entry + k, corner + (side >> 1) * ((k & 1) + (k >> 1) * width), side >> 1);
  };
  place(width * width, 0, width);
  return tree;
}

function joinInto<A extends Float64Array | Int32Array>(make: new (length: number) => A, parts: readonly A[]): A {
  const whole = new make(sum(parts.map(({ length }) => length)));
  parts.reduce((start, part) => (whole.set(part, start), start + part.length), 0);
  return whole;
}

/** The share of the root's area that lies before the cursor's cell. */
function areaBefore(cursor: Int32Array): number {
  let area = cursor[0] < 0 ? 1 : 0;
  for (let level = 1; level <= cursor[0]; level++) area += cursor[1 + level] / 4 ** level;
  return area;
}

/** Polynomials stop at `precision`, relative to the largest value at a node or strength of a logarithm. */
export function quadtreeCells(given: Nodes, field: Barycentric, precision: number, progress?: Progress): Cells {
  const { exterior, sideMargin, roundingMargin } = given;
  const { logs } = field;
  const limit = nearLimit(given.points.length / 2);
  const clusters = buildClusters(given.points, limit / 4);
  const { points, discs, links } = clusters;
  const [clusterCount, logCount] = [links.length / 4, logs.length / 3];
  const weights = inOrder(clusters, given.weights);
  const charges = complexProducts(inOrder(clusters, field.values), weights);
  const nodes = packNodes(points, weights, charges);
  widenClusters(clusters, weights, roundingMargin);
  const [ofWeights, ofCharges] = [weights, charges].map((own) => {
    const multipoles = new Float64Array(SIZE * clusterCount);
    progress?.(0);
    formMultipoles(points, own, discs, links, clusterCount, multipoles);
    return multipoles;
  });

  const halfWidth = exterior ? EXTERIOR_HALF_WIDTH : Math.ceil(16 * (largest(points) + TWO_PI * largest(weights))) / 16;
  const budget = precision * Math.max(largest(field.values), largest(logs.filter((_, i) => i % 3 === 2)));
  const constants = [exterior ? 1 : 0, field.atInfinity, field.offset];
  const settings = Float64Array.of(halfWidth, limit, sideMargin, roundingMargin, precision, budget, ...constants);
  const cursor = new Int32Array(1 + LEVELS);
  const lists = new Int32Array(listsLength(clusterCount, logCount));
  const entries = new Int32Array(CELLS_PER_CALL);
  const records = new Float64Array(DOUBLES_PER_CALL + HEADER + 3 * SIZE + 2 * clusterCount + logs.length);
  const allEntries: Int32Array[] = [];
  const allRecords: Float64Array[] = [];
  while (cursor[0] >= 0) {
    const before = cursor[1];
    const count = growCells(
      settings,
      discs,
      links,
      clusterCount,
      ofWeights,
      ofCharges,
      nodes,
      logs,
      logCount,
      cursor,
      entries,
      CELLS_PER_CALL,
      records,
      DOUBLES_PER_CALL,
      lists,
    );
    allEntries.push(entries.slice(0, count));
    allRecords.push(records.slice(0, cursor[1] - before));
    progress?.(areaBefore(cursor));
  }
  if (exterior) allRecords.push(farRecord(given, field, precision, budget));
  return {
    tree: packTree(joinInto(Int32Array, allEntries)),
    records: joinInto(Float64Array, allRecords),
    nodes,
    beyond: exterior ? cursor[1] : -1,
    halfWidth,
    levels: TABLE_LEVELS,
  };
}
