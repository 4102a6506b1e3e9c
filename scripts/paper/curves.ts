import { colourBar, errorColours, valueColours } from "../../examples/support/colours.js";
import { outline, sampleField } from "../../examples/support/field.js";
import { mapPanel } from "../../examples/support/map.js";
import { ALL_METHODS, logErrorField, NODES, solveCurve, type Method, type PlaneProblem } from "../problems.js";
import { printLargestErrors } from "../tables.js";
import { crosses, errorChart, logSpaced, methodLegend, orderChart, save } from "./charts.js";

const POINTS = [
  ["A", (-3 * Math.PI) / 4],
  ["B", Math.PI / 4],
] as const;
const HEIGHT = 250;

function errorMap(problem: PlaneProblem, method: Method, title: string, marked: boolean): Element {
  const marks = marked ? crosses(POINTS.map(([name, t]) => [name, problem.boundary.point(t)])) : [];
  const field = logErrorField(problem, method, HEIGHT);
  return mapPanel({ title, field, outlines: [outline(problem.boundary)], height: HEIGHT, marks }, errorColours());
}

export function drawCurve(name: "kite" | "star"): void {
  const problem = solveCurve(name);
  printLargestErrors(name, problem, NODES);
  const maps = ALL_METHODS.map((method) => errorMap(problem, method, method, true));
  save(`${name}-maps`, [maps.slice(0, 3), [...maps.slice(3), colourBar(errorColours(), HEIGHT)]]);

  const charts = POINTS.map(([point, t]) =>
    errorChart(`${name}, below ${point}`, problem, t, logSpaced(1e-6, 1e-1, 31), ALL_METHODS),
  );
  const around = { label: "t", angles: NODES, parameter: (t: number) => t };
  save(`${name}-errors`, [
    charts,
    [orderChart(name, problem, around, ALL_METHODS.slice(1)), methodLegend(ALL_METHODS)],
  ]);
}

/** The README's picture. */
export function drawOverview(): void {
  const problem = solveCurve("kite");
  const field = sampleField(problem.box, HEIGHT, (points) => problem.solution.evaluate(points));
  const colours = valueColours("u", field);
  save("overview", [
    [
      mapPanel({ title: "A solution", field, outlines: [outline(problem.boundary)], height: HEIGHT }, colours),
      colourBar(colours, HEIGHT),
      errorMap(problem, "quadrature", "Error of plain quadrature", false),
      errorMap(problem, "auto", "Error of layerpot", false),
      colourBar(errorColours(), HEIGHT),
    ],
  ]);
}
