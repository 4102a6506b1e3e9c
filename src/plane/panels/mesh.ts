// The discretisation: each edge cut into panels, each of its own order, as the arrays that the kernels read.
// Lengths are the user's divided by a power of two that makes the whole less than 1 across, where the single layer is
// positive definite.

import { joinBoxes, boxOf, measureBox } from "../../geometry/curves/box-tree.js";
import { bendBetween, offsetOn, sagOf } from "../../geometry/curves/piece.js";
import { bendValues, heightOver, parameterOver } from "../../kernels/bends.js";
import { invertMatrix } from "../../kernels/dense.js";
import { gap, SAMPLE_SIZE } from "../../kernels/panel-sums.js";
import * as slots from "../../kernels/panels.js";
import { panelTables, shapeValues } from "../../numerics/legendre.js";
import type { Spot } from "../../numerics/spots.js";
import { powerOfTwoAbove } from "../../numerics/vectors.js";
import { buildPanelTree, movePoint, type PanelTree } from "../multipole/panel-tree.js";
import type { Layout } from "./graph.js";

const { PANEL_SIZE, PANEL_END, HALF_CHORD, INSET } = slots;

export interface Panel {
  readonly edge: number;
  readonly from: Spot;
  readonly to: Spot;
  /** The degree of its densities, and its number of nodes. */
  readonly order: number;
}

/**
 * The matrix from a bent panel's shapes, which are polynomials in Re ζ, to the Legendre series in ζ that takes their
 * values at the even samples. Row j is the series of shape j. O(p³).
 */
function transformOf(order: number, heights: Float64Array): Float64Array {
  const n = order + 1;
  const { samples } = panelTables(order);
  // The complex matrix P_k(ζ_i), written as a real one.
  const matrix = new Float64Array(4 * n * n);
  for (let i = 0; i < n; i++) {
    const [x, y] = [samples[2 * i], heights[2 * i]];
    for (let k = 0, re = 1, im = 0, backRe = 0, backIm = 0; k < n; k++) {
      const slot = 4 * n * i + 2 * k;
      matrix[slot] = matrix[slot + 2 * n + 1] = re;
      matrix[slot + 1] = -(matrix[slot + 2 * n] = im);
      const nextRe = ((2 * k + 1) * (x * re - y * im) - k * backRe) / (k + 1);
      const nextIm = ((2 * k + 1) * (x * im + y * re) - k * backIm) / (k + 1);
      backRe = re;
      backIm = im;
      re = nextRe;
      im = nextIm;
    }
  }
  invertMatrix(matrix, 2 * n, new Float64Array(2 * n));
  const transform = new Float64Array(2 * n * n);
  for (let i = 0; i < n; i++) {
    shapeValues(samples[2 * i], order).forEach((value, j) => {
      for (let k = 0; k < 2 * n; k++) transform[2 * n * j + k] += matrix[2 * n * k + 2 * i] * value;
    });
  }
  return transform;
}

function concatenate(parts: readonly Float64Array[]): Float64Array {
  const whole = new Float64Array(parts.reduce((total, part) => total + part.length, 0));
  parts.reduce((offset, part) => (whole.set(part, offset), offset + part.length), 0);
  return whole;
}

export class Mesh {
  readonly scale: number;
  readonly tree: PanelTree;
  readonly samples: Float64Array;
  readonly transforms: Float64Array;
  /** At each sample: the panel's own parameter s, Im ζ, and the user's length for each unit of Re ζ. */
  readonly heights: Float64Array;
  readonly parameters: Float64Array;
  readonly speeds: Float64Array;
  /** Where each panel's samples and its complex terms start, and last their totals. */
  readonly firstSamples = [0];
  readonly firstTerms = [0];
  /** The first panel of each edge, and last their number. */
  readonly firstPanels: number[] = [];
  /** The ends that meet at each vertex, and then at each joint within an edge. End 2k starts panel k; 2k + 1 ends it. */
  readonly joints: number[][];

