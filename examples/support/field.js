// Functions on a rectangle of the plane, or of a slice through space, and the curves drawn over them.

/** @import { Curve, Point2 } from "layerpot" */
/** @typedef {{ x: [number, number], y: [number, number] }} Box */
/** @typedef {Box & { columns: number, rows: number, values: ArrayLike<number> }} Field Rows run from the top down. */

/**
 * @param {Box} box
 * @param {number} columns
 * @param {(points: Point2[]) => ArrayLike<number>} evaluate Gives NaN outside the domain.
 * @returns {Field}
 */
export function sampleField({ x, y }, columns, evaluate) {
  const rows = Math.round((columns * (y[1] - y[0])) / (x[1] - x[0]));
  /** @type {Point2[]} */
  const points = Array.from({ length: rows * columns }, (_, i) => [
    x[0] + ((x[1] - x[0]) * (i % columns)) / (columns - 1),
    y[1] - ((y[1] - y[0]) * Math.floor(i / columns)) / (rows - 1),
  ]);
  return { x, y, columns, rows, values: evaluate(points) };
}

/**
 * Bilinear interpolation among the neighbours that lie in the domain, so that colour reaches the boundary.
 * @param {Pick<Field, "columns" | "rows" | "values">} field
 * @param {number} across From 0 at the left to 1 at the right.
 * @param {number} down From 0 at the top to 1 at the bottom.
 * @returns {number}
 */
export function interpolate({ columns, rows, values }, across, down) {
  const column = across * (columns - 1);
  const row = down * (rows - 1);
  let total = 0;
  let weights = 0;
  for (let j = Math.floor(row); j <= Math.ceil(row); j++) {
    for (let i = Math.floor(column); i <= Math.ceil(column); i++) {
      const value = values[j * columns + i];
      if (Number.isNaN(value)) continue;
      const weight = (1 - Math.abs(column - i)) * (1 - Math.abs(row - j));
      total += weight * value;
      weights += weight;
    }
  }
  return total / weights;
}

/**
 * @param {Pick<Curve, "point">} curve
 * @param {number} count
 * @returns {Point2[]}
 */
export function outline(curve, count = 400) {
  return Array.from({ length: count }, (_, j) => curve.point((2 * Math.PI * j) / count));
}

/**
 * Follows a velocity from each start, in equal steps by the midpoint rule.
 * @param {(point: Point2) => ArrayLike<number>} velocity
 * @param {Point2[]} starts
 * @param {number} length
 * @returns {Point2[][]}
 */
export function streamlines(velocity, starts, length) {
  const steps = 300;
  /** @type {(from: Point2, guide: Point2, distance: number) => Point2} */
  const advance = ([x, y], guide, distance) => {
    const [u, v] = Array.from(velocity(guide));
    const time = distance / Math.hypot(u, v);
    return [x + time * u, y + time * v];
  };
  return starts.map((start) => {
    const line = [start];
    for (let i = 0; i < steps; i++)
      line.push(advance(line[i], advance(line[i], line[i], length / steps / 2), length / steps));
    return line;
  });
}
