// What a solve on panels reached. docs/methods.md writes out the estimate:
//
//   estimate = the largest error that a panel causes + the input's error + rounding

import type { Accuracy } from "../../engine.js";
import { brief, briefPoint, type Fault } from "../../errors.js";
import { chordLength, parameterOn, pointOn } from "../../geometry/curves/piece.js";
import { ErrorBudget, type InputFlaw } from "../../numerics/error-budget.js";
import { spotAt, within } from "../../numerics/spots.js";
import { EPSILON, largest, modulus, TWO_PI } from "../../numerics/vectors.js";
import { feltShare, SHORTEST, type Tip, type Verdict } from "./grading.js";
import { fixesValue, kindOf } from "./graph.js";
import { partUnder } from "./loads.js";
import type { Mesh } from "./mesh.js";
import { misfitOn } from "./misfit.js";
import type { DataFlaw } from "./profiles.js";
import { chargeOf, type Case, type State, type Superposition } from "./superpose.js";

/** Between the samples a misfit peaks this much higher. */
const PEAK = 1.15;
/** Gradients may err by this many tolerances, relative to the steepest. */
const GRADIENT_ALLOWANCE = 100;
/** The true error may be twice the estimate, and must still meet the tolerance. */
const HEADROOM = 2;
/** The rounding of a misfit, in units of that of the largest density. Its terms carry logarithms of up to 40. */
const ROUNDINGS = 48;
/** A function that grows as A log r has at least this share of A as its size, since log r is 0 on the unit circle. */
const LEAST_OF_LOG = 0.01;

export interface FittedCase extends Case {
  readonly flaw: DataFlaw;
  /** The vertices at which the data kink, or a flux jumps. */
  readonly kinks?: readonly number[];
}

export interface Result {
  readonly solver: Superposition;
  readonly state: State;
  readonly size: number;
  readonly errorEstimate: number;
  readonly budget: ErrorBudget;
  /** The error that each panel causes, and the part of it that is rounding. */
  readonly verdicts: readonly (Verdict & { readonly noise: number })[];
}

/** The largest |u| on the boundary, or what the field at infinity suggests if that is more. */
export function sizeOf(mesh: Mesh, { field, shapes, gradient }: State): number {
  const { layout, panels, firstSamples } = mesh;
  let size = Math.max(
    (Math.hypot(...gradient) * layout.size) / 2,
    layout.exterior ? (LEAST_OF_LOG * Math.abs(chargeOf(mesh, shapes))) / TWO_PI : 0,
  );
  panels.forEach(({ edge }, k) => {
    for (let i = 2 * firstSamples[k]; i < 2 * firstSamples[k + 1]; i++)
      if (layout.edges[edge].permittivity[i & 1] > 0) size = Math.max(size, Math.abs(field[2 * i]));
  });
  return size;
}

/** How much the density changes from one end of a panel to the other. */
function riseOn(shapes: Float64Array, first: number): number {
  return Math.hypot(shapes[first + 2] - shapes[first], shapes[first + 3]);
}

/** How far the fit of a curve moves u: its error times the gradient, which beside a corner the promise allows for. */
export function shapeFlaw(mesh: Mesh, shapes: Float64Array, singular: boolean): InputFlaw {
  const { layout, panels, firstTerms } = mesh;
  let worst: InputFlaw = { error: 0 };
  panels.forEach(({ edge }, k) => {
    const data = layout.conditions[layout.edges[edge].owner]?.shape.data;
    if (!data?.error) return;
    const rise = riseOn(shapes, firstTerms[k]);
    const error = (data.error * rise) / Math.max(mesh.length(k), singular ? 1e-2 * data.scale : 0);
    if (error > worst.error) worst = { error, cause: data.flaw };
  });
  return worst;
}

/**
 * The error on each panel that keeps gradients within their allowance, since a misfit of degree p has a slope of
 * 2p² / length times its height. It applies only where there is no singular point, so that a steepest gradient exists.
 */
export function gradientAims(mesh: Mesh, shapes: Float64Array, tolerance: number): number[] {
  const { panels, firstTerms } = mesh;
  const steepest = largest(panels.map((_, k) => riseOn(shapes, firstTerms[k]) / mesh.length(k)));
  return panels.map(
    ({ order }, k) => (GRADIENT_ALLOWANCE * tolerance * steepest * mesh.length(k)) / (2 * order ** 2) || Infinity,
  );
}

/** The mean factor by which the terms of panel k's density fall, from the largest down to its error. */
function rateOf({ panels, firstTerms }: Mesh, k: number, shapes: Float64Array, misfit: number): number {
  const { order } = panels[k];
  let rate = 1.25;
  for (let j = 2; j <= (order + 3) / 2 && j <= order; j++)
    rate = Math.max(rate, (modulus(shapes, firstTerms[k] + 2 * j) / j / misfit) ** (1 / (order + 1 - j)));
  return Math.min(5, rate || 2);
}

