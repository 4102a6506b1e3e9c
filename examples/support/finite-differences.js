// A torsion constant without boundary integrals: J = 2 ∫ φ dA, where Δφ = −2 and φ = 0 on the boundary.

/** @typedef {(x: number, y: number) => boolean} Inside Whether a point with x, y > 0 lies in the section. */

/** The powers of the step in the error, where corners of 270° make φ vary as r^(2/3). */
const POWERS = [4 / 3, 2, 8 / 3, 10 / 3, 4];

/**
 * The five-point rule on the cells of one quadrant, by successive over-relaxation. A neighbour beyond a wall is −φ, and
 * one beyond an axis is φ.
 * @param {Inside} inside
 * @param {number} reach
 * @param {number} step
 * @returns {number}
 */
function onGrid(inside, reach, step) {
  const n = reach / step + 2;
  /** @type {(cell: number) => boolean} */
  const isIn = (cell) => inside(Math.abs((cell % n) - 0.5) * step, Math.abs(Math.floor(cell / n) - 0.5) * step);
  /** @type {(cell: number) => boolean} */
  const isImage = (cell) => cell < n || cell % n === 0;
  const cells = [...Array(n * n).keys()].filter((cell) => !isImage(cell) && isIn(cell));
  const diagonals = cells.map((cell) =>
    [-1, 1, -n, n].reduce((sum, shift) => sum + (isImage(cell + shift) ? 0 : isIn(cell + shift) ? 1 : 2), 0),
  );
  const phi = new Float64Array(n * n);
  const relaxation = 2 / (1 + 2 * step);
  for (let change = 1; change > 1e-13;) {
    change = 0;
    for (let k = 0; k < cells.length; k++) {
      const i = cells[k];
      const residual = (phi[i - 1] + phi[i + 1] + phi[i - n] + phi[i + n] + 2 * step * step) / diagonals[k] - phi[i];
      phi[i] += relaxation * residual;
      change = Math.max(change, Math.abs(residual));
    }
  }
  return 8 * step * step * phi.reduce((sum, value) => sum + value);
}

/**
 * Richardson's extrapolation over six grids. The section is symmetric about both axes, its walls are about 1 thick, and
 * its vertices are at multiples of ½, no farther than `reach` from either axis.
 * @param {Inside} inside
 * @param {number} reach
 * @returns {number}
 */
export function torsionByDifferences(inside, reach) {
  const estimates = [4, 8, 16, 32, 64, 128].map((cells) => onGrid(inside, reach, 1 / cells));
  return POWERS.reduce(
    (list, power) => list.slice(1).map((finer, k) => finer + (finer - list[k]) / (2 ** power - 1)),
    estimates,
  )[0];
}
