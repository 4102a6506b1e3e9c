import { randomLcg } from "d3-random";

/** A seeded source of numbers in [0, 1). */
export function seeded(seed) {
  return randomLcg((seed * 0.6180339887498949) % 1);
}

/** Seeded numbers in [−1, 1), so that no two lanes of a vector hold the same value. */
export function noise(length, seed = 1) {
  const random = seeded(seed);
  return Float64Array.from({ length }, () => 2 * random() - 1);
}
