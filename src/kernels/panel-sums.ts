// The field of all panels at the samples on each, by the fast multipole method. panels.ts gives a panel's field.
//
// clusters  x, y, low x, low y of the centre, and the radius; parents come first
// links     for each cluster: its parent, its first child or 0, and its panel or −1. The second child follows the first.
// pairs     for each interaction: its kind, the target's cluster and the source's
// samples   x and y from the nearer end of their panel, that end's slot in the panel's record, and a level
// rule      m Gauss nodes s_j, and then ½ w_j P_k(s_j) for each k up to MOST_ORDER; m is even
// moments   for each cluster a multipole expansion of p terms, and two slots more: the strength of log(x − centre)

import { addLogPowers, addPowers, multipoleToLocal, shiftLocal, shiftMultipole } from "./expansions.js";
import { defineKernel } from "./kernel.js";
import { polynomial } from "./multipole.js";
import {
  addCauchyIntegral,
  angleToEnd,
  cutTurn,
  FIRST_SAMPLE,
  FIRST_TERM,
  HALF_CHORD,
  logToEnd,
  ORDER,
  PANEL_END,
  PANEL_SIZE,
  place,
  placed,
} from "./panels.js";

export const CLUSTER_SIZE = 5;
export const SAMPLE_SIZE = 4;
/** The kinds of interaction, by what the source and the target are taken as. */
export const CLUSTER_TO_CLUSTER = 0;
export const PANEL_TO_CLUSTER = 1;
export const CLUSTER_TO_PANEL = 2;
export const PANEL_TO_PANEL = 3;

const turn = new Float64Array(2);
const value = new Float64Array(2);

/** One coordinate of the position at `a[i]` less that at `b[j]`. */
export function gap(a: Float64Array, i: number, b: Float64Array, j: number): number {
  return a[i] - b[j] + (a[i + 2] - b[j + 2]);
}

/** Adds the local expansion of strength·log(x − g) in a disc of the given radius about 0. Its constant is real. */
function addLocalLogarithm(
  strength: number,
  x: number,
  y: number,
  radius: number,
  p: number,
  to: Float64Array,
  slot: number,
): void {
  if (strength === 0) return;
  const square = x * x + y * y;
  to[slot] += (strength * Math.log(square)) / 2;
  addLogPowers(-strength, (radius * x) / square, (-radius * y) / square, p - 1, to, slot + 2);
}

/** Adds the local expansion of cluster c to that of the disc at `discs[d]`, which has a cluster's layout. */
export function clusterToLocal(
  clusters: Float64Array,
  c: number,
  moments: Float64Array,
  p: number,
  discs: Float64Array,
  d: number,
  to: Float64Array,
  slot: number,
): void {
  const x = gap(clusters, CLUSTER_SIZE * c, discs, d);
  const y = gap(clusters, CLUSTER_SIZE * c + 1, discs, d + 1);
  multipoleToLocal(moments, (2 * p + 2) * c, x, y, clusters[CLUSTER_SIZE * c + 4], discs[d + 4], p, to, slot);
  addLocalLogarithm(moments[(2 * p + 2) * c + 2 * p], x, y, discs[d + 4], p, to, slot);
}

/** Adds the local expansion of a panel's logarithm to that of a disc. */
export function endToLocal(
  panels: Float64Array,
  k: number,
  strength: number,
  p: number,
  discs: Float64Array,
  d: number,
  to: Float64Array,
  slot: number,
): void {
  const end = PANEL_SIZE * k + PANEL_END;
  addLocalLogarithm(
    strength,
    gap(panels, end, discs, d),
    gap(panels, end + 1, discs, d + 1),
    discs[d + 4],
    p,
    to,
    slot,
  );
}

/** Adds the local expansion of a panel's Gauss charges c_j / (ζ − s_j) to that of a disc. O(m·p). */
export function chargesToLocal(
  panels: Float64Array,
  k: number,
  rule: Float64Array,
  m: number,
  charges: Float64Array,
  p: number,
  discs: Float64Array,
  d: number,
  to: Float64Array,
  slot: number,
): void {
  place(panels, PANEL_SIZE * k, discs, d, 0, 0);
  const dx = panels[PANEL_SIZE * k + HALF_CHORD];
  const dy = panels[PANEL_SIZE * k + HALF_CHORD + 1];
  const factor = discs[d + 4] / (dx * dx + dy * dy);
  for (let j = 0; j < m; j++) {
    const along = (placed[0] - placed[1]) / 2 - rule[j];
    const square = along * along + placed[2] * placed[2];
    const x = along / square;
    const y = -placed[2] / square;
    const re = charges[2 * m * k + j];
    const im = charges[2 * m * k + m + j];
    addPowers(re * x - im * y, re * y + im * x, -factor * (x * dx + y * dy), -factor * (y * dx - x * dy), p, to, slot);
  }
}

