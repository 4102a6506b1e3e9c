// One Krylov space for all permittivities. Arnoldi's process gives K V_m = V_(m+1) H for a basis V that starts with f.
// The space of 1 − μK is the same for every μ, so x = V y with (1 − μH) y = e_1 solves (1 − μK) x = f / ‖f‖, up to a
// residual of |μ h_(m+1,m) y_m|: the full orthogonalisation method. A new μ costs O(m²), and V is real.

import { dotAt } from "../../kernels/matrix.js";
import type { Complex } from "../../types.js";
import type { LinearMap } from "../gmres.js";
import { addScaled, complexQuotients, scaled } from "../vectors.js";

const MOST_STEPS = 1000;
const MOST_DOUBLES = 2.5e7;

export function dot(a: Float64Array, b: Float64Array): number {
  return dotAt(a, 0, b, 0, a.length);
}

export function magnitude(vector: Float64Array): number {
  return Math.sqrt(dot(vector, vector));
}

/** Takes the basis out of a vector by Gram–Schmidt, and returns the amounts, for which one pass is enough. */
export function orthogonalise(
  vector: Float64Array,
  basis: readonly Float64Array[],
  duals = basis,
  passes = 2,
): number[] {
  const amounts = basis.map(() => 0);
  for (let pass = 0; pass < passes; pass++) {
    basis.forEach((own, i) => {
      const amount = dot(duals[i], vector);
      addScaled(vector, -amount, own);
      amounts[i] += amount;
    });
  }
  return amounts;
}

/** Σ amountOf(j) · basis[j] over j < count. */
export function combine(basis: readonly Float64Array[], count: number, amountOf: (j: number) => number): Float64Array {
  const out = new Float64Array(basis[0].length);
  for (let j = 0; j < count; j++) addScaled(out, amountOf(j), basis[j]);
  return out;
}

export class ShiftedKrylov {
  readonly norm: number;
  readonly basis: Float64Array[];
  private readonly kept: Float64Array[] = [];
  private readonly columns: number[][] = [];

  constructor(
    private readonly apply: LinearMap,
    start: Float64Array,
  ) {
    this.norm = magnitude(start);
    this.basis = [scaled(start, 1 / this.norm)];
  }

  /** Column j of H, which is made when it is first needed. */
  private column(j: number): number[] {
    const { basis, columns } = this;
    if (j === columns.length) {
      const next = this.apply(basis[j]);
      const amounts = orthogonalise(next, basis);
      const rest = magnitude(next);
      columns.push([...amounts, rest]);
      basis.push(scaled(next, 1 / rest));
    }
    return columns[j];
  }

  /**
   * The complex y for the least m whose residual, relative to f, is within the tolerance; or nothing, past the limits.
   * Both passes are Hyman's recurrence: the first finds w with w(1 − μH) = s e_m, so that y_m = 1 / s, and the second
   * runs up the rows from y_m.
   */
  solve({ re, im }: Complex, tolerance: number, onStep: () => void): { y: Float64Array; residual: number } | undefined {
    const square = re * re + im * im;
    /** (a − μb) / μh, or without h only a − μb. */
    const step = (aRe: number, aIm: number, bRe: number, bIm: number, h?: number): number[] => {
      const [x, y] = [aRe - re * bRe + im * bIm, aIm - re * bIm - im * bRe];
      return h ? [(x * re + y * im) / square / h, (y * re - x * im) / square / h] : [x, y];
    };
    const w = [1, 0];
    let m = 0;
    let residual = Infinity;
    for (; residual > tolerance; m++) {
      if (m === MOST_STEPS || m * this.basis[0].length > MOST_DOUBLES) return undefined;
      if (m === this.columns.length) onStep();
      const column = this.column(m);
      let [x, y] = [0, 0];
      for (let i = 0; i <= m; i++) {
        x += column[i] * w[2 * i];
        y += column[i] * w[2 * i + 1];
      }
      const [nextRe, nextIm] = step(w[2 * m], w[2 * m + 1], x, y, column[m + 1]);
      residual = column[m + 1] && (1 / Math.hypot(nextRe, nextIm) || 0);
      w.push(nextRe, nextIm);
    }
    const found = new Float64Array(2 * m);
    found[2 * m - 2] = 1;
    for (let i = m - 1; ; i--) {
      let [x, y] = [0, 0];
      for (let j = i; j < m; j++) {
        x += this.columns[j][i] * found[2 * j];
        y += this.columns[j][i] * found[2 * j + 1];
      }
      const next = step(found[2 * i], found[2 * i + 1], x, y, this.columns[i - 1]?.[i]);
      if (i === 0)
        return {
          y: complexQuotients(
            found,
            found.map((_, k) => next[k & 1]),
          ),
          residual,
        };
      found.set(next, 2 * i - 2);
    }
  }

  /** Some numbers for each of the first `count` vectors of the basis. They are kept, so `of` must not change. */
  digests(count: number, of: LinearMap): Float64Array[] {
    const { basis, kept } = this;
    while (kept.length < count) kept.push(of(basis[kept.length]));
    return kept;
  }
}
