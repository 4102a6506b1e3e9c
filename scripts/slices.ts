import type { Angles, Point2, Point3 } from "layerpot";
import { outline, type Box } from "../examples/support/field.js";
import type { SpaceProblem } from "./problems.js";

/** A coordinate plane's cut through the mushroom. One angle, of period 2π, runs round its edge. */
export class Slice {
  constructor(
    readonly name: string,
    readonly axes: [string, string],
    readonly box: Box,
    readonly parameter: (angle: number) => Angles,
  ) {}

  project(point: Point3): Point2 {
    const [across, up] = this.axes.map((axis) => point["xyz".indexOf(axis)]);
    return [across, up];
  }

  lift(point: Point2): Point3 {
    const [x, y, z] = [..."xyz"].map((axis) => point[this.axes.indexOf(axis)] ?? 0);
    return [x, y, z];
  }

  edge({ boundary }: SpaceProblem, count?: number): Point2[] {
    return outline({ point: (angle) => this.project(boundary.point(this.parameter(angle))) }, count);
  }
}

export const VERTICAL = new Slice("y = 0", ["x", "z"], { x: [-2.2, 2.2], y: [-2.2, 2] }, (angle) =>
  angle <= Math.PI ? [angle, 0] : [2 * Math.PI - angle, Math.PI],
);
export const HORIZONTAL = new Slice("z = 0", ["x", "y"], { x: [-4.4, 4.4], y: [-4.2, 4.2] }, (angle) => [
  Math.PI / 2,
  angle,
]);
