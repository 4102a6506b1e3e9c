// The response to a uniform field, from (1 − μK) σ = μ E·ν with μ = 1 / λ. docs/methods.md writes out the estimates.

import type { Progress } from "../../engine.js";
import { brief } from "../../errors.js";
import type { Complex } from "../../types.js";
import { addScaled, complexProducts, EPSILON, largest, modulus, sum } from "../vectors.js";
import { combine, dot, magnitude, ShiftedKrylov } from "./krylov.js";
import { seededRandom, type Operator, type Resolution } from "./operator.js";
import { fieldOf, ROUNDINGS, SOLVER_SHARE, type Answer, type Attempt, type Field, type Refiner } from "./refine.js";

/**
 * Up to this gain, the bound from the loss alone is close enough. Inside a corner's band it is exact. A polarizability's
 * resolution does not depend on it, so there it may be larger, where the tolerance is far enough above rounding.
 */
const SMALL_GAIN = 4;
const SMALL_GAIN_FOR_MOMENTS = 50;
const WELL_ABOVE_ROUNDING = 1e-13;
/** Noise is solved for until its residual is this small, beside its part of about 1 in each mode. */
const NOISE_RESIDUAL = 1e-3;
/** A band's ends hold the rounding of λ and of the corner's angle. No panels could follow u this near to them. */
const BAND_ROUNDING = 1e-9;

/** For each discretisation, the Krylov spaces of the normal's components, and last that of noise. */
const spaces = /* @__PURE__ */ new WeakMap<Operator, ShiftedKrylov[]>();

function spacesOf(operator: Operator): ShiftedKrylov[] {
  const { normals } = operator;
  if (!spaces.has(operator)) {
    const starts = [...normals, operator.neutralise(normals[0].map(seededRandom()))];
    spaces.set(
      operator,
      starts.map((start) => new ShiftedKrylov((density) => operator.apply(density)[0], start)),
    );
  }
  return spaces.get(operator)!;
}

/** A density, as complex amounts of a space's basis. */
interface Solved {
  readonly space: ShiftedKrylov;
  readonly amounts: Float64Array;
}

/** The real and the imaginary part of the density, or of what is linear in it and known for the basis. */
function partsOf({ space, amounts }: Solved, vectors = space.basis): Float64Array[] {
  return [0, 1].map((part) => combine(vectors, amounts.length / 2, (j) => amounts[2 * j + part]));
}

/** What a call makes of the densities: an attempt whose `inexact` is the error of K, and whose `floor` is the shapes'. */
type Judge<R> = (operator: Operator, solved: Solved[], gain: number) => Omit<Attempt<R>, "gain">;

/** Solves for a unit field along each of the `axes`. */
function respond<R>(
  refiner: Refiner,
  { re, im }: Complex,
  axes: readonly number[],
  progress: Progress,
  smallGain: number,
  judge: Judge<R>,
): Answer<R> {
  const { corner, tolerance } = refiner.bodies;
  const [below, above] = [(re - 1) ** 2 + im * im, (re + 1) ** 2 + im * im];
  const real = (re - 1) * (re + 1) + im * im;
  const lambda = { re: real / 2 / below, im: -im / below };
  const mu = { re: (2 * real) / above, im: (4 * im) / above };
  const inBand = corner && Math.abs(lambda.re) <= corner.reach + BAND_ROUNDING;
  if (inBand && im === 0) {
    const edge = (1 + 2 * corner.reach) / (1 - 2 * corner.reach);
    const message = `${corner.message} makes every real permittivity from ${brief(-edge)} to ${brief(-1 / edge)} a lossless resonance. Add loss, or round the corner.`;
    return { failure: { ...corner, message } };
  }
  if (above < EPSILON ** 2)
    return { failure: { message: "The lossless resonances of every shape crowd at a permittivity of −1. Add loss." } };
  const strength = Math.hypot(mu.re, mu.im);
  return refiner.refine(lambda, progress, (operator, onStep) => {
    const own = spacesOf(operator);
    // The gain is |λ| over its distance from the spectrum. Noise excites every mode, even those that no field does.
    let gain = 1 / (strength * Math.hypot(lambda.im, Math.max(0, Math.abs(lambda.re) - 0.5))) || 1;
    if (gain > smallGain && !inBand) {
      const length = Math.sqrt(operator.normals[0].length);
      const echo = own.at(-1)!.solve(mu, NOISE_RESIDUAL / length, onStep)?.y;
      if (!echo) return undefined;
      echo[0] -= 1;
      gain = Math.min(gain, 1 + length * magnitude(echo));
    }
    const solved: Solved[] = [];
    let residual = 0;
    for (const axis of axes) {
      const solve = (): ReturnType<ShiftedKrylov["solve"]> =>
        own[axis].solve(mu, Math.max(EPSILON, (SOLVER_SHARE * tolerance) / gain || 0), onStep);
      // The solution itself may show a larger gain than the noise did.
      let found = solve();
      if (found && magnitude(found.y) > gain) {
        gain = magnitude(found.y);
        found = solve();
      }
      if (!found) return undefined;
      residual = Math.max(residual, found.residual);
      const factors = found.y.map((_, k) => own[axis].norm * (k & 1 ? mu.im : mu.re));
      if (!(magnitude(found.y) < Infinity)) gain = Infinity;
      solved.push({ space: own[axis], amounts: complexProducts(found.y, factors) });
    }
    const tried = judge(operator, solved, gain);
    return {
      ...tried,
      inexact: (tried.inexact * strength + residual) * gain,
      floor: (tried.floor + ROUNDINGS * EPSILON * (4 + strength)) * gain,
      gain: gain * Math.max(1, strength / 4),
    };
  });
}

