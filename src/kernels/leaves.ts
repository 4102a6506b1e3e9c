// The leaves of the quadtree: from a cell's expansions and near nodes to its record in kernels/cells.ts. This is the
// twin's half of `growCells`. A series is its interleaved complex coefficients, from the constant term up.

import { HEADER } from "./cells.js";
import { TERMS } from "./multipole.js";

const SIZE = 2 * TERMS;
/** A node's share of the curve is half a step each way, and a step is 2π|w| long. The rest is slack for a changing speed. */
export const COVER_PER_WEIGHT = 0.55 * 2 * Math.PI;

/** A disc with its three local expansions, in ζ = (z − centre) / radius. */
export interface Leaf {
  readonly x: number;
  readonly y: number;
  readonly radius: number;
  readonly denominator: Float64Array;
  readonly numerator: Float64Array;
  readonly smooth: Float64Array;
  /** The near nodes, as (first, end) offsets into the packed nodes. */
  readonly runs: readonly number[];
  /** The indices of the near logarithms. */
  readonly nearLogs: number[];
  /** Whether the whole disc is known to lie in the domain. */
  readonly inside: boolean;
}

const top = /* @__PURE__ */ new Float64Array(SIZE);
const bottom = /* @__PURE__ */ new Float64Array(SIZE);
const quotient = /* @__PURE__ */ new Float64Array(SIZE);

/** The quotient of two series, to as many terms as the first has: q_k = (a_k − Σ_{j<k} q_j b_{k−j}) / b_0. O(p²). */
export function divideSeries(
  a: Float64Array,
  b: Float64Array,
  out: Float64Array = new Float64Array(a.length),
): Float64Array {
  const square = b[0] ** 2 + b[1] ** 2;
  for (let k = 0; k < a.length; k += 2) {
    let re = a[k];
    let im = a[k + 1];
    for (let j = 0; j < k; j += 2) {
      re -= out[j] * b[k - j] - out[j + 1] * b[k - j + 1];
      im -= out[j] * b[k - j + 1] + out[j + 1] * b[k - j];
    }
    out[k] = (re * b[0] + im * b[1]) / square;
    out[k + 1] = (im * b[0] - re * b[1]) / square;
  }
  return out;
}

/** Adds strength · log(1 − (x + iy)·ζ) = −strength Σ (x + iy)^k ζ^k / k. */
export function addLogarithm(series: Float64Array, strength: number, x: number, y: number): void {
  for (let k = 1, re = -strength * x, im = -strength * y; 2 * k < series.length; k++) {
    series[2 * k] += re / k;
    series[2 * k + 1] += im / k;
    const next = re * x - im * y;
    im = re * y + im * x;
    re = next;
  }
}

/** Adds (re + i·im) / (1 − (x + iy)·ζ). */
export function addGeometric(series: Float64Array, re: number, im: number, x: number, y: number): void {
  for (let k = 0; k < series.length; k += 2) {
    series[k] += re;
    series[k + 1] += im;
    const next = re * x - im * y;
    im = re * y + im * x;
    re = next;
  }
}

/** How many terms leave out no more than `budget` on the unit disc, rounded up to a multiple of 4 unless it is 1. */
function termsNeeded(series: Float64Array, budget: number): number {
  let k = SIZE - 2;
  while (k > 0 && (budget -= Math.abs(series[k]) + Math.abs(series[k + 1])) >= 0) k -= 2;
  return k === 0 ? 1 : 4 * ((k >> 3) + 1);
}

/** Whether the boundary keeps out of the disc: each near node's share of it lies in a disc round that node. */
export function isClear({ x, y, radius, runs }: Leaf, nodes: Float64Array, roundingMargin: number): boolean {
  for (let r = 0; r < runs.length; r += 2) {
    for (let q = runs[r]; q < runs[r + 1]; q += q & 1 ? 11 : 1) {
      const reach = radius + (COVER_PER_WEIGHT + roundingMargin) * Math.sqrt(nodes[q + 4] ** 2 + nodes[q + 6] ** 2);
      if ((nodes[q] - x) ** 2 + (nodes[q + 2] - y) ** 2 < reach * reach) return false;
    }
  }
  return true;
}

/** Re Σ w_j / (y_j − c) over the near nodes, at the centre c. */
export function nearDenominator({ x, y, runs }: Leaf, nodes: Float64Array): number {
  let total = 0;
  for (let r = 0; r < runs.length; r += 2) {
    for (let q = runs[r]; q < runs[r + 1]; q += q & 1 ? 11 : 1) {
      const rx = nodes[q] - x;
      const ry = nodes[q + 2] - y;
      total += (nodes[q + 4] * rx + nodes[q + 6] * ry) / (rx * rx + ry * ry);
    }
  }
  return total;
}

/**
 * The series of N / D, near nodes included by q / (y − z) = q / (y − c) ÷ (1 − ζ·radius / (y − c)). The poles of the two
 * sums cancel, so their quotient converges far faster than either.
 */
function collapse({ x, y, radius, runs, numerator, denominator }: Leaf, nodes: Float64Array): Float64Array {
  top.set(numerator);
  bottom.set(denominator);
  for (let r = 0; r < runs.length; r += 2) {
    for (let q = runs[r]; q < runs[r + 1]; q += q & 1 ? 11 : 1) {
      const square = (nodes[q] - x) ** 2 + (nodes[q + 2] - y) ** 2;
      const re = (nodes[q] - x) / square;
      const im = (y - nodes[q + 2]) / square;
      for (let p = q + 4, series = bottom; p <= q + 8; p += 4, series = top)
        addGeometric(
          series,
          nodes[p] * re - nodes[p + 2] * im,
          nodes[p] * im + nodes[p + 2] * re,
          radius * re,
          radius * im,
        );
    }
  }
  return divideSeries(top, bottom, quotient);
}

/**
 * Writes the cheapest record that errs by no more than `precision` in D and `budget` in N and S, from `records[start]`
 * on, and returns its end.
 */
export function writeRecord(
  leaf: Leaf,
  nodes: Float64Array,
  logs: Float64Array,
  precision: number,
  budget: number,
  records: Float64Array,
  start: number,
): number {
  const { numerator, denominator, nearLogs } = leaf;
  const collapsed = leaf.inside && termsNeeded(collapse(leaf, nodes), budget) < TERMS;
  if (collapsed) for (let k = 0; k < SIZE; k++) quotient[k] += leaf.smooth[k];
  const smooth = collapsed ? quotient : leaf.smooth;
  const smoothTerms = termsNeeded(smooth, budget);
  const ratioTerms = collapsed ? 0 : Math.max(4, termsNeeded(numerator, budget), termsNeeded(denominator, precision));
  const runs = collapsed ? [] : leaf.runs;
  records.set([leaf.x, leaf.y, 1 / leaf.radius, smoothTerms, ratioTerms, runs.length / 2, nearLogs.length, 0], start);
  let p = start + HEADER;
  for (let k = 0; k < 2 * smoothTerms; k++) records[p++] = smooth[k];
  for (let k = 0; k < 2 * ratioTerms; k++) records[p++] = numerator[k];
  for (let k = 0; k < 2 * ratioTerms; k++) records[p++] = denominator[k];
  for (const offset of runs) records[p++] = offset;
  for (const k of nearLogs) for (let i = 0; i < 3; i++) records[p++] = logs[3 * k + i];
  return p;
}
