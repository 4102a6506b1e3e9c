// Layer potentials of a given density.

import type { LayerKind } from "../engine.js";
import { ConvergenceError } from "../errors.js";
import type { Arc, Boundary, BoundaryData, Point2, Potential, PotentialOptions, Side } from "../types.js";
import { checkChoice, checkOptions } from "./arguments.js";
import { backingOf, checkParameter, type AnyPoint } from "./boundary.js";
import { makeHarmonicFunction } from "./harmonic-function.js";
import { checkAccuracy, checkData, solving } from "./options.js";

function layerPotential<P extends AnyPoint, T>(
  kind: LayerKind,
  boundary: Boundary<P, T> | Arc,
  density: BoundaryData<P, T>,
  options?: PotentialOptions,
): Potential<P, T> {
  const where = `${kind}Layer`;
  const backing = backingOf(where, "the boundary", boundary);
  const { engine, shape } = backing;
  const data = checkData(where, "the density", density, backing, 0);
  const settings = checkOptions(where, options, ["tolerance", "n", "onProgress"]);
  const accuracy = checkAccuracy(where, settings, backing, 1);
  return solving(where, settings.onProgress, (progress) => {
    const layer = engine.layer(kind, shape, data, accuracy, progress);
    const { sides } = layer;
    const branches = [
      { branch: sides.interior, sides: [1] },
      { branch: sides.exterior, sides: [-1] },
    ];
    const potential = makeHarmonicFunction(
      { outcome: layer, backings: [backing], branches },
      {
        limit: (parameter: T, side: Side) =>
          sides[checkChoice<Side>("limit", "side", side, ["interior", "exterior"])].series(
            checkParameter("limit", backing, parameter),
            1,
            0,
          )[0],
      },
    );
    if (layer.failure) throw new ConvergenceError(layer.failure.message, potential, layer.failure);
    return potential;
  });
}

/** The double-layer potential, with the boundary's own normal. Density 1 gives −1 inside, −1/2 on and 0 outside. */
export function doubleLayer<P extends AnyPoint = Point2, T = number>(
  boundary: Boundary<P, T> | (Point2 extends P ? Arc : never),
  density: BoundaryData<NoInfer<P>, NoInfer<T>>,
  options?: PotentialOptions,
): Potential<P, T> {
  return layerPotential("double", boundary, density, options);
}

/** The single-layer potential, with the kernel −log r / 2π in the plane and 1 / 4πr in space. */
export function singleLayer<P extends AnyPoint = Point2, T = number>(
  boundary: Boundary<P, T> | (Point2 extends P ? Arc : never),
  density: BoundaryData<NoInfer<P>, NoInfer<T>>,
  options?: PotentialOptions,
): Potential<P, T> {
  return layerPotential("single", boundary, density, options);
}
