// From the shapes of a scene to the library's curves, each beside the code that makes it.

import { strToU8 } from "fflate";
import { circle, curveThrough, part, polygon } from "layerpot";
import type { Curve, Outline, PlaneBoundary, Point2 } from "layerpot";
import { readAirfoil, readGeoJson, readSvg } from "layerpot/formats";
import type { Scene, Shape } from "../link/scene.js";

export interface Coded<T> {
  readonly value: T;
  readonly code: string;
}

export interface Geometry extends Coded<Curve> {
  /** The parameters between which each edge runs. */
  readonly spans: readonly Point2[];
  /** Some of the edges, in rising order, as a boundary. `name` is the curve's name in the program. */
  pick(edges: readonly number[], name: string): Coded<PlaneBoundary>;
}

type SceneFile = NonNullable<Scene["file"]>;

export const READERS = { svg: "readSvg", geojson: "readGeoJson", airfoil: "readAirfoil" };

let lastRead: { file: SceneFile; regions: Coded<Outline>[][] } | undefined;

function read({ format, bytes }: SceneFile): Coded<Outline>[][] {
  const source = strToU8(bytes, true);
  if (format === "airfoil") return [[{ value: readAirfoil(source), code: "file" }]];
  const { regions, strokes } = (format === "svg" ? readSvg : readGeoJson)(source);
  return [
    ...regions.map(({ outer, holes }, i) => [
      { value: outer, code: `file.regions[${i}].outer` },
      ...holes.map((value, j) => ({ value, code: `file.regions[${i}].holes[${j}]` })),
    ]),
    ...strokes.flatMap((value, i) => ("edges" in value ? [[{ value, code: `file.strokes[${i}]` }]] : [])),
  ];
}

/** The rings of each filled region of a file, and then each closed stroke as a region of one ring. */
export function regionsOf(file: SceneFile): Coded<Outline>[][] {
  if (lastRead?.file.bytes !== file.bytes || lastRead.file.format !== file.format)
    lastRead = { file, regions: read(file) };
  return lastRead.regions;
}

function withEdges({ value, code }: Coded<Outline>): Geometry {
  const step = (2 * Math.PI) / value.edges.length;
  return {
    value,
    code,
    spans: value.edges.map((_, k) => [k * step, (k + 1) * step]),
    pick: (edges, name) =>
      edges.length === 1
        ? { value: value.edges[edges[0]], code: `${name}.edges[${edges[0]}]` }
        : { value: edges.map((k) => value.edges[k]), code: `[${edges.join(", ")}].map((k) => ${name}.edges[k])` },
  };
}

/** Its edges are the parts between its points. Neighbours are picked as one part. */
function smooth({ value, code }: Coded<Curve>, points: readonly Point2[]): Geometry {
  const starts = points.map((point) => value.closest(point).parameter);
  const spans = starts.map((from, k): Point2 => {
    const to = starts[(k + 1) % starts.length];
    return [from, to > from ? to : to + 2 * Math.PI];
  });
  const pick: Geometry["pick"] = (edges, name) => {
    const runs: number[][] = [];
    for (const [from, to] of edges.map((k) => spans[k])) {
      if (runs.at(-1)?.[1] === from) runs.at(-1)![1] = to;
      else runs.push([from, to]);
    }
    return {
      value: runs.map(([from, to]) => part(value, from, to)),
      code: `[${runs.map((run) => `part(${name}, ${run.join(", ")})`).join(", ")}]`,
    };
  };
  return { value, code, spans, pick };
}

function build(shape: Shape, file: Scene["file"]): Geometry {
  if (shape.form === "circle") {
    const { center, radius } = shape;
    const value = circle({ center, radius });
    const code = `circle({ center: [${center.join(", ")}], radius: ${radius} })`;
    return { value, code, spans: [[0, 2 * Math.PI]], pick: (_, name) => ({ value, code: name }) };
  }
  if (shape.form === "file") {
    const ring = file && regionsOf(file)[shape.region]?.[shape.ring];
    if (!ring) throw new Error("A shape names a part of a file that is not there.");
    return withEdges(ring);
  }
  const { points, corners } = shape;
  const repeat = points.findIndex((point, k) => String(point) === String(points.at(k - 1)));
  if (repeat >= 0) throw new Error(`Two neighbouring points are both at (${points[repeat].join(", ")}).`);
  const list = `[${points.flat().join(", ")}]`;
  if (points.every((_, k) => corners.includes(k)))
    return withEdges({ value: polygon(points), code: `polygon(${list})` });
  if (!corners.length) return smooth({ value: curveThrough(points), code: `curveThrough(${list})` }, points);
  const code = `curveThrough(${list}, { corners: [${corners.join(", ")}] })`;
  return smooth({ value: curveThrough(points, { corners }), code }, points);
}

const built = new WeakMap<Shape, Geometry | Error>();

/** The geometry of a shape, or what is wrong with it. */
export function tryGeometry(shape: Shape, { file }: Scene): Geometry | Error {
  if (built.has(shape)) return built.get(shape)!;
  try {
    const geometry = build(shape, file);
    const [given, edges] = [shape.conditions.length, geometry.spans.length];
    if (given !== 1 && given !== edges) throw new Error(`A shape has ${edges} edges, but ${given} conditions.`);
    built.set(shape, geometry);
  } catch (error) {
    built.set(shape, error as Error);
  }
  return built.get(shape)!;
}

/** The geometries of those shapes that are not at fault. */
export function goodGeometries(scene: Scene): Geometry[] {
  return scene.shapes.map((shape) => tryGeometry(shape, scene)).filter((own): own is Geometry => "spans" in own);
}

/** Enough points along a curve to tell its extent. */
export function samplesOf({ point }: Curve, edges: number): Point2[] {
  const count = edges * Math.ceil(256 / edges);
  return Array.from({ length: count }, (_, j) => point((2 * Math.PI * j) / count));
}

/** The extent along x. Samples miss the tip of a thin nose, which is the point nearest to one far ahead of it. */
export function widthOf({ value, spans }: Geometry): number {
  const samples = samplesOf(value, spans.length).sort(([a], [b]) => a - b);
  const [first, last] = [samples[0], samples.at(-1)!];
  const far = 100 * (last[0] - first[0]);
  return value.closest([last[0] + far, last[1]]).point[0] - value.closest([first[0] - far, first[1]]).point[0];
}
