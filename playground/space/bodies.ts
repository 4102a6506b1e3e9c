// The bodies with the slice in place, by the painter's algorithm on a plain canvas, so that it needs no WebGL. The plane
// cuts every facet: what lies behind it is drawn first, then the slice, and then what lies before it, as glass.

import type { Point2, Point3, Side, Surface } from "layerpot";
import { INK, prepare } from "../picture/stage.js";
import type { Plane } from "./problem.js";

const [RINGS, SECTORS] = [29, 48];
/** Of what lies before the slice: faint if the slice is inside it, and nearly solid if the slice lies round it. */
const OPACITY = { interior: 0.22, exterior: 0.7 };
/** Towards the light, along the screen's right and up and towards the eye. */
const LIGHT: Point3 = [-0.35, 0.55, 0.76];

export interface Facet {
  readonly corners: readonly Point3[];
  readonly centre: Point3;
  readonly normal: Point3;
}

const dot = (a: Point3, b: Point3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export function facetsOf(body: Surface): Facet[] {
  // No meridian lies in a plane of the axes, where rounding would decide which facets are cut.
  const angles = (i: number, j: number): Point2 => [
    (Math.PI * i) / RINGS,
    (2 * Math.PI * ((j % SECTORS) + 0.5)) / SECTORS,
  ];
  return Array.from({ length: RINGS * SECTORS }, (_, k) => {
    const [i, j] = [Math.floor(k / SECTORS), k % SECTORS];
    const corners = [angles(i, j), angles(i + 1, j), angles(i + 1, j + 1), angles(i, j + 1)].map(body.point);
    const middle = angles(i + 0.5, j + 0.5);
    return { corners, centre: body.point(middle), normal: body.normal(middle) };
  });
}

/** The part of a polygon where `height` is not negative, and the points where it was cut (Sutherland–Hodgman). */
function clip(corners: readonly Point3[], height: (point: Point3) => number): { kept: Point3[]; cuts: Point3[] } {
  const [kept, cuts]: Point3[][] = [[], []];
  corners.forEach((a, k) => {
    const b = corners[(k + 1) % corners.length];
    if (height(a) >= 0) kept.push(a);
    if (height(a) >= 0 === height(b) >= 0) return;
    const share = height(a) / (height(a) - height(b));
    cuts.push([a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1]), a[2] + share * (b[2] - a[2])]);
    kept.push(cuts.at(-1)!);
  });
  return { kept, cuts };
}

/** The directions of the screen's right and up, and towards the eye. At azimuth 0 the eye looks along y, with z up. */
function axesOf(turn: readonly number[]): Point3[] {
  const [[c, s], [C, S]] = turn.map((degrees) => [Math.cos, Math.sin].map((f) => f((degrees * Math.PI) / 180)));
  return [
    [c, s, 0],
    [-s * S, c * S, C],
    [s * C, -c * C, S],
  ];
}

export interface Sight {
  readonly facets: readonly Facet[];
  readonly plane: Plane;
  /** The slice's picture, if there is one yet. */
  readonly image?: HTMLCanvasElement;
  readonly turn: readonly number[];
  /** The width of space that the canvas shows. */
  readonly span: number;
  readonly domain: Side;
}

const glass = document.createElement("canvas");

export function drawBodies(canvas: HTMLCanvasElement, { facets, plane, image, turn, span, domain }: Sight): void {
  const { context, side } = prepare(canvas);
  const [right, up, eye] = axesOf(turn);
  const place = (p: Point3): Point2 => [side * (0.5 + dot(p, right) / span), side * (0.5 - dot(p, up) / span)];
  const facing = eye[plane.index] < 0 ? -1 : 1;
  const height = (p: Point3): number => facing * (p[plane.index] - plane.level);
  const visible = facets.filter(({ normal }) => dot(normal, eye) > -0.15);
  visible.sort((a, b) => dot(a.centre, eye) - dot(b.centre, eye));

  function outline(pen: CanvasRenderingContext2D, points: readonly Point3[]): void {
    points.forEach((point, k) => (k ? pen.lineTo(...place(point)) : pen.moveTo(...place(point))));
    pen.closePath();
  }

  function shade(pen: CanvasRenderingContext2D, sign: number): void {
    for (const { corners, normal } of visible) {
      const { kept } = clip(corners, (point) => sign * height(point));
      if (!kept.length) continue;
      const light = Math.max(0, dot([dot(normal, right), dot(normal, up), dot(normal, eye)], LIGHT));
      // The stroke closes the seams between facets.
      pen.fillStyle = pen.strokeStyle = `hsl(212 22% ${Math.round(42 + 48 * light)}%)`;
      pen.beginPath();
      outline(pen, kept);
      pen.fill();
      pen.stroke();
    }
  }

  Object.assign(context, { lineJoin: "round", lineWidth: 1 });
  shade(context, -1);

  const half = plane.width / 2;
  const square = [-half, half, half, -half].map((s, k) => plane.lift([s, k < 2 ? half : -half]));
  Object.assign(context, { fillStyle: "#0b62a810", strokeStyle: "#0b62a8" }).beginPath();
  outline(context, square);
  context.fill();
  context.stroke();
  if (image) {
    const [[x, y], across, , down] = square.map(place);
    context.save();
    context.transform(across[0] - x, across[1] - y, down[0] - x, down[1] - y, x, y);
    context.drawImage(image, 0, 0, 1, 1);
    context.restore();
  }
  Object.assign(context, { strokeStyle: INK, lineWidth: 1.5 }).beginPath();
  for (const { corners } of facets) outline(context, clip(corners, height).cuts);
  context.stroke();

  glass.width = glass.height = side;
  shade(Object.assign(glass.getContext("2d")!, { lineJoin: "round" }), 1);
  context.globalAlpha = OPACITY[domain];
  context.drawImage(glass, 0, 0);

  Object.assign(context, { globalAlpha: 1, fillStyle: INK, textAlign: "center", textBaseline: "middle" }).beginPath();
  context.font = "13px system-ui";
  for (const [k, name] of [..."xyz"].entries()) {
    const along = (pixels: number): Point2 => [40 + pixels * right[k], 40 - pixels * up[k]];
    context.moveTo(...along(0));
    context.lineTo(...along(22));
    context.fillText(name, ...along(31));
  }
  context.stroke();
}
