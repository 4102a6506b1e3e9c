// Small dense factorisations, on row-major matrices. src/kernels/dense.ts has their contracts.

import { eliminate, swapEntries } from "./lu";
import { add, at, both, clear, get, get2, getInt, mul, mulAdd, set, set2, sub, total } from "./simd";

function setInt(base: usize, index: i32, value: i32): void {
  store<i32>(base + 4 * index, value);
}

export function invertMatrix(a: usize, n: i32, pivots: usize): void {
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k + 1; i < n; i++) if (abs(get(a, i * n + k)) > abs(get(a, best * n + k))) best = i;
    setInt(pivots, k, best);
    const row = at(a, k * n);
    swapEntries(row, at(a, best * n), n);
    const inverse = 1 / get(row, k);
    set(row, k, 1);
    for (let j = 0; j < n; j++) set(row, j, inverse * get(row, j));
    for (let i = 0; i < n; i++) {
      const factor = get(a, i * n + k);
      if (i == k || factor == 0) continue;
      inline.always(eliminate(at(a, i * n), row, factor, n));
      set(a, i * n + k, -factor * inverse);
    }
  }
  for (let k = n - 1; k >= 0; k--) {
    for (let i = 0, other = getInt(pivots, k); i < n && other != k; i++) {
      const kept = get(a, i * n + k);
      set(a, i * n + k, get(a, i * n + other));
      set(a, i * n + other, kept);
    }
  }
}

function dot(a: usize, b: usize, m: i32): f64 {
  let s0 = both(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  let j = 0;
  for (; j + 8 <= m; j += 8, a += 64, b += 64) {
    s0 = mulAdd(s0, v128.load(a), v128.load(b));
    s1 = mulAdd(s1, v128.load(a, 16), v128.load(b, 16));
    s2 = mulAdd(s2, v128.load(a, 32), v128.load(b, 32));
    s3 = mulAdd(s3, v128.load(a, 48), v128.load(b, 48));
  }
  let sum = total(add(add(s0, s1), add(s2, s3)));
  for (let i = 0; i < m - j; i++) sum += get(a, i) * get(b, i);
  return sum;
}

/** a −= factor·b, and then the squared length of a, in one pass. */
function removeAndMeasure(a: usize, b: usize, factor: f64, m: i32): f64 {
  const times = both(factor);
  let s0 = both(0);
  let s1 = s0;
  let j = 0;
  for (; j + 4 <= m; j += 4) {
    const first = sub(get2(a, j), mul(times, get2(b, j)));
    const second = sub(get2(a, j + 2), mul(times, get2(b, j + 2)));
    set2(a, j, first);
    set2(a, j + 2, second);
    s0 = mulAdd(s0, first, first);
    s1 = mulAdd(s1, second, second);
  }
  let sum = total(add(s0, s1));
  for (; j < m; j++) {
    const left = get(a, j) - factor * get(b, j);
    set(a, j, left);
    sum += left * left;
  }
  return sum;
}

export function interpolateVectors(
  vectors: usize,
  n: i32,
  m: i32,
  threshold: f64,
  order: usize,
  weights: usize,
  work: usize,
): i32 {
  const squares = at(work, n * n);
  for (let i = 0; i < n; i++) {
    setInt(order, i, i);
    set(squares, i, dot(at(vectors, i * m), at(vectors, i * m), m));
  }
  let k = 0;
  for (; k < n; k++) {
    let best = k;
    for (let i = k + 1; i < n; i++) if (get(squares, getInt(order, i)) > get(squares, getInt(order, best))) best = i;
    const pivot = getInt(order, best);
    const square = get(squares, pivot);
    if (!(square > threshold * threshold)) break;
    setInt(order, best, getInt(order, k));
    setInt(order, k, pivot);
    for (let i = k + 1; i < n; i++) {
      const other = getInt(order, i);
      const done = !(get(squares, other) > threshold * threshold);
      const overlap = done ? 0 : inline.always(dot(at(vectors, other * m), at(vectors, pivot * m), m)) / square;
      set(work, other * n + k, overlap);
      if (!done)
        set(
          squares,
          other,
          inline.always(removeAndMeasure(at(vectors, other * m), at(vectors, pivot * m), overlap, m)),
        );
    }
  }
  clear(weights, n * k);
  for (let j = 0; j < k; j++) set(weights, getInt(order, j) * k + j, 1);
  for (let i = k; i < n; i++) {
    const row = at(work, getInt(order, i) * n);
    for (let j = k - 1; j >= 0; j--) {
      set(weights, getInt(order, i) * k + j, get(row, j));
      eliminate(row, at(work, getInt(order, j) * n), get(row, j), j);
    }
  }
  return k;
}
