// Gates: the stretches through which flux enters or leaves a picture. They lie on the curves that keep a fixed distance
// from the walls and the frame, which go once round a thin wire, a slit's tip or two walls that coincide.

import { bisectRight, least, pairs } from "d3-array";
import type { Point2 } from "../types.js";
import { interpolate } from "./grid.js";
import { ringsAbove } from "./level-curves.js";
import { between, distanceToSegment, inSteps, type Line, type Size } from "./lines.js";
import { STANDOFF, vectorAt, type Terrain, type Vectors } from "./tracing.js";

/** Flux counts only where the field meets a wall at more than this sine, so an insulated wall has none. */
const GRAZING = 0.1;

export interface Gate {
  readonly points: Point2[];
  /** The size of the flux between the first point and each point. */
  readonly passed: number[];
  readonly flux: number;
  /** 1 where the field enters the picture, and −1 where it leaves. */
  readonly sense: number;
  readonly onFrame: boolean;
  readonly closed: boolean;
  /** The values of `passed` at which the lines drawn so far cross. */
  readonly crossings: number[];
}

/** The flux across the step from a to b, by the midpoint rule with the field taken `offset` pixels along the normal. */
export function fluxAcross([a, b]: Line, field: Vectors, size: Size, noise: number, offset = 0): number {
  const length = Math.hypot(b[0] - a[0], b[1] - a[1]);
  const normal = [(b[1] - a[1]) / length, (a[0] - b[0]) / length];
  const middle = between(a, b, 0.5);
  const [x, y] = vectorAt(field, size, [middle[0] + offset * normal[0], middle[1] + offset * normal[1]]);
  const rate = x * normal[0] + y * normal[1];
  return Math.abs(rate) > Math.max(GRAZING * Math.hypot(x, y), noise) ? rate * length : 0;
}

function gatesOn(ring: Line, { size, field, toWalls }: Terrain, noise: number): Gate[] {
  const steps = pairs(ring)
    .filter(([a, b]) => Math.hypot(b[0] - a[0], b[1] - a[1]) > 1e-6)
    .flatMap(([a, b]) => pairs([a, between(a, b, 0.5), b]))
    .map((ends) => ({
      ends,
      flux: fluxAcross(ends, field, size, noise),
      onFrame: interpolate(toWalls, size, ...ends[0]) + interpolate(toWalls, size, ...ends[1]) > 2 * STANDOFF + 0.5,
    }));
  const breaks = steps.flatMap(({ flux, onFrame }, k) => {
    const before = steps[(k || steps.length) - 1];
    return Math.sign(flux) === Math.sign(before.flux) && onFrame === before.onFrame ? [] : [k];
  });
  const closed = breaks.length === 0;
  const twice = [...steps, ...steps];
  return pairs(closed ? [0, steps.length] : [...breaks, breaks[0] + steps.length]).flatMap(([from, to]) => {
    const own = twice.slice(from, to);
    if (!own[0]?.flux) return [];
    let flux = 0;
    const passed = [0, ...own.map((step) => (flux += Math.abs(step.flux)))];
    const points = [own[0].ends[0], ...own.map(({ ends }) => ends[1])];
    return [{ points, passed, flux, sense: Math.sign(own[0].flux), onFrame: own[0].onFrame, closed, crossings: [] }];
  });
}

/** The point of a gate at which so much of its flux has passed. */
export function pointOf({ points, passed }: Gate, flux: number): Point2 {
  const k = Math.min(bisectRight(passed, flux), passed.length - 1);
  return between(points[k - 1], points[k], (flux - passed[k - 1]) / (passed[k] - passed[k - 1] || 1));
}

/** The gates of a picture, and a function that notes a new line in those that it crosses. */
export function gatesOf(terrain: Terrain, noise: number): { gates: Gate[]; note: (line: Line) => void } {
  const { size, toWalls } = terrain;
  const { width, height } = size;
  const clearances = toWalls.map((distance, at) => {
    const [x, y] = [(at % width) + 0.5, Math.floor(at / width) + 0.5];
    return Math.min(distance, x, y, width - x, height - y);
  });
  const gates = ringsAbove(clearances, size, STANDOFF).flatMap((ring) => gatesOn(ring, terrain, noise));

  const pixelOf = ([x, y]: Point2): number => Math.floor(y) * width + Math.floor(x);
  const stepsIn = new Map<number, [Gate, number][]>();
  for (const gate of gates)
    gate.points
      .slice(1)
      .forEach((end, k) => stepsIn.set(pixelOf(end), [...(stepsIn.get(pixelOf(end)) ?? []), [gate, k]]));

  function noteCrossing(point: Point2): void {
    const near = [-width, 0, width].flatMap((row) =>
      [-1, 0, 1].flatMap((i) => stepsIn.get(pixelOf(point) + row + i) ?? []),
    );
    const nearest = least(near, ([{ points }, k]) => distanceToSegment(...point, points[k], points[k + 1]));
    if (!nearest) return;
    const [{ points, passed, crossings }, k] = nearest;
    const [from, to] = [k, k + 1].map((end) => Math.hypot(points[end][0] - point[0], points[end][1] - point[1]));
    crossings.push(passed[k] + ((passed[k + 1] - passed[k]) * from) / (from + to));
  }

  function note(line: Line): void {
    for (const [a, b] of pairs(inSteps(line))) {
      const [from, to] = [a, b].map((point) => interpolate(clearances, size, ...point) - STANDOFF);
      if (from < 0 !== to < 0) noteCrossing(between(a, b, from / (from - to)));
    }
  }
  return { gates, note };
}
