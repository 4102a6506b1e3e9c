// Recognises the mirror planes of a surface, in any position, where the parameter is mirrored with it.

import { degreeCount, ROOT_FOUR_PI } from "../../numerics/harmonics.js";
import { along, dot, length, unit } from "../../numerics/triples.js";
import { EPSILON } from "../../numerics/vectors.js";
import type { Point3 } from "../../types.js";
import { vectorAt } from "./revolution.js";
import type { SurfaceData } from "./surface.js";

/** Whether a reflection of the parameter negates the harmonic of a degree and an order. */
export type Parity = (l: number, m: number) => boolean;

/** The reflections φ → −φ, φ → π − φ and θ → π − θ. */
export const PARITIES: readonly Parity[] = [(_, m) => m < 0, (_, m) => m < 0 !== !!(m & 1), (l, m) => !!((l + m) & 1)];

/** The plane normal·x = offset, in the surface's own frame. */
export interface Mirror {
  readonly normal: Point3;
  readonly offset: number;
}

/** A mirror must hold to rounding: this is the root mean square of its misfit. */
const MIRRORED = 4 * EPSILON;

/** The plane, if the odd terms of the position all lie along one vector, and the even ones across it. */
export function findMirror({ series }: SurfaceData, isOdd: Parity): Mirror | undefined {
  const terms: { vector: Point3; odd: boolean }[] = [];
  let longest: Point3 = [0, 0, 0];
  for (let l = 1, i = 1, n = Math.max(...series.map(degreeCount)); l < n; l++) {
    for (let m = -l; m <= l; m++, i++) {
      const vector = vectorAt(series, i);
      if (length(vector) > 0) terms.push({ vector, odd: isOdd(l, m) });
      if (isOdd(l, m) && length(vector) > length(longest)) longest = vector;
    }
  }
  const normal = unit(longest);
  let square = 0;
  for (const { vector, odd } of terms)
    square += (odd ? length(along(vector, -dot(vector, normal), normal)) : dot(vector, normal)) ** 2;
  if (!(Math.sqrt(square) <= MIRRORED * ROOT_FOUR_PI)) return undefined;
  return { normal, offset: dot(normal, vectorAt(series, 0)) / ROOT_FOUR_PI };
}
