// Direct sums in the plane. Points, vectors and complex numbers are interleaved pairs.
//
// The double-layer potential is (1/2π) ∫ ν·(x − y) / |x − y|² μ(y) ds, with ν the outward normal, so that μ = 1 gives
// −1 inside (Carvalho, Khatri and Kim 2020, section 2). A dipole d_j is ν_j times all the factors of node j, its weight
// and 1/2π included: the sums add no constant of their own.

import { defineKernel } from "./kernel.js";

/** The floor of r², so that a source on top of its target contributes zero. */
const TINY = 1e-150;

/** Double-layer sum: out[i] = Σ_j (d_j · r) / |r|², with r = x_i − y_j. Overwrites `out`. O(n·m). */
export const doubleLayerSum = /* @__PURE__ */ defineKernel(
  "doubleLayerSum",
  ["in", "in", "value", "in", "value", "out"],
  (
    sources: Float64Array,
    dipoles: Float64Array,
    n: number,
    targets: Float64Array,
    m: number,
    out: Float64Array,
  ): void => {
    for (let i = 0; i < m; i += 2) {
      const next = Math.min(i + 1, m - 1);
      const ax = targets[2 * i];
      const ay = targets[2 * i + 1];
      const bx = targets[2 * next];
      const by = targets[2 * next + 1];
      let a = 0;
      let b = 0;
      for (let j = 0; j < 2 * n; j += 2) {
        const x = sources[j];
        const y = sources[j + 1];
        const dx = dipoles[j];
        const dy = dipoles[j + 1];
        const ux = ax - x;
        const uy = ay - y;
        const vx = bx - x;
        const vy = by - y;
        a += (dx * ux + dy * uy) / (ux * ux + uy * uy);
        b += (dx * vx + dy * vy) / (vx * vx + vy * vy);
      }
      out[next] = b;
      out[i] = a;
    }
  },
);

/** The twin of `cauchySum` on the sources from `first` to `last` and the targets from `start` to `end`. */
export function addCauchyBlock(
  sources: Float64Array,
  charges: Float64Array,
  first: number,
  last: number,
  targets: Float64Array,
  start: number,
  end: number,
  out: Float64Array,
): void {
  for (let i = start; i < end; i += 2) {
    const next = Math.min(i + 1, end - 1);
    const ax = targets[2 * i];
    const ay = targets[2 * i + 1];
    const bx = targets[2 * next];
    const by = targets[2 * next + 1];
    let aRe = 0;
    let aIm = 0;
    let bRe = 0;
    let bIm = 0;
    for (let j = 2 * first; j < 2 * last; j += 2) {
      const x = sources[j];
      const y = sources[j + 1];
      const re = charges[j];
      const im = charges[j + 1];
      const ux = x - ax;
      const uy = y - ay;
      const vx = x - bx;
      const vy = y - by;
      const overU = 1 / (ux * ux + uy * uy + TINY);
      const overV = 1 / (vx * vx + vy * vy + TINY);
      aRe += (re * ux + im * uy) * overU;
      aIm += (im * ux - re * uy) * overU;
      bRe += (re * vx + im * vy) * overV;
      bIm += (im * vx - re * vy) * overV;
    }
    out[2 * i] += aRe;
    out[2 * i + 1] += aIm;
    if (next === i) break;
    out[2 * next] += bRe;
    out[2 * next + 1] += bIm;
  }
}

/** Cauchy sum: out[i] += Σ_j q_j / (y_j − x_i), all complex, leaving out a source that equals its target. O(n·m). */
export const cauchySum = /* @__PURE__ */ defineKernel(
  "cauchySum",
  ["in", "in", "value", "in", "value", "inout"],
  (
    sources: Float64Array,
    charges: Float64Array,
    n: number,
    targets: Float64Array,
    m: number,
    out: Float64Array,
  ): void => addCauchyBlock(sources, charges, 0, n, targets, 0, m, out),
);

/**
 * The n × n matrix of μ ↦ Σ_j (d_j · r) / |r|² (μ_j − μ_i), with r = y_i − y_j: each diagonal entry is minus the sum
 * of its row, which is Gauss' law. Row-major; n ≥ 2.
 */
export const doubleLayerMatrix = /* @__PURE__ */ defineKernel(
  "doubleLayerMatrix",
  ["in", "in", "value", "out"],
  (nodes: Float64Array, dipoles: Float64Array, n: number, out: Float64Array): void => {
    for (let i = 0; i < n; i++) {
      const x = nodes[2 * i];
      const y = nodes[2 * i + 1];
      const row = i * n;
      let sum = 0;
      for (let j = 0; j < n; j++) {
        const rx = x - nodes[2 * j];
        const ry = y - nodes[2 * j + 1];
        const entry = (dipoles[2 * j] * rx + dipoles[2 * j + 1] * ry) / (rx * rx + ry * ry + TINY);
        out[row + j] = entry;
        sum += entry;
      }
      out[row + i] = -sum;
    }
  },
);

/**
 * The sums of K1 and K2 over n nodes (Carvalho, Khatri and Kim 2020, sections 3.3 and 3.4, with ℓ = 1). They are the
 * coefficients of ε and ε² in the double-layer kernel at x = y* − εν*. With r = y* − y_j and the dipole d = d_j,
 *
 *   K1 = 2 (d·r)(ν*·r) / |r|⁴ − d·ν* / |r|²,
 *   K2 = 2 K1 (ν*·r) / |r|² − d·r / |r|⁴.
 *
 * `star` holds y* and ν*; y* must not be among the nodes. Writes the two sums to `out`. O(n).
 */
export const seriesSums = /* @__PURE__ */ defineKernel(
  "seriesSums",
  ["in", "in", "value", "in", "out"],
  (nodes: Float64Array, dipoles: Float64Array, n: number, star: Float64Array, out: Float64Array): void => {
    const x = star[0];
    const y = star[1];
    const nx = star[2];
    const ny = star[3];
    let first = 0;
    let second = 0;
    for (let j = 0; j < 2 * n; j += 2) {
      const rx = x - nodes[j];
      const ry = y - nodes[j + 1];
      const dx = dipoles[j];
      const dy = dipoles[j + 1];
      const inverse = 1 / (rx * rx + ry * ry);
      const along = (dx * rx + dy * ry) * inverse;
      const twiceLift = 2 * (nx * rx + ny * ry) * inverse;
      const k1 = along * twiceLift - (dx * nx + dy * ny) * inverse;
      first += k1;
      second += k1 * twiceLift - along * inverse;
    }
    out[0] = first;
    out[1] = second;
  },
);
