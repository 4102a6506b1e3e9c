// Harmonic series tabulated in θ, so that a value costs O(orders) operations in place of O(degrees · orders).

import type { SurfaceData } from "../../geometry/surfaces/surface.js";
import { evaluateFields } from "../../kernels/fields.js";
import { workspace } from "../../kernels/kernel.js";
import { TAPS } from "../../kernels/rings.js";
import { degreeSizes, orderCount, turningRates } from "../../numerics/harmonics.js";
import { latitudeModes, latitudesAt, type Latitudes } from "../../numerics/sphere-grid.js";
import { EPSILON, sum } from "../../numerics/vectors.js";

/** Interpolation from TAPS equal steps h errs by this times (kh)^TAPS on a wave of frequency k. */
const TAP_ERROR = 2.2e-4;

/** The step in θ at which Lagrange's formula interpolates some series to rounding, and the latitudes of its rows. */
export function tableRows(fields: readonly Float64Array[]): { step: number; latitudes: Latitudes } {
  const frequencies = fields.map(degreeSizes).map((sizes) => {
    const error = TAP_ERROR * sum(sizes.map((size, l) => size * l ** TAPS));
    return (error / (EPSILON * sum(sizes))) ** (1 / TAPS) || 1;
  });
  const intervals = Math.ceil(Math.PI * Math.max(...frequencies));
  const step = Math.PI / intervals;
  const thetas = Float64Array.from({ length: intervals + TAPS }, (_, r) => (r + 1 - TAPS / 2) * step);
  return { step, latitudes: latitudesAt(thetas) };
}

/** An even number of series, in the layout of kernels/fields.ts. */
export class FieldTable {
  readonly rows: Float64Array;
  readonly orders: number;
  readonly step: number;
  private readonly fields: number;

  constructor(series: readonly Float64Array[]) {
    const fields = (this.fields = series.length);
    const orders = (this.orders = Math.max(...series.map((field) => orderCount(field))));
    const { step, latitudes } = tableRows(series);
    const count = latitudes.thetas.length;
    const padded = latitudes.cosines.length;
    const rows = (this.rows = new Float64Array(count * 2 * orders * fields));
    this.step = step;
    series.forEach((field, f) => {
      const modes = latitudeModes(field, latitudes, orders);
      for (let k = 0; k < 2 * orders; k++)
        for (let r = 0; r < count; r++) rows[(2 * orders * r + k) * fields + f] = modes[k * padded + r];
    });
  }

  /** The values at unit vectors, as [direction][series]. */
  at(directions: Float64Array): Float64Array {
    const { rows, fields, orders, step } = this;
    const count = directions.length / 3;
    const out = new Float64Array(count * fields);
    evaluateFields(rows, fields, orders, step, directions, count, out, workspace(2 * orders * fields));
    return out;
  }
}

/** Entries of `surfaceTable` for each direction. */
export const SURFACE_FIELDS = 12;

const surfaceTables = /* @__PURE__ */ new WeakMap<SurfaceData, FieldTable>();

/** The position, and its rates of change under turns about the x, y and z axes. All users of a surface share it. */
export function surfaceTable(surface: SurfaceData): FieldTable {
  if (!surfaceTables.has(surface)) {
    const rates = surface.series.map(turningRates);
    const turns = [0, 1, 2].flatMap((axis) => rates.map((rate) => rate[axis]));
    surfaceTables.set(surface, new FieldTable([...surface.series, ...turns]));
  }
  return surfaceTables.get(surface)!;
}
