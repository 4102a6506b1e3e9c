// One problem at one resolution: by the dense matrix on any surface, or by blocks on a body of revolution.

import { portion, type Progress } from "../../engine.js";
import type { Revolution } from "../../geometry/surfaces/revolution.js";
import { orderSizes } from "../../numerics/harmonics.js";
import { factorize } from "../../numerics/lu.js";
import { termsWithin } from "../../numerics/plateau.js";
import { EPSILON, sum } from "../../numerics/vectors.js";
import type { Mix, Trace } from "../evaluate/snapshot.js";
import { axialDegrees, AxialLayers } from "./axial.js";
import type { Body } from "./body.js";
import { Operator, type Formulation } from "./operator.js";
import { degreesToShow, findTraces } from "./trace.js";

export interface Scheme {
  readonly n: number;
  readonly form: Formulation;
  /** The density whose boundary values, or N·∇u, match a series, to a relative tolerance. */
  solve(wanted: Float64Array, tolerance: number, progress?: Progress): Float64Array;
  /** The density's trace on the side of the domain, to enough degrees past n to show its misfit. */
  trace(density: Float64Array, progress: Progress): { trace: Trace; degrees: number };
  /** A scheme like this one that also serves other data. */
  serving(data: Float64Array, tolerance: number): Scheme;
}

function generalScheme({ shape: { data } }: Body, n: number, form: Formulation, progress: Progress): Scheme {
  const operator = new Operator(data, n, form, progress);
  const scheme: Scheme = {
    n,
    form,
    solve: (wanted, tolerance, onProgress) => operator.solve(wanted, tolerance, onProgress),
    trace(density, onProgress) {
      const degrees = degreesToShow(data, density, n);
      return { trace: findTraces(data, density, form, degrees, onProgress)[form.exterior ? 1 : 0], degrees };
    },
    serving: () => scheme,
  };
  return scheme;
}

/** The orders that hold all but a share of a series. Those of x, y and z are always among them. */
function ordersOf(series: Float64Array, tolerance: number): number {
  const sizes = orderSizes(series);
  return Math.max(2, termsWithin(sizes, Math.max(tolerance, 16 * EPSILON) * sum(sizes)));
}

/** The leading block of one order, for the rows of operator.ts. */
function blockOf(layers: AxialLayers, m: number, n: number, { neumann, exterior, single }: Formulation): Float64Array {
  const size = n - m;
  const stride = layers.degrees - m;
  const block = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++)
      block[i * size + j] = neumann
        ? layers.double[m][j * stride + i]
        : layers.double[m][i * stride + j] + single * layers.single[m][i * stride + j];
    if (neumann === exterior) block[i * size + i] -= 1;
  }
  if (neumann && !exterior && m === 0) block[0] += 1;
  return block;
}

function axialScheme(body: Revolution, n: number, form: Formulation, wantedOrders: number, progress: Progress): Scheme {
  const orders = Math.min(n, wantedOrders);
  const degrees = axialDegrees(body, n);
  const layers = new AxialLayers(body, degrees, orders, portion(progress, 0, 0.95));
  const solvers = Array.from({ length: orders }, (_, m) => factorize(blockOf(layers, m, n, form), n - m));
  const scheme: Scheme = {
    n,
    form,
    solve(wanted) {
      const density = new Float64Array(n * n);
      for (let m = 1 - orders; m < orders; m++) {
        const slots = Array.from({ length: n - Math.abs(m) }, (_, j) => (j + Math.abs(m)) * (j + Math.abs(m) + 1) + m);
        const part = Float64Array.from(slots, (slot) => wanted[slot] ?? 0);
        solvers[Math.abs(m)](part);
        slots.forEach((slot, j) => (density[slot] = part[j]));
      }
      return density;
    },
    trace: (density) => ({ trace: layers.traces(density, form)[form.exterior ? 1 : 0], degrees }),
    serving(data, tolerance) {
      const needed = Math.min(n, ordersOf(data, tolerance));
      return needed <= orders ? scheme : axialScheme(body, n, form, needed, () => {});
    },
  };
  return scheme;
}

/** A scheme that serves `data` to a relative tolerance. */
export function makeScheme(
  body: Body,
  n: number,
  form: Formulation,
  data: Float64Array,
  tolerance: number,
  progress: Progress,
): Scheme {
  return body.revolution
    ? axialScheme(body.revolution, n, form, ordersOf(data, tolerance), progress)
    : generalScheme(body, n, form, progress);
}

/** The traces of a given density from inside and from outside, to the degrees below n. */
export function layerTraces(
  body: Body,
  density: Float64Array,
  mix: Mix,
  n: number,
  tolerance: number,
  progress: Progress,
): [Trace, Trace] {
  return body.revolution
    ? new AxialLayers(body.revolution, n, ordersOf(density, tolerance), progress).traces(density, mix)
    : findTraces(body.shape.data, density, mix, n, progress);
}
