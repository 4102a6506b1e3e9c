// The panels' kernels as work for backends.ts, on a regular polygon with one panel for each edge.

import { interpolateVectors, invertMatrix } from "../dist/kernels/dense.js";
import { panelBlock, RESPONSE_SIZE } from "../dist/kernels/panel-blocks.js";
import { panelMoments, panelSums, panelSumsWork } from "../dist/kernels/panel-sums.js";
import { PANEL_SIZE } from "../dist/kernels/panels.js";
import { evaluateSided } from "../dist/kernels/sided-cells.js";
import { buildPanelTree, expansionsFor, planPairs } from "../dist/plane/multipole/panel-tree.js";
import { noise } from "./measure.js";

type Named = [name: string, work: () => ArrayLike<number>];

const COUNT = 256;
const ORDER = 10;
const SAMPLES = 2 * ORDER + 1;

function listOf(count: number, entry: (k: number) => number[]): Float64Array {
  return Float64Array.from(Array.from({ length: count }, (_, k) => entry(k)).flat());
}

function* onPanels(): Generator<Named> {
  const vertex = (k: number): number[] => [Math.cos, Math.sin].map((f) => f((2 * Math.PI * k) / COUNT) / 4);
  const halfChord = (k: number): number[] => vertex(k + 1).map((x, i) => (x - vertex(k)[i]) / 2);
  const panels = listOf(COUNT, (k) => [
    ...[...vertex(k), 0, 0, ...vertex(k + 1), 0, 0, ...halfChord(k), Math.log(Math.hypot(...halfChord(k)))],
    ...[ORDER, (SAMPLES + 1) * k, SAMPLES * k, 0, 0, 0, -1],
  ]);
  const offset = (i: number): number[] =>
    halfChord(Math.floor(i / SAMPLES)).map((x) => (x * (2 * (i % SAMPLES) + 1)) / SAMPLES);
  const samples = listOf(COUNT * SAMPLES, (i) => [...offset(i), 0, 0]);
  const none = new Float64Array(0);
  const tree = buildPanelTree(
    panels,
    none,
    listOf(COUNT, (k) => [...vertex(k), 0, 0]),
  );
  const { clusters, links } = tree;
  const { rule, nodes: m, terms: p } = expansionsFor(1e-13);
  const [pairs, size, terms, logs] = [planPairs(tree), 2 * COUNT - 1, noise(COUNT * (SAMPLES + 1)), noise(COUNT)];
  const work = new Float64Array(panelSumsWork(size, m, p));

  const [charges, moments] = [new Float64Array(2 * m * COUNT), new Float64Array((2 * p + 2) * size)];
  yield [
    `moments of ${COUNT} panels`,
    () => (panelMoments(panels, clusters, links, size, rule, m, p, terms, logs, charges, moments), moments),
  ];
  const field = new Float64Array(samples.length);
  yield [
    `fast multipole sum, ${COUNT} panels of order ${ORDER}`,
    () => {
      panelSums(
        panels,
        none,
        samples,
        1,
        clusters,
        links,
        size,
        pairs,
        pairs.length / 3,
        rule,
        m,
        p,
        terms,
        logs,
        work,
        field,
      );
      return field;
    },
  ];

  const n = 8 * ORDER;
  const targets = listOf(n, (i) => {
    const k = Math.floor((2 * i) / SAMPLES);
    return [...panels.subarray(PANEL_SIZE * k, PANEL_SIZE * k + 4), ...offset(2 * i), k, 1];
  });
  const rows = Int32Array.from({ length: n + 1 }, (_, i) => i);
  const entries = listOf(n, (i) => [i, 1, 0]);
  const atoms = listOf(n, (i) => [Math.floor(i / ORDER), 1 + (i % ORDER), i, 0, 1]);
  const [responses, block] = [new Float64Array(RESPONSE_SIZE * n), new Float64Array(n * n)];
  yield [
    `block of the panels' matrix, ${n} × ${n}`,
    () => (panelBlock(panels, none, none, rule, m, targets, n, rows, entries, n, atoms, n, n, responses, block), block),
  ];
}

export function* panelKernels(): Generator<Named> {
  yield* onPanels();
  const n = 96;
  const [matrix, copy, work] = [noise(n * n), new Float64Array(n * n), new Float64Array(n * n + n)];
  yield [`inverse, ${n}`, () => (copy.set(matrix), invertMatrix(copy, n, work), copy)];
  const [order, weights] = [new Int32Array(n), new Float64Array(n * n)];
  yield [
    `interpolative decomposition, ${n} vectors of 48`,
    () => (
      copy.set(matrix),
      weights.subarray(0, n * interpolateVectors(copy.subarray(0, 48 * n), n, 48, 1e-9, order, weights, work))
    ),
  ];

  // One cell, cut by a line, with 20 terms on each side.
  const [settings, tree] = [Float64Array.of(1, -1, -1, 2 ** 29), Int32Array.of(-2)];
  const record = Float64Array.of(0, 0, 0.5, 20, 20, 1, 0.6, 0.8, 0, 0, 0, ...noise(80));
  const [targets, values, left] = [noise(20000), new Float64Array(10000), new Int32Array(10000)];
  yield [
    "a cell with two sides, 10,000 targets",
    () => (evaluateSided(settings, tree, record, targets, 10000, 1, values, left), values),
  ];
}
