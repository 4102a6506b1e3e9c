// The map between the user's coordinates and pixels, which run to the right and downwards from the frame's corner.

import type { AnyPoint } from "../api/boundary.js";
import { brief, InputError } from "../errors.js";
import type { Point2 } from "../types.js";
import { WHERE, type Interval, type Slice } from "./options.js";

const LEAST_PIXELS = 4;

/** The axes that run across a picture and up it. */
export function axesOf(slice?: Slice): readonly [across: number, up: number] {
  return [slice?.axis === 0 ? 1 : 0, !slice || slice.axis === 2 ? 1 : 2];
}

export class View {
  readonly width: number;
  readonly height: number;
  readonly axes: readonly [across: number, up: number];
  /** The change of each of the two coordinates over one pixel. They differ only in sign. */
  readonly steps: Point2;
  private readonly centre: Point2;

  /** The largest frame with equal axes that fits in `room`. */
  constructor(
    [across, up]: readonly Interval[],
    room: Point2,
    readonly slice?: Slice,
  ) {
    const [wide, high] = [across[1] - across[0], up[1] - up[0]];
    const pixel = Math.max(Math.abs(wide) / room[0], Math.abs(high) / room[1]);
    this.width = Math.round(Math.abs(wide) / pixel);
    this.height = Math.round(Math.abs(high) / pixel);
    if (Math.min(this.width, this.height) < LEAST_PIXELS)
      throw new InputError(
        `${WHERE}: the box is ${brief(Math.abs(wide))} by ${brief(Math.abs(high))}, too slender to draw with equal axes.`,
      );
    this.axes = axesOf(slice);
    this.steps = [Math.sign(wide) * pixel, -Math.sign(high) * pixel];
    this.centre = [across[0] + wide / 2, up[0] + high / 2];
  }

  /** Where a coordinate falls, across (k = 0) or down (k = 1). */
  pixelAlong(k: number, coordinate: number): number {
    return (coordinate - this.centre[k]) / this.steps[k] + (k === 0 ? this.width : this.height) / 2;
  }

  coordinateAlong(k: number, pixel: number): number {
    return this.centre[k] + this.steps[k] * (pixel - (k === 0 ? this.width : this.height) / 2);
  }

  pixelOf(point: AnyPoint): Point2 {
    return [this.pixelAlong(0, point[this.axes[0]]), this.pixelAlong(1, point[this.axes[1]])];
  }

  pointAt(pixel: Point2): number[] {
    const point: number[] = Array(this.slice ? 3 : 2).fill(this.slice?.at);
    this.axes.forEach((axis, k) => (point[axis] = this.coordinateAlong(k, pixel[k])));
    return point;
  }

  /** The centres of pixels, which are numbered by rows from the top, as flat points. */
  pointsAt(pixels: ArrayLike<number>): Float64Array {
    const { width, axes, slice } = this;
    const dimension = slice ? 3 : 2;
    const points = new Float64Array(dimension * pixels.length).fill(slice?.at ?? 0);
    for (let i = 0; i < pixels.length; i++) {
      points[dimension * i + axes[0]] = this.coordinateAlong(0, (pixels[i] % width) + 0.5);
      points[dimension * i + axes[1]] = this.coordinateAlong(1, Math.floor(pixels[i] / width) + 0.5);
    }
    return points;
  }
}
