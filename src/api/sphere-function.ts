// Functions on the unit sphere, held as series of harmonics.

import { degreeCount, harmonicEvaluator, ROOT_FOUR_PI, scaleDegrees } from "../numerics/harmonics.js";
import { anglesOf, directionFromPole, directionOf, rotateToPole } from "../numerics/rotation.js";
import { harmonicExtension } from "../scattering/poisson.js";
import type { Angles, Point3, Points } from "../types.js";
import { checkPoints, checkTuple, isTuple, reject } from "./arguments.js";

/** Directions to a kernel call. An engine optimises WebAssembly only between calls. */
const CHUNK = 128;

/** An immutable function on the unit sphere: a series of real orthonormal harmonics. */
export interface SphereFunction {
  /** The series has the degrees below n. */
  readonly n: number;
  /**
   * The n² coefficients, with that of (degree, order) at degree · (degree + 1) + order. A positive order is a cosine
   * and a negative one a sine, without the Condon–Shortley sign. Changing this array does not change the function.
   */
  readonly coefficients: Float64Array;
  /** The value in one direction; NaN if an angle is not finite. */
  at(direction: Angles): number;
  /** The value in each direction; NaN where an angle is not finite. */
  evaluate(directions: Points<Angles>): Float64Array;
  /** The integral over the sphere, whose area is 4π. */
  integral(): number;
  /** The spherical Laplacian, which multiplies degree k by −k(k + 1). */
  laplacian(): SphereFunction;
  /** The function whose value at `[s, t]` is this one's at `fromPole([s, t], pole)`. O(n³). */
  rotatedTo(pole: Angles): SphereFunction;
}

export class HarmonicSeries implements SphereFunction {
  readonly n: number;
  readonly #series: Float64Array;
  #copy?: Float64Array;
  #evaluator?: (directions: Float64Array) => Float64Array;
  #extension?: (x: number, y: number, z: number) => number;

  /** Takes over `series`. */
  constructor(series: Float64Array) {
    this.#series = series;
    this.n = degreeCount(series);
    Object.freeze(this);
  }

  static check(where: string, name: string, value: unknown): HarmonicSeries {
    return value instanceof HarmonicSeries ? value : reject(where, name, value, "Make it with sphereFunction.");
  }

  get coefficients(): Float64Array {
    return (this.#copy ??= this.#series.slice());
  }

  at(direction: Angles): number {
    if (!isTuple(direction, 2)) reject("at", "direction", direction, "It must be a list of 2 numbers, θ and φ.");
    return this.evaluate(direction)[0];
  }

  evaluate(directions: Points<Angles>): Float64Array {
    const angles = checkPoints("evaluate", "directions", directions, 2);
    const evaluator = (this.#evaluator ??= harmonicEvaluator([this.#series]));
    const out = new Float64Array(angles.length / 2);
    for (let first = 0; first < out.length; first += CHUNK) {
      const vectors = new Float64Array(3 * Math.min(CHUNK, out.length - first));
      for (let i = 2 * first, slot = 0; slot < vectors.length; i += 2, slot += 3)
        [vectors[slot], vectors[slot + 1], vectors[slot + 2]] = directionOf([angles[i], angles[i + 1]]);
      evaluator(vectors).forEach((value, k) => (out[first + k] = Number.isNaN(vectors[3 * k]) ? NaN : value));
    }
    return out;
  }

  integral(): number {
    return ROOT_FOUR_PI * this.#series[0];
  }

  laplacian(): SphereFunction {
    return this.timesByDegree((degree) => -degree * (degree + 1));
  }

  rotatedTo(pole: Angles): SphereFunction {
    return new HarmonicSeries(rotateToPole(this.#series, checkTuple<Angles>("rotatedTo", "pole", pole, 2)));
  }

  timesByDegree(factor: (degree: number) => number): SphereFunction {
    // Adding zero turns −0 into 0.
    return new HarmonicSeries(scaleDegrees(this.#series, factor).map((coefficient) => coefficient + 0));
  }

  extension(): (x: number, y: number, z: number) => number {
    return (this.#extension ??= harmonicExtension(this.#series));
  }
}

/**
 * The angles of the direction that has the angles `local` in the frame whose north pole is `pole` (Carvalho, Khatri
 * and Kim 2020, Appendix A). Local azimuth 0 points along rising θ. The result has θ in [0, π] and φ in [−π, π].
 */
export function fromPole(local: Angles, pole: Angles): Angles {
  return anglesOf(
    directionFromPole(
      checkTuple<Angles>("fromPole", "local", local, 2),
      checkTuple<Angles>("fromPole", "pole", pole, 2),
    ),
  );
}

/**
 * Poisson's integral of `f` at each point: the harmonic function in the unit ball that equals `f` on the sphere. It is
 * accurate at any depth, the sphere included. A point outside the ball, or one that is not finite, gives NaN.
 */
export function poissonIntegral(f: SphereFunction, points: Points<Point3>): Float64Array {
  const series = HarmonicSeries.check("poissonIntegral", "f", f);
  const flat = checkPoints("poissonIntegral", "points", points, 3);
  const extension = series.extension();
  const out = new Float64Array(flat.length / 3);
  for (let i = 0; i < out.length; i++) out[i] = extension(flat[3 * i], flat[3 * i + 1], flat[3 * i + 2]);
  return out;
}
