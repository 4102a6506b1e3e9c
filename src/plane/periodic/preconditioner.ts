// An approximate inverse of the operator: each small curve's own block by LU, and the strengths of the holes by their
// matrix of mean logarithms, which carries the coupling that would otherwise cost an iteration for every few holes.

import type { ConditionKind } from "../../engine.js";
import { doubleLayerMatrix } from "../../kernels/sums2d.js";
import type { LinearMap } from "../../numerics/gmres.js";
import { factorize } from "../../numerics/lu.js";
import { addScaled, scaled, sum } from "../../numerics/vectors.js";
import type { Grid } from "./grid.js";
import { logDistances } from "./logarithms.js";

/** Past this size a block's LU costs more than the iterations that it saves. */
const LARGEST_BLOCK = 320;
/** The factors of all blocks stay within this many doubles. */
const BLOCK_DOUBLES = 1 << 20;
const MEAN_SAMPLES = 8;

/** Solves with one curve's own block. The outer curve's is singular, so it is solved with the mean added to it. */
function blockSolver(grid: Grid, c: number): (rightSide: Float64Array) => void {
  const n = grid.counts[c];
  if (n > Math.min(LARGEST_BLOCK, BLOCK_DOUBLES / grid.total))
    return (rightSide) => rightSide.set(scaled(rightSide, -2));
  const matrix = new Float64Array(n * n);
  doubleLayerMatrix(grid.part(grid.points, c), scaled(grid.part(grid.weights, c), -1), n, matrix);
  if (c === grid.region.outer) for (let i = 0; i < n * n; i++) matrix[i] -= 0.5 / n;
  else for (let i = 0; i < n; i++) matrix[i * n + i] -= 1;
  return factorize(matrix, n);
}

/** The strengths solve M A = r, where M_ck is the mean of log |z − a_k| over curve c. O(n²) a block, O(holes²) a call. */
export function buildPreconditioner(
  grid: Grid,
  kinds: readonly ConditionKind[],
  holes: readonly number[],
  anchors: Float64Array,
): LinearMap {
  const { total, starts, region } = grid;
  const blocks = kinds.map((_, c) => blockSolver(grid, c));
  const free = holes.map((c, k) => ({ c, k })).filter(({ c }) => kinds[c] === "dirichlet");
  // Lengths in units of 4, more than the frame's diameter, keep the matrix definite.
  const means = new Float64Array(kinds.length * holes.length).fill(-Math.log(4));
  for (let s = 0; s < MEAN_SAMPLES; s++)
    addScaled(means, 1 / MEAN_SAMPLES, logDistances(grid, anchors, s / MEAN_SAMPLES));
  const coarse = new Float64Array(free.length ** 2).map(
    (_, i) => means[free[Math.floor(i / free.length)].c * holes.length + free[i % free.length].k],
  );
  const solveStrengths = free.length > 0 ? factorize(coarse, free.length) : undefined;

  return (residual) => {
    const x = residual.slice();
    const strengths = Float64Array.from(free, ({ c }) => residual[total + c]);
    blocks.forEach((solveBlock, c) => {
      const own = x.subarray(starts[c], starts[c + 1]);
      solveBlock(own);
      x[total + c] = -residual[total + c];
      if (c !== region.outer) return;
      const mean = sum(own) / own.length;
      for (let j = 0; j < own.length; j++) own[j] += residual[total + c] - mean;
      x[total + c] = -mean / 2;
    });
    solveStrengths?.(strengths);
    free.forEach(({ c }, k) => (x[total + c] = strengths[k]));
    return x;
  };
}
