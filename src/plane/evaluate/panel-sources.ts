// An analytic function as the field of the panels, and the two ways to sum it: at one point, or as a series in a disc.

import { addLogPowers, addPowers, shiftLocal } from "../../kernels/expansions.js";
import { polynomial } from "../../kernels/multipole.js";
import {
  addMultipole,
  chargesToLocal,
  CLUSTER_SIZE,
  clusterToLocal,
  endToLocal,
  gap,
  panelMoments,
} from "../../kernels/panel-sums.js";
import {
  addCauchyIntegral,
  angleOfPlaced,
  FIRST_TERM,
  HALF_CHORD,
  logToEnd,
  ORDER,
  PANEL_SIZE,
  place,
  placed,
} from "../../kernels/panels.js";
import { isPanelFar, SEPARATION, separation, type Expansions, type PanelTree } from "../multipole/panel-tree.js";

/** constant + slope·(x − origin) + the panels' fields + Σ residue / (x − pole), in the mesh's frame. */
export interface Analytic {
  readonly terms: Float64Array;
  readonly logs: Float64Array;
  /** x, y, and a complex residue, for each pole. */
  readonly poles: Float64Array;
  /** The complex constant and slope, and the origin. */
  readonly linear: Float64Array;
}

/** What is known of the function in a disc: a series for all that is far, and the clusters and poles that are not. */
export interface Local {
  /** With a cluster's layout. */
  readonly disc: Float64Array;
  readonly series: Float64Array;
  readonly near: readonly number[];
  readonly poles: readonly number[];
}

export class Sources {
  private readonly charges: Float64Array;
  private readonly moments: Float64Array;
  private readonly spare: Float64Array[];

  constructor(
    private readonly tree: PanelTree,
    private readonly analytic: Analytic,
    private readonly expansions: Expansions,
  ) {
    const { rule, nodes, terms } = expansions;
    const count = tree.links.length / 3;
    this.spare = [0, 1].map(() => new Float64Array(2 * terms));
    this.charges = new Float64Array(nodes * (count + 1));
    this.moments = new Float64Array((2 * terms + 2) * count);
    panelMoments(
      tree.panels,
      tree.clusters,
      tree.links,
      count,
      rule,
      nodes,
      terms,
      analytic.terms,
      analytic.logs,
      this.charges,
      this.moments,
    );
  }

  /** The function in a disc, with everything near. It holds beyond the disc too. */
  whole(disc: Float64Array): Local {
    const [re, im, slopeRe, slopeIm, x, y] = this.analytic.linear;
    const [dx, dy] = [disc[0] - x, disc[1] - y];
    const series = Float64Array.of(
      re + slopeRe * dx - slopeIm * dy,
      im + slopeRe * dy + slopeIm * dx,
      slopeRe * disc[4],
      slopeIm * disc[4],
    );
    return { disc, series, near: [0], poles: Array.from({ length: this.analytic.poles.length / 4 }, (_, j) => 4 * j) };
  }

  /** The function in a smaller disc, with whatever is far from that moved into the series. */
  narrow(parent: Local, disc: Float64Array): Local {
    const { panels, clusters, links } = this.tree;
    const { rule, nodes, terms } = this.expansions;
    const { logs, poles } = this.analytic;
    const radius = disc[4];
    const outer = parent.disc[4];
    const series = new Float64Array(2 * terms);
    shiftLocal(
      parent.series,
      0,
      (disc[0] - parent.disc[0]) / outer,
      (disc[1] - parent.disc[1]) / outer,
      radius / outer,
      parent.series.length / 2,
      series,
      0,
    );
    const near: number[] = [];
    const visit = (c: number): void => {
      const own = clusters[CLUSTER_SIZE * c + 4];
      const k = links[3 * c + 2];
      const distance = separation(clusters, CLUSTER_SIZE * c, disc, 0);
      if (own + radius < SEPARATION * distance) clusterToLocal(clusters, c, this.moments, terms, disc, 0, series, 0);
      else if (k < 0 && (own > radius || radius < SEPARATION * (distance - own)))
        for (let j = 0; j < 2; j++) visit(links[3 * c + 1] + j);
      else if (k < 0 || !isPanelFar(panels, k, disc, 0)) near.push(c);
      else {
        chargesToLocal(panels, k, rule, nodes, this.charges, terms, disc, 0, series, 0);
        endToLocal(panels, k, logs[k], terms, disc, 0, series, 0);
      }
    };
    parent.near.forEach(visit);
    const nearPoles = parent.poles.filter((j) => {
      const square = (poles[j] - disc[0]) ** 2 + (poles[j + 1] - disc[1]) ** 2;
      if (radius * radius >= SEPARATION ** 2 * square) return true;
      const [x, y] = [(poles[j] - disc[0]) / square, (disc[1] - poles[j + 1]) / square];
      addPowers(
        poles[j + 3] * y - poles[j + 2] * x,
        -poles[j + 2] * y - poles[j + 3] * x,
        radius * x,
        radius * y,
        terms,
        series,
        0,
      );
      return false;
    });
    return { disc, series, near, poles: nearPoles };
  }

