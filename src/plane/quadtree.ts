// The cells for many targets. Both sums of the barycentric formula become local expansions, which leaves two Horner
// evaluations and a few near nodes for each target. Away from the boundary their ratio collapses to one polynomial.

import { TERMS } from "../kernels/multipole.js";
import { addScaled, complexProducts, largest, modulus, sum } from "../numerics/vectors.js";
import {
  buildClusters,
  inOrder,
  localExpansions,
  packLists,
  runsOf,
  sortClusters,
  type Clusters,
  type Disc,
} from "./clusters.js";
import { addLogarithm, divideSeries, multipoleOf, shiftSeries } from "./power-series.js";
import {
  evenTerms,
  HALF_WIDTH,
  packNodes,
  RecordWriter,
  type Barycentric,
  type CellRecord,
  type Cells,
  type Nodes,
} from "./records.js";

const SIZE = 2 * TERMS;
const SEPARATION = 0.36;
const MOST_LEVELS = 29;

interface Cell extends Disc {
  readonly parent: number;
  readonly level: number;
  firstChild: number;
  far: number[];
  near: number[];
}

/** How many near nodes a cell may keep. It grows with the nodes, which holds the tree to some 40,000 cells. */
export function nearLimit(nodeCount: number): number {
  return Math.max(16, nodeCount / 700);
}

/** Whether halving a cell would shed enough near nodes, or let most of it collapse. */
function worthSplitting({ discs, links }: Clusters, { near, radius }: Cell, limit: number): boolean {
  let nodes = 0;
  let widest = 0;
  for (const c of near) {
    // A cluster as wide as the cell stays near to its children too.
    if (discs[3 * c + 2] < radius) nodes += links[4 * c + 3] - links[4 * c + 2];
    widest = Math.max(widest, discs[3 * c + 2]);
  }
  return nodes > limit || (nodes > 0 && radius > 4 * widest);
}

function subdivide(clusters: Clusters): Cell[] {
  const limit = nearLimit(clusters.order.length);
  const cells: Cell[] = [
    { x: 0, y: 0, radius: HALF_WIDTH * Math.SQRT2, parent: 0, level: 0, firstChild: 0, far: [], near: [0] },
  ];
  for (let c = 0; c < cells.length; c++) {
    const cell = cells[c];
    const { far, near } = sortClusters(clusters, cell.near, cell, SEPARATION, cell.radius / 2);
    [cell.far, cell.near] = [far, near];
    if (cell.level === MOST_LEVELS || !worthSplitting(clusters, cell, limit)) continue;
    cell.firstChild = cells.length;
    const level = cell.level + 1;
    const half = HALF_WIDTH / 2 ** level;
    for (let k = 0; k < 4; k++) {
      cells.push({
        x: cell.x + (k & 1 ? half : -half),
        y: cell.y + (k & 2 ? half : -half),
        radius: cell.radius / 2,
        parent: c,
        level,
        firstChild: 0,
        far: [],
        near,
      });
    }
  }
  return cells;
}

interface LogParts {
  readonly smooth: Float64Array;
  readonly logs: number[];
}

/** For each cell, the offset and the far logarithms as a polynomial, and the near logarithms. */
function splitLogarithms(cells: readonly Cell[], { offset, logs }: Barycentric): LogParts[] {
  const root: LogParts = { smooth: new Float64Array(SIZE), logs: [...logs] };
  const parts = [root];
  root.smooth[0] = offset;
  for (const { x, y, radius, parent } of cells.slice(1)) {
    if (logs.length === 0) {
      parts.push(root);
      continue;
    }
    const above = cells[parent];
    const inherited = parts[parent].logs;
    const near: number[] = [];
    const smooth = shiftSeries(parts[parent].smooth, (x - above.x) / above.radius, (y - above.y) / above.radius, 0.5);
    for (let k = 0; k < inherited.length; k += 3) {
      const dx = inherited[k] - x;
      const dy = inherited[k + 1] - y;
      const square = dx * dx + dy * dy;
      if (radius * radius >= SEPARATION * SEPARATION * square)
        near.push(inherited[k], inherited[k + 1], inherited[k + 2]);
      else {
        smooth[0] += (inherited[k + 2] * Math.log(square)) / 2;
        addLogarithm(smooth, inherited[k + 2], (radius * dx) / square, (-radius * dy) / square);
      }
    }
    parts.push({ smooth, logs: near });
  }
  return parts;
}

