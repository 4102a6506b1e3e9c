// The picture of a problem: a coarse one at once, then a fine one in slices that leave the page responsive.

import type { Curve, Point2 } from "layerpot";
import { byId } from "../dom.js";
import { gridPoints, logError, paint, PIXELS } from "../paint.js";
import type { State } from "../state.js";
import { METHODS, type Problem } from "./problem.js";

const SLICE_MILLISECONDS = 12;

/** A point as shares of the picture's width, from its top left corner. */
export function toShares([x, y, width]: readonly number[], point: Point2): Point2 {
  return [0.5 + (point[0] - x) / width, 0.5 - (point[1] - y) / width];
}

/** Halves the arcs that are in view until they are straight on the screen, so that it serves at any zoom. */
function traceCurve(context: CanvasRenderingContext2D, curve: Curve, view: readonly number[]): void {
  const trace = (from: number, to: number): void => {
    const [a, b] = [from, to].map((t) => toShares(view, curve.point(t)));
    const length = Math.hypot(b[0] - a[0], b[1] - a[1]);
    if (Math.hypot(a[0] - 0.5, a[1] - 0.5) > 1 + 2 * length) return;
    if (length > 0.01 && to - from > 1e-14) {
      trace(from, (from + to) / 2);
      trace((from + to) / 2, to);
    } else {
      context.moveTo(PIXELS * a[0], PIXELS * a[1]);
      context.lineTo(PIXELS * b[0], PIXELS * b[1]);
    }
  };
  for (let j = 0; j < 64; j++) trace((Math.PI * j) / 32, (Math.PI * (j + 1)) / 32);
}

function drawCurves(context: CanvasRenderingContext2D, curves: readonly Curve[], { view, mark }: State): void {
  Object.assign(context, { lineWidth: 2, lineCap: "round", strokeStyle: "#1b2430", fillStyle: "#e02020" });
  for (const curve of curves) traceCurve(context, curve, view);
  context.stroke();
  const [x, y] = toShares(view, curves[0].point(mark));
  context.beginPath();
  context.arc(PIXELS * x, PIXELS * y, 7, 0, 2 * Math.PI);
  context.fill();
  context.stroke();
}

export async function drawPicture(
  { curves, solution, truth }: Problem,
  state: State,
  signal: AbortSignal,
): Promise<void> {
  const canvas = byId<HTMLCanvasElement>("plane-canvas");
  // The paper's methods lay a grid of their own for every target.
  const sizes = state.method === "auto" ? [160, PIXELS] : state.method === "quadrature" ? [100, PIXELS] : [40, 256];
  canvas.ariaBusy = "true";
  for (const size of sizes) {
    const points = gridPoints(state.view, size);
    const values = new Float64Array(size * size);
    for (let row = 0, pause = 0; row < size; row++) {
      if (size !== sizes[0] && performance.now() > pause) {
        await new Promise((resolve) => setTimeout(resolve, row === 0 ? 60 : 0));
        if (signal.aborted) return;
        pause = performance.now() + SLICE_MILLISECONDS;
      }
      const targets = points.subarray(2 * size * row, 2 * size * (row + 1));
      const own = solution.evaluate(targets, METHODS[state.method]);
      values.set(
        state.show === "field" ? own : truth.evaluate(targets).map((exact, i) => logError(own[i], exact)),
        size * row,
      );
    }
    paint(canvas, byId("plane-scale"), values, state.show);
    drawCurves(canvas.getContext("2d")!, curves, state);
  }
  canvas.ariaBusy = "false";
}
