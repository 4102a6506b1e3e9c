// The terms Σ A_k log(z − a_k) that carry flux through the holes, with one anchor a_k inside each.
// Their derivative along a curve, z′(t) Σ A_k / (z − a_k), is a Cauchy sum, so it is summed fast and integrated by FFT.
// That needs no branch cut. The real part's constant comes from one direct sum, and the imaginary part's is free.

import { matrixVector } from "../../kernels/matrix.js";
import { fft } from "../../numerics/fft.js";
import { complexProducts } from "../../numerics/vectors.js";
import type { Grid } from "./grid.js";
import { planSummation, type Summation } from "../multipole/summation.js";

/** The part of the sum that is periodic along each curve, and its derivative in t, at every node. */
export interface LogarithmSamples {
  readonly values: Float64Array;
  readonly slopes: Float64Array;
}

/** log |z − a_k| for one node z of each curve, as [curve][anchor]. `fraction` says how far round the node lies. */
export function logDistances({ points, starts, counts }: Grid, anchors: Float64Array, fraction: number): Float64Array {
  const out = new Float64Array((counts.length * anchors.length) / 2);
  for (let c = 0, slot = 0; c < counts.length; c++) {
    const i = 2 * (starts[c] + Math.floor(fraction * counts[c]));
    for (let k = 0; k < anchors.length; k += 2)
      out[slot++] = Math.log((points[i] - anchors[k]) ** 2 + (points[i + 1] - anchors[k + 1]) ** 2) / 2;
  }
  return out;
}

/** Takes the mean out of `slopes` and writes their antiderivative, whose real part starts at `start`. */
function integrate(slopes: Float64Array, start: number, out: Float64Array): void {
  const n = slopes.length / 2;
  out.set(slopes);
  fft(out, -1);
  const meanRe = out[0] / n;
  const meanIm = out[1] / n;
  for (let k = 0; k < n; k++) {
    const factor = k === 0 || 2 * k === n ? 0 : 1 / (n * (2 * k < n ? k : k - n));
    const re = out[2 * k];
    out[2 * k] = factor * out[2 * k + 1];
    out[2 * k + 1] = -factor * re;
  }
  const shift = start - fft(out, 1)[0];
  for (let i = 0; i < 2 * n; i += 2) {
    out[i] += shift;
    slopes[i] -= meanRe;
    slopes[i + 1] -= meanIm;
  }
}

export class Logarithms {
  private readonly summation: Summation;
  private readonly atStarts: Float64Array;

  constructor(
    private readonly grid: Grid,
    anchors: Float64Array,
  ) {
    this.summation = planSummation(anchors, grid.points);
    this.atStarts = logDistances(grid, anchors, 0);
  }

  sample(strengths: Float64Array): LogarithmSamples {
    const { grid } = this;
    const values = new Float64Array(2 * grid.total);
    if (strengths.every((strength) => strength === 0)) return { values, slopes: values };
    const charges = new Float64Array(2 * strengths.length);
    const starts = new Float64Array(grid.counts.length);
    strengths.forEach((strength, k) => (charges[2 * k] = -strength));
    matrixVector(starts.length, strengths.length, this.atStarts, strengths, starts);
    const slopes = complexProducts(this.summation(charges), grid.tangents);
    starts.forEach((start, c) => integrate(grid.part(slopes, c), start, grid.part(values, c)));
    return { values, slopes };
  }
}
