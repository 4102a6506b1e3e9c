// A fin of unit conductivity whose root is at 1, in air at 0. Its faces lose heat by Newton's law: ∂u/∂n + h u = 0.

import { rectangle, solveLaplace } from "layerpot";
import { plot } from "layerpot/plot";
import { printFigures } from "./support/print.js";
import { savePlot } from "./support/save.js";

const [length, half, h] = [3, 0.5, 0.6];
const fin = rectangle({ center: [length / 2, 0], size: [length, 2 * half] });
const [bottom, tip, top, root] = fin.edges;
const temperature = solveLaplace([
  { boundary: root, dirichlet: 1 },
  { boundary: [bottom, tip, top], robin: { coefficient: h, data: 0 } },
]);

/** @type {(rate: number) => number} What a mode that decays at this rate draws from the root, for unit height. */
const draw = (rate) => (rate * (rate * Math.tanh(rate * length) + h)) / (rate + h * Math.tanh(rate * length));

// Separation of variables gives the modes cos λy, with λ tan(λ · half) = h.
let series = 0;
for (let k = 0; k < 20000; k++) {
  let angle = 1;
  for (let pass = 0; pass < 50; pass++) angle = (angle + k * Math.PI + Math.atan((h * half) / angle)) / 2;
  series += (4 * half * Math.sin(angle) ** 2 * draw(angle / half)) / (angle * (angle + Math.sin(2 * angle) / 2));
}

printFigures({
  "heat through the root": temperature.flux(0),
  "series of modes": series,
  "thin-fin formula": 2 * half * draw(Math.sqrt(h / half)),
});

savePlot("cooled-fin", plot(temperature, { title: "A cooled fin", label: "temperature" }));
