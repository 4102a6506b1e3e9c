// From conditions to their graph: which faces are in the domain, and which material fills each.

import { InputError } from "../../errors.js";
import { arrangePieces, type Stretch } from "../../geometry/curves/arrangement.js";
import { boxOf, joinBoxes, measureBox, type Box } from "../../geometry/curves/box-tree.js";
import { findFaces, Groups, UNBOUNDED } from "../../geometry/curves/faces.js";
import { pointOn, STRAIGHT } from "../../geometry/curves/piece.js";
import { MIDDLE } from "../../numerics/spots.js";
import { errorOn, GROUND, INTERFACE, type Edge, type Layout, type Setting } from "./graph.js";
import { checkEdgesCovered, checkJunctions, checkMaterialsClose, checkSlitEnds } from "./layout-checks.js";

/** Visits the faces outward in, and gives each the label that `cross` makes from its neighbour's. */
function labelFaces<L>(faces: Int32Array, count: number, outside: L, cross: (label: L, edge: number) => L): L[] {
  const sides = Array.from({ length: count }, (): number[] => []);
  faces.forEach((face, side) => sides[face].push(side));
  const labels = [outside];
  for (const queue = [UNBOUNDED]; queue.length > 0;) {
    const face = queue.shift()!;
    for (const side of sides[face]) {
      const next = faces[side ^ 1];
      if (labels[next] !== undefined) continue;
      labels[next] = cross(labels[face], side >> 1);
      queue.push(next);
    }
  }
  return labels;
}

