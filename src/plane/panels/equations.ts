// The unknowns and the equations on the panels.
//
// u is the real part of W = u + iv, the Cauchy integral of τ = μ + iq over all edges, with the logarithms that make it
// Green's formula: μ is the jump in u from right to left, and dq/ds is the sum of ∂u/∂n out of both sides. Outside the
// domain W is constant, so the densities are no more singular than u itself.
//
//   edge        known   unknown   equation
//   Dirichlet   μ       q         u has its value at each Gauss node
//   Neumann     q       μ         the flux Δv between neighbouring Gauss nodes, across joints too, has its value
//   interface   μ = 0   q         ε Δv between neighbouring Lobatto nodes is the same on both sides
//   Robin               both      the condition, integrated between Lobatto nodes; on the other side as for Neumann
//
// Fluxes through segments need no derivative of W, and conserve charge exactly. This is a collocation form of the
// symmetric formulation (Sirtori, Meccanica 14, 1979), in which a slit is no different from any other edge.

import { SAMPLE_SIZE } from "../../kernels/panel-sums.js";
import { panelTables } from "../../numerics/legendre.js";
import type { Gauge } from "./gauge.js";
import { fixesFlux, fixesValue, kindOf } from "./graph.js";
import type { Mesh } from "./mesh.js";

/**
 * Two Dirichlet edges much closer than their nodes can hardly tell their charges apart, and collocation on both is
 * unstable. There the flux on the side outside the domain, which is 0, is added to each equation.
 */
const THIN = 0.5;

/** Hears a term of an equation: 2 × a sample + a side, and its weights on Re W and Im W. */
type AddTerm = (place: number, onRe: number, onIm: number) => void;

/** The side whose condition a one-sided edge or a slit imposes first. */
function homeSide(permittivity: readonly number[]): number {
  return permittivity[0] > 0 ? 0 : 1;
}

/**
 * The terms of `weight` times the flux misfit on one side of panel k, from sample i to sample j, in units of v. On a
 * Robin edge that includes ∫ (coefficient / ε) u ds.
 */
export function addFluxTerms(
  mesh: Mesh,
  k: number,
  side: number,
  i: number,
  j: number,
  weight: number,
  add: AddTerm,
): void {
  const { edge, order } = mesh.panels[k];
  const { owner, permittivity } = mesh.layout.edges[edge];
  const first = mesh.firstSamples[k];
  add(2 * (first + i) + side, 0, -weight);
  add(2 * (first + j) + side, 0, weight);
  const coefficient = owner < 0 || permittivity[side] === 0 ? 0 : mesh.layout.conditions[owner].coefficient;
  if (coefficient === 0) return;
  const { integrals } = panelTables(order);
  const factor = ((1 - 2 * side) * weight * coefficient) / permittivity[side];
  for (let g = 0, n = 2 * order + 1; g < n; g++)
    add(2 * (first + g) + side, factor * mesh.speeds[first + g] * (integrals[j * n + g] - integrals[i * n + g]), 0);
}

export class Equations {
  /** Equation i has the terms from `starts[i]`. Each term is three numbers, as `AddTerm` hears them. */
  readonly starts: Int32Array;
  readonly terms: Float64Array;
  /**
   * Unknown i is one shape, or two that meet at a joint. Each is four numbers: its panel or −1, the shape, and its
   * complex coefficient. Equation i lies on the same panels.
   */
  readonly atoms: Float64Array;

