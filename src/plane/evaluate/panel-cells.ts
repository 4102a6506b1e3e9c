// The quadtree for panels, built only where targets come. A cell that keeps clear of every panel's ends, and that at
// most one panel crosses, is ready: it holds the function as one polynomial for each side. Any other is split once a
// few targets have come to it. kernels/sided-cells.ts gives the layout.

import { CLUSTER_SIZE } from "../../kernels/panel-sums.js";
import {
  BEND_TERMS,
  HALF_CHORD,
  heightAtPlaced,
  PANEL_END,
  PANEL_SIZE,
  place,
  placed,
  sideOfPlaced,
} from "../../kernels/panels.js";
import { FINEST_LEVEL, OUTSIDE } from "../../kernels/sided-cells.js";
import { chebyshevZero, chopped, seriesFromZeros, toMonomials } from "../../numerics/chebyshev.js";
import { EPSILON, largest, modulus, powerOfTwoAbove } from "../../numerics/vectors.js";
import { clearance, SEPARATION, separation } from "../multipole/panel-tree.js";
import { BOTH_SIDES, isInDomain, type SidedPanels } from "./panel-sides.js";
import type { Local, Sources } from "./panel-sources.js";

/** Building a cell costs about as much as summing for this many targets. */
const VISITS = 8;
const MOST_CELLS = 1 << 18;
const DEEPEST = 26;
const HEIGHT_TERMS = 12;

interface Cell extends Local {
  readonly level: number;
  /** Whether it is known to lie in the domain, clear of every panel. */
  readonly clear: boolean;
  visits: number;
}

export interface CellSettings {
  readonly scale: number;
  /** A point this near to a panel is on it. */
  readonly thickness: number;
  /** Whether such a point gets the mean of the two sides. */
  readonly mean: boolean;
  /** What the polynomials may leave out. */
  readonly budget: number;
}

function grown<A extends Float64Array | Int32Array>(array: A, length: number): A {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => A)(2 * length);
  larger.set(array);
  return larger;
}

export class PanelCells {
  readonly settings: Float64Array;
  tree = new Int32Array(64);
  records = new Float64Array(1024);
  treeLength = 1;
  recordLength = 0;
  /** By index in the tree. The root holds beyond its square too. */
  readonly cells: (Cell | undefined)[];

  constructor(
    private readonly panels: SidedPanels,
    readonly sources: Sources,
    private readonly options: CellSettings,
  ) {
    const { clusters, exterior } = panels;
    const half = powerOfTwoAbove(clusters[4]) * (exterior ? 16 : 1.25);
    // Centres then have few bits, and are exact.
    const [x, y] = [0, 1].map((k) => (Math.round((8 * clusters[k]) / half) * half) / 8);
    this.settings = Float64Array.of(1 / options.scale, x - half, y - half, 2 ** FINEST_LEVEL / (2 * half));
    this.cells = [
      { ...sources.whole(Float64Array.of(x, y, 0, 0, half * Math.SQRT2)), level: 0, clear: false, visits: 0 },
    ];
  }

  /** The smallest cell that holds a point of the mesh's frame, after this visit has split what it should. */
  visit(x: number, y: number): Cell {
    const { settings } = this;
    const [column, row] = [(x - settings[1]) * settings[3], (y - settings[2]) * settings[3]];
    let cell = this.cells[0]!;
    if (!(Math.min(column, row) >= 0 && Math.max(column, row) < 2 ** FINEST_LEVEL)) return cell;
    for (let index = 0; this.tree[index] >= 0;) {
      if (this.tree[index] === 0) {
        const tooSmall = cell.level === DEEPEST || cell.disc[4] < 1e3 * this.options.thickness;
        if (++cell.visits < VISITS || tooSmall || this.treeLength > MOST_CELLS) break;
        this.tree = grown(this.tree, this.treeLength + 4);
        this.tree[index] = this.treeLength;
        this.treeLength += 4;
        this.cells.push(undefined, undefined, undefined, undefined);
      }
      const bit = FINEST_LEVEL - 1 - cell.level;
      const quarter = ((column >> bit) & 1) + 2 * ((row >> bit) & 1);
      index = this.tree[index] + quarter;
      cell = this.cells[index] ??= this.build(cell, quarter, index);
    }
    return cell;
  }

