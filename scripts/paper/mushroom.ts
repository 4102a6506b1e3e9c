import * as Plot from "@observablehq/plot";
import { colourBar, errorColours, valueColours } from "../../examples/support/colours.js";
import { sampleField } from "../../examples/support/field.js";
import { mapPanel } from "../../examples/support/map.js";
import { errorsAlongNormal, logError, METHODS, solveMushroom, type Method, type SpaceProblem } from "../problems.js";
import { progressBar } from "../progress.js";
import { HORIZONTAL, VERTICAL, type Slice } from "../slices.js";
import { DECADES, printErrors } from "../tables.js";
import { crosses, errorChart, fittedOrder, logSpaced, median, methodLegend, orderChart, save } from "./charts.js";
import { shapePanel } from "./shape.js";

const SHOWN: Method[] = ["subtraction", "order 2", "auto"];
const CUTS = [
  { point: "A", slice: VERTICAL, angle: (9 * Math.PI) / 25, label: "extended polar angle" },
  { point: "B", slice: HORIZONTAL, angle: (4 * Math.PI) / 25, label: "azimuth" },
];
const HEIGHT = 250;

function sliceOptions(
  problem: SpaceProblem,
  slice: Slice,
): { outlines: ReturnType<Slice["edge"]>[]; axes: [string, string]; height: number } {
  return { outlines: [slice.edge(problem)], axes: slice.axes, height: HEIGHT };
}

function markOf({ boundary }: SpaceProblem, { point, slice, angle }: (typeof CUTS)[number]): Plot.Markish[] {
  return crosses([[point, slice.project(boundary.point(slice.parameter(angle)))]]);
}

function drawShape(problem: SpaceProblem): void {
  const fields = CUTS.map(({ slice }) =>
    sampleField(slice.box, 100, (points) => problem.solution.evaluate(points.map((point) => slice.lift(point)))),
  );
  const colours = valueColours("u", fields[1]);
  const cuts = CUTS.map((cut, k) =>
    mapPanel(
      {
        title: `The plane ${cut.slice.name}`,
        field: fields[k],
        marks: markOf(problem, cut),
        ...sliceOptions(problem, cut.slice),
      },
      colours,
    ),
  );
  save("mushroom-shape", [[shapePanel("The mushroom", problem.boundary), ...cuts, colourBar(colours, HEIGHT)]]);
}

function drawMaps(problem: SpaceProblem): void {
  const colours = errorColours(-14, -2);
  const rows = CUTS.map((cut) =>
    SHOWN.map((method) => {
      const title = `${method}, ${cut.slice.name}`;
      const field = sampleField(cut.slice.box, method === "auto" ? 160 : 72, (flat) => {
        const points = flat.map((point) => cut.slice.lift(point));
        const values = problem.solution.evaluate(points, {
          ...METHODS[method],
          onProgress: progressBar(title.padEnd(26)),
        });
        return values.map((value, i) => logError(Math.abs(value - problem.exact(points[i]))));
      });
      return mapPanel({ title, field, marks: markOf(problem, cut), ...sliceOptions(problem, cut.slice) }, colours);
    }),
  );
  save(
    "mushroom-maps",
    rows.map((row) => [...row, colourBar(colours, HEIGHT)]),
  );
}

function drawErrors(problem: SpaceProblem): void {
  const { n } = problem.solution;
  const errors = CUTS.map(({ point, slice, angle }) => {
    const parameter = slice.parameter(angle);
    printErrors(
      `The mushroom, n = ${n}: error below ${point}`,
      SHOWN.map((method) => [method, errorsAlongNormal(problem, parameter, DECADES, method)]),
    );
    return errorChart(`n = ${n}, below ${point}`, problem, parameter, logSpaced(1e-6, 0.5, 35), SHOWN);
  });
  const angles = Array.from({ length: 50 }, (_, j) => (Math.PI * j) / 25);
  const orders = CUTS.map(({ slice, label }) =>
    orderChart(`n = ${n}, ${slice.name}`, problem, { label, angles, parameter: slice.parameter }, SHOWN),
  );
  const closest = logSpaced(1e-6, 3e-5, 7);
  const closeOrders = CUTS.flatMap(({ slice }) =>
    angles.map((angle) =>
      fittedOrder(closest, errorsAlongNormal(problem, slice.parameter(angle), closest, "subtraction")),
    ),
  );
  console.log(`n = ${n}: median order of subtraction for ε up to 3e-5: ${median(closeOrders).toFixed(2)}`);
  save(`mushroom-errors-${n}`, [[...errors, methodLegend(SHOWN)], orders]);
}

export function drawMushroom(): void {
  const solve = (n: number): SpaceProblem =>
    solveMushroom({ n, onProgress: progressBar(`Solving the mushroom, n = ${n}`) });
  const problem = solve(48);
  drawShape(problem);
  drawMaps(problem);
  drawErrors(problem);
  drawErrors(solve(96));
}
