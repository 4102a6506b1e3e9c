// From the user's positions to a checked surface.

import { brief, InputError } from "../../errors.js";
import { fitHarmonics } from "../../numerics/fit-harmonics.js";
import { ROOT_FOUR_PI } from "../../numerics/harmonics.js";
import { anglesOf } from "../../numerics/rotation.js";
import { gaussGrid, nodeAngles, synthesize, type SphereGrid } from "../../numerics/sphere-grid.js";
import { along, length } from "../../numerics/triples.js";
import { EPSILON, largest, powerOfTwoAbove, scaled } from "../../numerics/vectors.js";
import type { Angles, Point3 } from "../../types.js";
import { findCrossing } from "./crossing.js";
import { checkExtent, faultAt, thickness } from "../shape.js";
import { orient, SurfaceShape } from "./surface.js";

type Position = (theta: number, phi: number) => Point3;

/** A surface and its data are fitted with the degrees below this, at most. */
export const MOST_FITTED_DEGREES = 256;
/** A misfit above this share of the size, after the finest fit, is a tear rather than an edge. */
const TEAR = 0.05;
/** Below this share of its largest area element a surface counts as pinched. */
const PINCH = 1e-7;
/** An ellipsoid of this volume in its own frame is far from pinched. */
const PLUMP = 1e-4;

const POLE_RULE =
  " At a pole the position must be smooth in (sin θ cos φ, sin θ sin φ), so a term in cos mφ needs a factor (sin θ)^m.";

function findPinch({ seeds }: SurfaceShape): Angles | undefined {
  const areas = Float64Array.from({ length: seeds.count }, (_, node) => length(seeds.areaNormal(node)));
  const floor = PINCH * largest(areas);
  const node = areas.findIndex((area) => area < floor);
  return node < 0 ? undefined : anglesOf(seeds.direction(node));
}

/** Checks that the series, in the user's coordinates less `offset`, is a simple closed surface. */
export function surfaceFromSeries(
  where: string,
  raw: readonly Float64Array[],
  offset: Point3,
  error: number,
  roughAt?: Angles,
): SurfaceShape {
  const means = raw.map(([first]) => first / ROOT_FOUR_PI);
  const origin = along(offset, 1, means);
  const grid = gaussGrid(24);
  const [x, y, z] = raw.map((coordinate) => synthesize(coordinate.slice().fill(0, 0, 1), grid));
  const radius = largest(x.map((_, i) => Math.hypot(x[i], y[i], z[i])));
  const magnitude = largest(origin) + radius;
  checkExtent(where, radius, magnitude);
  const scale = powerOfTwoAbove(radius);
  const series = raw.map((coordinate) => scaled(coordinate, 1 / scale));
  // The origin is rounded; the series keep what it lost.
  series.forEach((coordinate, k) => (coordinate[0] = ((offset[k] - origin[k] + means[k]) * ROOT_FOUR_PI) / scale));
  const { volume, ...oriented } = orient(series);
  const data = { series, origin, scale, magnitude, error, ...oriented };
  const shape = new SurfaceShape(data);
  const touching = thickness({ ...data, error: Math.min(error, 1e-9 * radius) }) / scale;

  // An ellipsoid that is not flat can neither cross itself nor pinch.
  if (!roughAt && series.every(({ length }) => length <= 4) && volume > Math.max(PLUMP, 16 * touching)) return shape;

  const refuse = (parameter: Angles, message: (place: string) => string): never => {
    const fault = faultAt(shape, parameter, message);
    throw new InputError(`${where}: ${fault.message}`, fault);
  };
  if (roughAt && error > TEAR * radius)
    refuse(
      roughAt,
      (place) => `the position jumps near ${place}, so the surface is not closed. The position must be continuous.`,
    );
  const crossing = findCrossing(shape, touching);
  if (crossing) {
    const [first, second] = crossing.map(anglesOf);
    refuse(
      first,
      (place) =>
        `the surface passes through itself: ${place}, meets θ = ${brief(second[0], 4)}, φ = ${brief(second[1], 4)}. A boundary must be a simple surface.`,
    );
  }
  if (volume < 16 * touching)
    throw new InputError(`${where}: the surface encloses no volume. A boundary must be a simple closed surface.`);

  const pinch = findPinch(shape);
  if (roughAt)
    return new SurfaceShape({
      ...data,
      flaw: faultAt(
        shape,
        roughAt,
        (place) =>
          `The surface is not smooth: it has an edge, a point or noise near ${place}.${Math.sin(roughAt[0]) < 0.1 ? POLE_RULE : ""}`,
      ),
    });
  return pinch
    ? new SurfaceShape({
        ...data,
        halts: true,
        flaw: faultAt(shape, pinch, (place) => `The surface is pinched, or its parameter stands still, near ${place}.`),
      })
    : shape;
}

function checkClosed(where: string, position: Position): void {
  const angles = Array.from({ length: 12 }, (_, j) => (Math.PI * (j + 0.37)) / 12);
  const top = position(0, 0);
  const apart = (a: Point3, b: Point3): number => length(along(a, -1, b));
  const allowed =
    1e-7 * largest(angles.map((angle) => apart(position(angle, 2 * angle - Math.PI), top))) +
    64 * EPSILON * largest(top);
  for (const angle of angles) {
    const gap = apart(position(angle, -Math.PI), position(angle, Math.PI));
    if (gap > allowed) {
      throw new InputError(
        `${where}: position(θ, −π) and position(θ, π) are ${brief(gap)} apart at θ = ${brief(angle)}, so the surface is not closed. The azimuth must have period 2π.`,
        { point: position(angle, Math.PI), parameter: [angle, Math.PI] },
      );
    }
  }
  for (const [pole, name] of [
    [0, "0"],
    [Math.PI, "π"],
  ] as const) {
    const spread = largest(angles.map((angle) => apart(position(pole, 2 * angle - Math.PI), position(pole, 0))));
    if (spread > allowed) {
      throw new InputError(
        `${where}: position(${name}, φ) moves by ${brief(spread)} as φ turns, so the surface is not single-valued, or not closed, at the pole θ = ${name}. A pole must be one point.`,
        { point: position(pole, 0), parameter: [pole, 0] },
      );
    }
  }
}

export function fitSurface(where: string, position: Position): SurfaceShape {
  checkClosed(where, position);
  // Sums are most accurate about the middle of the shape.
  const top = position(0, 0);
  const offset = along(top, 0.5, along(position(Math.PI, 0), -1, top));
  const samplesOn = (grid: SphereGrid): Float64Array[] => {
    const samples = [0, 1, 2].map(() => new Float64Array(grid.thetas.length * grid.longitudes));
    for (let node = 0; node < samples[0].length; node++) {
      const point = position(...nodeAngles(grid, node));
      for (let k = 0; k < 3; k++) samples[k][node] = point[k] - offset[k];
    }
    return samples;
  };
  const fit = fitHarmonics(
    samplesOn,
    { enough: () => 0, rounding: (size, slope) => EPSILON * (8 * largest(offset) + 8 * size + 8 * slope) },
    MOST_FITTED_DEGREES,
  );
  return surfaceFromSeries(where, fit.series, offset, fit.error, fit.settled ? undefined : fit.worst);
}
