// A smooth image of the sphere, held as the harmonic series of x, y and z in the user's own parameter.

import { brief, briefPoint } from "../../errors.js";
import { dropNoise } from "../../numerics/fit-harmonics.js";
import { degreeCount, degreeSizes, turningRates } from "../../numerics/harmonics.js";
import { termsWithin } from "../../numerics/plateau.js";
import { anglesOf, directionOf } from "../../numerics/rotation.js";
import {
  analyzePrecisely,
  gaussGrid,
  nodeDirections,
  synthesize,
  type SphereGrid,
} from "../../numerics/sphere-grid.js";
import { along, cross, dot, length, times, tripleAt, unit } from "../../numerics/triples.js";
import { largest, scaled } from "../../numerics/vectors.js";
import type { Angles, Point3 } from "../../types.js";
import { chartsOf, descend, principalCurvatures, type Chart, type ChartAt } from "./chart.js";
import { Seeds } from "./seeds.js";
import { toLocal, type Foot, type Placement, type Shape } from "../shape.js";

export interface SurfaceData extends Placement<Point3> {
  readonly series: readonly Float64Array[];
  /** The series of N, the outward normal times the area element relative to the unit sphere's. */
  readonly areaNormals: readonly Float64Array[];
  /** 1 when the parameter keeps the sphere's orientation, and −1 otherwise. */
  readonly orientation: number;
}

/** A target's place, in the surface's own frame. `offset` runs from the surface to the target. */
export interface Location {
  readonly direction: Point3;
  readonly offset: Point3;
  /** The distance, negative outside. */
  readonly depth: number;
  /** The chart at the nearest point, unless the search was cut short. */
  readonly chart?: Chart;
}

/** Descents for one target. Only ties, as at the centre of a sphere, have more basins. */
const MOST_DESCENTS = 12;

/** The values of p × ∇f on a grid, as a function of the node. */
export function ratesOn(series: Float64Array, grid: SphereGrid): (node: number) => Point3 {
  const [x, y, z] = turningRates(series).map((rate) => synthesize(rate, grid));
  return (node) => [x[node], y[node], z[node]];
}

/** N, the orientation, and the enclosed volume. Each component of N is a Poisson bracket of the other two coordinates. */
export function orient(
  series: readonly Float64Array[],
): Pick<SurfaceData, "areaNormals" | "orientation"> & { volume: number } {
  const degrees = Math.max(...series.map(degreeCount));
  const grid = gaussGrid(Math.min(3 * degrees + 4, Math.ceil(1.5 * degrees) + 48));
  const directions = nodeDirections(grid);
  const rates = series.map((coordinate) => ratesOn(coordinate, grid));
  const values = [0, 1, 2].map((c) =>
    new Float64Array(directions.length / 3).map((_, node) =>
      dot(tripleAt(directions, 3 * node), cross(rates[(c + 1) % 3](node), rates[(c + 2) % 3](node))),
    ),
  );
  const normals = values.map((component) => dropNoise(analyzePrecisely(component, grid), largest(component)));
  const volume = series[2].reduce((total, value, i) => total + value * (normals[2][i] ?? 0), 0);
  const orientation = volume < 0 ? -1 : 1;
  return { areaNormals: normals.map((normal) => scaled(normal, orientation)), orientation, volume: Math.abs(volume) };
}

export class SurfaceShape implements Shape<Point3, Angles> {
  readonly chartAt: ChartAt;
  private madeSeeds?: Seeds;

  constructor(readonly data: SurfaceData) {
    this.chartAt = chartsOf(data.series);
  }

  get seeds(): Seeds {
    const { series, areaNormals } = this.data;
    return (this.madeSeeds ??= new Seeds(
      series,
      areaNormals,
      Math.min(160, Math.max(48, 2 * this.degreesWithin(1e-4))),
    ));
  }

  /** How many degrees give the shape to within a share of its size. */
  degreesWithin(share: number): number {
    return Math.max(...this.data.series.map((coordinate) => termsWithin(degreeSizes(coordinate), share)));
  }

  point(parameter: Angles): Point3 {
    return along(this.data.origin, this.data.scale, this.chartAt(directionOf(parameter)).point);
  }

  normal(parameter: Angles): Point3 {
    return times(this.data.orientation, unit(cross(...this.chartAt(directionOf(parameter)).tangents)));
  }

  curvature(parameter: Angles): number {
    const [least, greatest] = principalCurvatures(this.chartAt(directionOf(parameter)));
    return (-this.data.orientation * (least + greatest)) / (2 * this.data.scale);
  }

  /**
   * Finds the nearest point. With `roughly`, a target that is plainly far to one side gets the nearest seed instead,
   * whose distance is less than twice the true one.
   */
  locate(target: Point3, roughly = false): Location {
    const { seeds } = this;
    const basins = seeds.basins(target);
    if (roughly && basins.every(({ node }) => basins[0].distance > 2 * seeds.covers[node])) {
      const heights = basins.map(
        ({ node, distance }) => dot(along(target, -1, seeds.point(node)), unit(seeds.areaNormal(node))) / distance,
      );
      const [{ node, distance }] = basins;
      const side = Math.sign(heights[0]);
      if (heights.every((height) => side * height > 0.8))
        return {
          direction: seeds.direction(node),
          offset: along(target, -1, seeds.point(node)),
          depth: -side * distance,
        };
    }
    const found: (Location & { normal: Point3 })[] = [];
    for (const { node } of basins) {
      const start = seeds.direction(node);
      if (found.length === MOST_DESCENTS) break;
      const leadsTo = ({ direction, normal }: (typeof found)[number]): boolean =>
        length(along(direction, -1, start)) < seeds.step && dot(normal, unit(seeds.areaNormal(node))) > 0.5;
      if (found.some(leadsTo)) continue;
      const chart = descend(this.chartAt, start, target, 2 * seeds.step);
      const { direction, point, tangents } = chart;
      const offset = along(target, -1, point);
      const normal = times(this.data.orientation, unit(cross(...tangents)));
      found.push({ direction, offset, normal, chart, depth: (dot(offset, normal) > 0 ? -1 : 1) * length(offset) });
    }
    return found.reduce((best, next) => (Math.abs(next.depth) < Math.abs(best.depth) ? next : best));
  }

  foot(target: ArrayLike<number>): Foot<Point3, Angles> {
    const { origin, scale } = this.data;
    const { direction, depth } = this.locate(tripleAt(toLocal(this.data, target), 0));
    const local = this.chartAt(direction).point;
    const distance = Math.hypot(...along(along(target, -1, origin), -scale, local));
    return {
      parameter: anglesOf(direction),
      point: along(origin, scale, local),
      depth: depth < 0 ? -distance : distance,
    };
  }

  /** A parameter and its position, for messages. */
  place(parameter: Angles): string {
    return `θ = ${brief(parameter[0], 4)}, φ = ${brief(parameter[1], 4)}, at ${briefPoint(this.point(parameter), this.data.scale)}`;
  }
}
