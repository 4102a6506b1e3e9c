// Whether a surface passes through itself. Seeds that lie close in space but far apart on the sphere are suspects,
// and Newton's method on the surface itself decides, so a thin body is not mistaken for a crossing.

import { degreeCount, orderCount } from "../../numerics/harmonics.js";
import { along, cross, dot, length, unit } from "../../numerics/triples.js";
import type { Point3 } from "../../types.js";
import { moved, type Chart } from "./chart.js";
import type { SurfaceShape } from "./surface.js";

/** Suspects that are tried, the most likely first. A long series makes each dear, and gets as many as the budget buys. */
const MOST_SUSPECTS = 200;
const COEFFICIENT_BUDGET = 1.5e6;

/** The least change of both parameters that would close the gap between two sheets, if they were flat. */
function closingSteps(a: Chart, b: Chart): number[] {
  const columns = [...a.tangents, ...b.tangents];
  const gap = along(b.point, -1, a.point);
  const damping = 1e-12 * dot(columns[0], columns[0]);
  const rows = [0, 1, 2].map((i) =>
    [0, 1, 2].map((j) => columns.reduce((total, column) => total + column[i] * column[j], i === j ? damping : 0)),
  );
  const solved = [0, 1, 2].map(
    (i) => dot(gap, cross(rows[(i + 1) % 3], rows[(i + 2) % 3])) / dot(rows[0], cross(rows[1], rows[2])),
  );
  return columns.map((column, k) => (k < 2 ? 1 : -1) * dot(column, solved));
}

function meet(
  { chartAt, seeds }: SurfaceShape,
  first: Point3,
  second: Point3,
  touching: number,
): [Point3, Point3] | undefined {
  for (let pass = 0; pass < 16 && length(along(first, -1, second)) > seeds.step; pass++) {
    const a = chartAt(first);
    const b = chartAt(second);
    if (length(along(a.point, -1, b.point)) <= touching) return [first, second];
    const steps = closingSteps(a, b);
    const share = Math.min(1, (2 * seeds.step) / Math.hypot(...steps));
    first = moved(a, share * steps[0], share * steps[1]);
    second = moved(b, share * steps[2], share * steps[3]);
  }
  return undefined;
}

/** Two directions whose images are within `touching` of each other. */
export function findCrossing(shape: SurfaceShape, touching: number): [Point3, Point3] | undefined {
  const { seeds } = shape;
  const suspects: { node: number; other: number; cellsAway: number }[] = [];
  for (let node = 0; node < seeds.count; node++) {
    const point = seeds.point(node);
    // Of two sheets that cross, the one with the larger cells has a node this near to one of the other.
    const cover = 1.5 * seeds.covers[node];
    for (const { node: other } of seeds.basins(point, cover)) {
      if (other === node || length(along(seeds.direction(node), -1, seeds.direction(other))) < 2 * seeds.step) continue;
      const normal = unit(seeds.areaNormal(other));
      const height = Math.abs(dot(along(point, -1, seeds.point(other)), normal));
      // About how many cells away the two tangent planes meet.
      const cellsAway = height / (cover * (0.01 + length(cross(normal, unit(seeds.areaNormal(node))))));
      if (cellsAway < 2) suspects.push({ node, other, cellsAway });
    }
  }
  const coefficients = Math.max(...shape.data.series.map((series) => degreeCount(series) * orderCount(series)));
  const tried = Math.min(MOST_SUSPECTS, Math.ceil(COEFFICIENT_BUDGET / coefficients));
  for (const { node, other } of suspects.sort((a, b) => a.cellsAway - b.cellsAway).slice(0, tried)) {
    const pair = meet(shape, seeds.direction(node), seeds.direction(other), touching);
    if (pair) return pair;
  }
  return undefined;
}
