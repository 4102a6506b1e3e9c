// The field of several bodies. The multipole method sums a series for each: exact for a sphere, and for any other body
// good outside a ball round it. Within that ball the series is taken out again, and the body's own evaluator is put in.

import { joinEvaluators, type Evaluator, type Progress, type Snapshot } from "../../engine.js";
import { gatherPoints, nearbyOrder } from "../../numerics/nearby-order.js";
import { EPSILON } from "../../numerics/vectors.js";
import type { Point3 } from "../../types.js";
import { SourceField, type Shell } from "../multipole/sums.js";
import { FARTHEST, SpaceField } from "./auto.js";
import type { SpaceSnapshot } from "./snapshot.js";

/** One body's single layer. The wall round the domain has a shell only if it is a sphere. */
export interface CloudPart {
  readonly shell?: Shell;
  readonly strengths?: Float64Array;
  /** The side of a sphere that is not the domain. */
  readonly barred?: "inside" | "outside";
  /** For any other body, the layer on each side that is the domain. */
  readonly layers?: readonly SpaceSnapshot[];
}

/** u = offset + gradient·x + the layers − their images. The shells and the ground are in units of `unit`. */
export interface CloudSnapshot extends Snapshot {
  readonly parts: readonly CloudPart[];
  readonly unit: number;
  readonly ground?: number;
  readonly gradient: Point3;
  readonly offset: number;
  readonly precision: number;
}

const BATCH = 1 << 18;
/** Neighbouring targets whose box is tested against the balls together. */
const CHUNK = 256;
/** A body's own evaluator serves a little beyond its shell, on which the series' gradient jumps. */
const PAST_SHELL = 1.001;

export class CloudField implements Evaluator {
  private sums?: SourceField;
  private readonly ownSums: SourceField[] = [];
  /** For each part that needs its targets found: its place in the list, its centre, and the square of its radius. */
  private readonly balls: number[][];

  /** `evaluators` has those of the parts' layers that exist already. */
  constructor(
    private readonly snapshot: CloudSnapshot,
    private readonly evaluators: Evaluator[] = [],
  ) {
    this.balls = snapshot.parts.flatMap(({ shell, layers, barred }, j) => {
      if (!shell) return [[j, 0, 0, 0, Infinity]];
      const radius = layers ? PAST_SHELL * shell.radius : shell.divide!;
      return layers || barred ? [[j, shell.centre[0], shell.centre[1], shell.centre[2], radius ** 2]] : [];
    });
  }

  /** For each part, the targets within its ball. */
  private sortOut(points: Float64Array): Map<number, number[]> {
    const count = points.length / 3;
    const order = count > CHUNK && this.balls.length > 8 ? nearbyOrder(points) : undefined;
    const found = new Map<number, number[]>();
    for (let first = 0; first < count; first += CHUNK) {
      const end = Math.min(count, first + CHUNK);
      const box = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
      for (let i = first; i < end; i++) {
        for (let k = 0, p = 3 * (order ? order[i] : i); k < 3; k++) {
          box[k] = Math.min(box[k], points[p + k]);
          box[k + 3] = Math.max(box[k + 3], points[p + k]);
        }
      }
      for (const ball of this.balls) {
        let gap = 0;
        for (let k = 0; k < 3; k++) gap += Math.max(0, box[k] - ball[k + 1], ball[k + 1] - box[k + 3]) ** 2;
        if (gap >= ball[4]) continue;
        const [j, x, y, z, square] = ball;
        const list = found.get(j) ?? found.set(j, []).get(j)!;
        for (let i = first; i < end; i++) {
          const p = 3 * (order ? order[i] : i);
          if ((points[p] - x) ** 2 + (points[p + 1] - y) ** 2 + (points[p + 2] - z) ** 2 < square) list.push(p / 3);
        }
      }
    }
    return found;
  }

