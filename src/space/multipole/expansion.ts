// Local and outgoing expansions in solid harmonics: made from sources or fitted to samples, and evaluated. They know
// nothing of surfaces. kernels/solid.ts gives the formulas and the layout.

import { fitHarmonicPolynomial, fitWorkLength } from "../../kernels/fit.js";
import { workspace } from "../../kernels/kernel.js";
import { addExpansion, addMoments, HEADER, termCount } from "../../kernels/solid.js";
import { SOURCE_ROWS } from "../../kernels/sums3d.js";
import type { Triple } from "../../numerics/triples.js";

export type Expansion = Float64Array;

/** A local expansion holds inside its ball, and an outgoing one outside. */
export interface Ball {
  readonly centre: Triple;
  readonly radius: number;
  readonly outgoing?: boolean;
}

export interface Fit {
  readonly expansion: Expansion;
  /** The largest over the samples. */
  readonly residual: number;
}

export const MOST_EXPANSION_DEGREE = 32;

let recurrence: Float64Array | undefined;

/** The coefficients of ((l + 1)² − m²) R_(l+1)^m = (2l + 1) z R_l^m − r² R_(l−1)^m. */
export function solidRecurrence(degree = MOST_EXPANSION_DEGREE): Float64Array {
  if (recurrence && recurrence.length >= termCount(degree)) return recurrence;
  recurrence = new Float64Array(termCount(degree));
  for (let l = 0, slot = 0; l <= degree; l++) {
    for (let m = 0; m <= l; m++, slot += 2) {
      recurrence[slot + 1] = 1 / ((l + 1) ** 2 - m * m);
      recurrence[slot] = (2 * l + 1) * recurrence[slot + 1];
    }
  }
  return recurrence;
}

export function emptyExpansion({ centre, radius, outgoing }: Ball, degree: number): Expansion {
  const expansion = new Float64Array(HEADER + termCount(degree));
  expansion.set([centre[0], centre[1], centre[2], 1 / radius, degree, outgoing ? 1 : 0]);
  return expansion;
}

/** The degree at which a series whose terms fall by `ratio` leaves out less than `precision`. */
export function degreeFor(ratio: number, precision: number): number {
  return ratio > 0 && ratio < 1 ? Math.max(1, Math.ceil(Math.log(precision) / Math.log(ratio)) - 1) : Infinity;
}

/** Adds the field of source rows, as `layerSum` takes them, to the terms up to `degree`. */
export function addSources(expansion: Expansion, sources: Float64Array, degree: number): void {
  const work = workspace(2 * termCount(degree));
  addMoments(sources, sources.length / SOURCE_ROWS, degree, solidRecurrence(), expansion, work);
}

/** Adds the values, or the gradients, at interleaved points to `out`. */
export function addField(expansion: Expansion, points: Float64Array, gradients: boolean, out: Float64Array): void {
  addExpansion(expansion, solidRecurrence(), points, points.length / 3, gradients ? 1 : 0, out);
}

/** What is known of a harmonic function at some points, and the expansion that fits it best. */
export class Samples {
  /** For each sample, the eight entries that `fitHarmonicPolynomial` takes. */
  private readonly entries: number[] = [];

  constructor(private readonly ball: Ball) {}

  get count(): number {
    return this.entries.length / 8;
  }

  /** The value at the point that starts at `points[first]`. */
  addValue(points: ArrayLike<number>, first: number, value: number): void {
    const { centre, radius, outgoing } = this.ball;
    const x = (points[first] - centre[0]) / radius;
    const y = (points[first + 1] - centre[1]) / radius;
    const z = (points[first + 2] - centre[2]) / radius;
    const inverse = outgoing ? 1 / (x * x + y * y + z * z) : 1;
    this.entries.push(inverse * x, inverse * y, inverse * z, Math.sqrt(inverse), 0, 0, 0, value);
  }

  /** For a local expansion: step·∇u at the point of the last sample. A short step gives the sample little weight. */
  addChange(step: Triple, change: number): void {
    const { entries } = this;
    const { radius } = this.ball;
    const last = entries.length - 8;
    entries.push(entries[last], entries[last + 1], entries[last + 2], 0);
    entries.push(step[0] / radius, step[1] / radius, step[2] / radius, change);
  }

  /**
   * The least-squares fit of the lowest degree whose largest residual is at most `aim`, or else of `degree`. It gives
   * up early if that would plainly leave more than `hopeless`.
   */
  fit(degree: number, aim: number, hopeless = Infinity): Fit {
    const { entries, count } = this;
    const n = count + (count & 1);
    const rows = new Float64Array(8 * n);
    for (let i = 0; i < count; i++) for (let k = 0; k < 8; k++) rows[k * n + i] = entries[8 * i + k];
    const expansion = emptyExpansion(this.ball, degree);
    const fitted = expansion.subarray(HEADER - 2);
    const work = workspace(fitWorkLength(n, degree));
    const residual = fitHarmonicPolynomial(rows, n, degree, aim, hopeless, solidRecurrence(), fitted, work);
    fitted[1] = this.ball.outgoing ? 1 : 0;
    return { expansion: expansion.subarray(0, HEADER + termCount(fitted[0])), residual };
  }
}
