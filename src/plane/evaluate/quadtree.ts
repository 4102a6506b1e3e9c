// The cells for many targets. Both sums of the barycentric formula become local expansions, which leaves two
// polynomials and a few near nodes for each target. In a cell that the boundary misses, their ratio collapses to one.

import { TERMS } from "../../kernels/multipole.js";
import { addScaled, complexProducts, largest, modulus, sum, TWO_PI } from "../../numerics/vectors.js";
import { buildClusters, inOrder, localExpansions, packLists, runsOf, type Clusters } from "../multipole/clusters.js";
import { addGeometric, addLogarithm, divideSeries, termsNeeded } from "../../numerics/power-series.js";
import { packNodes, RecordWriter, type Barycentric, type CellRecord, type Cells, type Nodes } from "./records.js";
import { nearLimit, packTree, splitLogarithms, subdivide } from "./subdivision.js";

const SIZE = 2 * TERMS;
/** The root of an exterior problem. The curves lie in the unit square, so a multipole expansion serves beyond it. */
const EXTERIOR_HALF_WIDTH = 4;
const HALF_STEP_WITH_SLACK = 0.55;
const TABLE_LEVELS = 7;
/** A collapse is tried with each of these numbers of terms, since its cost is their square. */
const COLLAPSE_TERMS = [16, TERMS];

type FullRecord = CellRecord & Required<Pick<CellRecord, "ratio" | "runs">>;

/** The radius of a disc round the node at `points[i]` that holds its share of the curve. A step is 2π|w| long. */
function coveringRadius({ weights, roundingMargin }: Nodes, i: number): number {
  return modulus(weights, i) * (HALF_STEP_WITH_SLACK * TWO_PI + roundingMargin);
}

/** Widens tight clusters, so that a cell from which a cluster is far is also clear of the boundary round its nodes. */
function widenClusters({ discs, links }: Clusters, nodes: Nodes): void {
  for (let c = 0; 4 * c < links.length; c++) {
    for (let j = links[4 * c + 2]; j < links[4 * c + 3]; j++)
      discs[3 * c + 2] = Math.max(discs[3 * c + 2], 0.6 * coveringRadius(nodes, 2 * j));
  }
}

/** Makes records as cheap as the precision allows. Its nodes and charges are in the clusters' order. */
class Simplifier {
  private readonly numerator = new Float64Array(SIZE);
  private readonly denominator = new Float64Array(SIZE);
  private readonly quotient = new Float64Array(SIZE);

  constructor(
    private readonly nodes: Nodes,
    private readonly charges: Float64Array,
    private readonly precision: number,
    private readonly budget: number,
  ) {}

  /** Whether the boundary keeps out of the cell's disc. */
  private isClear({ x, y, radius, runs }: FullRecord): boolean {
    const { points } = this.nodes;
    for (let r = 0; r < runs.length; r += 2) {
      for (let j = 2 * runs[r]; j < Math.min(2 * runs[r + 1], points.length); j += 2) {
        const clearance = radius + coveringRadius(this.nodes, j);
        if ((points[j] - x) ** 2 + (points[j + 1] - y) ** 2 < clearance * clearance) return false;
      }
    }
    return true;
  }

  /** The first terms of both sums, near nodes included. */
  private expand({ x, y, radius, runs, ratio }: FullRecord, terms: number): [Float64Array, Float64Array] {
    const {
      nodes: { points, weights },
      charges,
    } = this;
    const top = this.numerator.subarray(0, 2 * terms);
    const bottom = this.denominator.subarray(0, 2 * terms);
    this.numerator.set(ratio[0]);
    this.denominator.set(ratio[1]);
    for (let r = 0; r < runs.length; r += 2) {
      for (let j = 2 * runs[r]; j < Math.min(2 * runs[r + 1], points.length); j += 2) {
        const square = (points[j] - x) ** 2 + (points[j + 1] - y) ** 2;
        const re = (points[j] - x) / square;
        const im = (y - points[j + 1]) / square;
        addGeometric(
          top,
          0,
          charges[j] * re - charges[j + 1] * im,
          charges[j] * im + charges[j + 1] * re,
          radius * re,
          radius * im,
        );
        addGeometric(
          bottom,
          0,
          weights[j] * re - weights[j + 1] * im,
          weights[j] * im + weights[j + 1] * re,
          radius * re,
          radius * im,
        );
      }
    }
    return [top, bottom];
  }

  /** The poles of the two sums cancel, so their quotient converges far faster than either. */
  private collapse(record: FullRecord): CellRecord | undefined {
    for (const terms of COLLAPSE_TERMS) {
      const quotient = divideSeries(...this.expand(record, terms), this.quotient.subarray(0, 2 * terms));
      if (termsNeeded(quotient, this.budget) === terms) continue;
      addScaled(this.quotient.fill(0, 2 * terms), 1, record.smooth);
      const { x, y, radius, logs, inverted } = record;
      return {
        x,
        y,
        radius,
        logs,
        inverted,
        smooth: this.quotient.subarray(0, 2 * termsNeeded(this.quotient, this.budget)),
      };
    }
    return undefined;
  }

