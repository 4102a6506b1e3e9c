// A smooth closed curve, held as the Fourier series of x + iy in the user's own parameter.

import { brief, briefPoint } from "../../errors.js";
import { bandwidth, derivativesAt } from "../../numerics/fourier.js";
import { modulus, TWO_PI } from "../../numerics/vectors.js";
import type { Point2 } from "../../types.js";
import { ArcTree } from "./arc-tree.js";
import type { ClosedCurve } from "./closed-curve.js";
import { fourierPath } from "./fourier-path.js";
import { toLocal, type Foot, type Placement } from "../shape.js";

export interface CurveData extends Placement<Point2> {
  readonly series: Float64Array;
  /** Whether the series is fitted to a position function, so that its normals are off too. */
  readonly fitted: boolean;
}

export class CurveShape implements ClosedCurve {
  readonly arcs: ArcTree;
  readonly area: number;
  readonly orientation: number;
  readonly topSpeed: number = 0;
  /** The highest rate at which the tangent turns, in radians for each unit of t. */
  readonly topTurn: number = 0;

  constructor(
    readonly data: CurveData,
    arcs = new ArcTree(fourierPath(data.series)),
  ) {
    let area = 0;
    for (let i = 0, k = -bandwidth(data.series); i < data.series.length; i += 2, k++)
      area += Math.PI * k * modulus(data.series, i) ** 2;
    const { tangents, count } = arcs;
    for (let j = 0; j < count; j++) {
      const [a, b] = [2 * j, arcs.slot(j + 1)];
      const turn = Math.atan2(
        tangents[a] * tangents[b + 1] - tangents[a + 1] * tangents[b],
        tangents[a] * tangents[b] + tangents[a + 1] * tangents[b + 1],
      );
      this.topSpeed = Math.max(this.topSpeed, modulus(tangents, a));
      this.topTurn = Math.max(this.topTurn, (Math.abs(turn) * count) / TWO_PI);
    }
    this.arcs = arcs;
    this.area = Math.abs(area);
    this.orientation = area < 0 ? -1 : 1;
  }

  point(t: number): Point2 {
    const { origin, scale, series } = this.data;
    const [x, y] = derivativesAt(series, t, 1);
    return [origin[0] + scale * x, origin[1] + scale * y];
  }

  normal(t: number): Point2 {
    const jet = derivativesAt(this.data.series, t, 2);
    const length = this.orientation * modulus(jet, 2);
    return [jet[3] / length, -jet[2] / length];
  }

  curvature(t: number): number {
    const jet = derivativesAt(this.data.series, t, 3);
    return (this.orientation * (jet[2] * jet[5] - jet[3] * jet[4])) / modulus(jet, 2) ** 3 / this.data.scale;
  }

  foot(target: ArrayLike<number>): Foot<Point2, number> {
    const { origin, scale, series } = this.data;
    const [x, y] = toLocal(this.data, target);
    const parameter = this.arcs.nearest(x, y);
    const jet = derivativesAt(series, parameter, 2);
    const dx = target[0] - origin[0] - scale * jet[0];
    const dy = target[1] - origin[1] - scale * jet[1];
    const outward = this.orientation * ((x - jet[0]) * jet[3] - (y - jet[1]) * jet[2]);
    const distance = Math.hypot(dx, dy);
    return {
      parameter,
      point: [origin[0] + scale * jet[0], origin[1] + scale * jet[1]],
      depth: outward > 0 ? -distance : distance,
    };
  }

  place(t: number): string {
    return `t = ${brief(t, 4)}, at ${briefPoint(this.point(t), this.data.scale)}`;
  }
}
