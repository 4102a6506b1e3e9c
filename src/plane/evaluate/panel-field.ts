// The default method on panels. The field of each panel is exact at any distance, so a target needs only its side.

import type { Evaluator, Progress, Snapshot } from "../../engine.js";
import { evaluateSided, evaluateSidedAt } from "../../kernels/sided-cells.js";
import { TWO_PI } from "../../numerics/vectors.js";
import { expansionsFor, movePoint } from "../multipole/panel-tree.js";
import { PanelCells } from "./panel-cells.js";
import { BOTH_SIDES, contactOf, isInDomain, project, type SidedPanels } from "./panel-sides.js";
import { Sources, type Analytic, type Local } from "./panel-sources.js";

/** Lengths are in the mesh's frame, the user's divided by `scale`, unless said. */
export interface PanelSnapshot extends Snapshot {
  readonly panels: SidedPanels;
  readonly scale: number;
  /** The function is the real part of `value`, and its gradient, in the user's units, the conjugate of `slope`. */
  readonly value: Analytic;
  readonly slope: Analytic;
  /** The absolute error that expansions may add, and that relative to the density. */
  readonly budget: number;
  readonly precision: number;
  readonly thickness: number;
  /** Whether a point on an edge with the domain on both sides gets their mean. */
  readonly mean: boolean;
  /** Whether the function is bounded at infinity, but for its linear part. */
  readonly bounded: boolean;
  /** The user's y below which there is no domain. */
  readonly floor: number;
  /**
   * x, y, a radius and a power for each point round which the gradient is taken from that radius, along each ray, and
   * scaled by that power of r. At a jump the power is −1, and the function is taken so too, as a + b log r.
   */
  readonly cores: Float64Array;
  /** Whether that b can be other than 0, as it is in a conjugate. */
  readonly logarithmic: boolean;
  /** x, y and a strength for each term in arg(z − (x + iy)). With `paired`, each one's cut runs to the first. */
  readonly cuts: Float64Array;
  readonly paired: boolean;
}

/** Calls of the kernel start small, while the tree is still growing. */
const CHUNKS = [256, 1 << 16];

export class PanelField implements Evaluator {
  private readonly trees: (PanelCells | undefined)[] = [];
  private readonly point = new Float64Array(4);
  private readonly offset = new Float64Array(2);
  private readonly result = new Float64Array(2);

  constructor(private readonly snapshot: PanelSnapshot) {}

  /** The cells of the function, or for 1 of its derivative. */
  private cellsOf(derivative: number): PanelCells {
    const made = this.trees[derivative];
    if (made) return made;
    const { panels, value, slope, precision, scale, thickness, mean, budget, bounded } = this.snapshot;
    const sources = new Sources(panels, derivative ? slope : value, expansionsFor(precision));
    if (bounded) sources.dropCharge();
    return (this.trees[derivative] = new PanelCells(panels, sources, {
      scale,
      thickness,
      mean,
      budget: derivative ? budget / scale : budget,
    }));
  }

  private angles(x: number, y: number, dx: number, dy: number): number {
    const { cuts, paired } = this.snapshot;
    const hub = paired ? Math.atan2(y - cuts[1] + dy, x - cuts[0] + dx) : 0;
    let total = 0;
    for (let j = 0; j < cuts.length; j += 3) {
      const angle = Math.atan2(y - cuts[j + 1] + dy, x - cuts[j] + dx) - hub;
      total += cuts[j + 2] * (paired ? angle - TWO_PI * Math.round(angle / TWO_PI) : angle);
    }
    return total;
  }

  /** Sums at `point` plus `offset` into `result`. A side of 0 asks for the mean of both sides of the panel `forced`. */
  private sum(derivative: number, local: Local, forced: number, side: number): void {
    const { point, offset, result, snapshot } = this;
    const { cores } = snapshot;
    const { sources } = this.cellsOf(derivative);
    let shrink = 1;
    let power = 0;
    for (let j = 0; j < cores.length && shrink === 1; j += 4) {
      const [x, y] = [0, 1].map((k) => point[k] - cores[j + k] + point[k + 2] + offset[k]);
      if (!(Math.hypot(x, y) < cores[j + 2] / 2) || (!derivative && cores[j + 3] > -1)) continue;
      shrink = Math.hypot(x, y) / cores[j + 2];
      power = cores[j + 3];
      movePoint([cores[j], cores[j + 1], 0, 0], 0, x / shrink, y / shrink, point, 0);
      offset.fill(0);
      // An edge may have bent a little by the rim of the core.
      const { panels } = snapshot;
      const contact =
        forced >= 0 || !isInDomain(panels, point) ? contactOf(panels, point, cores[j + 2] / 4) : undefined;
      if (contact && panels.sides[contact.panel] !== BOTH_SIDES) side = panels.sides[contact.panel] === 1 ? 1 : -1;
      if (contact) project(panels, (forced = contact.panel), point, offset);
      if (derivative || !snapshot.logarithmic) continue;
      const slopes = this.cellsOf(1);
      slopes.sources.sumAt(slopes.cells[0]!, point, offset, forced, side || 1, result);
      const gain = (snapshot.scale * (result[0] * x - result[1] * y) * Math.log(shrink)) / shrink;
      this.sum(0, local, forced, side);
      result[0] += gain;
      return;
    }
    if (shrink < 1) local = this.cellsOf(derivative).cells[0]!;
    sources.sumAt(local, point, offset, forced, side || 1, result);
    if (side === 0 && forced >= 0) {
      const [re, im] = result;
      sources.sumAt(local, point, offset, forced, -1, result);
      result.set([(re + result[0]) / 2, (im + result[1]) / 2]);
    }
    if (derivative) for (let k = 0; k < 2; k++) result[k] *= shrink ** power;
    else if (snapshot.cuts.length > 0)
      result[0] += this.angles(point[0], point[1], point[2] + offset[0], point[3] + offset[1]);
  }