  /**
   * Adds the series of panel k's field in a disc that is well clear of its ends, continued from one side. Legendre's
   * recurrence runs on the series of Q_0 = (log(ζ + 1) − log(ζ − 1)) / 2. O(p × the terms).
   */
  addContinuation(k: number, side: number, disc: Float64Array, series: Float64Array): void {
    const { panels } = this.tree;
    const { terms, logs } = this.analytic;
    const p = PANEL_SIZE * k;
    endToLocal(panels, k, logs[k], series.length / 2, disc, 0, series, 0);
    place(panels, p, disc, 0, 0, 0);
    const before = placed[0];
    const after = placed[1];
    const y = placed[2];
    const x = (before - after) / 2;
    const factor = disc[4] / (panels[p + HALF_CHORD] ** 2 + panels[p + HALF_CHORD + 1] ** 2);
    const [stepRe, stepIm] = [factor * panels[p + HALF_CHORD], -factor * panels[p + HALF_CHORD + 1]];
    let current = this.spare[0].fill(0);
    let back = this.spare[1].fill(0);
    current[0] = Math.log((before * before + y * y) / (after * after + y * y)) / 4;
    current[1] = angleOfPlaced(side);
    for (const [along, strength] of [
      [before, 0.5],
      [-after, -0.5],
    ]) {
      const square = along * along + y * y;
      addLogPowers(
        -strength,
        -(stepRe * along + stepIm * y) / square,
        -(stepIm * along - stepRe * y) / square,
        series.length / 2 - 1,
        current,
        2,
      );
    }
    back[0] = 1;
    for (let n = 0, g = panels[p + FIRST_TERM] | 0; n <= panels[p + ORDER]; n++, g += 2) {
      const rise = (2 * n + 1) / (n + 1);
      const fall = Math.max(1, n) / (n + 1);
      const termRe = terms[g];
      const termIm = terms[g + 1];
      for (let i = 0, lastRe = 0, lastIm = 0; i < series.length; i += 2) {
        const re = current[i];
        const im = current[i + 1];
        series[i] += termRe * re - termIm * im;
        series[i + 1] += termRe * im + termIm * re;
        back[i] = rise * (x * re - y * im + stepRe * lastRe - stepIm * lastIm) - fall * back[i];
        back[i + 1] = rise * (x * im + y * re + stepRe * lastIm + stepIm * lastRe) - fall * back[i + 1];
        lastRe = re;
        lastIm = im;
      }
      [current, back] = [back, current];
    }
  }

  /**
   * Writes the value at `point` plus `offset`, leaving out the imaginary parts of the logarithms. For the panel
   * `forced`, if any, the point counts as on the given side.
   */
  sumAt(
    { disc, series, near, poles: nearPoles }: Local,
    point: Float64Array,
    offset: Float64Array,
    forced: number,
    side: number,
    out: Float64Array,
  ): void {
    const { panels, bends, clusters, links } = this.tree;
    const { rule, nodes, terms: p } = this.expansions;
    const { terms, logs, poles } = this.analytic;
    const [u, v] = [(gap(point, 0, disc, 0) + offset[0]) / disc[4], (gap(point, 1, disc, 1) + offset[1]) / disc[4]];
    if (series.length > 4) polynomial(series, 0, p, u, v, out, 0);
    else out.set([series[0] + series[2] * u - series[3] * v, series[1] + series[2] * v + series[3] * u]);
    for (const stack = [...near]; stack.length > 0;) {
      const c = stack.pop()!;
      const k = links[3 * c + 2];
      const x = gap(point, 0, clusters, CLUSTER_SIZE * c) + offset[0];
      const y = gap(point, 1, clusters, CLUSTER_SIZE * c + 1) + offset[1];
      const square = x * x + y * y;
      if (clusters[CLUSTER_SIZE * c + 4] ** 2 < SEPARATION ** 2 * square) {
        addMultipole(clusters, c, this.moments, p, x, y, out, 0);
        const strength = this.moments[(2 * p + 2) * c + 2 * p];
        if (strength !== 0)
          out[0] += strength * (square < Infinity ? Math.log(square) / 2 : Math.log(Math.hypot(x, y)));
      } else if (k < 0) stack.push(links[3 * c + 1], links[3 * c + 1] + 1);
      else {
        place(panels, PANEL_SIZE * k, point, 0, offset[0], offset[1]);
        addCauchyIntegral(
          panels,
          PANEL_SIZE * k,
          bends,
          terms,
          k === forced ? side : 0,
          rule,
          nodes,
          this.charges,
          2 * nodes * k,
          out,
          0,
        );
        if (logs[k] !== 0) out[0] += logs[k] * logToEnd(panels, PANEL_SIZE * k);
      }
    }
    for (const j of nearPoles) {
      const x = point[0] - poles[j] + point[2] + offset[0];
      const y = point[1] - poles[j + 1] + point[3] + offset[1];
      out[0] += (poles[j + 2] * x + poles[j + 3] * y) / (x * x + y * y);
      out[1] += (poles[j + 3] * x - poles[j + 2] * y) / (x * x + y * y);
    }
  }

  /** Makes the function bounded at infinity, where the charges that rounding leaves would grow as log r. */
  dropCharge(): void {
    this.moments[2 * this.expansions.terms] = 0;
  }
}
