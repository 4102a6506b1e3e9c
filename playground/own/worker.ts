// Solves a visitor's problem: roughly while it is being changed, and then to the full tolerance.

import type { Point2 } from "layerpot";
import { describeSolution, toDigits } from "../dom.js";
import { serve, type Turn } from "../jobs/serve.js";
import type { Scene } from "../link/scene.js";
import { paint, PIXELS, sample, type Picture } from "../picture/paint.js";
import type { View } from "../picture/view.js";
import type { Model } from "./model.js";
import { solveScene } from "./solve.js";

const [DRAFT_TOLERANCE, TOLERANCE] = [1e-3, 1e-6];
const DRAFT_SIZE = 128;
/**
 * The estimate does not cover a gradient. To choose its digits, its error is taken as that of u over a share of the
 * problem's size, and as no less than a share of itself.
 */
const GRADIENT_SHARES = { size: 1e-2, own: 1e-3 };

export interface Job {
  readonly scene: Scene;
  /** Changes whenever the scene does. */
  readonly revision: number;
  readonly view: View;
  /** The width of a picture that fits the scene. */
  readonly size: number;
}

export type Results = Pick<Model, "cells" | "figures" | "code"> & { status: string };
/** A probe's values are an empty list outside the domain, and are left out while there is no solution. */
export type Reply = { results: Results } | { picture: Picture } | { probe: { point: Point2; values?: string[] } };

let solved:
  | { model: Model; results: Results; revision: number; tolerance: number; errors: Record<Scene["colour"], number> }
  | undefined;

function solve({ scene, revision, size }: Job, tolerance: number): void {
  solved = undefined;
  const start = performance.now();
  const model = solveScene(scene, tolerance);
  const { u, cells, figures, code } = model;
  const status = describeSolution(u, performance.now() - start) + (tolerance === TOLERANCE ? "" : " Refining…");
  const errors = { value: u.errorEstimate, gradient: u.errorEstimate / (GRADIENT_SHARES.size * size) };
  solved = { model, results: { cells, figures, code, status }, revision, tolerance, errors };
}

async function draw({ scene: { colour: kind }, view }: Job, size: number, turn: Turn<Reply>): Promise<void> {
  const { model, results, errors } = solved!;
  turn.send({ results });
  const contours = await sample(view, size, (points) => model.u.evaluate(points), turn);
  const colour = kind === "value" ? contours : await sample(view, size, model.strength, turn);
  turn.send({ picture: paint(view, { kind, colour, contours, noise: [2 * errors[kind], 2 * errors.value] }) });
}

function probe(point: Point2): Reply {
  if (!solved) return { probe: { point } };
  const { u, strength } = solved.model;
  const value = u.at(point);
  if (Number.isNaN(value)) return { probe: { point, values: [] } };
  const [size] = strength(Float64Array.from(point));
  const error = Math.max(size * GRADIENT_SHARES.own, solved.errors.gradient);
  return {
    probe: {
      point,
      values: [toDigits(value, Math.max(u.errorEstimate, 1e-9 * Math.abs(value))), toDigits(size, error)],
    },
  };
}

serve<Job, Reply, Point2>(async (job, turn) => {
  if (solved?.revision !== job.revision) solve(job, DRAFT_TOLERANCE);
  await draw(job, DRAFT_SIZE, turn);
  await turn.drafted();
  if (solved!.tolerance !== TOLERANCE) solve(job, TOLERANCE);
  await draw(job, PIXELS, turn);
}, probe);
