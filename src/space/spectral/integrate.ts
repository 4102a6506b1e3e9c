// Integrals over the surface of any function of a solution's trace, by the product rule of Gauss in θ and equal steps
// in φ. It converges geometrically, so the grid grows until two results agree.

import { brief, ConvergenceError } from "../../errors.js";
import type { SurfaceShape } from "../../geometry/surfaces/surface.js";
import { smoothLength } from "../../numerics/fft.js";
import { gaussGrid, synthesize } from "../../numerics/sphere-grid.js";
import { along, times, tripleAt } from "../../numerics/triples.js";
import { EPSILON } from "../../numerics/vectors.js";
import type { Point3 } from "../../types.js";
import type { Trace } from "../evaluate/snapshot.js";
import { Calculus } from "./calculus.js";

export type Integrand = (sample: { point: Point3; normal: Point3; value: number; gradient: Point3 }) => number;

/** Either count of nodes stops here. The area element of a 30:1 needle needs about 300 latitudes for twelve digits. */
const MOST_NODES = 1024;
/** So does their product, which only an integrand that is not smooth reaches. */
const MOST_SAMPLES = 3e5;

/** Where the nodes run out, the last refinement may have changed the result by this share, if `precision` is less. */
const LAST_CHANGE = 1e-6;

/** `precision` is relative to the integral of |f|. The normal points out of the domain. */
export function integrateOver(
  { data: surface }: SurfaceShape,
  trace: Trace,
  degrees: number,
  exterior: boolean,
  precision: number,
  f: Integrand,
): number {
  const { origin, scale } = surface;
  const onGrid = ([rows, columns]: readonly number[]): { total: number; size: number } => {
    const grid = gaussGrid(rows, columns);
    const calculus = new Calculus(surface, grid);
    const [x, y, z, values, fluxes] = [...surface.series, trace.value, trace.flux].map((series) =>
      synthesize(series, grid),
    );
    const slopes = calculus.gradient(trace.value);
    let total = 0;
    let size = 0;
    calculus.areas.forEach((area, i) => {
      const normal = tripleAt(calculus.normals, 3 * i);
      const term =
        area *
        grid.weights[Math.floor(i / columns)] *
        f({
          point: along(origin, scale, [x[i], y[i], z[i]]),
          normal: times(exterior ? -1 : 1, normal),
          value: values[i],
          gradient: times(1 / scale, along([slopes[0][i], slopes[1][i], slopes[2][i]], fluxes[i] / area, normal)),
        });
      total += term;
      size += Math.abs(term);
    });
    return { total: total * scale * scale, size: size * scale * scale };
  };

  const counts = [degrees + 8, smoothLength(2 * degrees + 16)];
  const changes = [0, 0];
  let best = onGrid(counts);
  // Each direction is refined by itself, since a slender body needs many nodes in only one.
  for (let k = 0, agreed = 0; agreed < 2;) {
    const finer = counts.map((count, j) => (j === k ? smoothLength(Math.ceil(1.4 * count)) : count));
    const next = finer[k] <= MOST_NODES && finer[0] * finer[1] <= MOST_SAMPLES ? onGrid(finer) : best;
    if (next !== best) changes[k] = Math.abs(next.total - best.total) / next.size || 0;
    if (next !== best && changes[k] > Math.max(precision / 4 || 0, 64 * EPSILON)) {
      [best, counts[k], agreed] = [next, finer[k], 0];
    } else [k, agreed] = [1 - k, agreed + 1];
  }
  const change = Math.max(...changes);
  if (change > Math.max(precision || 0, LAST_CHANGE))
    throw new ConvergenceError(
      `integrate: the integrand is not smooth, or varies too fast to resolve. The error is about ${brief(change, 2)} of the integral of |f|.`,
    );
  return best.total;
}
