// The Kutta condition, as a linear measure of the stream function that must vanish.
//
// At a sharp edge ψ = A r^λ sin λθ + B r^2λ sin 2λθ + …, and the flow leaves smoothly when A = 0. The vorticity on the
// body within a radius r of the edge is 2A r^λ + O(r^3λ), since the second term cancels between the two sides. Two
// radii then remove the term in r^3λ too.
//
// At a blunt base no circulation makes both corners smooth. They are treated alike: the vorticity within half the base's
// length of one is opposite to that within as much of the other.

import { briefPoint, InputError } from "../../errors.js";
import { measureBox } from "../../geometry/curves/box-tree.js";
import { distance } from "../../geometry/curves/piece.js";
import { PANEL_END, PANEL_SIZE } from "../../kernels/panels.js";
import { shapeValues } from "../../numerics/legendre.js";
import type { Point2 } from "../../types.js";
import { separation } from "../multipole/panel-tree.js";
import type { Mesh } from "./mesh.js";
import { realEdges } from "./mirror.js";
import type { Plan } from "./refine.js";

/** One vertex, or the two of a base. */
export type TrailingEdge = { readonly body: number; readonly vertices: readonly number[] };

/** A corner turns by 2° at least. Those of a base turn by 30° to 135°, and by 120° or so together. Each is given by its exponent. */
const LEAST_SHARP = 180 / 182;
const BASE_EXPONENTS = [180 / 315, 180 / 210];
/** A base is at most this share of its body, and faces downstream to within this many degrees, for one of these. */
const BASES = [
  [0.05, 90],
  [0.3, 45],
  [Infinity, 10],
];

/** The most downstream corner or end of a body, or the blunt base that it belongs to. */
export function findTrailingEdge({ layout, corners }: Plan, body: number, velocity: Point2): TrailingEdge {
  const { edges, vertices, conditions } = layout;
  const speed = Math.hypot(...velocity);
  const along = (v: number): number => (vertices[v][0] * velocity[0] + vertices[v][1] * velocity[1]) / speed;
  const { size } = measureBox(conditions[body].shape.box);
  const own = new Set(edges.slice(0, realEdges(layout)).flatMap(({ owner, ends }) => (owner === body ? ends : [])));
  const [vertex, second] = [...own]
    .filter((v) => corners[v].exponent < LEAST_SHARP)
    .sort((a, b) => along(b) - along(a));
  const refuse = (why: string, point?: Point2): never => {
    throw new InputError(`flowPast: "kutta" needs a trailing edge, but ${why}. Give the circulation as a number.`, {
      boundaryIndex: body,
      point,
    });
  };
  if (speed === 0) refuse("with a velocity of 0 nothing is downstream");
  if (vertex === undefined)
    refuse(`body ${body} has no corner or end (curveThrough makes one only where its corners option says)`);

  const isBlunt = (v: number): boolean =>
    corners[v].exponent >= BASE_EXPONENTS[0] && corners[v].exponent <= BASE_EXPONENTS[1];
  for (let spoke of isBlunt(vertex) ? corners[vertex].fan : []) {
    const base = [spoke >> 1];
    let v = edges[spoke >> 1].ends[1 - (spoke & 1)];
    for (; corners[v].exponent >= LEAST_SHARP; v = edges[spoke >> 1].ends[1 - (spoke & 1)])
      base.push((spoke = corners[v].fan.find((other) => other !== (spoke ^ 1))!) >> 1);
    const length = distance(vertices[v], vertices[vertex]);
    const tilt = (180 / Math.PI) * Math.asin(Math.min(1, (along(vertex) - along(v)) / length));
    const direct = base.every((e) =>
      edges[e].ends.every((w) => distance(vertices[w], vertices[vertex]) <= 1.5 * length),
    );
    if (
      v !== vertex &&
      isBlunt(v) &&
      direct &&
      BASES.some(([share, degrees]) => length <= share * size && tilt <= degrees) &&
      corners[v].exponent + corners[vertex].exponent < 1.5
    )
      return { body, vertices: [vertex, v] };
  }
  if (
    second !== undefined &&
    along(vertex) - along(second) < 1e-12 * size &&
    distance(vertices[vertex], vertices[second]) > 1e-6 * size
  )
    refuse(
      `${briefPoint(vertices[vertex], size)} and ${briefPoint(vertices[second], size)} on body ${body} are equally far downstream`,
      vertices[vertex],
    );
  return { body, vertices: [vertex] };
}

/** The vorticity on a body within a radius of a point, in the user's units. */
function vorticityNear(
  { layout, panels, firstTerms, scale, tree }: Mesh,
  body: number,
  point: Point2,
  radius: number,
  shapes: Float64Array,
): number {
  const centre = Float64Array.of(...point, 0, 0).map((x) => x / scale);
  return panels.reduce((total, { edge, order }, k) => {
    const [first, last] = [0, PANEL_END].map((end) => scale * separation(tree.panels, PANEL_SIZE * k + end, centre, 0));
    if (Math.min(first, last) >= radius || layout.edges[edge].owner !== body || edge >= realEdges(layout)) return total;
    const whole = shapes[firstTerms[k] + 3];
    if (Math.max(first, last) <= radius) return total + whole;
    const before = shapeValues((2 * (radius - first)) / (last - first) - 1, order).reduce(
      (sum, value, j) => sum + value * shapes[firstTerms[k] + 2 * j + 1],
      0,
    );
    return total + (first < last ? before : whole - before);
  }, 0);
}

/** The measure for a density. At a sharp edge, `level` is the size of r^λ, relative to the body. */
export function kuttaMeasure(
  { layout, corners }: Plan,
  mesh: Mesh,
  { body, vertices }: TrailingEdge,
  level: number,
  shapes: Float64Array,
): number {
  const [first, second] = vertices.map((v) => layout.vertices[v]);
  const near = (point: Point2, radius: number): number => vorticityNear(mesh, body, point, radius, shapes);
  if (second) return near(first, distance(first, second) / 2) + near(second, distance(first, second) / 2);
  const { exponent } = corners[vertices[0]];
  const outer = layout.conditions[body].shape.data.scale * level ** (1 / exponent);
  return near(first, outer / 4) - near(first, outer) / 4 ** (3 * exponent);
}
