// Integrals by length of a function of the solution on the boundary: ∫ f(z(t), n, u, ∇u) |z′(t)| dt. The solution comes
// from its Fourier series at any t, so the quadrature is free to be finer than the nodes wherever f or |z′| needs it.

import type { Integrand } from "../../engine.js";
import { brief, ConvergenceError } from "../../errors.js";
import { faultAt } from "../../geometry/shape.js";
import { integrateAdaptively } from "../../numerics/adaptive-quadrature.js";
import { EPSILON, largest, modulus, TWO_PI } from "../../numerics/vectors.js";
import type { Point2 } from "../../types.js";
import type { Trace } from "./trace.js";

/** The first intervals span this many steps between nodes, and take about as many samples as a first fit of data. */
const STEPS_PER_INTERVAL = 4;
const LEAST_INTERVALS = 32;

/** f · |z′| at a parameter, with u moved by `change`, and its gradient by what a wave of that height a step would add. */
function integrandOn(trace: Trace, c: number, f: Integrand<Point2>): (t: number, change?: number) => number {
  const { region, counts } = trace.grid;
  const { arcs, data } = region.curves[c];
  const { origin, scale } = data;
  const [position, completion] = [arcs.path.fastJet(), trace.jet(c)];
  return (t, change = 0) => {
    const z = position(t, 2);
    const F = completion(t, 2);
    const speed = modulus(z, 2);
    const [cos, sin] = [z[2] / speed, z[3] / speed];
    const length = scale * speed;
    // F′(t) / |z′| holds the derivative of u along the curve, and that along the normal on its right.
    const along = (F[2] + change * counts[c]) / length;
    const across = (F[3] + change * counts[c]) / length;
    const sign = region.signs[c];
    return (
      length *
      f({
        point: [origin[0] + scale * z[0], origin[1] + scale * z[1]],
        normal: [sign * sin, -sign * cos],
        value: F[0] + change,
        gradient: [along * cos + across * sin, along * sin - across * cos],
      })
    );
  };
}

/**
 * The quadrature aims at what rounding leaves of f. An f that cancels, such as u less its exact value, is all rounding,
 * which its own size does not show. So that is measured, as the change in f when the solution moves by its rounding.
 */
function integrateCurve(trace: Trace, c: number, f: Integrand<Point2>, relativeError: number): number {
  const curve = trace.grid.region.curves[c];
  const { scale, magnitude } = curve.data;
  const g = integrandOn(trace, c, f);
  let noise = 0;
  for (let k = 0; k < LEAST_INTERVALS; k++) {
    const t = (TWO_PI * (k + 0.3)) / LEAST_INTERVALS;
    const [there, up, down] = [0, 1, -1].map((sign) => g(t, sign * trace.noise));
    // The smaller change does not count a jump of f that the move happens to cross.
    noise += (TWO_PI * Math.min(Math.abs(up - there), Math.abs(down - there))) / LEAST_INTERVALS || 0;
  }
  const count = Math.max(LEAST_INTERVALS, Math.ceil(trace.grid.counts[c] / STEPS_PER_INTERVAL));
  const rounding = 16 * EPSILON * Math.max(1, magnitude / scale);
  const { value, size, error, worst } = integrateAdaptively(g, TWO_PI, count, (own) => noise + rounding * own);
  // An f of the point alone can cancel too, as x² + y² − 1 does on the unit circle.
  const fromCoordinates = 16 * EPSILON * largest([1, magnitude]) * TWO_PI * scale;
  if (!(error > noise + Math.max(rounding, relativeError) * size + fromCoordinates)) return value;
  const fault = faultAt(
    curve,
    worst,
    (place) =>
      `integrate: the function is infinite, noisy or varies too fast near ${place}, which leaves its integral, ${brief(value)}, unsure by ${brief(error, 1)}.`,
  );
  throw new ConvergenceError(fault.message, undefined, { ...fault, boundaryIndex: c });
}

/** The integral over one curve, or over all. An f that cannot be integrated to `relativeError` is refused. */
export function integrateBoundary(
  trace: Trace,
  relativeError: number,
  f: Integrand<Point2>,
  boundary?: number,
): number {
  const curves = boundary === undefined ? trace.grid.counts.map((_, c) => c) : [boundary];
  return curves.reduce((total, c) => total + integrateCurve(trace, c, f, relativeError), 0);
}
