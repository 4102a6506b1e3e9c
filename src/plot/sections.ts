// The curves in which a slice cuts a surface: level curves of one coordinate, traced in the surface's parameter.

import { anglesOf, directionFromPole } from "../numerics/rotation.js";
import type { Angles, Point2 } from "../types.js";
import { levelCurves } from "./level-curves.js";
import { between, clip, flatten, type Line } from "./lines.js";
import type { Body } from "./subject.js";
import type { View } from "./view.js";

/** The pole of the grid is in no special place, so that a plane of symmetry does not cut along the grid's seam. */
const POLE: Angles = [1.1, 0.7];
const SECANT_STEPS = 12;

export function sectionOf({ shape }: Body, view: View): Line[] {
  const { axis, at } = view.slice!;
  const pixel = Math.abs(view.steps[0]);
  const rings = Math.max(12, Math.min(32, Math.round(shape.data.scale / pixel / 3)));
  const size = { width: 2 * rings + 1, height: rings + 1 };
  const pointAt = ([i, j]: Point2): readonly number[] =>
    shape.point(anglesOf(directionFromPole([(Math.PI * (j - 0.5)) / rings, (Math.PI * (i - 0.5)) / rings], POLE)));
  const heightAt = (node: Point2): number => pointAt(node)[axis] - at;

  /** Where the line through two nodes meets the slice, by the secant method. Failing that, the first of them. */
  function onSlice(first: Point2, second: Point2): Point2 {
    let [a, b, below, above] = [first, second, heightAt(first), heightAt(second)];
    for (let step = 0; step < SECANT_STEPS && Math.abs(above) > pixel / 1000 && above !== below; step++) {
      [a, b, below] = [b, between(a, b, below / (below - above)), above];
      if (Math.hypot(b[0] - first[0], b[1] - first[1]) > 1) return first;
      above = heightAt(b);
    }
    return b;
  }

  /** The point of the curve that is straight across from the middle of two others. */
  function halfway(a: Point2, b: Point2): Point2 {
    const [i, j] = between(a, b, 0.5);
    return onSlice([i, j], [i + (b[1] - a[1]) / 16, j - (b[0] - a[0]) / 16]);
  }

  const heights = new Float64Array(size.width * size.height).map((_, k) =>
    heightAt([(k % size.width) + 0.5, Math.floor(k / size.width) + 0.5]),
  );
  return levelCurves(heights, size, 0).flatMap((rough) => {
    // Each vertex lies on a line of the grid, and moves along it.
    const nodes = rough.map(([i, j]) => onSlice([i, j], i % 1 === 0.5 ? [i, j + 0.01] : [i + 0.01, j]));
    return clip(
      flatten(nodes, (node) => view.pixelOf(pointAt(node)), halfway, view),
      view,
    );
  });
}
