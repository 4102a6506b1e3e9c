// How many nodes each curve gets: at first, and after each attempt.
//
// The rule. A curve's misfit is its own as far as its unresolved modes explain it; the rest comes from the coarse
// curves near it. If the worst misfit is g times its aim, the largest own error must fall g-fold, and every curve whose
// own error lies above that level is refined to reach it. When a round fails to halve g, a curve has aliased its error
// away or rounding has taken over: every curve is doubled, or, at the level of rounding, the refinement ends.

import { growth } from "../../numerics/error-budget.js";
import { smoothLength } from "../../numerics/fft.js";
import { modeSizes } from "../../numerics/fourier.js";
import { termsWithin } from "../../numerics/plateau.js";
import { MOST_DENOMINATOR_ERROR } from "../evaluate/auto.js";
import type { Assessment, Attempt } from "./assess.js";
import { BETWEEN_CHECKS } from "./check.js";
import type { Data } from "./data.js";
import type { SmoothRegion } from "./grid.js";
import { unseen } from "./trace.js";

export const MOST_NODES = 1 << 19;
const LEAST_NODES = 16;
/** n must be this many times speed / gap, which keeps the error that a neighbour causes in the denominator near e⁻⁴. */
const NODES_PER_GAP = 4;
/** A curve's unresolved modes explain a misfit of up to this many times their size. */
const MISFIT_PER_TAIL = 4;
/** A misfit that has stopped falling is rounding if it is within this many times the rounding of one sum. */
export const ROUNDING_RANGE = 1000;

/** Enough nodes for the modes of a curve and of its data, and for the gap to its nearest neighbour. */
export function firstCounts(region: SmoothRegion, data: Data, tolerance: number): number[] {
  return region.curves.map(({ data: shape, topSpeed }, c) => {
    const gap = region.gaps[c];
    const forGap = gap ? (NODES_PER_GAP * topSpeed * region.placed[c].scale) / gap : 0;
    const terms = Math.max(
      termsWithin(modeSizes(data.series[c]), (tolerance * data.size) / 2),
      termsWithin(modeSizes(shape.series), tolerance),
    );
    return smoothLength(Math.max(LEAST_NODES, Math.min(forGap, 2 * MOST_NODES), 1.5 * terms));
  });
}

/** How many times its aim the worst misfit is: the g of the rule. */
export function excessOf({ curves }: Assessment): number {
  return Math.max(...curves.map(({ error, aim }) => (error === 0 ? 0 : error / aim)));
}

/** The factor by which each curve must grow for the misfits to reach their aims. */
export function growthForMisfit({ checker, traces }: Attempt, assessment: Assessment, data: Data): number[] {
  const { counts } = checker.grid;
  const own = assessment.curves.map(({ error }, c) =>
    counts.length === 1
      ? error
      : Math.min(error, MISFIT_PER_TAIL * (traces[0].tail(c) + unseen(data.series[c], counts[c]))),
  );
  const foreignExcess = Math.max(1, ...assessment.curves.map(({ error, aim }, c) => (error - own[c]) / aim));
  const level = foreignExcess > 1 ? Math.max(...own) / foreignExcess / 2 : Infinity;
  return own.map((error, c) => {
    const aim = Math.min(assessment.curves[c].aim, level);
    return error <= aim ? 1 : growth(error, aim, assessment.size, 1.2, 2);
  });
}

/**
 * The factor by which each curve must grow for the denominator to tell the sides apart. More is asked of a lone
 * curve, which ties n to the shape too, so that `withData` has room for other data.
 */
export function growthForDenominator({ checker: { denominatorErrors } }: Attempt, tolerance: number): number[] {
  const forShape = denominatorErrors.length === 1 ? BETWEEN_CHECKS * Math.max(1e-6, Math.sqrt(tolerance)) : Infinity;
  const goal = Math.min(MOST_DENOMINATOR_ERROR, forShape);
  return denominatorErrors.map((error) => (error <= goal ? 1 : growth(error, goal, 1, 1.2, 4)));
}
