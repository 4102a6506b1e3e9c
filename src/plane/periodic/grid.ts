// The discretisation: each curve at its own number of equal steps of the parameter, from t = 0, in the shared frame.

import type { CurveShape } from "../../geometry/curves/curve.js";
import type { Region } from "../../geometry/curves/region.js";
import { derivative, sample } from "../../numerics/fourier.js";

/** A region whose curves are Fourier series. */
export type SmoothRegion = Region<CurveShape>;

export class Grid {
  /** The index of each curve's first node, and last the total. */
  readonly starts = [0];
  readonly points: Float64Array;
  /** z′(t) */
  readonly tangents: Float64Array;
  /** dz / 2πi with the domain on the left, so that Σ w_j f_j / (z_j − z) is Cauchy's integral of f. */
  readonly weights: Float64Array;

  constructor(
    readonly region: SmoothRegion,
    readonly counts: readonly number[],
  ) {
    for (const count of counts) this.starts.push(this.total + count);
    const [points, tangents, weights] = [0, 1, 2].map(() => new Float64Array(2 * this.total));
    region.curves.forEach(({ data: { series } }, c) => {
      const n = counts[c];
      const { x, y, scale } = region.placed[c];
      const factor = (region.signs[c] * scale) / n;
      const local = sample(series, n);
      const slopes = sample(derivative(series), n);
      for (let j = 0, i = 2 * this.starts[c]; j < 2 * n; j += 2, i += 2) {
        points[i] = x + scale * local[j];
        points[i + 1] = y + scale * local[j + 1];
        tangents[i] = scale * slopes[j];
        tangents[i + 1] = scale * slopes[j + 1];
        weights[i] = factor * slopes[j + 1];
        weights[i + 1] = -factor * slopes[j];
      }
    });
    [this.points, this.tangents, this.weights] = [points, tangents, weights];
  }

  get total(): number {
    return this.starts[this.starts.length - 1];
  }

  /** One curve's part of a complex array over all nodes. */
  part(values: Float64Array, c: number): Float64Array {
    return values.subarray(2 * this.starts[c], 2 * this.starts[c + 1]);
  }

  /** A complex array over all nodes, from one series for each curve. */
  sample(series: readonly Float64Array[]): Float64Array {
    const values = new Float64Array(2 * this.total);
    series.forEach((own, c) => values.set(sample(own, this.counts[c]), 2 * this.starts[c]));
    return values;
  }
}
