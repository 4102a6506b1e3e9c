// A body's single layer on its own surface: the value Sσ, and Fσ = N·∇Sσ from inside. From outside that is Fσ − σ.
// Both keep their form under a rigid motion, and only S changes with the size, so similar bodies share their matrices.

import { vectorAt } from "../../geometry/surfaces/revolution.js";
import { resize, scaleDegrees } from "../../numerics/harmonics.js";
import { cross, dot } from "../../numerics/triples.js";
import { addScaled, scaled } from "../../numerics/vectors.js";
import type { Trace } from "../evaluate/snapshot.js";
import { axialDegrees, AxialLayers } from "../spectral/axial.js";
import type { Body } from "../spectral/body.js";
import { Operator } from "../spectral/operator.js";
import { degreesToShow, findTraces } from "../spectral/trace.js";
import type { Member } from "./member.js";

export const SINGLE = { double: 0, single: 1 };
/** Bodies count as similar if their signatures agree to this. */
const SIMILAR = 1e-14;

export interface OwnLayers {
  /** Galerkin's matrices in the degrees below n. */
  value(density: Float64Array): Float64Array;
  flux(density: Float64Array): Float64Array;
  /** Both, by a finer rule, in enough degrees past n to show their misfit. */
  trace(density: Float64Array): Trace;
}

/** On a sphere, S = 1 / ((2l + 1) radius) and F = l / (2l + 1). */
function sphereLayers(radius: number): OwnLayers {
  const value: OwnLayers["value"] = (density) => scaleDegrees(density, (l) => 1 / ((2 * l + 1) * radius));
  const flux: OwnLayers["flux"] = (density) => scaleDegrees(density, (l) => l / (2 * l + 1));
  return { value, flux, trace: (density) => ({ value: value(density), flux: flux(density) }) };
}

function layersOf({ revolution, shape: { data } }: Body, n: number): OwnLayers {
  if (revolution) {
    const degrees = axialDegrees(revolution, n);
    const layers = new AxialLayers(revolution, degrees, n, () => {});
    return {
      value: (density) => resize(layers.apply(layers.single, density), n),
      flux: (density) => resize(layers.apply(layers.double, density, true), n),
      trace: (density) => layers.traces(density, SINGLE)[0],
    };
  }
  const operators: Operator[] = [];
  const apply = (neumann: boolean, density: Float64Array): Float64Array =>
    (operators[+neumann] ??= new Operator(data, n, { ...SINGLE, neumann, exterior: true }, () => {})).apply(density);
  return {
    value: (density) => apply(false, density),
    flux(density) {
      const flux = apply(true, density);
      addScaled(flux, 1, density);
      return flux;
    },
    trace: (density) => findTraces(data, density, SINGLE, degreesToShow(data, density, n), () => {})[0],
  };
}

/** The products of each coefficient of the position with the three of degree 1, which no rigid motion changes. */
function signatureOf({ shape: { data } }: Body): { size: number; products: number[]; flat: boolean } {
  const linear = [1, 2, 3].map((i) => vectorAt(data.series, i));
  const size = Math.hypot(...linear.flat());
  const products: number[] = [];
  for (let i = 1; i < Math.max(...data.series.map(({ length }) => length)); i++)
    for (const vector of linear) products.push(dot(vector, vectorAt(data.series, i)) / size ** 2);
  return { size, products, flat: Math.abs(dot(linear[0], cross(linear[1], linear[2]))) < 1e-3 * size ** 3 };
}

type Built = ReturnType<typeof signatureOf> & { readonly n: number; readonly layers: OwnLayers };

/** The layers of every member at its own n. Those that an `earlier` call built are used again. */
export function ownLayers(
  members: readonly Member[],
  counts: readonly number[],
  earlier: readonly Built[] = [],
): { layers: OwnLayers[]; built: Built[] } {
  const built = new Set<Built>();
  const layers = members.map(({ body, round }, j): OwnLayers => {
    if (round) return sphereLayers(round);
    const own = signatureOf(body);
    const { products } = own;
    const n = counts[j];
    const model = [...built, ...earlier].find(
      (other) =>
        other.n === n &&
        !own.flat &&
        other.products.length === products.length &&
        products.every((product, i) => Math.abs(product - other.products[i]) <= SIMILAR),
    ) ?? { ...own, n, layers: layersOf(body, n) };
    built.add(model);
    const factor = model.size / own.size;
    return {
      value: (density) => scaled(model.layers.value(density), factor),
      flux: model.layers.flux,
      trace(density) {
        const { value, flux } = model.layers.trace(density);
        return { value: scaled(value, factor), flux };
      },
    };
  });
  return { layers, built: [...built] };
}
