// The library's conditions of a scene: the edges of one shape that have the same condition make one group.

import type { Condition, Scene, Shape } from "../link/scene.js";

export interface Group {
  readonly shape: number;
  /** In rising order; none if the group is the whole shape. */
  readonly edges?: readonly number[];
  /** None for a material. */
  readonly condition?: Condition;
  readonly label: string;
}

/** Whether the scene's edges have conditions of their own, rather than all being walls or metal. */
export function hasConditions({ kind }: Scene): boolean {
  return kind === "potential" || kind === "line";
}

export function conditionOf({ conditions }: Shape, edge: number): Condition {
  return conditions[edge] ?? conditions[0];
}

function labelOf({ kind, data, coefficient = "1" }: Condition): string {
  if (kind === "dirichlet") return `u = ${data}`;
  if (kind === "neumann") return `∂u/∂n = ${data}`;
  if (kind === "flux") return `floating, flux ${data}`;
  return `∂u/∂n + ${/^[\d.]+$/.test(coefficient) ? coefficient : `(${coefficient})`} u = ${data}`;
}

export function groupsOf(scene: Scene): Group[] {
  return scene.shapes.flatMap(({ conditions, permittivity }, shape): Group[] => {
    if (!hasConditions(scene)) return [{ shape, label: scene.kind === "flow" ? "a solid body" : "a metal particle" }];
    if (permittivity !== undefined) return [{ shape, label: `material, ε = ${permittivity}` }];
    const edgesOf = new Map<string, number[]>();
    conditions.map(labelOf).forEach((label, k) => edgesOf.get(label)?.push(k) ?? edgesOf.set(label, [k]));
    return Array.from(edgesOf, ([label, edges]) => ({
      shape,
      edges: edgesOf.size > 1 ? edges : undefined,
      condition: conditions[edges[0]],
      label,
    }));
  });
}

/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
const COLOURS = ["#0072b2", "#d55e00", "#cc79a7", "#009e73", "#e69f00", "#56b4e9"];

export function colourOf({ condition }: Group, index: number): string {
  return condition ? COLOURS[index % COLOURS.length] : "#8a94a1";
}
