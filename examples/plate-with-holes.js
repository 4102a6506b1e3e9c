// Steady heat flow from a hot pipe to the cold rim of a plate of unit conductivity, between insulated holes.

import { circle, solveLaplace } from "layerpot";
import { outline, sampleField } from "./support/field.js";
import { saveMap } from "./support/map.js";
import { printFigures } from "./support/print.js";
import { heatBySeries } from "./support/rayleigh.js";

const [pipeRadius, holeCount, ringRadius, holeRadius] = [0.2, 6, 0.6, 0.15];
const rim = circle();
const pipe = circle({ radius: pipeRadius });
const holes = outline(circle({ radius: ringRadius }), holeCount).map((center) =>
  circle({ center, radius: holeRadius }),
);

const temperature = solveLaplace([
  { boundary: rim, dirichlet: 0 },
  { boundary: pipe, dirichlet: 1 },
  ...holes.map((boundary) => ({ boundary, neumann: 0 })),
]);

printFigures({
  "heat from the pipe": temperature.flux(1),
  "by a series of multipoles": heatBySeries(pipeRadius, holeCount, ringRadius, holeRadius),
  "closed form without holes": (2 * Math.PI) / Math.log(1 / pipeRadius),
});

saveMap("output/plate-with-holes.png", {
  title: "A hot pipe in a plate with insulated holes",
  label: "temperature",
  field: sampleField({ x: [-1.05, 1.05], y: [-1.05, 1.05] }, 400, (points) => temperature.evaluate(points)),
  outlines: [rim, pipe, ...holes].map((boundary) => outline(boundary)),
});
