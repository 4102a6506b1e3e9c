// Direct sums in space. `sources` is eight rows of n doubles, with n a multiple of 4: x, y, z, the density μ, the
// weighted normal N (three rows) and the weighted charge q. A target is x, y, z and the value μ* to subtract from μ.

import { defineSpaceKernel } from "./kernel.js";

export const SOURCE_ROWS = 8;

export function layerSumTwin(
  sources: Float64Array,
  n: number,
  targets: Float64Array,
  m: number,
  out: Float64Array,
): void {
  for (let i = 0; i < m; i += 2) {
    const a = 4 * i;
    const b = 4 * Math.min(i + 1, m - 1);
    const ax = targets[a];
    const ay = targets[a + 1];
    const az = targets[a + 2];
    const aAnchor = targets[a + 3];
    const bx = targets[b];
    const by = targets[b + 1];
    const bz = targets[b + 2];
    const bAnchor = targets[b + 3];
    let aSum = 0;
    let bSum = 0;
    for (let j = 0; j < n; j++) {
      const x = sources[j];
      const y = sources[n + j];
      const z = sources[2 * n + j];
      const density = sources[3 * n + j];
      const nx = sources[4 * n + j];
      const ny = sources[5 * n + j];
      const nz = sources[6 * n + j];
      const charge = sources[7 * n + j];
      const ux = ax - x;
      const uy = ay - y;
      const uz = az - z;
      const u2 = ux * ux + uy * uy + uz * uz;
      aSum += ((density - aAnchor) * (ux * nx + uy * ny + uz * nz) + charge * u2) / (u2 * Math.sqrt(u2));
      const vx = bx - x;
      const vy = by - y;
      const vz = bz - z;
      const v2 = vx * vx + vy * vy + vz * vz;
      bSum += ((density - bAnchor) * (vx * nx + vy * ny + vz * nz) + charge * v2) / (v2 * Math.sqrt(v2));
    }
    out[b / 4] = bSum;
    out[i] = aSum;
  }
}

/** out[i] = Σ_j (μ_j − μ*) N_j·r / |r|³ + q_j / |r|, with r = x_i − y_j. O(n·m). */
export const layerSum = /* @__PURE__ */ defineSpaceKernel(
  "layerSum",
  ["in", "value", "in", "value", "out"],
  layerSumTwin,
);

export function layerGradientSumTwin(
  sources: Float64Array,
  n: number,
  targets: Float64Array,
  m: number,
  out: Float64Array,
): void {
  for (let i = 0; i < m; i++) {
    const x = targets[4 * i];
    const y = targets[4 * i + 1];
    const z = targets[4 * i + 2];
    const anchor = targets[4 * i + 3];
    let gx = 0;
    let gy = 0;
    let gz = 0;
    for (let j = 0; j < n; j++) {
      const rx = x - sources[j];
      const ry = y - sources[n + j];
      const rz = z - sources[2 * n + j];
      const nx = sources[4 * n + j];
      const ny = sources[5 * n + j];
      const nz = sources[6 * n + j];
      const square = rx * rx + ry * ry + rz * rz;
      const inverse = 1 / square;
      const cube = Math.sqrt(square) * inverse * inverse;
      const dipole = (sources[3 * n + j] - anchor) * cube;
      const radial = 3 * inverse * dipole * (rx * nx + ry * ny + rz * nz) + sources[7 * n + j] * cube;
      gx += dipole * nx - radial * rx;
      gy += dipole * ny - radial * ry;
      gz += dipole * nz - radial * rz;
    }
    out[3 * i] = gx;
    out[3 * i + 1] = gy;
    out[3 * i + 2] = gz;
  }
}

/** The gradient of `layerSum` at each target, interleaved. O(n·m). */
export const layerGradientSum = /* @__PURE__ */ defineSpaceKernel(
  "layerGradientSum",
  ["in", "value", "in", "value", "out"],
  layerGradientSumTwin,
);
