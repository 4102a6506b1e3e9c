// Fields on the sphere at any direction, from their Fourier modes in φ at equal steps of θ; and the side test.
//
// table   each row is [order][cosine, sine][field], with an even number of fields. Row r + TAPS/2 − 1 is at θ = r·step.
//         The side test's has twelve: the position X, and its rates of change r_k under turns about the three axes.
// frame   a matrix A by rows and a shift, which take a point to voxel coordinates; then the sign that turns
//         Σ p_k A r_(k+1) × A r_(k+2) outwards
// voxels  side³ entries, x fastest: OUTSIDE, INSIDE, UNKNOWN, or the number of a seed on the one sheet that is near
// seeds   SEED doubles each: in voxel coordinates a surface point, and the outward covector that gives true heights;
//         the point's direction; and the least height² / distance² that proves a side

import { defineSpaceKernel } from "./kernel.js";
import { interpolateRows } from "./rings.js";

export const OUTSIDE = -1;
export const INSIDE = -2;
export const UNKNOWN = -3;
export const SEED = 10;
const MOST_STEPS = 12;
/** A sheet that has a seed is nowhere this steep over any of its tangent planes. */
export const STEEP = 8;
/** Within this many voxels of a point, the surface is its tangent plane to rounding. */
const SETTLED = 1e-8;

function fieldsAt(
  table: Float64Array,
  fields: number,
  orders: number,
  step: number,
  directions: Float64Array,
  i: number,
  out: Float64Array,
  first: number,
  modes: Float64Array,
): void {
  const sine = Math.sqrt(directions[3 * i] ** 2 + directions[3 * i + 1] ** 2);
  const stepCos = sine > 0 ? directions[3 * i] / sine : 1;
  const stepSin = sine > 0 ? directions[3 * i + 1] / sine : 0;
  interpolateRows(table, Math.atan2(sine, directions[3 * i + 2]) / step, modes, 2 * orders * fields);
  for (let f = 0; f < fields; f++) out[first + f] = modes[f];
  for (let m = 1, cos = stepCos, sin = stepSin; m < orders; m++) {
    for (let f = 0, p = 2 * m * fields; f < fields; f++, p++)
      out[first + f] += modes[p] * cos + modes[p + fields] * sin;
    const next = cos * stepCos - sin * stepSin;
    sin = cos * stepSin + sin * stepCos;
    cos = next;
  }
}

/** The fields at unit vectors, as [direction][field]. `work` holds one row. O(orders·fields) each. */
export const evaluateFields = /* @__PURE__ */ defineSpaceKernel(
  "evaluateFields",
  ["kept", "value", "value", "value", "in", "value", "out", "work"],
  (
    table: Float64Array,
    fields: number,
    orders: number,
    step: number,
    directions: Float64Array,
    count: number,
    out: Float64Array,
    work: Float64Array,
  ): void => {
    for (let i = 0; i < count; i++) fieldsAt(table, fields, orders, step, directions, i, out, i * fields, work);
  },
);

function dotWith(values: Float64Array, first: number, x: number, y: number, z: number): number {
  return values[first] * x + values[first + 1] * y + values[first + 2] * z;
}

/** The offset of a target and the three rates. */
const r = /* @__PURE__ */ new Float64Array(12);

/**
 * The height of target i over the tangent plane at its direction p, which moves until that tells the side; or NaN.
 * With e the offset and N the normal, the Gauss–Newton step is δp_k = −r_k·(N × e) / |N|².
 */
