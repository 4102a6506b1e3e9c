// Particles of one complex permittivity in a uniform field.

import type { Branch, Progress } from "../engine.js";
import { ConvergenceError, describe, InputError } from "../errors.js";
import { LARGEST_INPUT } from "../geometry/shape.js";
import type { SurfaceShape } from "../geometry/surfaces/surface.js";
import { checkDataSize } from "../numerics/error-budget.js";
import { Refiner, type Answer, type Field } from "../numerics/plasmons/refine.js";
import { resonances } from "../numerics/plasmons/resonances.js";
import { nearField, polarizability } from "../numerics/plasmons/response.js";
import { largest } from "../numerics/vectors.js";
import { planeBodies } from "../plane/panels/plasmons.js";
import { spaceBodies } from "../space/plasmons.js";
import type { Boundary, Complex, HarmonicFunction, Particles, ParticlesOptions, Point2 } from "../types.js";
import { checkFunction, checkInteger, checkOptions, checkTuple, reject } from "./arguments.js";
import { backingOf, type AnyPoint } from "./boundary.js";
import { inPieces, type BackedCondition } from "./conditions.js";
import { makeHarmonicFunction } from "./harmonic-function.js";
import { checkAccuracy, solving } from "./options.js";

const WHERE = "particles";
const MOST_BODIES = 1024;
const MOST_RESONANCES = 100;
const MOST_PERMITTIVITY = 1e30;

function checkPermittivity(where: string, given: unknown): Complex {
  const { re, im } = typeof given === "number" ? { re: given, im: 0 } : ((given ?? {}) as Complex);
  if ([re, im].every((part) => typeof part === "number" && Math.abs(part) <= MOST_PERMITTIVITY)) return { re, im };
  const remedy = `It must be a number, or { re, im } with two numbers, at most ${MOST_PERMITTIVITY} in size.`;
  const missing = re === im ? "" : re === undefined ? " with no re" : im === undefined ? " with no im" : "";
  throw new InputError(`${where}: the permittivity is ${describe(given)}${missing}. ${remedy}`);
}

/**
 * Bodies of one material, far smaller than the wavelength. They may not touch or lie inside each other. The object
 * keeps its operator, so a whole spectrum costs little more than one permittivity.
 */
export function particles<P extends AnyPoint, T>(
  bodies: Boundary<P, T> | readonly Boundary<P, T>[],
  options?: ParticlesOptions,
): Particles<P> {
  const list: readonly Boundary<P, T>[] = Array.isArray(bodies) ? bodies : [bodies];
  if (list.length === 0 || list.length > MOST_BODIES)
    reject(WHERE, "the first argument", bodies, `It must be a body, or a list of 1 to ${MOST_BODIES}.`);
  const backings = Array.from(list, (body, k) => backingOf(WHERE, `body ${k}`, body));
  const { dimension } = backings[0].engine;
  const conditions = backings.map((backing, index): BackedCondition<P, T> => {
    const { shape, engine } = backing;
    if (!shape.open && engine.dimension === dimension)
      return { backing, shape, index, kind: "flux", data: 0, coefficient: 0 };
    const fault = shape.open ? "is an arc. A body needs a closed boundary" : `is not in ${dimension}D, as body 0 is`;
    throw new InputError(`${WHERE}: body ${index} ${fault}.`, { boundaryIndex: index });
  });
  const settings = checkOptions(WHERE, options, ["tolerance", "onProgress"]);
  const { onProgress } = settings;
  if (onProgress !== undefined) checkFunction(WHERE, "onProgress", onProgress);
  const accuracy = checkAccuracy(WHERE, settings, backings[0], 1);
  const found =
    dimension === 2
      ? planeBodies(WHERE, inPieces(WHERE, conditions as unknown as BackedCondition<Point2, number>[]), accuracy)
      : spaceBodies(
          WHERE,
          backings.map(({ shape }) => shape as unknown as SurfaceShape),
          accuracy,
        );
  const refiner = new Refiner(found, accuracy.strict);

  const run = <A, R>(where: string, work: (progress: Progress) => Answer<A>, wrap: (result: A) => R): R =>
    solving(where, onProgress, (progress) => {
      const { result, failure } = work(progress);
      if (failure) throw new ConvergenceError(`${where}: ${failure.message}`, result && wrap(result), failure);
      return wrap(result!);
    });
  const harmonic = (field: Field): HarmonicFunction<P> =>
    makeHarmonicFunction<P, T, object>(
      {
        outcome: { ...field, withoutPaper: "materials" },
        backings,
        branches: [{ branch: field.branch as Branch<T>, sides: [] }],
      },
      {},
    );

  return Object.freeze({
    polarizability(permittivity) {
      const checked = checkPermittivity("polarizability", permittivity);
      return run(
        "polarizability",
        (progress) => polarizability(refiner, checked, progress),
        (matrix) => matrix,
      );
    },
    nearField(permittivity, given) {
      const checked = checkPermittivity("nearField", permittivity);
      const field = checkTuple<P>("nearField", "the field", given, dimension);
      if (largest(field) > LARGEST_INPUT)
        reject("nearField", "the field", field, `It must be at most ${LARGEST_INPUT} in size.`);
      checkDataSize(largest(field) * backings[0].shape.data.scale);
      return run(
        "nearField",
        (progress) => nearField(refiner, checked, field, progress),
        ([re, im]) => ({ re: harmonic(re), im: harmonic(im) }),
      );
    },
    resonances(count) {
      checkInteger("resonances", "the count", count, 1, MOST_RESONANCES);
      if (found.corner) {
        throw new InputError(
          `resonances: ${found.corner.message} resonates over a whole band of permittivities, so there is no list. Round the corner.`,
          found.corner,
        );
      }
      return run(
        "resonances",
        (progress) => resonances(refiner, count, progress),
        (all) => all.map(({ permittivity, mode }) => ({ permittivity, mode: harmonic(mode) })),
      );
    },
  } satisfies Particles<P>);
}
