// The added mass of a prolate spheroid that moves along its axis, as a fraction of the mass of fluid it displaces.

import { ellipsoid, solveLaplace } from "layerpot";
import { plot } from "layerpot/plot";
import { printFigures } from "./support/print.js";
import { savePlot } from "./support/save.js";

const [long, short] = [2, 1];
const potential = solveLaplace(
  { boundary: ellipsoid({ radii: [long, short, short] }), neumann: (_, normal) => normal[0] },
  { side: "exterior", tolerance: 1e-8 },
);

// Far away the potential is a dipole, −(volume + added mass) x / 4πr³, in a fluid of unit density.
const far = 1e5;
const dipole = (far ** 2 * (potential.at([-far, 0, 0]) - potential.at([far, 0, 0]))) / 2;
const volume = (4 * Math.PI * long * short ** 2) / 3;

const eccentricity = Math.sqrt(1 - (short / long) ** 2);
const alpha = (2 * (1 - eccentricity ** 2) * (Math.atanh(eccentricity) - eccentricity)) / eccentricity ** 3;
printFigures({ "added-mass coefficient": (4 * Math.PI * dipole) / volume - 1, "closed form": alpha / (2 - alpha) });

savePlot("spheroid-added-mass", plot(potential, { title: "A spheroid moving along x", label: "velocity potential" }));
