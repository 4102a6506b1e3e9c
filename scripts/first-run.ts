// A first run: solves the paper's kite and mushroom, compares the evaluation methods and draws into output/.

import { plot } from "layerpot/plot";
import { savePlot } from "../examples/support/save.js";
import { NODES, plotError, solveCurve, solveMushroom } from "./problems.js";
import { progressBar } from "./progress.js";
import { VERTICAL } from "./slices.js";
import { printLargestErrors } from "./tables.js";

export function firstRun(): void {
  const kite = solveCurve("kite");
  printLargestErrors("kite", kite, NODES);
  savePlot("kite-solution", plot(kite.solution, { title: "The solution in the kite" }));
  for (const method of ["quadrature", "auto"] as const)
    savePlot(`kite-error-${method}`, plotError(kite, method, { title: `Error of ${method}`, width: 480 }));

  console.log();
  const mushroom = solveMushroom({ onProgress: progressBar("Solving the mushroom") });
  const normals = [0, 1, 2, 3, 4, 5].map(VERTICAL.parameter);
  printLargestErrors("mushroom", mushroom, normals);
  savePlot("mushroom-slice", plot(mushroom.solution, { title: "The solution in the mushroom", slice: VERTICAL.plane }));
}
