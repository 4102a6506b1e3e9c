// A body's single layer as point charges, for targets on other bodies. The surface is cut into rectangles in (θ, φ) with
// a Gauss rule of SIDE nodes each way. That rule errs by ρ^(−2·SIDE) on a function that is analytic in the Bernstein
// ellipse ρ (Trefethen 2013), so a rectangle is halved until the nearest target lies outside the ellipse that the precision asks.

import { ConvergenceError } from "../../errors.js";
import { matrixProduct } from "../../kernels/matrix.js";
import { SIDE } from "../../kernels/patches.js";
import { gaussOn } from "../../numerics/gauss.js";
import { orderCount } from "../../numerics/harmonics.js";
import { anglesOf, directionOf } from "../../numerics/rotation.js";
import { latitudeModes, latitudesAt, type Latitudes } from "../../numerics/sphere-grid.js";
import { along, length, tripleAt } from "../../numerics/triples.js";
import type { Point3 } from "../../types.js";
import { SURFACE_FIELDS, surfaceTable } from "../evaluate/table.js";
import { describeGap, obstacleOf, type Placed, type Scene } from "./scene.js";

const MOST_CHARGES = 500_000;
/** A rectangle is measured on this many points each way. */
const GAUGES = 5;

/** The rectangles between two latitudes. */
interface Band {
  readonly latitudes: Latitudes;
  readonly weights: Float64Array;
  readonly azimuths: number[];
  readonly azimuthWeights: number[];
}

function bandsOf(scene: Scene, { member, gaps }: Placed, n: number, precision: number): Band[] {
  const ellipse = precision ** (-0.5 / SIDE);
  const clearance = (ellipse - 1 / ellipse) / 2;
  const table = surfaceTable(member.body.shape.data);
  const bands = new Map<string, Band>();
  let count = 0;

  /** From the sample points to the nearest target, by alternating between the two. Targets are never taken as farther than a radius. */
  const distanceFrom = (points: Point3[]): number => {
    const middle = points[points.length >> 1];
    const spread = Math.max(...points.map((point) => length(along(point, -1, middle))));
    let least = member.radius;
    for (const { other, distance } of gaps) {
      if (distance >= least || (other && length(along(middle, -1, other.centre)) - other.radius - spread >= least))
        continue;
      const obstacle = obstacleOf(other, scene.ground);
      const foot = obstacle(middle).point;
      const start = points.reduce((a, b) => (length(along(a, -1, foot)) < length(along(b, -1, foot)) ? a : b));
      // What lies beyond the ground is the image, twice as far.
      const found = Math.abs(obstacle(start).distance);
      least = Math.min(least, other ? found : found + distance);
    }
    return least;
  };

  const visit = (theta: number, phi: number, down: number, across: number): void => {
    const directions = Array.from({ length: GAUGES * GAUGES }, (_, i) =>
      directionOf([
        theta + (down * Math.floor(i / GAUGES)) / (GAUGES - 1),
        phi + (across * (i % GAUGES)) / (GAUGES - 1),
      ]),
    );
    const fields = table.at(Float64Array.from(directions.flat()));
    const points = directions.map((_, i) => member.shared(tripleAt(fields, SURFACE_FIELDS * i)));
    const distance = distanceFrom(points);
    // On a circle of radius r, a target at the distance d is a singularity at the imaginary angle log(1 + d / r).
    const [rows, columns] = [down, across].map((angle, k) => {
      const stride = k ? 1 : GAUGES;
      const steps = points.map((point, i) =>
        Math.floor(i / stride) % GAUGES ? length(along(point, -1, points[i - stride])) : 0,
      );
      const speed = ((GAUGES - 1) * Math.max(...steps)) / angle;
      return Math.log1p(distance / speed) < (clearance * angle) / 2 ? 2 : 1;
    });
    if (rows * columns > 1) {
      for (let i = 0; i < rows; i++)
        for (let k = 0; k < columns; k++)
          visit(theta + (i * down) / 2, phi + (k * across) / 2, down / rows, across / columns);
      return;
    }
    if ((count += SIDE * SIDE) > MOST_CHARGES) {
      const gap = gaps.reduce((a, b) => (a.distance < b.distance ? a : b));
      const fault = member.faultAt(
        anglesOf(gap.chart.direction),
        (place) =>
          `${describeGap(scene, member, gap, place)}, over too wide an area, for ${MOST_CHARGES} quadrature nodes. Widen it, or loosen the tolerance.`,
      );
      throw new ConvergenceError(fault.message, undefined, fault);
    }
    const key = `${theta} ${down}`;
    if (!bands.has(key)) {
      const { nodes, weights } = gaussOn(SIDE, theta, theta + down);
      bands.set(key, { latitudes: latitudesAt(nodes), weights, azimuths: [], azimuthWeights: [] });
    }
    const { nodes, weights } = gaussOn(SIDE, phi, phi + across);
    bands.get(key)!.azimuths.push(...nodes);
    bands.get(key)!.azimuthWeights.push(...weights);
  };

  // A density that falls to the precision over n degrees is analytic in a strip of half-width log(1 / precision) / n.
  const rows = Math.max(2, Math.ceil((Math.PI * clearance * n) / (-2 * Math.log(precision))));
  const step = Math.PI / rows;
  for (let i = 0; i < rows; i++) for (let k = 0; k < 2 * rows; k++) visit(i * step, k * step, step, step);
  return [...bands.values()];
}