type FullRecord = CellRecord & Required<Pick<CellRecord, "ratio" | "runs">>;

/** Shortens a record's polynomials, and collapses its ratio if it can. A cell outside the domain has no record. */
function simplify(
  record: FullRecord,
  { doubt, margin }: Nodes,
  precision: number,
  size: number,
): CellRecord | undefined {
  const [numerator, denominator] = record.ratio;
  const budget = precision * size;
  const trimmed = (series: Float64Array): Float64Array => series.subarray(0, 2 * evenTerms(series, budget));
  if (record.runs.length === 0) {
    let swing = 0;
    for (let k = 2; k < SIZE; k += 2) swing += modulus(denominator, k);
    const excess = denominator[0] - 0.5;
    if (excess + swing < -doubt - margin * (modulus(denominator, 0) + swing) ** 2) return undefined;
    if (excess - swing > doubt) {
      const quotient = divideSeries(numerator, denominator);
      addScaled(quotient, 1, record.smooth);
      const smooth = trimmed(quotient);
      if (smooth.length < SIZE) return { ...record, smooth, ratio: undefined };
    }
  }
  const length = 2 * Math.max(evenTerms(numerator, budget), evenTerms(denominator, precision));
  return {
    ...record,
    smooth: trimmed(record.smooth),
    ratio: [numerator.subarray(0, length), denominator.subarray(0, length)],
  };
}

/** The expansion about infinity, in HALF_WIDTH / z. */
function farRecord({ points, weights }: Nodes, { values, atInfinity, offset, logs }: Barycentric): FullRecord {
  const numerator = multipoleOf(points, complexProducts(values, weights), HALF_WIDTH);
  const denominator = multipoleOf(points, weights, HALF_WIDTH);
  const smooth = new Float64Array(SIZE);
  const strengths = logs.filter((_, i) => i % 3 === 2);
  [smooth[0], numerator[0], denominator[0]] = [offset, atInfinity, 1];
  strengths.forEach((strength, k) =>
    addLogarithm(smooth, strength, logs[3 * k] / HALF_WIDTH, logs[3 * k + 1] / HALF_WIDTH),
  );
  return {
    x: 0,
    y: 0,
    radius: HALF_WIDTH,
    inverted: true,
    smooth,
    ratio: [numerator, denominator],
    runs: [],
    logs: sum(strengths) === 0 ? [] : [0, 0, sum(strengths)],
  };
}

/** Polynomials stop at `precision`, relative to the largest value at the nodes. */
export function quadtreeCells(nodes: Nodes, field: Barycentric, precision: number): Cells {
  const clusters = buildClusters(nodes.points, nearLimit(nodes.points.length / 2) / 4);
  const weights = inOrder(clusters, nodes.weights);
  const charges = complexProducts(inOrder(clusters, field.values), weights);
  const cells = subdivide(clusters);
  const layout = { discs: new Float64Array(3 * cells.length), links: new Int32Array(4 * cells.length) };
  cells.forEach(({ x, y, radius, parent }, c) => {
    layout.discs.set([x, y, radius], 3 * c);
    layout.links[4 * c] = parent;
  });
  const far = packLists(cells.map((cell) => cell.far));
  const logParts = splitLogarithms(cells, field);
  const numerators = localExpansions(clusters, charges, layout, far);
  const denominators = localExpansions(clusters, weights, layout, far);

  const writer = new RecordWriter();
  const size = Math.max(largest(field.values), largest(field.logs.filter((_, i) => i % 3 === 2)));
  const store = (full: FullRecord): number => {
    const record = simplify(full, nodes, precision, size);
    return record ? writer.write(record) : -1;
  };
  const tree = Int32Array.from(cells, ({ x, y, radius, firstChild, near }, c) => {
    if (firstChild > 0) return firstChild;
    const ratio = [
      numerators.subarray(c * SIZE, (c + 1) * SIZE),
      denominators.subarray(c * SIZE, (c + 1) * SIZE),
    ] as const;
    ratio[0][0] += field.atInfinity;
    ratio[1][0] += nodes.exterior ? 1 : 0;
    const { smooth, logs } = logParts[c];
    const runs = runsOf(clusters, near).map((index) => index + (index & 1));
    return -1 - store({ x, y, radius, smooth, ratio, runs, logs });
  });
  const beyond = nodes.exterior ? store(farRecord(nodes, field)) : -1;
  return { tree, beyond, records: writer.finish(), nodes: packNodes(clusters.points, weights, charges) };
}
