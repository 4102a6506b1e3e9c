// `plot` at its default size. Each run draws a fresh solution, so the set-up of its evaluation is included.

import { kite, solveLaplace } from "layerpot";
import { plot, type PlotOptions, type Plottable } from "layerpot/plot";
import type { Row } from "./measure.js";
import { inPlainJobs, solveL, wing } from "./panels.js";

const CASES: [work: string, solve: () => Plottable, options?: PlotOptions][] = [
  ["the kite", () => solveLaplace({ boundary: kite(), dirichlet: ([x]) => x * x })],
  ["the L-shape", solveL],
  ["its gradient, with field lines", solveL, { show: "gradient", fieldLines: true }],
  ["the flow past a wing", () => wing(1e-6)],
];

export function* pictures(): Generator<Row> {
  for (const [work, solve, options] of CASES) {
    yield inPlainJobs(`a picture of ${work}`, 7, () => {
      const u = solve();
      return () => plot(u, options);
    });
  }
}
