// A first run: solves the paper's kite and mushroom, compares the evaluation methods and draws into output/.

import { colourBar, errorColours } from "../examples/support/colours.js";
import { outline, sampleField } from "../examples/support/field.js";
import { saveFigure } from "../examples/support/figure.js";
import { mapPanel, saveMap } from "../examples/support/map.js";
import { logErrorField, NODES, solveCurve, solveMushroom } from "./problems.js";
import { progressBar } from "./progress.js";
import { VERTICAL } from "./slices.js";
import { printLargestErrors } from "./tables.js";

const kite = solveCurve("kite");
const outlines = [outline(kite.boundary)];
printLargestErrors(kite.name, kite, NODES);

saveMap("output/kite-solution.png", {
  title: "The solution in the kite",
  label: "u",
  field: sampleField(kite.box, 300, (points) => kite.solution.evaluate(points)),
  outlines,
});

const colours = errorColours();
const height = 340;
const errorMaps = (["quadrature", "auto"] as const).map((method) =>
  mapPanel({ title: `Error of ${method}`, field: logErrorField(kite, method, 400), outlines, height }, colours),
);
saveFigure("output/kite-error.png", [[...errorMaps, colourBar(colours, height)]]);

console.log();
const mushroom = solveMushroom({ onProgress: progressBar("Solving the mushroom") });
const normals = [0, 1, 2, 3, 4, 5].map((angle) => VERTICAL.parameter(angle));
printLargestErrors("mushroom", mushroom, normals);

saveMap("output/mushroom-slice.png", {
  title: `The solution in the mushroom, in the plane ${VERTICAL.name}`,
  label: "u",
  axes: VERTICAL.axes,
  field: sampleField(VERTICAL.box, 100, (points) => mushroom.solution.evaluate(points.map((p) => VERTICAL.lift(p)))),
  outlines: [VERTICAL.edge(mushroom)],
});
