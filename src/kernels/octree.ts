// The descent of an octree whose leaves hold the expansions of solid.ts.
//
// links  entry 0 is the cube of half-side `half` about the origin, and entry 1 all space beyond it. A positive link is
//        the first of eight more, with x as the lowest bit; a negative one is ~(the start of an expansion); 0 is a cell
//        that has neither.

import { defineSpaceKernel } from "./kernel.js";
import { addAt } from "./solid.js";

/** The twin of `evaluateOctree`. For a few targets it is the faster, since nothing is copied. */
export function evaluateOctreeTwin(
  links: Int32Array,
  expansions: Float64Array,
  table: Float64Array,
  half: number,
  targets: Float64Array,
  depths: Float64Array,
  m: number,
  gradients: number,
  out: Float64Array,
  missed: Int32Array,
): number {
  const components = gradients ? 3 : 1;
  const scale = (1 << 29) / half;
  let misses = 0;
  for (let i = 0; i < m; i++) {
    const inDomain = depths[i] >= 0;
    for (let k = 0; k < components; k++) out[components * i + k] = inDomain ? 0 : NaN;
    if (!inDomain) continue;
    const x = scale * (targets[3 * i] + half);
    const y = scale * (targets[3 * i + 1] + half);
    const z = scale * (targets[3 * i + 2] + half);
    const within = x >= 0 && y >= 0 && z >= 0 && x < 1 << 30 && y < 1 << 30 && z < 1 << 30;
    let link = links[within ? 0 : 1];
    for (let bit = 29; link > 0; bit--)
      link = links[link + ((x >> bit) & 1) + 2 * ((y >> bit) & 1) + 4 * ((z >> bit) & 1)];
    if (link < 0) addAt(expansions, ~link, table, targets, i, gradients, out);
    else missed[misses++] = i;
  }
  return misses;
}

/**
 * The values, or gradients, at m targets: NaN unless the target's depth is at least 0, and 0 where its cell has no
 * expansion. Those targets are listed in `missed`, and their number is returned.
 */
export const evaluateOctree = /* @__PURE__ */ defineSpaceKernel(
  "evaluateOctree",
  ["kept", "kept", "kept", "value", "in", "in", "value", "value", "out", "out"],
  evaluateOctreeTwin,
);
