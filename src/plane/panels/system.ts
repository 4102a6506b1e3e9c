// The equations on one mesh, ready for any data: GMRES on the fast sums, preconditioned by recursive skeletons.

import type { Progress } from "../../engine.js";
import { workspace } from "../../kernels/kernel.js";
import { panelSums } from "../../kernels/panel-sums.js";
import { gmres, type LinearMap } from "../../numerics/gmres.js";
import { addScaled, EPSILON, largest, scaled } from "../../numerics/vectors.js";
import { expansionsFor, planPairs, type Expansions } from "../multipole/panel-tree.js";
import { Equations } from "./equations.js";
import type { Gauge } from "./gauge.js";
import type { Load } from "./loads.js";
import type { Mesh } from "./mesh.js";
import { buildPreconditioner } from "./preconditioner.js";

/** A density, with its field on both sides of every sample. */
export interface Response {
  readonly shapes: Float64Array;
  readonly field: Float64Array;
}

/** With a good preconditioner each step gains several digits. After this many, it is built again with more care. */
const MOST_STEPS = 12;
const FINEST_THRESHOLD = 1e-14;

/** The fast sums on a mesh. */
export class Sums {
  readonly pairs: Int32Array;
  readonly expansions: Expansions;

  constructor(
    readonly mesh: Mesh,
    precision: number,
  ) {
    this.pairs = planPairs(mesh.tree);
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
    const work = workspace(nodes * (count + 1) + (4 * p + 2) * count);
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

export class System extends Sums {
  readonly equations: Equations;
  private precondition: LinearMap;

  /** `precision` is the residual to reach, relative to the data, and `threshold` that of the first preconditioner. */
  constructor(
    mesh: Mesh,
    gauge: Gauge,
    readonly precision: number,
    public threshold: number,
    progress: Progress,
  ) {
    super(mesh, precision);
    this.equations = new Equations(mesh, gauge);
    this.precondition = this.factor(progress);
  }

  private factor(progress: Progress): LinearMap {
    return buildPreconditioner(this.mesh, this.equations, this.expansions, this.threshold, progress);
  }

  /** The density that meets a load, in a given field from elsewhere. The response's field includes that one. */
  solve({ shapes: known, wanted }: Load, background: Float64Array | undefined, progress: Progress): Response {
    const { equations } = this;
    const apply = (x: Float64Array): Float64Array =>
      equations.apply(this.fieldOf(equations.addUnknowns(x, new Float64Array(known.length)), 0));
    const goal = equations.apply(wanted);
    const size = Math.max(largest(wanted), largest(background ?? []));
    const shapes = known.slice();
    for (let pass = 0, last = Infinity; ; pass++) {
      const field = this.fieldOf(shapes, Math.min(pass, 1));
      if (background) addScaled(field, 1, background);
      const residual = scaled(equations.apply(field), -1);
      addScaled(residual, 1, goal);
      const left = largest(residual);
      const allowed = Math.max(this.precision, 8 * EPSILON) * Math.max(size, largest(shapes));
      if (pass > 0 && (left <= 8 * allowed || !(left < last / 4))) return { shapes, field };
      const tolerance = Math.min(0.01, allowed / left / 4);
      for (let converged = false; !converged;) {
        const finest = this.threshold <= FINEST_THRESHOLD;
        const { precondition } = this;
        const step = gmres(apply, residual, {
          tolerance,
          precondition,
          mostSteps: finest ? 5 * MOST_STEPS : MOST_STEPS,
          onProgress: progress,
        });
        converged = step.converged || finest;
        if (converged) equations.addUnknowns(step.x, shapes);
        else {
          this.threshold = Math.max(FINEST_THRESHOLD, 1e-4 * this.threshold);
          this.precondition = this.factor(() => progress(0));
        }
      }
      last = left;
    }
  }
}
