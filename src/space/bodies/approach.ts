// The closest approach of a surface to another, or to the ground: the least of the signed distance f over the first.

import { moved, type Chart } from "../../geometry/surfaces/chart.js";
import { directionOf } from "../../numerics/rotation.js";
import { along, dot, length, times, unit } from "../../numerics/triples.js";
import type { Point3 } from "../../types.js";
import type { Member, Nearest } from "./member.js";

export type Obstacle = (target: Point3) => Nearest;

export interface Approach {
  /** The place on the member, and the one on the obstacle. */
  readonly chart: Chart;
  readonly nearest: Nearest;
  /** 1 if the member is outside the obstacle, and −1 if inside. */
  readonly side: number;
  /** 0 where the two cross. */
  readonly gap: number;
}

/** The search halves its cells this many times, down to about a fiftieth of a radian. */
const LEVELS = 6;
/** A descent is not started within this angle of an earlier one. */
const SAME_BASIN = 0.25;
const DIFFERENCE_STEP = 1e-6;

type Probe = (direction: Point3) => Approach;

/** Newton's method on f, with differences of its exact gradient, and shorter steps downhill where that fails. */
function descend(probe: Probe, start: Approach, curvature: number): Approach {
  let best = start;
  for (let pass = 0, share = 1; pass < 40 && share > 1e-3 && best.gap > 0; pass++) {
    const { chart } = best;
    const { tangents, bends } = chart;
    const normals = [best, probe(moved(chart, DIFFERENCE_STEP, 0)), probe(moved(chart, 0, DIFFERENCE_STEP))].map(
      ({ nearest, side }) => times(side, nearest.normal),
    );
    const [u, v] = tangents.map((tangent) => dot(normals[0], tangent));
    const [a, b, c] = bends.map(
      (bend, k) =>
        dot(normals[0], bend) +
        dot(along(normals[k < 2 ? 1 : 2], -1, normals[0]), tangents[+(k > 0)]) / DIFFERENCE_STEP,
    );
    const determinant = a * c - b * b;
    const step =
      a > 0 && determinant > 1e-8 * (a + c) ** 2
        ? [(b * v - c * u) / determinant, (b * u - a * v) / determinant]
        : [u, v].map((slope) => -slope / (a + c > 0 ? a + c : curvature));
    const size = Math.hypot(...step);
    if (!(size > 1e-9)) break;
    const factor = share * Math.min(1, SAME_BASIN / size);
    const next = probe(moved(chart, factor * step[0], factor * step[1]));
    if (next.gap < best.gap) [best, share] = [next, 1];
    else share /= 4;
  }
  return best;
}

/** Branch and bound over cells in (θ, φ): f changes no faster than the position, so most cells hold no narrow gap. */
function search(member: Member, probe: Probe, first: Approach): Approach {
  let best = first;
  let cells = [
    [Math.PI / 2, -Math.PI / 2],
    [Math.PI / 2, Math.PI / 2],
  ];
  let kept: { cell: number[]; found: Approach }[] = [];
  for (let level = 0, half = Math.PI / 4; level < LEVELS && best.gap > 0; level++, half /= 2) {
    const tried = cells
      .flatMap(([theta, phi]) =>
        [0, 1, 2, 3].map((k) => [theta + (k & 1 ? half : -half), phi + (k & 2 ? half : -half)]),
      )
      .map((cell) => ({ cell, found: probe(directionOf([cell[0], cell[1]])) }));
    for (const { found } of tried) if (found.gap < best.gap) best = found;
    kept = tried.filter(
      ({ cell, found }) => found.gap - member.speed * half * Math.hypot(1, Math.sin(cell[0]) + half) < best.gap / 2,
    );
    cells = kept.map(({ cell }) => cell);
  }
  const started: Point3[] = [];
  for (const start of [best, ...kept.map(({ found }) => found).sort((a, b) => a.gap - b.gap)]) {
    const { direction } = start.chart;
    if (best.gap <= 0 || started.some((earlier) => length(along(earlier, -1, direction)) < SAME_BASIN)) continue;
    started.push(direction);
    const end = descend(probe, start, member.speed / member.scale);
    if (end.gap < best.gap) best = end;
  }
  return best;
}

/** `touching` is the gap that is lost in rounding. The member should be the smaller of the two. */
export function closestApproach(member: Member, obstacle: Obstacle, touching: number): Approach {
  let side = 0;
  const probe: Probe = (direction) => {
    const chart = member.body.shape.chartAt(direction);
    const nearest = obstacle(member.shared(chart.point));
    side ||= nearest.distance < 0 ? -1 : 1;
    return { chart, nearest, side, gap: side * nearest.distance };
  };
  if (member.round) {
    const { distance, normal } = obstacle(member.centre);
    if (Math.abs(distance) - member.radius > touching) return probe(times(-Math.sign(distance), normal));
  }
  let clear = probe(unit([0.31, 0.47, 0.83]));
  let crossed = search(member, probe, clear);
  if (crossed.gap >= -touching) return crossed;
  for (let pass = 0; pass < 50; pass++) {
    const middle = probe(unit(along(clear.chart.direction, 1.01, crossed.chart.direction)));
    if (middle.gap > 0) clear = middle;
    else crossed = middle;
  }
  return { ...crossed, gap: 0 };
}
