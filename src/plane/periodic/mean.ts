// The mean of a function over the length of the boundary, ∮ u |z′| dt / ∮ |z′| dt, by the trapezoid rule.

import type { CurveShape } from "../../geometry/curves/curve.js";
import { derivative, interpolate, sample, truncate } from "../../numerics/fourier.js";
import { modulus, powerOfTwoAbove, sum } from "../../numerics/vectors.js";
import type { Grid } from "./grid.js";

/** The speed's mode k is about exp(−k / r), where the tangent turns at a rate r, so it ends near this many times r. */
const MODES_PER_TURN = 40;
const MOST_SAMPLES = 1 << 20;

/** The speed at n nodes, without the modes that they would alias: it is far rougher than the curve itself. */
function speedsOf({ data: { series }, topTurn }: CurveShape, n: number): Float64Array {
  const modes = Math.min(MODES_PER_TURN * topTurn, MOST_SAMPLES / 2);
  const count = 2 * modes > n ? powerOfTwoAbove(2 * modes) : n;
  const speeds = sample(derivative(series), count).map((_, i, tangents) => (i & 1 ? 0 : modulus(tangents, i)));
  return count > n ? sample(truncate(interpolate(speeds), (n - 1) >> 1), n) : speeds;
}

/** The map from a complex array over the nodes to the mean of its real part. */
export function boundaryMean({ region, counts, starts, total }: Grid): (values: Float64Array) => number {
  const lengths = new Float64Array(total);
  counts.forEach((n, c) => {
    const speeds = speedsOf(region.curves[c], n);
    for (let j = 0; j < n; j++) lengths[starts[c] + j] = (region.placed[c].scale * speeds[2 * j]) / n;
  });
  const perimeter = sum(lengths);
  return (values) => lengths.reduce((integral, length, j) => integral + length * values[2 * j], 0) / perimeter;
}
