// The chains of SVG's basic shapes, with the start and the direction that SVG 2, chapter 10, gives them.

import type { Point2 } from "../../types.js";
import { chainThrough, ellipticArc, type Chain, type Segment } from "../drawing/segments.js";
import { chainsOfPath } from "./path-data.js";
import { lengthOf, numbersOf, sizeOf } from "./values.js";
import { refuse, type Element } from "./xml.js";

/** `viewport` is the width and height that percentages refer to. */
type Shape = (element: Element, viewport: Point2) => Chain[];

export function pointOf(element: Element, x: string, y: string, viewport: Point2): Point2 {
  return [lengthOf(element, x, viewport[0]) ?? 0, lengthOf(element, y, viewport[1]) ?? 0];
}

/** Either radius stands in for the other. */
function radiiOf(element: Element, viewport: Point2): Point2 {
  const [rx, ry] = [sizeOf(element, "rx", viewport[0]), sizeOf(element, "ry", viewport[1])];
  return [rx ?? ry ?? 0, ry ?? rx ?? 0];
}

function oval([x, y]: Point2, [rx, ry]: Point2): Chain[] {
  const start: Point2 = [x + rx, y];
  return rx > 0 && ry > 0 ? [{ segments: [ellipticArc(start, start, [0, -ry], [-rx, 0], Math.PI)], closed: true }] : [];
}

const rect: Shape = (element, viewport) => {
  const [x, y] = pointOf(element, "x", "y", viewport);
  const [width, height] = ["width", "height"].map((name, k) => sizeOf(element, name, viewport[k]) ?? 0);
  if (width === 0 || height === 0) return [];
  const radii = radiiOf(element, viewport);
  const [rx, ry] = radii.includes(0) ? [0, 0] : [Math.min(radii[0], width / 2), Math.min(radii[1], height / 2)];
  const xs = [x + rx, x + width - rx, x + width, x + width, x + width - rx, x + rx, x, x];
  const ys = [y, y, y + ry, y + height - ry, y + height, y + height, y + height - ry, y + ry];
  const { segments } = chainThrough(
    xs.map((own, j) => [own, ys[j]]),
    true,
  );
  const rounded = ({ start, end }: Segment): Segment => {
    const [p, q] = [rx * Math.SQRT1_2 * Math.sign(end[0] - start[0]), ry * Math.SQRT1_2 * Math.sign(end[1] - start[1])];
    return ellipticArc(start, end, [p, q], [(q * rx) / ry, (-p * ry) / rx], Math.PI / 4);
  };
  return [{ segments: segments.map((segment, j) => (j & 1 && rx > 0 ? rounded(segment) : segment)), closed: true }];
};

const circle: Shape = (element, viewport) => {
  const radius = sizeOf(element, "r", Math.hypot(...viewport) * Math.SQRT1_2) ?? 0;
  return oval(pointOf(element, "cx", "cy", viewport), [radius, radius]);
};

function throughPoints(element: Element, closed: boolean): Chain[] {
  const numbers = numbersOf(element, "points");
  if (numbers.length % 2 === 1) refuse(element, `points has ${numbers.length} numbers, so one of a pair is missing.`);
  const points = Array.from({ length: numbers.length / 2 }, (_, j): Point2 => [numbers[2 * j], numbers[2 * j + 1]]);
  return points.length > 1 ? [chainThrough(points, closed)] : [];
}

export const SHAPES = new Map<string, Shape>([
  ["path", chainsOfPath],
  ["rect", rect],
  ["circle", circle],
  ["ellipse", (element, viewport) => oval(pointOf(element, "cx", "cy", viewport), radiiOf(element, viewport))],
  [
    "line",
    (element, viewport) => [
      chainThrough(
        [1, 2].map((k) => pointOf(element, `x${k}`, `y${k}`, viewport)),
        false,
      ),
    ],
  ],
  ["polyline", (element) => throughPoints(element, false)],
  ["polygon", (element) => throughPoints(element, true)],
]);
