// Adaptive quadrature of a layer potential. All targets descend the tree of patches together, so that each patch is
// made once; which patches a target uses depends on that target alone.

import { NODES } from "../../kernels/patches.js";
import { layerGradientSum, layerSum, SOURCE_ROWS } from "../../kernels/sums3d.js";
import type { Patch, Patches } from "./patches.js";

/** A smaller patch is lost in the rounding of the coordinates. A target that would need one has no reliable sum. */
const LEAST_HALF = 1e-13;

/** The sums, or their gradients, at targets given as (x, y, z, μ*). */
export function sumOverPatches(patches: Patches, targets: Float64Array, gradients: boolean): Float64Array {
  const count = targets.length / 4;
  const components = gradients ? 3 : 1;
  const kernel = gradients ? layerGradientSum : layerSum;
  const out = new Float64Array(components * count);
  const gathered = new Float64Array(targets.length);
  const sums = new Float64Array(out.length);
  const served = new Int32Array(count);
  const scratch: Float64Array[] = [];

  const visit = (patch: Patch, members: readonly number[], level: number): void => {
    const [x, y, z] = patch.centre;
    const near: number[] = [];
    const half = Math.max(patch.halves[0], patch.halves[1]);
    const limit = Math.max(patches.clearanceOf(patch) * half, 1.3 * patch.radius) ** 2;
    let far = 0;
    for (const i of members) {
      if ((targets[4 * i] - x) ** 2 + (targets[4 * i + 1] - y) ** 2 + (targets[4 * i + 2] - z) ** 2 < limit)
        near.push(i);
      else {
        for (let k = 0; k < 4; k++) gathered[4 * far + k] = targets[4 * i + k];
        served[far++] = i;
      }
    }
    if (far > 0) kernel(patch.sources, NODES, gathered.subarray(0, 4 * far), far, sums.subarray(0, components * far));
    for (let j = 0; j < far; j++)
      for (let k = 0; k < components; k++) out[components * served[j] + k] += sums[components * j + k];
    if (near.length === 0) return;
    if (half < LEAST_HALF) {
      for (const i of near) out.fill(NaN, components * i, components * (i + 1));
      return;
    }
    for (const child of patches.split(patch, (scratch[level] ??= new Float64Array(2 * SOURCE_ROWS * NODES))))
      visit(child, near, level + 1);
  };
  const everyone = Array.from({ length: count }, (_, i) => i);
  if (count > 0) for (const root of patches.roots) visit(root, everyone, 0);
  return out;
}
