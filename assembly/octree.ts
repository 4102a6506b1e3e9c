// The descent of an octree of expansions. src/kernels/octree.ts gives the layouts.

import { at, get, getInt, set } from "./simd";
import { addAt } from "./solid";

const STEPS: f64 = 1073741824;

export function evaluateOctree(
  links: usize,
  expansions: usize,
  table: usize,
  half: f64,
  targets: usize,
  depths: usize,
  m: i32,
  gradients: i32,
  out: usize,
  missed: usize,
): i32 {
  const components = gradients ? 3 : 1;
  const scale = STEPS / 2 / half;
  let misses = 0;
  for (let i = 0; i < m; i++) {
    const target = at(targets, 3 * i);
    const result = at(out, components * i);
    const inDomain = get(depths, i) >= 0;
    for (let k = 0; k < components; k++) set(result, k, inDomain ? 0 : NaN);
    if (!inDomain) continue;
    const x = scale * (get(target, 0) + half);
    const y = scale * (get(target, 1) + half);
    const z = scale * (get(target, 2) + half);
    const within = x >= 0 && y >= 0 && z >= 0 && x < STEPS && y < STEPS && z < STEPS;
    let link = getInt(links, within ? 0 : 1);
    for (let bit = 29; link > 0; bit--)
      link = getInt(links, link + (((<i32>x) >> bit) & 1) + 2 * (((<i32>y) >> bit) & 1) + 4 * (((<i32>z) >> bit) & 1));
    if (link < 0) addAt(at(expansions, ~link), table, target, gradients, result);
    else store<i32>(missed + <usize>(4 * misses++), i);
  }
  return misses;
}
