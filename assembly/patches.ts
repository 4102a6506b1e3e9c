// Halving of surface patches. src/kernels/patches.ts gives the layouts.

import { at, both, mulAdd } from "./simd";

const SIDE = 12;
const NODES = SIDE * SIDE;
const FIELDS = 8;

/** out = a·b for 12 × 12 matrices, one row of the result in registers at a time. */
function blockProduct(a: usize, b: usize, out: usize): void {
  for (const end = at(out, NODES); out < end; out += 8 * SIDE) {
    let s0 = both(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    let s4 = s0;
    let s5 = s0;
    for (let p = b, last = at(b, NODES); p < last; p += 8 * SIDE, a += 8) {
      const factor = v128.load64_splat(a);
      s0 = mulAdd(s0, factor, v128.load(p));
      s1 = mulAdd(s1, factor, v128.load(p, 16));
      s2 = mulAdd(s2, factor, v128.load(p, 32));
      s3 = mulAdd(s3, factor, v128.load(p, 48));
      s4 = mulAdd(s4, factor, v128.load(p, 64));
      s5 = mulAdd(s5, factor, v128.load(p, 80));
    }
    v128.store(out, s0);
    v128.store(out, s1, 16);
    v128.store(out, s2, 32);
    v128.store(out, s3, 48);
    v128.store(out, s4, 64);
    v128.store(out, s5, 80);
  }
}

export function splitPatch(patch: usize, matrices: usize, direction: i32, out: usize): void {
  for (let half = 0; half < 2; half++) {
    for (let field = 0; field < FIELDS; field++) {
      const matrix = at(matrices, (4 * direction + 2 * half + (field >> 2)) * NODES);
      const from = at(patch, field * NODES);
      const to = at(out, (half * FIELDS + field) * NODES);
      if (direction == 0) blockProduct(matrix, from, to);
      else blockProduct(from, matrix, to);
    }
  }
}
