// Maxwell's capacitance matrix. All columns share one mesh, refined for them together, and so one preconditioner.

import type { Accuracy, Progress } from "../../engine.js";
import type { Fault } from "../../errors.js";
import type { Setting } from "./graph.js";
import { layOut } from "./layout.js";
import { refine, type FittedCase } from "./refine.js";
import { accuracyFor, isSingular, planOf } from "./solve.js";
import { unitProfiles } from "./superpose.js";

/** The conductors are the boundaries below `count`. Entry [i][j] is the flux of i with j at 1 and all others at 0. */
export function capacitances(setting: Setting, count: number, accuracy: Accuracy, progress: Progress): { matrix: number[][]; failure?: Fault } {
  const plan = planOf(layOut(setting), true);
  const cases = Array.from({ length: count }, (_, j): FittedCase => ({ profiles: unitProfiles(plan.layout, j), jumps: new Set(), fluxes: new Map(), gradient: [0, 0], flaw: { error: 0 } }));
  const { solver, results, failure } = refine(plan, cases, accuracyFor(isSingular(plan), accuracy), progress);
  const columns = results.map(({ state }) => solver.fluxes(state));
  return { matrix: columns.map((_, i) => columns.map((column) => column[i] + 0)), failure };
}
