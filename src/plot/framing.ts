// The default slice and box of a picture.

import { extent, max, range } from "d3-array";
import type { AnyPoint } from "../api/boundary.js";
import { TWO_PI } from "../numerics/vectors.js";
import type { Point2 } from "../types.js";
import type { Interval, Settings, Slice } from "./options.js";
import { pointsAlong } from "./outlines.js";
import type { Body, Subject } from "./subject.js";
import { axesOf, View } from "./view.js";

/** An interval for each axis. */
type Bounds = readonly Interval[];

/** The margin round a bounded domain, and round bodies in the open, as shares of the longer side. */
const INNER_MARGIN = 0.03;
const OUTER_MARGIN = 0.5;
/** A ground is shown if it is within this many times the size of the bodies. */
const GROUND_REACH = 20;
/** A material that is this many times longer than it is thick, and than the boundaries, is a backdrop, like a board. */
const BACKDROP = 5;
/** The least ratio of a default box's shorter side to its longer one. */
const LEAST_ASPECT = 0.1;

const middle = ([from, to]: Interval): number => from + (to - from) / 2;
const span = ([from, to]: Interval): number => Math.abs(to - from);
const sizeOf = (bounds: Bounds): number => Math.max(...bounds.map(span));
const widened = ([from, to]: Interval, margin: number): Interval => [from - margin, to + margin];

function boundsOfPoints(points: readonly AnyPoint[]): Bounds {
  return points[0].map((_, k) => extent(points, (point) => point[k]) as Interval);
}

function union(all: readonly Bounds[]): Bounds {
  return boundsOfPoints(all.flatMap((bounds) => [0, 1].map((end) => bounds.map((interval) => interval[end]))));
}

function boundsOfBody({ shape }: Body, { dimension, bodies }: Subject): Bounds {
  if (dimension === 2) return boundsOfPoints(pointsAlong(shape));
  const rings = bodies.length > 16 ? 6 : 16;
  return boundsOfPoints(
    range(rings + 1).flatMap((j) =>
      range(2 * rings).map((i) => shape.point([(Math.PI * j) / rings, (TWO_PI * i) / (2 * rings)])),
    ),
  );
}

/** What must be seen: a bounded domain, or else the bodies, the nearer part of any backdrop, and the ground. */
function boundsToShow({ bodies, ground }: Subject, each: readonly Bounds[], bounded: boolean): Bounds {
  const walls = each.filter((_, c) => !bodies[c].isInterface);
  const core = union(walls.length > 0 ? walls : each);
  if (bounded) return core;
  const shortened = (bounds: Bounds): Bounds => {
    const longest = BACKDROP * Math.max(sizeOf(core), Math.min(...bounds.map(span)));
    return bounds.map((interval, k) => (span(interval) > longest ? widened(core[k], sizeOf(core) / 8) : interval));
  };
  const shown = union(each.map(shortened));
  return shown.map(([from, to], k) => {
    const showsGround = k === shown.length - 1 && ground !== undefined && from - ground < GROUND_REACH * sizeOf(shown);
    return [showsGround ? Math.min(from, ground) : from, to];
  });
}

function boxIn(slice: Slice | undefined, bounds: Bounds, bounded: boolean, ground?: number): Interval[] {
  const axes = axesOf(slice);
  const size = sizeOf(axes.map((k) => bounds[k]));
  return axes.map((k) => {
    const margin = Math.max(
      (bounded ? INNER_MARGIN : OUTER_MARGIN) * size,
      (LEAST_ASPECT * size - span(bounds[k])) / 2,
    );
    const [from, to] = widened(bounds[k], margin);
    const onGround = k === bounds.length - 1 && ground !== undefined && ground > from;
    return [onGround ? ground - INNER_MARGIN * (to - ground) : from, to];
  });
}

/** The plane across an axis that cuts the most bodies near their middles, and a count of them weighted by how near. */
function bestCut(axis: number, each: readonly Bounds[], whole: Bounds): Slice & { cut: number } {
  const stride = Math.ceil(each.length / 256);
  const places = [whole, ...each.filter((_, c) => c % stride === 0)].map((bounds) => middle(bounds[axis]));
  return places
    .map((place) => {
      // A round number, where one is as good.
      const unit = 10 ** Math.floor(Math.log10(span(whole[axis]) / 1000));
      const at = Number((Math.round(place / unit) * unit).toPrecision(15)) + 0;
      const offsets = each.map((bounds) => (2 * (at - middle(bounds[axis]))) / span(bounds[axis]));
      return { axis, at, cut: offsets.reduce((total, offset) => total + Math.sqrt(Math.max(0, 1 - offset ** 2)), 0) };
    })
    .reduce((best, next) => (next.cut > 1.01 * best.cut ? next : best));
}

/** Of the best planes across z, y and x, the one with the greatest product of cut, breadth and variation of u. */
function defaultSlice(subject: Subject, each: readonly Bounds[], bounded: boolean, box: Settings["box"]): Slice {
  const whole = union(each);
  const free = [2, 1, 0].filter((axis) => !box[axis]);
  const upright = free.filter((axis) => axis < 2 || subject.ground === undefined || free.length === 1);
  const scored = upright.map((axis) => {
    const slice = bestCut(axis, each, whole);
    const view = new View(boxIn(slice, whole, bounded, subject.ground), [48, 48], slice);
    const pixels = range(view.width * view.height).filter((i) => i % 11 === 0);
    const points = view.pointsAt(pixels);
    const variation = max([subject, subject.imaginary ?? []].flat(), (field) => {
      const [least = 0, most = 0] = extent(field.values(points));
      return most - least;
    })!;
    const breadth = Math.sqrt(view.axes.reduce((area, k) => (area * span(whole[k])) / sizeOf(whole), 1));
    return { slice, score: slice.cut * breadth * Math.max(variation, 10 * subject.error, Number.MIN_VALUE) };
  });
  return scored.reduce((best, next) => (next.score > 1.2 * best.score ? next : best)).slice;
}

export interface Framing {
  readonly view: View;
  readonly bounded: boolean;
  /** The bodies that may cross the slice. */
  readonly bodies: readonly Body[];
}

export function frame(subject: Subject, settings: Settings, room: Point2): Framing {
  const each = subject.bodies.map((body) => boundsOfBody(body, subject));
  const whole = union(each);
  const above = whole.map(([, to]) => to + sizeOf(whole));
  const bounded = Number.isNaN(subject.values(Float64Array.from(above))[0]);
  const slice =
    subject.dimension === 2 ? undefined : (settings.slice ?? defaultSlice(subject, each, bounded, settings.box));
  const box = boxIn(slice, boundsToShow(subject, each, bounded), bounded, subject.ground);
  const view = new View(
    axesOf(slice).map((axis, k) => settings.box[axis] ?? box[k]),
    room,
    slice,
  );
  // The bounds come from samples, so they may be too tight.
  const bodies = subject.bodies.filter(
    (_, c) => !slice || Math.abs(slice.at - middle(each[c][slice.axis])) < 0.75 * span(each[c][slice.axis]),
  );
  return { view, bounded, bodies };
}
