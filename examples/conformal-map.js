// The conformal map of a five-pointed star onto the unit disc: f(z) = z exp(u + iv), with u = −log |z| on the boundary.

import { polygon, solveLaplace } from "layerpot";
import { colourBar, valueColours } from "./support/colours.js";
import { outline, sampleField } from "./support/field.js";
import { saveFigure } from "./support/figure.js";
import { mapPanel } from "./support/map.js";
import { printFigures } from "./support/print.js";

/** @import { Point2 } from "layerpot" */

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

/** @type {Record<string, (points: Point2[]) => Float64Array>} */
const parts = {
  "|f|": (points) => u.evaluate(points).map((value, i) => Math.hypot(...points[i]) * Math.exp(value)),
  "arg f": (points) => v.evaluate(points).map((value, i) => Math.atan2(points[i][1], points[i][0]) + value - turn),
};
const height = 340;
const panels = Object.entries(parts).flatMap(([label, part]) => {
  const field = sampleField({ x: [-0.9, 1.1], y: [-1, 1] }, 300, part);
  const colours = valueColours(label, field);
  const title = `A star mapped onto the disc: ${label}`;
  return [mapPanel({ title, field, outlines: [outline(star)], height }, colours), colourBar(colours, height)];
});
saveFigure("output/conformal-map.png", [panels]);