/** Adds cluster c's multipole expansion, without its logarithm, at (x, y) from its centre. */
export function addMultipole(
  clusters: Float64Array,
  c: number,
  moments: Float64Array,
  p: number,
  x: number,
  y: number,
  out: Float64Array,
  slot: number,
): void {
  const radius = clusters[CLUSTER_SIZE * c + 4];
  const re = x / (x * x + y * y);
  const im = -y / (x * x + y * y);
  polynomial(moments, (2 * p + 2) * c, p, radius * re, radius * im, value, 0);
  out[slot] -= value[0] * re - value[1] * im;
  out[slot + 1] -= value[0] * im + value[1] * re;
}

function formMoments(
  panels: Float64Array,
  clusters: Float64Array,
  links: Int32Array,
  count: number,
  rule: Float64Array,
  m: number,
  p: number,
  terms: Float64Array,
  logs: Float64Array,
  charges: Float64Array,
  moments: Float64Array,
): void {
  const size = 2 * p + 2;
  moments.fill(0, 0, size * count);
  for (let c = count - 1; c >= 0; c--) {
    const k = links[3 * c + 2];
    const radius = clusters[CLUSTER_SIZE * c + 4];
    if (k >= 0) {
      // A leaf's centre is the middle of its chord.
      const record = PANEL_SIZE * k;
      const dx = panels[record + HALF_CHORD];
      const dy = panels[record + HALF_CHORD + 1];
      for (let j = 0; j < m; j++) {
        let re = 0;
        let im = 0;
        for (let i = 0, g = panels[record + FIRST_TERM] | 0; i <= panels[record + ORDER]; i++, g += 2) {
          re += terms[g] * rule[m * (i + 1) + j];
          im += terms[g + 1] * rule[m * (i + 1) + j];
        }
        charges[2 * m * k + j] = re;
        charges[2 * m * k + m + j] = im;
        addPowers(
          im * dy - re * dx,
          -re * dy - im * dx,
          (rule[j] * dx) / radius,
          (rule[j] * dy) / radius,
          p,
          moments,
          size * c,
        );
      }
      addLogPowers(logs[k] * radius, dx / radius, dy / radius, p, moments, size * c);
      moments[size * c + 2 * p] = logs[k];
    }
    if (c === 0) break;
    const parent = links[3 * c];
    const outer = clusters[CLUSTER_SIZE * parent + 4];
    const x = gap(clusters, CLUSTER_SIZE * c, clusters, CLUSTER_SIZE * parent) / outer;
    const y = gap(clusters, CLUSTER_SIZE * c + 1, clusters, CLUSTER_SIZE * parent + 1) / outer;
    shiftMultipole(moments, size * c, x, y, radius / outer, p, moments, size * parent);
    addLogPowers(moments[size * c + 2 * p] * outer, x, y, p, moments, size * parent);
    moments[size * parent + 2 * p] += moments[size * c + 2 * p];
  }
}

/** Writes each panel's Gauss charges and each cluster's moments, from the terms g_k and the strengths A in `logs`. */
export const panelMoments = /* @__PURE__ */ defineKernel(
  "panelMoments",
  ["in", "in", "in", "value", "in", "value", "value", "in", "in", "out", "out"],
  formMoments,
);

/** Writes the field on the right of a panel from that on its left: they differ by −iπ Σ g_k P_k(ζ). */
function crossPanel(panels: Float64Array, record: number, terms: Float64Array, out: Float64Array, slot: number): void {
  const x = (placed[0] - placed[1]) / 2;
  const y = placed[2];
  let sumRe = 0;
  let sumIm = 0;
  let g = panels[record + FIRST_TERM] | 0;
  for (let k = 0, re = 1, im = 0, backRe = 0, backIm = 0; k <= panels[record + ORDER]; k++, g += 2) {
    sumRe += terms[g] * re - terms[g + 1] * im;
    sumIm += terms[g] * im + terms[g + 1] * re;
    const nextRe = ((2 * k + 1) * (x * re - y * im) - backRe) / (k + 1);
    const nextIm = ((2 * k + 1) * (x * im + y * re) - backIm) / (k + 1);
    backRe = (k + 1) * re;
    backIm = (k + 1) * im;
    re = nextRe;
    im = nextIm;
  }
  out[slot + 2] = out[slot] - Math.PI * sumIm;
  out[slot + 3] = out[slot + 1] + Math.PI * sumRe;
}

/** The length of the `work` array of `panelSums`. */
export function panelSumsWork(count: number, m: number, p: number): number {
  return m * (count + 1) + (4 * p + 2) * count;
}

/**
 * Writes W on the left and on the right of each sample up to `level`, as four doubles; the others get 0. Along one
 * panel Im W has no jump, but its constant is arbitrary. `work` holds the charges, the moments and the local expansions.
 */
