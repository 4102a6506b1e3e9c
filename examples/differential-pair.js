// The impedance of a differential pair in ohms: first between two planes, and then on top of a board. Lengths are in mm.

import { capacitanceMatrix, rectangle, segment, solveLaplace } from "layerpot";
import { plot } from "layerpot/plot";
import { printFigures } from "./support/print.js";
import { savePlot } from "./support/save.js";

/** @import { CapacitanceOptions, PlaneBoundary } from "layerpot" */

const VACUUM_OHMS = 376.730313412;
const [width, gap, height, copper, permittivity] = [0.25, 0.15, 0.2, 0.035, 4.4];

/**
 * Twice the odd mode's impedance. Its inductance comes from the capacitance without the materials.
 * @param {PlaneBoundary[]} pair
 * @param {CapacitanceOptions} options
 * @returns {number}
 */
function differentialOhms(pair, options) {
  const [filled, empty] = [options.materials, []].map((materials) => {
    const [[self, mutual]] = capacitanceMatrix(pair, { ...options, materials, tolerance: 1e-8 });
    return self - mutual;
  });
  return (2 * VACUUM_OHMS) / Math.sqrt(filled * empty);
}

// Thin strips midway between two planes. The side walls are too far away to matter.
const enclosure = rectangle({ size: [6, 2 * height] });
const strips = [-1, 1].map((side) => segment([(side * gap) / 2, 0], [side * (gap / 2 + width), 0]));
const stripline = differentialOhms(strips, { enclosure, materials: [{ boundary: enclosure, permittivity }] });

// Cohn's conformal map (1955) gives K(k′) / K(k), a ratio of two arithmetic–geometric means.
/** @type {(a: number, b: number) => number} */
const mean = (a, b) => (a - b < 1e-15 ? a : mean((a + b) / 2, Math.sqrt(a * b)));
const k = Math.tanh((Math.PI * width) / (4 * height)) / Math.tanh((Math.PI * (width + gap)) / (4 * height));
const cohn = (VACUUM_OHMS * mean(1, Math.sqrt(1 - k * k))) / (2 * Math.sqrt(permittivity) * mean(1, k));

// Thick traces on a board that rests on the ground.
const traces = [-1, 1].map((side) =>
  rectangle({ center: [(side * (gap + width)) / 2, height + copper / 2], size: [width, copper] }),
);
const materials = [{ boundary: rectangle({ center: [0, height / 2], size: [6, height] }), permittivity }];

printFigures({
  "ohms as a stripline": stripline,
  "Cohn's closed form": cohn,
  "ohms as a microstrip": differentialOhms(traces, { ground: 0, materials }),
});

const potential = solveLaplace([...traces.map((boundary, j) => ({ boundary, dirichlet: 2 * j - 1 })), ...materials], {
  side: "exterior",
  ground: 0,
  tolerance: 1e-4,
});
savePlot(
  "differential-pair",
  plot(potential, { title: "The odd mode of a microstrip pair", label: "potential", fieldLines: true }),
);
