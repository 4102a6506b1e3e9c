// One surface among several. Its place is in the frame that they share: the user's, divided by a unit of length.

import type { Fault } from "../../errors.js";
import { thickness } from "../../geometry/shape.js";
import { principalCurvatures, type Chart } from "../../geometry/surfaces/chart.js";
import { findRevolution, vectorAt } from "../../geometry/surfaces/revolution.js";
import { orient, SurfaceShape } from "../../geometry/surfaces/surface.js";
import { ROOT_FOUR_PI } from "../../numerics/harmonics.js";
import { along, cross, dot, length, times, unit } from "../../numerics/triples.js";
import { EPSILON, largest } from "../../numerics/vectors.js";
import type { Angles, Point3 } from "../../types.js";
import { Body, bodyOf } from "../spectral/body.js";

/** The harmonics that are x, y and z, and their coefficient in the unit sphere's position. */
const LINEAR = [3, 1, 2];
const UNIT_RADIUS = /* @__PURE__ */ Math.sqrt((4 * Math.PI) / 3);
/** A body of revolution has a block for every order here, which costs n⁴ operations. */
const MOST_REVOLVED_N = 160;

/** The point of a surface, or of the ground, that is nearest to a target. */
export interface Nearest {
  /** Negative inside. */
  readonly distance: number;
  readonly point: Point3;
  readonly normal: Point3;
  readonly direction: Point3;
}

/** A sphere whose parameter is a rigid turn of the usual one gets the usual one, in which its layers are multipoles. */
function asSphere(given: SurfaceShape): { body: Body; radius: number } | undefined {
  const { data } = given;
  if (data.series.some((coordinate) => largest(coordinate.subarray(4)) > 0)) return undefined;
  const rows = data.series.map((coordinate) =>
    times(
      1,
      LINEAR.map((i) => coordinate[i]),
    ),
  );
  const size = length(rows[0]);
  const axes = rows.map((row) => times(1 / size, row));
  const misfit = largest(axes.flatMap((a, i) => axes.map((b, j) => dot(a, b) - +(i === j))));
  if (misfit > 16 * EPSILON + (4 * data.error) / data.scale) return undefined;
  const radius = size / UNIT_RADIUS;
  if (axes.every((axis, k) => axis[k] === 1)) return { body: bodyOf(given), radius };
  const series = data.series.map(([mean], k) => Float64Array.of(mean, 0, 0, 0).fill(size, LINEAR[k], LINEAR[k] + 1));
  const upright = new SurfaceShape({ ...data, series, ...orient(series), error: data.error + misfit * data.scale });
  return { body: new Body(given, findRevolution(upright), axes), radius };
}

export class Member {
  readonly body: Body;
  /** A sphere's radius in its own frame. */
  readonly round?: number;
  /** The unit of its own frame. */
  readonly scale: number;
  readonly origin: Point3;
  /** A ball that holds it. */
  readonly centre: Point3;
  readonly radius: number;
  /** The fastest that a point moves with its parameter. */
  readonly speed: number;
  /** How far from the surface a point still counts as on it. */
  readonly slack: number;
  readonly mostN: number;

  /** `index` is its place in the user's list. */
  constructor(
    given: SurfaceShape,
    readonly index: number,
    unitLength: number,
  ) {
    const sphere = asSphere(given);
    const { shape, revolution, mostN } = (this.body = sphere?.body ?? bodyOf(given));
    const { data } = shape;
    this.round = sphere?.radius;
    this.scale = data.scale / unitLength;
    this.origin = times(1 / unitLength, data.origin);
    this.centre = this.shared(times(1 / ROOT_FOUR_PI, vectorAt(data.series, 0)));
    this.slack = thickness(data) / unitLength;
    this.mostN = revolution && !sphere ? MOST_REVOLVED_N : mostN;
    const reach = ({ seeds }: SurfaceShape): number =>
      largest(seeds.covers.map((cover, node) => length(seeds.point(node)) + cover));
    this.radius = this.scale * (this.round ?? reach(shape));
    // A seed's cover is 0.6 times the diagonal of its cell.
    this.speed = this.scale * (this.round ?? largest(shape.seeds.covers) / (0.6 * shape.seeds.step));
  }

  /** A point of its own frame, in the shared one. */
  shared(point: ArrayLike<number>): Point3 {
    return along(this.origin, this.scale, point);
  }

  normalAt({ tangents }: Chart): Point3 {
    return times(this.body.shape.data.orientation, unit(cross(...tangents)));
  }

  /** The greatest curvature away from the outside (`side` 1) or from the inside (−1). */
  bendAt(chart: Chart, side: number): number {
    const sign = -side * this.body.shape.data.orientation;
    return Math.max(...principalCurvatures(chart).map((curvature) => sign * curvature)) / this.scale;
  }

  nearest(target: Point3): Nearest {
    const { centre, radius, scale } = this;
    if (this.round) {
      const offset = along(target, -1, centre);
      const normal: Point3 = length(offset) > 0 ? unit(offset) : [0, 0, 1];
      return { distance: length(offset) - radius, point: along(centre, radius, normal), normal, direction: normal };
    }
    const { depth, direction, chart } = this.body.shape.locate(times(1 / scale, along(target, -1, this.origin)));
    return { distance: -depth * scale, point: this.shared(chart!.point), normal: this.normalAt(chart!), direction };
  }

  /** A fault at one of the solver's parameters. */
  faultAt(angles: Angles, message: (place: string) => string): Fault {
    return { ...this.body.faultAt(angles, message), boundaryIndex: this.index };
  }
}
