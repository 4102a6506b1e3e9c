// The unit of speed: the double-layer sum as a user would first write it, one target at a time in plain
// JavaScript. It is wrong near the boundary.

import { noise, type Trial } from "./measure.js";

const SOURCES = 512;
const TARGETS = 20000;

/** The source–target pairs in one run of `plainSum`. */
export const PLAIN_PAIRS = SOURCES * TARGETS;

function inPlane(rows: Float64Array[], targets: Float64Array, out: Float64Array): void {
  const [xs, ys, dipoleXs, dipoleYs] = rows;
  for (let target = 0; target < out.length; target++) {
    const x = targets[2 * target];
    const y = targets[2 * target + 1];
    let sum = 0;
    for (let j = 0; j < xs.length; j++) {
      const u = x - xs[j];
      const v = y - ys[j];
      sum += (u * dipoleXs[j] + v * dipoleYs[j]) / (u * u + v * v);
    }
    out[target] = sum;
  }
}

function inSpace(rows: Float64Array[], targets: Float64Array, out: Float64Array): void {
  const [xs, ys, zs, dipoleXs, dipoleYs, dipoleZs] = rows;
  for (let target = 0; target < out.length; target++) {
    const x = targets[3 * target];
    const y = targets[3 * target + 1];
    const z = targets[3 * target + 2];
    let sum = 0;
    for (let j = 0; j < xs.length; j++) {
      const u = x - xs[j];
      const v = y - ys[j];
      const w = z - zs[j];
      const square = u * u + v * v + w * w;
      sum += (u * dipoleXs[j] + v * dipoleYs[j] + w * dipoleZs[j]) / (square * Math.sqrt(square));
    }
    out[target] = sum;
  }
}

export function plainSum(dimension: 2 | 3): Trial {
  const rows = Array.from({ length: 2 * dimension }, () => noise(SOURCES));
  const targets = noise(dimension * TARGETS);
  const out = new Float64Array(TARGETS);
  const work = (): void => (dimension === 2 ? inPlane : inSpace)(rows, targets, out);
  work();
  work();
  return () => work;
}