export const panelSums = /* @__PURE__ */ defineKernel(
  "panelSums",
  ["in", "in", "in", "value", "in", "in", "value", "in", "value", "in", "value", "value", "in", "in", "work", "out"],
  (
    panels: Float64Array,
    bends: Float64Array,
    samples: Float64Array,
    level: number,
    clusters: Float64Array,
    links: Int32Array,
    count: number,
    pairs: Int32Array,
    pairCount: number,
    rule: Float64Array,
    m: number,
    p: number,
    terms: Float64Array,
    logs: Float64Array,
    work: Float64Array,
    out: Float64Array,
  ): void => {
    const moments = work.subarray(m * (count + 1));
    const locals = moments.subarray((2 * p + 2) * count).fill(0, 0, 2 * p * count);
    formMoments(panels, clusters, links, count, rule, m, p, terms, logs, work, moments);
    out.fill(0);
    for (let q = 0; q < 3 * pairCount; q += 3) {
      const kind = pairs[q];
      const target = pairs[q + 1];
      const source = pairs[q + 2];
      const k = links[3 * source + 2];
      if (kind === CLUSTER_TO_CLUSTER) {
        clusterToLocal(clusters, source, moments, p, clusters, CLUSTER_SIZE * target, locals, 2 * p * target);
        continue;
      }
      if (kind === PANEL_TO_CLUSTER) {
        chargesToLocal(panels, k, rule, m, work, p, clusters, CLUSTER_SIZE * target, locals, 2 * p * target);
        endToLocal(panels, k, logs[k], p, clusters, CLUSTER_SIZE * target, locals, 2 * p * target);
        continue;
      }
      const record = PANEL_SIZE * links[3 * target + 2];
      const strength = kind === PANEL_TO_PANEL ? logs[k] : moments[(2 * p + 2) * source + 2 * p];
      if (kind === PANEL_TO_PANEL) cutTurn(panels, record, bends, panels, PANEL_SIZE * k + PANEL_END, turn);
      else cutTurn(panels, record, bends, clusters, CLUSTER_SIZE * source, turn);
      const first = SAMPLE_SIZE * panels[record + FIRST_SAMPLE];
      for (let s = first; s <= first + 2 * SAMPLE_SIZE * panels[record + ORDER]; s += SAMPLE_SIZE) {
        if (samples[s + 3] > level) continue;
        const anchor = record + samples[s + 2];
        if (kind === PANEL_TO_PANEL) {
          place(panels, PANEL_SIZE * k, panels, anchor, samples[s], samples[s + 1]);
          addCauchyIntegral(
            panels,
            PANEL_SIZE * k,
            bends,
            terms,
            source === target ? 1 : 0,
            rule,
            m,
            work,
            2 * m * k,
            out,
            s,
          );
          if (strength === 0) continue;
          out[s] += strength * logToEnd(panels, PANEL_SIZE * k);
          out[s + 1] += strength * angleToEnd(panels, PANEL_SIZE * k, turn);
        } else {
          const x = gap(panels, anchor, clusters, CLUSTER_SIZE * source) + samples[s];
          const y = gap(panels, anchor + 1, clusters, CLUSTER_SIZE * source + 1) + samples[s + 1];
          addMultipole(clusters, source, moments, p, x, y, out, s);
          out[s] += (strength * Math.log(x * x + y * y)) / 2;
          out[s + 1] += strength * Math.atan2(x * turn[1] + y * turn[0], x * turn[0] - y * turn[1]);
        }
      }
    }
    for (let c = 0; c < count; c++) {
      const disc = CLUSTER_SIZE * c;
      if (c > 0) {
        const parent = links[3 * c];
        const outer = clusters[CLUSTER_SIZE * parent + 4];
        const x = gap(clusters, disc, clusters, CLUSTER_SIZE * parent) / outer;
        const y = gap(clusters, disc + 1, clusters, CLUSTER_SIZE * parent + 1) / outer;
        shiftLocal(locals, 2 * p * parent, x, y, clusters[disc + 4] / outer, p, locals, 2 * p * c);
      }
      if (links[3 * c + 2] < 0) continue;
      const record = PANEL_SIZE * links[3 * c + 2];
      const first = SAMPLE_SIZE * panels[record + FIRST_SAMPLE];
      for (let s = first; s <= first + 2 * SAMPLE_SIZE * panels[record + ORDER]; s += SAMPLE_SIZE) {
        if (samples[s + 3] > level) continue;
        const anchor = record + samples[s + 2];
        const x = (gap(panels, anchor, clusters, disc) + samples[s]) / clusters[disc + 4];
        const y = (gap(panels, anchor + 1, clusters, disc + 1) + samples[s + 1]) / clusters[disc + 4];
        polynomial(locals, 2 * p * c, p, x, y, value, 0);
        out[s] += value[0];
        out[s + 1] += value[1];
        place(panels, record, panels, anchor, samples[s], samples[s + 1]);
        crossPanel(panels, record, terms, out, s);
      }
    }
  },
);