export class Charges {
  readonly points: Float64Array;
  /** The area of the unit sphere that each stands for, over 4π, in the shared frame's unit. */
  private readonly weights: Float64Array;
  private readonly orders: number;
  /** For each band, cos mφ and sin mφ as [azimuth][order][cosine, sine]. */
  private readonly bands: { latitudes: Latitudes; waves: Float64Array }[];

  /** For densities of the degrees below n. */
  constructor(scene: Scene, place: Placed, n: number, precision: number) {
    const { scale, origin, body } = place.member;
    const { series } = body.shape.data;
    const bands = bandsOf(scene, place, n, precision);
    const width = 2 * (this.orders = Math.max(n, ...series.map((coordinate) => orderCount(coordinate))));
    this.bands = bands.map(({ latitudes, azimuths }) => ({
      latitudes,
      waves: new Float64Array(azimuths.length * width).map((_, i) =>
        (i & 1 ? Math.sin : Math.cos)(((i % width) >> 1) * azimuths[Math.floor(i / width)]),
      ),
    }));
    this.weights = Float64Array.from(
      bands.flatMap(({ latitudes, weights, azimuthWeights }) =>
        azimuthWeights.flatMap((across) =>
          Array.from(weights, (down, i) => (scale * across * down * latitudes.sines[i]) / (4 * Math.PI)),
        ),
      ),
    );
    const coordinates = series.map((coordinate) => this.sample(coordinate));
    this.points = new Float64Array(3 * this.weights.length).map(
      (_, i) => origin[i % 3] + scale * coordinates[i % 3][Math.floor(i / 3)],
    );
  }

  private sample(series: Float64Array): Float64Array {
    const out = new Float64Array(this.weights.length);
    const width = 2 * this.orders;
    let first = 0;
    for (const { latitudes, waves } of this.bands) {
      const count = waves.length / width;
      const modes = latitudeModes(series, latitudes, this.orders);
      matrixProduct(count, SIDE, width, waves, modes, out.subarray(first, (first += count * SIDE)));
    }
    return out;
  }

  /** The q for which Σ q / r is the density's single layer. */
  strengths(density: Float64Array): Float64Array {
    const out = this.sample(density);
    for (let i = 0; i < out.length; i++) out[i] *= this.weights[i];
    return out;
  }
}
