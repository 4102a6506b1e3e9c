// Solves on several bodies, raising each one's resolution until the estimated error meets the tolerance.

import { portion, type Accuracy, type Progress } from "../../engine.js";
import type { Fault } from "../../errors.js";
import { ROOT_FOUR_PI } from "../../numerics/harmonics.js";
import { addScaled, EPSILON, largest, sum } from "../../numerics/vectors.js";
import type { Point3 } from "../../types.js";
import { integrateOver } from "../spectral/integrate.js";
import { MOST_FLAWED_N } from "../spectral/refine.js";
import { combine, surfaceMean } from "../spectral/trace.js";
import { Assembly, linearTrace } from "./assembly.js";
import { budgetOf } from "./budget.js";
import { fieldOf, type Field } from "./field.js";
import type { Load } from "./loads.js";
import { coatGain, Misfit, worstOf } from "./misfit.js";
import { firstCounts, Refinement } from "./resolution.js";
import type { Cast } from "./roles.js";
import { Survey } from "./survey.js";
import { rowOf, System } from "./system.js";

/** The shares of the tolerance that the sums between bodies and the residual of GMRES may take. */
const SUM_SHARE = 0.1;
const RESIDUAL_SHARE = 0.05;
/** The tolerance that sets those two when n is given. */
const TOLERANCE_WITH_N = 1e-12;
/** The sums mostly err by less than this share of their precision. */
const BELOW_SURVEY = 0.03;

export interface Refined {
  readonly survey: Survey;
  readonly field: Field;
  readonly size: number;
  readonly errorEstimate: number;
  readonly rounding: number;
  readonly failure?: Fault;
}

/** The constant that gives u a mean of 0 over the walls. */
function levelOf({ scene, roles }: Cast, { whole }: Survey): number {
  const walls = scene.places.flatMap(({ member: { body } }, j) =>
    roles[j].kind === "permittivity"
      ? []
      : [[integrateOver(body.shape, whole[j], 8, false, 1e-14, () => 1), surfaceMean(body.shape.data, whole[j].value)]],
  );
  return -sum(walls.map(([area, mean]) => area * mean)) / sum(walls.map(([area]) => area));
}

/** `earlier` is an assembly to start from. */
export function refine(
  cast: Cast,
  load: Load,
  gradient: Point3,
  accuracy: Accuracy,
  progress: Progress,
  earlier?: Assembly,
): Refined {
  const { scene, roles } = cast;
  const tolerance = accuracy.n ? TOLERANCE_WITH_N : accuracy.tolerance;
  const rows = scene.places.map(({ member }, j) =>
    combine(load.rows[j], -1, rowOf(roles[j], linearTrace(scene, member, gradient))),
  );
  const refinement = new Refinement(scene);
  const hopeless = accuracy.n ? undefined : load.hopeless;
  let counts = firstCounts(
    scene,
    accuracy,
    load.degrees.map((n) => Math.min(n, hopeless ? MOST_FLAWED_N : n)),
  );
  if (earlier) counts = counts.map((n, j) => Math.max(n, earlier.counts[j]));
  let assembly = earlier;
  let before: { densities: readonly Float64Array[]; size: number } | undefined;
  // The sums and the residual are tightened by `gain`, the factor by which their errors were seen to grow in u.
  for (let done = 0, gain = coatGain(cast); ;) {
    const precision = Math.max(4 * EPSILON, (SUM_SHARE * Math.min(1e-3, tolerance)) / gain);
    if (!assembly || assembly.precision > precision || counts.some((n, j) => n !== assembly!.counts[j]))
      assembly = new Assembly(scene, counts, precision, assembly);
    const system = new System(cast, assembly);
    const residual = system.divide(rows);
    const vector = assembly.join(before?.densities ?? []);
    const scale = before?.size ?? largest(residual) / ROOT_FOUR_PI;
    if (before) addScaled(residual, -1, system.apply(vector));
    const norm = Math.sqrt(sum(residual.map((x) => x * x)));
    const wanted = (RESIDUAL_SHARE * tolerance * scale) / gain;
    addScaled(
      vector,
      1,
      system.solve(residual, Math.min(0.5, wanted / norm), portion(progress, done, (done += 0.6 * (1 - done)))),
    );

    const densities = assembly.split(vector);
    // A charge that the data fix is exact, so that the field far away obeys Gauss' law to rounding.
    system.gauss.forEach((gauss, j) => gauss?.terms.length === 0 && (densities[j][0] = rows[j][0]));
    let survey = new Survey(assembly, densities, gradient);
    const offset = cast.floats ? levelOf(cast, survey) : 0;
    const { size, layers, noise, budget } = budgetOf(system, survey, load, offset, accuracy);
    let misfit = new Misfit(system, survey, load);
    const seen = worstOf(misfit.errors).height / size;
    // A misfit so far below the survey's precision may be the survey's own error.
    if (seen < BELOW_SURVEY * survey.senders.precision && seen * size > 1000 * noise)
      misfit = new Misfit(system, (survey = new Survey(assembly, densities, gradient, seen)), load);
    // Evaluation takes a share where there are bodies that are no spheres.
    const aim = budget.aim * (scene.places.every(({ member }) => member.round) ? 0.95 : 0.6);
    const finish = (): { errors: Misfit["errors"]; field: Field; errorEstimate: number } => {
      misfit.complete();
      const { height } = worstOf(misfit.errors);
      const field = fieldOf(survey, roles, height, size, offset);
      const estimate = height + worstOf(field.errors).height + budget.floor;
      const errors = misfit.errors.map((own, j) => worstOf([own, field.errors[j]]));
      return { errors, field, errorEstimate: Number.isNaN(estimate) ? Infinity : estimate };
    };
    const last = accuracy.n || hopeless || worstOf(misfit.errors).height <= aim ? finish() : undefined;
    const met = last && (accuracy.n || last.errorEstimate <= Math.max(budget.goal, budget.aim + budget.floor));
    const next = met
      ? undefined
      : (hopeless ?? refinement.next(counts, last?.errors ?? misfit.errors, aim, noise * misfit.magnification));
    if (!Array.isArray(next)) {
      const { field, errorEstimate } = last ?? finish();
      const failure = accuracy.n
        ? undefined
        : budget.failure(errorEstimate, next ?? { message: "Rounding allows no better." });
      return { survey, field, size, errorEstimate, rounding: budget.rounding, failure };
    }
    [counts, before, gain] = [
      next,
      { densities: survey.densities, size },
      Math.max(gain, (misfit.gain * layers) / size || 1),
    ];
  }
}
