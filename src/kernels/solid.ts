// Expansions in the solid harmonics R_l^m = r^l P_l^m(cos θ) exp(imφ) / (l + m)!, without the Condon–Shortley sign.
// In this scaling derivatives only shift the indices:
//
//   ∂z R_l^m = R_(l−1)^m      (∂x − i∂y) R_l^m = R_(l−1)^(m−1)      (∂x + i∂y) R_l^m = −R_(l−1)^(m+1)
//
// expansion  a centre c, the reciprocal s of a radius, the degree, and 1 if it is outgoing; then, from HEADER on,
//            (α, β) for each 0 ≤ m ≤ l at l(l + 1) + 2m. With P = Σ α Re R + β Im R and ξ = s(x − c), a local
//            expansion is P(ξ), and an outgoing one is its Kelvin transform P(ξ / |ξ|²) / |ξ|.
// table      at the same slots, (a, b) of the recurrence R_(l+1)^m = a z R_l^m − b r² R_(l−1)^m

import { defineSpaceKernel } from "./kernel.js";

export const HEADER = 6;

/** The number of coefficients up to a degree. */
export function termCount(degree: number): number {
  return (degree + 1) * (degree + 2);
}

/** Adds (q + d·∇) R_l^m at a point to the slots `stride` apart from `out[first]`. `point` is x, y, z, q and d. */
export function addBasis(
  point: Float64Array,
  degree: number,
  table: Float64Array,
  out: Float64Array,
  first: number,
  stride: number,
): void {
  const x = point[0];
  const y = point[1];
  const z = point[2];
  const dx = point[4];
  const dy = point[5];
  const dz = point[6];
  const square = x * x + y * y + z * z;
  const squareRate = 2 * (x * dx + y * dy + z * dz);
  for (let m = 0, re = 1, im = 0, reRate = point[3], imRate = 0; m <= degree; m++) {
    for (let l = m, slot = m * (m + 3), value = 1, before = 0, rate = 0, rateBefore = 0; l <= degree; slot += 2 * ++l) {
      out[first + slot * stride] += value * reRate + rate * re;
      out[first + (slot + 1) * stride] += value * imRate + rate * im;
      const a = table[slot];
      const b = table[slot + 1];
      const next = a * z * value - b * square * before;
      const nextRate = a * dz * value - b * squareRate * before - b * square * rateBefore + a * z * rate;
      before = value;
      value = next;
      rateBefore = rate;
      rate = nextRate;
    }
    const factor = 0.5 / (m + 1);
    const nextReRate = factor * (reRate * x + re * dx - (imRate * y + im * dy));
    imRate = factor * (reRate * y + re * dy + (imRate * x + im * dx));
    reRate = nextReRate;
    const nextRe = factor * (re * x - im * y);
    im = factor * (re * y + im * x);
    re = nextRe;
  }
}

/**
 * Adds the field of n sources, laid out as for `layerSum`, to an expansion, up to `degree`. It rests on
 * 1 / |x − y| = Σ (2 − δ_m0) (l − m)! (l + m)! Re[conj R_l^m(x) R_l^m(y / |y|²)] / |y| for |x| < |y| (Greengard and
 * Rokhlin 1987 give the method). `work` holds twice the number of terms. O(n·degree²).
 */
export const addMoments = /* @__PURE__ */ defineSpaceKernel(
  "addMoments",
  ["in", "value", "value", "kept", "inout", "work"],
  (
    sources: Float64Array,
    n: number,
    degree: number,
    table: Float64Array,
    expansion: Float64Array,
    work: Float64Array,
  ): void => {
    const scale = expansion[3];
    const point = new Float64Array(7);
    work.fill(0, 0, termCount(degree));
    for (let j = 0; j < n; j++) {
      for (let k = 0; k < 3; k++) {
        point[k] = scale * (sources[k * n + j] - expansion[k]);
        point[4 + k] = scale * scale * sources[3 * n + j] * sources[(4 + k) * n + j];
      }
      point[3] = scale * sources[7 * n + j];
      if (expansion[5] === 0) {
        const inverse = 1 / (point[0] ** 2 + point[1] ** 2 + point[2] ** 2);
        const root = Math.sqrt(inverse);
        const radial = inverse * (point[0] * point[4] + point[1] * point[5] + point[2] * point[6]);
        point[3] = root * (point[3] - radial);
        for (let k = 0; k < 3; k++) {
          point[4 + k] = root * inverse * (point[4 + k] - 2 * radial * point[k]);
          point[k] *= inverse;
        }
      }
      addBasis(point, degree, table, work, 0, 1);
    }
    for (let m = 0, first = 1; m <= degree; m++, first *= 2 * m * (2 * m - 1)) {
      for (let l = m, slot = m * (m + 3), factor = m > 0 ? 2 * first : 1; l <= degree; slot += 2 * ++l) {
        expansion[HEADER + slot] += factor * work[slot];
        expansion[HEADER + slot + 1] += factor * work[slot + 1];
        factor /= table[slot + 1];
      }
    }
  },
);

