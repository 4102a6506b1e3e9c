// The torsion constant and the shear stress of an I-section, by Saint-Venant's warping function w.

import { polygon, solveLaplace } from "layerpot";
import { plot } from "layerpot/plot";
import { torsionByDifferences } from "./support/finite-differences.js";
import { printFigures } from "./support/print.js";
import { savePlot } from "./support/save.js";

// The section is 6 wide and 8 high. Its flanges and its web are 1 thick.
const rightHalf = [3, -4, 3, -3, 0.5, -3, 0.5, 3, 3, 3, 3, 4];
const section = polygon([...rightHalf, ...rightHalf.map((coordinate) => -coordinate)]);
const warping = solveLaplace({ boundary: section, neumann: ([x, y], [nx, ny]) => y * nx - x * ny });

// J = ∫ (x² + y² − |∇w|²) dA, which Green's theorem moves to the boundary.
const torsionConstant = warping.integrate(
  ({ point: [x, y], normal: [nx, ny], value }) => (x ** 3 * nx + y ** 3 * ny) / 3 - value * (y * nx - x * ny),
);

printFigures({
  "torsion constant": torsionConstant,
  "finite differences, extrapolated": torsionByDifferences((x, y) => x < 3 && y < 4 && (x < 0.5 || y > 3), 4),
  "thin-wall formula": (6 + 6 + 6) / 3,
});

savePlot(
  "i-section-torsion",
  plot(warping, {
    title: "Torsion of an I-section",
    label: "shear stress for unit modulus and twist",
    show: ({ point: [x, y], gradient: [wx, wy] }) => Math.hypot(wx - y, wy + x),
  }),
);
