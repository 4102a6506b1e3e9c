// Taylor's series of u about any surface point, in Cartesian coordinates.
//
// Each derivative of u, restricted to the surface, is a smooth function on the sphere and is kept as a harmonic series.
// The gradient comes from the trace. Each higher order comes from the one before: surface gradients give its tangential
// part, and symmetry and Laplace's equation the rest. So the series starts from the exact data, and its error vanishes
// with the depth.

import type { SurfaceData } from "../../geometry/surfaces/surface.js";
import { degreeCount, degreeSizes, harmonicEvaluator, trim } from "../../numerics/harmonics.js";
import { termsWithin } from "../../numerics/plateau.js";
import { analyze, gaussGrid, synthesize } from "../../numerics/sphere-grid.js";
import { length, type Triple } from "../../numerics/triples.js";
import { EPSILON, largest, sum } from "../../numerics/vectors.js";
import { Calculus } from "../spectral/calculus.js";
import type { Trace } from "../spectral/trace.js";

const TOP_ORDER = 4;
/** The series is never used deeper than this, in the surface's own frame. */
export const DEEPEST = 0.008;
const FACTORIALS = [1, 1, 2, 6, 24];

/** A target at an offset from the surface point of a direction, and its place in the output. */
export interface NearTarget {
  readonly index: number;
  readonly direction: Triple;
  readonly offset: Triple;
}

type Powers = readonly [x: number, y: number, z: number];

/** The derivatives of one order, in the order that `slot` numbers them. */
function powersOf(order: number): Powers[] {
  const all: Powers[] = [];
  for (let rest = 0; rest <= order; rest++) for (let z = 0; z <= rest; z++) all.push([order - rest, rest - z, z]);
  return all;
}

/** The position of a derivative once it is taken along more axes. */
function slot([, y, z]: Powers, ...axes: number[]): number {
  const zs = z + axes.filter((axis) => axis === 2).length;
  const rest = y + z + axes.filter((axis) => axis > 0).length;
  return (rest * (rest + 1)) / 2 + zs;
}

/** The derivatives of one order. */
class Level {
  /** A bound on this order's term at unit distance. */
  readonly bound: number;
  private readonly powers: Powers[];
  /** For each derivative of the order below, the slots of its gradient. */
  private readonly gradients: { powers: Powers; slots: number[] }[];
  private evaluator?: (directions: Float64Array) => Float64Array;

  constructor(
    order: number,
    readonly fields: readonly Float64Array[],
    sizes: readonly number[],
  ) {
    this.powers = powersOf(order);
    this.gradients = powersOf(order - 1).map((powers) => ({
      powers,
      slots: [0, 1, 2].map((axis) => slot(powers, axis)),
    }));
    this.bound = sum(this.powers.map((powers, i) => sizes[i] * monomial(powers, [1, 1, 1]))) / 3 ** (order / 2);
  }

  /** Adds this order's term, or its gradient, to each target's slots in `out`. */
  addTo(out: Float64Array, targets: readonly NearTarget[], gradients: boolean): void {
    if (targets.length === 0) return;
    const directions = new Float64Array(3 * targets.length);
    targets.forEach(({ direction }, j) => directions.set(direction, 3 * j));
    const values = (this.evaluator ??= harmonicEvaluator(this.fields))(directions);
    targets.forEach(({ index, offset }, j) => {
      const first = j * this.fields.length;
      if (!gradients)
        return this.powers.forEach((powers, i) => (out[index] += values[first + i] * monomial(powers, offset)));
      for (const { powers, slots } of this.gradients) {
        for (let axis = 0; axis < 3; axis++)
          out[3 * index + axis] += values[first + slots[axis]] * monomial(powers, offset);
      }
    });
  }
}

function monomial(powers: Powers, offset: Triple): number {
  let product = 1;
  for (let axis = 0; axis < 3; axis++) for (let k = 1; k <= powers[axis]; k++) product *= offset[axis] / k;
  return product;
}

export class SurfaceSeries {
  private readonly levels: Level[];
  private calculus?: Calculus;

  /** Terms under `negligible` are left out. */
  constructor(
    private readonly surface: SurfaceData,
    private readonly trace: Trace,
    private readonly negligible: number,
  ) {
    this.levels = [new Level(0, [trace.value], [Infinity])];
  }

  private nextValues(order: number, calculus: Calculus): Float64Array[] {
    const slopes = this.levels[order - 1].fields.map((field) => calculus.gradient(field));
    if (order === 1) {
      const flux = synthesize(this.trace.flux, calculus.grid);
      return slopes[0].map((part, axis) =>
        part.map((value, i) => value + (calculus.normals[3 * i + axis] * flux[i]) / calculus.areas[i]),
      );
    }
    return powersOf(order).map((powers) => {
      const [a, b, ...others] = powers.flatMap((power, axis) => Array<number>(power).fill(axis));
      return calculus.second(
        [0, 1, 2].map((axis) => slopes[slot([0, 0, 0], ...others, axis)]),
        a,
        b,
      );
    });
  }

  private level(order: number): Level {
    for (let next = this.levels.length; next <= order; next++) {
      const { value, flux } = this.trace;
      const traced = degreeCount(flux);
      const calculus = (this.calculus ??= new Calculus(
        this.surface,
        gaussGrid(Math.max(Math.ceil(1.25 * traced) + 8, Math.min(degreeCount(value), 2 * traced))),
      ));
      // What is dropped must not matter to a gradient either, where the term has one factor of the depth less.
      const values = this.nextValues(next, calculus);
      const budget = (this.negligible * FACTORIALS[next - 1]) / DEEPEST ** (next - 1) / 4 ** (next - 1);
      const fields = values.map((field) => {
        const series = analyze(field, calculus.grid);
        const allowed = Math.max(budget, EPSILON * largest(field));
        return trim(series, termsWithin(degreeSizes(series), allowed), allowed / 16);
      });
      this.levels.push(new Level(next, fields, values.map(largest)));
      if (next === TOP_ORDER) this.calculus = undefined;
    }
    return this.levels[order];
  }

  /** The depth to which the last term stays negligible. */
  get reach(): number {
    return Math.max(
      1e-6,
      Math.min(DEEPEST, (this.negligible / this.level(TOP_ORDER).bound) ** (1 / TOP_ORDER) || DEEPEST),
    );
  }

  /** The terms of the orders below `count` at an offset from the surface point of a direction. */
  terms(direction: Triple, offset: Triple, count: number): Float64Array {
    const out = new Float64Array(count);
    for (let index = 0; index < count; index++) this.level(index).addTo(out, [{ index, direction, offset }], false);
    return out;
  }

  /** Adds each target's value or gradient. An order is left out where even its gradient is negligible. */
  addTo(out: Float64Array, targets: readonly NearTarget[], gradients: boolean): void {
    for (let order = gradients ? 1 : 0; order <= TOP_ORDER && targets.length > 0; order++) {
      const level = this.level(order);
      const matters = ({ offset }: NearTarget): boolean =>
        level.bound * length(offset) ** (order - 1) > this.negligible;
      level.addTo(out, order < 2 ? targets : targets.filter(matters), gradients);
    }
  }
}
