// The capacitance matrix of conductors in the plane.

import { ConvergenceError, InputError } from "../errors.js";
import { capacitances } from "../plane/panels/capacitance.js";
import type { CapacitanceOptions, PlaneBoundary, Point2 } from "../types.js";
import { checkOptions, reject } from "./arguments.js";
import { checkCondition, inPieces } from "./conditions.js";
import { checkAccuracy, solving } from "./options.js";
import { checkGround } from "./solve.js";

const WHERE = "capacitanceMatrix";
const MOST_CONDUCTORS = 512;

/**
 * Maxwell's matrix, in units of the vacuum permittivity: entry [i][j] is the flux of conductor i, with conductor j at 1
 * and all else at 0. With neither an enclosure nor a ground the charges add up to 0, and so does each row. In errors,
 * the enclosure and then the materials are numbered after the conductors.
 */
export function capacitanceMatrix(conductors: readonly PlaneBoundary[], options?: CapacitanceOptions): number[][] {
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
  if (enclosure === undefined && ground === undefined && conductors.length === 1)
    throw new InputError(
      `${WHERE}: in the plane, a lone conductor's charge cannot balance, so it has no capacitance. Give an enclosure, a ground or a second conductor.`,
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
  const setting = {
    where: WHERE,
    conditions: inPieces(WHERE, checked),
    exterior: enclosure === undefined,
    ground,
    enclosure: enclosure && conductors.length,
  };
  const accuracy = checkAccuracy(WHERE, settings, checked[0].backing, 1);
  return solving(WHERE, settings.onProgress, (progress) => {
    const { matrix, failure } = capacitances(setting, conductors.length, accuracy, progress);
    if (failure) throw new ConvergenceError(failure.message, matrix, failure);
    return matrix;
  });
}
