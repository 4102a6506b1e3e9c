// Adaptive quadrature over one patch of a surface.
//
// patch     the source rows of `layerSum` on SIDE × SIDE Gauss nodes in (θ, φ); the last four rows carry the weights.
//           Then, from SUMMARY on: a centre, the radius, the distance from the centre beyond which the rule is
//           accurate, the direction (0 or 1) in which to halve it, and half the angle that each side spans.
// matrices  [direction][half][plain, weighted] interpolation matrices, transposed for direction 1; then the nodes

import { defineSpaceKernel } from "./kernel.js";
import { layerGradientSumTwin, layerSumTwin, SOURCE_ROWS } from "./sums3d.js";

export const SIDE = 12;
export const NODES = 144;
export const SUMMARY = SOURCE_ROWS * NODES;
export const PATCH_LENGTH = SUMMARY + 8;
/** Patches this many halvings down are lost in the rounding of the coordinates. */
export const MOST_HALVINGS = 90;
/** Nodes at which a patch is measured, along each side. */
const GAUGES = [0, 3, 5, 7, SIDE - 2];
const LINES = [0, 4, 7, SIDE - 1];

/** The product of two SIDE × SIDE matrices at the given offsets. */
function blockProduct(
  a: Float64Array,
  aStart: number,
  b: Float64Array,
  bStart: number,
  out: Float64Array,
  outStart: number,
): void {
  for (let i = 0; i < NODES; i += SIDE) {
    for (let j = 0; j < SIDE; j += 4) {
      let s0 = 0;
      let s1 = 0;
      let s2 = 0;
      let s3 = 0;
      for (let k = 0, p = bStart + j; k < SIDE; k++, p += SIDE) {
        const factor = a[aStart + i + k];
        s0 += factor * b[p];
        s1 += factor * b[p + 1];
        s2 += factor * b[p + 2];
        s3 += factor * b[p + 3];
      }
      const slot = outStart + i + j;
      out[slot] = s0;
      out[slot + 1] = s1;
      out[slot + 2] = s2;
      out[slot + 3] = s3;
    }
  }
}

function squareApart(patch: Float64Array, a: number, b: number): number {
  return (
    (patch[a] - patch[b]) ** 2 +
    (patch[NODES + a] - patch[NODES + b]) ** 2 +
    (patch[2 * NODES + a] - patch[2 * NODES + b]) ** 2
  );
}

/**
 * Completes the summary of a patch from its nodes and its angles. A straight side of half-length h is accurate from
 * clearance·h on. A side that turns through 2a needs h·(exp(clearance·a) − 1) / a, since a target at the height d above
 * the unit circle is only log(1 + d) away in its angle. A target must also be clear of the corners.
 */
export function measurePatch(patch: Float64Array, matrices: Float64Array, clearance: number): void {
  for (let k = 0; k < 3; k++)
    patch[SUMMARY + k] = (patch[k * NODES + 5 * SIDE + 5] + patch[k * NODES + 6 * SIDE + 6]) / 2;
  let square = 0;
  let down = 0;
  let across = 0;
  for (const line of LINES) {
    for (const k of GAUGES) {
      const step = (matrices[8 * NODES + k + 1] - matrices[8 * NODES + k]) ** 2;
      const node = line * SIDE + (k < 6 ? k : k + 1);
      down = Math.max(down, squareApart(patch, k * SIDE + line, (k + 1) * SIDE + line) / step);
      across = Math.max(across, squareApart(patch, line * SIDE + k, line * SIDE + k + 1) / step);
      let distance = 0;
      for (let c = 0; c < 3; c++) distance += (patch[c * NODES + node] - patch[SUMMARY + c]) ** 2;
      square = Math.max(square, distance);
    }
  }
  down = (Math.sqrt(down) * Math.expm1(clearance * patch[SUMMARY + 6])) / (2 * patch[SUMMARY + 6]);
  across = (Math.sqrt(across) * Math.expm1(clearance * patch[SUMMARY + 7])) / (2 * patch[SUMMARY + 7]);
  patch[SUMMARY + 3] = Math.sqrt(square);
  patch[SUMMARY + 4] = Math.max(down, across, Math.min(1.3, 0.75 + 0.4 * clearance) * Math.sqrt(square));
  patch[SUMMARY + 5] = down >= across ? 0 : 1;
}