  /** The layers without their images, at points of the shared frame. */
  private layersAt(points: Float64Array, gradients: boolean): Float64Array {
    const { parts, unit, precision } = this.snapshot;
    const sumsOf = (some: readonly CloudPart[]): SourceField =>
      new SourceField(
        some.map(({ shell }) => shell!),
        some.map(({ strengths }) => strengths!),
        precision,
      );
    const components = gradients ? 3 : 1;
    const out = (this.sums ??= sumsOf(parts.filter(({ shell }) => shell))).evaluate(points, gradients);
    const found = this.sortOut(points);
    for (const [j, list] of found) {
      const { shell, layers, barred } = parts[j];
      if (barred === "inside") for (const i of list) out[components * i] = NaN;
      if (!layers || list.length === 0) continue;
      const near = gatherPoints(points, Uint32Array.from(list));
      const series = shell && (this.ownSums[j] ??= sumsOf([parts[j]])).evaluate(near, gradients);
      const own = (this.evaluators[j] ??= joinEvaluators(layers.map((layer) => new SpaceField(layer))));
      for (let p = 0; p < near.length; p++) near[p] *= unit;
      const exact = gradients ? own.gradients(near) : own.values(near);
      for (let p = 0; p < exact.length; p++)
        out[components * list[Math.floor(p / components)] + (p % components)] +=
          exact[p] * (gradients ? unit : 1) - (series?.[p] ?? 0);
    }
    const wall = parts.findIndex(({ barred }) => barred === "outside");
    if (wall < 0) return out;
    const within = new Float64Array(out.length).fill(NaN);
    for (const i of found.get(wall) ?? [])
      for (let p = components * i; p < components * (i + 1); p++) within[p] = out[p];
    return within;
  }

  private evaluateBatch(targets: Float64Array, gradients: boolean, out: Float64Array): void {
    const { unit, ground, gradient, offset } = this.snapshot;
    const count = targets.length / 3;
    const points = new Float64Array(targets.length);
    /** How much nearer each target was brought. So far away only the decay as 1 / r is left. NaN marks no target at all. */
    const pulls = new Float64Array(count);
    const floor = ground === undefined ? -Infinity : unit * (ground - 16 * EPSILON * (1 + Math.abs(ground)));
    for (let i = 0, p = 0; i < count; i++, p += 3) {
      const far = Math.max(Math.abs(targets[p]), Math.abs(targets[p + 1]), Math.abs(targets[p + 2]));
      const divisor = Math.max(unit, far / FARTHEST);
      const valid = far < Infinity && targets[p + 2] >= floor;
      pulls[i] = valid ? unit / divisor : NaN;
      for (let k = 0; k < 3; k++) points[p + k] = valid ? targets[p + k] / divisor : 0;
    }
    const direct = this.layersAt(points, gradients);
    if (ground !== undefined)
      for (let p = 2; p < points.length; p += 3) points[p] = ground - Math.abs(points[p] - ground);
    const images = ground === undefined ? undefined : this.layersAt(points, gradients);
    const level = unit * (ground ?? 0);
    for (let i = 0, p = 0; i < count; i++, p += 3) {
      const pull = pulls[i];
      if (!gradients) {
        const linear = gradient[0] * targets[p] + gradient[1] * targets[p + 1] + gradient[2] * (targets[p + 2] - level);
        out[i] = offset + linear + pull * (direct[i] - (images?.[i] ?? 0));
        continue;
      }
      // The first component carries the mark of a target outside the domain.
      const factor = Number.isNaN(direct[p]) ? NaN : (pull * pull) / unit;
      for (let k = 0; k < 3; k++)
        out[p + k] = gradient[k] + factor * (direct[p + k] + (k === 2 ? 1 : -1) * (images?.[p + k] ?? 0));
    }
  }

  private evaluate(targets: Float64Array, gradients: boolean, progress?: Progress): Float64Array {
    const count = targets.length / 3;
    const components = gradients ? 3 : 1;
    const out = new Float64Array(components * count);
    for (let first = 0; first < count; first += BATCH) {
      const end = Math.min(count, first + BATCH);
      this.evaluateBatch(
        targets.subarray(3 * first, 3 * end),
        gradients,
        out.subarray(components * first, components * end),
      );
      progress?.(end / count);
    }
    return out;
  }

  at(target: ArrayLike<number>): number {
    return this.evaluate(Float64Array.from(target), false)[0];
  }

  values(targets: Float64Array, progress?: Progress): Float64Array {
    return this.evaluate(targets, false, progress);
  }

  gradients(targets: Float64Array): Float64Array {
    return this.evaluate(targets, true);
  }
}
