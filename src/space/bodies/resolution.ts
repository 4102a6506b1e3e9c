// The choice of each body's n.

import type { Accuracy } from "../../engine.js";
import type { Fault } from "../../errors.js";
import { directionOf } from "../../numerics/rotation.js";
import { along, length } from "../../numerics/triples.js";
import type { Peak } from "../spectral/trace.js";
import { ANGLES_TO_SHOW, describeGap, type Placed, type Scene } from "./scene.js";

const LEAST_SPHERE_N = 3;
const LEAST_N = 8;
/** The first attempt is cheap, since two attempts show the rate. */
const MOST_FIRST_N = 32;
/** Until a rate is measured, the error on a body that is no sphere is taken to fall by e to this power with each degree. */
const SHAPE_RATE = 0.7;
/** A body is refined when its error passes this share of the aim, since it moves as its neighbours are refined. */
const MARGIN = 0.6;
/** A prediction this many times the limit is not worth trying. */
const HOPELESS = 1.15;

export function rateOf({ member, gaps }: Placed): number {
  return Math.min(gaps[0]?.angle ?? 1.3, member.round ? Infinity : SHAPE_RATE);
}

/** Similar bodies share matrices only at equal n, so those that are no spheres take steps of two. */
export function allowed({ member }: Placed, n: number): number {
  return Math.min(member.mostN, member.round ? Math.ceil(n) : 2 * Math.ceil(n / 2));
}

/** Each body's first n, from its shape, its narrowest gap and the degrees of its data. */
export function firstCounts(
  { places }: Scene,
  { tolerance, n }: Accuracy,
  dataDegrees: readonly number[] = [],
): number[] {
  return places.map((place, j) => {
    const { member, gaps } = place;
    const forShape = member.round
      ? LEAST_SPHERE_N
      : Math.max(LEAST_N, member.body.shape.degreesWithin(Math.sqrt(tolerance)));
    const guess = Math.min(MOST_FIRST_N, Math.max(forShape, -Math.log(tolerance) / rateOf(place)));
    return n ?? allowed(place, Math.max(guess, dataDegrees[j] ?? 0, ANGLES_TO_SHOW / (gaps[0]?.angle ?? Infinity)));
  });
}

/** Raises each n from the rate at which its error falls. One object serves one series of attempts. */
export class Refinement {
  private readonly before: { n: number; error: number }[] = [];

  constructor(private readonly scene: Scene) {}

  /** The counts at which every error should be within `aim`, or why there are none. `noise` is the level of rounding. */
  next(counts: readonly number[], errors: readonly Peak[], aim: number, noise: number): number[] | Fault {
    const { scene, before } = this;
    const worst = errors.reduce((most, { height }, j) => (height <= errors[most].height ? most : j), 0);
    const next = [...counts];
    for (const [j, place] of scene.places.entries()) {
      const n = counts[j];
      const { height: error, where } = errors[j];
      if (j !== worst && error <= MARGIN * aim) continue;
      const {
        member,
        gaps: [gap],
      } = place;
      const measured = before[j] && before[j].n < n ? Math.log(before[j].error / error) / (n - before[j].n) : NaN;
      const wanted = n + Math.log(error / (MARGIN * MARGIN * aim)) / (measured > 0 ? measured : rateOf(place));
      const stalled = before[j] && (error < noise || (error < 2000 * noise && error > before[j].error / 2));
      const inGap =
        gap && gap.angle < 0.5 && length(along(directionOf(where), -1, gap.chart.direction)) < 4 * gap.angle;
      const beyond = wanted > HOPELESS * member.mostN && (inGap || 2 * n >= member.mostN);
      if (j === worst && (n >= member.mostN || stalled || (beyond && measured > 0) || !Number.isFinite(error))) {
        const limit = `harmonics of degree below ${member.mostN}`;
        return member.faultAt(where, (at) =>
          stalled
            ? `Rounding allows no better near ${at}.`
            : inGap
              ? `${describeGap(scene, member, gap, at)} for ${limit}.`
              : `The solution varies too fast near ${at}, on boundary ${member.index}, for ${limit}.`,
        );
      }
      before[j] = { n, error };
      // A short step measures the rate cheaply, where the guess at it leaves no hope.
      next[j] = allowed(place, Math.min((beyond ? 1.2 : 2) * n, Math.max(n + 1 + n / 16, wanted)));
    }
    return next;
  }
}