  /** The panels are in the order of their edges, and in order along each. */
  constructor(
    readonly layout: Layout,
    readonly panels: readonly Panel[],
  ) {
    const scale = (this.scale = powerOfTwoAbove(
      2 * measureBox(layout.edges.map(({ piece }) => boxOf(piece)).reduce(joinBoxes)).size,
    ));
    this.joints = layout.vertices.map(() => []);
    panels.forEach(({ edge, from, to, order }, k) => {
      this.firstSamples.push(this.firstSamples[k] + 2 * order + 1);
      this.firstTerms.push(this.firstTerms[k] + 2 * order + 2);
      if (from[0] === 0) this.firstPanels.push(k);
      if (from[0] === 0) this.joints[layout.edges[edge].ends[0]].push(2 * k);
      if (to[1] === 0) this.joints[layout.edges[edge].ends[1]].push(2 * k + 1);
      else this.joints.push([2 * k + 1, 2 * k + 2]);
    });
    this.firstPanels.push(panels.length);
    const total = this.firstSamples[panels.length];
    this.samples = new Float64Array(SAMPLE_SIZE * total);
    this.parameters = new Float64Array(total);
    this.heights = new Float64Array(total);
    this.speeds = new Float64Array(total);

    const records = new Float64Array(PANEL_SIZE * panels.length);
    const vertices = new Float64Array(4 * panels.length);
    const bends: Float64Array[] = [];
    const transforms: Float64Array[] = [];
    let [bendTotal, transformTotal] = [0, 0];
    panels.forEach(({ edge, from, to, order }, k) => {
      const { piece } = layout.edges[edge];
      const p = PANEL_SIZE * k;
      const anchorOf = (atStart: boolean): number[] =>
        [...(atStart ? piece.start : piece.end), 0, 0].map((x) => x / scale);
      [from, to].forEach((spot, end) => {
        const [x, y] = offsetOn(piece, spot);
        movePoint(anchorOf(spot[0] <= spot[1]), 0, x / scale, y / scale, records, p + PANEL_END * end);
      });
      vertices.set(anchorOf(from[0] <= to[1]), 4 * k);
      const [x, y] = [0, 1].map((i) => gap(records, p + PANEL_END + i, records, p + i) / 2);
      const bend = bendBetween(piece.bend, from, to);
      this.placeSamples(k, x, y, bend);
      const bent = bend.length > 0;
      records.set([x, y, Math.log(Math.hypot(x, y)), order, this.firstTerms[k], this.firstSamples[k]], p + HALF_CHORD);
      records.set([bendTotal, bend.length / 2, sagOf(bend), bent ? transformTotal : -1], p + slots.FIRST_BEND);
      if (!bent) return;
      bendTotal += bends[bends.push(bend) - 1].length;
      transformTotal +=
        transforms[transforms.push(transformOf(order, this.heights.subarray(this.firstSamples[k]))) - 1].length;
    });
    this.transforms = concatenate(transforms);
    this.tree = buildPanelTree(records, concatenate(bends), vertices);
  }

  /** Writes the samples of panel k, whose half chord is (x, y). */
  private placeSamples(k: number, x: number, y: number, bend: Float64Array): void {
    const { order } = this.panels[k];
    const half = this.scale * Math.hypot(x, y);
    panelTables(order).samples.forEach((xi, i) => {
      const [before, after] = [Math.max(INSET, 1 + xi), Math.max(INSET, 1 - xi)];
      const height = heightOver(bend, 0, bend.length / 2, before, after);
      const s = parameterOver(bend, 0, bend.length / 2, xi);
      const slope =
        ((1 - s * s) * bendValues[3] - 2 * s * bendValues[1]) /
        (1 - 2 * s * bendValues[0] + (1 - s * s) * bendValues[2]);
      const along = i <= order ? before : -after;
      const sample = this.firstSamples[k] + i;
      this.samples[SAMPLE_SIZE * sample] = along * x - height * y;
      this.samples[SAMPLE_SIZE * sample + 1] = along * y + height * x;
      this.samples[SAMPLE_SIZE * sample + 2] = i <= order ? slots.PANEL_START : PANEL_END;
      this.parameters[sample] = s;
      this.speeds[sample] = half * Math.sqrt(1 + slope * slope);
      this.heights[sample] = height;
    });
  }

