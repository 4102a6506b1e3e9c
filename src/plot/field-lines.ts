// Field lines, which lie at equal steps of flux, and streamlines, which are level curves of the stream function.

import { pairs, range, sum } from "d3-array";
import { fluxAcross, gatesOf, pointOf, type Gate } from "./gates.js";
import { distancesTo, extended, interpolate, quantile, sortedSample } from "./grid.js";
import { levelCurves } from "./level-curves.js";
import { inSteps, type Line, type Size } from "./lines.js";
import { STANDOFF, trace, type Vectors } from "./tracing.js";

/** Distances to walls are needed up to this many pixels. */
const REACH = 3.5;
/** A harmonic below this share of the mean is put down to the pixels. */
const LEAST_HARMONIC = 1e-3;

export interface Barriers {
  readonly size: Size;
  readonly walls: readonly Line[];
  readonly interfaces: readonly Line[];
  readonly distances: Float64Array;
}

/** Distances to the walls, and to the interfaces that lines cannot pass: a metal's, where the normal field turns round. */
function distancesToEnds(field: Vectors, { size, walls, interfaces }: Barriers, noise: number): Float64Array {
  const toWalls = distancesTo(walls, size, REACH);
  const reversing = interfaces.filter((line) => {
    const steps = pairs(inSteps(line));
    const reversed = steps.filter((step) => {
      const [left, right] = [STANDOFF, -STANDOFF].map((offset) =>
        Math.sign(fluxAcross(step, field, size, noise, offset)),
      );
      return left * right < 0 && interpolate(toWalls, size, ...step[0]) > STANDOFF;
    });
    return reversed.length > steps.length / 2;
  });
  return reversing.length > 0 ? distancesTo([...walls, ...reversing], size, REACH) : toWalls;
}

/**
 * Where a closed gate's field is weakest on the whole: the phase of the first or second harmonic of its length, as a
 * function of flux. If the field has a mirror line, this lies on it.
 */
function originOf({ points, passed, flux }: Gate): number {
  const lengths = pairs(points, (a, b) => Math.hypot(b[0] - a[0], b[1] - a[1]));
  for (const harmonic of [1, 2]) {
    const rate = (2 * Math.PI * harmonic) / flux;
    const [re, im] = [Math.cos, Math.sin].map((wave) =>
      sum(lengths, (length, k) => length * wave((rate * (passed[k] + passed[k + 1])) / 2)),
    );
    if (Math.hypot(re, im) > LEAST_HARMONIC * sum(lengths)) return flux + Math.atan2(im, re) / rate;
  }
  return 0;
}

/** The places, in flux, of the lines that a gate lacks. They fill each gap evenly, and keep half a step from an end. */
function vacanciesOf(gate: Gate, step: number): number[] {
  const { flux, closed } = gate;
  const fill = (from: number, to: number, before: number, after: number): number[] => {
    const count = Math.max(0, Math.round((to - from) / step + 1 - before - after));
    return range(count).map((k) => (from + ((to - from) * (k + before)) / (count - 1 + before + after)) % flux);
  };
  const taken = [...gate.crossings].sort((a, b) => a - b);
  if (taken.length === 0) {
    const origin = closed ? originOf(gate) : 0;
    return fill(origin, origin + flux, 0.5, 0.5);
  }
  const [first, last] = [taken[0], taken[taken.length - 1]];
  const outer = closed ? fill(last, first + flux, 1, 1) : [...fill(0, first, 0.5, 1), ...fill(last, flux, 1, 0.5)];
  return [...pairs(taken).flatMap(([from, to]) => fill(from, to, 1, 1)), ...outer];
}

/** The flux between lines. The first gate gets a whole number of steps, and an even one if it is closed and has many. */
function stepFor(gates: readonly Gate[], count: number): number {
  const totals = [1, -1].map((wanted) => sum(gates, ({ sense, flux }) => (sense === wanted ? flux : 0)));
  const step = Math.max(...totals) / count;
  const { flux, closed } = gates[0];
  const unit = closed && flux > 6 * step ? 2 : 1;
  return flux < 2 * step ? step : flux / (unit * Math.round(flux / step / unit));
}

/**
 * About `count` lines. Each gate in turn gets those that it lacks, be it a source or a sink: first the walls' gates from
 * the strongest down, then the frame's. A field below `noise` has none.
 */
export function fieldLines(field: Vectors, barriers: Barriers, count: number, noise: number): Line[] {
  const { size, distances } = barriers;
  const terrain = { size, field, toWalls: distancesToEnds(field, barriers, noise), toAny: distances };
  const { gates, note } = gatesOf(terrain, noise);
  if (gates.length === 0) return [];
  gates.sort((a, b) => Number(a.onFrame) - Number(b.onFrame) || b.flux - a.flux);
  // Flux is measured only in the domain, but a line goes on until the boundary hides its end.
  const continued = { ...terrain, field: [extended(field[0], size), extended(field[1], size)] as const };
  const lines: Line[] = [];
  const add = (gate: Gate, place: number): void => {
    const start = pointOf(gate, place);
    lines.push([...trace(start, -1, continued).reverse(), start, ...trace(start, 1, continued)]);
    note(lines[lines.length - 1]);
    gate.crossings.push(place);
  };
  const step = stepFor(gates, count);
  for (const gate of gates) for (const place of vacanciesOf(gate, step)) add(gate, place);
  // Among many bodies, most may be too weak for a line of their own. Then the strongest get one each.
  if (lines.length < count / 2)
    for (const gate of gates) if (lines.length < count && gate.crossings.length === 0) add(gate, gate.flux / 2);
  return lines;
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
