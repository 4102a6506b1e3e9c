// How many nodes each curve gets: at first, and after each attempt.

import { ConvergenceError } from "../../errors.js";
import { growth } from "../../numerics/error-budget.js";
import { smoothLength } from "../../numerics/fft.js";
import { modeSizes } from "../../numerics/fourier.js";
import { termsWithin } from "../../numerics/plateau.js";
import type { Assessment, Attempt, CurveError } from "./assess.js";
import { MOST_DENOMINATOR_ERROR } from "../evaluate/auto.js";
import { BETWEEN_CHECKS } from "./check.js";
import type { Data } from "./data.js";
import { unseen } from "./trace.js";
import type { SmoothRegion } from "./grid.js";

export const MOST_NODES = 1 << 19;
const LEAST_NODES = 16;
/** Input that is not smooth gains little from more nodes than this. */
const MOST_FLAWED_NODES = 8192;
/** n must be this many times speed / gap, which keeps the denominatorError that a neighbour causes near e⁻⁴. */
const NODES_PER_GAP = 4;
const MOST_GAP_NODES = 65536;
/** The misfit that a curve causes on others is taken to be at most this many times its own. */
const MOST_AMPLIFICATION = 100;
/** A curve that looks resolved stops growing once this many times the nodes have not halved its error. */
const MOST_WASTE = 8;
/** While a denominatorError above this still falls, more nodes are not wasted: the error on a thin body falls late. */
const LEAST_WOBBLE = 1e-9;

function firstCount(region: SmoothRegion, c: number, data: Data, tolerance: number, most: number): number {
  const { data: shape, topSpeed } = region.curves[c];
  const gap = region.gaps[c];
  if (shape.halts)
    throw new ConvergenceError(
      `${shape.flaw!.message} A boundary must be smooth, with a speed that is never zero.`,
      undefined,
      { ...shape.flaw, boundaryIndex: c },
    );
  const forGap = gap ? (NODES_PER_GAP * topSpeed * region.placed[c].scale) / gap.distance : 0;
  if (gap && forGap > MOST_GAP_NODES) {
    throw new ConvergenceError(
      `${gap.description} is too narrow to resolve: it needs more than ${MOST_GAP_NODES} nodes on curve ${c}. Widen it.`,
    );
  }
  const terms = Math.max(
    termsWithin(modeSizes(data.series[c]), (tolerance * data.size) / 2),
    termsWithin(modeSizes(shape.series), tolerance),
  );
  return smoothLength(Math.max(LEAST_NODES, forGap, Math.min(1.5 * terms, most / 2)));
}

/** For each curve, whether its error is foreign: its own nodes resolve the solution too well to be the cause. */
function findForeign({ checker, traces: [trace] }: Attempt, curves: readonly CurveError[], data: Data): boolean[] {
  const { counts } = checker.grid;
  return curves.map(
    ({ error }, c) => counts.length > 1 && trace.tail(c) + unseen(data.series[c], counts[c]) < error / 4,
  );
}

/**
 * The error that each curve should be refined to. A coarse curve causes a misfit on the others too, which their own
 * nodes cannot remove. So the gain that such a curve needs is asked of the coarse ones instead.
 */
function aimsAtSources(curves: readonly CurveError[], foreign: readonly boolean[]): number[] {
  const coarsest = Math.max(0, ...curves.map(({ error }, c) => (foreign[c] ? 0 : error)));
  const gain = Math.min(1, ...curves.map(({ error, aim }, c) => (foreign[c] ? aim / error : 1)));
  return curves.map(({ error, aim }, c) => {
    if (foreign[c]) return error < MOST_AMPLIFICATION * coarsest ? Infinity : aim;
    return gain < 1 ? Math.min(aim, (gain * coarsest) / 2) : aim;
  });
}

export class Counts {
  /** Whether rounding held up a curve's error in the last attempt. */
  stalled = false;
  /** Whether more nodes have failed to halve an error, so that the linear solve may be to blame. */
  thorough = false;
  private readonly ceilings: number[];
  private readonly wobbleGoal: number;
  /** For each curve: the last error that was half the one before, and its node count. */
  private readonly gains: { error: number; count: number }[];
  private lastWobbles?: readonly number[];

  constructor(
    private readonly region: SmoothRegion,
    private readonly data: Data,
    private readonly tolerance: number,
  ) {
    const { curves } = region;
    this.ceilings = curves.map((curve, c) => (curve.data.flaw || data.flaws[c].cause ? MOST_FLAWED_NODES : MOST_NODES));
    // Asking more of a lone curve's denominatorError ties n to the shape too, so that `withData` has room for other data.
    this.wobbleGoal =
      curves.length === 1
        ? Math.min(MOST_DENOMINATOR_ERROR, BETWEEN_CHECKS * Math.max(1e-6, Math.sqrt(tolerance)))
        : MOST_DENOMINATOR_ERROR;
    this.gains = curves.map(() => ({ error: Infinity, count: 1 }));
  }

  first(): number[] {
    return this.ceilings.map((most, c) => firstCount(this.region, c, this.data, this.tolerance, most));
  }

  /** The counts to try next. They are the attempt's own where more nodes cannot help. */
  after(attempt: Attempt, { curves, noise, size }: Assessment): number[] {
    const { ceilings, wobbleGoal, gains } = this;
    const {
      grid: { counts },
      denominatorErrors,
    } = attempt.checker;
    const foreign = findForeign(attempt, curves, this.data);
    const aims = aimsAtSources(curves, foreign);
    let forAll = 1;
    this.stalled = false;
    const factors = curves.map(({ error }, c) => {
      if (error <= gains[c].error / 2 || error > 4 * gains[c].error) gains[c] = { error, count: counts[c] };
      const wasted = counts[c] / gains[c].count;
      const atRounding = error < 1000 * noise && wasted > 1;
      const denominatorError = denominatorErrors[c];
      const settling = denominatorError > LEAST_WOBBLE && denominatorError < (this.lastWobbles?.[c] ?? Infinity) / 2;
      const stuck = foreign[c] && !settling;
      const done = error <= aims[c] || atRounding || (stuck && wasted >= MOST_WASTE);
      // In a symmetric problem the curve to blame can alias its error away, and look resolved.
      if (!done && stuck && wasted > 1) forAll = 2;
      this.stalled ||= atRounding;
      this.thorough ||= !done && wasted > 1;
      return Math.max(
        done ? 1 : growth(error, aims[c], size, 1.2, 2),
        denominatorError <= (ceilings[c] < MOST_NODES ? MOST_DENOMINATOR_ERROR : wobbleGoal)
          ? 1
          : growth(denominatorError, wobbleGoal, 1, 1.2, 4),
      );
    });
    this.lastWobbles = denominatorErrors;
    return counts.map((n, c) => Math.max(n, Math.min(ceilings[c], smoothLength(n * Math.max(forAll, factors[c])))));
  }
}
