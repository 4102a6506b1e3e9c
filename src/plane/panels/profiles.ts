// The user's data as piecewise Chebyshev series, one for each side of an edge that has any. Edges are cut where the
// data jump or kink, so that the panels can be graded towards those places.

import { brief } from "../../errors.js";
import { cutStretch } from "../../geometry/curves/arrangement.js";
import { chordLength, parameterOn, pointOn } from "../../geometry/curves/piece.js";
import { faultAt } from "../../geometry/shape.js";
import { chebyshevAt, chebyshevZero, chopped, seriesFromZeros, slopeAtEnd } from "../../numerics/chebyshev.js";
import { checkDataSize, type InputFlaw } from "../../numerics/error-budget.js";
import { partition, type Part, type Partition } from "../../numerics/partition.js";
import { END, span, spotAt, START, within, type Spot } from "../../numerics/spots.js";
import { EPSILON, largest, TWO_PI } from "../../numerics/vectors.js";
import { fixesValue, kindOf, type Edge, type Layout } from "./graph.js";
import { marginsOf, POWER_ZONE, powerLawAt, sampler, sharpen, type Data } from "./sampling.js";

export type Profile = readonly Part<Float64Array>[];
/** By side, as faces.ts numbers them. */
export type Profiles = readonly (Profile | undefined)[];

export interface DataFlaw extends InputFlaw {
  /** The part of the error that is a stray flux, over the permittivity. */
  readonly fluxError?: number;
}

export interface Fitted {
  readonly layout: Layout;
  readonly profiles: Profiles;
  /** The size of u that the data suggest. */
  readonly size: number;
  readonly flaw: DataFlaw;
}

const NODES = 16;
/** The data are looked at in this many places round the whole boundary at least. */
const CHECKS = 4096;
/** The fits aim at this share of the tolerance. */
const SHARE = 1e-3;
/** Within this share of the problem's size from a vertex, what the rounding of positions does to data is not counted. */
const BESIDE_VERTEX = 1e-4;
const MOST_PASSES = 6;

export function constantProfile(value: number): Profile {
  return [{ from: START, to: END, fit: Float64Array.of(value), error: 0, done: true }];
}

/** The joints at which the value or the slope of neighbouring parts differs by more than their errors explain. */
function breaksOf({ parts, singular }: Partition<Float64Array>, goal: (width: number) => number): Spot[] {
  if (singular.length > 0 || parts.some(({ done }) => !done)) return [...singular];
  return parts.slice(1).flatMap((after, k) => {
    const before = parts[k];
    const [left, right] = [span(before.from, before.to), span(after.from, after.to)];
    const allowed = 8 * (before.error + after.error + goal(Math.max(left, right)));
    const jump = chebyshevAt(before.fit, 1) - chebyshevAt(after.fit, -1);
    const kink = (slopeAtEnd(before.fit, 1) / left - slopeAtEnd(after.fit, -1) / right) * Math.min(left, right);
    return Math.abs(jump) > allowed || Math.abs(kink) > NODES ** 2 * allowed ? [after.from] : [];
  });
}

class Fitter {
  size = 0;
  private perimeter = 0;

  constructor(
    private readonly layout: Layout,
    private readonly data: readonly Data[],
    private readonly tolerance: number,
    private readonly normalSigns: (edge: Edge) => readonly number[],
  ) {
    let fromFluxes = 0;
    for (const edge of layout.edges) {
      if (edge.owner >= 0) this.perimeter += chordLength(edge.piece);
      this.normalSigns(edge).forEach((sign, side) => {
        if (sign === 0) return;
        const sample = sampler(edge, sign, data[edge.owner], [0, 0]);
        const peak = largest([-0.9, -0.37, 0.11, 0.63].map((s) => sample(spotAt(s))));
        if (fixesValue(kindOf(layout, edge))) this.size = Math.max(this.size, peak);
        else fromFluxes += peak * this.effect(edge, side, 1);
      });
    }
    this.size = Math.max(this.size, fromFluxes);
  }

  /** The change in u for each unit of data on a share of an edge. */
  effect(edge: Edge, side: number, width: number): number {
    if (fixesValue(kindOf(this.layout, edge))) return 1;
    return (
      1 / (edge.permittivity[side] / (width * chordLength(edge.piece)) + this.layout.conditions[edge.owner].coefficient)
    );
  }

