import { chartPanel, legend } from "../examples/support/chart.js";
import { saveFigure } from "../examples/support/figure.js";
import type { Row } from "./measure.js";

export function plotScaling(path: string, rows: readonly Row[]): void {
  const names = ["evaluate", "plain sum", "solve"];
  const samples = rows.flatMap(({ series, time }) =>
    series && time ? [{ name: series[0], x: series[1], y: time.least }] : [],
  );
  const chart = (title: string, label: string, solves: boolean): Element =>
    chartPanel({
      title,
      names,
      x: { label, log: true },
      y: { label: "seconds", log: true },
      samples: samples.filter(({ name }) => (name === "solve") === solves),
    });
  saveFigure(path, [
    [
      chart("Evaluation in the star, n = 512", "targets", false),
      chart("Solving in the star", "nodes", true),
      legend(names),
    ],
  ]);
}
