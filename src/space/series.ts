// Taylor's series of u about any surface point, in Cartesian coordinates.
//
// Each derivative of u, restricted to the surface, is a smooth function on the sphere and is kept as a harmonic series.
// The gradient comes from the trace. Each higher order comes from the one before: surface gradients give its tangential
// part, and symmetry and Laplace's equation the rest. So the series starts from the exact data, and its error vanishes
// with the depth.

import type { SurfaceData } from "../geometry/surface.js";
import { degreeCount, degreeSizes, harmonicEvaluator, resize } from "../numerics/harmonics.js";
import { termsWithin } from "../numerics/plateau.js";
import { analyze, gaussGrid, synthesize } from "../numerics/sphere-grid.js";
import type { Triple } from "../numerics/triples.js";
import { EPSILON, largest, sum } from "../numerics/vectors.js";
import { Calculus } from "./calculus.js";
import type { Trace } from "./trace.js";

export const TOP_ORDER = 4;
/** The series is never used deeper than this, in the surface's own frame. */
export const DEEPEST = 0.008;
const FACTORIALS = [1, 1, 2, 6, 24];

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

  private at(direction: Triple): Float64Array {
    return (this.evaluator ??= harmonicEvaluator(this.fields))(
      Float64Array.of(direction[0], direction[1], direction[2]),
    );
  }

  term(direction: Triple, offset: Triple): number {
    const values = this.at(direction);
    return this.powers.reduce((total, powers, i) => total + values[i] * monomial(powers, offset), 0);
  }

  addGradient(direction: Triple, offset: Triple, out: Float64Array): void {
    const values = this.at(direction);
    for (const { powers, slots } of this.gradients)
      for (let axis = 0; axis < 3; axis++) out[axis] += values[slots[axis]] * monomial(powers, offset);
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
        return resize(series, termsWithin(degreeSizes(series), Math.max(budget, EPSILON * largest(field))));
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
    return Float64Array.from({ length: count }, (_, order) => this.level(order).term(direction, offset));
  }

  /** The orders from 1 up that matter to the gradient at a distance. A value's terms then vanish with the distance. */
  private needed(distance: number): Level[] {
    this.level(TOP_ORDER);
    return this.levels.filter(
      ({ bound }, order) => order === 1 || (order > 1 && bound * distance ** (order - 1) > this.negligible),
    );
  }

  value(direction: Triple, offset: Triple, distance: number): number {
    return this.needed(distance).reduce(
      (total, level) => total + level.term(direction, offset),
      this.levels[0].term(direction, offset),
    );
  }

  gradient(direction: Triple, offset: Triple, distance: number): Float64Array {
    const out = new Float64Array(3);
    for (const level of this.needed(distance)) level.addGradient(direction, offset, out);
    return out;
  }
}