function halveTwin(
  patch: Float64Array,
  matrices: Float64Array,
  clearance: number,
  half: number,
  out: Float64Array,
): void {
  const direction = patch[SUMMARY + 5];
  for (let row = 0; row < SOURCE_ROWS; row++) {
    const matrix = (4 * direction + 2 * half + (row >> 2)) * NODES;
    if (direction === 0) blockProduct(matrices, matrix, patch, row * NODES, out, row * NODES);
    else blockProduct(patch, row * NODES, matrices, matrix, out, row * NODES);
  }
  for (let k = 0; k < 2; k++) out[SUMMARY + 6 + k] = patch[SUMMARY + 6 + k] / (k === direction ? 2 : 1);
  measurePatch(out, matrices, clearance);
}

/** Writes one half, 0 or 1, of a patch, by interpolation. */
export const halvePatch = /* @__PURE__ */ defineSpaceKernel(
  "halvePatch",
  ["in", "kept", "value", "value", "out"],
  halveTwin,
);

/** Whether target i, of those given as (x, y, z, μ*), is too near for the patch's rule. */
export function isNear(patch: Float64Array, targets: Float64Array, i: number): boolean {
  const x = targets[4 * i] - patch[SUMMARY];
  const y = targets[4 * i + 1] - patch[SUMMARY + 1];
  const z = targets[4 * i + 2] - patch[SUMMARY + 2];
  return x * x + y * y + z * z < patch[SUMMARY + 4] * patch[SUMMARY + 4];
}

/**
 * Adds to `out` the sum of `layerSum`, or with `gradients` = 1 its gradient, for m targets (x, y, z, μ*). It returns the
 * number that are near. With `halve` = 0 they get nothing. Otherwise the patch is halved until it is accurate for each,
 * and one that is on it gets NaN. `work` holds MOST_HALVINGS patches and m more doubles.
 */
export const sumOverPatch = /* @__PURE__ */ defineSpaceKernel(
  "sumOverPatch",
  ["in", "kept", "value", "value", "in", "value", "value", "inout", "work"],
  (
    root: Float64Array,
    matrices: Float64Array,
    clearance: number,
    halve: number,
    targets: Float64Array,
    m: number,
    gradients: number,
    out: Float64Array,
    work: Float64Array,
  ): number => {
    const components = gradients ? 3 : 1;
    const members = new Int32Array(m).map((_, i) => i);
    const gathered = new Float64Array(4 * m);
    const sums = new Float64Array(components * m);
    const visit = (patch: Float64Array, count: number, level: number): number => {
      let near = 0;
      for (let j = 0; j < count; j++) {
        const i = members[j];
        if (!isNear(patch, targets, i)) continue;
        members[j] = members[near];
        members[near++] = i;
      }
      for (let j = near; j < count; j++)
        for (let k = 0; k < 4; k++) gathered[4 * (j - near) + k] = targets[4 * members[j] + k];
      (gradients ? layerGradientSumTwin : layerSumTwin)(patch, NODES, gathered, count - near, sums);
      for (let j = near; j < count; j++)
        for (let k = 0; k < components; k++) out[components * members[j] + k] += sums[components * (j - near) + k];
      if (level === MOST_HALVINGS)
        for (let j = 0; j < near; j++) out.fill(NaN, components * members[j], components * (members[j] + 1));
      else if (halve && near > 0) {
        const child = work.subarray(level * PATCH_LENGTH, (level + 1) * PATCH_LENGTH);
        for (let half = 0; half < 2; half++) {
          halveTwin(patch, matrices, clearance, half, child);
          visit(child, near, level + 1);
        }
      }
      return near;
    };
    return visit(root, m, 0);
  },
);
