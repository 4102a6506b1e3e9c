// The errors that no resolution removes: those of the shapes and the data, and rounding.

import type { Accuracy } from "../../engine.js";
import { ErrorBudget } from "../../numerics/error-budget.js";
import { ROOT_FOUR_PI } from "../../numerics/harmonics.js";
import { length } from "../../numerics/triples.js";
import { EPSILON, largest } from "../../numerics/vectors.js";
import { combine, peakOf, steepestOf } from "../spectral/trace.js";
import { gaussTerms } from "./gauss.js";
import type { Load } from "./loads.js";
import { coatGain } from "./misfit.js";
import type { Survey } from "./survey.js";
import type { System } from "./system.js";

/** The largest |u|; the largest layer, which may be far more; and what the tolerance leaves once the input and rounding are paid. */
export function budgetOf(
  { cast, gauss }: System,
  survey: Survey,
  load: Load,
  offset: number,
  accuracy: Accuracy,
): { size: number; layers: number; noise: number; budget: ErrorBudget } {
  const { places, unit } = cast.scene;
  const { whole, densities, gradient, assembly } = survey;
  const peaks = whole.map(({ value }) => peakOf(combine(value, offset, Float64Array.of(ROOT_FOUR_PI))).height);
  const size = Math.max(largest(peaks), length(gradient) * unit * largest(places.map(({ member }) => member.radius)));
  const shapeFlaws = places.map(({ member: { body, index } }, j) => {
    const { data } = body.shape;
    const flux = cast.roles[j].outside ? combine(whole[j].flux, -1, densities[j]) : whole[j].flux;
    const error =
      (Math.max(data.error, 8 * EPSILON * data.magnitude) / data.scale) *
      steepestOf(data, flux, assembly.counts[j] / 2);
    return { error, cause: data.flaw && { ...data.flaw, boundaryIndex: index } };
  });
  const layers = Math.max(size, ...survey.own.map(({ value }) => largest(value) / ROOT_FOUR_PI));
  const noise = 4 * EPSILON * largest(assembly.counts) * layers;
  // A coat's thickness is known only to the rounding of its two surfaces.
  const coatFlaw = { error: 4 * EPSILON * coatGain(cast) * size };
  const contrastFlaws = gauss.flatMap((row, j) => {
    const message = (place: string): string =>
      `The contrast of permittivities is so high that the fluxes of the conductors within boundary ${places[j].member.index}, as at ${place}, cancel to rounding.`;
    return row && row.terms.length > 1
      ? [
          {
            error: 4 * EPSILON * largest(gaussTerms(row, j, densities)),
            cause: places[j].member.faultAt([0, 0], message),
          },
        ]
      : [];
  });
  return {
    size,
    layers,
    noise,
    budget: new ErrorBudget(accuracy, size, [...load.flaws, ...shapeFlaws, ...contrastFlaws, coatFlaw], noise),
  };
}
