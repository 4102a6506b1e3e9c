// The geometry of the quadtree: its cells, and which nodes and logarithms are near to each.

import { TERMS } from "../../kernels/multipole.js";
import { sortClusters, type Clusters, type Disc } from "../multipole/clusters.js";
import { addLogarithm, shiftSeries } from "../../numerics/power-series.js";
import type { Barycentric } from "./records.js";

const SEPARATION = 0.36;
const MOST_LEVELS = 29;

export interface Cell extends Disc {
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

export function subdivide(clusters: Clusters, halfWidth: number): Cell[] {
  const limit = nearLimit(clusters.order.length);
  const cells: Cell[] = [
    { x: 0, y: 0, radius: halfWidth * Math.SQRT2, parent: 0, level: 0, firstChild: 0, far: [], near: [0] },
  ];
  for (let c = 0; c < cells.length; c++) {
    const cell = cells[c];
    const { far, near } = sortClusters(clusters, cell.near, cell, SEPARATION, cell.radius / 2);
    [cell.far, cell.near] = [far, near];
    if (cell.level === MOST_LEVELS || !worthSplitting(clusters, cell, limit)) continue;
    cell.firstChild = cells.length;
    const level = cell.level + 1;
    const half = halfWidth / 2 ** level;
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
export function splitLogarithms(cells: readonly Cell[], { offset, logs }: Barycentric): LogParts[] {
  const root: LogParts = { smooth: new Float64Array(2 * TERMS), logs: [...logs] };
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

/** The kernel's tree: a table of the cells of one level, then an entry for every cell. `leaves` holds the leaves'. */
export function packTree(cells: readonly Cell[], leaves: Int32Array, levels: number): Int32Array {
  const width = 1 << levels;
  const tree = new Int32Array(width * width + cells.length);
  cells.forEach(
    ({ firstChild }, c) => (tree[width * width + c] = firstChild > 0 ? width * width + firstChild : leaves[c]),
  );
  const fill = (c: number, corner: number, side: number): void => {
    const { firstChild } = cells[c];
    if (firstChild > 0 && side > 1)
      for (let k = 0; k < 4; k++) fill(firstChild + k, corner + (side / 2) * ((k & 1) + (k >> 1) * width), side / 2);
    else
      for (let row = corner; row < corner + side * width; row += width)
        tree.fill(tree[width * width + c], row, row + side);
  };
  fill(0, 0, width);
  return tree;
}
