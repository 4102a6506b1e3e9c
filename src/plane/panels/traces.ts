// Integrals over the boundary, from the polynomial that W is on each side of each panel.

import type { Integrand } from "../../engine.js";
import { chordLength, normalOn, pointOn, tangentOn } from "../../geometry/curves/piece.js";
import { bendValues, evaluateBend } from "../../kernels/bends.js";
import { BEND_TERMS, FIRST_BEND, HALF_CHORD, PANEL_SIZE } from "../../kernels/panels.js";
import { gaussRule } from "../../numerics/gauss.js";
import { legendreAt, legendreDerivative, panelTables } from "../../numerics/legendre.js";
import { END, span, spotAt, START, within } from "../../numerics/spots.js";
import { sum } from "../../numerics/vectors.js";
import type { Point2 } from "../../types.js";
import type { Tip } from "./grading.js";
import { errorOn } from "./graph.js";
import type { Mesh } from "./mesh.js";
import { realEdges } from "./mirror.js";
import type { State } from "./superpose.js";

/** The halves of a stretch are split again at most this often, which takes a jump in the integrand to rounding. */
const MOST_DEPTH = 48;
const MOST_SPLITS = 1 << 16;
/** Rings of ratio 4 round a corner whose integrals shrink by less than this add up to infinity. */
const DIVERGENT = 0.98;

/** The mean of u over the length of the boundary, both sides of a slit included. */
export function boundaryMean(mesh: Mesh, { field }: State): number {
  let [integral, length] = [0, 0];
  mesh.panels.forEach(({ edge, order }, k) => {
    const { owner, permittivity } = mesh.layout.edges[edge];
    const weights = panelTables(order).integrals.subarray(2 * order * order);
    for (let i = 0; i < 2 * order && owner >= 0; i++) {
      const sample = mesh.firstSamples[k] + (i | 1);
      const weight = permittivity[i & 1] > 0 ? weights[i >> 1] * mesh.speeds[sample] : 0;
      integral += weight * field[4 * sample + 2 * (i & 1)];
      length += weight;
    }
  });
  return integral / length;
}

/** The integrand on one side of panel k, for each unit of the panel's parameter s. */
function integrandOn(
  mesh: Mesh,
  field: Float64Array,
  k: number,
  side: number,
  f: Integrand<Point2>,
): (s: number) => number {
  const { edge, from, to, order } = mesh.panels[k];
  const { piece } = mesh.layout.edges[edge];
  const { panels, bends } = mesh.tree;
  const p = PANEL_SIZE * k;
  const [shapes, series, value] = [2 * order + 2, 2 * order + 2, 2].map((length) => new Float64Array(length));
  for (const part of [0, 1]) mesh.addShapes(k, (sample) => field[4 * sample + 2 * side + part], shapes, part);
  mesh.toLegendre(k, shapes, series, 0);
  const slope = legendreDerivative(series);
  const [dx, dy] = [panels[p + HALF_CHORD], panels[p + HALF_CHORD + 1]];
  const factor = 1 / (dx * dx + dy * dy) / mesh.scale;
  return (s) => {
    evaluateBend(bends, panels[p + FIRST_BEND], panels[p + BEND_TERMS], s);
    const [x, y] = [s + (1 - s * s) * bendValues[0], (1 - s * s) * bendValues[1]];
    const [re, im] = legendreAt(slope, x, y, value);
    const spot = within(from, to, spotAt(s));
    const gradient: Point2 = [factor * (re * dx + im * dy), factor * (re * dy - im * dx)];
    const sample = {
      point: pointOn(piece, spot),
      normal: normalOn(piece, spot, 1 - 2 * side),
      value: legendreAt(series, x, y, value)[0],
      gradient,
    };
    return f(sample) * span(from, to) * Math.hypot(...tangentOn(piece, spot));
  };
}

/** Gauss' rule on n nodes from a to b, for the function and for its size. */
function gauss(f: (s: number) => number, n: number, a: number, b: number): [integral: number, size: number] {
  const { nodes, weights } = gaussRule(n);
  const terms = nodes.map((node, j) => (weights[j] * (b - a) * f((a + b + node * (b - a)) / 2)) / 2);
  return [sum(terms), sum(terms.map(Math.abs))];
}

