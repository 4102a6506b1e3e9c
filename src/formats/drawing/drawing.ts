// What the readers of drawings return, and the limits that they share.

import { InputError } from "../../errors.js";
import type { Arc, Outline } from "../../types.js";

/** One connected part of what a shape fills. */
export interface Region {
  /** The boundary round it. */
  outer: Outline;
  /** The boundaries within it. */
  holes: Outline[];
  /** The id of the element or the feature that it comes from, if that has one. */
  id?: string;
}

/** The shapes of a file, in the file's order. */
export interface Drawing {
  /** What is filled. An island in a hole is a region too. */
  regions: Region[];
  /** What is only drawn. */
  strokes: (Outline | Arc)[];
}

/** A curve counts as one segment for each piece of its fit. */
export const MOST_SEGMENTS = 1 << 20;
/** The steps of searching that any file may take, and the further steps that each segment earns. */
const FREE_STEPS = 1 << 21;
const STEPS_PER_SEGMENT = 64;

/** Keeps a file's work linear in its size: n segments can cross n² times. */
export class Budget {
  private segments = 0;
  private steps = FREE_STEPS;

  addSegments(count: number): void {
    this.steps += STEPS_PER_SEGMENT * count;
    if ((this.segments += count) > MOST_SEGMENTS)
      throw new InputError(`the drawing has more than ${MOST_SEGMENTS} segments, which is the limit. Simplify it.`);
  }

  readonly spend = (steps: number): void => {
    if ((this.steps -= steps) < 0)
      throw new InputError("the shape is too tangled: its segments crowd or cross past the limit. Simplify it.");
  };
}
