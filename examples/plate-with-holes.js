// Steady heat flow from a hot pipe to the cold rim of a plate of unit conductivity, between insulated holes.

import { circle, solveLaplace } from "layerpot";
import { outline, sampleField } from "./support/field.js";
import { saveMap } from "./support/map.js";
import { printFigures } from "./support/print.js";

const pipeRadius = 0.2;
const rim = circle();
const pipe = circle({ radius: pipeRadius });
const holes = outline(circle({ radius: 0.6 }), 6).map((center) => circle({ center, radius: 0.15 }));

const temperature = solveLaplace([
  { boundary: rim, dirichlet: 0 },
  { boundary: pipe, dirichlet: 1 },
  ...holes.map((boundary) => ({ boundary, neumann: 0 })),
]);

printFigures({
  "heat from the pipe": temperature.flux(1),
  "heat through the rim": -temperature.flux(0),
  "closed form without holes": (2 * Math.PI) / Math.log(1 / pipeRadius),
});

saveMap("output/plate-with-holes.png", {
  title: "A hot pipe in a plate with insulated holes",
  label: "temperature",
  field: sampleField({ x: [-1.05, 1.05], y: [-1.05, 1.05] }, 400, (points) => temperature.evaluate(points)),
  outlines: [rim, pipe, ...holes].map((boundary) => outline(boundary)),
});
