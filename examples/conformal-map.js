// The conformal map of a five-pointed star onto the unit disc: f(z) = z exp(u + iv), with u = −log |z| on the boundary.

import { polygon, solveLaplace } from "layerpot";
import { plot } from "layerpot/plot";
import { printFigures } from "./support/print.js";
import { savePlot } from "./support/save.js";

const star = polygon(
  Array.from({ length: 10 }, (_, k) => {
    const radius = k % 2 ? (3 - Math.sqrt(5)) / 2 : 1;
    return [radius * Math.cos((Math.PI * k) / 5), radius * Math.sin((Math.PI * k) / 5)];
  }),
);
const u = solveLaplace({ boundary: star, dirichlet: ([x, y]) => -Math.log(Math.hypot(x, y)) });
const v = u.conjugate();
const turn = v.at([0, 0]);

// Schwarz and Christoffel's map back takes 1 to a tip, so f′(0) = ∫ (1 + w⁵)^(2/5) (1 − w⁵)^(−4/5) dw from 0 to 1.
// With w⁵ = 1 / (1 + e^−t), the trapezoid rule in t converges geometrically.
let integral = 0;
for (let t = -200; t <= 200; t += 0.5)
  integral += 0.1 * (2 + 2 * Math.cosh(t)) ** -0.2 * (1 + 1 / (1 + Math.exp(-t))) ** 0.4;

printFigures({ "the map's slope at the centre": Math.exp(u.at([0, 0])), "Schwarz–Christoffel integral": integral });

savePlot(
  "conformal-map",
  plot(u, {
    title: "A star mapped onto the disc",
    label: "|f|",
    show: ({ point, value }) => Math.hypot(...point) * Math.exp(value),
    contours: true,
  }),
);
savePlot(
  "conformal-map-angle",
  plot(v, {
    title: "A star mapped onto the disc",
    label: "arg f",
    show: ({ point: [x, y], value }) => Math.atan2(y, x) + value - turn,
    contours: true,
  }),
);
