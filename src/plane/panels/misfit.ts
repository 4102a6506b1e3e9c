// The error that each panel causes, from how far W misses its condition between the nodes.
//
// W is exactly harmonic. So on a Dirichlet edge the maximum principle bounds the error by the misfit in u. Elsewhere the
// misfit is in v, and is a wave of number κ = 2p / length. It changes u by the misfit over the admittance
//
//   Y = Σ ε tanh(κ w) + coefficient / κ,
//
// summed over the sides that share it, where w is the width of the domain behind the edge. Beside a corner with a
// small exponent λ, v varies λ times less than u does.

import { PANEL_TO_PANEL, SAMPLE_SIZE } from "../../kernels/panel-sums.js";
import { HALF_CHORD, heightAtPlaced, PANEL_SIZE, place, placed } from "../../kernels/panels.js";
import { panelTables } from "../../numerics/legendre.js";
import { addFluxTerms } from "./equations.js";
import { fixesValue, kindOf } from "./graph.js";
import type { Mesh } from "./mesh.js";
import type { State } from "./superpose.js";

/** Beside a misfit in v, the error in u is its Hilbert transform, which can be this much larger. */
export const CONJUGATE = 1.5;

export interface Misfit {
  readonly error: number;
  /** The error for each unit of misfit. */
  readonly gain: number;
  /** Where along the panel it peaks, from −1 to 1. */
  readonly worst: number;
}

/** tanh(κ w) on both sides of each panel, where w is measured to the nearest edge that `counts`. `facing` gets its panel. */
export function openness(
  mesh: Mesh,
  pairs: Int32Array,
  counts: (edge: number) => boolean,
  facing?: Int32Array,
): Float64Array {
  const { panels, bends, links } = mesh.tree;
  const open = new Float64Array(2 * mesh.panels.length).fill(1);
  for (let q = 0; q < pairs.length; q += 3) {
    const [k, other] = [links[3 * pairs[q + 1] + 2], links[3 * pairs[q + 2] + 2]];
    if (pairs[q] !== PANEL_TO_PANEL || k === other || !counts(mesh.panels[other].edge)) continue;
    const { order } = mesh.panels[k];
    const [p, o] = [PANEL_SIZE * k + HALF_CHORD, PANEL_SIZE * other + HALF_CHORD];
    // The other panel's chord along this one's, in units of this one's.
    const along = (panels[p] * panels[o] + panels[p + 1] * panels[o + 1]) / (panels[p] ** 2 + panels[p + 1] ** 2);
    const ratio = mesh.length(other) / mesh.length(k);
    for (const i of Math.abs(along) > ratio / 2 ? [Math.ceil(order / 2), order, Math.floor(1.5 * order)] : []) {
      const s = SAMPLE_SIZE * (mesh.firstSamples[k] + i);
      place(
        panels,
        PANEL_SIZE * other,
        panels,
        PANEL_SIZE * k + mesh.samples[s + 2],
        mesh.samples[s],
        mesh.samples[s + 1],
      );
      if (placed[0] <= 0 || placed[1] <= 0) continue;
      const toLeft = -Math.sign(along) * ratio * (placed[2] - heightAtPlaced(panels, PANEL_SIZE * other, bends));
      const side = 2 * k + Number(toLeft < 0);
      const own = Math.tanh(order * Math.abs(toLeft));
      if (facing && own < open[side]) facing[side] = other;
      open[side] = Math.min(open[side], own);
    }
  }
  return open;
}

/** The largest distance of a misfit from its mean over the nodes at which the equations hold. */
function peak(values: Float64Array, parity: number | undefined): [height: number, index: number] {
  let level = 0;
  if (parity !== undefined)
    for (let i = parity; i < values.length; i += 2) level += values[i] / ((values.length + 1 - 2 * parity) >> 1);
  let [height, index] = [0, 0];
  for (let i = 0; i < values.length; i++)
    if (!(Math.abs(values[i] - level) <= height)) [height, index] = [Math.abs(values[i] - level), i];
  return [height, index];
}

export function misfitOn(mesh: Mesh, k: number, { field, wanted }: State, open: Float64Array): Misfit {
  const { layout } = mesh;
  const { edge, order } = mesh.panels[k];
  const { permittivity, owner } = layout.edges[edge];
  const kind = kindOf(layout, layout.edges[edge]);
  const first = mesh.firstSamples[k];
  let found: Misfit = { error: 0, gain: 1, worst: 0 };
  const { samples } = panelTables(order);
  const values = new Float64Array(samples.length);
  for (let side = 0; side < 2; side++) {
    if (permittivity[side] === 0) continue;
    if (kind !== "permittivity") values.fill(0);
    for (let i = 0; i < values.length; i++) {
      const slot = 4 * (first + i) + 2 * side;
      if (fixesValue(kind)) values[i] = field[slot] - wanted[slot];
      else if (kind !== "robin")
        values[i] += (1 - 2 * side) * permittivity[side] * (field[slot + 1] - wanted[slot + 1]);
      else {
        addFluxTerms(mesh, k, side, 0, i, permittivity[side], (at, onRe, onIm) => {
          values[i] += onRe * field[2 * at] + onIm * (field[2 * at + 1] - wanted[2 * at + 1]);
        });
      }
    }
    if (kind === "permittivity" && side === 0) continue;
    const shared =
      kind === "permittivity"
        ? permittivity[0] * open[2 * k]
        : (layout.conditions[owner].coefficient * mesh.length(k)) / (2 * order);
    const admittance = permittivity[side] * open[2 * k + side] + shared;
    const [height, index] = peak(values, fixesValue(kind) ? undefined : Number(kind === "neumann"));
    let error = fixesValue(kind) ? height : (CONJUGATE * height) / admittance;
    for (let i = 1; i < values.length; i++) {
      // Between the nodes of a bent interface, the density has a small real part, by which u steps across it.
      if (kind === "permittivity")
        error = Math.max(
          error,
          Math.abs(field[4 * (first + i)] - field[4 * (first + i) + 2]) + (CONJUGATE * height) / admittance,
        );
      if (kind !== "robin") continue;
      // A strong Robin condition turns the misfit's slope into an error in u, most of all where the samples crowd.
      const step = mesh.speeds[first + i] * (samples[i] - samples[i - 1]);
      error = Math.max(
        error,
        (CONJUGATE * Math.abs(values[i] - values[i - 1])) /
          (layout.conditions[owner].coefficient * step + 2 * permittivity[side]),
      );
    }
    const gain = fixesValue(kind)
      ? 1
      : Math.max(1, (kind === "permittivity" ? Math.max(...permittivity) : permittivity[side]) / admittance);
    if (!(error <= found.error)) found = { error, gain, worst: index / order - 1 };
  }
  return found;
}
