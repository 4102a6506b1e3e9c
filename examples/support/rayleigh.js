// An independent value for the plate with holes, by Rayleigh's method: a series of multipoles, fitted to the conditions.

import { Matrix, solve } from "ml-matrix";

const TERMS = 16;
const SAMPLES = 40;

/**
 * The value and the gradient of Re ((z − centre) / (radius · e^iθ))^k, or of log |z − centre| for k = 0.
 * @type {(point: number[], centre: number[], radius: number, theta: number, k: number) => number[]}
 */
function multipole([x, y], [cx, cy], radius, theta, k) {
  const [r, angle] = [Math.hypot(x - cx, y - cy), Math.atan2(y - cy, x - cx)];
  const [size, phase] = [(r / radius) ** k, k * (angle - theta)];
  const slope = ((k || 1) * size) / r;
  return [k ? size * Math.cos(phase) : Math.log(r), slope * Math.cos(phase - angle), -slope * Math.sin(phase - angle)];
}

/**
 * The heat from a pipe at 1 to the unit circle at 0, past a ring of insulated holes, the first on the x axis.
 * @type {(pipeRadius: number, holeCount: number, ringRadius: number, holeRadius: number) => number}
 */
export function heatBySeries(pipeRadius, holeCount, ringRadius, holeRadius) {
  const angles = Array.from({ length: holeCount }, (_, h) => (2 * Math.PI * h) / holeCount);
  /** @type {((point: number[]) => number[])[]} */
  const basis = [(point) => multipole(point, [0, 0], 1, 0, 0), () => [1, 0, 0]];
  for (let k = 1; k <= TERMS; k++) {
    basis.push(
      (point) => multipole(point, [0, 0], 1, 0, holeCount * k),
      (point) => multipole(point, [0, 0], pipeRadius, 0, -holeCount * k),
      (point) =>
        angles
          .map((theta) =>
            multipole(point, [ringRadius * Math.cos(theta), ringRadius * Math.sin(theta)], holeRadius, theta, -k),
          )
          .reduce((a, b) => a.map((part, i) => part + b[i])),
    );
  }
  // By symmetry, half a sector of each circle and half of one hole are enough.
  const rows = [];
  const rightSide = [];
  for (let j = 0; j < SAMPLES; j++) {
    const t = (Math.PI * (j + 0.5)) / SAMPLES;
    /** @param {number} r */
    const valuesAt = (r) => basis.map((term) => term([r * Math.cos(t / holeCount), r * Math.sin(t / holeCount)])[0]);
    const onHole = basis.map((term) => term([ringRadius + holeRadius * Math.cos(t), holeRadius * Math.sin(t)]));
    rows.push(
      valuesAt(1),
      valuesAt(pipeRadius),
      onHole.map(([, dx, dy]) => dx * Math.cos(t) + dy * Math.sin(t)),
    );
    rightSide.push(0, 1, 0);
  }
  return -2 * Math.PI * solve(new Matrix(rows), Matrix.columnVector(rightSide)).get(0, 0);
}
