// The Neumann–Poincaré operator on panels; see numerics/plasmons/operator.ts.
//
// A density is the coefficients of each panel's shapes in q = ∫ σ ds, from the second on: its charge, and then the
// Legendre terms of σ. The flux through a stretch is the rise of v along it, so Kσ is the mean of v on the two sides,
// interpolated at the Lobatto nodes, and needs no derivative.

import type { Accuracy } from "../../engine.js";
import { brief, briefPoint, InputError, type Fault } from "../../errors.js";
import { heading } from "../../geometry/curves/arrangement.js";
import { parameterOn, pointOn } from "../../geometry/curves/piece.js";
import { SAMPLE_SIZE } from "../../kernels/panel-sums.js";
import { gaussRule } from "../../numerics/gauss.js";
import { legendreValues } from "../../numerics/legendre.js";
import type { Bodies, Evaluation, Operator, Resolution } from "../../numerics/plasmons/operator.js";
import { END, span, spotAt, START, within, type Spot } from "../../numerics/spots.js";
import { addScaled, EPSILON, largest, sum } from "../../numerics/vectors.js";
import type { Complex, Point2 } from "../../types.js";
import { PanelField } from "../evaluate/panel-field.js";
import { gradientAims, shapeFlaw } from "./assess.js";
import { snapshotOf } from "./branch.js";
import { firstPanels, refinePanel, SHORTEST, type Tip } from "./grading.js";
import type { Layout, PathCondition } from "./graph.js";
import { layOut } from "./layout.js";
import { uniformField } from "./loads.js";
import { Mesh, type Panel } from "./mesh.js";
import { gradeNarrows } from "./narrows.js";
import { accuracyFor, planOf } from "./solve.js";
import { Sums } from "./system.js";

const MOST_NODES = 1 << 18;
/** More panels cost little beside a new Krylov space, except at a corner. */
const MARGIN = 1e4;
const CORNER_MARGIN = 10;
/** With corners the fast sums start at this share of the tolerance. Without, faint modes need all their digits. */
const SUM_SHARE = 1e-4;
/** The modes of a gap have several waves where a conductor's charge has one peak. */
const GAP_FINENESS = 5;
/**
 * A bent panel's density is interpolated by a series in ζ, which leaves it a false real part, and K false eigenvalues.
 * So there it has only this share of the panel's order, or the second where true eigenvalues are fainter still.
 */
const BENT_SHARE = 0.7;
const CLEAN_SHARE = 0.5;

interface Outline {
  readonly layout: Layout;
  /** For each edge, 1 if its body is on the left, and otherwise −1. */
  readonly sides: readonly number[];
  /** For each vertex, |1 − angle / π|, or 0 where it is smooth. */
  readonly turns: readonly number[];
}

/**
 * At a corner u varies as r^ν, where sin(aνπ) / sin(νπ) = ±2λ and a is its turn. Returns the least Re ν. Along
 * νπ = x + iy the ratio's size falls with y, and its angle at a given size rises with x, so two bisections find it.
 */
function exponentAt(a: number, { re, im }: Complex): number {
  const bisect = (high: number, isBelow: (value: number) => boolean): number => {
    let low = 0;
    for (let k = 0; k < 24; k++) if (isBelow(low + (high /= 2))) low += high;
    return low + high;
  };
  const size = (x: number, y: number): number => Math.hypot(Math.sin(x), Math.sinh(y));
  const angle = (x: number, y: number): number => Math.atan2(Math.cos(x) * Math.tanh(y), Math.sin(x));
  return bisect(1, (nu) => {
    const x = Math.PI * nu;
    const isLarger = (y: number): boolean => size(a * x, a * y) > 2 * Math.hypot(re, im) * size(x, y);
    const y = bisect(300, isLarger);
    return !isLarger(0) || angle(a * x, a * y) - angle(x, y) < Math.atan2(Math.abs(im), Math.abs(re));
  });
}

function faultOn({ edges, size }: Layout, edge: number, spot: Spot, message: (place: string) => string): Fault {
  const { piece, owner } = edges[edge];
  const point = pointOn(piece, spot);
  return {
    message: message(briefPoint(point, size)),
    point,
    parameter: parameterOn(piece, spot),
    boundaryIndex: owner,
  };
}

class PanelOperator implements Operator {
  readonly n: number;
  readonly normals: Float64Array[];
  readonly moments: Float64Array[];
  private readonly mesh: Mesh;
  private readonly sums: Sums;
  /** Where each panel's coefficients start in a density, and last their number. */
  private readonly starts = [0];
  /** Each panel's body, and its share of that body's length. */
  private readonly owners: number[];
  private readonly shares: number[];

