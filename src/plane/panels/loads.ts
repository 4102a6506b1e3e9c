// What the data put into the equations: the known parts of the density, and the values that W should take.

import { tangentOn } from "../../geometry/curves/piece.js";
import { SAMPLE_SIZE } from "../../kernels/panel-sums.js";
import { PANEL_SIZE } from "../../kernels/panels.js";
import { chebyshevAt, chebyshevIntegral, chebyshevZero, seriesFromZeros } from "../../numerics/chebyshev.js";
import type { Part } from "../../numerics/partition.js";
import { MIDDLE, relativeTo, span, spotAt, within } from "../../numerics/spots.js";
import type { Point2 } from "../../types.js";
import { fixesFlux, fixesValue, kindOf } from "./graph.js";
import type { Mesh, Panel } from "./mesh.js";
import type { Profile, Profiles } from "./profiles.js";

export interface Load {
  /** The complex coefficients of each panel's shapes. */
  readonly shapes: Float64Array;
  /** On both sides of each sample: u where it is given, and v along the panel where the flux is. */
  readonly wanted: Float64Array;
}

const FLUX_NODES = 24;

/** The part of a profile that holds a panel. */
export function partUnder(profile: Profile, { from, to }: Panel): Part<Float64Array> {
  const middle = within(from, to, MIDDLE);
  let [low, high] = [0, profile.length - 1];
  while (low < high) {
    const half = (low + high) >> 1;
    if (span(middle, profile[half].to) > 0) high = half;
    else low = half + 1;
  }
  return profile[low];
}

/** A profile as a function of the panel's own parameter s. */
export function onPanel(profile: Profile, panel: Panel): (s: number) => number {
  const { from, to, fit } = partUnder(profile, panel);
  const [first, last] = [panel.from, panel.to]
    .map((spot) => relativeTo(from, to, spot))
    .map(([before, after]) => before - after);
  return (s) => chebyshevAt(fit, (first * (1 - s) + last * (1 + s)) / 2);
}

/** The integral of a profile by length from the start of panel k, as a function of s. */
export function integralOnPanel(mesh: Mesh, k: number, profile: Profile): (s: number) => number {
  const panel = mesh.panels[k];
  const { piece } = mesh.layout.edges[panel.edge];
  const { fit } = partUnder(profile, panel);
  if (fit.length === 1 && (fit[0] === 0 || piece.bend.length === 0))
    return (s) => fit[0] * mesh.speeds[mesh.firstSamples[k]] * (1 + s);
  const density = onPanel(profile, panel);
  const rates = Array.from({ length: FLUX_NODES }, (_, j) => {
    const s = chebyshevZero(j, FLUX_NODES);
    return (
      density(s) * span(panel.from, panel.to) * Math.hypot(...tangentOn(piece, within(panel.from, panel.to, spotAt(s))))
    );
  });
  const integral = chebyshevIntegral(seriesFromZeros(rates));
  const start = chebyshevAt(integral, -1);
  return (s) => (s === -1 ? 0 : chebyshevAt(integral, s) - start);
}

/** Σ ±μ over the ends at a joint, which is 0 where u is continuous. */
export function imbalanceAt(mesh: Mesh, joint: readonly number[], shapes: Float64Array): number {
  return joint.reduce(
    (total, end) => total + (end & 1 ? -1 : 1) * shapes[mesh.firstTerms[end >> 1] + 2 * (end & 1)],
    0,
  );
}

/** Shares a joint's imbalance among some of its ends. */
export function balance(mesh: Mesh, joint: readonly number[], ends: readonly number[], shapes: Float64Array): void {
  const share = imbalanceAt(mesh, joint, shapes) / ends.length;
  for (const end of ends) shapes[mesh.firstTerms[end >> 1] + 2 * (end & 1)] -= end & 1 ? -share : share;
}

/** `jumps` are the vertices at which u may jump. At every other joint the known μ is made continuous. */
export function loadOf(mesh: Mesh, profiles: Profiles, jumps: ReadonlySet<number>): Load {
  const { layout, panels, parameters, firstSamples } = mesh;
  const shapes = new Float64Array(mesh.firstTerms[panels.length]);
  const wanted = new Float64Array(mesh.samples.length);
  const kinds = layout.edges.map((edge) => kindOf(layout, edge));
  panels.forEach((panel, k) => {
    const kind = kinds[panel.edge];
    const part = fixesValue(kind) ? 0 : 1;
    layout.edges[panel.edge].permittivity.forEach((permittivity, side) => {
      const profile = profiles[2 * panel.edge + side];
      if (!profile || (profile.length === 1 && profile[0].fit.every((term) => term === 0))) return;
      const given = part === 0 ? onPanel(profile, panel) : integralOnPanel(mesh, k, profile);
      const sign = 1 - 2 * side;
      const factor = part === 0 ? 1 : sign / permittivity;
      for (let s = firstSamples[k]; s < firstSamples[k + 1]; s++)
        wanted[4 * s + 2 * side + part] = factor * given(parameters[s]);
      if (kind !== "robin")
        mesh.addShapes(k, (s) => sign * wanted[4 * s + 2 * side + part], shapes, mesh.firstTerms[k] + part);
    });
  });
  mesh.joints.forEach((joint, v) => {
    const unknown = joint.find((end) => fixesFlux(kinds[panels[end >> 1].edge]));
    const known = jumps.has(v) ? [] : joint.filter((end) => fixesValue(kinds[panels[end >> 1].edge]));
    balance(mesh, joint, unknown === undefined ? known : [unknown], shapes);
  });
  return { shapes, wanted };
}

/** The field constant + conj(gradient)·(z − origin) on both sides of every sample. */
export function uniformField(mesh: Mesh, constant: number, [gx, gy]: Point2, origin: Point2): Float64Array {
  const { samples, scale, firstSamples, tree } = mesh;
  const field = new Float64Array(samples.length);
  mesh.panels.forEach((_, k) => {
    for (let s = SAMPLE_SIZE * firstSamples[k]; s < SAMPLE_SIZE * firstSamples[k + 1]; s += SAMPLE_SIZE) {
      const anchor = PANEL_SIZE * k + samples[s + 2];
      const x = scale * tree.panels[anchor] - origin[0] + scale * (tree.panels[anchor + 2] + samples[s]);
      const y = scale * tree.panels[anchor + 1] - origin[1] + scale * (tree.panels[anchor + 3] + samples[s + 1]);
      field[s] = field[s + 2] = constant + gx * x + gy * y;
      field[s + 1] = field[s + 3] = gx * y - gy * x;
    }
  });
  return field;
}
