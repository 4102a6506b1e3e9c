// Grows the quadtree of kernels/cells.ts, depth first. Each cell inherits its parent's three local expansions, of the
// denominator D, the numerator N and the smooth part S, and adds the clusters and logarithms that have become far.
// So only one cell of each level is held at a time. kernels/multipole.ts has the translations and the clusters' layout.
//
// settings  the root's half-width, the near nodes that a cell may keep, sideMargin, roundingMargin, the error allowed in D,
//           that in N and S, and the constant terms of D, N and S
// cursor    the level of the next cell or −1 at the end, the length of the records so far, and for each level below the
//           root which child leads there: 1 for the right half, plus 2 for the upper

import { defineKernel } from "./kernel.js";
import { addLogarithm, isClear, nearDenominator, writeRecord, type Leaf } from "./leaves.js";
import { multipoleToLocal, shiftLocal, TERMS } from "./multipole.js";

/** The entry of a cell that has children. Any other entry is as in the tree of kernels/cells.ts. */
export const SPLIT = 1;
/** The levels of the tree, the root included. A target's column and row have 30 bits. */
export const LEVELS = 30;
const SIZE = 2 * TERMS;
/** Two discs are far when their radii add up to less than this share of their distance. 0.36^TERMS is 1e-16. */
const SEPARATION = 0.36;

const discs = /* @__PURE__ */ new Float64Array(3 * LEVELS);
const denominators = /* @__PURE__ */ new Float64Array(SIZE * LEVELS);
const numerators = /* @__PURE__ */ new Float64Array(SIZE * LEVELS);
const smooths = /* @__PURE__ */ new Float64Array(SIZE * LEVELS);

/** The integers that `growCells` needs as `lists`: for one cell its runs and far clusters, and for each level its near ones. */
export function listsLength(clusterCount: number, logCount: number): number {
  return 5 * clusterCount + LEVELS * (clusterCount + logCount);
}

class Grower {
  /** For each level, the near clusters and logarithms. */
  private readonly near: number[][] = [];
  private readonly nearLogs: number[][] = [];

  constructor(
    private readonly settings: Float64Array,
    private readonly clusterDiscs: Float64Array,
    private readonly clusterLinks: Int32Array,
    private readonly multipoles: readonly Float64Array[],
    private readonly nodes: Float64Array,
    private readonly logs: Float64Array,
  ) {}

  /** A cluster that is not far gives way to its children, unless it is under half the cell's size. */
  private sort(c: number, level: number, far: number[], near: number[]): void {
    const { clusterDiscs } = this;
    const own = clusterDiscs[3 * c + 2];
    const radius = discs[3 * level + 2];
    const child = this.clusterLinks[4 * c + 1];
    const square =
      (clusterDiscs[3 * c] - discs[3 * level]) ** 2 + (clusterDiscs[3 * c + 1] - discs[3 * level + 1]) ** 2;
    if ((own + radius) ** 2 < SEPARATION * SEPARATION * square) far.push(c);
    else if (child === 0 || own <= radius / 2) near.push(c);
    else for (let k = 0; k < 2; k++) this.sort(child + k, level, far, near);
  }

  /** Starts one of the three expansions from the parent's, or at the root from its constant. */
  private inherit(locals: Float64Array, level: number, constant: number): void {
    if (level > 0) shiftLocal(discs, level - 1, level, locals);
    else locals.fill(0, 0, SIZE)[0] = constant;
  }

  private expandSum(which: number, locals: Float64Array, level: number, far: readonly number[]): void {
    this.inherit(locals, level, this.settings[6 + which]);
    for (const c of far) multipoleToLocal(this.clusterDiscs, c, discs, level, this.multipoles[which], locals);
  }

  /** A log |z − a| is A log |a − c| + Re A log(1 − ζ·radius / (a − c)) about the centre c. */
  private expandLogarithms({ x, y, radius, smooth, nearLogs }: Leaf, level: number): void {
    const { logs } = this;
    if (logs.length === 0 && level > 0) smooths.copyWithin(level * SIZE, 0, SIZE);
    else this.inherit(smooths, level, this.settings[8]);
    for (const k of level > 0 ? this.nearLogs[level - 1] : new Int32Array(logs.length / 3).keys()) {
      const dx = logs[3 * k] - x;
      const dy = logs[3 * k + 1] - y;
      const square = dx * dx + dy * dy;
      if (radius * radius >= SEPARATION * SEPARATION * square) nearLogs.push(k);
      else {
        smooth[0] += (logs[3 * k + 2] * Math.log(square)) / 2;
        addLogarithm(smooth, logs[3 * k + 2], (radius * dx) / square, (-radius * dy) / square);
      }
    }
  }

