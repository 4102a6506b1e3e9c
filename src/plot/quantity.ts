// What the colours of a picture mean.

import { checkChoice, reject } from "../api/arguments.js";
import { WHERE, type Settings } from "./options.js";
import type { Subject } from "./subject.js";

/** A batch of points, whose values and gradients are computed at most once. */
export interface Batch {
  readonly points: Float64Array;
  values(): Float64Array;
  gradients(): Float64Array;
}

export interface Quantity {
  readonly label: string;
  /** A `"size"` is that of a gradient. At a corner it may be +∞, a pressure −∞, and any other quantity either. */
  readonly kind: "value" | "size" | "pressure" | "other";
  /** Differences below this may be the solver's error. */
  readonly noise: number;
  on(batch: Batch): Float64Array;
}

/** The error of a gradient is taken to be that of the values, over this share of the bodies' size. */
const ERROR_LENGTH = 0.01;

export function batchOf(subject: Subject, points: Float64Array): Batch {
  let values: Float64Array | undefined;
  let gradients: Float64Array | undefined;
  return {
    points,
    values: () => (values ??= subject.values(points)),
    gradients: () => (gradients ??= subject.gradients(points)),
  };
}

export function gradientNoise({ error, bodies }: Subject): number {
  return error / (ERROR_LENGTH * bodies.reduce((most, { shape }) => Math.max(most, shape.data.scale), 0));
}

/** |∇u|, and for a complex field √(|∇ re|² + |∇ im|²). */
function gradientSizes({ dimension, imaginary }: Subject, batch: Batch): Float64Array {
  const sizes = new Float64Array(batch.points.length / dimension);
  for (const all of [batch.gradients(), ...(imaginary ? [imaginary.gradients(batch.points)] : [])]) {
    for (let i = 0, at = 0; i < sizes.length; i++, at += dimension)
      sizes[i] = Math.hypot(sizes[i], all[at], all[at + 1], dimension === 3 ? all[at + 2] : 0);
  }
  return sizes;
}

export function quantityOf(subject: Subject, given: Settings["show"]): Quantity {
  const { name, dimension, flow, imaginary, error } = subject;
  const show = given === undefined ? (flow || imaginary ? "gradient" : "value") : given;
  if (typeof show === "function") {
    const tuple = (all: Float64Array, at: number): number[] =>
      dimension === 2 ? [all[at], all[at + 1]] : [all[at], all[at + 1], all[at + 2]];
    const on = (batch: Batch): Float64Array =>
      batch.values().map((value, i) => {
        if (Number.isNaN(value)) return NaN;
        const [point, gradient] = [tuple(batch.points, dimension * i), tuple(batch.gradients(), dimension * i)];
        const result = show({ point, value, gradient });
        if (typeof result === "number") return result;
        return reject(WHERE, "the result of show", result, "It must be a number.", { point });
      });
    return { label: "", kind: "other", noise: 0, on };
  }
  checkChoice(WHERE, "show", show, ["value", "gradient", ...(flow ? ["speed", "pressure"] : [])]);
  if (show === "value") {
    const label = imaginary ? `Re ${name}` : name;
    return { label, kind: "value", noise: error, on: (batch) => batch.values() };
  }
  if (show === "pressure")
    return {
      label: "pressure coefficient",
      kind: "pressure",
      noise: 0,
      on: ({ points }) => flow!.pressureCoefficient(points),
    };
  const noise = gradientNoise(subject);
  return { label: flow ? "speed" : `|∇${name}|`, kind: "size", noise, on: (batch) => gradientSizes(subject, batch) };
}
