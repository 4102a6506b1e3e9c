// How u behaves at each vertex: as r^λ, for the least exponent λ that the angles, materials and conditions allow.
//
// In a sector u = r^λ sin φ, where the phase φ grows by λ times the angle. Across an interface u and ε ∂u/∂θ are
// continuous, so tan φ is multiplied by the ratio of the permittivities. φ is a multiple of π on a Dirichlet edge, and
// π/2 more on a Neumann one. The phase at the last edge rises with λ (Prüfer 1926), so bisection finds λ.

import { heading } from "../../geometry/curves/arrangement.js";
import { fansOf } from "../../geometry/curves/faces.js";
import { chordLength, tangentOn } from "../../geometry/curves/piece.js";
import { chebyshevAt, slopeAtEnd } from "../../numerics/chebyshev.js";
import { END, span, START } from "../../numerics/spots.js";
import { EPSILON, largest, sum, TWO_PI } from "../../numerics/vectors.js";
import { fixesValue, kindOf, type Layout } from "./graph.js";
import type { Profiles } from "./profiles.js";

/** Two sides, and Σ angle / ε over the sectors between them. */
export type Facing = readonly [first: number, second: number, resistance: number];

export interface Corner {
  /** The spokes, anticlockwise. */
  readonly fan: readonly number[];
  /** λ, or Infinity where u is smooth. */
  readonly exponent: number;
  /** Whether one kind of edge runs straight on through it. */
  readonly flat: boolean;
  /** The length of the shortest spoke. */
  readonly reach: number;
  /** The pairs of sides that fix u at the two ends of one run of sectors. If their values differ, u jumps. */
  readonly facing: readonly Facing[];
}

interface Sector {
  readonly angle: number;
  readonly permittivity: number;
}

/** Larger exponents need no grading. */
export const SMOOTH_EXPONENT = 4;
/** A joint that turns by less than this is smooth. */
const STRAIGHT_ON = 1e-9;
/** The direction at the end of a fitted piece is off by up to this many units of rounding, over its length. */
const DIRECTION_ROUNDINGS = 4096;

function leastExponent(sectors: readonly Sector[], fixedFirst: boolean, fixedLast: boolean, halfWaves = 1): number {
  const start = fixedFirst ? 0 : Math.PI / 2;
  const goal = start + (fixedFirst === fixedLast ? halfWaves * Math.PI : Math.PI / 2);
  if (sectors.length === 1) return (goal - start) / sectors[0].angle;
  const phaseAt = (exponent: number): number =>
    sectors.reduce((phase, { angle, permittivity }, k) => {
      const turns = Math.PI * Math.round(phase / Math.PI);
      const ratio = permittivity / sectors[Math.max(0, k - 1)].permittivity;
      return turns + Math.atan2(ratio * Math.sin(phase - turns), Math.abs(Math.cos(phase - turns))) + exponent * angle;
    }, start);
  let [low, high] = [0, SMOOTH_EXPONENT];
  while (high - low > 1e-13 * high) {
    const middle = (low + high) / 2;
    if (phaseAt(middle) < goal) low = middle;
    else high = middle;
  }
  return high;
}

/** With materials all round, the ring is cut along a bisector, where a symmetric mode is even or odd. It makes one whole wave. */
function ringExponent(sectors: readonly Sector[]): number {
  const half = { ...sectors[0], angle: sectors[0].angle / 2 };
  return Math.min(...[true, false].map((fixed) => leastExponent([half, ...sectors.slice(1), half], fixed, fixed, 2)));
}

export function findCorners(layout: Layout): Corner[] {
  const { edges } = layout;
  const kindAt = (spoke: number): ReturnType<typeof kindOf> => kindOf(layout, edges[spoke >> 1]);
  return fansOf(edges, layout.vertices.length).map((fan) => {
    const headings = fan.map((spoke) => heading(edges[spoke >> 1], spoke & 1));
    const sectors = fan.map((spoke, k) => ({
      angle: fan.length === 1 ? TWO_PI : (headings[(k + 1) % fan.length] - headings[k] + TWO_PI) % TWO_PI,
      permittivity: edges[spoke >> 1].permittivity[spoke & 1],
    }));
    const walls = [...fan.keys()].filter((k) => kindAt(fan[k]) !== "permittivity");
    const facing: Facing[] = [];
    let exponent = walls.length === 0 && fan.length > 1 ? ringExponent(sectors) : Infinity;
    walls.forEach((first, w) => {
      const last = walls[w + 1] ?? walls[0] + fan.length;
      if (sectors[first].permittivity === 0) return;
      const sides: [number, number] = [fan[first], fan[last % fan.length] ^ 1];
      const [fixedFirst, fixedLast] = sides.map((side) => fixesValue(kindAt(side)));
      const run = [...sectors, ...sectors].slice(first, last);
      exponent = Math.min(exponent, leastExponent(run, fixedFirst, fixedLast));
      if (fixedFirst && fixedLast) facing.push([...sides, sum(run.map((own) => own.angle / own.permittivity))]);
    });
    const reach = Math.min(...fan.map((spoke) => chordLength(edges[spoke >> 1].piece)));
    const bent = fan.some((spoke) => edges[spoke >> 1].piece.bend.length > 0);
    const straightOn =
      STRAIGHT_ON + (bent ? Math.min(1e-3, (DIRECTION_ROUNDINGS * EPSILON * layout.magnitude) / reach) : 0);
    const flat =
      fan.length === 2 && kindAt(fan[0]) === kindAt(fan[1]) && Math.abs(sectors[0].angle - Math.PI) < straightOn;
    return { fan, facing, reach, flat, exponent: flat || exponent >= SMOOTH_EXPONENT ? Infinity : exponent };
  });
}

/** The pairs of facing sides whose values differ at the corner by more than `allowed` and the errors of their fits. */
export function jumpsAt({ facing }: Corner, profiles: Profiles, allowed: number): Facing[] {
  return facing.filter(([first, second]) => {
    // The second side is on the right of its spoke, so its number's last bit names the other end.
    const [a, b] = [profiles[first]!.at(first & 1 ? -1 : 0)!, profiles[second]!.at(second & 1 ? 0 : -1)!];
    const step = chebyshevAt(a.fit, first & 1 ? 1 : -1) - chebyshevAt(b.fit, second & 1 ? -1 : 1);
    return Math.abs(step) > allowed + 16 * (a.error + b.error);
  });
}

/** Whether the data on an edge that runs straight on through a vertex change there in value or in slope. */
export function isKinked({ edges }: Layout, { flat, fan }: Corner, profiles: Profiles): boolean {
  const parts = flat
    ? [profiles[fan[0]] ?? profiles[fan[0] ^ 1], profiles[fan[1] ^ 1] ?? profiles[fan[1]]].map((own, k) =>
        own?.at(fan[k] & 1 ? -1 : 0),
      )
    : [];
  if (!parts[0] || !parts[1]) return false;
  const [a, b] = parts.map((part, k) => {
    const end = fan[k] & 1 ? 1 : -1;
    const length =
      span(part!.from, part!.to) * Math.hypot(...tangentOn(edges[fan[k] >> 1].piece, end > 0 ? END : START));
    return {
      length,
      value: chebyshevAt(part!.fit, end),
      slope: (-end * slopeAtEnd(part!.fit, end)) / length,
      error: part!.error + 1e-9 * largest(part!.fit),
    };
  });
  return (
    Math.abs(a.value - b.value) + (Math.abs(a.slope + b.slope) * Math.min(a.length, b.length)) / 256 >
    16 * (a.error + b.error)
  );
}