  /** Whether halving a cell would shed enough near nodes, or let most of it collapse. */
  worthSplitting(level: number): boolean {
    const { clusterDiscs, clusterLinks } = this;
    const radius = discs[3 * level + 2];
    let count = 0;
    let widest = 0;
    for (const c of this.near[level]) {
      // A cluster as wide as the cell stays near to its children too.
      if (clusterDiscs[3 * c + 2] < radius) count += clusterLinks[4 * c + 3] - clusterLinks[4 * c + 2];
      widest = Math.max(widest, clusterDiscs[3 * c + 2]);
    }
    return level + 1 < LEVELS && (count > this.settings[1] || (count > 0 && radius > 4 * widest));
  }

  /** Expands the sums about a child of the cell one level up. A cell outside the domain gives nothing. */
  enter(level: number, child: number): Leaf | undefined {
    const { settings, clusterLinks, nodes } = this;
    const half = settings[0] / 2 ** level;
    const x = (discs[3 * level] = level > 0 ? discs[3 * level - 3] + (child & 1 ? half : -half) : 0);
    const y = (discs[3 * level + 1] = level > 0 ? discs[3 * level - 2] + (child & 2 ? half : -half) : 0);
    const radius = (discs[3 * level + 2] = half * Math.SQRT2);
    const far: number[] = [];
    const runs: number[] = [];
    const near: number[] = (this.near[level] = []);
    for (const c of level > 0 ? this.near[level - 1] : [0]) this.sort(c, level, far, near);
    for (const c of near) {
      const [first, end] = [6 * clusterLinks[4 * c + 2], 12 * ((clusterLinks[4 * c + 3] + 1) >> 1)];
      if (runs.length > 0 && runs[runs.length - 1] === first) runs[runs.length - 1] = end;
      else runs.push(first, end);
    }
    const [denominator, numerator, smooth] = [denominators, numerators, smooths].map((locals) =>
      locals.subarray(level * SIZE, (level + 1) * SIZE),
    );
    const nearLogs = (this.nearLogs[level] = []);
    const leaf = { x, y, radius, runs, nearLogs, denominator, numerator, smooth, inside: false };

    this.expandSum(0, denominators, level, far);
    if (isClear(leaf, nodes, settings[3])) {
      const excess = denominator[0] + nearDenominator(leaf, nodes) - 0.5;
      if (excess < -settings[2]) return undefined;
      leaf.inside = excess > settings[2];
    }
    this.expandSum(1, numerators, level, far);
    this.expandLogarithms(leaf, level);
    return leaf;
  }
}

/**
 * Goes on from `cursor` until `most` entries or `enough` doubles of records are written, and moves the cursor. Returns
 * how many entries it wrote, one for each cell with parents first. `records` has room for one record past `enough`.
 * `nodes` are in the clusters' order, and the two sets of multipoles are those of w and of V·w. O(TERMS²) a cell.
 */
export const growCells = /* @__PURE__ */ defineKernel(
  "growCells",
  [
    "in",
    "kept",
    "kept",
    "value",
    "kept",
    "kept",
    "kept",
    "kept",
    "value",
    "inout",
    "out",
    "value",
    "out",
    "value",
    "work",
  ],
  (
    settings: Float64Array,
    clusterDiscs: Float64Array,
    clusterLinks: Int32Array,
    _clusterCount: number,
    ofWeights: Float64Array,
    ofCharges: Float64Array,
    nodes: Float64Array,
    logs: Float64Array,
    _logCount: number,
    cursor: Int32Array,
    entries: Int32Array,
    most: number,
    records: Float64Array,
    enough: number,
    // eslint-disable-next-line @typescript-eslint/no-unused-vars -- the twin keeps its lists in arrays of its own
    _lists: Int32Array,
  ): number => {
    const grower = new Grower(settings, clusterDiscs, clusterLinks, [ofWeights, ofCharges], nodes, logs);
    let [level, count, used] = [cursor[0], 0, 0];
    for (let above = 0; above < level; above++) grower.enter(above, cursor[1 + above]);
    while (level >= 0 && count < most && used < enough) {
      const leaf = grower.enter(level, cursor[1 + level]);
      if (leaf && grower.worthSplitting(level)) {
        entries[count++] = SPLIT;
        cursor[1 + ++level] = 0;
        continue;
      }
      entries[count++] = leaf ? -1 - (cursor[1] + used) : 0;
      if (leaf) used = writeRecord(leaf, nodes, logs, settings[4], settings[5], records, used);
      while (level > 0 && cursor[1 + level] === 3) level--;
      if (level === 0) level = -1;
      else cursor[1 + level]++;
    }
    cursor[0] = level;
    cursor[1] += used;
    return count;
  },
);
