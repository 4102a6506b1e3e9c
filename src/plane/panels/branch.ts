// A density on a mesh as a harmonic function: what its evaluator needs, and its values on an edge.

import type { Branch } from "../../engine.js";
import { InputError } from "../../errors.js";
import { normalOn, offsetOn, spotOf } from "../../geometry/curves/piece.js";
import { thickness } from "../../geometry/shape.js";
import { HALF_CHORD, PANEL_SIZE } from "../../kernels/panels.js";
import { legendreDerivative } from "../../numerics/legendre.js";
import { span, type Spot } from "../../numerics/spots.js";
import { EPSILON, largest, TWO_PI } from "../../numerics/vectors.js";
import { PanelField, type PanelSnapshot } from "../evaluate/panel-field.js";
import type { Analytic } from "../evaluate/panel-sources.js";
import { movePoint } from "../multipole/panel-tree.js";
import type { Tip } from "./grading.js";
import { imbalanceAt } from "./loads.js";
import type { Mesh } from "./mesh.js";
import { realEdges } from "./mirror.js";
import type { State } from "./superpose.js";

/** The expansions of the evaluator may add this share of the error estimate. */
const TRUNCATION_SHARE = 1 / 100;

type Density = Pick<State, "shapes" | "constant" | "gradient" | "origin">;

/**
 * W′ is the Cauchy integral of dτ/dz, with a pole wherever μ jumps. Where an edge is smooth, the two panels at a joint
 * are given one value of dτ/dz, the longer one's for the most part; a step there would make W′ infinite.
 */
function slopeOf(
  mesh: Mesh,
  { shapes, gradient }: Density,
  terms: Float64Array,
  isSmooth: (joint: number) => boolean,
): Analytic {
  const { firstTerms, scale, tree } = mesh;
  const slopes = new Float64Array(terms.length);
  mesh.panels.forEach((_, k) => {
    const series = legendreDerivative(terms.subarray(firstTerms[k], firstTerms[k + 1]));
    const [x, y] = tree.panels.subarray(PANEL_SIZE * k + HALF_CHORD);
    const factor = 1 / (x * x + y * y) / scale;
    for (let i = 0; i < series.length; i += 2) {
      slopes[firstTerms[k] + i] = factor * (series[i] * x + series[i + 1] * y);
      slopes[firstTerms[k] + i + 1] = factor * (series[i + 1] * x - series[i] * y);
    }
  });
  const poles: number[] = [];
  const least = 64 * EPSILON * largest(shapes);
  mesh.joints.forEach((joint, v) => {
    const step = imbalanceAt(mesh, joint, shapes);
    if (Math.abs(step) > least && v < mesh.layout.vertices.length)
      poles.push(...mesh.layout.vertices[v].map((x) => x / scale), 0, step / TWO_PI / scale);
    if (joint.length !== 2 || !isSmooth(v)) return;
    const lengths = joint.map((end) => mesh.length(end >> 1) / mesh.panels[end >> 1].order ** 2);
    for (let part = 0; part < 2; part++) {
      let mismatch = 0;
      for (const end of joint)
        for (
          let i = firstTerms[end >> 1] + part, sign = end & 1 ? -1 : 1;
          i < firstTerms[(end >> 1) + 1];
          i += 2, sign *= end & 1 ? 1 : -1
        )
          mismatch += sign * slopes[i];
      joint.forEach((end, n) => {
        // The two highest terms change this end alone, and leave the panel's far field as it is.
        const change = ((end & 1 ? 1 : -1) * mismatch * lengths[1 - n]) / (lengths[0] + lengths[1]) / 2;
        const top = firstTerms[(end >> 1) + 1] - 2 + part;
        const sign = end & 1 || mesh.panels[end >> 1].order % 2 === 0 ? 1 : -1;
        slopes[top] += sign * change;
        slopes[top - 2] += (end & 1 ? 1 : -sign) * change;
      });
    }
  });
  return {
    terms: slopes,
    logs: new Float64Array(mesh.panels.length),
    poles: Float64Array.from(poles),
    linear: Float64Array.of(gradient[0], -gradient[1], 0, 0, 0, 0),
  };
}

export interface FieldOptions {
  readonly errorEstimate: number;
  readonly tips: readonly Tip[];
  /** Whether each vertex is a smooth joint. */
  readonly flat: readonly boolean[];
  readonly bounded: boolean;
  readonly mean: boolean;
  /** The vertices at which a Kutta condition holds, with their exponents. */
  readonly smoothed?: readonly (readonly [number, number])[];
}

