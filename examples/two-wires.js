// The capacitance per unit length of two parallel wires, in units of the permittivity.

import { circle, solveLaplace } from "layerpot";
import { plot } from "layerpot/plot";
import { printFigures } from "./support/print.js";
import { savePlot } from "./support/save.js";

const thickRadius = 1;
const thinRadius = 0.5;
const spacing = 2;
const thick = circle({ radius: thickRadius });
const thin = circle({ center: [spacing, 0], radius: thinRadius });

const potential = solveLaplace(
  [
    { boundary: thick, dirichlet: 0 },
    { boundary: thin, dirichlet: 1 },
  ],
  { side: "exterior" },
);

const separation = (spacing ** 2 - thickRadius ** 2 - thinRadius ** 2) / (2 * thickRadius * thinRadius);
printFigures({ capacitance: potential.flux(1), "closed form": (2 * Math.PI) / Math.acosh(separation) });

savePlot(
  "two-wires",
  plot(potential, { title: "Two wires at potentials 0 and 1", label: "potential", fieldLines: true }),
);