  goal(edge: Edge, side: number, width: number): number {
    // A long channel or a weak Robin condition multiplies the error in a flux without bound, so that is fitted to rounding.
    const tolerance = fixesValue(kindOf(this.layout, edge)) ? this.tolerance : 0;
    return (Math.max(SHARE * tolerance, 32 * EPSILON) * this.size) / this.effect(edge, side, width);
  }

  /** With `local`, positions near the origin are trusted to their own, finer, rounding. */
  private fitSide(edge: Edge, side: number, local: boolean): Partition<Float64Array> {
    const { layout } = this;
    const length = chordLength(edge.piece);
    const share = length / this.perimeter;
    const roundingOf = (spot: Spot): number =>
      EPSILON * (local ? Math.max(largest(pointOn(edge.piece, spot)), 1e-80 * length) : layout.magnitude);
    const margins = marginsOf(layout, edge, roundingOf);
    const given = sampler(edge, this.normalSigns(edge)[side], this.data[edge.owner], margins);
    const laws = [0, 1].map((end) =>
      fixesValue(kindOf(layout, edge)) || margins[end] > POWER_ZONE ? undefined : powerLawAt(given, end),
    );
    const lawAt = (spot: Spot): (typeof laws)[0] =>
      Math.min(...spot) <= POWER_ZONE ? laws[Number(spot[1] < spot[0])] : undefined;
    const sample = (spot: Spot): number => lawAt(spot)?.(Math.min(...spot)) ?? given(spot);
    const rounding = (spot: Spot): number =>
      lawAt(spot) ? EPSILON * length * Math.max(1e-80, Math.min(...spot)) : roundingOf(spot);
    laws.forEach((law, end) => law && (margins[end] = 0));
    const fitted = partition(
      (from, to) => {
        const width = span(from, to);
        const values = Float64Array.from({ length: NODES }, (_, j) =>
          sample(within(from, to, spotAt(chebyshevZero(j, NODES)))),
        );
        const [low, high] = [Math.min(...values), Math.max(...values)];
        this.size = Math.max(this.size, Math.min(Math.abs(low), Math.abs(high)) * this.effect(edge, side, width));
        const least = Math.max(rounding(from), rounding(to)) / length + EPSILON * Math.min(to[0], from[1]);
        const allowed =
          Math.max(this.goal(edge, side, width), 8 * EPSILON * Math.max(-low, high)) +
          (4 * least * (high - low)) / width;
        const fit = chopped(seriesFromZeros(values), allowed / 8);
        const count = Math.max(6, Math.ceil(CHECKS * share * width));
        const [first, last] = [from[0], to[1]].map((gap, end) =>
          Math.min(0.25, Math.max(2 * least, margins[end] - gap) / width),
        );
        let error = 0;
        for (let j = -2; j < count; j++) {
          const inner: Spot =
            j === -2 ? [first, 1 - first] : j === -1 ? [1 - last, last] : spotAt((2 * j + 1.236) / count - 1);
          error = Math.max(error, Math.abs(sample(within(from, to, inner)) - chebyshevAt(fit, inner[0] - inner[1])));
        }
        return {
          fit,
          error,
          done: error <= allowed || width <= 4 * least || to[0] <= 4 * margins[0] || from[1] <= 4 * margins[1],
        };
      },
      Math.max(64, 2 * CHECKS * share),
    );
    if (local && fitted.parts.some(({ done }) => !done)) return this.fitSide(edge, side, false);
    const singular = fitted.singular.map((spot) => {
      const part = fitted.parts.find(({ to }) => to === spot)!;
      return sharpen(sample, spot, 4 * span(part.from, part.to));
    });
    return { ...fitted, singular };
  }