export function assess(
  solver: Superposition,
  tips: readonly Tip[],
  own: FittedCase,
  state: State,
  accuracy: Accuracy,
): Result {
  const { mesh, open, channels } = solver.system;
  const { layout } = mesh;
  const size = sizeOf(mesh, state);
  const noise = ROUNDINGS * EPSILON * Math.max(size, largest(state.shapes));
  const singular = tips.some(({ exponent }) => exponent < Infinity);
  const { fluxError = 0 } = own.flaw;
  // The rounding of each equation lets a little flux stray, which a long channel or a weakly held island turns into a change of u.
  const strayFlux =
    2 * EPSILON * size * channels.roundingGain + fluxError * channels.resistance + solver.levelError(state, fluxError);
  // A misfit in a channel sees the rounding of the sums over all nodes. To chase it would drive panels into a cusp's tip.
  const channelNoise = 2 * Math.sqrt(mesh.nodes) * EPSILON * size * channels.resistance;
  const flaws = [{ ...own.flaw, error: own.flaw.error + strayFlux }, shapeFlaw(mesh, state.shapes, singular)];
  const budget = new ErrorBudget(accuracy, size, flaws, noise);
  const aims = singular ? [] : gradientAims(mesh, state.shapes, accuracy.tolerance);
  let worst = 0;
  const verdicts = mesh.panels.map((panel, k) => {
    const { edge, from, to } = panel;
    const misfit = misfitOn(mesh, k, state, open);
    const isValue = fixesValue(kindOf(layout, layout.edges[edge]));
    const end = Number(from[0] > to[1]);
    const tip = tips[2 * edge + end];
    const atCorner = !isValue && Math.min(from[0], to[1]) === 0 ? 1 / Math.min(1, tip.exponent) : 1;
    const weight = PEAK * atCorner * feltShare(tip, (end ? from[1] : to[0]) * chordLength(layout.edges[edge].piece));
    // Where the parts of a fit meet, they differ by their errors, and no panel can follow that.
    const profile = isValue ? (own.profiles[2 * edge] ?? own.profiles[2 * edge + 1]) : undefined;
    const error = weight * Math.max(0, misfit.error - (profile ? 4 * partUnder(profile, panel).error : 0));
    worst = Math.max(worst, error);
    const aim = Math.min(budget.aim, aims[k] ?? Infinity);
    const rate = 2 * HEADROOM * error > aim ? rateOf(mesh, k, state.shapes, misfit.error / misfit.gain) : 0;
    return {
      error,
      excess: error && (HEADROOM * error) / aim,
      worst: misfit.worst,
      rate,
      noise: Math.max(weight * misfit.gain * noise, channelNoise) / 8,
    };
  });
  return {
    solver,
    state,
    size,
    budget,
    verdicts,
    errorEstimate: Number.isNaN(worst) ? Infinity : worst + budget.floor,
  };
}

/** Why a result misses the tolerance, if it does. A default tolerance yields to rounding. */
export function failureOf(
  { solver, verdicts, budget, errorEstimate }: Result,
  tips: readonly Tip[],
  strict: boolean,
): Fault | undefined {
  const { layout, panels, nodes } = solver.system.mesh;
  const k = verdicts.reduce((best, { error }, j) => (error <= verdicts[best].error ? best : j), 0);
  const atRounding = verdicts[k].error < 16 * verdicts[k].noise;
  if (atRounding && !strict && errorEstimate <= 16 * verdicts[k].noise + 4 * budget.rounding) return undefined;
  const { piece, owner } = layout.edges[panels[k].edge];
  const spot = within(panels[k].from, panels[k].to, spotAt(verdicts[k].worst));
  const point = pointOn(piece, spot);
  const near = `near ${briefPoint(point, layout.size)}`;
  const { exponent } = tips[2 * panels[k].edge + Number(spot[0] > spot[1])];
  const message = atRounding
    ? `Rounding allows no better ${near}.`
    : Math.min(...spot) < 100 * SHORTEST && exponent < 1
      ? `The materials that meet ${near} make u vary as r^${brief(exponent, 2)}, which no panels can follow. Part them there, or let them overlap.`
      : `${nodes} nodes do not resolve the solution ${near}.`;
  const own = owner < 0 ? {} : { parameter: parameterOn(piece, spot), boundaryIndex: layout.conditions[owner].index };
  return budget.failure(errorEstimate, { message, point, ...own }, "");
}
