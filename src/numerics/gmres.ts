// Restarted GMRES (Saad and Schultz, SIAM J. Sci. Stat. Comput. 7, 1986). With the right preconditioner M, it solves
// AMy = b and returns x = My, so the residual that it measures is that of x, in the Euclidean norm.

import { dotAt } from "../kernels/matrix.js";
import { addScaled, largest, scaled } from "./vectors.js";

export type LinearMap = (x: Float64Array) => Float64Array;

export interface GmresOptions {
  /** The residual to reach, relative to the right side. */
  readonly tolerance: number;
  readonly precondition?: LinearMap;
  readonly mostSteps?: number;
  /** Told the share of the digits gained so far. */
  readonly onProgress?: (fraction: number) => void;
}

const MOST_STEPS = 1000;
/** The basis is restarted before it passes this many doubles. */
const BASIS_DOUBLES = 6e7;
/** Below this residual, a few steps without a gain mean that the basis has lost its orthogonality to rounding. */
const NEAR_ROUNDING = 1e-10;
/** Stagnation below this is final. Above it, a second cycle starts from the true residual. */
const AT_ROUNDING = 2e-14;

function norm(x: Float64Array): number {
  return Math.sqrt(dotAt(x, 0, x, 0, x.length));
}

/**
 * One cycle from a zero guess. Arnoldi's process, by modified Gram–Schmidt, builds an orthonormal basis V of the Krylov
 * space of the residual r, with A V_k = V_{k+1} H. The result is V_k y, where y minimises |‖r‖ e_1 − H y|. Givens
 * rotations keep H triangular, and the last entry of the rotated right side is the residual's norm. `isDone` sees that
 * norm at each step, and the result says whether it ended the cycle. k products and O(k² n) for k steps.
 */
function arnoldiCycle(
  apply: LinearMap,
  residual: Float64Array,
  length: number,
  isDone: (residual: number) => boolean,
): [Float64Array, boolean] {
  const n = residual.length;
  const rotatedResidual = [norm(residual)];
  const basis = [scaled(residual, 1 / rotatedResidual[0])];
  const columns: number[][] = [];
  const rotations: [cos: number, sin: number][] = [];
  let done = false;
  for (let k = 0; k < length && !done; k++) {
    const next = apply(basis[k]);
    const column = basis.map((vector) => {
      const projection = dotAt(vector, 0, next, 0, n);
      addScaled(next, -projection, vector);
      return projection;
    });
    const subdiagonal = norm(next);
    rotations.forEach(([cos, sin], i) => {
      [column[i], column[i + 1]] = [cos * column[i] + sin * column[i + 1], cos * column[i + 1] - sin * column[i]];
    });
    const pivot = Math.hypot(column[k], subdiagonal);
    if (!(pivot > 0)) {
      done = true;
      break;
    }
    rotations.push([column[k] / pivot, subdiagonal / pivot]);
    column[k] = pivot;
    columns.push(column);
    rotatedResidual.push(-rotations[k][1] * rotatedResidual[k]);
    rotatedResidual[k] *= rotations[k][0];
    done = isDone(Math.abs(rotatedResidual[k + 1]));
    basis.push(scaled(next, 1 / subdiagonal));
  }
  const x = new Float64Array(n);
  for (let k = columns.length - 1; k >= 0; k--) {
    const weight = rotatedResidual[k] / columns[k][k];
    for (let i = 0; i < k; i++) rotatedResidual[i] -= weight * columns[k][i];
    addScaled(x, weight, basis[k]);
  }
  return [x, done];
}

/** Solves apply(x) = b. `converged` is false when the steps ran out; callers judge x by its misfit on the boundary. */
export function gmres(
  apply: LinearMap,
  b: Float64Array,
  options: GmresOptions,
): { x: Float64Array; converged: boolean } {
  const {
    tolerance,
    precondition = (x: Float64Array): Float64Array => x,
    mostSteps = MOST_STEPS,
    onProgress,
  } = options;
  const size = largest(b);
  const x = new Float64Array(b.length);
  if (size === 0) return { x, converged: true };
  const scaledRightSide = b.map((value) => value / size);
  const initialNorm = norm(scaledRightSide);
  const history: number[] = [];
  let cycleStart = 0;
  const isDone = (residual: number): boolean => {
    const relative = residual / initialNorm;
    history.push(relative);
    onProgress?.(Math.min(1, Math.log(relative) / Math.log(tolerance)));
    const stagnated =
      history.length - cycleStart > 5 && relative < NEAR_ROUNDING && relative > 0.9 * history[history.length - 6];
    return relative <= tolerance || stagnated;
  };
  for (let residual = scaledRightSide, stagnations = 0; ; cycleStart = history.length) {
    const length = Math.min(mostSteps - history.length, Math.ceil(BASIS_DOUBLES / b.length));
    const [step, ended] = arnoldiCycle((v) => apply(precondition(v)), residual, length, isDone);
    addScaled(x, 1, precondition(step));
    const converged =
      ended && (!(history[history.length - 1] > Math.max(tolerance, AT_ROUNDING)) || ++stagnations === 2);
    if (converged || history.length >= mostSteps) return { x: scaled(x, size), converged };
    residual = scaledRightSide.slice();
    addScaled(residual, -1, apply(x));
  }
}