  constructor(
    private readonly outline: Outline,
    panels: readonly Panel[],
    private readonly tips: readonly Tip[],
    private readonly precision: number,
    private readonly bentShare = BENT_SHARE,
  ) {
    const { edges, conditions } = outline.layout;
    const mesh = (this.mesh = new Mesh(outline.layout, panels));
    const lengths = conditions.map(() => 0);
    this.sums = new Sums(mesh, precision);
    this.n = mesh.nodes;
    this.owners = panels.map(({ edge, order }, k) => {
      const { piece, owner } = edges[edge];
      this.starts.push(this.starts[k] + Math.ceil(order * (piece.bend.length > 0 ? bentShare : 1)));
      // Level 0 marks the Lobatto nodes.
      for (let i = 0; i <= 2 * order; i++) mesh.samples[SAMPLE_SIZE * (mesh.firstSamples[k] + i) + 3] = i & 1;
      lengths[owner] += mesh.length(k);
      return owner;
    });
    this.shares = this.owners.map((owner, k) => mesh.length(k) / lengths[owner]);
    const fields = [this.positions([1, 0]), this.positions([0, 1])];
    this.normals = fields.map((field) => this.fluxOf(field, 1));
    this.moments = fields.map((field) => this.integralsOf(field));
  }

  /** The field of a uniform gradient, from the middle of each body. */
  private positions(gradient: Point2): Float64Array {
    const { mesh } = this;
    const { conditions, vertices } = mesh.layout;
    const field = uniformField(mesh, 0, gradient, vertices[0]);
    this.owners.forEach((owner, k) => {
      const [x, y] = conditions[owner].shape.data.origin.map((own, i) => own - vertices[0][i]);
      for (let s = mesh.firstSamples[k]; s < mesh.firstSamples[k + 1]; s++)
        field[4 * s] = field[4 * s + 2] -= gradient[0] * x + gradient[1] * y;
    });
    return field;
  }

  private shapesOf(density: Float64Array): Float64Array {
    const { mesh, starts } = this;
    const shapes = new Float64Array(mesh.firstTerms.at(-1)!);
    mesh.panels.forEach((_, k) => {
      for (let i = starts[k], slot = mesh.firstTerms[k] + 3; i < starts[k + 1]; i++, slot += 2)
        shapes[slot] = density[i];
    });
    return shapes;
  }

  /** `sign` times the mean outward flux of a field, as a density. */
  private fluxOf(field: Float64Array, sign: number): Float64Array {
    const { mesh, starts, outline } = this;
    const shapes = new Float64Array(mesh.firstTerms.at(-1)!);
    const density = new Float64Array(starts.at(-1)!);
    mesh.panels.forEach(({ edge }, k) => {
      const first = 4 * mesh.firstSamples[k];
      const rise = (s: number): number => field[4 * s + 1] - field[first + 1] + (field[4 * s + 3] - field[first + 3]);
      mesh.addShapes(k, rise, shapes, mesh.firstTerms[k] + 1);
      for (let i = starts[k], slot = mesh.firstTerms[k] + 3; i < starts[k + 1]; i++, slot += 2)
        density[i] = (sign * outline.sides[edge] * shapes[slot]) / 2;
    });
    return this.neutralise(density);
  }

  /** The integral of a field's real part against each coefficient's density, by Gauss' rule. */
  private integralsOf(field: Float64Array): Float64Array {
    const { mesh, starts } = this;
    const out = new Float64Array(starts.at(-1)!);
    mesh.panels.forEach(({ order }, k) => {
      const { nodes, weights } = gaussRule(order);
      const own = out.subarray(starts[k], starts[k + 1]);
      nodes.forEach((node, g) => {
        const s = 4 * (mesh.firstSamples[k] + 2 * g + 1);
        addScaled(own, (weights[g] * (field[s] + field[s + 2])) / 2, legendreValues(-node, own.length - 1));
      });
      own[0] /= 2;
    });
    return out;
  }

  neutralise(density: Float64Array): Float64Array {
    const { owners, starts, shares } = this;
    const charges = this.mesh.layout.conditions.map(() => 0);
    owners.forEach((owner, k) => (charges[owner] += density[starts[k]]));
    owners.forEach((owner, k) => (density[starts[k]] -= shares[k] * charges[owner]));
    return density;
  }

  apply(density: Float64Array, withEnergy = false): Float64Array[] {
    const field = this.sums.fieldOf(this.shapesOf(density), Number(withEnergy));
    return [this.fluxOf(field, -1), ...(withEnergy ? [this.integralsOf(field)] : [])];
  }

