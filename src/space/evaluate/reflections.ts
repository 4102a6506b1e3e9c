// Where a surface has a mirror plane and the trace is even or odd in it, so is the function. Targets are reflected to
// one side of each such plane, where they crowd into as few as an eighth of the octree's cells.

import { findMirror, PARITIES, type Mirror } from "../../geometry/surfaces/mirrors.js";
import { degreeSizes } from "../../numerics/harmonics.js";
import { sum } from "../../numerics/vectors.js";
import type { SpaceSnapshot } from "./snapshot.js";

export interface Reflection extends Mirror {
  /** 1 if the function is even, and −1 if it is odd. */
  readonly sign: number;
}

export function reflectionsOf({ surface, trace, allowed }: SpaceSnapshot): Reflection[] {
  return PARITIES.flatMap((isOdd) => {
    // By the addition theorem, a degree's part is nowhere above √(2l + 1) times its root mean square.
    const [even, odd] = [false, true].map((wanted) => {
      const part = trace.value.map((term, i) => {
        const l = Math.floor(Math.sqrt(i));
        return isOdd(l, i - l * (l + 1)) === wanted ? term * Math.sqrt(2 * l + 1) : 0;
      });
      return sum(degreeSizes(part));
    });
    const mirror = Math.min(even, odd) <= Math.max(allowed.negligible, allowed.rounding) && findMirror(surface, isOdd);
    return mirror ? [{ ...mirror, sign: odd > even ? -1 : 1 }] : [];
  });
}

/** Moves points to the front of each plane, and sets bit j of a point's `moves` if plane j moved it. */
export function reflect(reflections: readonly Reflection[], points: Float64Array, moves: Uint8Array): void {
  for (let j = 0; j < reflections.length; j++) {
    const { normal, offset } = reflections[j];
    const x = normal[0];
    const y = normal[1];
    const z = normal[2];
    for (let i = 0, p = 0; p < points.length; i++, p += 3) {
      const height = x * points[p] + y * points[p + 1] + z * points[p + 2] - offset;
      const step = height - Math.abs(height);
      points[p] -= step * x;
      points[p + 1] -= step * y;
      points[p + 2] -= step * z;
      moves[i] = (j && moves[i]) | (+(height < 0) << j);
    }
  }
}

/** Turns the values, or gradients, at the moved points into those at the original ones. */
export function reflectBack(
  reflections: readonly Reflection[],
  moves: Uint8Array,
  gradients: boolean,
  out: Float64Array,
): void {
  for (let j = 0; j < reflections.length; j++) {
    const { normal, sign } = reflections[j];
    for (let i = 0; (gradients || sign < 0) && i < moves.length; i++) {
      if (!((moves[i] >> j) & 1)) continue;
      if (!gradients) out[i] = -out[i];
      else {
        const step = 2 * (normal[0] * out[3 * i] + normal[1] * out[3 * i + 1] + normal[2] * out[3 * i + 2]);
        for (let k = 0; k < 3; k++) out[3 * i + k] = sign * (out[3 * i + k] - step * normal[k]);
      }
    }
  }
}
