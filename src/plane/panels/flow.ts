// Potential flow past bodies, by its stream function ψ, with velocity (∂ψ/∂y, −∂ψ/∂x). Each body is a floating
// conductor whose flux is its circulation, and the charge on it is vorticity.

import type { Accuracy, Progress, Solved } from "../../engine.js";
import { brief } from "../../errors.js";
import { SAMPLE_SIZE } from "../../kernels/panel-sums.js";
import { PANEL_SIZE } from "../../kernels/panels.js";
import { gaussRule } from "../../numerics/gauss.js";
import { legendreValues } from "../../numerics/legendre.js";
import { factorize } from "../../numerics/lu.js";
import { EPSILON, TWO_PI } from "../../numerics/vectors.js";
import type { Point2 } from "../../types.js";
import { PanelField } from "../evaluate/panel-field.js";
import { BOTH_SIDES } from "../evaluate/panel-sides.js";
import type { FittedCase } from "./assess.js";
import { snapshotOf } from "./branch.js";
import type { Setting } from "./graph.js";
import { findTrailingEdge, kuttaMeasure } from "./kutta.js";
import { layOut } from "./layout.js";
import type { Mesh } from "./mesh.js";
import { realEdges } from "./mirror.js";
import { refine } from "./refine.js";
import { accuracyFor, isSingular, planOf, wrap } from "./solve.js";
import { unitProfiles, type State } from "./superpose.js";

/** The Kutta condition is read where r^λ is at least this: what it neglects, the cube, then matches the rounding. */
const LEAST_LEVEL = 2e-4;

export interface SolvedFlow {
  readonly stream: Solved<Point2, number>;
  readonly circulations: readonly number[];
  force(body: number): Point2;
}

/**
 * Lagally's theorem: a body exerts no force on itself, so F = −∫ ∇ψ′ dq over its own vorticity q, where ψ′ is the
 * stream function of everything else. That is smooth on the body, even at a sharp edge. Alone, F = Γ (V, −U).
 */
function forceOn(mesh: Mesh, state: State, body: number): Point2 {
  const { layout, panels, firstTerms, firstSamples, samples, scale, tree } = mesh;
  const others = state.shapes.slice();
  const points: number[] = [];
  const charges: number[] = [];
  panels.forEach(({ edge, order }, k) => {
    if (layout.edges[edge].owner !== body || edge >= realEdges(layout)) return;
    others.fill(0, firstTerms[k], firstTerms[k + 1]);
    const { nodes, weights } = gaussRule(order);
    nodes.forEach((node, j) => {
      const s = SAMPLE_SIZE * (firstSamples[k] + 2 * j + 1);
      for (const i of [0, 1]) points.push(scale * (tree.panels[PANEL_SIZE * k + samples[s + 2] + i] + samples[s + i]));
      const density = legendreValues(-node, order - 1).reduce(
        (sum, value, n) => sum + (value * state.shapes[firstTerms[k] + 2 * n + 3]) / (n === 0 ? 2 : 1),
        0,
      );
      charges.push(weights[j] * density);
    });
  });
  const snapshot = snapshotOf(
    mesh,
    { ...state, shapes: others },
    { errorEstimate: 0, tips: [], flat: layout.vertices.map(() => false), bounded: false, mean: false },
  );
  const everywhere = { ...snapshot.panels, sides: snapshot.panels.sides.map(() => BOTH_SIDES) };
  const gradients = new PanelField({ ...snapshot, panels: everywhere }).gradients(Float64Array.from(points));
  const [x, y] = [0, 1].map((i) => charges.reduce((total, charge, j) => total - charge * gradients[2 * j + i], 0));
  return [x, y];
}

/** There is one condition for each body, in order. */
export function solveFlow(
  setting: Setting,
  velocity: Point2,
  given: readonly (number | "kutta")[],
  asked: Accuracy,
  progress: Progress,
): SolvedFlow {
  const plan = planOf(layOut(setting), true);
  const accuracy = accuracyFor(isSingular(plan), asked);
  const profiles = unitProfiles(plan.layout, -1);
  const caseOf = (circulations: readonly number[], gradient: Point2): FittedCase => ({
    profiles,
    jumps: new Set(),
    fluxes: new Map(circulations.entries()),
    gradient,
    flaw: { error: 0 },
  });
  const gradient: Point2 = [-velocity[1] + 0, velocity[0]];
  const circulations = given.map((own) => (own === "kutta" ? 0 : own));
  const lifting = [...given.keys()].filter((body) => given[body] === "kutta");
  const trailing = lifting.map((body) => findTrailingEdge(plan, body, velocity));

  // The stream alone, and a unit circulation round each lifting body, are added so that every measure vanishes.
  const units = lifting.map((body) =>
    caseOf(
      given.map((_, other) => Number(other === body)),
      [0, 0],
    ),
  );
  const level = Math.max(LEAST_LEVEL, Math.cbrt(accuracy.tolerance) / 4);
  const basis = refine(plan, [caseOf(circulations, gradient), ...units], accuracy, progress, {
    algebra: (lifting.length > 0 ? level : 1) * accuracy.tolerance,
  });
  /** `nudge` is added to each of the stream's measures. */
  const amountsFor = (own: number, nudge: number): Float64Array => {
    const [stream, ...columns] = basis.results.map(({ state }) =>
      trailing.map((edge) => kuttaMeasure(plan, basis.results[0].solver.system.mesh, edge, own, state.shapes)),
    );
    const amounts = Float64Array.from(stream, (measure) => -measure - nudge);
    if (lifting.length > 0)
      factorize(
        Float64Array.from(stream.flatMap((_, i) => columns.map((column) => column[i]))),
        lifting.length,
      )(amounts);
    return amounts;
  };
  const amounts = amountsFor(level, 0);
  lifting.forEach((body, j) => (circulations[body] = amounts[j]));
  // The circulations are unsure by what doubling the level changes, and by what rounding does. Each brings log r / 2π.
  const [fromRadius, fromRounding] = [
    amountsFor(2 * level, 0),
    amountsFor(level, 8 * EPSILON * basis.results[0].size),
  ].map((other) =>
    lifting.reduce(
      (total, _, j) => total + Math.abs(amounts[j] - other[j]) * (basis.results[j + 1].size + 1 / TWO_PI),
      0,
    ),
  );
  const own = caseOf(circulations, gradient);
  const refined =
    lifting.length === 0 ? basis : refine(plan, [own], accuracy, progress, { earlier: basis.results[0].solver });
  const [result] = refined.results;
  const errorEstimate = result.errorEstimate + fromRadius + fromRounding;
  const sharp = trailing.flatMap(({ vertices: [v, other] }) =>
    other === undefined ? [[v, plan.corners[v].exponent] as const] : [],
  );
  const stream: Solved<Point2, number> = wrap(
    plan,
    { ...refined, results: [{ ...result, errorEstimate }] },
    own,
    0,
    () => stream,
    sharp,
  );
  const missed = accuracy.strict && fromRounding > accuracy.tolerance * stream.size;
  const message = `flowPast: rounding lets the Kutta condition fix the flow only to about ${brief(errorEstimate / stream.size, 2)}. Loosen the tolerance.`;
  return {
    stream: {
      ...stream,
      errorEstimate,
      failure: basis.failure ?? stream.failure ?? (missed ? { message } : undefined),
    },
    circulations,
    force: (body) => forceOn(result.solver.system.mesh, result.state, body),
  };
}
