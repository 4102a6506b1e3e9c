import { plot } from "layerpot/plot";
import { ALL_METHODS, NODES, plotError, solveCurve } from "../problems.js";
import { printLargestErrors } from "../tables.js";
import { errorChart, logSpaced, MAP_WIDTH, methodLegend, orderChart, save } from "./charts.js";

const POINTS = [
  ["A", (-3 * Math.PI) / 4],
  ["B", Math.PI / 4],
] as const;

export function drawCurve(name: "kite" | "star"): void {
  const problem = solveCurve(name);
  printLargestErrors(name, problem, NODES);
  const marks = Object.fromEntries(POINTS.map(([point, t]) => [point, problem.boundary.point(t)]));
  const maps = ALL_METHODS.map((method) => plotError(problem, method, { marks, width: MAP_WIDTH }));
  save(`${name}-maps`, [maps.slice(0, 3), maps.slice(3)]);

  const charts = POINTS.map(([point, t]) =>
    errorChart(`${name}, below ${point}`, problem, t, logSpaced(1e-6, 1e-1, 31), ALL_METHODS),
  );
  const around = { label: "t", angles: NODES, parameter: (t: number) => t };
  save(`${name}-errors`, [
    charts,
    [orderChart(name, problem, around, ALL_METHODS.slice(1)), methodLegend(ALL_METHODS)],
  ]);
}

/** A solution beside the errors of plain quadrature and of the default method. */
export function drawOverview(): void {
  const problem = solveCurve("kite");
  const width = MAP_WIDTH;
  save("overview", [
    [
      plot(problem.solution, { title: "A solution", width }),
      plotError(problem, "quadrature", { title: "Error of plain quadrature", width }),
      plotError(problem, "auto", { title: "Error of layerpot", width }),
    ],
  ]);
}
