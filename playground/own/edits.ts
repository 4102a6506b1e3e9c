// Changes to a scene. Each returns a new one, or a new shape, and leaves the old for undoing.

import type { Point2 } from "layerpot";
import type { Condition, Scene, Shape } from "../link/scene.js";
import { fromShares, type View } from "../picture/view.js";
import { tryGeometry } from "./geometry.js";
import { conditionOf, hasConditions } from "./groups.js";

export type Drawn = Extract<Shape, { form: "outline" }>;

/** Rounds to a power of ten near a pixel of a picture this wide, so that links and programs have short numbers. */
export function snap([x, y]: Point2, width: number): [number, number] {
  const step = 10 ** Math.floor(Math.log10(width / 100));
  const round = (own: number): number => Number((Math.round(own / step) * step).toPrecision(15));
  return [round(x), round(y)];
}

export function withShape(scene: Scene, index: number, shape: Shape): Scene {
  return { ...scene, shapes: scene.shapes.with(index, shape) };
}

export function edgeCount(shape: Shape, scene: Scene): number {
  if (shape.form === "outline") return shape.points.length;
  const geometry = tryGeometry(shape, scene);
  return geometry instanceof Error ? 1 : geometry.spans.length;
}

/** Gives a condition to some of a shape's `count` edges, or to all. */
export function withCondition(shape: Shape, condition: Condition, count: number, edges?: readonly number[]): Shape {
  const chosen = new Set(edges);
  const conditions = edges
    ? Array.from({ length: count }, (_, k) => (chosen.has(k) ? condition : conditionOf(shape, k)))
    : [condition];
  return { ...shape, conditions, permittivity: undefined };
}

/** Both halves keep the edge's condition, and a straight edge stays straight. */
export function splitEdge(shape: Drawn, edge: number, [x, y]: Point2): Drawn {
  const { points, corners, conditions } = shape;
  const straight = corners.includes(edge) && corners.includes((edge + 1) % points.length);
  const shifted = corners.map((k) => (k > edge ? k + 1 : k));
  return {
    ...shape,
    points: points.toSpliced(edge + 1, 0, [x, y]),
    corners: straight ? [...shifted, edge + 1].sort((a, b) => a - b) : shifted,
    conditions: conditions.length > 1 ? conditions.toSpliced(edge, 0, conditions[edge]) : conditions,
  };
}

/** The edge that ends at the point takes over the one that starts there. */
export function removePoint(shape: Drawn, point: number): Drawn {
  const { points, corners, conditions } = shape;
  return {
    ...shape,
    points: points.toSpliced(point, 1),
    corners: corners.filter((k) => k !== point).map((k) => (k > point ? k - 1 : k)),
    conditions: conditions.length > 1 ? conditions.toSpliced(point, 1) : conditions,
  };
}

export function toggleCorner(shape: Drawn, point: number): Drawn {
  const others = shape.corners.filter((k) => k !== point);
  return { ...shape, corners: shape.corners.includes(point) ? others : [...others, point].sort((a, b) => a - b) };
}

export function isInterior(scene: Scene): boolean {
  return hasConditions(scene) && scene.domain === "interior";
}

export function hasGround(scene: Scene): boolean {
  return hasConditions(scene) && scene.domain === "ground";
}

/** A circle in the roomiest place of the domain that is in view, if there is one. */
export function freeCircle(scene: Scene, view: View): { center: [number, number]; radius: number } | undefined {
  const steps = 24;
  const shapes = scene.shapes.flatMap((shape) => {
    const geometry = tryGeometry(shape, scene);
    const solid = shape.permittivity === undefined || !hasConditions(scene);
    return geometry instanceof Error ? [] : [{ curve: geometry.value, solid }];
  });
  let best = { center: snap([0, 0], 1), room: 0 };
  for (let k = 0; k < steps * steps; k++) {
    const shares: Point2 = [(k % steps) / steps, Math.floor(k / steps) / steps];
    const center = snap(fromShares(view, shares), view[2]);
    const depth = shapes.filter(({ curve, solid }) => solid && curve.contains(center)).length;
    if (depth !== Number(isInterior(scene))) continue;
    const room = Math.min(
      view[2] * Math.min(...shares, 1 - shares[0], 1 - shares[1]),
      hasGround(scene) ? center[1] : Infinity,
      ...shapes.map(({ curve }) => curve.closest(center).distance),
    );
    if (room > best.room) best = { center, room };
  }
  return best.room > 0 ? { center: best.center, radius: Number((0.45 * best.room).toPrecision(2)) } : undefined;
}
