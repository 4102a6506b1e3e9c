// The tree of clusters, and a whole Cauchy sum over it. src/kernels/clusters.ts gives the contracts.

import { formLocals, SIZE, sumAtLeaves } from "./multipole";
import { add, at, both, get, get2, getInt, high, low, mul, set, set2, sub, total } from "./simd";

function exchange(points: usize, order: usize, i: i32, j: i32): void {
  const point = get2(points, 2 * i);
  const index = getInt(order, i);
  set2(points, 2 * i, get2(points, 2 * j));
  store<i32>(order + 4 * i, getInt(order, j));
  set2(points, 2 * j, point);
  store<i32>(order + 4 * j, index);
}

function partition(points: usize, order: usize, start: i32, end: i32, axis: i32, cut: f64): i32 {
  const along = at(points, axis);
  let split = start;
  for (let i = start; i < end; i++) if (get(along, 2 * i) < cut) inline.always(exchange(points, order, i, split++));
  if (split & 1) {
    const grow = split + 1 < end;
    const sign: f64 = grow ? 1 : -1;
    let nearest = grow ? split : start;
    for (let i = nearest, last = grow ? end : split; i < last; i++)
      if (sign * get(along, 2 * i) < sign * get(along, 2 * nearest)) nearest = i;
    exchange(points, order, nearest, grow ? split++ : --split);
  }
  return split > start && split < end ? split : start + 2 * ((end - start + 3) >> 2);
}

export function splitClusters(
  points: usize,
  n: i32,
  leafSize: i32,
  room: i32,
  order: usize,
  discs: usize,
  links: usize,
): i32 {
  for (let i = 0; i < n; i++) store<i32>(order + 4 * i, i);
  v128.store(links, i32x4(0, 0, 0, n));
  let count = 1;
  for (let c = 0; c < count; c++) {
    const start = getInt(links, 4 * c + 2);
    const end = getInt(links, 4 * c + 3);
    let least = both(Infinity);
    let most = both(-Infinity);
    for (let p = at(points, 2 * start), last = at(points, 2 * end); p < last; p += 16) {
      least = f64x2.pmin(least, v128.load(p));
      most = f64x2.pmax(most, v128.load(p));
    }
    const centre = mul(add(least, most), both(0.5));
    let square: f64 = 1e-60;
    for (let p = at(points, 2 * start), last = at(points, 2 * end); p < last; p += 16) {
      const r = sub(v128.load(p), centre);
      if (total(mul(r, r)) > square) square = total(mul(r, r));
    }
    set2(discs, 3 * c, centre);
    set(discs, 3 * c + 2, sqrt(square));
    if (end - start <= leafSize) continue;
    if (count + 2 > room) return 0;
    const axis = low(sub(most, least)) >= high(sub(most, least)) ? 0 : 1;
    const split = partition(points, order, start, end, axis, get(discs, 3 * c + axis));
    store<i32>(links + 16 * c + 4, count);
    v128.store(links + 16 * count++, i32x4(c, 0, start, split));
    v128.store(links + 16 * count++, i32x4(c, 0, split, end));
  }
  return count;
}

export function clusterSum(
  sources: usize,
  sourceOrder: usize,
  clusterDiscs: usize,
  clusterLinks: usize,
  clusterCount: i32,
  targets: usize,
  targetOrder: usize,
  cellDiscs: usize,
  cellLinks: usize,
  cellCount: i32,
  far: usize,
  near: usize,
  charges: usize,
  out: usize,
  work: usize,
): void {
  const n = getInt(clusterLinks, 3);
  const m = getInt(cellLinks, 3);
  const sums = at(work, 2 * n);
  const locals = at(sums, 2 * m);
  const multipoles = at(locals, SIZE * cellCount);
  for (let j = 0; j < n; j++) set2(work, 2 * j, get2(charges, 2 * getInt(sourceOrder, j)));
  formLocals(
    sources,
    work,
    clusterDiscs,
    clusterLinks,
    clusterCount,
    cellDiscs,
    cellLinks,
    cellCount,
    far,
    locals,
    multipoles,
  );
  sumAtLeaves(sources, work, targets, cellDiscs, cellLinks, cellCount, near, locals, sums);
  for (let i = 0; i < m; i++) set2(out, 2 * getInt(targetOrder, i), get2(sums, 2 * i));
}
