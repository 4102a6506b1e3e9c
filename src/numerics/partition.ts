// Splits an interval until a function is resolved on every part, and finds the places where it is not smooth.
//
// Bisection crowds the parts round a jump, a kink or a sharp peak. Such a funnel gives the place, to within what the
// fit can see. The two sides are then fitted afresh, and most often need one part each.

import { END, MIDDLE, span, START, within, type Spot } from "./spots.js";

export interface Trial<F> {
  readonly fit: F;
  readonly error: number;
  /** Whether the fit is good enough, or the stretch too short to split. */
  readonly done: boolean;
}

export interface Part<F> extends Trial<F> {
  readonly from: Spot;
  readonly to: Spot;
}

export interface Partition<F> {
  readonly parts: readonly Part<F>[];
  /** The narrow ends of the funnels, in order. Those at the ends of the interval are left out. */
  readonly singular: readonly Spot[];
}

/** A funnel narrows by at least this factor, within this many parts. */
const FUNNEL_RATIO = 256;
const FUNNEL_PARTS = 24;
/** A narrow part within this many of its own widths of a narrower one, or of an end, is on that one's flank. */
const FLANK = 8;

function funnels<F>(parts: readonly Part<F>[]): Spot[] {
  const widths = parts.map(({ from, to }) => span(from, to));
  const found: Spot[] = [];
  for (let i = 0; i + 1 < parts.length; i++) {
    const [width, joint] = [widths[i], parts[i].to];
    if (widths[i + 1] > 1.5 * width || Math.min(...joint) <= FLANK * width) continue;
    let widest = 0;
    let onFlank = false;
    for (let j = Math.max(0, i - FUNNEL_PARTS); j < Math.min(parts.length, i + FUNNEL_PARTS); j++) {
      widest = Math.max(widest, widths[j]);
      onFlank ||= widths[j] < 0.75 * width && Math.abs(span(joint, parts[j].to)) <= FLANK * width;
    }
    const repeats = found.length > 0 && span(found[found.length - 1], joint) <= FLANK * width;
    if (!onFlank && !repeats && widest >= FUNNEL_RATIO * width) found.push(joint);
  }
  return found;
}

/**
 * Bisects, level by level. When more than `mostOpen` parts of one level are unresolved the function is taken for
 * noise, and the result is the coarsest level that did about as well as the last.
 */
export function partition<F>(attempt: (from: Spot, to: Spot) => Trial<F>, mostOpen: number): Partition<F> {
  const partOf = (from: Spot, to: Spot): Part<F> => ({ ...attempt(from, to), from, to });
  const finished: Part<F>[] = [];
  const levels: { open: Part<F>[]; finished: number; error: number }[] = [];
  const inOrder = (parts: Part<F>[]): Part<F>[] => parts.sort((a, b) => span(b.from, a.from));
  for (let parts = [partOf(START, END)]; ;) {
    const open = parts.filter((part) => !part.done);
    for (const part of parts) if (part.done) finished.push(part);
    if (open.length === 0) return { parts: inOrder(finished), singular: funnels(finished) };
    const error = open.reduce((most, part) => Math.max(most, part.error), 0);
    levels.push({ open, finished: finished.length, error });
    if (open.length > mostOpen) {
      const level = levels.find((own) => own.error <= 4 * error)!;
      return { parts: inOrder([...finished.slice(0, level.finished), ...level.open]), singular: [] };
    }
    parts = open.flatMap(({ from, to }) => {
      const middle = within(from, to, MIDDLE);
      return [partOf(from, middle), partOf(middle, to)];
    });
  }
}
