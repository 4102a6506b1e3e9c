// Legendre polynomials on [−1, 1], and the tables that a panel of order p needs.

import { invertMatrix } from "../kernels/dense.js";
import { matrixProduct } from "../kernels/matrix.js";
import { cachedBySize } from "./cache.js";
import { gaussRule } from "./gauss.js";

/** P_0 to P_last at s, by Bonnet's recurrence. */
export function legendreValues(s: number, last: number): Float64Array {
  const values = new Float64Array(last + 1).fill(1);
  for (let k = 0; k < last; k++) values[k + 1] = ((2 * k + 1) * s * values[k] - k * (values[k - 1] ?? 0)) / (k + 1);
  return values;
}

/** The shapes up to `last` at s: (1 − s) / 2, (1 + s) / 2, and then ∫P_k = (P_(k+1) − P_(k−1)) / (2k + 1) for k ≥ 1. */
export function shapeValues(s: number, last: number): Float64Array {
  return legendreValues(s, last).map((value, j, all) =>
    j < 2 ? (1 + (2 * j - 1) * s) / 2 : (value - all[j - 2]) / (2 * j - 1),
  );
}

/** Writes a complex Legendre series at x + iy, by Clenshaw's recurrence, and returns `out`. */
export function legendreAt(series: Float64Array, x: number, y: number, out: Float64Array): Float64Array {
  let re = 0;
  let im = 0;
  for (let k = series.length / 2 - 1, backRe = 0, backIm = 0; k >= 0; k--) {
    const nextRe = series[2 * k] + ((2 * k + 1) * (x * re - y * im)) / (k + 1) - ((k + 1) * backRe) / (k + 2);
    const nextIm = series[2 * k + 1] + ((2 * k + 1) * (x * im + y * re)) / (k + 1) - ((k + 1) * backIm) / (k + 2);
    backRe = re;
    backIm = im;
    re = nextRe;
    im = nextIm;
  }
  out[0] = re;
  out[1] = im;
  return out;
}

/** The derivative of a complex Legendre series, from P′_(k+1) = (2k + 1) P_k + P′_(k−1). Its last term is 0. */
export function legendreDerivative(series: Float64Array): Float64Array {
  const out = new Float64Array(series.length);
  for (let i = series.length - 3; i >= 0; i--) {
    const k = i >> 1;
    out[i] = (2 * k + 1) * (series[i + 2] + (out[i + 4] ?? 0) / (2 * k + 5));
  }
  return out;
}

export interface PanelTables {
  /** 2p + 1 samples in rising order. The even ones are Lobatto's nodes, ends included, and the odd ones Gauss'. */
  readonly samples: Float64Array;
  /** The matrix from values at the even samples to the coefficients of the shapes. */
  readonly toShapes: Float64Array;
  /** Row i holds the weights of all samples in the integral from −1 to sample i. */
  readonly integrals: Float64Array;
}

/** The zero of P_p′ near s, by Newton's method on (1 − s²) P_p′ = p (P_(p−1) − s P_p). */
function lobattoNode(s: number, p: number): number {
  for (let pass = 0; pass < 8; pass++) {
    const values = legendreValues(s, p);
    s += (values[p - 1] - s * values[p]) / ((p + 1) * values[p]);
  }
  return s;
}

export const panelTables = /* @__PURE__ */ cachedBySize(1024, (p: number): PanelTables => {
  const { nodes } = gaussRule(p);
  const samples = new Float64Array(2 * p + 1).map((_, i) => {
    if (i & 1) return -nodes[i >> 1];
    return i === 0 || i === 2 * p ? i / p - 1 : lobattoNode(-(nodes[i / 2 - 1] + nodes[i / 2]) / 2, p);
  });
  const toShapes = new Float64Array((p + 1) ** 2);
  const n = samples.length;
  const [toLegendre, ofLegendre, integrals] = [0, 1, 2].map(() => new Float64Array(n * n));
  samples.forEach((s, i) => {
    if (i % 2 === 0) toShapes.set(shapeValues(s, p), (i / 2) * (p + 1));
    toLegendre.set(legendreValues(s, n - 1), i * n);
    ofLegendre.set(shapeValues(s, n).subarray(1), i * n);
    ofLegendre[i * n] *= 2;
  });
  invertMatrix(toLegendre, n, new Float64Array(n));
  matrixProduct(n, n, n, ofLegendre, toLegendre, integrals);
  invertMatrix(toShapes, p + 1, new Float64Array(p + 1));
  // The first two shapes take the end values exactly, so that neighbours agree to the last bit.
  toShapes.fill(0, 0, 2 * p + 2);
  toShapes[0] = toShapes[2 * p + 1] = 1;
  return { samples, toShapes, integrals };
});
