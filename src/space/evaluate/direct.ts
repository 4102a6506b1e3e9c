// Evaluation of each target by itself: Taylor's series next to the surface, and adaptive quadrature everywhere else.
// Points are in the surface's own frame.

import type { Progress } from "../../engine.js";
import { thickness } from "../../geometry/shape.js";
import type { Location, SurfaceShape } from "../../geometry/surfaces/surface.js";
import { harmonicEvaluator } from "../../numerics/harmonics.js";
import { gatherPoints, nearbyOrder, scatterResults } from "../../numerics/nearby-order.js";
import { along, cross, length, times, tripleAt, unit } from "../../numerics/triples.js";
import type { Point3 } from "../../types.js";
import { addField } from "../multipole/expansion.js";
import { Patches } from "./patches.js";
import { sumOverPatches } from "./quadrature.js";
import { SurfaceSeries } from "./series.js";
import type { SpaceSnapshot } from "./snapshot.js";

/** Targets that descend the patches together. The nearer they are to each other, the more patches they share. */
const CHUNK = 1024;
/** No part of a surface is this far from its origin. */
const BEYOND_SURFACE = 2;
/** Shallower than this, quadrature has lost too much to rounding to be a check. */
const LEAST_PROBE_DEPTH = 1e-7;

export class DirectField {
  readonly series: SurfaceSeries;
  /** How far from the surface a point still counts as on it. */
  readonly slack: number;
  private readonly densityAt: (directions: Float64Array) => Float64Array;
  private madePatches?: Patches;

  constructor(
    readonly snapshot: SpaceSnapshot,
    readonly shape: SurfaceShape,
  ) {
    this.series = new SurfaceSeries(snapshot);
    this.slack = thickness(snapshot.surface) / snapshot.surface.scale;
    this.densityAt = harmonicEvaluator([snapshot.density]);
  }

  get patches(): Patches {
    return (this.madePatches ??= new Patches(this.snapshot));
  }

  /**
   * Values or gradients by quadrature. Each target has a direction, at which the density is μ*. By Gauss' law
   * Dμ = D[μ − μ*] − μ* inside, and D[μ − μ*] outside, and the smaller integrand loses less to rounding.
   */
  private integrate(points: readonly Point3[], directions: readonly Point3[], gradients: boolean): Float64Array {
    const { mix, offset, exterior } = this.snapshot;
    const anchors = this.densityAt(Float64Array.from(directions.flat()));
    const targets = new Float64Array(4 * points.length);
    points.forEach((point, i) => targets.set([...point, mix.double * anchors[i]], 4 * i));
    const sums = sumOverPatches(this.patches, this.patches.roots, targets, gradients);
    return gradients ? sums : sums.map((value, i) => value + offset - (exterior ? 0 : targets[4 * i + 3]));
  }

  /** As the shape's rough `locate`, but with the depth counted into the domain. */
  locate(point: Point3): Location {
    const far = length(point) > BEYOND_SURFACE;
    const found: Location = far
      ? { direction: [0, 0, 1], offset: point, depth: -Infinity }
      : this.shape.locate(point, true);
    return this.snapshot.exterior ? { ...found, depth: -found.depth } : found;
  }

  private evaluateChunk(points: Float64Array, gradients: boolean): Float64Array {
    const components = gradients ? 3 : 1;
    const out = new Float64Array((components * points.length) / 3).fill(NaN);
    const deep: { i: number; point: Point3; direction: Point3 }[] = [];
    for (let i = 0; 3 * i < points.length; i++) {
      const point = tripleAt(points, 3 * i);
      if (Number.isNaN(point[0])) continue;
      const { direction, offset, depth, chart } = this.locate(point);
      if (depth < -this.slack) continue;
      const near = chart && this.series.at(chart, depth > this.slack ? offset : [0, 0, 0], gradients);
      if (near) out.set(near, components * i);
      else deep.push({ i, point, direction });
    }
    if (deep.length === 0) return out;
    const sums = this.integrate(
      deep.map(({ point }) => point),
      deep.map(({ direction }) => direction),
      gradients,
    );
    scatterResults(
      sums,
      Uint32Array.from(deep, ({ i }) => i),
      out,
    );
    return out;
  }

  evaluate(points: Float64Array, gradients: boolean, progress?: Progress): Float64Array {
    const count = points.length / 3;
    if (count <= CHUNK) return this.evaluateChunk(points, gradients);
    const out = new Float64Array(gradients ? 3 * count : count);
    const order = nearbyOrder(points);
    for (let first = 0; first < count; first += CHUNK) {
      const indices = order.subarray(first, first + CHUNK);
      scatterResults(this.evaluateChunk(gatherPoints(points, indices), gradients), indices, out);
      progress?.((first + indices.length) / count);
    }
    return out;
  }

  /**
   * Series less quadrature, in value and gradient, below each direction, at the greatest depth where the series is used. The two share no
   * formula, so this is the error that the trace leaves in the evaluator, or the evaluator in the trace.
   */
  seamErrors(directions: readonly Point3[]): { values: Float64Array; slopes: Float64Array } {
    const { exterior, surface } = this.snapshot;
    const found = directions.flatMap((direction, j) => {
      const chart = this.shape.chartAt(direction);
      const inward = times(exterior ? surface.orientation : -surface.orientation, unit(cross(...chart.tangents)));
      for (let depth = 0.99 * this.series.reachAt(chart); depth > LEAST_PROBE_DEPTH; depth /= 2) {
        // In a thin body the far face may be the nearer.
        const clear = this.locate(along(chart.point, depth, inward)).depth > 0.9 * depth;
        const fit = clear && this.series.fitFor(chart, depth, true);
        if (fit) return [{ j, direction, foot: chart.point, inward, depth, fit }];
      }
      return [];
    });
    const [values, slopes] = [false, true].map((gradients) => {
      const components = gradients ? 3 : 1;
      const seams = found.map(({ j, direction, foot, inward, depth, fit }) => {
        const offset = times(
          gradients || !(this.series.valueDepth(fit) < depth) ? depth : this.series.valueDepth(fit),
          inward,
        );
        return { j, direction, point: along(foot, 1, offset), offset, series: fit.expansion };
      });
      const errors = new Float64Array(components * directions.length);
      const sums = this.integrate(
        seams.map(({ point }) => point),
        seams.map(({ direction }) => direction),
        gradients,
      );
      seams.forEach(({ j, offset, series }, i) => {
        const error = sums.subarray(components * i, components * (i + 1)).map((sum) => -sum);
        addField(series, Float64Array.from(offset), gradients, error);
        errors.set(error, components * j);
      });
      return errors;
    });
    return { values, slopes };
  }
}
