// Adaptive quadrature of a layer potential. All targets descend the tree of patches together, so that each patch is
// made once; which patches a target uses depends on that target alone.

import { workspace } from "../../kernels/kernel.js";
import { isNear, MOST_HALVINGS, PATCH_LENGTH, sumOverPatch } from "../../kernels/patches.js";
import { halvingMatrices, type Patch, type Patches } from "./patches.js";

/** The sums over some patches, or their gradients, at targets given as (x, y, z, μ*). */
export function sumOverPatches(
  patches: Patches,
  some: readonly Patch[],
  targets: Float64Array,
  gradients: boolean,
): Float64Array {
  const count = targets.length / 4;
  const components = gradients ? 3 : 1;
  const out = new Float64Array(components * count);
  for (const patch of count > 0 ? some : []) {
    const { data, address } = patch;
    const work = workspace(MOST_HALVINGS * PATCH_LENGTH + count);
    const nearCount = sumOverPatch(
      data,
      halvingMatrices(),
      patches.clearance,
      address ? 0 : 1,
      targets,
      count,
      gradients ? 1 : 0,
      out,
      work,
    );
    if (nearCount === 0 || !address) continue;
    // A patch that is too wide to interpolate leaves its near targets to its parts.
    const near: number[] = [];
    for (let i = 0; i < count; i++) if (isNear(data, targets, i)) near.push(i);
    const close = new Float64Array(4 * near.length);
    for (let j = 0; j < close.length; j++) close[j] = targets[4 * near[j >> 2] + (j & 3)];
    const sums = sumOverPatches(patches, patches.split(patch), close, gradients);
    for (let j = 0; j < near.length; j++)
      for (let k = 0; k < components; k++) out[components * near[j] + k] += sums[components * j + k];
  }
  return out;
}
