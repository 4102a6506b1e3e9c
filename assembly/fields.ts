// Tabulated fields on the sphere, and the side test that uses them. src/kernels/fields.ts gives the layouts.

import { interpolate } from "./rings";
import { add, at, both, complexProduct, dot2, get, get2, getInt, highs, lows, set, set2 } from "./simd";

const SEED = 10;
const MOST_STEPS = 12;
const STEEP = 8;
const SETTLED = 1e-8;

function fieldsAt(
  table: usize,
  fields: i32,
  orders: i32,
  step: f64,
  x: f64,
  y: f64,
  z: f64,
  out: usize,
  modes: usize,
): void {
  const sine = sqrt(x * x + y * y);
  const turn = sine > 0 ? f64x2.div(f64x2(x, y), both(sine)) : f64x2(1, 0);
  interpolate(table, 2 * orders * fields, Math.atan2(sine, z) / step, modes);
  for (let f = 0; f < fields; f += 2) set2(out, f, get2(modes, f));
  let phase = turn;
  for (let m = 1; m < orders; m++, phase = complexProduct(phase, turn)) {
    const cosines = at(modes, 2 * m * fields);
    const cos = lows(phase, phase);
    const sin = highs(phase, phase);
    for (let f = 0; f < fields; f += 2)
      set2(out, f, add(get2(out, f), dot2(get2(cosines, f), get2(cosines, fields + f), cos, sin)));
  }
}

export function evaluateFields(
  table: usize,
  fields: i32,
  orders: i32,
  step: f64,
  directions: usize,
  count: i32,
  out: usize,
  work: usize,
): void {
  for (let i = 0; i < count; i++) {
    const p = at(directions, 3 * i);
    fieldsAt(table, fields, orders, step, get(p, 0), get(p, 1), get(p, 2), at(out, i * fields), work);
  }
}

function dotWith(row: usize, x: f64, y: f64, z: f64): f64 {
  return get(row, 0) * x + get(row, 1) * y + get(row, 2) * z;
}

/** The height of a target over the tangent plane at `direction`, which moves until that tells the side; or NaN. */
function heightOver(
  table: usize,
  orders: i32,
  step: f64,
  frame: usize,
  target: usize,
  direction: usize,
  r: usize,
): f64 {
  for (let pass = 0; pass < MOST_STEPS; pass++) {
    const px = get(direction, 0);
    const py = get(direction, 1);
    const pz = get(direction, 2);
    fieldsAt(table, 12, orders, step, px, py, pz, r, at(r, 12));
    for (let k = 0; k < 3; k++) set(r, k, get(target, k) - get(r, k));
    for (let v = 0; v < 12; v += 3) {
      const x = get(r, v);
      const y = get(r, v + 1);
      const z = get(r, v + 2);
      for (let k = 0; k < 3; k++) set(r, v + k, dotWith(at(frame, 3 * k), x, y, z));
    }
    let nx: f64 = 0;
    let ny: f64 = 0;
    let nz: f64 = 0;
    for (let k = 0; k < 3; k++) {
      const a = at(r, k == 2 ? 3 : 6 + 3 * k);
      const b = at(r, k == 0 ? 9 : 3 * k);
      const weight = get(direction, k);
      nx += weight * (get(a, 1) * get(b, 2) - get(a, 2) * get(b, 1));
      ny += weight * (get(a, 2) * get(b, 0) - get(a, 0) * get(b, 2));
      nz += weight * (get(a, 0) * get(b, 1) - get(a, 1) * get(b, 0));
    }
    const square = nx * nx + ny * ny + nz * nz;
    const height = dotWith(r, nx, ny, nz);
    const cx = ny * get(r, 2) - nz * get(r, 1);
    const cy = nz * get(r, 0) - nx * get(r, 2);
    const cz = nx * get(r, 1) - ny * get(r, 0);
    const aside = cx * cx + cy * cy + cz * cz;
    if (height * height > STEEP * STEEP * aside || aside < SETTLED * SETTLED * square) {
      let pace: f64 = 0;
      for (let k = 0; k < 3; k++) {
        const part = get(frame, k) * nx + get(frame, 3 + k) * ny + get(frame, 6 + k) * nz;
        pace += part * part;
      }
      return height / sqrt(pace);
    }
    const x = px - dotWith(at(r, 3), cx, cy, cz) / square;
    const y = py - dotWith(at(r, 6), cx, cy, cz) / square;
    const z = pz - dotWith(at(r, 9), cx, cy, cz) / square;
    const inverse = 1 / sqrt(x * x + y * y + z * z);
    set2(direction, 0, f64x2(inverse * x, inverse * y));
    set(direction, 2, inverse * z);
  }
  return NaN;
}

export function locateTargets(
  voxels: usize,
  side: i32,
  seeds: usize,
  frame: usize,
  table: usize,
  orders: i32,
  step: f64,
  sign: f64,
  slack: f64,
  targets: usize,
  m: i32,
  depths: usize,
  directions: usize,
  work: usize,
): void {
  for (let i = 0; i < m; i++) {
    const target = at(targets, 3 * i);
    const direction = at(directions, 3 * i);
    const x = dotWith(frame, get(target, 0), get(target, 1), get(target, 2)) + get(frame, 9);
    const y = dotWith(at(frame, 3), get(target, 0), get(target, 1), get(target, 2)) + get(frame, 10);
    const z = dotWith(at(frame, 6), get(target, 0), get(target, 1), get(target, 2)) + get(frame, 11);
    const within = x >= 0 && y >= 0 && z >= 0 && x < side && y < side && z < side;
    const voxel = within ? getInt(voxels, (<i32>z * side + <i32>y) * side + <i32>x) : abs(x + y + z) < 1e20 ? -1 : -3;
    let height: f64 = voxel == -1 ? Infinity : voxel == -2 ? -Infinity : NaN;
    for (let k = 0; k < 3; k++) set(direction, k, voxel < 0 ? 0 : get(seeds, SEED * voxel + 6 + k));
    if (voxel >= 0) {
      const seed = at(seeds, SEED * voxel);
      const dx = x - get(seed, 0);
      const dy = y - get(seed, 1);
      const dz = z - get(seed, 2);
      height = dotWith(at(seed, 3), dx, dy, dz);
      if (!(height * height > get(seed, 9) * (dx * dx + dy * dy + dz * dz)))
        height = get(frame, 12) * heightOver(table, orders, step, frame, target, direction, work);
    }
    set(depths, i, sign * height + slack);
  }
}
