// Solves on finer and finer panels until every set of data meets the tolerance. grading.ts states the rule, and
// docs/methods.md writes out the estimate: the largest error that a panel causes, the input's error, and rounding.

import { portion, type Accuracy, type Progress } from "../../engine.js";
import { briefPoint, ConvergenceError, type Fault } from "../../errors.js";
import { chordLength, parameterOn, pointOn } from "../../geometry/curves/piece.js";
import { ErrorBudget, type InputFlaw } from "../../numerics/error-budget.js";
import { spotAt, within } from "../../numerics/spots.js";
import { EPSILON, largest, modulus, TWO_PI } from "../../numerics/vectors.js";
import type { Corner } from "./corners.js";
import type { Gauge } from "./gauge.js";
import { feltShare, firstPanels, fitToData, refinePanel, tipsOf, type Tip, type Verdict } from "./grading.js";
import { fixesValue, kindOf, type Layout } from "./graph.js";
import { partUnder } from "./loads.js";
import { Mesh, type Panel } from "./mesh.js";
import { misfitOn, openness } from "./misfit.js";
import { gradeNarrows } from "./narrows.js";
import { chargeOf, checkBalance, raise, Superposition, type Case, type State } from "./superpose.js";
import { System } from "./system.js";
import { boundaryMean } from "./traces.js";

export const MOST_PANEL_NODES = 1 << 21;
/** Between the samples a misfit peaks this much higher. */
const PEAK = 1.15;
/** Refinement aims this far below what the tolerance allows, since each further round costs a whole solve. */
const SAFETY = 4;
/** The linear system and the sums take this share of the tolerance. */
const SOLVER_SHARE = 1e-3;
/** The rounding of a misfit, in units of that of the largest density. Its terms carry logarithms of up to 40. */
const ROUNDINGS = 24;
const MOST_ROUNDS = 60;
/** A function that grows as A log r has at least this share of A as its size, since log r is 0 on the unit circle. */
const LEAST_OF_LOG = 0.01;

/** All that does not depend on the mesh or the data. */
export interface Plan {
  readonly layout: Layout;
  readonly corners: readonly Corner[];
  readonly gauge: Gauge;
}

export interface FittedCase extends Case {
  readonly flaw: InputFlaw;
}

export interface Result {
  readonly state: State;
  readonly size: number;
  readonly errorEstimate: number;
  readonly budget: ErrorBudget;
  /** The error that each panel causes, and the part of it that is rounding. */
  readonly verdicts: readonly (Verdict & { readonly noise: number })[];
}

export interface Refined {
  readonly solver: Superposition;
  readonly tips: readonly Tip[];
  readonly results: readonly Result[];
  readonly failure?: Fault;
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

/** How far the fit of a curve moves u: its error times the gradient, which beside a corner the promise allows for. */
export function shapeFlaw(mesh: Mesh, shapes: Float64Array): InputFlaw {
  const { layout, panels, firstTerms } = mesh;
  let worst: InputFlaw = { error: 0 };
  panels.forEach(({ edge }, k) => {
    const data = layout.conditions[layout.edges[edge].owner]?.shape.data;
    if (!data?.error) return;
    const rise = Math.hypot(shapes[firstTerms[k] + 2] - shapes[firstTerms[k]], shapes[firstTerms[k] + 3]);
    const error = (data.error * rise) / Math.max(mesh.length(k), 1e-2 * data.scale);
    if (error > worst.error) worst = { error, cause: data.flaw };
  });
  return worst;
}

/** The mean factor by which the terms of panel k's density fall, from the largest down to its error. */
function rateOf({ panels, firstTerms }: Mesh, k: number, shapes: Float64Array, misfit: number): number {
  const { order } = panels[k];
  let rate = 1.25;
  for (let j = 2; j <= (order + 3) / 2 && j <= order; j++)
    rate = Math.max(rate, (modulus(shapes, firstTerms[k] + 2 * j) / j / misfit) ** (1 / (order + 1 - j)));
  return Math.min(5, rate || 2);
}

function assess(
  mesh: Mesh,
  tips: readonly Tip[],
  open: Float64Array,
  own: FittedCase,
  state: State,
  accuracy: Accuracy,
): Result {
  const { layout } = mesh;
  const size = sizeOf(mesh, state);
  const noise = ROUNDINGS * EPSILON * Math.max(size, largest(state.shapes));
  const budget = new ErrorBudget(accuracy, size, [own.flaw, shapeFlaw(mesh, state.shapes)], noise);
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
    const rate = error > budget.aim / SAFETY ? rateOf(mesh, k, state.shapes, misfit.error / misfit.gain) : 0;
    return {
      error,
      excess: error && error / budget.aim,
      worst: misfit.worst,
      rate,
      noise: (weight * misfit.gain * noise) / 4,
    };
  });
  return { state, size, budget, verdicts, errorEstimate: Number.isNaN(worst) ? Infinity : worst + budget.floor };
}

