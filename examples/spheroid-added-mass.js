// The added mass of a prolate spheroid that moves along its axis, as a fraction of the mass of fluid it displaces.

import { ellipse, ellipsoid, solveLaplace } from "layerpot";
import { outline, sampleField } from "./support/field.js";
import { saveMap } from "./support/map.js";
import { printFigures } from "./support/print.js";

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

saveMap("output/spheroid-added-mass.png", {
  title: "A spheroid moving along x, in the plane z = 0",
  label: "velocity potential",
  field: sampleField({ x: [-4, 4], y: [-3, 3] }, 120, (points) =>
    potential.evaluate(points.map(([x, y]) => [x, y, 0])),
  ),
  outlines: [outline(ellipse({ radii: [long, short] }))],
  exterior: true,
});
