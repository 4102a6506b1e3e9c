// Maxwell's capacitance matrix. All columns share one mesh, refined for them together, and so one preconditioner.

import type { Accuracy, Progress } from "../../engine.js";
import type { Fault } from "../../errors.js";
import type { FittedCase } from "./assess.js";
import type { Setting } from "./graph.js";
import { layOut } from "./layout.js";
import { refine } from "./refine.js";
import { accuracyFor, isSingular, planOf } from "./solve.js";
import { unitProfiles, type Superposition } from "./superpose.js";

/**
 * By reciprocity, an entry's error is one column's misfit integrated against another's charge. At a corner both are as
 * small as r^λ, and elsewhere the misfit is orthogonal to the polynomials that hold the charge. So entries are right to
 * nearly the square of the fields' error, and fields are solved to this power of the tolerance. Should the matrix then
 * not be symmetric to the tolerance, they are solved to the tolerance itself.
 */
const FIELD_POWER = 0.8;

/** The conductors are the boundaries below `count`. Entry [i][j] is the flux of i with j at 1 and all others at 0. */
export function capacitances(
  setting: Setting,
  count: number,
  accuracy: Accuracy,
  progress: Progress,
): { matrix: number[][]; failure?: Fault } {
  const plan = planOf(layOut(setting), true);
  const cases = Array.from({ length: count }, (_, j): FittedCase => ({
    profiles: unitProfiles(plan.layout, j),
    jumps: new Set(),
    fluxes: new Map(),
    gradient: [0, 0],
    flaw: { error: 0 },
  }));
  const { tolerance, strict } = accuracyFor(isSingular(plan), accuracy);
  let earlier: Superposition | undefined;
  for (let forFields = tolerance ** FIELD_POWER; ; forFields = tolerance) {
    const { results, failure } = refine(plan, cases, { tolerance: forFields, strict, n: undefined }, progress, {
      earlier,
      algebra: 10 * tolerance,
      separately: true,
    });
    const columns = results.map(({ solver, state }) => solver.fluxes(state));
    const matrix = columns.map((_, i) => columns.map((column) => column[i] + 0));
    const symmetric = matrix.every((row, i) =>
      row.every((entry, j) => Math.abs(entry - matrix[j][i]) <= (tolerance / 4) * Math.sqrt(row[i] * matrix[j][j])),
    );
    if ((symmetric && !failure) || forFields === tolerance) return { matrix, failure };
    earlier = results[0].solver;
  }
}
