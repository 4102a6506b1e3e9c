// When to build the quadtree: once direct sums would have cost as much, so that no job takes over twice its best time.

import type { Progress } from "../../engine.js";
import type { Point2 } from "../../types.js";
import { nearLimit, quadtreeCells } from "./quadtree.js";
import { singleCell, type Barycentric, type Cells, type Nodes } from "./records.js";

/** Building the quadtree costs about as much as direct sums for this many targets, divided by its near limit. */
const TREE_COST = 150000;
/** It takes about as long as this many targets do in it, times the nodes over its near limit. Only progress uses this. */
const TARGETS_PER_LEAF = 8000;

/** One function's cells. They turn into a quadtree once enough targets have come to pay for it. */
export class CellStore {
  cells!: Cells;
  settings!: Float64Array;
  nearNodes = 0;
  private targetsBeforeTree: number;

  constructor(
    private readonly frame: { readonly origin: Point2; readonly scale: number },
    private readonly nodes: Nodes,
    private readonly field: Barycentric,
    private readonly precision: number,
  ) {
    this.targetsBeforeTree = TREE_COST / nearLimit(nodes.points.length / 2);
  }

  /** The share of the time for this many targets that would go into building the quadtree. */
  treeShare(targets: number): number {
    if (targets <= this.targetsBeforeTree) return 0;
    const count = this.nodes.points.length / 2;
    const cost = (TARGETS_PER_LEAF * count) / nearLimit(count);
    return cost / (cost + targets);
  }

  /** If `progress` throws while the tree is built, nothing has changed. */
  expect(targets: number, progress?: Progress): this {
    const { nodes, field, frame } = this;
    const count = nodes.points.length / 2;
    const grow = targets > this.targetsBeforeTree;
    if (!grow) this.targetsBeforeTree -= targets;
    if (!grow && this.cells) return this;
    this.cells = grow ? quadtreeCells(nodes, field, this.precision, progress) : singleCell(nodes, field);
    if (grow) this.targetsBeforeTree = Infinity;
    this.nearNodes = grow ? nearLimit(count) : count;
    this.settings = Float64Array.of(
      ...frame.origin,
      1 / frame.scale,
      this.cells.halfWidth,
      this.cells.beyond,
      nodes.sideMargin,
      nodes.roundingMargin,
      this.cells.levels,
    );
    return this;
  }
}
