// The data of a problem on several bodies, as the right sides of its rows.

import type { Accuracy } from "../../engine.js";
import type { Fault } from "../../errors.js";
import { checkDataSize, checkNetFlux, type InputFlaw } from "../../numerics/error-budget.js";
import { degreeSizes, ROOT_FOUR_PI } from "../../numerics/harmonics.js";
import { termsWithin } from "../../numerics/plateau.js";
import { EPSILON, scaled, sum } from "../../numerics/vectors.js";
import { fitData, type Data, type SurfaceFunction } from "../spectral/data.js";
import { outOfReach } from "../spectral/refine.js";
import { gaussLoad, gaussRows, leastPermittivities } from "./gauss.js";
import type { Cast } from "./roles.js";

export interface Load {
  /** For each body, f or g / (ε₋ + ε₊). A floating conductor's g has degree 0 alone. */
  readonly data: readonly Float64Array[];
  /** The same, with Gauss' law in degree 0. */
  readonly rows: readonly Float64Array[];
  /** The degrees that each row needs. */
  readonly degrees: readonly number[];
  readonly flaws: readonly InputFlaw[];
  /** Why no resolution can meet the tolerance, if the data show that. */
  readonly hopeless?: Fault;
}

/** `given` is in the order of the user's conditions. */
export function loadOf(cast: Cast, given: readonly SurfaceFunction[], accuracy: Accuracy): Load {
  const {
    scene: { places },
    roles,
    outer,
    floats,
  } = cast;
  const { tolerance } = accuracy;
  const fits = places.map(({ member: { body, index } }, j): Data => {
    const { kind } = roles[j];
    if (kind === "dirichlet" || kind === "neumann")
      return fitData(
        body,
        given[index],
        { perArea: kind === "neumann", exterior: j !== outer, balanced: false },
        accuracy,
      );
    const charge = kind === "flux" ? (given[index] as number) / (ROOT_FOUR_PI * body.shape.data.scale) : 0;
    return {
      series: Float64Array.of(charge),
      perArea: true,
      size: checkDataSize(Math.abs(charge) / ROOT_FOUR_PI),
      flaw: { error: 0 },
    };
  });
  if (floats) {
    const scales = places.map(({ member }) => ROOT_FOUR_PI * member.body.shape.data.scale);
    const net = sum(fits.map(({ series }, j) => series[0] * scales[j]));
    const slack = fits.map(
      ({ flaw, size }, j) => (2 * flaw.error + (64 * EPSILON + 0.02 * tolerance) * size) * scales[j],
    );
    checkNetFlux(net, ROOT_FOUR_PI * sum(slack));
    fits[outer].series[0] -= net / scales[outer];
  }
  const factors = roles.map(({ kind, inside, outside }) => (kind === "dirichlet" ? 1 : 1 / (inside + outside)));
  const size = Math.max(...fits.map((fit, j) => factors[j] * fit.size));
  const placed = (fault: Fault | undefined, j: number): Fault | undefined =>
    fault && { ...fault, boundaryIndex: places[j].member.index };
  const least = leastPermittivities(cast);
  // The net flux of Neumann data is known only to rounding, and must cross every material round them.
  const leaks = fits.map((fit, j) => (roles[j].kind === "neumann" ? (4 * EPSILON * fit.size) / least[j] : 0));
  const flaws = fits.map(({ flaw }, j) => ({
    error: factors[j] * flaw.error + leaks[j],
    cause: placed(flaw.cause, j),
  }));
  /** Each body's tolerance, relative to its own data. */
  const shares = fits.map((fit, j) => (tolerance * size) / (factors[j] * fit.size) || 1);
  const data = fits.map(({ series }, j) => scaled(series, factors[j]));
  const fluxes = fits.map(({ series }, j) => series[0] * places[j].member.body.shape.data.scale);
  return {
    data,
    rows: gaussRows(cast).map((gauss, j) => (gauss ? data[j].slice().fill(gaussLoad(gauss, fluxes), 0, 1) : data[j])),
    degrees: fits.map(({ series }, j) => termsWithin(scaled(degreeSizes(series), factors[j]), tolerance * size)),
    flaws,
    hopeless:
      flaws.find(({ error, cause }) => cause && error > tolerance * size)?.cause ??
      fits.map((fit, j) => placed(outOfReach(places[j].member.body, fit, shares[j]), j)).find(Boolean),
  };
}
