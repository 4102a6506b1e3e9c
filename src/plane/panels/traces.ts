// Integrals over the boundary, from the polynomial that W is on each side of each panel.

import type { Integrand } from "../../engine.js";
import { briefPoint, ConvergenceError } from "../../errors.js";
import { chordLength, normalOn, pointOn, tangentOn } from "../../geometry/curves/piece.js";
import { bendValues, evaluateBend } from "../../kernels/bends.js";
import { BEND_TERMS, FIRST_BEND, HALF_CHORD, PANEL_SIZE } from "../../kernels/panels.js";
import { integrateAdaptively, type Integral } from "../../numerics/adaptive-quadrature.js";
import { legendreAt, legendreDerivative, panelTables } from "../../numerics/legendre.js";
import { END, span, spotAt, START, within } from "../../numerics/spots.js";
import { EPSILON, largest, sum } from "../../numerics/vectors.js";
import type { Point2 } from "../../types.js";
import type { Tip } from "./grading.js";
import { errorOn } from "./graph.js";
import type { Mesh } from "./mesh.js";
import { realEdges } from "./mirror.js";
import type { State } from "./superpose.js";

/** Rings of ratio 4 round a corner whose integrals shrink by less than this add up to infinity. */
const DIVERGENT = 0.98;

/** The mean of u over the length of the boundary, both sides of a slit included. */
export function boundaryMean(mesh: Mesh, { field }: State): number {
  let [integral, length] = [0, 0];
  mesh.panels.forEach(({ edge, order }, k) => {
    const { owner, permittivity } = mesh.layout.edges[edge];
    const weights = panelTables(order).integrals.subarray(-2 * order - 1);
    for (let i = 0; i < 4 * order + 2 && owner >= 0; i++) {
      const sample = mesh.firstSamples[k] + (i >> 1);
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

/** The integral over one side of panel k, to within `allowed` or, if that is more, what rounding does to it. */
function integrateOn(
  mesh: Mesh,
  field: Float64Array,
  k: number,
  side: number,
  f: Integrand<Point2>,
  allowed: number,
  noise: number,
): Integral {
  const g = integrandOn(mesh, field, k, side, f);
  const slope = (noise * mesh.panels[k].order ** 2) / mesh.length(k);
  const moved = integrandOn(mesh, field, k, side, (own) =>
    f({ ...own, value: own.value + noise, gradient: [own.gradient[0] + slope, own.gradient[1] - slope / 2] }),
  );
  const rounding = Math.min(Math.abs(moved(0.3) - g(0.3)), Math.abs(moved(-0.4) - g(-0.4)));
  const aim = (size: number): number =>
    allowed + 4 * rounding + (16 * EPSILON * size * mesh.layout.magnitude) / mesh.layout.size;
  const found = integrateAdaptively((t) => g(t - 1), 2, 1, aim);
  // An f of the point alone can cancel too, as x² + y² − 1 does on the unit circle.
  const fromCoordinates = 16 * EPSILON * Math.max(1, mesh.layout.magnitude) * mesh.length(k);
  if (allowed === Infinity || found.error <= 100 * aim(found.size) + fromCoordinates) return found;
  const { edge, from, to } = mesh.panels[k];
  const point = pointOn(mesh.layout.edges[edge].piece, within(from, to, spotAt(found.worst - 1)));
  throw new ConvergenceError(
    `integrate: the function is infinite, noisy or varies too fast near ${briefPoint(point, mesh.layout.size)}.`,
    undefined,
    { point },
  );
}

/**
 * An integrand that is infinite at a corner, such as |∇u|², has much of its integral where the panels stop. So the
 * integral outside a radius r is extrapolated to r = 0 by Richardson's rule, from radii at which the panels still hold
 * half the digits. With k factors of the gradient it misses r^e, where e = 1 − k (1 − λ); u's linear term and its next
 * singular one add 1 − λ and λ to that. `parts` are the outer radius and the integral of each panel, from the corner
 * out. Returns what their sum gains.
 */
function tailCorrection(parts: readonly [number, number][], radius: number, exponent: number): number {
  const upTo = (limit: number): number =>
    sum(parts.filter(([outer]) => outer < 1.01 * limit).map(([, integral]) => integral));
  const radii: number[] = [];
  for (let r = 4 * parts[0][0]; r < 1.01 * parts[parts.length - 1][0]; r *= 4) radii.push(r);
  const first = Math.max(
    0,
    Math.min(
      radii.length - 5,
      radii.findLastIndex((r) => r < radius / 4),
    ),
  );
  let gains = radii.slice(first, first + 5).map((r) => -upTo(r));
  const ratio = (gains[0] - gains[1]) / (gains[1] - gains[2]);
  if (!(ratio > 0)) return 0;
  if (ratio >= DIVERGENT) return Infinity;
  const seen = -Math.log(ratio) / Math.log(4);
  const factors = (1 - seen) / (1 - exponent);
  const leading = 1 - Math.round(factors) * (1 - exponent);
  const later = [1 - exponent, exponent, 2 - 2 * exponent].filter(
    (own, k, all) => all.findIndex((other) => Math.abs(other - own) < 1e-9) === k,
  );
  const powers =
    Math.abs(factors - Math.round(factors)) < 0.2 && leading > 0
      ? [leading, ...later.map((own) => leading + own)]
      : [seen];
  for (const power of powers.slice(0, gains.length - 1))
    gains = gains.slice(1).map((outer, j) => (gains[j] - outer / 4 ** power) / (1 - 4 ** -power));
  return gains[0];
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
  const noise = 16 * EPSILON * largest(field);
  const sides = layout.edges.slice(0, realEdges(layout)).flatMap(({ owner, permittivity }, edge) => {
    if (owner < 0 || (boundary !== undefined && layout.conditions[owner].index !== boundary)) return [];
    const ks = Array.from({ length: firstPanels[edge + 1] - firstPanels[edge] }, (_, j) => firstPanels[edge] + j);
    return [0, 1]
      .filter((side) => permittivity[side] > 0)
      .map((side) => ({ edge, side, ks, first: ks.map((k) => integrateOn(mesh, field, k, side, f, Infinity, noise)) }));
  });
  const allowed = Math.max(precision / 100, 1e-15) * sum(sides.map(({ first }) => sum(first.map(({ size }) => size))));
  return sum(
    sides.map(({ edge, side, ks, first }) => {
      const integrals = ks.map(
        (k, j) => (first[j].error <= allowed ? first[j] : integrateOn(mesh, field, k, side, f, allowed, noise)).value,
      );
      return [0, 1].reduce((total, end) => {
        const { exponent, core } = tips[2 * edge + end];
        const all = ks.map((k, j): [number, number] => [end ? panels[k].from[1] : panels[k].to[0], integrals[j]]);
        const parts = (end ? all.reverse() : all).filter(([outer]) => outer <= 0.5);
        if (!(exponent < 1 || core > 0) || !(Math.abs(parts[0]?.[1]) > 1e4 * allowed)) return total;
        const radius = precision ** (0.5 / Math.min(1, exponent));
        const correction = tailCorrection(
          parts,
          Math.max(radius, core / chordLength(layout.edges[edge].piece)),
          exponent,
        );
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
