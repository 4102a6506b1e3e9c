// Field lines, which start at equal steps of flux, and streamlines, which are level curves of the stream function.

import { range, sum } from "d3-array";
import type { Point2 } from "../types.js";
import { extended, interpolate, quantile, sortedSample } from "./grid.js";
import { levelCurves } from "./level-curves.js";
import { between, inSteps, type Line, type Size } from "./lines.js";

/** A vector field along the axes of the pixels. */
export type Vectors = readonly [across: Float64Array, down: Float64Array];

/** In pixels: how far from a boundary its flux is measured, and the least distance between the starts of two lines. */
const STANDOFF = 1.5;
const LEAST_SPACING = 5;
/** Flux counts only where the field leaves a boundary at more than this sine, so an insulated wall has none. */
const GRAZING = 0.1;
/** A line that stays this many steps within a pixel of a boundary or an interface has ended on it. */
const MOST_STEPS_BESIDE = 30;

/** A short step of a boundary, on one of its sides. */
interface Source {
  readonly foot: Point2;
  readonly start: Point2;
  readonly side: number;
  readonly length: number;
  /** The normal component of the field, where it points away. */
  readonly rate: number;
}

export interface Barriers {
  readonly size: Size;
  readonly walls: readonly Line[];
  readonly interfaces: readonly Line[];
  readonly distances: Float64Array;
}

function vectorAt([across, down]: Vectors, size: Size, [x, y]: Point2): Point2 {
  const inFrame = x >= 0 && y >= 0 && x <= size.width && y <= size.height;
  return inFrame ? [interpolate(across, size, x, y), interpolate(down, size, x, y)] : [NaN, NaN];
}

/** The steps of both sides of a line. With `passable`, lines that arrive on one side go on, and none need start. */
function sourcesOn(line: Line, passable: boolean, field: Vectors, size: Size, noise: number): Source[] {
  const steps = inSteps(line);
  const sides = [1, -1].map((side) =>
    steps.slice(1).map((b, k): Source => {
      const a = steps[k];
      const length = Math.hypot(b[0] - a[0], b[1] - a[1]);
      const normal = [(side * (b[1] - a[1])) / length, (side * (a[0] - b[0])) / length];
      const foot = between(a, b, 0.5);
      const start: Point2 = [foot[0] + STANDOFF * normal[0], foot[1] + STANDOFF * normal[1]];
      const [x, y] = vectorAt(field, size, start);
      const rate = x * normal[0] + y * normal[1];
      return {
        foot,
        start,
        side,
        length,
        rate: Math.abs(rate) > Math.max(GRAZING * Math.hypot(x, y), noise) ? rate : 0,
      };
    }),
  );
  return sides.flatMap((own, side) =>
    own.map((source, k) =>
      source.rate < 0 || (passable && sides[1 - side][k].rate <= 0) ? { ...source, rate: 0 } : source,
    ),
  );
}

/** The unbroken runs of sources with a flux. One may pass from the end of a line to the start of another. */
function runsOf(sources: readonly Source[]): Source[][] {
  const leadsTo = (run: readonly Source[], { foot: [x, y], side }: Source): boolean => {
    const last = run[run.length - 1];
    return last.side === side && Math.abs(last.foot[0] - x) < 2 && Math.abs(last.foot[1] - y) < 2;
  };
  const runs: Source[][] = [];
  sources.forEach((source, k) => {
    if (source.rate === 0) return;
    if (sources[k - 1]?.rate && leadsTo(runs[runs.length - 1], source)) runs[runs.length - 1].push(source);
    else runs.push([source]);
  });
  for (let k = runs.length - 1; k >= 0; k--) {
    const before = runs.findIndex((run, j) => j !== k && leadsTo(run, runs[k][0]));
    if (before < 0) continue;
    runs[before] = runs[before].concat(runs[k]);
    runs.splice(k, 1);
  }
  return runs;
}

/** About `count` of the sources, at equal steps of flux. Each unbroken run of them gets its share, evenly placed. */
function pickSources(sources: readonly Source[], count: number): Source[] {
  let step = Infinity;
  const fluxOf = ({ rate, length }: Source): number => length * Math.min(rate, step / LEAST_SPACING);
  // The flux beside a corner may be infinite, so it is capped at what the least spacing allows.
  for (let pass = 0; pass < 4; pass++) step = sum(sources, fluxOf) / count;
  let owed = 0.5;
  return runsOf(sources).flatMap((run) => {
    const flux = sum(run, fluxOf);
    const share = flux / step;
    // Runs too weak for a line of their own take turns.
    const lines = share >= 1 ? Math.round(share) : Math.floor(owed + share) - Math.floor(owed);
    if (share < 1) owed += share;
    let passed = 0.5;
    return run.filter((source) => Math.floor(passed) < Math.floor((passed += (lines * fluxOf(source)) / flux)));
  });
}

/** Follows the field by the midpoint rule, in steps of one pixel. */
function trace({ foot, start }: Source, field: Vectors, { size, distances }: Barriers): Line {
  const directionAt = (point: Point2): Point2 => {
    const [x, y] = vectorAt(field, size, point);
    const length = Math.hypot(x, y);
    return [x / length, y / length];
  };
  const line = [foot, start];
  let last = directionAt(start);
  for (let beside = 0, [x, y] = start; beside < MOST_STEPS_BESIDE && line.length < 4 * (size.width + size.height);) {
    const first = directionAt([x, y]);
    const next = directionAt([x + first[0] / 2, y + first[1] / 2]);
    if (!(next[0] * last[0] + next[1] * last[1] > 0)) break;
    [x, y, last] = [x + next[0], y + next[1], next];
    line.push([x, y]);
    beside = interpolate(distances, size, x, y) < 1 ? beside + 1 : 0;
  }
  return line;
}

/** Lines from wherever the field enters the picture. A field below `noise` has none. */
export function fieldLines(field: Vectors, barriers: Barriers, count: number, noise: number): Line[] {
  const { size, walls, interfaces } = barriers;
  const corners: Point2[] = [
    [0, 0],
    [size.width, 0],
    [size.width, size.height],
    [0, size.height],
  ];
  // Flux is measured only in the domain, but a line goes on until the boundary hides its end.
  const continued: Vectors = [extended(field[0], size), extended(field[1], size)];
  const sources = [
    ...[...walls, [...corners, corners[0]]].flatMap((line) => sourcesOn(line, false, field, size, noise)),
    ...interfaces.flatMap((line) => sourcesOn(line, true, field, size, noise)),
  ];
  return pickSources(sources, count).map((source) => trace(source, continued, barriers));
}

/** Level curves at equal steps of the stream function, one of them at `dividing`, its value on a body. */
export function streamlines(stream: Float64Array, size: Size, count: number, dividing: number): Line[] {
  const sorted = sortedSample(stream);
  const [least, most] = [quantile(sorted, 0), quantile(sorted, 1)];
  const step = (most - least) / count;
  if (!(step > 0)) return [];
  const continued = extended(stream, size);
  const first = least + step * (((dividing - least) / step) % 1 || 0);
  return range(first, most, step).flatMap((level) => (level > least ? levelCurves(continued, size, level) : []));
}