/** Draws the conditions, finds the domain and its materials, and keeps the edges that matter. */
export function layOut(setting: Setting): Layout {
  const { conditions, exterior, ground } = setting;
  const box: Box = conditions.map(({ shape }) => shape.box).reduce(joinBoxes);
  const { size, magnitude } = measureBox(box);
  const context = { ...setting, size, magnitude };
  const given = conditions.flatMap(({ shape }, owner) => shape.pieces.map((piece) => ({ piece, owner })));
  if (ground !== undefined) {
    const piece = {
      start: [box[0] - size, ground],
      end: [box[2] + size, ground],
      bend: STRAIGHT,
      from: 0,
      to: 1,
    } as const;
    given.push({ piece, owner: GROUND });
  }
  const arrangement = arrangePieces(
    given,
    conditions.reduce((most, { shape }) => Math.max(most, shape.data.error), 0),
  );
  const { vertices, edges: drawn, touching } = arrangement;
  const isWall = ({ owner }: Stretch<number>): boolean => owner === GROUND || conditions[owner].kind !== "permittivity";
  const walls = drawn.map((stretches) => stretches.filter(isWall));
  const present = new Set(drawn.flatMap((stretches) => stretches.map(({ owner }) => owner)));
  const lost = conditions.find((_, c) => !present.has(c));
  if (lost) {
    throw new InputError(
      `${setting.where}: boundary ${lost.index} is a single point to within the rounding of the problem's coordinates. Enlarge it.`,
      { boundaryIndex: lost.index, point: lost.shape.point(0) },
    );
  }
  const isBelow = ({ piece }: Stretch<number>): boolean =>
    ground !== undefined && pointOn(piece, MIDDLE)[1] < ground - touching;
  const sunk = walls.flat().find(isBelow);
  if (sunk)
    throw errorOn(
      context,
      sunk,
      MIDDLE,
      (place) =>
        `boundary ${conditions[sunk.owner].index} is below the ground, at ${place}. The domain lies above y = ${ground}.`,
    );
  checkJunctions(context, walls, vertices.length);
  checkEdgesCovered(context, walls.flat(), touching);
  checkSlitEnds(context, walls.flat(), vertices);
  checkMaterialsClose(
    context,
    drawn.flat().filter((stretch) => !isWall(stretch)),
  );

  // A room is a set of faces that only materials divide. Its depth is the least number of walls round it.
  const { faces, count } = findFaces(
    drawn.map(([first]) => first),
    vertices,
  );
  const rooms = new Groups(count);
  walls.forEach((own, e) => own.length === 0 && rooms.join(faces[2 * e], faces[2 * e + 1]));
  const depths = labelFaces(
    faces.map((face) => rooms.find(face)),
    count,
    0,
    (depth) => depth + 1,
  );
  const materials = labelFaces<number[]>(faces, count, [], (inside, e) =>
    drawn[e].reduce((list, stretch) => {
      const index = isWall(stretch) ? -1 : conditions[stretch.owner].index;
      return index < 0 ? list : list.includes(index) ? list.filter((other) => other !== index) : [...list, index];
    }, inside),
  );
  const valueOf = new Map(conditions.map(({ index, data }) => [index, data as number]));
  const permittivityAt = (side: number): number =>
    depths[rooms.find(faces[side])] === (exterior ? 0 : 1)
      ? (valueOf.get(Math.max(-1, ...materials[faces[side]])) ?? 1)
      : 0;

  const remedy =
    setting.enclosure === undefined
      ? 'An interior problem needs one closed boundary round all the others; use side: "exterior" for the region outside them all.'
      : "The enclosure must be closed, and go round every conductor.";
  const enclosing = new Groups(vertices.length);
  const edges = drawn.flatMap((stretches, e): Edge[] => {
    const [wall, second] = walls[e];
    const stretch = wall ?? stretches[0];
    const flipped = Number(stretch.ends[0] !== stretches[0].ends[0]);
    const permittivity = [permittivityAt(2 * e + flipped), permittivityAt(2 * e + 1 - flipped)] as const;
    const refuse = (message: (place: string) => string): never => {
      throw errorOn(context, stretch, MIDDLE, message);
    };
    const name = `boundary ${conditions[stretch.owner]?.index}`;
    if (!wall)
      return isBelow(stretch) || permittivity[0] === permittivity[1]
        ? []
        : [{ ...stretch, owner: INTERFACE, permittivity }];
    if (wall.owner === GROUND) return [];
    if (second && permittivity.includes(0)) return [];
    if (second) refuse((place) => `${name} lies on the ground at ${place}, which has its own condition.`);
    if (permittivity[0] + permittivity[1] === 0)
      refuse((place) =>
        exterior || depths[rooms.find(faces[2 * e])] > 0
          ? `${name} lies inside a body or a hole at ${place}, where there is no domain. Remove one of them.`
          : `${name} lies outside the domain at ${place}, or does not close. ${remedy}`,
      );
    enclosing.join(...wall.ends);
    return [{ ...wall, permittivity }];
  });
  const rims = exterior
    ? []
    : drawn.filter((_, e) => [0, 1].some((k) => rooms.find(faces[2 * e + k]) === UNBOUNDED) && walls[e].length > 0);
  const apart = rims.find(([{ ends }]) => enclosing.find(ends[0]) !== enclosing.find(rims[0][0].ends[0]))?.find(isWall);
  if (apart || (!exterior && rims.length === 0)) {
    throw errorOn(
      context,
      apart ?? drawn[0][0],
      MIDDLE,
      (place) => `no boundary is outermost; see ${place}. ${remedy}`,
    );
  }
  const stray = rims
    .map((own) => own.find(isWall)!)
    .find(({ owner }) => conditions[owner].index !== (setting.enclosure ?? conditions[owner].index));
  if (stray)
    throw errorOn(
      context,
      stray,
      MIDDLE,
      (place) => `conductor ${conditions[stray.owner].index} lies outside the enclosure, at ${place}.`,
    );
  // What was cut off a material has no say in the problem's size.
  if (edges.length > 0)
    return {
      ...context,
      vertices,
      edges,
      size: measureBox(edges.map(({ piece }) => boxOf(piece)).reduce(joinBoxes)).size,
    };
  // Materials that are all 1, or all cut off, leave a uniform medium. One edge of no effect stands for it.
  const above = drawn
    .flat()
    .find(({ piece, owner }) => owner >= 0 && pointOn(piece, MIDDLE)[1] > (ground ?? -Infinity) + touching);
  if (!above) throw errorOn(context, drawn[0][0], MIDDLE, (place) => `nothing lies above the ground; see ${place}.`);
  return { ...context, vertices, edges: [{ ...above, owner: INTERFACE, permittivity: [1, 1] }] };
}
