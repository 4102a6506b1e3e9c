// The default method in space: Taylor's series next to the surface, and adaptive quadrature everywhere else. The two
// meet where the series' last term is negligible, so there is no band between them where the error rises.

import { portion, type Branch, type Evaluator, type Progress, type Snapshot } from "../../engine.js";
import { thickness, toLocal } from "../../geometry/shape.js";
import { SurfaceShape, type SurfaceData } from "../../geometry/surfaces/surface.js";
import { harmonicEvaluator } from "../../numerics/harmonics.js";
import { gatherPoints, nearbyOrder, scatterResults } from "../../numerics/nearby-order.js";
import { directionOf } from "../../numerics/rotation.js";
import { along, length, times, tripleAt } from "../../numerics/triples.js";
import { EPSILON, scaled } from "../../numerics/vectors.js";
import type { Angles, Point3 } from "../../types.js";
import type { Mix } from "../spectral/operator.js";
import { Patches } from "./patches.js";
import { sumOverPatches } from "./quadrature.js";
import { DEEPEST, SurfaceSeries, type NearTarget } from "./series.js";
import { peakOf, type Trace } from "../spectral/trace.js";

/** u = offset + the mix of the layer potentials of the density, on one side. The trace includes the offset. */
export interface SpaceSnapshot extends Snapshot {
  readonly surface: SurfaceData;
  readonly exterior: boolean;
  readonly density: Float64Array;
  readonly mix: Mix;
  readonly offset: number;
  readonly trace: Trace;
  /** An error in u that does not matter. */
  readonly negligible: number;
}

/** Targets that descend the patches together. The nearer they are to each other, the more patches they share. */
const CHUNK = 8192;
/** No part of a surface is this far from its origin, in its own frame. */
const OUT_OF_REACH = 2;
/** Beyond this a dipole is lost in the rounding of the monopole, and the sums would come near overflow. */
const FARTHEST = 1e20;

export class SpaceField implements Evaluator {
  readonly series: SurfaceSeries;
  private readonly densityAt: (directions: Float64Array) => Float64Array;
  private patches?: Patches;

  constructor(
    private readonly snapshot: SpaceSnapshot,
    private readonly shape = new SurfaceShape(snapshot.surface),
  ) {
    this.series = new SurfaceSeries(snapshot.surface, snapshot.trace, snapshot.negligible);
    this.densityAt = harmonicEvaluator([snapshot.density]);
  }

  /** Values or gradients by quadrature, at points of the surface's own frame. Each subtracts the density at a direction. */
  integrate(points: readonly Point3[], directions: readonly Point3[], gradients: boolean): Float64Array {
    const { surface, density, mix, negligible, offset, exterior } = this.snapshot;
    this.patches ??= new Patches(
      surface,
      density,
      mix,
      Math.min(1e-8, Math.max(16 * EPSILON, negligible / peakOf(density).height / 10 || 0)),
    );
    const anchors = this.densityAt(Float64Array.from(directions.flat()));
    const targets = new Float64Array(4 * points.length);
    points.forEach((point, i) => targets.set([...point, mix.double * anchors[i]], 4 * i));
    const sums = sumOverPatches(this.patches, targets, gradients);
    return gradients ? sums : sums.map((value, i) => value + offset - (exterior ? 0 : targets[4 * i + 3]));
  }

  private evaluateChunk(targets: Float64Array, gradients: boolean, progress?: Progress): Float64Array {
    const { surface, exterior } = this.snapshot;
    const components = gradients ? 3 : 1;
    const count = targets.length / 3;
    const out = new Float64Array(components * count).fill(NaN);
    const slack = thickness(surface) / surface.scale;
    const near: NearTarget[] = [];
    const deep: { i: number; point: Point3; direction: Point3; factor: number }[] = [];
    for (let i = 0; i < count; i++) {
      if (i % 256 === 0) progress?.(i / count / 2);
      const target = tripleAt(targets, 3 * i);
      if (!target.every(Number.isFinite)) continue;
      const point = tripleAt(toLocal(surface, target, FARTHEST), 0);
      if (length(point) > OUT_OF_REACH) {
        // A target that was pulled in is so far away that only the field's decay as 1 / r is left.
        const pull = (length(point) * surface.scale) / Math.hypot(...along(target, -1, surface.origin));
        if (exterior)
          deep.push({ i, point, direction: [0, 0, 1], factor: pull < 0.999999 ? pull ** (gradients ? 2 : 1) : 1 });
        continue;
      }
      const { direction, offset, depth } = this.shape.locate(point, true);
      const distance = Math.abs(depth);
      if ((exterior ? -depth : depth) < -slack) continue;
      if (distance > slack && (distance > DEEPEST || distance > this.series.reach))
        deep.push({ i, point, direction, factor: 1 });
      else near.push({ index: i, direction, offset });
    }
    for (const { index } of near) out.fill(0, components * index, components * (index + 1));
    this.series.addTo(out, near, gradients);
    if (deep.length > 0) {
      const sums = this.integrate(
        deep.map(({ point }) => point),
        deep.map(({ direction }) => direction),
        gradients,
      );
      deep.forEach(({ i, factor }, j) => {
        for (let k = 0; k < components; k++) out[components * i + k] = factor * sums[components * j + k];
      });
    }
    return gradients ? scaled(out, 1 / surface.scale) : out;
  }

  private evaluate(targets: Float64Array, gradients: boolean, progress?: Progress): Float64Array {
    const count = targets.length / 3;
    if (count <= CHUNK) return this.evaluateChunk(targets, gradients, progress);
    const out = new Float64Array(gradients ? 3 * count : count);
    const order = nearbyOrder(targets);
    for (let first = 0; first < count; first += CHUNK) {
      const indices = order.subarray(first, first + CHUNK);
      const share = progress && portion(progress, first / count, (first + indices.length) / count);
      scatterResults(this.evaluateChunk(gatherPoints(targets, indices), gradients, share), indices, out);
    }
    return out;
  }

  at(point: ArrayLike<number>): number {
    return this.evaluate(Float64Array.from(point), false)[0];
  }

  values(targets: Float64Array, progress?: Progress): Float64Array {
    return this.evaluate(targets, false, progress);
  }

  gradients(targets: Float64Array): Float64Array {
    return this.evaluate(targets, true);
  }
}

export function spaceBranch(
  shape: SurfaceShape,
  parts: Omit<SpaceSnapshot, "dimension" | "surface">,
): Branch<Angles> & { evaluator: SpaceField } {
  const snapshot: SpaceSnapshot = { dimension: 3, surface: shape.data, ...parts };
  const evaluator = new SpaceField(snapshot, shape);
  const inward = (parts.exterior ? 1 : -1) / shape.data.scale;
  return {
    snapshot,
    evaluator,
    series: (parameter, order) =>
      evaluator.series.terms(directionOf(parameter), times(inward, shape.normal(parameter)), order),
  };
}