/**
 * An integrand that is infinite at a corner, such as |∇u|², has much of its integral where the panels stop. Its rings
 * of ratio 4 form a geometric series, which is summed from a radius where the panels still hold half the digits.
 * `parts` are the outer radius and the integral of each panel, from the corner out. Returns what the sum gains.
 */
function tailCorrection(parts: readonly [number, number][], radius: number): number {
  const upTo = (limit: number): number =>
    sum(parts.filter(([outer]) => outer < 1.01 * limit).map(([, integral]) => integral));
  const outermost = parts[parts.length - 1][0];
  let middle = 16 * parts[0][0];
  if (4 * middle > 1.01 * outermost) return 0;
  while (middle < radius && 16 * middle < 1.01 * outermost) middle *= 4;
  const [inner, outer] = [upTo(middle) - upTo(middle / 4), upTo(4 * middle) - upTo(middle)];
  const ratio = inner / outer;
  return ratio >= DIVERGENT ? Infinity : ratio > 0 ? inner / (1 - ratio) - upTo(middle) : 0;
}

/** The integral by length over one boundary, or over all. `precision` is the solution's relative error. */
export function integrateOver(
  mesh: Mesh,
  { field }: State,
  tips: readonly Tip[],
  precision: number,
  f: Integrand<Point2>,
  boundary?: number,
): number {
  const { layout, panels, firstPanels } = mesh;
  const sides = layout.edges.slice(0, realEdges(layout)).flatMap(({ owner, permittivity }, edge) =>
    owner < 0 || (boundary !== undefined && layout.conditions[owner].index !== boundary)
      ? []
      : [0, 1]
          .filter((side) => permittivity[side] > 0)
          .map((side) => {
            const ks = Array.from(
              { length: firstPanels[edge + 1] - firstPanels[edge] },
              (_, j) => firstPanels[edge] + j,
            );
            return {
              edge,
              side,
              ks,
              first: ks.map((k) => gauss(integrandOn(mesh, field, k, side, f), panels[k].order + 4, -1, 1)),
            };
          }),
  );
  const allowed = Math.max(precision / 100, 1e-15) * sum(sides.map(({ first }) => sum(first.map(([, size]) => size))));
  let splits = 0;
  const refined = (g: (s: number) => number, n: number, a: number, b: number, whole: number, depth: number): number => {
    const middle = (a + b) / 2;
    const [[left], [right]] = [gauss(g, n, a, middle), gauss(g, n, middle, b)];
    if (Math.abs(left + right - whole) <= allowed || depth === MOST_DEPTH || ++splits > MOST_SPLITS)
      return left + right;
    return refined(g, n, a, middle, left, depth + 1) + refined(g, n, middle, b, right, depth + 1);
  };
  return sum(
    sides.map(({ edge, side, ks, first }) => {
      const integrals = ks.map((k, j) =>
        refined(integrandOn(mesh, field, k, side, f), panels[k].order + 4, -1, 1, first[j][0], 0),
      );
      return [0, 1].reduce((total, end) => {
        const { exponent, core } = tips[2 * edge + end];
        const all = ks.map((k, j): [number, number] => [end ? panels[k].from[1] : panels[k].to[0], integrals[j]]);
        const parts = (end ? all.reverse() : all).filter(([outer]) => outer <= 0.5);
        if (!(exponent < 1 || core > 0) || !(Math.abs(parts[0]?.[1]) > 1e4 * allowed)) return total;
        const radius = precision ** (0.5 / Math.min(1, exponent));
        const correction = tailCorrection(parts, Math.max(radius, core / chordLength(layout.edges[edge].piece)));
        if (correction < Infinity) return total + correction;
        throw errorOn(
          { ...layout, where: "integrate" },
          layout.edges[edge],
          end ? END : START,
          (place) =>
            `the integral is infinite: the integrand grows as 1/r or faster towards ${place}, where ${core > 0 ? "the data jump" : "the gradient is singular"}.`,
        );
      }, sum(integrals));
    }),
  );
}
