// Polarizabilities, near fields and resonances, on a discretisation that is refined when a call needs it and then kept.
// docs/methods.md writes out the estimates.

import type { Branch, Progress } from "../../engine.js";
import { brief, type Fault } from "../../errors.js";
import type { Complex } from "../../types.js";
import { addScaled, EPSILON, largest, scaled, sum } from "../vectors.js";
import { AT_ROUNDING, eigenpairs, seeds } from "./eigen.js";
import { dot, ShiftedKrylov } from "./krylov.js";
import { seededRandom, type Bodies, type Operator, type Resolution } from "./operator.js";

/** The rounding in K, in units of that of 1. */
const ROUNDINGS = 4;
/** The iterations take this share of the tolerance. */
const SOLVER_SHARE = 1e-2;
/** Refinement aims this far below what is needed. A polarizability aims lower still, to serve the rest of a spectrum. */
const SAFETY = 10;
const SPECTRUM_SAFETY = 1e4;
/** A default tolerance yields to rounding up to this, or to so many times the error of the shapes. */
const MOST_YIELD = 1e-9;
const MOST_SHAPE_GAIN = 1e3;
const MOST_IDLE_ROUNDS = 5;
/** A mode whose |λ| is below this is held to the tolerance times this over |λ|, since rounding in K blurs it so. */
const FAINT = 0.01;
const ZERO = { re: 0, im: 0 };

/** A harmonic function on both sides of the boundary. */
export interface Field {
  readonly n: number;
  readonly size: number;
  readonly errorEstimate: number;
  readonly branches: readonly Branch<never>[];
}

export interface Answer<R> {
  readonly result?: R;
  readonly failure?: Fault;
}

/** One try on one discretisation. Errors are relative. */
interface Attempt<R> {
  readonly resolution: Resolution;
  /** The error that each part causes, and that each may cause for the sake of gradients. */
  readonly errors: readonly number[];
  readonly limits?: readonly number[];
  /** Whether the errors add up, as in an integral. Each is then the square of what refinement reduces. */
  readonly additive?: boolean;
  /** The error that rounding and the fit of the shapes leave, and the factor in it that is due to a resonance. */
  readonly floor: number;
  readonly gain: number;
  result(estimate: number): R;
}

function magnitude(values: Float64Array): number {
  return Math.sqrt(dot(values, values));
}

export class Plasmons {
  private operator: Operator;
  /** For each discretisation, the Krylov spaces of the normal's components, and last that of noise. */
  private readonly spaces = new WeakMap<Operator, ShiftedKrylov[]>();

  constructor(
    private readonly bodies: Bodies,
    private readonly strict: boolean,
  ) {
    this.operator = bodies.first;
  }

  /** Refines until an attempt meets the tolerance. Only then is its discretisation kept for later calls. */
  private refine<R>(
    lambda: Complex,
    progress: Progress,
    attempt: (operator: Operator, onStep: () => void) => Attempt<R> | undefined,
  ): Answer<R> {
    const { tolerance } = this.bodies;
    let steps = 0;
    for (let { operator } = this, best = Infinity, idle = 0; ;) {
      const tried = attempt(operator, () => progress(steps / (++steps + 200)));
      if (!tried) {
        const message = "Too many resonances lie near this permittivity for the iteration's limits. Add loss.";
        return { failure: { message } };
      }
      const { resolution, errors, limits, additive, floor, gain } = tried;
      const most = Math.max(MOST_YIELD, (MOST_SHAPE_GAIN * floor) / gain);
      const goal = Math.max(tolerance, this.strict ? 0 : Math.min(4 * floor, most));
      const estimate = floor + (additive ? sum(errors) : largest(errors));
      const aim = Math.max(goal - floor, floor / 4);
      const excess = errors.map((error, k) =>
        additive ? (errors.length * error) / aim : error / Math.max(floor / 4, Math.min(aim, limits?.[k] ?? aim)),
      );
      const worst = additive ? sum(errors) / aim : largest(excess);
      [best, idle] = worst < best / 2 ? [worst, 0] : [best, idle + 1];
      // The gain is sure only where the discretisation moves the resonance by less than its distance.
      const hopeless = !(floor < goal) && !(estimate > 0.1 && floor < 1e-3);
      const next =
        worst > 1 && !hopeless && idle <= (estimate <= goal ? 0 : MOST_IDLE_ROUNDS)
          ? resolution.refine(
              excess.map((own) =>
                additive ? SPECTRUM_SAFETY * Math.sqrt(own) : own * Math.max(1, Math.min(SAFETY, aim / floor)),
              ),
              lambda,
            )
          : undefined;
      if (next) {
        operator = next;
        continue;
      }
      if (estimate <= goal) {
        this.operator = operator;
        return { result: tried.result(estimate) };
      }
      const cause =
        floor < goal / 2
          ? resolution.blame(errors.indexOf(largest(errors)))
          : {
              message:
                gain < 100
                  ? "Rounding and the fit of the shapes allow no better."
                  : `The permittivity is ${floor < 1e-3 ? `so near a resonance that rounding grows ${brief(gain, 1)} times` : "at a lossless resonance, where the field is infinite or not unique"}.`,
            };
      const sure = estimate < 0.1;
      const message = `${cause.message} ${sure ? `The error is about ${brief(estimate, 2)}, and the tolerance is ${brief(tolerance)}. Loosen it` : "Change the input"}${lambda.re && gain >= 100 ? ", or add loss" : ""}.`;
      return { result: sure ? tried.result(estimate) : undefined, failure: { ...cause, message } };
    }
  }

