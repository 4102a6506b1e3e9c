// The equations on one mesh, ready for any data: GMRES on the fast sums, preconditioned by recursive skeletons.

import type { Progress } from "../../engine.js";
import { workspace } from "../../kernels/kernel.js";
import { panelSums, panelSumsWork } from "../../kernels/panel-sums.js";
import { gmres, type LinearMap } from "../../numerics/gmres.js";
import { addScaled, EPSILON, largest, scaled } from "../../numerics/vectors.js";
import { expansionsFor, planPairs, type Expansions } from "../multipole/panel-tree.js";
import { channelsOf, type Channels } from "./channels.js";
import { Equations } from "./equations.js";
import type { Gauge } from "./gauge.js";
import { fixesValue, kindOf } from "./graph.js";
import type { Load } from "./loads.js";
import type { Mesh } from "./mesh.js";
import { openness } from "./misfit.js";
import { buildPreconditioner } from "./preconditioner.js";

/** A density, with its field on both sides of every sample. */
export interface Response {
  readonly shapes: Float64Array;
  readonly field: Float64Array;
}

/** With a good preconditioner each step gains several digits. After this many, it is built again with more care. */
const MOST_STEPS = 16;
const FIRST_THRESHOLD = 1e-4;
const MANY_LOADS = 4;
const FINEST_THRESHOLD = 1e-14;
/** Past this, residuals near rounding add up along a layer that is nearly insulated, so one more pass is worth its cost. */
const HIGH_CONTRAST = 1e4;

/** The fast sums on a mesh. */
export class Sums {
  readonly expansions: Expansions;

  constructor(
    readonly mesh: Mesh,
    precision: number,
    readonly pairs = planPairs(mesh.tree),
  ) {
    this.expansions = expansionsFor(precision);
  }

  /** The field of a density at the samples that the equations use or, at level 1, at all of them. */
  fieldOf(shapes: Float64Array, level: number): Float64Array {
    const { mesh, pairs } = this;
    const { panels, bends, clusters, links } = mesh.tree;
    const { rule, nodes, terms: p } = this.expansions;
    const { terms, logs } = mesh.sourcesOf(shapes);
    const count = links.length / 3;
    const out = new Float64Array(mesh.samples.length);
    const work = workspace(panelSumsWork(count, nodes, p));
    if (largest(shapes) !== 0)
      panelSums(
        panels,
        bends,
        mesh.samples,
        level,
        clusters,
        links,
        count,
        pairs,
        pairs.length / 3,
        rule,
        nodes,
        p,
        terms,
        logs,
        work,
        out,
      );
    return out;
  }
}

export interface SystemGoal {
  /** The residual to reach, relative to the data. */
  readonly precision: number;
  /** A threshold for the preconditioner that a coarser mesh proved to need, or 1. */
  readonly threshold: number;
  /** How many loads will come. */
  readonly solves: number;
  /** The largest permittivity over the least. */
  readonly contrast?: number;
}

export class System extends Sums {
  readonly equations: Equations;
  /** See misfit.ts. */
  readonly open: Float64Array;
  readonly channels: Channels;
  neededThreshold: number;
  private readonly precision: number;
  private readonly slack: number;
  private threshold: number;
  private precondition: LinearMap;

  constructor(
    mesh: Mesh,
    gauge: Gauge,
    { precision, threshold, solves, contrast = 1 }: SystemGoal,
    progress: Progress,
  ) {
    const pairs = planPairs(mesh.tree);
    const facing = new Int32Array(2 * mesh.panels.length);
    const open = openness(mesh, pairs, (edge) => !fixesValue(kindOf(mesh.layout, mesh.layout.edges[edge])), facing);
    const channels = channelsOf(mesh, open, facing);
    precision /= Math.max(1, channels.resistance / 8);
    super(mesh, precision, pairs);
    [this.open, this.channels] = [open, channels];
    this.equations = new Equations(
      mesh,
      gauge,
      openness(mesh, pairs, () => true),
    );
    this.precision = precision;
    this.slack = contrast > HIGH_CONTRAST && precision <= EPSILON ? 1 : 8;
    this.neededThreshold = threshold;
    // The errors of all clusters add up. For many loads it pays to be so exact that one step or two will do.
    this.threshold = Math.min(
      threshold,
      FIRST_THRESHOLD,
      0.3 / mesh.nodes,
      solves > MANY_LOADS ? Math.max(precision / 2, 1e-10) : 1,
    );
    this.precondition = this.factor(progress);
  }

  private factor(progress: Progress): LinearMap {
    return buildPreconditioner(this.mesh, this.equations, this.expansions, this.threshold, progress);
  }

  /** The unknowns that reduce a residual by the given factor. */
  private correction(residual: Float64Array, tolerance: number, progress: Progress): Float64Array {
    const { equations, mesh, precondition } = this;
    if (tolerance >= this.threshold) return precondition(residual);
    const apply = (x: Float64Array): Float64Array =>
      equations.apply(this.fieldOf(equations.addUnknowns(x, new Float64Array(mesh.firstTerms[mesh.panels.length])), 0));
    const finest = this.threshold <= FINEST_THRESHOLD;
    const { x, converged } = gmres(apply, residual, {
      tolerance,
      precondition,
      mostSteps: (finest ? 3 : 1) * MOST_STEPS,
      onProgress: progress,
    });
    if (converged || finest) return x;
    this.neededThreshold = this.threshold = Math.max(FINEST_THRESHOLD, 1e-4 * this.threshold);
    this.precondition = this.factor(() => progress(0));
    return this.correction(residual, tolerance, progress);
  }

  /** The density that meets a load, in a given field from elsewhere. The response's field includes that one. */
  solve({ shapes: known, wanted }: Load, background: Float64Array | undefined, progress: Progress): Response {
    const { equations } = this;
    const goal = equations.apply(wanted);
    const size = Math.max(largest(goal), largest(background ?? []));
    const shapes = known.slice();
    for (let pass = 0, last = Infinity, careful = false, hasFailed = false; ; pass++) {
      const field = this.fieldOf(shapes, Math.min(pass, 1));
      if (background) addScaled(field, 1, background);
      const residual = scaled(equations.apply(field), -1);
      addScaled(residual, 1, goal);
      const left = largest(residual);
      const allowed = Math.max(this.precision, 8 * EPSILON) * Math.max(size, largest(shapes));
      const stalled = !(left < last / 4);
      if (pass > 0 && (left <= this.slack * allowed || (stalled && careful))) return { shapes, field };
      // A bare step of the preconditioner that fails is followed by GMRES, and not tried again: the two could undo each other for ever.
      hasFailed ||= stalled;
      const tolerance: number = Math.min(hasFailed ? this.threshold / 2 : 0.01, allowed / left || 1);
      careful = tolerance < this.threshold;
      equations.addUnknowns(this.correction(residual, tolerance, progress), shapes);
      last = left;
    }
  }
}
