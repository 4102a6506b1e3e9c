// A problem as a graph: edges that meet at vertices, each with what lies on its two sides. Corners, slits, changes of
// condition and junctions of materials are then one case. geometry/curves/faces.ts numbers the sides.

import type { CheckedCondition, ConditionKind } from "../../engine.js";
import { briefPoint, InputError } from "../../errors.js";
import type { Stretch } from "../../geometry/curves/arrangement.js";
import type { Path } from "../../geometry/curves/path.js";
import { parameterOn, pointOn } from "../../geometry/curves/piece.js";
import type { Spot } from "../../numerics/spots.js";
import type { Point2 } from "../../types.js";

export type PathCondition = CheckedCondition<Path, Point2, number>;

export interface Setting {
  /** The call, for messages. */
  readonly where: string;
  readonly conditions: readonly PathCondition[];
  readonly exterior: boolean;
  readonly ground?: number;
  /** The boundary that must be the outermost, if one is meant to be. */
  readonly enclosure?: number;
}

/** The owner of an edge between two materials, and that of the ground line. Any other is a place in `conditions`. */
export const INTERFACE = -1;
export const GROUND = -2;

export interface Edge extends Stretch<number> {
  /** On the left and on the right; 0 outside the domain. */
  readonly permittivity: readonly [number, number];
}

export interface Layout extends Setting {
  readonly vertices: readonly Point2[];
  readonly edges: readonly Edge[];
  readonly size: number;
  /** The size of the coordinates, which sets their rounding. */
  readonly magnitude: number;
}

export function kindOf({ conditions }: Setting, { owner }: Stretch<number>): ConditionKind {
  return owner < 0 ? "permittivity" : conditions[owner].kind;
}

/** Whether a kind of condition fixes u: a floating conductor does, up to its one constant. */
export function fixesValue(kind: ConditionKind): boolean {
  return kind === "dirichlet" || kind === "flux";
}

/** Whether a kind of condition is on the flux at each point, and leaves the jump in u across the edge unknown. */
export function fixesFlux(kind: ConditionKind): boolean {
  return kind === "neumann" || kind === "robin";
}

/** An InputError at a spot of a stretch. `message` is given the point in words. */
export function errorOn(
  { where, conditions, size }: Pick<Layout, "where" | "conditions" | "size">,
  { piece, owner }: Stretch<number>,
  spot: Spot,
  message: (place: string) => string,
): InputError {
  const point = pointOn(piece, spot);
  const own = owner < 0 ? {} : { parameter: parameterOn(piece, spot), boundaryIndex: conditions[owner].index };
  return new InputError(`${where}: ${message(briefPoint(point, size))}`, { point, ...own });
}