  smooth(waves: number, random: () => number): Float64Array {
    const { panels, layout, firstSamples, parameters, samples } = this.mesh;
    const top = Math.floor(waves);
    const terms = layout.conditions.map(() => new Float64Array(top).map(random));
    const field = new Float64Array(samples.length);
    panels.forEach(({ edge, from, to }, k) => {
      const { piece, owner } = layout.edges[edge];
      for (let s = firstSamples[k]; s < firstSamples[k + 1]; s++) {
        const t = parameterOn(piece, within(from, to, spotAt(parameters[s])));
        field[4 * s + 1] = Math.sin(top * t + Math.PI * waves + 1);
        terms[owner].forEach((term, j) => (field[4 * s + 1] += (term * Math.sin((j + 1) * t + 99 * term)) / 2 / top));
      }
    });
    return this.fluxOf(field, 1);
  }

  /** A panel's own field is exact at any distance, which leaves the fast sums. */
  errorOn(): number {
    return this.precision - EPSILON;
  }

  cleaner(): Operator {
    return new PanelOperator(this.outline, this.mesh.panels, this.tips, this.precision, CLEAN_SHARE);
  }

  /** A panel's error is what its last two terms add to q. The lower terms are orthogonal to it. */
  resolve(densities: readonly Float64Array[]): Resolution {
    const { mesh, starts, outline } = this;
    const { layout, turns } = outline;
    const sizes = new Float64Array(starts.at(-1)!);
    for (const density of densities)
      for (let i = 0; i < sizes.length; i++) sizes[i] = Math.max(sizes[i], Math.abs(density[i]));
    const heightFrom = (k: number, first: number): number => {
      let height = 0;
      for (let j = first; j < starts[k + 1] - starts[k]; j++) height += sizes[starts[k] + j] / (j + 1);
      return height;
    };
    const degrees = mesh.panels.map((_, k) => starts[k + 1] - starts[k]);
    const errors = degrees.map((degree, k) => heightFrom(k, Math.max(1, degree - 2)));
    const middles = degrees.map((degree, k) => heightFrom(k, (degree - 1) >> 1));
    const shapes = this.shapesOf(sizes);
    const singular = largest(turns) > 0;
    /** The vertex that a panel touches, or −1. */
    const vertexOf = ({ edge, from, to }: Panel): number =>
      from[0] && to[1] ? -1 : layout.edges[edge].ends[Number(from[0] > 0)];
    return {
      errors,
      weights: degrees.map((degree, k) => degree * heightFrom(k, Math.max(0, degree - 3))),
      forGradients: singular ? undefined : gradientAims(mesh, shapes, 1),
      size: sum(degrees.map((_, k) => sizes[starts[k]])) / layout.conditions.length / 4,
      shapeError: shapeFlaw(mesh, shapes, singular).error,
      refine: (excess, lambda, ofSums) => {
        const exponents = turns.map((turn) => turn && exponentAt(turn, lambda));
        const tips = this.tips.map((tip, spoke) => ({
          ...tip,
          exponent: exponents[layout.edges[spoke >> 1].ends[spoke & 1]] || tip.exponent,
        }));
        // A deep grading is slow to solve, so it is begun only if the whole margin is within reach.
        const isTooDeep = (panel: Panel, k: number): boolean => {
          const room = SHORTEST / span(panel.from, panel.to);
          return excess[k] * room ** (exponents[vertexOf(panel)] || 1) > (room * room < SHORTEST ? 1 : CORNER_MARGIN);
        };
        if (mesh.panels.some(isTooDeep)) return undefined;
        const panels = mesh.panels.flatMap((panel, k) => {
          if (!(excess[k] > 1)) return [panel];
          const rate = Math.max(1.25, Math.min(5, (middles[k] / errors[k]) ** (2 / Math.max(1, degrees[k] - 3))));
          // A singular point at an end gives the last terms one sign there.
          const last = starts[k + 1] - 1;
          const worst = rate < 2 ? Math.sign(sum(densities.map((own) => own[last] * own[last - 1]))) : 0;
          const perOrder = rate ** (degrees[k] / panel.order);
          const finer = refinePanel(layout, tips, panel, {
            error: errors[k],
            excess: excess[k],
            worst,
            rate: perOrder,
          });
          // A lower order would bring the false eigenvalues back.
          return singular ? finer : finer.map((own) => ({ ...own, order: Math.max(own.order, panel.order) }));
        });
        const nodes = sum(panels.map(({ order }) => order));
        const precision = Math.max(EPSILON, this.precision / Math.max(1, ofSums * ofSums));
        const isNew = precision < this.precision || panels.some((panel, k) => panel !== mesh.panels[k]);
        return nodes <= MOST_NODES && isNew
          ? new PanelOperator(outline, panels, tips, precision, this.bentShare)
          : undefined;
      },
      blame: (k, lambda) => {
        const panel = mesh.panels[k];
        const turn = turns[vertexOf(panel)];
        return faultOn(layout, panel.edge, panel.from[0] ? panel.to : START, (place) =>
          turn
            ? `With so little loss, u varies as r^${brief(exponentAt(turn, lambda), 2)} at the corner ${place}, which panels cannot follow far enough. Add loss, round the corner, or loosen the tolerance.`
            : `${this.n} nodes do not resolve the charge near ${place}.`,
        );
      },
    };
  }