function failureOf(
  { layout, panels, nodes }: Mesh,
  { verdicts, budget, errorEstimate }: Result,
  strict: boolean,
): Fault | undefined {
  const k = verdicts.reduce((best, { error }, j) => (error <= verdicts[best].error ? best : j), 0);
  const atRounding = verdicts[k].error < 16 * verdicts[k].noise;
  if (atRounding && !strict && errorEstimate <= 16 * verdicts[k].noise + 4 * budget.rounding) return undefined;
  const { piece, owner } = layout.edges[panels[k].edge];
  const spot = within(panels[k].from, panels[k].to, spotAt(verdicts[k].worst));
  const point = pointOn(piece, spot);
  const near = `near ${briefPoint(point, layout.size)}`;
  const message = atRounding
    ? `Rounding allows no better ${near}.`
    : `${nodes} nodes do not resolve the solution ${near}.`;
  const own = owner < 0 ? {} : { parameter: parameterOn(piece, spot), boundaryIndex: layout.conditions[owner].index };
  return budget.failure(errorEstimate, { message, point, ...own }, "");
}

/** How many times its residual the equations can turn into an error: a flux is multiplied by the permittivity. */
function contrastOf({ edges }: Layout): number {
  const values = edges.flatMap(({ permittivity }) => permittivity.filter((own) => own > 0));
  return largest(values) * largest(values.map((value) => 1 / value));
}

export interface RefineOptions {
  /** A solver for the same plan, whose mesh is tried first. */
  readonly earlier?: Superposition;
  /** The relative error that the linear system must respect, where that is below the tolerance. */
  readonly algebra?: number;
}

export function refine(
  plan: Plan,
  cases: readonly FittedCase[],
  accuracy: Accuracy,
  progress: Progress,
  { earlier, algebra = accuracy.tolerance }: RefineOptions = {},
): Refined {
  const { layout, corners, gauge } = plan;
  const { tolerance } = accuracy;
  const tips = tipsOf(layout, corners, new Set(cases.flatMap(({ jumps }) => [...jumps])), tolerance);
  const precision = (SOLVER_SHARE * algebra) / contrastOf(layout);
  const firstOrder = Math.max(4, Math.min(10, Math.round(1 - 0.6 * Math.log10(tolerance))));
  let panels: readonly Panel[] =
    earlier?.system.mesh.panels ?? gradeNarrows(layout, firstPanels(layout, corners, tips, gauge.pinned, firstOrder));
  for (const { profiles } of cases) panels = fitToData(panels, profiles);
  let threshold = 1e-4;
  for (let round = 0, best = Infinity, idle = 0; ; round++) {
    const share = portion(progress, 1 - 0.5 ** (round / 2), 1 - 0.5 ** ((round + 1) / 2));
    if (panels.reduce((total, { order }) => total + order, 0) > MOST_PANEL_NODES)
      throw new ConvergenceError(
        `${layout.where}: the boundaries and their data need more than ${MOST_PANEL_NODES} nodes. Loosen the tolerance, or simplify them.`,
      );
    const reused = panels === earlier?.system.mesh.panels ? earlier : undefined;
    const mesh = reused?.system.mesh ?? new Mesh(layout, panels);
    if (round === 0 && gauge.free) {
      cases = cases.map((own) => {
        const net = checkBalance(
          mesh,
          own,
          (size) => 16 * own.flaw.error + Math.max(0.1 * tolerance, 64 * EPSILON) * size,
        );
        return { ...own, flaw: { ...own.flaw, error: own.flaw.error + Math.abs(net) } };
      });
    }
    threshold = Math.min(threshold, 0.3 / mesh.nodes);
    const current =
      reused ?? new Superposition(new System(mesh, gauge, precision, threshold, portion(share, 0, 0.6)), gauge);
    const open = openness(current.system, (edge) => !fixesValue(kindOf(layout, layout.edges[edge])));
    const results = cases.map((own, c) => {
      const state = current.solve(
        own,
        portion(share, 0.6 + (0.4 * c) / cases.length, 0.6 + (0.4 * (c + 1)) / cases.length),
      );
      if (gauge.free) raise(state, -boundaryMean(mesh, state));
      return assess(mesh, tips, open, own, state, accuracy);
    });
    threshold = current.system.threshold;

    const verdicts = panels.map((_, k) =>
      results
        .map((result) => result.verdicts[k])
        .reduce((most, own) => (own.error > own.noise && own.excess > most.excess ? own : most), {
          error: 0,
          excess: 0,
          worst: 0,
          rate: 0,
          noise: 0,
        }),
    );
    const excess = verdicts.reduce((most, own) => Math.max(most, own.excess), 0);
    // In a narrow gap the error can stay level for many rounds, so only a level near rounding ends the search early.
    const nearRounding = verdicts.every(({ excess: own, error, noise }) => own <= 1 || error < 100 * noise);
    [best, idle] = excess < best / 2 ? [excess, 0] : [best, idle + 1];
    const next =
      excess <= 1 || idle > (nearRounding ? 1 : 24) || round === MOST_ROUNDS
        ? panels
        : panels.flatMap((panel, k) => {
            const verdict = verdicts[k];
            const wanted = Math.min(SAFETY * verdict.excess, (2 * verdict.error) / verdict.noise);
            return verdict.excess > 0.5 ? refinePanel(layout, tips, panel, { ...verdict, excess: wanted }) : [panel];
          });
    if (next.length === panels.length && next.every((panel, k) => panel === panels[k])) {
      const failure = results.map((result) => failureOf(mesh, result, accuracy.strict)).find((own) => own);
      return { solver: current, tips, results, failure };
    }
    panels = next;
  }
}
