// Direct sums in space. `sources` is eight rows of n doubles, with n a multiple of 4: x, y, z, the density μ, the
// weighted normal N (three rows) and the weighted charge q. A target is x, y, z and the value μ* to subtract from μ.

import { defineKernel } from "./kernel.js";

export const SOURCE_ROWS = 8;

/** out[i] = Σ_j (μ_j − μ*) N_j·r / |r|³ + q_j / |r|, with r = x_i − y_j. O(n·m). */
export const layerSum = /* @__PURE__ */ defineKernel(
  "layerSum",
  ["in", "value", "in", "value", "out"],
  (sources: Float64Array, n: number, targets: Float64Array, m: number, out: Float64Array): void => {
    for (let i = 0; i < m; i += 2) {
      const a = 4 * i,
        b = 4 * Math.min(i + 1, m - 1);
      const ax = targets[a],
        ay = targets[a + 1],
        az = targets[a + 2],
        aAnchor = targets[a + 3];
      const bx = targets[b],
        by = targets[b + 1],
        bz = targets[b + 2],
        bAnchor = targets[b + 3];
      let aSum = 0,
        bSum = 0;
      for (let j = 0; j < n; j++) {
        const x = sources[j],
          y = sources[n + j],
          z = sources[2 * n + j],
          density = sources[3 * n + j];
        const nx = sources[4 * n + j],
          ny = sources[5 * n + j],
          nz = sources[6 * n + j],
          charge = sources[7 * n + j];
        const ux = ax - x,
          uy = ay - y,
          uz = az - z,
          u2 = ux * ux + uy * uy + uz * uz;
        aSum += ((density - aAnchor) * (ux * nx + uy * ny + uz * nz) + charge * u2) / (u2 * Math.sqrt(u2));
        const vx = bx - x,
          vy = by - y,
          vz = bz - z,
          v2 = vx * vx + vy * vy + vz * vz;
        bSum += ((density - bAnchor) * (vx * nx + vy * ny + vz * nz) + charge * v2) / (v2 * Math.sqrt(v2));
      }
      out[b / 4] = bSum;
      out[i] = aSum;
    }
  },
);

/** The gradient of `layerSum` at each target, interleaved. O(n·m). */
export const layerGradientSum = /* @__PURE__ */ defineKernel(
  "layerGradientSum",
  ["in", "value", "in", "value", "out"],
  (sources: Float64Array, n: number, targets: Float64Array, m: number, out: Float64Array): void => {
    for (let i = 0; i < m; i++) {
      const x = targets[4 * i],
        y = targets[4 * i + 1],
        z = targets[4 * i + 2],
        anchor = targets[4 * i + 3];
      let gx = 0,
        gy = 0,
        gz = 0;
      for (let j = 0; j < n; j++) {
        const rx = x - sources[j],
          ry = y - sources[n + j],
          rz = z - sources[2 * n + j];
        const nx = sources[4 * n + j],
          ny = sources[5 * n + j],
          nz = sources[6 * n + j];
        const square = rx * rx + ry * ry + rz * rz,
          inverse = 1 / square,
          cube = Math.sqrt(square) * inverse * inverse;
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
  },
);
