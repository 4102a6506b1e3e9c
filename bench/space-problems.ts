// Targets and exact solutions for the benchmark in space.

import type { Point3 } from "layerpot";
import { random } from "./measure.js";

export function fill(count: number, draw: () => Point3): Float64Array {
  const points = new Float64Array(3 * count);
  for (let i = 0; i < count; i++) points.set(draw(), 3 * i);
  return points;
}

/** A point of the ellipsoid that is `size` times the one with these radii. */
export function aroundEllipsoid([a, b, c]: Point3, size: number): Point3 {
  const [z, phi] = [2 * random() - 1, 2 * Math.PI * random()];
  const across = size * Math.sqrt(1 - z * z);
  return [a * across * Math.cos(phi), b * across * Math.sin(phi), c * size * z];
}

export function mushroomRadius(cosine: number): number {
  return 2 - 1 / (1 + 100 * (1 - cosine) ** 2);
}

/** Uniform over the mushroom. */
export function inMushroom(): Point3 {
  for (;;) {
    const size = 2 * Math.cbrt(random());
    const point = aroundEllipsoid([1, 2, 1], size);
    if (size < mushroomRadius(point[2] / size)) return point;
  }
}

/** Below a random point of the mushroom by about `depth`, along the line to its origin. */
export function underMushroom(depth: number): Point3 {
  const [x, y, z] = aroundEllipsoid([1, 2, 1], 1);
  const size = mushroomRadius(z) - depth / Math.hypot(x, y, z);
  return [size * x, size * y, size * z];
}

/** Carlson's R_F by duplication (DLMF 19.26). */
function carlson([x, y, z]: readonly number[]): number {
  for (let step = 0; step < 18; step++) {
    const shift = Math.sqrt(x * y) + Math.sqrt(y * z) + Math.sqrt(z * x);
    [x, y, z] = [(x + shift) / 4, (y + shift) / 4, (z + shift) / 4];
  }
  return Math.sqrt(3 / (x + y + z));
}

/** The potential round an ellipsoid at 1: R_F of the squared radii of the confocal one through the point (DLMF 19.33). */
export function chargedEllipsoid(radii: Point3): (point: Float64Array) => number {
  const squares = radii.map((radius) => radius * radius);
  return ([x, y, z]) => {
    let [low, high] = [0, x * x + y * y + z * z];
    for (let step = 0; step < 64; step++) {
      const middle = (low + high) / 2;
      if ((x * x) / (squares[0] + middle) + (y * y) / (squares[1] + middle) + (z * z) / (squares[2] + middle) > 1)
        low = middle;
      else high = middle;
    }
    return carlson(squares.map((square) => square + low)) / carlson(squares);
  };
}

/** A source so close to the mushroom that n = 48 gives about four digits of its field. */
export function nearbyField([x, y, z]: ArrayLike<number> & Iterable<number>): number {
  return 1 / Math.hypot(x - 2.6, y - 1, z + 0.5);
}