  /** The profiles of both sides, and the places at which the edge should be cut. */
  fitEdge(edge: Edge): { profiles: (Profile | undefined)[]; breaks: Spot[] } {
    const data = this.data[edge.owner];
    const breaks: Spot[] = [];
    const profiles = this.normalSigns(edge).map((sign, side) => {
      if (sign === 0) return undefined;
      if (typeof data === "number") return constantProfile(data);
      const fitted = this.fitSide(
        edge,
        side,
        !this.layout.conditions[edge.owner].shape.options.position && edge.piece.bend.length === 0,
      );
      if (breaks.length === 0) breaks.push(...breaksOf(fitted, (width) => this.goal(edge, side, width)));
      return fitted.parts;
    });
    return { profiles, breaks };
  }
}

/**
 * What the fits leave: the largest error in values, or the sum of those in fluxes. Those mostly cancel over a part,
 * but at an end they do not, and act as a point charge.
 */
function flawOf(layout: Layout, profiles: Profiles, fitter: Fitter): DataFlaw {
  let [inValues, inFluxes] = [0, 0];
  let worst: { error: number; edge: Edge; part: Part<Float64Array> } | undefined;
  profiles.forEach((profile, side) => {
    const edge = layout.edges[side >> 1];
    for (const part of profile ?? []) {
      const error = part.error * fitter.effect(edge, side & 1, span(part.from, part.to));
      const beside = Math.min(part.to[0], part.from[1]) * chordLength(edge.piece) < BESIDE_VERTEX * layout.size;
      if (!fixesValue(kindOf(layout, edge)))
        inFluxes +=
          error *
          (part.from[0] * part.to[1] === 0 ? Math.max(1 / 4, -Math.log(span(part.from, part.to)) / TWO_PI) : 1 / 4);
      else if (!(beside && part.done)) inValues = Math.max(inValues, error);
      if (!part.done && error > (worst?.error ?? 64 * EPSILON * Math.max(1, layout.magnitude)))
        worst = { error, edge, part };
    }
  });
  if (!worst) return { error: inValues + inFluxes, fluxError: inFluxes };
  const { shape, index } = layout.conditions[worst.edge.owner];
  const cause = faultAt(
    shape,
    parameterOn(worst.edge.piece, worst.part.from),
    (place) =>
      `The data on boundary ${index} are noisy or vary too fast to resolve: the best fit is off by ${brief(worst!.part.error)}, most of all near ${place}.`,
  );
  return { error: inValues + inFluxes, fluxError: inFluxes, cause: { ...cause, boundaryIndex: index } };
}

/** For each side of an edge: 0 if it takes no data, and otherwise 1 if they see the normal on the right, or −1. */
function outOfDomain({ owner, permittivity }: Edge): number[] {
  return permittivity.map((own, side) => (owner < 0 || own === 0 ? 0 : 1 - 2 * side));
}

/** Fits one function or constant for each condition. The result has the same layout unless an edge had to be cut. */
export function fitProfiles(
  given: Layout,
  data: readonly Data[],
  tolerance: number,
  normalSigns = outOfDomain,
): Fitted {
  const fitter = new Fitter(given, data, tolerance, normalSigns);
  const vertices = [...given.vertices];
  const edges: Edge[] = [];
  const profiles: (Profile | undefined)[] = [];
  const fit = (edge: Edge, passes: number): void => {
    const found = fitter.fitEdge(edge);
    if (found.breaks.length === 0 || passes === 0) {
      edges.push(edge);
      profiles.push(...found.profiles);
      return;
    }
    // A coordinate that is 0 to within the search is 0, where targets can come nearer than anywhere else.
    const tidy = (x: number): number =>
      Math.abs(x) < 16 * EPSILON * Math.min(given.magnitude, chordLength(edge.piece)) ? 0 : x;
    const cuts = found.breaks.map((spot) => {
      const [x, y] = pointOn(edge.piece, spot);
      return [spot, vertices.push([tidy(x), tidy(y)]) - 1] as const;
    });
    for (const part of cutStretch(edge, cuts, vertices)) fit(part, passes - 1);
  };
  for (const edge of given.edges) fit(edge, MOST_PASSES);
  const layout = edges.length === given.edges.length ? given : { ...given, vertices, edges };
  return { layout, profiles, size: checkDataSize(fitter.size), flaw: flawOf(layout, profiles, fitter) };
}

export function partsOf(profiles: Profiles): number {
  return profiles.reduce((total, profile) => total + (profile?.length ?? 0), 0);
}
