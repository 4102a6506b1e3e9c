// The steady temperature in a square plate whose top is at 1 and whose other sides are at 0.

import { rectangle, solveLaplace } from "layerpot";
import { plot } from "layerpot/plot";
import { printFigures } from "./support/print.js";
import { savePlot } from "./support/save.js";

const plate = rectangle({ center: [0.5, 0.5], size: [1, 1] });
const [bottom, right, top, left] = plate.edges;
const temperature = solveLaplace([
  { boundary: top, dirichlet: 1 },
  { boundary: [left, bottom, right], dirichlet: 0 },
]);

// Separation of variables gives Σ (4 / πk) sin(πkx) sinh(πky) / sinh(πk) over odd k.
const [x, y] = [0.002, 0.999];
let series = 0;
for (let wave = Math.PI; wave * (1 - y) < 40; wave += 2 * Math.PI)
  series +=
    ((4 / wave) * Math.sin(wave * x) * Math.exp(wave * (y - 1)) * Math.expm1(-2 * wave * y)) / Math.expm1(-2 * wave);

printFigures({ "temperature beside a hot corner": temperature.at([x, y]), "Fourier series": series });

savePlot("plate-with-hot-side", plot(temperature, { title: "A plate with one hot side", label: "temperature" }));