export function snapshotOf(
  mesh: Mesh,
  density: Density,
  { errorEstimate, tips, flat, bounded, mean, smoothed }: FieldOptions,
): PanelSnapshot {
  const { layout, scale } = mesh;
  const { shapes, constant, gradient, origin } = density;
  const { terms, logs } = mesh.sourcesOf(shapes);
  const linear = Float64Array.of(
    constant,
    0,
    gradient[0] * scale,
    -gradient[1] * scale,
    origin[0] / scale,
    origin[1] / scale,
  );
  const cores = new Map<number, number[]>();
  const singular = new Set<number>();
  tips.forEach(({ core, exponent }, spoke) => {
    const v = layout.edges[spoke >> 1].ends[spoke & 1];
    if (core > 0) cores.set(v, [...[...layout.vertices[v], core].map((x) => x / scale), -1]);
    if (exponent < 1.5) singular.add(v);
  });
  // There the term in r^λ is only an error, which would swamp the gradient within this radius. The next is in r^2λ.
  for (const [v, exponent] of smoothed ?? [])
    cores.set(v, [
      ...layout.vertices[v].map((x) => x / scale),
      errorEstimate / (Math.hypot(...gradient) * scale),
      2 * exponent - 1,
    ]);
  const margin = layout.conditions.reduce(
    (most, { shape }) => Math.max(most, thickness({ ...shape.data, magnitude: layout.magnitude })),
    0,
  );
  const budget = Math.max(TRUNCATION_SHARE * errorEstimate, EPSILON * largest(shapes));
  const sides = Uint8Array.from(
    mesh.panels,
    ({ edge }) => Math.sign(layout.edges[edge].permittivity[0]) + 2 * Math.sign(layout.edges[edge].permittivity[1]),
  );
  return {
    dimension: 2,
    panels: { ...mesh.tree, sides, exterior: layout.exterior },
    scale,
    value: { terms, logs, poles: new Float64Array(0), linear },
    slope: slopeOf(mesh, density, terms, (v) => (flat[v] ?? true) && !singular.has(v)),
    budget,
    precision: Math.min(1e-8, budget / largest(shapes) / 10 || 0),
    thickness: margin / scale,
    mean,
    bounded,
    floor: (layout.ground ?? -Infinity) - margin,
    cores: Float64Array.from([...cores.values()].flat()),
    logarithmic: false,
    cuts: new Float64Array(0),
    paired: false,
  };
}

/** The panel and the spot at which a condition's boundary has a parameter. */
function locate(
  { layout, panels, firstPanels }: Mesh,
  owner: number,
  given: number,
): { k: number; spot: Spot } | undefined {
  const t = layout.conditions[owner].shape.options.closed ? given - TWO_PI * Math.floor(given / TWO_PI) : given;
  const edges = layout.edges.slice(0, realEdges(layout));
  const edge = edges.findLastIndex(({ owner: own, piece }) => own === owner && piece.from <= t && t <= piece.to);
  if (edge < 0) return undefined;
  const spot = spotOf(edges[edge].piece, t);
  let k = firstPanels[edge];
  while (k + 1 < firstPanels[edge + 1] && span(spot, panels[k].to) <= 0) k++;
  return { k, spot };
}

/** `towards` gives, for a condition, 1 if the series runs against its boundary's own normal and −1 if along it. */
export function branchOf(
  mesh: Mesh,
  snapshot: PanelSnapshot,
  towards: (owner: number) => number,
  field = new PanelField(snapshot),
): Branch<number> {
  const { layout, scale } = mesh;
  const series = (t: number, order: number, owner: number): Float64Array => {
    const found = locate(mesh, owner, t);
    if (!found || order > 2) {
      throw new InputError(
        found
          ? `normalSeries: the order is ${order}. The terms past U1 need smooth closed curves with smooth Dirichlet or Neumann data, and nothing else in the problem. Use alongNormal for values.`
          : `The parameter ${t} is on a stretch that does not border the domain.`,
      );
    }
    const { piece } = layout.edges[mesh.panels[found.k].edge];
    const side = towards(owner) * layout.conditions[owner].shape.normalSide;
    const position = new Float64Array(4);
    const [x, y] = offsetOn(piece, found.spot);
    movePoint(
      [...(found.spot[0] <= found.spot[1] ? piece.start : piece.end).map((own) => own / scale), 0, 0],
      0,
      x / scale,
      y / scale,
      position,
      0,
    );
    const [value] = field.beside(found.k, side, position, 0);
    if (order === 1) return Float64Array.of(value);
    const [gx, gy] = field.beside(found.k, side, position, 1);
    const [nx, ny] = normalOn(piece, found.spot, -side);
    return Float64Array.of(value, gx * nx + gy * ny);
  };
  return { evaluator: field, snapshot, series };
}
