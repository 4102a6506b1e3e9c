// The capacitance of a conducting ellipsoid, in units of the permittivity.

import { ellipsoid, solveLaplace } from "layerpot";
import { plot } from "layerpot/plot";
import { printFigures } from "./support/print.js";
import { savePlot } from "./support/save.js";

const [a, b, c] = [2, 1.5, 1];
const potential = solveLaplace(
  { boundary: ellipsoid({ radii: [a, b, c] }), dirichlet: 1 },
  { side: "exterior", tolerance: 1e-8 },
);

/**
 * Carlson's elliptic integral R_F, by the duplication theorem.
 * @param {number} x
 * @param {number} y
 * @param {number} z
 * @returns {number}
 */
function carlson(x, y, z) {
  if (Math.max(x, y, z) / Math.min(x, y, z) < 1 + 1e-8) return Math.sqrt(3 / (x + y + z));
  const shift = Math.sqrt(x * y) + Math.sqrt(y * z) + Math.sqrt(z * x);
  return carlson((x + shift) / 4, (y + shift) / 4, (z + shift) / 4);
}

printFigures({ capacitance: potential.flux(), "closed form": (4 * Math.PI) / carlson(a * a, b * b, c * c) });

savePlot(
  "ellipsoid-capacitance",
  plot(potential, { title: "An ellipsoid at potential 1", label: "potential", slice: { y: 0 } }),
);
