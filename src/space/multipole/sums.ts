// The fast multipole method in space, for the fields of shells and of swarms of charges. docs/methods.md describes it.
//
// `precision` bounds the truncation error at a target, relative to the size that the field, or its gradient, would
// have there without cancellation.

import { workspace } from "../../kernels/kernel.js";
import { HEADER } from "../../kernels/solid.js";
import { GRADIENTS, runSteps, STEP_LENGTH, VALUES } from "../../kernels/steps.js";
import { FACTORS, norm, STRETCH, translationWorkLength } from "../../kernels/translations.js";
import { ROOT_FOUR_PI } from "../../numerics/harmonics.js";
import { solidRecurrence } from "./expansion.js";
import { forGradients, mostDegrees, planExpansions, planSum } from "./plan.js";
import { Tree, type Cluster, type Group } from "./tree.js";

export type { Group, Shell, Swarm } from "./tree.js";

/**
 * On a swarm: the values, and the interleaved gradients if they were asked for. On a shell: the series of the value
 * and of R ∂/∂r on its sphere.
 */
export interface Received {
  readonly value: Float64Array;
  readonly slope: Float64Array;
}

/** Targets are taken this many at a time, which bounds the memory. */
const MOST_TARGETS = 1 << 20;
const NONE = /* @__PURE__ */ new Float64Array(0);

/** A leaf holds about as many points as make its direct sums cost what its translations do. */
function plant(groups: readonly Group[], precision: number): Tree {
  return new Tree(groups, mostDegrees(precision) ** 2 / 3);
}

/** Calls `each` with a coefficient's index in a series, its slot in an expansion, the ratio of the two, and its degree. */
function forEachTerm(degrees: number, each: (index: number, slot: number, factor: number, l: number) => void): void {
  for (let l = 0; l < degrees; l++) {
    for (let m = -l, centre = l * (l + 1); m <= l; m++) {
      const factor = (norm(l, Math.abs(m)) * Math.sqrt((m ? 2 : 1) * (2 * l + 1))) / ROOT_FOUR_PI;
      each(centre + m, HEADER + centre + (m < 0 ? 1 - 2 * m : 2 * m), factor, l);
    }
  }
}

/** What the steps read: the charges in the tree's order, and the expansions. */
type Loaded = readonly [charges: Float64Array, expansions: Float64Array];

/** Runs steps that end in `tree`, and returns the values and the gradients at its points, in its order. */
function run(
  steps: Int32Array,
  precision: number,
  degrees: number,
  [charges, given]: Loaded,
  formed: Float64Array,
  tree?: Tree,
  wanted = 0,
): Float64Array[] {
  const count = tree?.order.length ?? 0;
  const points = new Float64Array(3 * count);
  for (let i = 0; i < count; i++) for (let k = 0; k < 3; k++) points[3 * i + k] = tree!.points[4 * i + k];
  const values = new Float64Array(wanted & VALUES ? count : 0);
  const slopes = new Float64Array(wanted & GRADIENTS ? 3 * count : 0);
  const work = workspace(translationWorkLength(degrees));
  const table = solidRecurrence(degrees);
  runSteps(
    steps,
    steps.length / STEP_LENGTH,
    precision,
    table,
    FACTORS,
    charges,
    given,
    formed,
    points,
    wanted,
    values,
    slopes,
    work,
  );
  return [values, slopes];
}

function load(tree: Tree, upward: Int32Array, strengths: readonly Float64Array[]): Loaded {
  const charges = tree.points.slice();
  const expansions = tree.emptyExpansions();
  tree.tops.forEach(({ start, count, divide, degrees, outgoing, local }, k) => {
    const own = strengths[k];
    for (let i = start; i < start + count; i++) charges[4 * i + 3] = own[tree.order[i]];
    forEachTerm(divide ? degrees : 0, (index, slot, factor) => {
      expansions[local + slot] = factor * own[index];
      expansions[outgoing + slot] = (factor * own[index]) / STRETCH;
    });
  });
  run(upward, 0, tree.degrees, [charges, NONE], expansions);
  return [charges, expansions];
}

/** The results of one swarm, `width` to a point, in the order that its points were given in. */
function unsort(results: Float64Array, width: number, { order }: Tree, { start, count }: Cluster): Float64Array {
  const out = new Float64Array(width * count);
  for (let i = start; i < start + count; i++)
    for (let k = 0; k < width; k++) out[width * order[i] + k] = results[width * i + k];
  return out;
}

/**
 * A plan that is applied many times, as a linear map. Target k leaves out source k, if there is one. A shell may be
 * nested in other groups or they in it, but two shells must not cross.
 */
export class Coupling {
  private readonly sources: Tree;
  private readonly targets: Tree;
  private readonly precision: number;
  private readonly upward: Int32Array;
  private readonly steps: Int32Array;

  constructor(sources: readonly Group[], targets: readonly Group[], precision: number) {
    this.precision = forGradients(precision);
    this.sources = plant(sources, this.precision);
    this.targets = plant(targets, this.precision);
    [this.steps, this.upward] = planSum(this.sources, this.targets, this.precision, true);
  }

  apply(strengths: readonly Float64Array[], gradients: boolean): Received[] {
    const { sources, targets } = this;
    const formed = targets.emptyExpansions();
    const loaded = load(sources, this.upward, strengths);
    const degrees = Math.max(sources.degrees, targets.degrees);
    const [values, slopes] = run(
      this.steps,
      this.precision,
      degrees,
      loaded,
      formed,
      targets,
      gradients ? VALUES | GRADIENTS : VALUES,
    );
    return targets.tops.map((top) => {
      if (!top.divide)
        return { value: unsort(values, 1, targets, top), slope: unsort(slopes, gradients ? 3 : 0, targets, top) };
      const value = new Float64Array(top.weight);
      const slope = new Float64Array(top.weight);
      forEachTerm(top.degrees, (index, slot, factor, l) => {
        const fromOutside = formed[top.local + slot] / factor;
        const fromInside = (STRETCH * formed[top.outgoing + slot]) / factor;
        value[index] = fromOutside + fromInside;
        slope[index] = l * fromOutside - (l + 1) * fromInside;
      });
      return { value, slope };
    });
  }
}

/** The field of fixed sources, anywhere. Shells may overlap. A charge adds nothing at its own place. */
export class SourceField {
  private readonly sources: Tree;
  private readonly loaded: Loaded;

  constructor(
    sources: readonly Group[],
    strengths: readonly Float64Array[],
    private readonly precision: number,
  ) {
    this.sources = plant(sources, precision);
    this.loaded = load(this.sources, planExpansions(this.sources, forGradients(precision)), strengths);
  }

  /** The values at interleaved points, or else the interleaved gradients. */
  evaluate(points: Float64Array, gradients: boolean): Float64Array {
    const { sources } = this;
    const precision = gradients ? forGradients(this.precision) : this.precision;
    const width = gradients ? 3 : 1;
    const out = new Float64Array((width * points.length) / 3);
    for (let first = 0; 3 * first < points.length; first += MOST_TARGETS) {
      const targets = plant([{ points: points.subarray(3 * first, 3 * (first + MOST_TARGETS)) }], precision);
      const [steps] = planSum(sources, targets, precision, false);
      const degrees = Math.max(sources.degrees, targets.degrees);
      const results = run(
        steps,
        precision,
        degrees,
        this.loaded,
        targets.emptyExpansions(),
        targets,
        gradients ? GRADIENTS : VALUES,
      );
      out.set(unsort(results[+gradients], width, targets, targets.tops[0]), width * first);
    }
    return out;
  }
}