  private build(parent: Cell, quarter: number, index: number): Cell {
    const { panels, clusters, links } = this.panels;
    const level = parent.level + 1;
    const half = 2 ** (FINEST_LEVEL - 1 - level) / this.settings[3];
    const disc = Float64Array.of(
      parent.disc[0] + (quarter & 1 ? half : -half),
      parent.disc[1] + (quarter & 2 ? half : -half),
      0,
      0,
      half * Math.SQRT2,
    );
    const local = this.sources.narrow(parent, disc);
    const reach = disc[4] + this.options.thickness;
    const crossing = local.near.filter((c) =>
      links[3 * c + 2] < 0
        ? separation(clusters, CLUSTER_SIZE * c, disc, 0) < reach + clusters[CLUSTER_SIZE * c + 4]
        : clearance(panels, links[3 * c + 2], disc, 0) < reach && this.heightAbove(links[3 * c + 2]) < 1.1 * reach,
    );
    const clear = crossing.length === 0;
    const cell = { ...local, level, clear, visits: 0 };
    if (clear && !parent.clear && !isInDomain(this.panels, disc)) {
      this.tree[index] = OUTSIDE;
      return { ...cell, clear: false };
    }
    const nearPanels = local.near.map((c) => links[3 * c + 2]);
    const endsAreFar = (k: number): boolean =>
      k >= 0 && [0, PANEL_END].every((end) => disc[4] < SEPARATION * separation(panels, PANEL_SIZE * k + end, disc, 0));
    if (crossing.length <= 1 && local.poles.length === 0 && nearPanels.every(endsAreFar))
      this.tree[index] = -2 - this.write(cell, nearPanels, clear ? -1 : links[3 * crossing[0] + 2]);
    return cell;
  }

  /** How far the placed point is from panel k, across its chord. */
  private heightAbove(k: number): number {
    const { panels, bends } = this.panels;
    return (
      Math.abs(placed[2] - heightAtPlaced(panels, PANEL_SIZE * k, bends)) * modulus(panels, PANEL_SIZE * k + HALF_CHORD)
    );
  }

  /** The record's direction, bounds and height for the panel that crosses a disc. */
  private divider(k: number, disc: Float64Array): number[] {
    const { panels, bends, sides } = this.panels;
    const p = PANEL_SIZE * k;
    const length = modulus(panels, p + HALF_CHORD);
    const step = disc[4] / length;
    place(panels, p, disc, 0, 0, 0);
    const [before, after, level] = placed;
    const count = panels[p + BEND_TERMS] > 0 ? HEIGHT_TERMS : 1;
    const heights = Array.from({ length: count }, (_, j) => {
      const along = step * chebyshevZero(j, count);
      placed.set([before + along, after - along]);
      return (heightAtPlaced(panels, p, bends) - level) / step;
    });
    const series = seriesFromZeros(heights);
    const rounding = (2 * EPSILON * Math.min(1, before, after)) / step + 4 * EPSILON;
    const error = 2 * (rounding + largest(series.subarray(HEIGHT_TERMS - 2)));
    const thickness = this.options.thickness / disc[4];
    const [shift, margin] =
      sides[k] === BOTH_SIDES ? [0, this.options.mean ? thickness : 0] : [sides[k] === 1 ? -thickness : thickness, 0];
    const direction = [panels[p + HALF_CHORD] / length, panels[p + HALF_CHORD + 1] / length];
    return [
      ...direction,
      shift + margin + error,
      shift - margin - error,
      ...toMonomials(chopped(series, rounding / 4)),
    ];
  }

  /** Appends a ready cell's record, and returns its offset. */
  private write({ disc, series }: Cell, near: readonly number[], crossing: number): number {
    const { panels, bends, sides } = this.panels;
    const common = series.slice();
    for (const k of near) {
      place(panels, PANEL_SIZE * k, disc, 0, 0, 0);
      if (k !== crossing) this.sources.addContinuation(k, sideOfPlaced(panels, PANEL_SIZE * k, bends), disc, common);
    }
    const polynomials = [1, 2].map((bit) => {
      if (crossing < 0 ? bit === 2 : !(sides[crossing] & bit)) return common.subarray(0, 0);
      const own = crossing >= 0 && sides[crossing] === BOTH_SIDES ? common.slice() : common;
      if (crossing >= 0) this.sources.addContinuation(crossing, bit === 1 ? 1 : -1, disc, own);
      let length = own.length;
      for (
        let left = this.options.budget;
        length > 4 && (left -= modulus(own, length - 2) + modulus(own, length - 4)) >= 0;
      )
        length -= 4;
      return own.subarray(0, length);
    });
    const divider = crossing < 0 ? [] : this.divider(crossing, disc);
    const header = [
      disc[0],
      disc[1],
      1 / disc[4],
      polynomials[0].length / 2,
      polynomials[1].length / 2,
      Math.max(0, divider.length - 4),
    ];
    const offset = this.recordLength;
    for (const part of [header, divider, ...polynomials]) {
      this.records = grown(this.records, this.recordLength + part.length);
      this.records.set(part, this.recordLength);
      this.recordLength += part.length;
    }
    return offset;
  }
}
