// For the specs, which hold each kernel to a closed form. test/kernels/ compares each with its twin.

import { get, set } from "../simd";

/** Room for `count` doubles, filled with NaN so that a slot which a kernel skips fails its comparison. */
export function blank(count: i32): usize {
  const base = heap.alloc(8 * (count + 1));
  for (let i = 0; i <= count; i++) set(base, i, NaN);
  return base;
}

export function doubles(values: f64[]): usize {
  const base = blank(values.length);
  for (let i = 0; i < values.length; i++) set(base, i, values[i]);
  return base;
}

export function integers(values: i32[]): usize {
  const base = blank(values.length);
  for (let i = 0; i < values.length; i++) store<i32>(base + 4 * i, values[i]);
  return base;
}

/** The n-th roots of unity, times `scale`. */
export function roots(n: i32, scale: f64 = 1): usize {
  const base = blank(2 * n);
  for (let j = 0; j < n; j++) {
    set(base, 2 * j, scale * Math.cos((2 * Math.PI * j) / n));
    set(base, 2 * j + 1, scale * Math.sin((2 * Math.PI * j) / n));
  }
  return base;
}

export function expectNear(base: usize, expected: f64[], tolerance: f64 = 1e-14): void {
  for (let i = 0; i < expected.length; i++)
    expect(abs(get(base, i) - expected[i]) <= tolerance).toBe(true, "entry " + i.toString());
}
