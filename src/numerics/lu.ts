import { workspace } from "../kernels/kernel.js";
import { luFactor, luSolve, PANEL } from "../kernels/lu.js";

/**
 * Factors a row-major n × n matrix, which it takes over, as PA = LU with partial pivoting (see kernels/lu.ts), in
 * O(n³). Returns a function that overwrites b with the solution of Ax = b, in O(n²).
 */
export function factorize(matrix: Float64Array, n: number): (rightSide: Float64Array) => void {
  const pivots = new Int32Array(n);
  luFactor(matrix, n, pivots, workspace(PANEL * (n + 1)));
  return (rightSide) => luSolve(matrix, n, pivots, rightSide);
}
