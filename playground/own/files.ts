// From a visitor's file to a scene.

import { strFromU8 } from "fflate";
import type { Point2 } from "layerpot";
import { readPoints } from "layerpot/formats";
import { LIMITS, type Condition, type Scene, type Shape } from "../link/scene.js";
import { viewRound } from "../picture/view.js";
import { snap } from "./edits.js";
import { regionsOf, samplesOf } from "./geometry.js";
import { BLANK, fixedAt, outlineThrough } from "./presets.js";

type SceneFile = NonNullable<Scene["file"]>;

const FORMATS = new Map<string, SceneFile["format"]>([
  ["svg", "svg"],
  ["geojson", "geojson"],
  ["json", "geojson"],
  ["dat", "airfoil"],
]);

/** Data that give a telling picture of any shape: the squared distance from its middle, as in torsion. */
export function dataFor(points: readonly Point2[]): Condition {
  const [x, y, width] = viewRound(points, 1);
  const squares = snap([x, y], 10 * width).map((centre, k) =>
    centre ? `(${"xy"[k]} ${centre < 0 ? "+" : "-"} ${Math.abs(centre)})^2` : `${"xy"[k]}^2`,
  );
  return fixedAt(squares.join(" + "));
}

function outerPoints(file: SceneFile, region: number): Point2[] {
  const { value } = regionsOf(file)[region][0];
  return samplesOf(value, value.edges.length);
}

export function sceneOfRegion(file: SceneFile, region: number): Scene {
  const rings = regionsOf(file)[region];
  if (rings.length > LIMITS.shapes)
    throw new Error(`The region has ${rings.length} outlines, and the playground takes ${LIMITS.shapes}.`);
  const conditions = [dataFor(outerPoints(file, region))];
  const shapes = rings.map((_, ring): Shape => ({ form: "file", region, ring, conditions }));
  return file.format === "airfoil"
    ? { ...BLANK, kind: "flow", domain: "exterior", angle: 4, colour: "gradient", shapes, file }
    : { ...BLANK, shapes, file };
}

function sceneOfTable(source: Uint8Array): Scene {
  const rows = readPoints(source);
  if (rows[0].length !== 2) throw new Error("The table has three columns. An outline needs two: x and y.");
  const points = (rows as Point2[]).filter((point, k) => String(point) !== String(rows[(k + 1) % rows.length]));
  if (points.length < 3 || points.length > LIMITS.points)
    throw new Error(`The table has ${points.length} distinct points. The playground takes 3 to ${LIMITS.points}.`);
  return { ...BLANK, shapes: [outlineThrough(points, true, dataFor(points))] };
}

/** Twice the area, by the shoelace formula. */
function areaOf(points: readonly Point2[]): number {
  return Math.abs(points.reduce((sum, [x, y], k) => sum + (x + points.at(k - 1)![0]) * (y - points.at(k - 1)![1]), 0));
}

/** The largest region of a drawing, the flow past an airfoil, or the polygon through a table's points. */
export async function sceneOfFile(given: File): Promise<Scene> {
  if (given.size > LIMITS.fileBytes)
    throw new Error(`It has ${given.size} bytes. The playground takes ${LIMITS.fileBytes}, which a link can carry.`);
  const source = new Uint8Array(await given.arrayBuffer());
  const format = FORMATS.get(given.name.split(".").at(-1)!.toLowerCase());
  if (!format) return sceneOfTable(source);
  const file = { name: given.name, format, bytes: strFromU8(source, true) };
  const areas = regionsOf(file).map((_, region) => areaOf(outerPoints(file, region)));
  if (!areas.length) throw new Error("It has no closed outline.");
  return sceneOfRegion(file, areas.indexOf(Math.max(...areas)));
}