  get nodes(): number {
    return this.firstTerms[this.panels.length] / 2 - this.panels.length;
  }

  /** The length of a panel's chord, in the user's units. */
  length(k: number): number {
    return 2 * this.scale * Math.exp(this.tree.panels[PANEL_SIZE * k + slots.LOG_HALF_CHORD]);
  }

  /** Adds the shapes that take the given values at panel k's even samples to every other slot of `out`, from `slot`. */
  addShapes(k: number, valueAt: (sample: number) => number, out: Float64Array, slot: number): void {
    const n = this.panels[k].order + 1;
    const { toShapes } = panelTables(n - 1);
    const first = valueAt(this.firstSamples[k]);
    out[slot] += first;
    out[slot + 2] += first;
    for (let i = 1; i < n; i++) {
      const rise = valueAt(this.firstSamples[k] + 2 * i) - first;
      for (let j = 1; j < n && rise !== 0; j++) out[slot + 2 * j] += toShapes[j * n + i] * rise;
    }
  }

  /** Writes the complex Legendre series in ζ of the shapes of panel k, which start at `slot` in both arrays. */
  toLegendre(k: number, shapes: Float64Array, out: Float64Array, slot: number): void {
    const size = 2 * this.panels[k].order + 2;
    const transform = this.tree.panels[PANEL_SIZE * k + slots.TRANSFORM];
    out.fill(0, slot, slot + size);
    for (let i = slot; i < slot + 2; i++) out[i] = (shapes[i] + shapes[i + 2]) / 2;
    // The constant is kept apart, so that it adds no rounding to the other terms.
    for (let j = 2; j < size; j += 2) {
      const re = j === 2 ? (shapes[slot + 2] - shapes[slot]) / 2 : shapes[slot + j];
      const im = j === 2 ? (shapes[slot + 3] - shapes[slot + 1]) / 2 : shapes[slot + j + 1];
      if (transform < 0) {
        out[slot + j] += re / (j - 1);
        out[slot + j + 1] += im / (j - 1);
        if (j > 2) out[slot + j - 4] -= re / (j - 1);
        if (j > 2) out[slot + j - 3] -= im / (j - 1);
        continue;
      }
      for (let i = 0, t = transform + (j / 2) * size; i < size; i += 2, t += 2) {
        const x = this.transforms[t] - (j === 2 ? this.transforms[t - size] : 0);
        const y = this.transforms[t + 1] - (j === 2 ? this.transforms[t + 1 - size] : 0);
        out[slot + i] += re * x - im * y;
        out[slot + i + 1] += re * y + im * x;
      }
    }
  }

  /** The kernels' terms g = (i/π) × the Legendre series, and the strength of each panel's logarithm. */
  sourcesOf(shapes: Float64Array): { terms: Float64Array; logs: Float64Array } {
    const terms = new Float64Array(shapes.length);
    const logs = new Float64Array(this.panels.length);
    for (let k = 0; k < logs.length; k++) {
      this.toLegendre(k, shapes, terms, this.firstTerms[k]);
      logs[k] = -shapes[this.firstTerms[k] + 3] / (2 * Math.PI);
    }
    for (let i = 0; i < terms.length; i += 2) {
      const re = terms[i];
      terms[i] = -terms[i + 1] / Math.PI;
      terms[i + 1] = re / Math.PI;
    }
    return { terms, logs };
  }
}
