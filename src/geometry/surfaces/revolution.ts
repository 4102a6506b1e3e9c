// Recognises a body of revolution, about any axis of space and any axis of its parameter.

import { degreeCount, ROOT_FOUR_PI, trim, turningRates } from "../../numerics/harmonics.js";
import { anglesOf, rotateToPole } from "../../numerics/rotation.js";
import { along, cross, dot, length, times, unit } from "../../numerics/triples.js";
import { sum } from "../../numerics/vectors.js";
import type { Angles, Point3 } from "../../types.js";
import { orient, SurfaceShape, type SurfaceData } from "./surface.js";

/** A body counts as one of revolution if it is one to this share of its size. */
const SYMMETRIC = 1e-12;

/** A body whose position is ρ(θ)(e₁ cos φ + e₂ sin φ) + z(θ) e₃, for three orthonormal vectors. */
export interface Revolution {
  /** The same surface, in the parameter (θ, φ) of that formula. */
  readonly shape: SurfaceShape;
  /** Where that parameter has its north pole in the user's, unless they are the same. */
  readonly pole?: Angles;
  /** A point of the axis, e₁ and e₃, in the surface's own frame. */
  readonly frame: { readonly centre: Point3; readonly outward: Point3; readonly axis: Point3 };
  /** Series that give ρ, z and the two like parts of N at φ = 0. */
  readonly profile: readonly Float64Array[];
}

export function vectorAt(series: readonly Float64Array[], index: number): Point3 {
  return [series[0][index] ?? 0, series[1][index] ?? 0, series[2][index] ?? 0];
}

/** e₁ and e₃, and by how much the series miss the formula. */
function frameOf(series: readonly Float64Array[]): { outward: Point3; axis: Point3; misfit: number } {
  const outward = unit(vectorAt(series, 3));
  const axis = unit(cross(outward, vectorAt(series, 1)));
  const sideways = cross(axis, outward);
  let square = 0;
  for (let l = 1; l < Math.max(...series.map(degreeCount)); l++) {
    const centre = l * (l + 1);
    const radius = dot(vectorAt(series, centre + 1), outward);
    const expected = [
      times(radius, sideways),
      times(dot(vectorAt(series, centre), axis), axis),
      times(radius, outward),
    ];
    for (let m = -l; m <= l; m++)
      square += length(along(vectorAt(series, centre + m), -1, expected[m + 1] ?? [0, 0, 0])) ** 2;
  }
  return { outward, axis, misfit: Math.sqrt(square) };
}

/**
 * The only axis of the parameter that can be one of symmetry. The matrix Q_ab = ∫ L_a X · L_b X, of the position's
 * rates of change under turns, is then αI + β aaᵀ.
 */
function candidateAxis(series: readonly Float64Array[]): Point3 | undefined {
  const rates = series.map(turningRates);
  const entry = (a: number, b: number): number => sum(rates.map((rate) => sum(rate[a].map((x, i) => x * rate[b][i]))));
  const rows = [0, 1, 2].map((a) => [0, 1, 2].map((b) => entry(a, b)));
  const mean = (rows[0][0] + rows[1][1] + rows[2][2]) / 3;
  rows.forEach((row, a) => (row[a] -= mean));
  const beta =
    Math.sign(dot(rows[0], cross(rows[1], rows[2]))) * Math.sqrt(1.5 * sum(rows.map((row) => dot(row, row))));
  rows.forEach((row, a) => (row[a] += beta / 3));
  const axis = unit(rows.reduce((longest, row) => (length(row) > length(longest) ? row : longest)));
  return rows.every((row) => length(cross(row, axis)) < 1e-6 * mean) ? axis : undefined;
}

function profileOf({ series, areaNormals }: SurfaceData, outward: Point3, axis: Point3): Float64Array[] {
  return [series, areaNormals].flatMap((vectors) =>
    [outward, axis].map((direction, k) => {
      const n = Math.max(...vectors.map(degreeCount));
      const part = new Float64Array(n * n);
      for (let l = 1 - k, index = l * (l + 1) + 1 - k; l < n; index += 2 * ++l)
        part[index] = dot(vectorAt(vectors, index), direction);
      return part;
    }),
  );
}

export function findRevolution(given: SurfaceShape): Revolution | undefined {
  const { data } = given;
  const upright = frameOf(data.series);
  const direction = upright.misfit <= SYMMETRIC ? undefined : candidateAxis(data.series);
  const pole = direction && anglesOf(direction);
  const turned = pole ? data.series.map((coordinate) => rotateToPole(coordinate, pole)) : data.series;
  const { outward, axis, misfit } = pole ? frameOf(turned) : upright;
  if (!(misfit <= SYMMETRIC)) return undefined;
  const lowOrders = (field: Float64Array): Float64Array => trim(field, degreeCount(field), 0, 2);
  const series = turned.map(lowOrders);
  const areaNormals = (pole ? orient(series) : data).areaNormals.map(lowOrders);
  const shape = new SurfaceShape({ ...data, series, areaNormals, error: data.error + (misfit * data.scale) / 2 });
  const centre = times(1 / ROOT_FOUR_PI, vectorAt(series, 0));
  return { shape, pole, frame: { centre, outward, axis }, profile: profileOf(shape.data, outward, axis) };
}
