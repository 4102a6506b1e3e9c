// The permittivities ε = (2λ + 1) / (2λ − 1) at the eigenvalues λ of K, with their modes.

import type { Progress } from "../../engine.js";
import { EPSILON, largest, scaled } from "../vectors.js";
import { AT_ROUNDING, eigenpairs, FAINT, rankOf, seeds } from "./eigen.js";
import type { Operator, Resolution } from "./operator.js";
import { fieldOf, ROUNDINGS, SOLVER_SHARE, type Answer, type Field, type Refiner } from "./refine.js";

const SEED_ROUNDS = 4;
const ZERO = { re: 0, im: 0 };
/**
 * The discrete K has false eigenvalues, below FALSE_VALUE, whose modes lie in the last terms: those are more than
 * ROUGH of their size. They hide any true ones that are smaller, and disturb those within CLEARANCE times their size.
 */
const FALSE_VALUE = 1e-4;
const ROUGH = 0.1;
const CLEARANCE = 10;
/** Refinement tries to be rid of them this often, and only while n · count², a try's cost, is below MOST_WORK. */
const MOST_TRIES = 2;
const MOST_WORK = 3e6;
/** A list over twice this long is tried at this length first, which meets the false eigenvalues at a tenth of the cost. */
const PILOT = 32;

/** Each mode's largest |u| on the boundary is 1. */
export function resonances(
  refiner: Refiner,
  count: number,
  progress: Progress,
  asked = count,
): Answer<{ permittivity: number; mode: Field }[]> {
  const { tolerance } = refiner.bodies;
  const failure = count > 2 * PILOT && refiner.operator.cleaner && resonances(refiner, PILOT, progress, count).failure;
  if (failure) return { failure };
  // The last mode has about as many waves as the last seed, which costs nothing to resolve.
  const forSeeds = (operator: Operator): Operator => {
    for (let round = 0; round < SEED_ROUNDS; round++) {
      const resolution = operator.resolve(seeds(operator, count).slice(-3));
      const excess = resolution.errors.map((error) => error / Math.max(tolerance, 64 * EPSILON));
      operator = (largest(excess) > 1 && resolution.refine(excess, ZERO, 0)) || operator;
    }
    return operator;
  };
  let tries = 0;
  refiner.operator = forSeeds(refiner.operator);
  return refiner.refine(ZERO, progress, (operator, onStep) => {
    const none = operator.normals.map(() => 0);
    const pairs = eigenpairs(operator, count, SOLVER_SHARE * tolerance, onStep);
    const modes = pairs.slice(0, count).map(({ value, vector, residual }) => {
      const density = scaled(vector, 1 / operator.sizeOf(vector, none));
      // A change in λ changes ε by this many times as much, relatively.
      const leverage = 1 / Math.abs(0.25 - value * value);
      const weight = leverage / 4 / Math.max(FAINT, Math.abs(value));
      const noise = Math.min(residual, AT_ROUNDING) + ROUNDINGS * EPSILON;
      return { value, density, residual, leverage, weight, noise };
    });
    const most = (of: (mode: (typeof modes)[number]) => number): number => largest(modes.map(of));
    const resolution = operator.resolve(modes.map(({ density, value, weight }) => scaled(density, value * weight)));
    const blur = most(({ noise, weight }) => noise * weight);
    const errors = resolution.errors.map((error) => (modes.length < count ? 1 : Math.max(0, error - blur)));
    // An iteration that stopped early, on modes that are not resolved, says nothing of rounding.
    const resolved = Number(largest(errors) <= tolerance);
    const inexact = operator.errorOn(modes.map(({ density }) => density));
    const hidden = most(({ value, density }) => {
      const { errors, size } = operator.resolve([density]);
      return Math.abs(value) < FALSE_VALUE && largest(errors) > ROUGH * size ? value : 0;
    });
    const pastFalseModes: Resolution = {
      ...resolution,
      refine(...need) {
        if (++tries > MOST_TRIES || operator.n * asked * asked > MOST_WORK) return undefined;
        return tries === 1 && operator.cleaner ? forSeeds(operator.cleaner()) : resolution.refine(...need);
      },
      blame: () => ({
        message: `Only ${modes.filter(({ value }) => Math.abs(value) > CLEARANCE * hidden).length} resonances could be told from −1.`,
      }),
    };
    return {
      resolution: () => (hidden ? pastFalseModes : resolution),
      errors,
      limits: resolution.forGradients?.map((error) => tolerance * error),
      inexact: inexact * most(({ leverage }) => leverage),
      floor: most(({ residual, noise, leverage }) => (resolved * residual + noise) * leverage) + resolution.shapeError,
      gain: 1,
      finish() {
        const made = modes
          .sort((a, b) => rankOf(b.value) - rankOf(a.value))
          .map(({ value, density, residual, noise }) => {
            // Eigenvalues within the root of the tolerance count as one, so their modes may mix.
            const gaps = pairs.map((other) => Math.abs(other.value - value)).filter((gap) => gap * gap > tolerance);
            const own = operator.resolve([density]);
            const mixing = (own.shapeError + inexact + residual + noise) / Math.min(1, ...gaps);
            const [mode] = fieldOf(operator, density, none, 1, largest(own.errors) + mixing);
            return { permittivity: (2 * value + 1) / (2 * value - 1), mode };
          });
        return [made, 0];
      },
    };
  });
}
