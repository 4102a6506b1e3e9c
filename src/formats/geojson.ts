// GeoJSON (RFC 7946): polygons become regions, and line strings strokes. Rings may wind either way.

import { brief, describe, InputError, type Place } from "../errors.js";
import type { Point2 } from "../types.js";
import { Budget, MOST_SEGMENTS, type Drawing } from "./drawing/drawing.js";
import { regionsOf, type FillRule } from "./drawing/fill.js";
import { graphOf } from "./drawing/graph.js";
import { chainThrough, roughArea } from "./drawing/segments.js";
import { strokesOf } from "./drawing/strokes.js";
import { lineOf, parseJson, type JsonPath } from "./json.js";
import { decode, failAt, rephrasing, type Source } from "./text.js";

const WHERE = "readGeoJson";
const MOST_DEPTH = 64;

/** With the outer ring anticlockwise and the holes clockwise, a valid polygon winds once round its inside. */
const validPolygon: FillRule = (winding, point) => {
  if (winding === 0 || winding === 1) return winding === 1;
  throw new InputError(
    `near (${point.map((x) => brief(x, 8)).join(", ")}) a ring crosses itself or another, or a hole lies outside the first ring. Repair the polygon.`,
    { point },
  );
};

/** The rings of a polygon, or one line string. */
interface Figure {
  readonly lines: readonly Point2[][];
  readonly filled: boolean;
  readonly path: JsonPath;
  readonly id?: string;
}

class Collector {
  readonly figures: Figure[] = [];
  hasPoints = false;
  private positions = 0;

  constructor(private readonly text: string) {}

  fail(path: JsonPath, cause: string, place?: Place): never {
    const name = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${step}`)).join("");
    return failAt(WHERE, lineOf(this.text, path), name ? `in ${name.replace(/^\./, "")}, ${cause}` : cause, place);
  }

  private each<T>(list: unknown, path: JsonPath, read: (item: unknown, path: JsonPath) => T): T[] {
    if (list === undefined) this.fail(path.slice(0, -1), `"${path.at(-1)}" is missing.`);
    if (!Array.isArray(list)) this.fail(path, `there is ${describe(list)} where a list belongs.`);
    return list.map((item, k) => read(item, [...path, k]));
  }

  private line(list: unknown, path: JsonPath, fewest: number): Point2[] {
    const points = this.each(list, path, (item, own): Point2 => {
      if (++this.positions > MOST_SEGMENTS)
        this.fail(path, `the file passes ${MOST_SEGMENTS} positions, which is the limit. Simplify it.`);
      if (Array.isArray(item) && Number.isFinite(item[0]) && Number.isFinite(item[1])) return [item[0], item[1]];
      return this.fail(own, `there is ${describe(item)} where a position belongs, such as [12.5, 41.9].`);
    });
    return points.length >= fewest
      ? points
      : this.fail(path, `there are ${points.length} positions. It needs ${fewest} or more.`);
  }

  visit(value: unknown, path: JsonPath, id?: string): void {
    if (path.length > 2 * MOST_DEPTH)
      this.fail(path.slice(0, 2), `collections nest more than ${MOST_DEPTH} deep, which is the limit.`);
    const within = (item: unknown, own: JsonPath): void => this.visit(item, own, id);
    if (Array.isArray(value) && path.length === 0) return void this.each(value, path, within);
    if (typeof value !== "object" || value === null || Array.isArray(value))
      this.fail(path, `there is ${describe(value)} where a GeoJSON object belongs.`);
    const object = value as Record<string, unknown>;
    const { id: lower, ID: upper } = (object.properties ?? {}) as Record<string, unknown>;
    id = [object.id, lower, upper].find((own) => typeof own === "string" || typeof own === "number")?.toString() ?? id;
    const { type, coordinates } = object;
    const inner = [...path, "coordinates"];
    const polygon = (rings: unknown, own: JsonPath): void => {
      const lines = this.each(rings, own, (ring, at) => this.line(ring, at, 3));
      if (lines.length > 0) this.figures.push({ lines, filled: true, path: own, id });
    };
    const lineString = (list: unknown, own: JsonPath): void => {
      if (Array.isArray(list) && list.length === 0) return;
      this.figures.push({ lines: [this.line(list, own, 2)], filled: false, path: own });
    };
    if (type === "FeatureCollection") this.each(object.features, [...path, "features"], within);
    else if (type === "GeometryCollection") this.each(object.geometries, [...path, "geometries"], within);
    else if (type === "Feature") {
      if (object.geometry === undefined) this.fail(path, '"geometry" is missing.');
      if (object.geometry !== null) within(object.geometry, [...path, "geometry"]);
    } else if (type === "Polygon") polygon(coordinates, inner);
    else if (type === "MultiPolygon") this.each(coordinates, inner, polygon);
    else if (type === "LineString") lineString(coordinates, inner);
    else if (type === "MultiLineString") this.each(coordinates, inner, lineString);
    else if (type === "Point" || type === "MultiPoint") this.hasPoints = true;
    else if (type === "Topology") this.fail(path, "this is TopoJSON. Convert it to GeoJSON.");
    else this.fail(path, `the type is ${describe(type)}, and not one of GeoJSON's, such as "Polygon" or "Feature".`);
  }
}

function draw({ lines, filled, id }: Figure, { regions, strokes }: Drawing, budget: Budget): void {
  const chains = lines.map((points) => chainThrough(points, filled));
  if (!filled) return strokesOf(chains[0], 0, budget).forEach((stroke) => strokes.push(stroke));
  const signs = chains.map(({ segments }, k) => (roughArea(segments) < 0 === (k === 0) ? -1 : 1));
  const found = regionsOf(graphOf(chains, 0, budget), validPolygon, budget, signs);
  if (found.length === 0) throw new InputError("the polygon has no area.");
  for (const region of found) regions.push(id === undefined ? region : { ...region, id });
}

/** The polygons and line strings of a GeoJSON file, with their coordinates as written. */
export function readGeoJson(source: Source): Drawing {
  const text = decode(WHERE, source);
  const collector = new Collector(text);
  collector.visit(parseJson(WHERE, text), []);
  if (collector.hasPoints && collector.figures.length === 0)
    throw new InputError(`${WHERE}: the file has only points. A boundary needs a Polygon or a LineString.`);
  const drawing: Drawing = { regions: [], strokes: [] };
  const budget = new Budget();
  for (const figure of collector.figures)
    rephrasing(
      () => draw(figure, drawing, budget),
      (cause, place) => collector.fail(figure.path, cause, place),
    );
  return drawing;
}
