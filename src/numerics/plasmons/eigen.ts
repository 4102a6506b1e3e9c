// The eigenvalues of K that are largest in size, by the block Lanczos method in the energy inner product, with thick
// restarts. The block is wider than the number wanted, so no copy of a multiple eigenvalue is missed.

import { EPSILON, largest, scaled } from "../vectors.js";
import { combine, dot, orthogonalise } from "./krylov.js";
import { seededRandom, type Operator } from "./operator.js";

/** A residual below this that stops falling is rounding. */
export const AT_ROUNDING = 1e-13;
/** A mode whose |λ| is below this is held to the tolerance times this over |λ|, since rounding in K blurs it so. */
export const FAINT = 0.01;
const MOST_CYCLES = 60;
/** The basis grows by at least this many vectors, or two blocks, between restarts. */
const LEAST_GROWTH = 40;

export interface Eigenpair {
  readonly value: number;
  readonly vector: Float64Array;
  /** The energy norm of Kσ − λσ, for σ of norm 1. */
  readonly residual: number;
}

/** Makes a symmetric matrix diagonal by Jacobi's rotations, and returns its eigenvectors. O(n³) a sweep. */
function diagonalise(rows: Float64Array[]): Float64Array[] {
  const vectors = rows.map((row, i) => row.map((_, j) => Number(i === j)));
  const rotate = (a: Float64Array, b: Float64Array, cos: number, sin: number): void => {
    for (let k = 0; k < a.length; k++) {
      const first = a[k];
      a[k] = cos * first - sin * b[k];
      b[k] = sin * first + cos * b[k];
    }
  };
  for (let turned = true; turned;) {
    turned = false;
    rows.forEach((a, p) => {
      for (let q = 0; q < p; q++) {
        const b = rows[q];
        const [first, second, off] = [a[p], b[q], a[q]];
        if (!(Math.abs(off) > EPSILON / 64)) continue;
        const angle = Math.atan((2 * off) / (second - first)) / 2;
        for (const own of [rows, vectors]) rotate(own[p], own[q], Math.cos(angle), Math.sin(angle));
        a[p] = first - Math.tan(angle) * off;
        b[q] = second + Math.tan(angle) * off;
        a[q] = b[p] = 0;
        for (let k = 0; k < a.length; k++) {
          rows[k][p] = a[k];
          rows[k][q] = b[k];
        }
        turned = true;
      }
    });
  }
  return vectors;
}

/** An eigenvalue's size. In the plane they come in opposite pairs, of which the positive one goes first. */
export function rankOf(value: number): number {
  return Math.abs(value) + 1e-9 * value + (value > 0 ? 1e-14 : 0);
}

/** Smooth densities with more and more waves. */
export function seeds(operator: Operator, count: number): Float64Array[] {
  const random = seededRandom();
  return Array.from({ length: count }, (_, j) => operator.smooth(1 + j / 2, random));
}

/**
 * At least `count` pairs, by falling size. The first `count` have residuals below `share` of their values, or as small
 * as rounding allows. The discrete K is only nearly self-adjoint, so its projection is taken from the lower triangle:
 * that holds each vector's residual, and the iteration can rest only where those vanish.
 */
export function eigenpairs(operator: Operator, count: number, share: number, onStep: () => void): Eigenpair[] {
  const random = seededRandom();
  const width = count + 4 + (count >> 1);
  const size = width + Math.max(LEAST_GROWTH, 2 * width);
  // On a disc every density is a mode, and these stay as they are. Noise has a part in every mode of any shape.
  let block = seeds(operator, count);
  while (block.length < width) block.push(operator.normals[0].map(random));
  for (let cycle = 0, best = Infinity, idle = 0; ; cycle++) {
    const [basis, images, duals]: Float64Array[][] = [[], [], []];
    const append = (vector: Float64Array): void => {
      onStep();
      const before = largest(vector);
      orthogonalise(operator.neutralise(vector), basis, duals);
      const [image, dual] = operator.apply(vector, true);
      const norm = Math.sqrt(dot(vector, dual));
      if (!(norm > 0 && largest(vector) > 1e-10 * before)) return;
      [basis, images, duals].forEach((list, k) => list.push(scaled([vector, image, dual][k], 1 / norm)));
    };
    block.forEach(append);
    const kept = basis.length;
    const columns: number[][] = [];
    const extend = (j: number): void => {
      const rest = images[j].slice();
      orthogonalise(rest, basis, duals, 1);
      if (basis.length < size) append(rest);
    };
    for (let j = 0; j < kept; j++) extend(j);
    const pairs = basis.slice(0, kept).map((vector, j) => {
      const column = orthogonalise(images[j].slice(), basis, duals, 1);
      return { vector, value: column[j], residual: Math.hypot(...column.filter((_, i) => i !== j)) };
    });
    const wanted = pairs.slice(0, count);
    const excess = largest(
      wanted.map(({ value, residual }) => residual / (share * Math.max(FAINT, Math.abs(value)) + 4 * EPSILON)),
    );
    [best, idle] = excess < best / 2 ? [excess, 0] : [best, idle + 1];
    const atRounding = wanted.every(({ residual }) => residual < AT_ROUNDING);
    const { errors, size: height } = operator.resolve(wanted.map(({ vector }) => vector));
    // Residuals far below the discretisation's error, or stalled by it, are not worth more steps.
    const unresolved = largest(errors) / height > excess * share * (idle > 1 ? 1 : 1e3);
    const done =
      cycle === 0
        ? wanted.every(({ value, residual }) => Math.abs(value) + residual < Math.max(AT_ROUNDING, share))
        : excess <= 1 || unresolved || (atRounding && idle > 0) || cycle === MOST_CYCLES;
    if (done) return pairs;

    for (let j = kept; basis.length < size && j < basis.length; j++) extend(j);
    for (const image of images) columns.push(orthogonalise(image, basis, duals, 1));
    const rows = columns.map((_, i) => Float64Array.from(columns, (_, j) => columns[Math.min(i, j)][Math.max(i, j)]));
    const vectors = diagonalise(rows);
    block = [...rows.keys()]
      .sort((i, j) => rankOf(rows[j][j]) - rankOf(rows[i][i]))
      .slice(0, width)
      .map((i) => combine(basis, basis.length, (j) => vectors[i][j]));
  }
}