/**
 * By reciprocity, the error is the misfit of λσ integrated against the solution itself, which holds the gain. The
 * densities are formed only if the sum of what the basis vectors would cause is too large to settle that.
 */
export function polarizability(refiner: Refiner, permittivity: Complex, progress: Progress): Answer<Complex[][]> {
  const { re, im } = permittivity;
  const axes = [...refiner.operator.normals.keys()];
  const { tolerance } = refiner.bodies;
  const smallGain = Math.min(SMALL_GAIN_FOR_MOMENTS, tolerance / WELL_ABOVE_ROUNDING);
  return respond(refiner, permittivity, axes, progress, smallGain, (operator, solved) => {
    const digest = (density: Float64Array): Float64Array => {
      const { errors, weights, size, shapeError } = operator.resolve([density]);
      return Float64Array.from([
        ...operator.moments.map((own) => dot(own, density)),
        size,
        shapeError,
        ...errors,
        ...weights,
      ]);
    };
    const digests = solved.map(({ space, amounts }) => space.digests(amounts.length / 2, digest));
    const moments = solved.map((own, j) => partsOf(own, digests[j]));
    const matrix = axes.map((i) => moments.map((parts) => ({ re: parts[0][i], im: parts[1][i] })));
    const size = largest(matrix.flat().map((entry) => Math.hypot(entry.re, entry.im)));
    const bounds = solved
      .map(({ amounts }, j) => combine(digests[j], amounts.length / 2, (k) => modulus(amounts, 2 * k)))
      .reduce((a, b) => a.map((bound, k) => Math.max(bound, b[k])));
    const [height, shapeError, ...rest] = bounds.subarray(axes.length);
    const factor = Math.hypot(re + 1, im) / Math.hypot(re - 1, im) / size;
    const errorsOf = ({ errors, weights }: Pick<Resolution, "errors" | "weights">): number[] =>
      errors.map((error, k) => error && factor * error * weights[k]);
    const resolution = (): Resolution => operator.resolve(solved.flatMap((own) => partsOf(own)));
    const errors = errorsOf({ errors: rest.splice(0, rest.length / 2), weights: rest });
    return {
      resolution,
      errors: sum(errors) < tolerance / 2 ? errors : errorsOf(resolution()),
      additive: true,
      inexact: operator.errorOn(),
      floor: shapeError && shapeError / height,
      finish: () => [matrix, 0],
    };
  });
}

/** The real and the imaginary part. */
export function nearField(
  refiner: Refiner,
  permittivity: Complex,
  field: readonly number[],
  progress: Progress,
): Answer<Field[]> {
  const axes = [...field.keys()].filter((axis) => field[axis] !== 0);
  const fields = [field, field.map(() => 0)];
  return respond(refiner, permittivity, axes, progress, SMALL_GAIN, (operator, solved, gain) => {
    const all = solved.map((own) => partsOf(own));
    const densities = fields.map((_, part) => {
      const density = new Float64Array(operator.normals[0].length);
      axes.forEach((axis, j) => addScaled(density, field[axis], all[j][part]));
      return density;
    });
    const size = Math.max(...densities.map((density, part) => operator.sizeOf(density, fields[part])));
    const resolution = operator.resolve(densities);
    const relative = (error: number): number => error && (gain * error) / size;
    return {
      resolution: () => resolution,
      errors: resolution.errors.map(relative),
      limits: resolution.forGradients?.map((error) => relative(refiner.bodies.tolerance * error)),
      inexact: operator.errorOn(densities),
      floor: relative(resolution.shapeError) / gain,
      finish(estimate) {
        const parts = densities.map((density, part) => fieldOf(operator, density, fields[part], size, estimate * size));
        return [parts.map(([made]) => made), Math.max(parts[0][1], parts[1][1])];
      },
    };
  });
}