function heightOver(
  table: Float64Array,
  orders: number,
  step: number,
  frame: Float64Array,
  targets: Float64Array,
  directions: Float64Array,
  i: number,
  work: Float64Array,
): number {
  for (let pass = 0; pass < MOST_STEPS; pass++) {
    fieldsAt(table, 12, orders, step, directions, i, r, 0, work);
    for (let k = 0; k < 3; k++) r[k] = targets[3 * i + k] - r[k];
    for (let v = 0; v < 12; v += 3) {
      const x = r[v];
      const y = r[v + 1];
      const z = r[v + 2];
      for (let k = 0; k < 3; k++) r[v + k] = dotWith(frame, 3 * k, x, y, z);
    }
    let nx = 0;
    let ny = 0;
    let nz = 0;
    for (let k = 0; k < 3; k++) {
      const a = k === 2 ? 3 : 6 + 3 * k;
      const b = k === 0 ? 9 : 3 * k;
      const weight = directions[3 * i + k];
      nx += weight * (r[a + 1] * r[b + 2] - r[a + 2] * r[b + 1]);
      ny += weight * (r[a + 2] * r[b] - r[a] * r[b + 2]);
      nz += weight * (r[a] * r[b + 1] - r[a + 1] * r[b]);
    }
    const square = nx * nx + ny * ny + nz * nz;
    const height = dotWith(r, 0, nx, ny, nz);
    const cx = ny * r[2] - nz * r[1];
    const cy = nz * r[0] - nx * r[2];
    const cz = nx * r[1] - ny * r[0];
    const aside = cx * cx + cy * cy + cz * cz;
    if (height * height > STEEP * STEEP * aside || aside < SETTLED * SETTLED * square) {
      let pace = 0;
      for (let k = 0; k < 3; k++) pace += (frame[k] * nx + frame[3 + k] * ny + frame[6 + k] * nz) ** 2;
      return height / Math.sqrt(pace);
    }
    let norm = 0;
    for (let k = 0; k < 3; k++) norm += (directions[3 * i + k] -= dotWith(r, 3 + 3 * k, cx, cy, cz) / square) ** 2;
    for (let k = 0, inverse = 1 / Math.sqrt(norm); k < 3; k++) directions[3 * i + k] *= inverse;
  }
  return NaN;
}

/** The twin of `locateTargets`. For a few targets it is the faster, since nothing is copied. */
export function locateTargetsTwin(
  voxels: Int32Array,
  side: number,
  seeds: Float64Array,
  frame: Float64Array,
  table: Float64Array,
  orders: number,
  step: number,
  sign: number,
  slack: number,
  targets: Float64Array,
  m: number,
  depths: Float64Array,
  directions: Float64Array,
  work: Float64Array,
): void {
  for (let i = 0; i < m; i++) {
    const x = dotWith(frame, 0, targets[3 * i], targets[3 * i + 1], targets[3 * i + 2]) + frame[9];
    const y = dotWith(frame, 3, targets[3 * i], targets[3 * i + 1], targets[3 * i + 2]) + frame[10];
    const z = dotWith(frame, 6, targets[3 * i], targets[3 * i + 1], targets[3 * i + 2]) + frame[11];
    const within = x >= 0 && y >= 0 && z >= 0 && x < side && y < side && z < side;
    const voxel = within
      ? voxels[((z | 0) * side + (y | 0)) * side + (x | 0)]
      : Math.abs(x + y + z) < 1e20
        ? OUTSIDE
        : UNKNOWN;
    let height = voxel === OUTSIDE ? Infinity : voxel === INSIDE ? -Infinity : NaN;
    for (let k = 0; k < 3; k++) directions[3 * i + k] = voxel < 0 ? 0 : seeds[SEED * voxel + 6 + k];
    if (voxel >= 0) {
      const seed = SEED * voxel;
      const dx = x - seeds[seed];
      const dy = y - seeds[seed + 1];
      const dz = z - seeds[seed + 2];
      height = dotWith(seeds, seed + 3, dx, dy, dz);
      if (!(height * height > seeds[seed + 9] * (dx * dx + dy * dy + dz * dz)))
        height = frame[12] * heightOver(table, orders, step, frame, targets, directions, i, work);
    }
    depths[i] = sign * height + slack;
  }
}

/**
 * For each of m targets, sign · (its height above the surface) + slack, and the direction of a surface point about
 * that near. The height is right in sign and roughly in size: infinite where no surface is near, and NaN where the
 * voxels cannot tell. `work` holds one row and twelve doubles.
 */
export const locateTargets = /* @__PURE__ */ defineSpaceKernel(
  "locateTargets",
  ["kept", "value", "kept", "kept", "kept", "value", "value", "value", "value", "in", "value", "out", "out", "work"],
  locateTargetsTwin,
);
