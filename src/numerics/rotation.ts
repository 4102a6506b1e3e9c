// Directions on the unit sphere, and rotations of directions and of harmonic series.

import { workspace } from "../kernels/kernel.js";
import { tiltHarmonics, tiltWorkLength } from "../kernels/rotation.js";
import type { Angles, Point3 } from "../types.js";
import { degreeCount } from "./harmonics.js";

export function directionOf([theta, phi]: Angles): Point3 {
  return [Math.sin(theta) * Math.cos(phi), Math.sin(theta) * Math.sin(phi), Math.cos(theta)];
}

export function anglesOf([x, y, z]: Point3): Angles {
  return [Math.atan2(Math.hypot(x, y), z), Math.atan2(y, x)];
}

/** The direction that has the angles `local` in the frame whose north pole is `pole`: the paper's Appendix A. */
export function directionFromPole(local: Angles, [theta, phi]: Angles): Point3 {
  const [u, v, w] = directionOf(local);
  const outward = u * Math.cos(theta) + w * Math.sin(theta);
  return [
    outward * Math.cos(phi) - v * Math.sin(phi),
    outward * Math.sin(phi) + v * Math.cos(phi),
    w * Math.cos(theta) - u * Math.sin(theta),
  ];
}

/** The three axes of the frame whose north pole is `pole`. */
export function poleAxes(pole: Angles): Point3[] {
  const locals: Angles[] = [
    [Math.PI / 2, 0],
    [Math.PI / 2, Math.PI / 2],
    [0, 0],
  ];
  return locals.map((local) => directionFromPole(local, pole));
}

/** Turns `batch` series, laid out as [harmonic][series], so that what was at (angle, 0) moves to the north pole. */
export function tilt(
  series: Float64Array,
  angle: number,
  batch = 1,
  out: Float64Array = new Float64Array(series.length),
): Float64Array {
  const n = Math.round(Math.sqrt(series.length / batch));
  tiltHarmonics(series, n, batch, Math.cos(angle / 2), Math.sin(angle / 2), out, workspace(tiltWorkLength(n)));
  return out;
}

/** The series of f(θ, φ + angle). */
function spin(series: Float64Array, angle: number): Float64Array {
  const n = degreeCount(series);
  const out = series.slice();
  for (let m = 1; m < n; m++) {
    const cos = Math.cos(m * angle);
    const sin = Math.sin(m * angle);
    for (let l = m, centre = m * (m + 1); l < n; l++, centre += 2 * l) {
      out[centre + m] = series[centre + m] * cos + series[centre - m] * sin;
      out[centre - m] = series[centre - m] * cos - series[centre + m] * sin;
    }
  }
  return out;
}

/** The series whose value at `local` is this one's at `directionFromPole(local, pole)`. O(n³). */
export function rotateToPole(series: Float64Array, [theta, phi]: Angles): Float64Array {
  return tilt(spin(series, phi), theta);
}
