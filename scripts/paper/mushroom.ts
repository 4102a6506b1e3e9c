import type { Point3 } from "layerpot";
import { plot, type PlotOptions } from "layerpot/plot";
import { errorsAlongNormal, plotError, solveMushroom, type Method, type SpaceProblem } from "../problems.js";
import { progressBar } from "../progress.js";
import { HORIZONTAL, VERTICAL } from "../slices.js";
import { DECADES, printErrors } from "../tables.js";
import { errorChart, fittedOrder, logSpaced, MAP_WIDTH, median, methodLegend, orderChart, save } from "./charts.js";
import { shapePanel } from "./shape.js";

const SHOWN: Method[] = ["subtraction", "order 2", "auto"];
const CUTS = [
  { point: "A", slice: VERTICAL, angle: (9 * Math.PI) / 25, label: "extended polar angle", cell: 0.075 },
  { point: "B", slice: HORIZONTAL, angle: (4 * Math.PI) / 25, label: "azimuth", cell: 0.13 },
];

function mapOptions({ boundary }: SpaceProblem, { point, slice, angle }: (typeof CUTS)[number]): PlotOptions<Point3> {
  return { slice: slice.plane, marks: { [point]: boundary.point(slice.parameter(angle)) }, width: MAP_WIDTH };
}

function drawShape(problem: SpaceProblem): void {
  const cuts = CUTS.map((cut) =>
    plot(problem.solution, { title: `The plane ${cut.slice.name}`, ...mapOptions(problem, cut) }),
  );
  save("mushroom-shape", [[shapePanel("The mushroom", problem.boundary), ...cuts]]);
}

function drawMaps(problem: SpaceProblem): void {
  const rows = CUTS.map((cut) =>
    SHOWN.map((method) => {
      console.log(`Drawing the error of ${method} in the plane ${cut.slice.name}`);
      return plotError(problem, method, { range: [1e-14, 1e-2], ...mapOptions(problem, cut) }, cut.cell);
    }),
  );
  save("mushroom-maps", rows);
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