  constructor(
    private readonly mesh: Mesh,
    { pinned }: Gauge,
    /** tanh(κ w) for the nearest edge on both sides of each panel; see misfit.ts. */
    open: Float64Array,
  ) {
    const { layout, panels } = mesh;
    const starts = [0];
    const terms: number[] = [];
    const atoms: number[] = [];
    const add: AddTerm = (place, onRe, onIm) => void terms.push(place, onRe, onIm);
    const close = (k: number, shape: number, re: number, im: number, other = -1, otherShape = 0, otherRe = 0): void => {
      starts.push(terms.length / 3);
      atoms.push(k, shape, re, im, other, otherShape, otherRe, 0);
    };
    const edgeOf = (k: number): (typeof layout.edges)[number] => layout.edges[panels[k].edge];
    /** Brings a Robin equation's terms in u down to the size of the others. */
    const damping = (k: number, side: number): number => {
      const { owner, permittivity } = edgeOf(k);
      const load = (layout.conditions[owner].coefficient * mesh.length(k)) / panels[k].order;
      return permittivity[side] > 0 ? 1 / (1 + load / permittivity[side]) : 1;
    };
    const dipoleSide = (k: number): number =>
      homeSide(edgeOf(k).permittivity) ^ Number(kindOf(layout, edgeOf(k)) === "robin");

    panels.forEach(({ order }, k) => {
      const { permittivity } = edgeOf(k);
      const kind = kindOf(layout, edgeOf(k));
      const home = homeSide(permittivity);
      for (let j = 0; j < order && kind !== "neumann"; j++) {
        if (fixesValue(kind)) add(2 * (mesh.firstSamples[k] + 2 * j + 1) + home, 1, 0);
        else if (kind === "robin") addFluxTerms(mesh, k, home, 2 * j, 2 * j + 2, damping(k, home), add);
        else {
          for (const side of [0, 1])
            addFluxTerms(
              mesh,
              k,
              side,
              2 * j,
              2 * j + 2,
              ((1 - 2 * side) * permittivity[side]) / (permittivity[0] + permittivity[1]),
              add,
            );
        }
        if (fixesValue(kind) && permittivity[1 - home] === 0 && Math.min(open[2 * k], open[2 * k + 1]) < THIN)
          addFluxTerms(mesh, k, 1 - home, 2 * j, 2 * j + 2, 2 * home - 1, add);
        close(k, j + 1, 0, 1);
      }
      for (let j = 1; j < order && fixesFlux(kind); j++) {
        addFluxTerms(mesh, k, dipoleSide(k), 2 * j - 1, 2 * j + 1, damping(k, dipoleSide(k)), add);
        close(k, j + 1, 1, 0);
      }
    });

    // Round a joint the jumps in u add up to 0, so each end after the first brings one unknown, and one equation.
    for (const joint of mesh.joints) {
      const [hub, ...others] = joint.filter((end) => fixesFlux(kindOf(layout, edgeOf(end >> 1))));
      if (others.length === 0) continue;
      const { edge, to } = panels[hub >> 1];
      if (pinned.has(edge) && hub & 1 && to[0] === 0.5) continue;
      for (const other of others) {
        const ends = mesh.length(hub >> 1) >= mesh.length(other >> 1) ? [hub, other] : [other, hub];
        const weights = ends.map((end) => edgeOf(end >> 1).permittivity[dipoleSide(end >> 1)] || 1);
        const unit = Math.min(...ends.map((end, n) => damping(end >> 1, dipoleSide(end >> 1)) / weights[n]));
        ends.forEach((end, n) => {
          const last = 2 * panels[end >> 1].order;
          addFluxTerms(
            mesh,
            end >> 1,
            dipoleSide(end >> 1),
            end & 1 ? last : 0,
            end & 1 ? last - 1 : 1,
            (1 - 2 * n) * weights[n] * unit,
            add,
          );
        });
        close(ends[0] >> 1, ends[0] & 1, ends[0] & 1 ? -1 : 1, 0, ends[1] >> 1, ends[1] & 1, ends[1] & 1 ? 1 : -1);
      }
    }
    this.starts = Int32Array.from(starts);
    this.terms = Float64Array.from(terms);
    this.atoms = Float64Array.from(atoms);
    // Level 0 marks the samples that the equations use.
    for (let s = 3; s < mesh.samples.length; s += SAMPLE_SIZE) mesh.samples[s] = 1;
    for (let t = 0; t < terms.length; t += 3) mesh.samples[SAMPLE_SIZE * (terms[t] >> 1) + 3] = 0;
  }

  get count(): number {
    return this.starts.length - 1;
  }

  /** Adds the unknowns to the shapes of the density. */
  addUnknowns(x: Float64Array, shapes: Float64Array): Float64Array {
    const { atoms, mesh } = this;
    for (let a = 0; a < atoms.length; a += 4) {
      if (atoms[a] < 0) continue;
      const slot = mesh.firstTerms[atoms[a]] + 2 * atoms[a + 1];
      shapes[slot] += atoms[a + 2] * x[a >> 3];
      shapes[slot + 1] += atoms[a + 3] * x[a >> 3];
    }
    return shapes;
  }

  /** Each equation's value, for W on both sides of every sample. */
  apply(field: Float64Array): Float64Array {
    const { starts, terms } = this;
    const out = new Float64Array(this.count);
    for (let i = 0; i < out.length; i++) {
      for (let t = 3 * starts[i]; t < 3 * starts[i + 1]; t += 3)
        out[i] += terms[t + 1] * field[2 * terms[t]] + terms[t + 2] * field[2 * terms[t] + 1];
    }
    return out;
  }
}
