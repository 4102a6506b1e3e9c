// Solves on finer and finer panels until every set of data meets the tolerance. grading.ts states the rule.

import { portion, type Accuracy, type Progress } from "../../engine.js";
import { ConvergenceError, type Fault } from "../../errors.js";
import { EPSILON, largest } from "../../numerics/vectors.js";
import { assess, failureOf, type FittedCase, type Result } from "./assess.js";
import type { Corner } from "./corners.js";
import { matchHorns } from "./horns.js";
import type { Gauge } from "./gauge.js";
import { firstPanels, fitToData, refinePanel, tipsOf, type Tip } from "./grading.js";
import type { Layout } from "./graph.js";
import { Mesh, type Panel } from "./mesh.js";
import { gradeNarrows } from "./narrows.js";
import { checkBalance, raise, Superposition } from "./superpose.js";
import { System } from "./system.js";
import { boundaryMean } from "./traces.js";

const MOST_NODES = 1 << 21;
/** Refinement aims this far below what the tolerance allows, since each further round costs a whole solve. */
const SAFETY = 3;
/** The linear system and the sums take this share of the tolerance. */
const SOLVER_SHARE = 1e-3;
const MOST_ROUNDS = 60;
/** So many rounds may fail to halve the error, as in a narrow gap; near rounding, only one. */
const MOST_IDLE_ROUNDS = 12;
/** Nor may such rounds multiply the nodes by more than this. */
const MOST_IDLE_GROWTH = 32;
/** A round with no sure digit has broken down, if an earlier one had this relative error. It happens at the tip of a cusp. */
const SOUND = 1e-3;

/** All that does not depend on the mesh or the data. */
export interface Plan {
  readonly layout: Layout;
  readonly corners: readonly Corner[];
  readonly gauge: Gauge;
}

export interface Refined {
  readonly tips: readonly Tip[];
  readonly results: readonly Result[];
  readonly failure?: Fault;
}

export interface RefineOptions {
  /** A solver for the same plan, whose mesh is tried first. */
  readonly earlier?: Superposition;
  /** The relative error that the linear system must respect, where that is not the tolerance. */
  readonly algebra?: number;
  /** Whether a case that meets the tolerance may keep its mesh while the others go on. */
  readonly separately?: boolean;
}

/** How many times its residual the equations can turn into an error: a flux is multiplied by the permittivity. */
function contrastOf({ edges }: Layout): number {
  const values = edges.flatMap(({ permittivity }) => permittivity.filter((own) => own > 0));
  return largest(values) * largest(values.map((value) => 1 / value));
}

/** A case whose fluxes must balance, with what rounding leaves of their sum counted as an error. */
function balanced(mesh: Mesh, own: FittedCase, tolerance: number): FittedCase {
  const net = checkBalance(mesh, own, (size) => 16 * own.flaw.error + Math.max(0.1 * tolerance, 64 * EPSILON) * size);
  return {
    ...own,
    flaw: { ...own.flaw, error: own.flaw.error + Math.abs(net), fluxError: (own.flaw.fluxError ?? 0) + Math.abs(net) },
  };
}

/** How many times its aim an error is, or 0 if it is only rounding. */
function excessOf({ error, noise, excess }: Result["verdicts"][number]): number {
  return error > noise ? excess : 0;
}

function worstExcess({ verdicts }: Result): number {
  return verdicts.reduce((most, verdict) => Math.max(most, excessOf(verdict)), 0);
}

/** Refines each panel for the case that it serves worst. Those that only just pass are refined too. */
function finerPanels(
  layout: Layout,
  tips: readonly Tip[],
  panels: readonly Panel[],
  results: readonly Result[],
): readonly Panel[] {
  const next = panels.flatMap((panel, k) => {
    const verdict = results.map(({ verdicts }) => verdicts[k]).reduce((a, b) => (excessOf(b) > excessOf(a) ? b : a));
    if (excessOf(verdict) <= 0.5) return [panel];
    return refinePanel(layout, tips, panel, {
      ...verdict,
      excess: Math.min(SAFETY * verdict.excess, (2 * verdict.error) / verdict.noise),
    });
  });
  return next.every((panel, k) => panel === panels[k]) ? panels : next;
}

