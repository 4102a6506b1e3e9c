// The shapes over the picture: their edges in the colours of their conditions, and their handles.

import type { Point2 } from "layerpot";
import type { Scene, Shape } from "../link/scene.js";
import type { Handle } from "../picture/handles.js";
import { INK, type Pen } from "../picture/stage.js";
import { trace, viewRound, type Chord, type View } from "../picture/view.js";
import { hasGround, isInterior, snap, withShape } from "./edits.js";
import { tryGeometry } from "./geometry.js";
import { colourOf, groupsOf } from "./groups.js";
import type { Selection, Session } from "./session.js";

const HIGHLIGHT = "#ffd23f";
/** A point this near the ground, as a share of the picture, is put on it. */
const GROUND_PULL = 1 / 60;

function chain(points: readonly Point2[]): Chord[] {
  return points.slice(1).map((point, k) => [points[k], point]);
}

/** The chords of each edge. A shape at fault shows the polygon of its points. */
function chordsOf(shape: Shape, scene: Scene, view: View): Chord[][] {
  const geometry = tryGeometry(shape, scene);
  if (geometry instanceof Error)
    return shape.form === "outline" ? chain([...shape.points, shape.points[0]]).map((chord) => [chord]) : [];
  const pieces = Math.ceil(32 / geometry.spans.length);
  return geometry.spans.map(([from, to]) =>
    trace({ point: (t) => geometry.value.point(from + t) }, to - from, pieces, view),
  );
}

export function drawShapes(pen: Pen, { scene, view, selection }: Session): void {
  const chords = scene.shapes.map((shape) => chordsOf(shape, scene, view));
  const of = ({ shape, edges }: Selection): Chord[] =>
    edges ? edges.flatMap((k) => chords[shape][k] ?? []) : chords[shape].flat();
  if (selection && selection.point === undefined) pen.stroke(of(selection), HIGHLIGHT, 13);
  const groups = groupsOf(scene).map((group, k) => ({ ...group, colour: colourOf(group, k) }));
  // The ground and conductors are drawn over the materials that they touch.
  for (const group of groups.filter(({ condition }) => !condition)) pen.stroke(of(group), group.colour, 2.5);
  if (hasGround(scene)) pen.stroke(chain([-1, 1].map((side) => [view[0] + side * view[2], 0])), INK, 5);
  const conditions = groups.filter(({ condition }) => condition);
  for (const group of conditions) pen.stroke(of(group), "white", 5.5);
  for (const group of conditions) pen.stroke(of(group), group.colour, 3.5);
}

export function drawSketch(pen: Pen, points: readonly Point2[]): void {
  pen.stroke(chain(points), INK, 2);
  points.forEach((point, k) => pen.dot(point, k ? "white" : HIGHLIGHT));
}

/** The edge nearest to a point. A material yields to a conductor that is as near. */
export function nearestEdge(
  scene: Scene,
  target: Point2,
): { shape: number; edge: number; point: Point2; distance: number } | undefined {
  const found = scene.shapes.flatMap((own, shape) => {
    const geometry = tryGeometry(own, scene);
    if (geometry instanceof Error) return [];
    const { parameter, point, distance } = geometry.value.closest(target);
    const edge = geometry.spans.findIndex(([from, to]) => parameter + (parameter < from ? 2 * Math.PI : 0) <= to);
    const rank = distance * (own.permittivity === undefined ? 1 : 1 + 1e-6);
    return [{ shape, edge: Math.max(0, edge), point, distance, rank }];
  });
  return found.sort((a, b) => a.rank - b.rank)[0];
}

/** Where a point that the visitor puts down lands. */
export function placed(point: Point2, { scene, view }: Session): [number, number] {
  const [x, y] = snap(point, view[2]);
  return [x, hasGround(scene) && Math.abs(y) < GROUND_PULL * view[2] ? 0 : y];
}

let drag: object;

export function handlesOf(session: Session): Handle[] {
  const { scene, view, selection } = session;
  const tidy = (x: number): number => Number(x.toPrecision(14));
  return scene.shapes.flatMap((own, shape): Handle[] => {
    const handle = (name: string, point: Point2, moved: (to: Point2) => Shape, index?: number): Handle => ({
      label: `${name} of shape ${shape + 1}`,
      point,
      style:
        name === "The middle"
          ? "middle"
          : selection?.shape === shape && selection.point === (index ?? -1)
            ? "chosen"
            : "",
      move: (to, first) => session.edit(withShape(scene, shape, moved(to)), first ? (drag = {}) : drag),
      press: () => session.select({ shape, point: index }),
    });
    if (own.form === "file") return [];
    if (own.form === "circle") {
      const [x, y] = own.center;
      const radius = (to: Point2): number => Number(Math.hypot(to[0] - x, to[1] - y).toPrecision(3)) || own.radius;
      return [
        handle("The rim", [x, y + own.radius], (to) => ({ ...own, radius: radius(to) })),
        handle("The middle", own.center, (to) => ({ ...own, center: snap(to, view[2]) })),
      ];
    }
    const handles = own.points.map((point, k) =>
      handle(`Point ${k + 1}`, point, (to) => ({ ...own, points: own.points.with(k, placed(to, session)) }), k),
    );
    if (shape === 0 && isInterior(scene)) return handles;
    const [x, y] = viewRound(own.points, 1);
    const shifted = (to: Point2): Shape => {
      const [dx, dy] = snap([to[0] - x, to[1] - y], view[2]);
      return { ...own, points: own.points.map((point) => [tidy(point[0] + dx), tidy(point[1] + dy)]) };
    };
    return [...handles, handle("The middle", [x, y], shifted)];
  });
}
