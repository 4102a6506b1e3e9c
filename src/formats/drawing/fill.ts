// The regions that closed chains fill. The chains are cut where they meet, each face of that graph gets its winding
// number, and the edges between filled and empty faces are followed round.

import { makeOutline } from "../../api/outlines.js";
import { InputError } from "../../errors.js";
import type { Arrangement } from "../../geometry/curves/arrangement.js";
import { fansOf, findFaces, Groups, UNBOUNDED } from "../../geometry/curves/faces.js";
import { outlineOf } from "../../geometry/curves/outlines.js";
import { areaShare, chordLength } from "../../geometry/curves/piece.js";
import type { Point2 } from "../../types.js";
import type { Budget, Region } from "./drawing.js";
import { edgesOf, inFileOrder, type Origin, type Step } from "./graph.js";

type Graph = Arrangement<Origin>;

/** Whether a face is filled, from its winding number. `point` lies on its boundary. */
export type FillRule = (winding: number, point: Point2) => boolean;

/** A loop whose mean width is below this many times the distance at which points touch is a product of rounding. */
const SLIVER = 512;

/** The winding number rises by one from the right of a stretch to its left. `signs` turn whole chains round. */
function filledFaces(
  { edges }: Graph,
  faces: Int32Array,
  count: number,
  rule: FillRule,
  signs?: readonly number[],
): boolean[] {
  const spokes = Array.from({ length: count }, (): number[] => []);
  faces.forEach((face, spoke) => spokes[face].push(spoke));
  const windings = new Map([[UNBOUNDED, 0]]);
  const filled = new Array<boolean>(count).fill(false);
  for (const [face, winding] of windings) {
    for (const spoke of spokes[face]) {
      const beyond = faces[spoke ^ 1];
      const stretches = edges[spoke >> 1];
      const from = stretches[0].ends[spoke & 1];
      const fall = stretches.reduce(
        (sum, { ends, owner }) => sum + (ends[0] === from ? 1 : -1) * (signs?.[owner.chain] ?? 1),
        0,
      );
      const point = stretches[0].piece.start;
      if (!windings.has(beyond)) {
        windings.set(beyond, winding - fall);
        filled[beyond] = rule(winding - fall, point);
      } else if (windings.get(beyond) !== winding - fall)
        throw new InputError("curves run too close together to tell which side is filled. Merge them, or part them.", {
          point,
        });
    }
  }
  return filled;
}

/** The simple loops of the spokes that have the fill on their left only. A walk is split where it meets itself. */
function loopsOf({ edges, vertices }: Graph, isFilled: (spoke: number) => boolean): number[][] {
  const firsts = edges.map(([first]) => first);
  const next = new Map<number, number>();
  for (const whole of fansOf(firsts, vertices.length)) {
    const fan = whole.filter((spoke) => isFilled(spoke) !== isFilled(spoke ^ 1));
    fan.forEach((spoke, k) => isFilled(spoke ^ 1) && next.set(spoke ^ 1, fan.at(k - 1)!));
  }
  const vertexOf = (spoke: number): number => firsts[spoke >> 1].ends[spoke & 1];
  const loops: number[][] = [];
  for (const first of next.keys()) {
    const walk: number[] = [];
    const leftAt = new Map<number, number>();
    for (let spoke = first; next.has(spoke);) {
      leftAt.set(vertexOf(spoke), walk.push(spoke) - 1);
      const met = leftAt.get(vertexOf(spoke ^ 1));
      if (met !== undefined) {
        loops.push(walk.splice(met));
        for (const own of loops.at(-1)!) leftAt.delete(vertexOf(own));
      }
      const following = next.get(spoke)!;
      next.delete(spoke);
      spoke = following;
    }
  }
  return loops;
}

/** A loop from the stretch that the file draws first, and in that one's direction. */
function asWritten(steps: readonly Step[]): Step[] {
  const first = steps.reduce((best, { stretch }, j) => (inFileOrder(stretch, steps[best].stretch) < 0 ? j : best), 0);
  const turned = [...steps.slice(first), ...steps.slice(0, first)];
  return turned[0].forward
    ? turned
    : turned.map((_, j) => ({ stretch: turned.at(-j)!.stretch, forward: !turned.at(-j)!.forward }));
}

export function regionsOf(graph: Graph, rule: FillRule, budget: Budget, signs?: readonly number[]): Region[] {
  const { edges, vertices, touching } = graph;
  const { faces, count } = findFaces(
    edges.map(([first]) => first),
    vertices,
    budget.spend,
  );
  const filled = filledFaces(graph, faces, count, rule, signs);
  const connected = new Groups(count);
  faces.forEach((face, spoke) => filled[face] && filled[faces[spoke ^ 1]] && connected.join(face, faces[spoke ^ 1]));

  const loops = loopsOf(graph, (spoke) => filled[faces[spoke]]).flatMap((spokes) => {
    const steps = spokes.map((spoke) => ({ stretch: edges[spoke >> 1][0], forward: !(spoke & 1) }));
    let [area, length] = [0, 0];
    for (const { stretch, forward } of steps) {
      area += (forward ? 1 : -1) * areaShare(stretch.piece, steps[0].stretch.piece.start);
      length += chordLength(stretch.piece);
    }
    if (Math.abs(area) <= SLIVER * touching * length) return [];
    return [{ steps: asWritten(steps), isOuter: area > 0, region: connected.find(faces[spokes[0]]) }];
  });
  loops.sort((a, b) => Number(b.isOuter) - Number(a.isOuter) || inFileOrder(a.steps[0].stretch, b.steps[0].stretch));
  const regions = new Map<number, Region>();
  for (const { steps, isOuter, region } of loops) {
    const outline = makeOutline(outlineOf("outline", edgesOf(steps)));
    if (isOuter) regions.set(region, { outer: outline, holes: [] });
    else regions.get(region)?.holes.push(outline);
  }
  return [...regions.values()];
}