export function refine(
  plan: Plan,
  cases: readonly FittedCase[],
  accuracy: Accuracy,
  progress: Progress,
  options: RefineOptions = {},
): Refined {
  const { layout, corners, gauge } = plan;
  const { tolerance } = accuracy;
  const { earlier, algebra = tolerance, separately } = options;
  const tips = tipsOf(
    layout,
    corners,
    new Set(cases.flatMap(({ jumps }) => [...jumps])),
    new Set(cases.flatMap(({ kinks = [] }) => kinks)),
    tolerance,
  );
  // Without a singular point gradients are held to the tolerance too, for which short panels need nearly every digit.
  const precision = tips.every(({ exponent }) => exponent === Infinity)
    ? EPSILON
    : (SOLVER_SHARE * algebra) / contrastOf(layout);
  const firstOrder = Math.max(4, Math.min(10, Math.round(1 - 0.6 * Math.log10(tolerance))));
  let panels: readonly Panel[] =
    earlier?.system.mesh.panels ??
    gradeNarrows(layout, corners, firstPanels(layout, corners, tips, gauge.pinned, firstOrder));
  for (const { profiles } of cases) panels = fitToData(panels, profiles);
  panels = matchHorns(layout, corners, panels);
  const results = new Array<Result>(cases.length);
  let open = [...cases.keys()];
  /** The best mesh so far. Refinement that fails on a much worse one ends by going back to it. */
  let sound = { panels, threshold: 1, error: Infinity };
  let wentBack = false;
  /** The least so far, since a breakdown inflates u along with its error. */
  const sizes: number[] = [];
  for (let round = 0, best = Infinity, bestNodes = 0, idle = 0, threshold = 1; ; round++) {
    const share = portion(progress, 1 - 0.5 ** (round / 2), 1 - 0.5 ** ((round + 1) / 2));
    if (panels.reduce((total, { order }) => total + order, 0) > MOST_NODES)
      throw new ConvergenceError(
        `${layout.where}: the boundaries and their data need more than ${MOST_NODES} nodes. Loosen the tolerance, or simplify them.`,
      );
    const reused = panels === earlier?.system.mesh.panels ? earlier : undefined;
    const mesh = reused?.system.mesh ?? new Mesh(layout, panels);
    if (round === 0 && gauge.free) cases = cases.map((own) => balanced(mesh, own, tolerance));
    const solver =
      reused ??
      new Superposition(
        new System(
          mesh,
          gauge,
          { precision, threshold, solves: open.length, contrast: contrastOf(layout) },
          portion(share, 0, 0.6),
        ),
        gauge,
      );
    open.forEach((c, j) => {
      const state = solver.solve(
        cases[c],
        portion(share, 0.6 + (0.4 * j) / open.length, 0.6 + (0.4 * (j + 1)) / open.length),
      );
      if (gauge.free) raise(state, -boundaryMean(mesh, state));
      results[c] = assess(solver, tips, cases[c], state, accuracy);
    });

    for (const c of open) sizes[c] = Math.min(sizes[c] ?? Infinity, results[c].size);
    const error = largest(open.map((c) => results[c].errorEstimate / sizes[c] || 0));
    if (error < sound.error) sound = { panels, threshold, error };
    threshold = solver.system.neededThreshold;

    if (separately) open = open.filter((c) => worstExcess(results[c]) > 1);
    const latest = open.map((c) => results[c]);
    const excess = largest(latest.map(worstExcess));
    const nearRounding = latest.every(({ verdicts }) =>
      verdicts.every((own) => own.excess <= 1 || own.error < 100 * own.noise),
    );
    [best, bestNodes, idle] = excess < best / 2 ? [excess, mesh.nodes, 0] : [best, bestNodes, idle + 1];
    // Once the tolerance is met, misfits within twice their rounding are not worth another solve.
    const spent = latest.every(
      ({ verdicts, errorEstimate, budget }) =>
        errorEstimate <= budget.goal && verdicts.every((own) => own.excess <= 1 || own.error < 2 * own.noise),
    );
    const futile =
      spent || idle > (nearRounding ? 1 : MOST_IDLE_ROUNDS) || (idle > 2 && mesh.nodes > MOST_IDLE_GROWTH * bestNodes);
    const brokeDown = error > 1 && sound.error < SOUND;
    const goOn: boolean = excess > 1 && !futile && !brokeDown && !wentBack && round < MOST_ROUNDS;
    let next: readonly Panel[] = goOn ? finerPanels(layout, tips, panels, latest) : panels;
    if (next !== panels) next = matchHorns(layout, corners, next);
    if (next === panels) {
      const failure = results.map((own) => failureOf(own, tips, accuracy.strict)).find((own) => own);
      if (!(failure || brokeDown) || wentBack || !(error > 2 * sound.error)) return { tips, results, failure };
      [next, threshold, wentBack] = [sound.panels, sound.threshold, true];
    }
    // The results that will be replaced let go of their solver, before the next is built.
    for (const c of open) delete results[c];
    panels = next;
  }
}
