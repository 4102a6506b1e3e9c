// Boundaries in space.

import { fitSurface, surfaceFromSeries } from "../geometry/surfaces/fit-surface.js";
import { EPSILON, largest } from "../numerics/vectors.js";
import { spaceEngine } from "../space/engine.js";
import type { Point3, Surface } from "../types.js";
import { ballAxes, ellipticAxes, type Axes } from "./axes.js";
import { checkedPosition, makeBoundary } from "./boundary.js";

/** A smooth image of the sphere, in either orientation. θ is the polar angle in [0, π] and φ has period 2π. */
export function surface(position: (theta: number, phi: number) => Point3): Surface {
  const checked = checkedPosition("surface", 3, position);
  return makeBoundary(fitSurface("surface", checked), spaceEngine, ([theta, phi]) => checked(theta, phi));
}

function fromAxes(where: string, { center, radii }: Axes<Point3>): Surface {
  // x, y and z are the harmonics 3, 1 and 2.
  const series = [3, 1, 2].map((harmonic, k) =>
    new Float64Array(4).fill(radii[k] * Math.sqrt((4 * Math.PI) / 3), harmonic, harmonic + 1),
  );
  return makeBoundary(surfaceFromSeries(where, series, center, EPSILON * largest([...center, ...radii])), spaceEngine);
}

/** A sphere; by default the unit sphere. */
export function sphere(options?: { center?: Point3; radius?: number }): Surface {
  return fromAxes("sphere", ballAxes("sphere", 3, options));
}

/** The ellipsoid center + (a sin θ cos φ, b sin θ sin φ, c cos θ), with `radii` = [a, b, c]. */
export function ellipsoid(options: { center?: Point3; radii: Point3 }): Surface {
  return fromAxes("ellipsoid", ellipticAxes("ellipsoid", 3, options));
}

/** The paper's mushroom cap, R(θ)·(sin θ cos φ, 2 sin θ sin φ, cos θ) with R = 2 − 1 / (1 + 100 (1 − cos θ)²). */
export function mushroom(): Surface {
  return surface((theta, phi) => {
    const radius = 2 - 1 / (1 + 100 * (1 - Math.cos(theta)) ** 2);
    return [
      radius * Math.sin(theta) * Math.cos(phi),
      2 * radius * Math.sin(theta) * Math.sin(phi),
      radius * Math.cos(theta),
    ];
  });
}
