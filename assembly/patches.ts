// Adaptive quadrature over one patch of a surface. src/kernels/patches.ts gives the layouts.

import { at, both, get, getInt, mulAdd, set } from "./simd";
import { layerGradientSum, layerSum } from "./sums3d";

const SIDE = 12;
const NODES = SIDE * SIDE;
const FIELDS = 8;
const SUMMARY = FIELDS * NODES;
const PATCH_LENGTH = SUMMARY + 8;
const MOST_HALVINGS = 90;
const GAUGES = memory.data<i32>([0, 3, 5, 7, 10]);
const LINES = memory.data<i32>([0, 4, 7, 11]);
const sums = memory.data(32, 16);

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

/** The square of the distance between two points, each given by its address and the stride of its coordinates. */
function squareApart(a: usize, aStride: i32, b: usize, bStride: i32): f64 {
  const x = get(a, 0) - get(b, 0);
  const y = get(a, aStride) - get(b, bStride);
  const z = get(a, 2 * aStride) - get(b, 2 * bStride);
  return x * x + y * y + z * z;
}

function measure(patch: usize, matrices: usize, clearance: f64): void {
  const summary = at(patch, SUMMARY);
  for (let k = 0; k < 3; k++)
    set(summary, k, (get(patch, k * NODES + 5 * SIDE + 5) + get(patch, k * NODES + 6 * SIDE + 6)) / 2);
  let square: f64 = 0;
  let down: f64 = 0;
  let across: f64 = 0;
  for (let j = 0; j < 5; j++) {
    const k = getInt(GAUGES, j);
    const step = get(matrices, 8 * NODES + k + 1) - get(matrices, 8 * NODES + k);
    const inverse = 1 / (step * step);
    for (let i = 0; i < 4; i++) {
      const line = getInt(LINES, i);
      const column = at(patch, k * SIDE + line);
      const row = at(patch, line * SIDE + k);
      down = max(down, inverse * squareApart(column, NODES, at(column, SIDE), NODES));
      across = max(across, inverse * squareApart(row, NODES, at(row, 1), NODES));
      square = max(square, squareApart(at(row, k < 6 ? 0 : 1), NODES, summary, 1));
    }
  }
  down = (sqrt(down) * Math.expm1(clearance * get(summary, 6))) / (2 * get(summary, 6));
  across = (sqrt(across) * Math.expm1(clearance * get(summary, 7))) / (2 * get(summary, 7));
  set(summary, 3, sqrt(square));
  set(summary, 4, max(max(down, across), min(1.3, 0.75 + 0.4 * clearance) * sqrt(square)));
  set(summary, 5, down >= across ? 0 : 1);
}

export function halvePatch(patch: usize, matrices: usize, clearance: f64, half: i32, out: usize): void {
  const direction = <i32>get(patch, SUMMARY + 5);
  for (let field = 0; field < FIELDS; field++) {
    const matrix = at(matrices, (4 * direction + 2 * half + (field >> 2)) * NODES);
    if (direction == 0) blockProduct(matrix, at(patch, field * NODES), at(out, field * NODES));
    else blockProduct(at(patch, field * NODES), matrix, at(out, field * NODES));
  }
  for (let k = 0; k < 2; k++) set(out, SUMMARY + 6 + k, get(patch, SUMMARY + 6 + k) / (k == direction ? 2 : 1));
  measure(out, matrices, clearance);
}

/** Serves the first `count` members that are far enough, moves the rest to the front, and passes them to the halves. */
function visit(
  patch: usize,
  matrices: usize,
  clearance: f64,
  halve: i32,
  targets: usize,
  members: usize,
  count: i32,
  components: i32,
  out: usize,
  child: usize,
): i32 {
  const limit = get(patch, SUMMARY + 4);
  let near = 0;
  for (let j = 0; j < count; j++) {
    const i = getInt(members, j);
    const target = at(targets, 4 * i);
    if (!(squareApart(target, 1, at(patch, SUMMARY), 1) < limit * limit)) {
      if (components == 3) layerGradientSum(patch, NODES, target, 1, sums);
      else layerSum(patch, NODES, target, 1, sums);
      for (let k = 0; k < components; k++) set(out, components * i + k, get(out, components * i + k) + get(sums, k));
    } else if (child == members) for (let k = 0; k < components; k++) set(out, components * i + k, NaN);
    else {
      store<i32>(members + <usize>(4 * j), getInt(members, near));
      store<i32>(members + <usize>(4 * near++), i);
    }
  }
  for (let half = 0; half < 2 && near > 0 && halve; half++) {
    halvePatch(patch, matrices, clearance, half, child);
    visit(child, matrices, clearance, halve, targets, members, near, components, out, at(child, PATCH_LENGTH));
  }
  return near;
}

export function sumOverPatch(
  patch: usize,
  matrices: usize,
  clearance: f64,
  halve: i32,
  targets: usize,
  m: i32,
  gradients: i32,
  out: usize,
  work: usize,
): i32 {
  const members = at(work, MOST_HALVINGS * PATCH_LENGTH);
  for (let i = 0; i < m; i++) store<i32>(members + <usize>(4 * i), i);
  return visit(patch, matrices, clearance, halve, targets, members, m, gradients ? 3 : 1, out, work);
}
