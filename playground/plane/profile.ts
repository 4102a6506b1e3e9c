// Each method's error against the distance along one normal.

import * as Plot from "@observablehq/plot";
import { byId } from "../dom.js";
import { logError } from "../paint.js";
import { CHOICES } from "../state.js";
import { METHODS, type Problem } from "./problem.js";

const DISTANCES = Array.from({ length: 48 }, (_, i) => 10 ** (i / 4 - 12));
const COLOURS = {
  auto: "#1b2430",
  quadrature: "#0072b2",
  subtraction: "#e69f00",
  order2: "#009e73",
  order3: "#cc79a7",
};

export function drawProfile({ curves: [outline], solution, truth, methods }: Problem, mark: number): void {
  const [point, normal] = [outline.point(mark), outline.normal(mark)];
  const exact = truth.evaluate(Float64Array.from(DISTANCES.flatMap((d) => point.map((x, k) => x - d * normal[k]))));
  const samples = methods.flatMap((method) =>
    Array.from(solution.alongNormal(mark, DISTANCES, METHODS[method]), (value, i) => ({
      method: CHOICES.method[method],
      x: Math.log10(DISTANCES[i]),
      y: logError(value, exact[i]),
    })),
  );
  const highest = Math.max(1, ...samples.map(({ y }) => y).filter(Number.isFinite));
  const tickFormat = (exponent: number): string => (exponent === 0 ? "1" : `1e${exponent}`);
  const chart = Plot.plot({
    ariaLabel: "Each method's error against the distance from the boundary",
    width: byId("profile").clientWidth,
    height: 290,
    marginLeft: 48,
    marginBottom: 38,
    style: { fontSize: "12px" },
    x: { label: "distance from the boundary", domain: [-12, 0], ticks: 6, tickFormat, grid: true },
    y: { label: "error", domain: [-17, highest], ticks: 6, tickFormat, grid: true },
    color: {
      domain: methods.map((method) => CHOICES.method[method]),
      range: methods.map((method) => COLOURS[method]),
      legend: true,
    },
    marks: [Plot.line(samples, { x: "x", y: "y", stroke: "method", strokeWidth: 2, clip: true })],
  });
  byId("profile").replaceChildren(chart);
}