  /** One target, into `result`. */
  private evaluateAt(derivative: number, userX: number, userY: number): void {
    const { point, offset, result, snapshot } = this;
    const { panels, scale, thickness, mean } = snapshot;
    const cells = this.cellsOf(derivative);
    const x = userX / scale;
    const y = userY / scale;
    if (!(Number.isFinite(x) && Number.isFinite(y) && userY >= snapshot.floor)) return void result.fill(NaN);
    if (evaluateSidedAt(cells.settings, cells.tree, cells.records, userX, userY, result)) {
      if (!derivative && snapshot.cuts.length > 0) result[0] += this.angles(x, y, 0, 0);
      return;
    }
    const before = cells.recordLength;
    const cell = cells.visit(x, y);
    if (cells.recordLength > before) return this.evaluateAt(derivative, userX, userY);
    point.fill(0)[0] = x;
    point[1] = y;
    offset.fill(0);
    const contact = cell.clear ? undefined : contactOf(panels, point, thickness);
    const inside = cell.clear || (!contact?.exact && isInDomain(panels, point));
    if (inside && !(contact && mean)) return this.sum(derivative, cell, -1, 0);
    if (!contact) return void result.fill(NaN);
    project(panels, contact.panel, point, offset);
    const sides = panels.sides[contact.panel];
    this.sum(derivative, cell, contact.panel, sides === BOTH_SIDES ? (mean ? 0 : contact.side) : sides === 1 ? 1 : -1);
  }

  /** The value and the gradient on one side of a panel, 1 for the left, over the point at `position`. */
  beside(panel: number, side: number, position: Float64Array, derivative: number): number[] {
    this.point.set(position);
    project(this.snapshot.panels, panel, this.point, this.offset);
    this.sum(derivative, this.cellsOf(derivative).cells[0]!, panel, side);
    return derivative ? [this.result[0], -this.result[1]] : [this.result[0]];
  }

  private evaluate(derivative: number, targets: Float64Array, progress?: Progress): Float64Array {
    const { floor, cuts, scale } = this.snapshot;
    const count = targets.length / 2;
    const components = derivative + 1;
    const out = new Float64Array(components * count);
    const cells = this.cellsOf(derivative);
    const left = new Int32Array(Math.min(count, CHUNKS[1]));
    for (let first = 0, end: number; first < count; first = end) {
      end = Math.min(count, first + Math.max(CHUNKS[0], Math.min(first, CHUNKS[1])));
      const part = out.subarray(components * first, components * end);
      const [tree, records] = [cells.tree.subarray(0, cells.treeLength), cells.records.subarray(0, cells.recordLength)];
      // The kernel pays only if the targets outweigh the copy of the cells.
      const direct = 256 * (end - first) < records.length;
      const leftCount = direct
        ? end - first
        : evaluateSided(
            cells.settings,
            tree,
            records,
            targets.subarray(2 * first, 2 * end),
            end - first,
            components,
            part,
            left,
          );
      for (let i = first; i < end && floor > -Infinity; i++)
        if (targets[2 * i + 1] < floor) out.fill(NaN, components * i, components * (i + 1));
      for (let i = first; i < end && !derivative && cuts.length > 0; i++)
        out[i] += this.angles(targets[2 * i] / scale, targets[2 * i + 1] / scale, 0, 0);
      for (let j = 0; j < leftCount; j++) {
        const i = first + (direct ? j : left[j]);
        this.evaluateAt(derivative, targets[2 * i], targets[2 * i + 1]);
        out[components * i] = this.result[0];
        if (derivative) out[2 * i + 1] = -this.result[1];
      }
      progress?.(end / count);
    }
    return out;
  }

  at(point: ArrayLike<number>): number {
    this.evaluateAt(0, point[0], point[1]);
    return this.result[0];
  }

  values(targets: Float64Array, progress?: Progress): Float64Array {
    return this.evaluate(0, targets, progress);
  }

  gradients(targets: Float64Array): Float64Array {
    return this.evaluate(1, targets);
  }
}
