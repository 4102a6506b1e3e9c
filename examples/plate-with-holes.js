// Steady heat flow from a hot pipe to the cold rim of a plate of unit conductivity, between insulated holes.

import { circle, solveLaplace } from "layerpot";
import { plot } from "layerpot/plot";
import { printFigures } from "./support/print.js";
import { heatBySeries } from "./support/rayleigh.js";
import { savePlot } from "./support/save.js";

const [pipeRadius, holeCount, ringRadius, holeRadius] = [0.2, 6, 0.6, 0.15];
const rim = circle();
const pipe = circle({ radius: pipeRadius });
const ring = circle({ radius: ringRadius });
const holes = Array.from({ length: holeCount }, (_, k) =>
  circle({ center: ring.point((2 * Math.PI * k) / holeCount), radius: holeRadius }),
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

savePlot(
  "plate-with-holes",
  plot(temperature, { title: "A hot pipe in a plate with insulated holes", label: "temperature" }),
);
