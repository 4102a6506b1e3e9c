// Several surfaces together: which lies inside which, and the gaps between them.

import { brief, ConvergenceError, InputError } from "../../errors.js";
import { metric, type Chart } from "../../geometry/surfaces/chart.js";
import type { SurfaceShape } from "../../geometry/surfaces/surface.js";
import { anglesOf } from "../../numerics/rotation.js";
import { along, length } from "../../numerics/triples.js";
import { largest } from "../../numerics/vectors.js";
import { closestApproach, type Approach, type Obstacle } from "./approach.js";
import { Member } from "./member.js";

/** Where a member comes closest to another, or to the ground. */
export interface Gap {
  /** Missing for the ground. */
  readonly other?: Member;
  readonly chart: Chart;
  readonly distance: number;
  /** The angle of the parameter over which the other's field varies here. */
  readonly angle: number;
}

/** A member with its surroundings. */
export interface Placed {
  readonly member: Member;
  /** Those whose balls come within the larger radius of its own, narrowest angle first. */
  readonly gaps: Gap[];
  /** The members round it, innermost first. */
  readonly enclosing: Member[];
}

export interface Scene {
  readonly places: readonly Placed[];
  /** The unit of length of the shared frame, a power of two. */
  readonly unit: number;
  /** The height of the ground in that frame. */
  readonly ground?: number;
}

/** A field shows in a series that reaches this many times the reciprocal of its angle. */
export const ANGLES_TO_SHOW = 3;

/** Unless the body is a sphere, an attempt at more than this share of its most degrees would take long to fail. */
const FIRST_SHARE = 0.4;

export function obstacleOf(other: Member | undefined, ground = 0): Obstacle {
  if (other) return (target) => other.nearest(target);
  return ([x, y, z]) => ({ distance: z - ground, point: [x, y, ground], normal: [0, 0, 1], direction: [0, 0, 1] });
}

/**
 * Between two spheres the images of any charge gather at the foci of bispherical coordinates, about
 * δ = √(g² + 2g / κ) from the surface, for a gap g and a sum of curvatures κ. A singularity there makes the degree l fall
 * as (1 + δ / speed)^(−l).
 */
function gapAt(member: Member, chart: Chart, distance: number, curvature: number, other?: Member): Gap {
  const [e, f, g] = metric(chart);
  const speed = member.scale * Math.sqrt((e + g) / 2 + Math.hypot((e - g) / 2, f));
  const focus = Math.sqrt(distance ** 2 + (2 * distance) / Math.max(0, curvature));
  return { other, chart, distance, angle: Math.min(2, Math.log1p(focus / speed)) };
}

function nameOf(other?: Member): string {
  return other ? `boundary ${other.index}` : "the ground";
}

export function refuse(where: string, member: Member, chart: Chart, message: (place: string) => string): never {
  const fault = member.faultAt(anglesOf(chart.direction), message);
  throw new InputError(`${where}: ${fault.message}`, fault);
}

/** Any point of a member, for a message about the whole of it. */
export function topOf({ body }: Member): Chart {
  return body.shape.chartAt([0, 0, 1]);
}

/** Throws an `InputError` for surfaces that touch or cross each other or the ground. O(count²) tests of their balls. */
export function arrange(where: string, shapes: readonly SurfaceShape[], givenGround?: number): Scene {
  const unit = largest(shapes.map(({ data }) => data.scale));
  const ground = givenGround === undefined ? undefined : givenGround / unit;
  const places = shapes.map((shape, index): Placed => ({
    member: new Member(shape, index, unit),
    gaps: [],
    enclosing: [],
  }));
  const approach = (member: Member, other?: Member): Approach => {
    const touching = member.slack + (other?.slack ?? 0);
    const found = closestApproach(member, obstacleOf(other, ground), touching);
    if (found.gap > touching) return found;
    return refuse(
      where,
      member,
      found.chart,
      (place) =>
        `boundary ${member.index} touches or crosses ${nameOf(other)} near ${place}. In space, surfaces must keep clear of each other and of the ground.`,
    );
  };
  const bySize = [...places].sort((a, b) => a.member.radius - b.member.radius);
  bySize.forEach((small, i) => {
    const { member } = small;
    const [x, y, z] = member.centre;
    if (ground !== undefined && z - ground < 2 * member.radius) {
      const { chart, gap, side } = approach(member);
      if (side < 0)
        refuse(where, member, chart, (place) => `boundary ${member.index} lies below the ground, as at ${place}.`);
      small.gaps.push(gapAt(member, chart, gap, member.bendAt(chart, 1)));
    }
    for (let j = i + 1; j < bySize.length; j++) {
      const large = bySize[j];
      const other = large.member;
      const { centre, radius } = other;
      if ((x - centre[0]) ** 2 + (y - centre[1]) ** 2 + (z - centre[2]) ** 2 > (member.radius + 2.5 * radius) ** 2)
        continue;
      const { chart, nearest, side, gap } = approach(member, other);
      const facing = other.body.shape.chartAt(nearest.direction);
      // A ball is only a bound, so the body with the smaller one may still be the outer.
      const holds =
        side > 0 &&
        length(along(nearest.point, -1, member.centre)) < member.radius &&
        member.nearest(nearest.point).distance < 0;
      if (side < 0) small.enclosing.push(other);
      if (holds) large.enclosing.push(member);
      const curvature = member.bendAt(chart, holds ? -1 : 1) + other.bendAt(facing, side);
      small.gaps.push(gapAt(member, chart, gap, curvature, other));
      large.gaps.push(gapAt(other, facing, gap, curvature, member));
    }
  });
  for (const { gaps, enclosing } of places) {
    gaps.sort((a, b) => a.angle - b.angle);
    enclosing.sort((a, b) => places[b.index].enclosing.length - places[a.index].enclosing.length);
  }
  return { places, unit, ground };
}

/** Why a gap is out of reach, for a message. */
export function describeGap({ unit }: Scene, { index }: Member, { other, distance }: Gap, place: string): string {
  return `The gap of ${brief(distance * unit)} between boundary ${index} and ${nameOf(other)}, near ${place}, is too narrow`;
}

/** Refuses at once a gap whose field a first attempt could not even show. */
export function checkGaps(scene: Scene): void {
  for (const {
    member,
    gaps: [gap],
  } of scene.places) {
    if (!gap || gap.angle * member.mostN * (member.round ? 1 : FIRST_SHARE) >= ANGLES_TO_SHOW) continue;
    const fault = member.faultAt(
      anglesOf(gap.chart.direction),
      (place) => `${describeGap(scene, member, gap, place)} for harmonics of degree below ${member.mostN}. Widen it.`,
    );
    throw new ConvergenceError(fault.message, undefined, fault);
  }
}
