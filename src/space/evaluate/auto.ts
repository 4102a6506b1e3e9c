// The default method in space. The first few thousand targets are evaluated one by one, and the rest through an octree.

import { portion, type Evaluator, type Progress } from "../../engine.js";
import { toLocal } from "../../geometry/shape.js";
import { SurfaceShape } from "../../geometry/surfaces/surface.js";
import { along, length } from "../../numerics/triples.js";
import { DirectField } from "./direct.js";
import { Meridians, MOST_FOLDED_ORDERS } from "./meridians.js";
import { Octree } from "./octree.js";
import type { SpaceSnapshot } from "./snapshot.js";

export type { SpaceSnapshot };

/** This many targets cost about as much one by one as it takes to start an octree. A call counts as a few more. */
const TARGETS_BEFORE_TREE = 2500;
const TARGETS_IN_CALL = 4;
/** Each further order makes two more images of every target, which pays only once cells serve most of them. */
const TARGETS_FOR_ORDER = 50000;
/** Targets that are held in the surface's own frame at one time, which bounds the memory of a job. */
const BATCH = 1 << 20;
/** Beyond this a dipole is lost in the rounding of the monopole, and the sums would come near overflow. */
export const FARTHEST = 1e20;

export class SpaceField implements Evaluator {
  private tree?: Octree;
  private meridians?: Meridians;
  private seen = 0;
  /** Scratch space for `at`. */
  private readonly one = {
    point: new Float64Array(3),
    images: new Float64Array(6 * MOST_FOLDED_ORDERS),
    values: new Float64Array(2 * MOST_FOLDED_ORDERS),
    out: new Float64Array(1),
  };

  constructor(
    snapshot: SpaceSnapshot,
    private readonly direct = new DirectField(snapshot, new SurfaceShape(snapshot.surface)),
  ) {}

  private evaluateBatch(targets: Float64Array, gradients: boolean, out: Float64Array, progress?: Progress): void {
    const { surface } = this.direct.snapshot;
    const { origin, scale } = surface;
    const points = new Float64Array(targets.length);
    const pulled: [i: number, factor: number][] = [];
    for (let p = 0, [x, y, z] = origin, inverse = 1 / scale; p < points.length; p += 3) {
      points[p] = (targets[p] - x) * inverse;
      points[p + 1] = (targets[p + 1] - y) * inverse;
      points[p + 2] = (targets[p + 2] - z) * inverse;
      if (Math.abs(points[p]) + Math.abs(points[p + 1]) + Math.abs(points[p + 2]) <= FARTHEST) continue;
      // A finite target is pulled in. So far away, only the field's decay as 1 / r is left.
      const target = targets.subarray(p, p + 3);
      const local = target.every(Number.isFinite) ? toLocal(surface, target, FARTHEST) : [NaN, NaN, NaN];
      points.set(local, p);
      pulled.push([p / 3, (length(local) * scale) / Math.hypot(...along(target, -1, origin))]);
    }
    const { tree, meridians } = this;
    if (!tree) out.set(this.direct.evaluate(points, gradients, progress));
    else if (!meridians) tree.evaluate(points, gradients, out, progress);
    else {
      const results = new Float64Array(meridians.count * out.length);
      tree.evaluate(
        meridians.fold(points, new Float64Array(meridians.count * points.length)),
        gradients,
        results,
        progress,
      );
      meridians.unfold(points, results, gradients, out);
    }
    for (const [i, factor] of pulled) {
      if (gradients) for (let k = 0; k < 3; k++) out[3 * i + k] *= factor * factor;
      else out[i] *= factor;
    }
    for (let i = 0; gradients && i < out.length; i++) out[i] /= scale;
  }

  /** Starts the octree, and later the folding, once enough targets have come. */
  private expect(count: number): void {
    const { symmetry } = this.direct.snapshot;
    if ((this.seen += count + TARGETS_IN_CALL) <= TARGETS_BEFORE_TREE) return;
    this.tree ??= new Octree(this.direct);
    if (!symmetry || symmetry.orders > MOST_FOLDED_ORDERS || this.tree.isOneLeaf) return;
    if (this.seen > TARGETS_FOR_ORDER * (symmetry.orders - 1)) this.meridians ??= new Meridians(symmetry);
  }

  /** The value at a point of the surface's own frame, if the octree has leaves for it. It allocates nothing. */
  private fromLeaves(tree: Octree, point: Float64Array): number | undefined {
    const { meridians } = this;
    if (!meridians) return tree.at(point, 0);
    const { images, values, out } = this.one;
    meridians.fold(point, images);
    for (let k = 0; k < meridians.count; k++) {
      const value = tree.at(images, 3 * k);
      if (value === undefined) return undefined;
      values[k] = value;
    }
    meridians.unfold(point, values, false, out);
    return out[0];
  }

  private evaluate(targets: Float64Array, gradients: boolean, progress?: Progress): Float64Array {
    const count = targets.length / 3;
    const components = gradients ? 3 : 1;
    const out = new Float64Array(components * count);
    this.expect(count);
    const batch = Math.floor(BATCH / (this.meridians?.count ?? 1));
    for (let first = 0; first < count; first += batch) {
      const end = Math.min(count, first + batch);
      const share = progress && portion(progress, first / count, end / count);
      this.evaluateBatch(
        targets.subarray(3 * first, 3 * end),
        gradients,
        out.subarray(components * first, components * end),
        share,
      );
    }
    return out;
  }

  at(target: ArrayLike<number>): number {
    const { tree } = this;
    const { point } = this.one;
    const { origin, scale } = this.direct.snapshot.surface;
    for (let k = 0; k < 3; k++) point[k] = (target[k] - origin[k]) / scale;
    const plain = Math.abs(point[0]) + Math.abs(point[1]) + Math.abs(point[2]) <= FARTHEST;
    return (
      (plain && tree ? this.fromLeaves(tree, point) : undefined) ?? this.evaluate(Float64Array.from(target), false)[0]
    );
  }

  values(targets: Float64Array, progress?: Progress): Float64Array {
    return this.evaluate(targets, false, progress);
  }

  gradients(targets: Float64Array): Float64Array {
    return this.evaluate(targets, true);
  }
}
