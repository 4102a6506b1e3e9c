// Curves and arcs as lines in a picture.

import { pairs } from "d3-array";
import type { CurveShape } from "../geometry/curves/curve.js";
import { pathOf } from "../geometry/curves/outlines.js";
import { pointOn, type Piece } from "../geometry/curves/piece.js";
import type { Point2 } from "../types.js";
import { between, clip, flatten, inSteps, stretches, type Line } from "./lines.js";
import type { Body, Subject } from "./subject.js";
import type { View } from "./view.js";

/** Steps short enough that none holds both bends of an S. */
const sharesOf = ({ bend }: Piece): number[] => (bend.length > 0 ? [0, 0.25, 0.5, 0.75, 1] : [0, 1]);
const pathFor = (shape: Body["shape"]): ReturnType<typeof pathOf> => pathOf(shape as CurveShape);

/** Enough points of a curve to bound it. */
export function pointsAlong(shape: Body["shape"]): Point2[] {
  return pathFor(shape).pieces.flatMap((piece) => sharesOf(piece).map((t) => pointOn(piece, [t, 1 - t])));
}

/** The visible parts of a body's curve. An interface is hidden where one of the `later` materials covers it. */
export function outlineOf({ shape, isInterface }: Body, later: readonly Body[], view: View): Line[] {
  const { pieces, box } = pathFor(shape);
  const whole = pieces.flatMap((piece, k) =>
    flatten(
      sharesOf(piece),
      (t) => view.pixelOf(pointOn(piece, [t, 1 - t])),
      (from, to) => (from + to) / 2,
      view,
    ).slice(k === 0 ? 0 : 1),
  );
  const visible = clip(whole, view);
  const covers = (isInterface ? later : [])
    .filter((other) => other.isInterface && !other.shape.open)
    .map((other) => pathFor(other.shape))
    .filter((other) => [0, 1].every((k) => other.box[k] < box[k + 2] && box[k] < other.box[k + 2]));
  if (covers.length === 0) return visible;
  return visible.flatMap((line) =>
    stretches(inSteps(line), (a, b) => {
      const point = view.pointAt(between(a, b, 0.5));
      return covers.every((cover) => cover.foot(point).depth <= 0) && [a, b];
    }),
  );
}

/** The bodies' lines, without the parts where a function earlier in the list is shown. */
export function uncovered(lines: Line[][], bodies: readonly Body[], { layers }: Subject, view: View): Line[][] {
  if (layers.length === 1) return lines;
  const stepped = lines.map((own) => own.map(inSteps));
  const steps = stepped.flatMap((own, c) =>
    own.flatMap((line) =>
      pairs(line, (a, b) => ({ a, layer: bodies[c].layer, point: view.pointAt(between(a, b, 0.5)) })),
    ),
  );
  const hidden = new Set<Point2>();
  layers.forEach((valuesAt, k) => {
    const below = steps.filter(({ layer }) => layer > k);
    if (below.length === 0) return;
    valuesAt(Float64Array.from(below.flatMap(({ point }) => point))).forEach((value, i) => {
      if (!Number.isNaN(value)) hidden.add(below[i].a);
    });
  });
  return stepped.map((own) => own.flatMap((line) => stretches(line, (a, b) => !hidden.has(a) && [a, b])));
}