  /** Solves for a unit field along each of the `axes`, and hands `judge` the two parts of each density. */
  private respond<R>(
    { re, im }: Complex,
    axes: readonly number[],
    progress: Progress,
    judge: (operator: Operator, densities: Float64Array[][], gain: number, rounding: number) => Attempt<R>,
  ): Answer<R> {
    const { corner, tolerance } = this.bodies;
    const [below, above] = [(re - 1) ** 2 + im * im, (re + 1) ** 2 + im * im];
    const real = (re - 1) * (re + 1) + im * im;
    const lambda = { re: real / 2 / below, im: -im / below };
    const mu = { re: (2 * real) / above, im: (4 * im) / above };
    if (im === 0 && corner && Math.abs(lambda.re) <= corner.reach) {
      const edge = (1 + 2 * corner.reach) / (1 - 2 * corner.reach);
      const message = `${corner.message} makes every real permittivity from ${brief(-edge)} to ${brief(-1 / edge)} a lossless resonance, with no field of finite energy. Add loss, or round the corner.`;
      return { failure: { ...corner, message } };
    }
    if (above < EPSILON ** 2)
      return {
        failure: { message: "The lossless resonances of every shape crowd at a permittivity of −1. Add loss." },
      };
    const strength = Math.hypot(mu.re, mu.im);
    return this.refine(lambda, progress, (operator, onStep) => {
      const { normals } = operator;
      if (!this.spaces.has(operator)) {
        const starts = [...normals, operator.neutralise(normals[0].map(seededRandom()))];
        this.spaces.set(
          operator,
          starts.map((start) => new ShiftedKrylov((density) => operator.apply(density)[0], start)),
        );
      }
      const spaces = this.spaces.get(operator)!;
      // The gain is |λ| over its distance from the spectrum. Noise excites every mode, even those that no field does.
      let gain = 1 / (strength * Math.hypot(lambda.im, Math.max(0, Math.abs(lambda.re) - 0.5))) || 1;
      if (gain > 4) {
        const length = Math.sqrt(normals[0].length);
        const echo = spaces[normals.length].solve(mu, 1e-3 / length, onStep);
        if (!echo) return undefined;
        echo[0] -= 1;
        gain = Math.min(gain, 1 + length * magnitude(echo));
      }
      const densities: Float64Array[][] = [];
      for (const axis of axes) {
        const y = spaces[axis].solve(mu, Math.max(EPSILON, (SOLVER_SHARE * tolerance) / gain), onStep);
        if (!y) return undefined;
        gain = Math.max(gain, magnitude(y));
        densities.push(spaces[axis].expand(y, mu));
      }
      const tried = judge(operator, densities, gain, ROUNDINGS * EPSILON * (4 + strength) * gain);
      return { ...tried, gain: gain * Math.max(1, strength / 4) };
    });
  }

  polarizability(permittivity: Complex, progress: Progress): Answer<Complex[][]> {
    return this.respond(permittivity, [...this.operator.normals.keys()], progress, (operator, all, gain, rounding) => {
      const matrix = operator.moments.map((moment) =>
        all.map(([re, im]) => ({ re: dot(moment, re), im: dot(moment, im) })),
      );
      const size = largest(matrix.flat().map(({ re, im }) => Math.hypot(re, im))) || 1;
      const resolution = operator.resolve(all.flat());
      const { errors, weights, shapeError } = resolution;
      // By reciprocity, the error is the misfit of λσ integrated against the solution itself, which holds the gain.
      const factor =
        Math.hypot(permittivity.re + 1, permittivity.im) / Math.hypot(permittivity.re - 1, permittivity.im);
      return {
        resolution,
        errors: errors.map((error, k) => error && (factor * error * weights[k]) / size),
        additive: true,
        floor: rounding + (shapeError && (gain * shapeError) / resolution.size),
        gain,
        result: () => matrix,
      };
    });
  }

