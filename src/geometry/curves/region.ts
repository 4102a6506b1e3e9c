// The domain that a set of curves bounds: which curve is outermost, and how near the curves come to each other.

import { briefPoint, InputError } from "../../errors.js";
import { largest, powerOfTwoAbove, TWO_PI } from "../../numerics/vectors.js";
import type { Point2 } from "../../types.js";
import { nearestApproach, type PlacedArcs } from "./approach.js";
import type { ClosedCurve } from "./closed-curve.js";
import { thickness } from "../shape.js";

/** The stated 1e-60, with room for the rounding of scales. On a smaller curve the sums' floor on r² would show. */
const LEAST_SCALE = 1e-61;

/** Lengths are in a shared frame, (position − origin) / scale, in which every curve lies inside the unit square. */
export interface Region<C extends ClosedCurve = ClosedCurve> {
  readonly curves: readonly C[];
  /** The index of the curve round all the others, or −1 in an exterior problem. The others are holes. */
  readonly outer: number;
  readonly origin: Point2;
  readonly scale: number;
  readonly placed: readonly PlacedArcs[];
  /** 1 where the domain lies to the left as the parameter rises, and −1 otherwise. */
  readonly signs: readonly number[];
  /** The distance from each curve to the nearest other, if that is near enough to bear on the resolution. */
  readonly gaps: readonly (number | undefined)[];
}

/** Half the width and height of a box about the curve's origin that holds it. */
function reach({ arcs, data }: ClosedCurve): Point2 {
  const sag = largest(arcs.sags.subarray(arcs.count));
  const half = [0, 0];
  arcs.points.forEach((x, i) => (half[i & 1] = Math.max(half[i & 1], Math.abs(x))));
  return [(half[0] + sag) * data.scale, (half[1] + sag) * data.scale];
}

function sharedFrame(curves: readonly ClosedCurve[], reaches: readonly Point2[]): { origin: Point2; scale: number } {
  const edge = (k: number, sign: number): number =>
    sign * Math.max(...curves.map(({ data }, c) => sign * data.origin[k] + reaches[c][k]));
  const origin: Point2 =
    curves.length === 1 ? curves[0].data.origin : [(edge(0, -1) + edge(0, 1)) / 2, (edge(1, -1) + edge(1, 1)) / 2];
  return {
    origin,
    scale: powerOfTwoAbove(Math.max(...[0, 1].flatMap((k) => [edge(k, 1) - origin[k], origin[k] - edge(k, -1)]))),
  };
}

function encloses(curve: ClosedCurve, other: ClosedCurve): boolean {
  return curve.foot(other.point(0)).depth > 0;
}

function checkNesting(curves: readonly ClosedCurve[], outer: number, overlapping: readonly [number, number][]): void {
  curves.forEach((curve, c) => {
    if (outer < 0 || c === outer || encloses(curves[outer], curve)) return;
    throw new InputError(
      `solveLaplace: curve ${c} lies outside curve ${outer}, so no curve is outermost. An interior problem needs one curve round all the others; use side: "exterior" for the region outside them all.`,
      { boundaryIndex: c, parameter: 0, point: curve.point(0) },
    );
  });
  for (const [hole, other] of overlapping.flatMap(([a, b]) => [
    [a, b],
    [b, a],
  ])) {
    if (hole === outer || other === outer || !encloses(curves[hole], curves[other])) continue;
    throw new InputError(
      `solveLaplace: curve ${other} lies inside curve ${hole}, ${outer < 0 ? "and the domain is outside them all" : "which is a hole in the domain"}. Remove one of them.`,
      { boundaryIndex: other, parameter: 0, point: curves[other].point(0) },
    );
  }
}

export function arrange<C extends ClosedCurve>(curves: readonly C[], exterior: boolean): Region<C> {
  const reaches = curves.map(reach);
  const { origin, scale } = sharedFrame(curves, reaches);
  const placed = curves.map(({ arcs, data }) => ({
    arcs,
    x: (data.origin[0] - origin[0]) / scale,
    y: (data.origin[1] - origin[1]) / scale,
    scale: data.scale / scale,
  }));
  const speck = placed.findIndex((own) => own.scale < LEAST_SCALE);
  if (speck >= 0)
    throw new InputError(`solveLaplace: curve ${speck} is less than 1e-60 of the size of the whole. Enlarge it.`, {
      boundaryIndex: speck,
    });
  const areas = curves.map(({ area }, c) => area * placed[c].scale ** 2);
  const outer = exterior ? -1 : areas.indexOf(Math.max(...areas));

  const gaps: (number | undefined)[] = curves.map(() => undefined);
  const overlapping: [number, number][] = [];
  // A neighbour matters within about the node spacing of the coarsest grid.
  const ranges = curves.map(({ topSpeed }, c) => (topSpeed * placed[c].scale * TWO_PI) / 24);
  for (let a = 0; a < curves.length; a++) {
    for (let b = a + 1; b < curves.length; b++) {
      const apart = Math.max(
        Math.abs(placed[a].x - placed[b].x) - (reaches[a][0] + reaches[b][0]) / scale,
        Math.abs(placed[a].y - placed[b].y) - (reaches[a][1] + reaches[b][1]) / scale,
      );
      const limit = Math.max(gaps[a] ?? ranges[a], gaps[b] ?? ranges[b]);
      if (apart <= 0) overlapping.push([a, b]);
      if (apart >= limit) continue;
      const touching = (thickness(curves[a].data) + thickness(curves[b].data)) / scale;
      const approach = nearestApproach(placed[a], placed[b], limit, touching);
      if (!approach) continue;
      const { distance, parameters } = approach;
      const point = curves[a].point(parameters[0]);
      const place = { boundaryIndex: a, parameter: parameters[0], point };
      const near = briefPoint(point, curves[a].data.scale);
      if (distance <= touching)
        throw new InputError(
          `solveLaplace: curves ${a} and ${b} touch or cross near ${near}. Boundaries must keep apart.`,
          place,
        );
      for (const c of [a, b]) if (distance < (gaps[c] ?? ranges[c])) gaps[c] = distance;
    }
  }
  checkNesting(curves, outer, overlapping);
  return {
    curves,
    outer,
    origin,
    scale,
    placed,
    gaps,
    signs: curves.map(({ orientation }, c) => (c === outer ? orientation : -orientation)),
  };
}

/** A point well inside a curve, in the shared frame. */
export function deepPoint({ curves, origin, scale }: Region, c: number): Point2 {
  const curve = curves[c];
  const radius = curve.data.scale * Math.sqrt(curve.area / Math.PI);
  let best = curve.data.origin;
  let bestDepth = curve.foot(best).depth;
  for (let j = 0; j < 32 && bestDepth < radius / 2; j++) {
    const t = (TWO_PI * (j + 0.5)) / 32;
    const [x, y] = curve.point(t);
    const [nx, ny] = curve.normal(t);
    for (let step = radius; step > bestDepth && step > 1e-12 * radius; step *= 0.75) {
      const candidate: Point2 = [x - step * nx, y - step * ny];
      const { depth } = curve.foot(candidate);
      if (depth > bestDepth) [best, bestDepth] = [candidate, depth];
    }
  }
  return [(best[0] - origin[0]) / scale, (best[1] - origin[1]) / scale];
}
