// Each method's error against the distance along one normal.

import * as Plot from "@observablehq/plot";
import { byId } from "../dom.js";
import { CHOICES } from "../link/state.js";
import type { Profile } from "./worker.js";

const COLOURS = {
  auto: "#1b2430",
  quadrature: "#0072b2",
  subtraction: "#e69f00",
  order2: "#009e73",
  order3: "#cc79a7",
};

export function drawProfile(lines: Profile): void {
  if (byId("plane").hidden) return;
  const methods = lines.map(({ method }) => method);
  const samples = lines.flatMap(({ method, errors }) =>
    errors.map(([x, y]) => ({ method: CHOICES.method[method], x, y })),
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
