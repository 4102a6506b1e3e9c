// Checks of the conditions of a problem.

import type { CheckedCondition, ConditionKind, Engine } from "../engine.js";
import { brief, InputError } from "../errors.js";
import type { CurveShape } from "../geometry/curves/curve.js";
import { pathOf } from "../geometry/curves/outlines.js";
import type { Path } from "../geometry/curves/path.js";
import { LARGEST_INPUT, type Shape } from "../geometry/shape.js";
import type { Boundary, BoundaryData, Point2 } from "../types.js";
import { checkNumber, checkOptions, reject } from "./arguments.js";
import { backingOf, type AnyPoint, type Backing } from "./boundary.js";
import { checkData } from "./options.js";

export interface BackedCondition<P, T> extends CheckedCondition<Shape<P, T>, P, T> {
  readonly backing: Backing<P, T>;
}

const KINDS: readonly ConditionKind[] = ["dirichlet", "neumann", "robin", "flux", "permittivity"];
/** Permittivities stay between this and its reciprocal. */
const MOST_PERMITTIVITY = 1e30;

/** The backing of a boundary, or of each arc in a list. */
export function backingsOf<P, T>(where: string, name: string, boundary: unknown): Backing<P, T>[] {
  if (!Array.isArray(boundary)) return [backingOf(where, name, boundary as Boundary<P, T>)];
  if (boundary.length === 0) reject(where, name, boundary, "The list must hold at least one arc.");
  return Array.from(boundary, (arc, k) => backingOf(where, `${name}[${k}]`, arc));
}

/** The data of a condition of the given kind on one of its shapes. */
export function checkDatum<P extends AnyPoint, T>(
  where: string,
  name: string,
  given: unknown,
  { kind, backing, index }: Pick<BackedCondition<P, T>, "kind" | "backing" | "index">,
): BoundaryData<P, T> {
  if (kind === "flux") checkNumber(where, name, given);
  if (kind !== "permittivity") return checkData(where, name, given as BoundaryData<P, T>, backing, index);
  if (typeof given === "number" && given >= 1 / MOST_PERMITTIVITY && given <= MOST_PERMITTIVITY) return given;
  const remedy = `It must be positive, from ${brief(1 / MOST_PERMITTIVITY)} to ${MOST_PERMITTIVITY}.`;
  return reject(where, name, given, remedy, { boundaryIndex: index });
}

function checkRobin(
  where: string,
  name: string,
  robin: unknown,
  boundaryIndex: number,
): { coefficient: number; data: unknown } {
  if (typeof robin !== "object" || robin === null)
    reject(where, name, robin, "Pass { coefficient, data }.", { boundaryIndex });
  const { coefficient, data } = checkOptions(`${where}, ${name}`, robin as Record<string, unknown>, [
    "coefficient",
    "data",
  ]);
  if (typeof coefficient === "number" && coefficient >= 0 && coefficient <= LARGEST_INPUT) return { coefficient, data };
  return reject(where, `${name}.coefficient`, coefficient, `It must be a number from 0 to ${LARGEST_INPUT}.`, {
    boundaryIndex,
  });
}

export function checkCondition<P extends AnyPoint, T>(
  where: string,
  name: string,
  given: unknown,
  index: number,
  boundaryName = `${name}.boundary`,
): BackedCondition<P, T>[] {
  if (typeof given !== "object" || given === null || Array.isArray(given))
    reject(where, name, given, "Pass { boundary, dirichlet } or { boundary, neumann }.", { boundaryIndex: index });
  const condition = given as Record<string, unknown>;
  const backings = backingsOf<P, T>(where, boundaryName, condition.boundary);
  checkOptions(`${where}, ${name}`, condition, ["boundary", ...KINDS]);
  const kinds = KINDS.filter((own) => condition[own] !== undefined);
  if (kinds.length !== 1) {
    const has =
      kinds.length > 1
        ? `both ${kinds[0]} and ${kinds[1]} data`
        : "neither dirichlet nor neumann data, nor robin, flux or permittivity";
    throw new InputError(`${where}: ${name} has ${has}. Give exactly one.`, { boundaryIndex: index });
  }
  const [key] = kinds;
  if (backings.length > 1 && backings.some(({ engine }) => engine.dimension === 3))
    reject(
      where,
      boundaryName,
      condition.boundary,
      "Only arcs go in a list. Give each surface a condition of its own.",
      { boundaryIndex: index },
    );
  if (backings[0].engine.dimension === 3 && key === "robin")
    throw new InputError(
      `${where}: ${name} has ${key}, which only 2D problems take. Give dirichlet, neumann, flux or permittivity.`,
      {
        boundaryIndex: index,
      },
    );
  const { coefficient, data } =
    key === "robin"
      ? checkRobin(where, `${name}.robin`, condition.robin, index)
      : { coefficient: 0, data: condition[key] };
  const kind = key === "robin" && coefficient === 0 ? "neumann" : key;
  return backings.map((backing) => {
    const own = { backing, shape: backing.shape, index, kind, coefficient };
    return { ...own, data: checkDatum(where, `${name}.${key === "robin" ? "robin.data" : key}`, data, own) };
  });
}

/** One checked condition for each shape. */
export function checkConditions<P extends AnyPoint, T>(where: string, conditions: unknown): BackedCondition<P, T>[] {
  if (Array.isArray(conditions) && conditions.length === 0)
    throw new InputError(`${where}: the list of conditions is empty. Give at least one boundary.`);
  const checked = Array.isArray(conditions)
    ? Array.from(conditions, (condition, c) => checkCondition<P, T>(where, `conditions[${c}]`, condition, c)).flat()
    : checkCondition<P, T>(where, "condition", conditions, 0);
  checkTogether(where, checked, (index) => `conditions[${index}]`);
  return checked;
}

/** The engine that all the conditions share, which must take so many. */
export function checkTogether<P, T>(
  where: string,
  checked: readonly BackedCondition<P, T>[],
  nameOf: (index: number) => string,
): Engine<P, T> {
  const { engine } = checked[0].backing;
  const stranger = checked.find(({ backing }) => backing.engine !== engine);
  if (stranger) {
    throw new InputError(
      `${where}: ${nameOf(0)} is in ${engine.dimension}D and ${nameOf(stranger.index)} is in ${5 - engine.dimension}D. All boundaries must have one dimension.`,
      { boundaryIndex: stranger.index },
    );
  }
  if (checked.length <= engine.mostBoundaries) return engine;
  const most = `at most ${engine.mostBoundaries} ${engine.dimension === 3 ? "surfaces" : "curves and arcs"}`;
  throw new InputError(`${where}: there are ${checked.length} boundaries. A ${engine.dimension}D problem has ${most}.`);
}

/** Conditions in the plane with their shapes in pieces, as the panels take them. */
export function inPieces(
  where: string,
  conditions: readonly BackedCondition<Point2, number>[],
): CheckedCondition<Path, Point2, number>[] {
  return conditions.map((own) => {
    if (own.backing.engine.dimension === 2) return { ...own, shape: pathOf(own.shape as CurveShape | Path) };
    throw new InputError(`${where}: boundary ${own.index} is a surface. This call takes curves and arcs.`, {
      boundaryIndex: own.index,
    });
  });
}