  sizeOf(density: Float64Array, [x, y]: readonly number[]): number {
    const field = this.sums.fieldOf(this.shapesOf(density), 1);
    const { vertices, size } = this.mesh.layout;
    const middle = [0, 1].map((i) => sum(vertices.map((vertex) => vertex[i])) / vertices.length);
    addScaled(field, -1, uniformField(this.mesh, 0, [x, y], [middle[0], middle[1]]));
    return Math.max(largest(field.filter((_, i) => i % 2 === 0)), (Math.hypot(x, y) * size) / 2);
  }

  evaluation(density: Float64Array, [x, y]: readonly number[], errorEstimate: number): Evaluation {
    const { mesh, tips } = this;
    const state = { shapes: this.shapesOf(density), constant: 0, gradient: [-x, -y], origin: [0, 0] } as const;
    const flat = this.outline.turns.map((turn) => turn === 0);
    const snapshot = snapshotOf(mesh, state, { errorEstimate, tips, flat, bounded: true, mean: false });
    return { branch: { snapshot, evaluator: new PanelField(snapshot) }, error: 0 };
  }
}

/** The bodies as conductors. What is refused at a place on one of them is a body that touches or nests. */
function layOutApart(where: string, conditions: readonly PathCondition[]): Layout {
  try {
    return layOut({ where, conditions, exterior: true });
  } catch (error) {
    if ((error as InputError).parameter === undefined) throw error;
    const { point, boundaryIndex } = error as InputError;
    const place = briefPoint(point!, conditions[0].shape.data.scale);
    throw new InputError(
      `${where}: body ${boundaryIndex} touches, crosses or lies inside another at ${place}.`,
      error as InputError,
    );
  }
}

/** The bodies are laid out as conductors, and then filled. */
export function planeBodies(where: string, conditions: readonly PathCondition[], accuracy: Accuracy): Bodies {
  const { layout: hollow, corners } = planOf(layOutApart(where, conditions), true);
  const sides = hollow.edges.map(({ permittivity }) => permittivity[1] - permittivity[0]);
  const layout = { ...hollow, edges: hollow.edges.map((edge) => ({ ...edge, permittivity: [1, 1] as const })) };
  const spotOn = (spoke: number): [number, Spot] => [spoke >> 1, spoke & 1 ? END : START];
  const turns = corners.map(({ fan, flat }) => {
    if (fan.length > 2) {
      const fault = faultOn(layout, ...spotOn(fan[0]), (place) => `${where}: a body touches itself at ${place}.`);
      throw new InputError(fault.message, fault);
    }
    const [first, second] = fan.map((spoke) => heading(layout.edges[spoke >> 1], spoke & 1));
    return flat || fan.length === 0 ? 0 : Math.abs(1 - Math.abs(first - second) / Math.PI);
  });
  const sharpest = largest(turns);
  const { tolerance } = accuracyFor(sharpest > 0, accuracy);
  const tips = layout.edges.flatMap(({ ends }) => ends.map((v) => ({ exponent: turns[v] ? 0.5 : Infinity, core: 0 })));
  const order = Math.min(20, Math.round(10 - Math.log10(tolerance)));
  const panels = gradeNarrows(layout, corners, firstPanels(layout, corners, tips, new Set(), order), GAP_FINENESS);
  const corner = sharpest
    ? {
        ...faultOn(layout, ...spotOn(corners[turns.indexOf(sharpest)].fan[0]), (place) => `The corner at ${place}`),
        reach: sharpest / 2,
      }
    : undefined;
  return {
    first: new PanelOperator(
      { layout, sides, turns },
      panels,
      tips,
      Math.max(EPSILON, corner ? SUM_SHARE * tolerance : 0),
    ),
    tolerance,
    margin: corner ? CORNER_MARGIN : MARGIN,
    corner,
  };
}