  /** A cell outside the domain has no record. The result may share this object's buffers. */
  simplify(record: FullRecord): CellRecord | undefined {
    const {
      x,
      y,
      radius,
      logs,
      inverted,
      runs,
      smooth,
      ratio: [numerator, denominator],
    } = record;
    if (this.isClear(record)) {
      const excess = this.expand(record, 1)[1][0] - 0.5;
      if (excess < -this.nodes.sideMargin) return undefined;
      const collapsed = excess > this.nodes.sideMargin && this.collapse(record);
      if (collapsed) return collapsed;
    }
    const length = 2 * Math.max(2, termsNeeded(numerator, this.budget), termsNeeded(denominator, this.precision));
    const ratio = [numerator.subarray(0, length), denominator.subarray(0, length)] as const;
    return {
      x,
      y,
      radius,
      logs,
      inverted,
      runs,
      ratio,
      smooth: smooth.subarray(0, 2 * termsNeeded(smooth, this.budget)),
    };
  }
}

/** The expansion about infinity, in radius / z. */
function farRecord(
  { points, weights }: Nodes,
  charges: Float64Array,
  { atInfinity, offset, logs }: Barycentric,
): FullRecord {
  const radius = EXTERIOR_HALF_WIDTH;
  const [smooth, numerator, denominator] = [offset, atInfinity, 1].map((constant) =>
    new Float64Array(SIZE).fill(constant, 0, 1),
  );
  for (let j = 0; j < points.length; j += 2) {
    addGeometric(
      numerator,
      1,
      -charges[j] / radius,
      -charges[j + 1] / radius,
      points[j] / radius,
      points[j + 1] / radius,
    );
    addGeometric(
      denominator,
      1,
      -weights[j] / radius,
      -weights[j + 1] / radius,
      points[j] / radius,
      points[j + 1] / radius,
    );
  }
  const strengths = logs.filter((_, i) => i % 3 === 2);
  strengths.forEach((strength, k) => addLogarithm(smooth, strength, logs[3 * k] / radius, logs[3 * k + 1] / radius));
  return {
    x: 0,
    y: 0,
    radius,
    inverted: true,
    smooth,
    ratio: [numerator, denominator],
    runs: [],
    logs: sum(strengths) === 0 ? [] : [0, 0, sum(strengths)],
  };
}

/** Polynomials stop at `precision`, relative to the largest value at the nodes. */
export function quadtreeCells(given: Nodes, field: Barycentric, precision: number): Cells {
  const clusters = buildClusters(given.points, nearLimit(given.points.length / 2) / 4);
  const weights = inOrder(clusters, given.weights);
  const nodes = { ...given, points: clusters.points, weights };
  widenClusters(clusters, nodes);
  const charges = complexProducts(inOrder(clusters, field.values), weights);
  const halfWidth = nodes.exterior
    ? EXTERIOR_HALF_WIDTH
    : Math.ceil(16 * (largest(nodes.points) + TWO_PI * largest(weights))) / 16;
  const cells = subdivide(clusters, halfWidth);
  const layout = { discs: new Float64Array(3 * cells.length), links: new Int32Array(4 * cells.length) };
  cells.forEach(({ x, y, radius, parent }, c) => {
    layout.discs[3 * c] = x;
    layout.discs[3 * c + 1] = y;
    layout.discs[3 * c + 2] = radius;
    layout.links[4 * c] = parent;
  });
  const far = packLists(cells.map((cell) => cell.far));
  const logParts = splitLogarithms(cells, field);
  const numerators = localExpansions(clusters, charges, layout, far);
  const denominators = localExpansions(clusters, weights, layout, far);

  const size = Math.max(largest(field.values), largest(field.logs.filter((_, i) => i % 3 === 2)));
  const simplifier = new Simplifier(nodes, charges, precision, precision * size);
  const writer = new RecordWriter();
  const store = (full: FullRecord): number => {
    const record = simplifier.simplify(full);
    return record ? writer.write(record) : -1;
  };
  const leaves = new Int32Array(cells.length);
  cells.forEach(({ x, y, radius, firstChild, near }, c) => {
    if (firstChild > 0) return;
    const ratio = [
      numerators.subarray(c * SIZE, (c + 1) * SIZE),
      denominators.subarray(c * SIZE, (c + 1) * SIZE),
    ] as const;
    ratio[0][0] += field.atInfinity;
    ratio[1][0] += nodes.exterior ? 1 : 0;
    const { smooth, logs } = logParts[c];
    const runs = runsOf(clusters, near).map((index) => index + (index & 1));
    leaves[c] = -1 - store({ x, y, radius, smooth, ratio, runs, logs });
  });
  const beyond = nodes.exterior ? store(farRecord(nodes, charges, field)) : -1;
  const levels = TABLE_LEVELS;
  return {
    tree: packTree(cells, leaves, levels),
    records: writer.finish(),
    nodes: packNodes(nodes.points, weights, charges),
    beyond,
    halfWidth,
    levels,
  };
}
