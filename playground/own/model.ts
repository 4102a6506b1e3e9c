// What every kind of problem gives the worker.

import type { HarmonicFunction, Point2 } from "layerpot";
import type { Scene } from "../link/scene.js";
import type { Coded, Geometry } from "./geometry.js";

export interface Figure {
  readonly label: string;
  readonly text: string;
}

export interface Model {
  /** The function whose contours are drawn. */
  readonly u: HarmonicFunction<Point2>;
  /** The size of the gradient at each point. */
  strength(points: Float64Array): Float64Array;
  /** What the table shows beside each group. */
  readonly cells: readonly string[];
  readonly figures: readonly Figure[];
  /** The program after its shapes. */
  readonly code: string;
}

/** `shapes` have their names in the program as their code. */
export type Solver = (scene: Scene, shapes: readonly Geometry[], tolerance: number) => Model;

export function lengths(vectors: Float64Array): Float64Array {
  const result = new Float64Array(vectors.length / 2);
  for (let i = 0; i < result.length; i++) result[i] = Math.sqrt(vectors[2 * i] ** 2 + vectors[2 * i + 1] ** 2);
  return result;
}

/** The unit vector at the scene's angle. */
export function directionOf({ angle }: Scene): Coded<Point2> & { declaration: string } {
  const radians = (angle * Math.PI) / 180;
  return {
    value: [Math.cos(radians), Math.sin(radians)],
    code: "[cos, sin]",
    declaration: `const [cos, sin] = [Math.cos, Math.sin].map((f) => f((${angle} * Math.PI) / 180));\n`,
  };
}

export function listOf(items: readonly { code: string }[]): string {
  return `[${items.map(({ code }) => code).join(", ")}]`;
}