function polynomialAt(
  terms: Float64Array,
  first: number,
  degree: number,
  table: Float64Array,
  x: number,
  y: number,
  z: number,
): number {
  const square = x * x + y * y + z * z;
  let sum = 0;
  for (let m = 0, re = 1, im = 0; m <= degree; m++) {
    let alpha = 0;
    let beta = 0;
    for (let l = m, slot = m * (m + 3), value = 1, before = 0; l <= degree; slot += 2 * ++l) {
      alpha += value * terms[first + slot];
      beta += value * terms[first + slot + 1];
      const next = table[slot] * z * value - table[slot + 1] * square * before;
      before = value;
      value = next;
    }
    sum += alpha * re + beta * im;
    const factor = 0.5 / (m + 1);
    const nextRe = factor * (re * x - im * y);
    im = factor * (re * y + im * x);
    re = nextRe;
  }
  return sum;
}

const slope = /* @__PURE__ */ new Float64Array(3);

/** Leaves the gradient in `slope`. */
function slopeAt(
  terms: Float64Array,
  first: number,
  degree: number,
  table: Float64Array,
  x: number,
  y: number,
  z: number,
): void {
  const square = x * x + y * y + z * z;
  slope[0] = slope[1] = slope[2] = 0;
  for (let m = 0, re = 1, im = 0; m < degree; m++) {
    // Order 0 stands for itself alone, and every other order for its negative too.
    const weight = m < 2 ? 2 * m : 1;
    let xAlpha = 0;
    let xBeta = 0;
    let yAlpha = 0;
    let yBeta = 0;
    let zAlpha = 0;
    let zBeta = 0;
    for (let l = m, slot = m * (m + 3), value = 1, before = 0; l < degree; l++) {
      const next = table[slot] * z * value - table[slot + 1] * square * before;
      const p = first + (slot += 2 * l + 2);
      const lowerAlpha = weight * terms[p - 2];
      const lowerBeta = weight * terms[p - 1];
      xAlpha += value * (terms[p + 2] - lowerAlpha);
      xBeta += value * (terms[p + 3] - lowerBeta);
      yAlpha += value * (terms[p + 2] + lowerAlpha);
      yBeta += value * (terms[p + 3] + lowerBeta);
      zAlpha += value * terms[p];
      zBeta += value * terms[p + 1];
      before = value;
      value = next;
    }
    slope[0] += 0.5 * (xAlpha * re + xBeta * im);
    slope[1] += 0.5 * (yBeta * re - yAlpha * im);
    slope[2] += zAlpha * re + zBeta * im;
    const factor = 0.5 / (m + 1);
    const nextRe = factor * (re * x - im * y);
    im = factor * (re * y + im * x);
    re = nextRe;
  }
}

/** Adds the value, or the gradient, of the expansion that starts at `first` at target i, up to the degree `most`. */
export function addAt(
  expansions: Float64Array,
  first: number,
  table: Float64Array,
  targets: Float64Array,
  i: number,
  gradients: number,
  out: Float64Array,
  most = 1024,
): void {
  const scale = expansions[first + 3];
  const degree = Math.min(expansions[first + 4] | 0, most);
  const outgoing = expansions[first + 5] !== 0;
  let x = scale * (targets[3 * i] - expansions[first]);
  let y = scale * (targets[3 * i + 1] - expansions[first + 1]);
  let z = scale * (targets[3 * i + 2] - expansions[first + 2]);
  const inverse = outgoing ? 1 / (x * x + y * y + z * z) : 1;
  const root = Math.sqrt(inverse);
  x *= inverse;
  y *= inverse;
  z *= inverse;
  const value = !gradients || outgoing ? polynomialAt(expansions, first + HEADER, degree, table, x, y, z) : 0;
  if (!gradients) {
    out[i] += root * value;
    return;
  }
  slopeAt(expansions, first + HEADER, degree, table, x, y, z);
  const radial = outgoing ? value + 2 * (x * slope[0] + y * slope[1] + z * slope[2]) : 0;
  out[3 * i] += scale * root * (inverse * slope[0] - radial * x);
  out[3 * i + 1] += scale * root * (inverse * slope[1] - radial * y);
  out[3 * i + 2] += scale * root * (inverse * slope[2] - radial * z);
}

/** Adds an expansion's values at m targets to `out`, or with `gradients` = 1 its gradients. O(m·degree²). */
export const addExpansion = /* @__PURE__ */ defineSpaceKernel(
  "addExpansion",
  ["in", "kept", "in", "value", "value", "inout"],
  (
    expansion: Float64Array,
    table: Float64Array,
    targets: Float64Array,
    m: number,
    gradients: number,
    out: Float64Array,
  ): void => {
    for (let i = 0; i < m; i++) addAt(expansion, 0, table, targets, i, gradients, out);
  },
);
