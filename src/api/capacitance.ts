// The capacitance matrix of conductors.

import { portion, type Accuracy, type Problem, type Progress } from "../engine.js";
import { ConvergenceError, InputError, type Fault } from "../errors.js";
import { capacitances } from "../plane/panels/capacitance.js";
import type { CapacitanceOptions, PlaneBoundary, Point2, SpaceCapacitanceOptions, Surface } from "../types.js";
import { checkOptions, reject } from "./arguments.js";
import { checkCondition, checkTogether, inPieces, type BackedCondition } from "./conditions.js";
import { checkAccuracy, solving } from "./options.js";
import { checkGround } from "./solve.js";

const WHERE = "capacitanceMatrix";
const MOST_CONDUCTORS = 512;
/** Past this n, the columns after one that fails would take too long to fail as well. */
const QUICK_N = 40;

/**
 * One solve for each column. By the maximum principle, a misfit d moves the flux of conductor i by at most 2d C_ii, and by
 * far less when it has only high degrees. So each pair of entries is the flux of the conductor with the smaller C_ii.
 */
function byColumns<P, T>(
  problem: Omit<Problem<never, P, T>, "conditions">,
  conditions: readonly BackedCondition<P, T>[],
  count: number,
  given: Accuracy,
  progress: Progress,
): { matrix: number[][]; failure?: Fault } {
  const accuracy = { ...given, withoutN: true };
  const unit = (j: number): BackedCondition<P, T>[] =>
    conditions.map((own, i) => (i < count ? { ...own, data: +(i === j) } : own));
  let solved = conditions[0].backing.engine.solve(
    { ...problem, conditions: unit(0) },
    accuracy,
    portion(progress, 0, 1 / count),
  );
  const columns: number[][] = [];
  let failure: Fault | undefined;
  for (let j = 0; j < count; j++) {
    if (j > 0) solved = solved.withData(unit(j).map(({ data }) => data));
    failure ??= solved.failure;
    if (failure && j < count - 1 && solved.n > QUICK_N) throw new ConvergenceError(failure.message, undefined, failure);
    columns.push(Array.from({ length: count }, (_, i) => solved.flux(i)));
    progress((j + 1) / count);
  }
  const entry = (i: number, j: number): number =>
    columns[i][i] < columns[j][j] || (columns[i][i] === columns[j][j] && i < j) ? columns[j][i] : columns[i][j];
  return { matrix: columns.map((_, i) => columns.map((_, j) => entry(i, j))), failure };
}

/** Maxwell's matrix of conductors in space, in units of the vacuum permittivity times length. Infinity is at 0. */
export function capacitanceMatrix(conductors: readonly Surface[], options?: SpaceCapacitanceOptions): number[][];
/**
 * Maxwell's matrix, in units of the vacuum permittivity: entry [i][j] is the flux of conductor i, with conductor j at 1
 * and all else at 0. With neither an enclosure nor a ground the charges add up to 0, and so does each row. In errors,
 * the enclosure and then the materials are numbered after the conductors.
 */
export function capacitanceMatrix(conductors: readonly PlaneBoundary[], options?: CapacitanceOptions): number[][];
export function capacitanceMatrix(
  conductors: readonly (PlaneBoundary | Surface)[],
  options?: CapacitanceOptions | SpaceCapacitanceOptions,
): number[][] {
  if (!Array.isArray(conductors) || conductors.length === 0 || conductors.length > MOST_CONDUCTORS)
    reject(WHERE, "the first argument", conductors, `It must be a list of 1 to ${MOST_CONDUCTORS} conductors.`);
  const settings = checkOptions(WHERE, options, ["enclosure", "ground", "materials", "tolerance", "onProgress"]);
  const { enclosure, materials = [] } = settings;
  const ground = checkGround(WHERE, settings.ground);
  if (!Array.isArray(materials))
    reject(WHERE, "materials", materials, "It must be a list of { boundary, permittivity }.");
  if (enclosure !== undefined && ground !== undefined)
    throw new InputError(
      `${WHERE}: there is both an enclosure and a ground. Give one, since the enclosure is at 0 already.`,
    );

  const walls = [
    ...Array.from(conductors, (boundary, k) => [`conductors[${k}]`, boundary] as const),
    ...(enclosure === undefined ? [] : [["enclosure", enclosure] as const]),
  ];
  const checked = [
    ...walls.flatMap(([name, boundary], index) =>
      checkCondition<Point2, number>(WHERE, name, { boundary, dirichlet: 0 }, index, name),
    ),
    ...Array.from(materials).flatMap((material, k) => {
      const own = checkCondition<Point2, number>(WHERE, `materials[${k}]`, material, walls.length + k);
      return own[0].kind === "permittivity"
        ? own
        : reject(WHERE, `materials[${k}]`, material, "Pass { boundary, permittivity }.");
    }),
  ];
  const inPlane = checkTogether(WHERE, checked, (index) => `boundary ${index}`).dimension === 2;
  if (inPlane && enclosure === undefined && ground === undefined && conductors.length === 1)
    throw new InputError(
      `${WHERE}: in the plane, a lone conductor's charge cannot balance, so it has no capacitance. Give an enclosure, a ground or a second conductor.`,
    );
  const problem = {
    where: WHERE,
    exterior: enclosure === undefined,
    ground,
    enclosure: enclosure && conductors.length,
  };
  const accuracy = checkAccuracy(WHERE, settings, checked[0].backing, 1);
  return solving(WHERE, settings.onProgress, (progress) => {
    const { matrix, failure } = inPlane
      ? capacitances({ ...problem, conditions: inPieces(WHERE, checked) }, conductors.length, accuracy, progress)
      : byColumns(problem, checked, conductors.length, accuracy, progress);
    if (failure) throw new ConvergenceError(failure.message, matrix, failure);
    return matrix;
  });
}
