// What the boundaries of a problem must not do: cross, overlap, leave a gap, or leave an edge out.

import { brief, briefPoint, InputError } from "../../errors.js";
import type { Stretch } from "../../geometry/curves/arrangement.js";
import { BoxTree } from "../../geometry/curves/box-tree.js";
import type { Path } from "../../geometry/curves/path.js";
import { distance, nearestOn, pointOn } from "../../geometry/curves/piece.js";
import { END, MIDDLE, START } from "../../numerics/spots.js";
import type { Point2 } from "../../types.js";
import { errorOn, GROUND, type Layout } from "./graph.js";

type Context = Pick<Layout, "where" | "conditions" | "size">;
type Wall = Stretch<number>;

/** A loose end nearer than this share of its arc's size to another boundary was meant to meet it. */
const NEARLY = 1e-6;

function nameOf({ conditions }: Context, { owner }: Wall): string {
  return owner === GROUND ? "the ground" : `boundary ${conditions[owner].index}`;
}

/** The curve or arc that a wall is a part of, as the user drew it. */
function drawingOf({ conditions }: Context, { owner }: Wall): Path | undefined {
  let path = conditions[owner]?.shape;
  while (path?.options.whole) path = path.options.whole;
  return path;
}

/** Boundaries may end on each other, but two may not share a stretch or both run on through a point. */
export function checkJunctions(context: Context, walls: readonly Wall[][], vertexCount: number): void {
  const meeting = Array.from({ length: vertexCount }, (): [Wall, number][] => []);
  for (const own of walls) {
    if (own.length === 1) own[0].ends.forEach((v, end) => meeting[v].push([own[0], end]));
    if (own.length < 2 || own[1].owner === GROUND) continue;
    const names = own.map((wall) => nameOf(context, wall));
    const subject =
      names[0] === names[1]
        ? `${names[0]} covers a stretch twice`
        : `${names[0]} and ${names[1]} give one stretch two conditions`;
    throw errorOn(context, own[1], MIDDLE, (place) => `${subject}, at ${place}. Give each stretch exactly one.`);
  }
  for (const spokes of meeting) {
    if (spokes.length < 4) continue;
    const drawings = spokes.map(([wall]) => drawingOf(context, wall));
    const through = spokes.filter((_, k) => drawings.indexOf(drawings[k]) < k);
    if (through.length < 2) continue;
    const [[first, end], [second]] = through;
    throw errorOn(
      context,
      first,
      end ? END : START,
      (place) =>
        `${nameOf(context, first)} and ${nameOf(context, second)} touch or cross at ${place}. A boundary may end on another, but not run through it: split them there if they are meant to meet.`,
    );
  }
}

/** Once one edge of an outline has a condition, all of them need one. */
export function checkEdgesCovered(context: Context, walls: readonly Wall[], touching: number): void {
  const { where, conditions, size } = context;
  const named = conditions.filter(({ kind }) => kind !== "permittivity").map(({ shape }) => shape);
  const given = new Set(named);
  const outlines = new Set(named.filter(({ options }) => options.isEdge).map((path) => path.outline!));
  let tree: BoxTree | undefined;
  for (const outline of outlines) {
    outline.edges.forEach((edge, k) => {
      if (given.has(edge)) return;
      tree ??= new BoxTree(walls.map(({ piece }) => piece));
      const ends = named.filter((path) => path.outline === outline).flatMap((path) => [path.point(0), path.point(1)]);
      const cuts = [0, 1, ...ends.map((point) => edge.foot(point).parameter)].sort((a, b) => a - b);
      const bare = cuts
        .slice(1)
        .map((t, j) => edge.point((t + cuts[j]) / 2))
        .find((point) => tree!.nearest(point).distance > 2 * touching);
      if (!bare) return;
      const [from, to, at] = [edge.point(0), edge.point(1), bare].map((point) => briefPoint(point, size));
      throw new InputError(
        `${where}: edge ${k} of the outline, from ${from} to ${to}, has no condition at ${at}. Give every edge one, such as neumann: 0.`,
        { point: bare },
      );
    });
  }
}

function looseEnds(walls: readonly Wall[]): [Wall, number][] {
  const loose = new Map<number, [Wall, number] | undefined>();
  for (const wall of walls) wall.ends.forEach((v, end) => loose.set(v, loose.has(v) ? undefined : [wall, end]));
  return [...loose.values()].filter((found) => found !== undefined);
}

/** A loose end makes a slit. One that all but meets another boundary would leak, so it is taken for a mistake. */
export function checkSlitEnds(context: Context, walls: readonly Wall[], vertices: readonly Point2[]): void {
  const loose = looseEnds(walls).filter(([{ owner }]) => owner !== GROUND);
  const tree = loose.length > 0 && new BoxTree(walls.map(({ piece }) => piece));
  for (const [wall, end] of loose) {
    const { shape } = context.conditions[wall.owner];
    const point = vertices[wall.ends[end]];
    const reach = NEARLY * 2 * shape.data.scale;
    for (const k of (tree as BoxTree).near([...point, ...point], reach)) {
      const { piece, owner } = walls[k];
      if (owner === wall.owner && Math.abs(piece.from - wall.piece.from) < 0.5) continue;
      const gap = distance(pointOn(piece, nearestOn(piece, point)), point);
      if (gap > reach || walls[k] === wall) continue;
      throw errorOn(
        context,
        wall,
        end ? END : START,
        (place) =>
          `the end of ${nameOf(context, wall)} at ${place} misses ${nameOf(context, walls[k])} by ${brief(gap, 2)}. Make them meet, or part them by more than ${brief(reach, 1)}.`,
      );
    }
  }
}

export function checkMaterialsClose(context: Context, stretches: readonly Wall[]): void {
  const odd = new Map<string, [Wall, number]>();
  for (const stretch of stretches) {
    stretch.ends.forEach((v, end) => {
      const key = `${context.conditions[stretch.owner].index} ${v}`;
      if (!odd.delete(key)) odd.set(key, [stretch, end]);
    });
  }
  for (const [stretch, end] of odd.values())
    throw errorOn(
      context,
      stretch,
      end ? END : START,
      (place) => `${nameOf(context, stretch)} stops at ${place}. A material needs a closed boundary.`,
    );
}
