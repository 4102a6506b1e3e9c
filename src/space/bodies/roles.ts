// What each surface is to a boundary value problem: a wall of the domain, or an interface within it.

import type { CheckedCondition, ConditionKind, Problem } from "../../engine.js";
import { InputError } from "../../errors.js";
import type { SurfaceShape } from "../../geometry/surfaces/surface.js";
import type { Angles, Point3 } from "../../types.js";
import type { Member } from "./member.js";
import { arrange, refuse, topOf, type Scene } from "./scene.js";

export type SpaceCondition = CheckedCondition<SurfaceShape, Point3, Angles>;

export interface Role {
  readonly kind: ConditionKind;
  /** The permittivity on each side, or 0 where that side is not the domain. */
  readonly inside: number;
  readonly outside: number;
  /** The places in the scene of the bodies within this one. */
  readonly holds: readonly number[];
}

export interface Cast {
  readonly scene: Scene;
  readonly roles: readonly Role[];
  /** The place in the scene of the wall round the domain, or −1. */
  readonly outer: number;
  /** Whether nothing fixes the level of u. */
  readonly floats: boolean;
}

/** Checks the nesting. A material round the outer wall only fills the domain, and is left out of the scene. */
export function castRoles({
  where = "solveLaplace",
  conditions,
  exterior,
  ground,
  enclosure,
}: Problem<SurfaceShape, Point3, Angles>): Cast {
  const whole = arrange(
    where,
    conditions.map(({ shape }) => shape),
    ground,
  );
  const isWall = ({ index }: Member): boolean => conditions[index].kind !== "permittivity";
  const walls = whole.places.filter(({ member }) => isWall(member));
  if (!exterior && walls.length === 0)
    throw new InputError(
      `${where}: an interior problem needs a boundary round its materials. Add one, or give side: "exterior".`,
    );
  const outermost = walls
    .filter(({ enclosing }) => !enclosing.some(isWall))
    .sort((a, b) => b.member.radius - a.member.radius);
  const outer = exterior ? undefined : enclosure === undefined ? outermost[0] : whole.places[enclosure];
  const places = whole.places.filter(({ member }) => isWall(member) || !outer?.enclosing.includes(member));
  for (const { member, enclosing } of places) {
    const wall = enclosing.find(isWall);
    if (member === outer?.member || wall === outer?.member) continue;
    const remedy = (text: string): string => (where === "solveLaplace" ? text : "");
    refuse(where, member, topOf(member), (place) =>
      wall
        ? `boundary ${member.index}, as at ${place}, lies inside boundary ${wall.index}, which is not part of the domain.${remedy(exterior ? ' For the region between them, leave out side: "exterior".' : "")}`
        : `boundary ${member.index}, as at ${place}, lies outside boundary ${outer!.member.index}, which must enclose the rest.${remedy(' For separate bodies, give side: "exterior".')}`,
    );
  }
  const scene = { ...whole, places };
  const permittivityOf = (material?: Member): number => (material ? (conditions[material.index].data as number) : 1);
  const holds = new Map(places.map(({ member }) => [member, [] as number[]]));
  places.forEach(({ enclosing }, j) => enclosing.forEach((member) => holds.get(member)?.push(j)));
  const roles = places.map((place): Role => {
    const { member, enclosing } = place;
    const around = permittivityOf(enclosing.find((other) => !isWall(other)));
    const inside = place === outer ? around : isWall(member) ? 0 : permittivityOf(member);
    return {
      kind: conditions[member.index].kind,
      inside,
      outside: place === outer ? 0 : around,
      holds: holds.get(member)!,
    };
  });
  return {
    scene,
    roles,
    outer: outer ? places.indexOf(outer) : -1,
    floats: !exterior && roles.every(({ kind }) => kind !== "dirichlet"),
  };
}
