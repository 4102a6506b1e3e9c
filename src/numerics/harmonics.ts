// Series of real orthonormal spherical harmonics, without the Condon–Shortley sign. A series of the degrees below n
// has n² coefficients; degree l and order m is at l·(l + 1) + m, and a negative order is a sine.

import { evaluateHarmonics, orderStart } from "../kernels/harmonics.js";
import { workspace } from "../kernels/kernel.js";
import { cachedBySize } from "./cache.js";
import { largest } from "./vectors.js";

/** The first coefficient of the constant 1. */
export const ROOT_FOUR_PI = 3.5449077018110318;

/** The n of a series: its degrees are those below n. */
export function degreeCount(series: Float64Array): number {
  return Math.round(Math.sqrt(series.length));
}

/** A copy of the series, cut or padded to the degrees below n. */
export function resize(series: Float64Array, n: number): Float64Array {
  const out = new Float64Array(n * n);
  out.set(series.subarray(0, n * n));
  return out;
}

/** The series with each degree multiplied by its own factor. */
export function scaleDegrees(series: Float64Array, factor: (degree: number) => number): Float64Array {
  const out = new Float64Array(series.length);
  for (let l = 0, i = 0; i < out.length; l++)
    for (const scale = factor(l); i < (l + 1) * (l + 1); i++) out[i] = scale * series[i];
  return out;
}

/** The root mean square over the sphere of each part, when `partOf` sorts the harmonics into n parts. */
function sizesBy(series: Float64Array, partOf: (degree: number, order: number) => number): Float64Array {
  const squares = new Float64Array(degreeCount(series));
  // The scaling keeps the squares from overflow and underflow.
  const unit = largest(series) || 1;
  for (let l = 0, i = 0; l < squares.length; l++)
    for (let m = -l; m <= l; m++) squares[partOf(l, Math.abs(m))] += (series[i++] / unit) ** 2;
  return squares.map((square) => (unit * Math.sqrt(square)) / ROOT_FOUR_PI);
}

/** The root mean square over the sphere of each degree's part. */
export function degreeSizes(series: Float64Array): Float64Array {
  return sizesBy(series, (degree) => degree);
}

/** The root mean square over the sphere of each order's part. */
export function orderSizes(series: Float64Array): Float64Array {
  return sizesBy(series, (_, order) => order);
}

/** One more than the highest order that has a coefficient above `floor`. */
export function orderCount(series: Float64Array, floor = 0): number {
  let count = 1;
  for (let l = degreeCount(series) - 1; l >= count; l--) {
    for (let m = l; m >= count; m--) {
      if (Math.abs(series[l * (l + 1) + m]) > floor || Math.abs(series[l * (l + 1) - m]) > floor) count = m + 1;
    }
  }
  return count;
}

/** A copy with the degrees below n, and zeros for the orders from which on no coefficient passes `floor`, or from `mostOrders` on. */
export function trim(series: Float64Array, n: number, floor: number, mostOrders = n): Float64Array {
  const kept = resize(series, n);
  const orders = Math.min(mostOrders, orderCount(kept, floor));
  for (let l = orders; l < n; l++)
    kept.fill(0, l * l, l * (l + 1) - orders + 1).fill(0, l * (l + 1) + orders, (l + 1) * (l + 1));
  return kept;
}

/** The recurrence coefficients of the Legendre functions, in the kernels' layout. */
export const recurrenceTable = /* @__PURE__ */ cachedBySize(2048, (n: number): Float64Array => {
  const table = new Float64Array(orderStart(n, n + (n & 1)));
  for (let m = 0; m < n; m++) {
    for (let l = m, slot = orderStart(n, m); l < n; l++, slot += 4) {
      const above = (l + 1) * (l + 1);
      table[slot] = Math.sqrt((4 * above - 1) / (above - m * m));
      table[slot + 2] = l === m ? 0 : table[slot] / table[slot - 4];
    }
  }
  return table;
});

/** Prepares several series for evaluation together. The result maps unit vectors to values, [direction][series]. */
export function harmonicEvaluator(fields: readonly Float64Array[]): (directions: Float64Array) => Float64Array {
  const n = Math.max(...fields.map(degreeCount));
  const orders = Math.max(...fields.map((field) => orderCount(field)));
  const packed = new Float64Array(fields.length * orderStart(n, orders + (orders & 1)));
  const table = recurrenceTable(n);
  for (let m = 0, slot = 0; m < orders; m += 2) {
    for (const field of fields) {
      for (let l = m; l < n; l++, slot += 4) {
        const centre = l * (l + 1);
        const nextCentre = (l + 1) * (l + 2);
        if (centre < field.length) {
          packed[slot] = field[centre + m];
          packed[slot + 2] = m === 0 ? 0 : field[centre - m];
        }
        if (nextCentre < field.length) {
          packed[slot + 1] = field[nextCentre + m + 1];
          packed[slot + 3] = field[nextCentre - m - 1];
        }
      }
    }
  }
  return (directions) => {
    const count = directions.length / 3;
    const out = new Float64Array(count * fields.length);
    evaluateHarmonics(packed, n, orders, fields.length, table, directions, count, out, workspace(4 * n));
    return out;
  };
}

/**
 * The three components of p × ∇f on the unit sphere, which are the rates of change of f under turns about the axes.
 * Unlike derivatives in θ and φ they are smooth at the poles, and they keep the degree.
 */
export function turningRates(series: Float64Array): [Float64Array, Float64Array, Float64Array] {
  const x = new Float64Array(series.length);
  const y = new Float64Array(series.length);
  const z = new Float64Array(series.length);
  for (let l = 1, n = degreeCount(series); l < n; l++) {
    for (let m = 0, centre = l * (l + 1); m < l; m++) {
      const link = Math.sqrt(((l - m) * (l + m + 1)) / (m === 0 ? 2 : 4));
      const cos = centre + m;
      const sin = centre - m;
      x[sin - 1] += link * series[cos];
      x[cos] -= link * series[sin - 1];
      y[cos + 1] -= link * series[cos];
      y[cos] += link * series[cos + 1];
      z[cos + 1] = (m + 1) * series[sin - 1];
      z[sin - 1] = -(m + 1) * series[cos + 1];
      if (m === 0) continue;
      x[cos + 1] -= link * series[sin];
      x[sin] += link * series[cos + 1];
      y[sin - 1] -= link * series[sin];
      y[sin] += link * series[sin - 1];
    }
  }
  return [x, y, z];
}