  /** The real and the imaginary part. */
  nearField(permittivity: Complex, field: readonly number[], progress: Progress): Answer<Field[]> {
    const axes = [...field.keys()].filter((axis) => field[axis] !== 0);
    return this.respond(permittivity, axes, progress, (operator, all, gain, rounding) => {
      const fields = [field, field.map(() => 0)];
      const densities = fields.map((_, part) => {
        const density = new Float64Array(operator.normals[0].length);
        axes.forEach((axis, j) => addScaled(density, field[axis], all[j][part]));
        return density;
      });
      const size = Math.max(...densities.map((density, part) => operator.sizeOf(density, fields[part])));
      const resolution = operator.resolve(densities);
      const relative = (error: number): number => error && (gain * error) / size;
      return {
        resolution,
        errors: resolution.errors.map(relative),
        limits: resolution.forGradients?.map((error) => relative(this.bodies.tolerance * error)),
        floor: rounding + relative(resolution.shapeError),
        gain,
        result: (estimate) =>
          densities.map((density, part) => fieldOf(operator, density, fields[part], size, estimate * size)),
      };
    });
  }

  /** Each mode's largest |u| on the boundary is 1. */
  resonances(count: number, progress: Progress): Answer<{ permittivity: number; mode: Field }[]> {
    const { tolerance } = this.bodies;
    // The last mode has about as many waves as the last seed, which costs nothing to resolve.
    for (let round = 0; round < MOST_IDLE_ROUNDS; round++) {
      const resolution = this.operator.resolve(seeds(this.operator, count).slice(-3));
      const excess = resolution.errors.map((error) => error / Math.max(tolerance, 64 * EPSILON));
      this.operator = (largest(excess) > 1 && resolution.refine(excess, ZERO)) || this.operator;
    }
    return this.refine(ZERO, progress, (operator, onStep) => {
      const none = operator.normals.map(() => 0);
      const pairs = eigenpairs(operator, count, SOLVER_SHARE * tolerance, onStep);
      const modes = pairs.slice(0, count).map(({ value, vector, residual }) => {
        const density = scaled(vector, 1 / operator.sizeOf(vector, none));
        // A change in λ changes ε by this many times as much, relatively.
        const leverage = 1 / Math.abs(0.25 - value * value);
        const weighted = scaled(density, (Math.min(1, Math.abs(value) / FAINT) * leverage) / 4);
        const noise = Math.min(residual, AT_ROUNDING) + ROUNDINGS * EPSILON;
        return { value, density, residual, weighted, leverage, noise };
      });
      const resolution = operator.resolve(modes.map(({ weighted }) => weighted));
      const noise = largest(modes.map((own) => (own.noise * own.leverage) / Math.max(FAINT, Math.abs(own.value)) / 4));
      const errors = resolution.errors.map((error) => (modes.length < count ? 1 : Math.max(0, error - noise)));
      // An iteration that stopped early, on modes that are not resolved, says nothing of rounding.
      const resolved = largest(errors) <= tolerance;
      return {
        resolution,
        errors,
        limits: resolution.forGradients?.map((error) => tolerance * error),
        floor:
          largest(modes.map((own) => (resolved ? own.residual + own.noise : own.noise) * own.leverage)) +
          resolution.shapeError,
        gain: 1,
        result: () =>
          modes
            .sort((a, b) => Math.abs(b.value) - Math.abs(a.value))
            .map(({ value, density, residual, noise }) => {
              // Eigenvalues within the root of the tolerance count as one, so their modes may mix.
              const gaps = pairs.map((other) => Math.abs(other.value - value)).filter((gap) => gap * gap > tolerance);
              const { errors, shapeError } = operator.resolve([density]);
              const errorEstimate = largest(errors) + (shapeError + residual + noise) / Math.min(1, ...gaps);
              return {
                permittivity: (2 * value + 1) / (2 * value - 1),
                mode: fieldOf(operator, density, none, 1, errorEstimate),
              };
            }),
      };
    });
  }
}

function fieldOf(
  operator: Operator,
  density: Float64Array,
  field: readonly number[],
  size: number,
  errorEstimate: number,
): Field {
  return { n: operator.n, size, errorEstimate, branches: operator.branches(density, field, errorEstimate) };
}
