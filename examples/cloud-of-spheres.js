// The effective conductivity of a round cloud of spheres, found as Maxwell did: it is that of the uniform ball which has
// the same far field. His formula leaves out the spheres' effect on each other, which shows as they draw near.

import { solveLaplace, sphere } from "layerpot";
import { plot } from "layerpot/plot";
import { chartPanel, legend } from "./support/chart.js";
import { saveFigure } from "./support/figure.js";
import { printFigures, printTable } from "./support/print.js";
import { savePlot } from "./support/save.js";

const conductivity = 20;
/** @type {import("layerpot").Point3[]} */
const centres = [];
for (let x = -2; x <= 2; x++)
  for (let y = -2; y <= 2; y++) for (let z = -2; z <= 2; z++) if (x * x + y * y + z * z <= 5) centres.push([x, y, z]);

/**
 * A ball of volume V and conductivity σ in a unit field adds −β (3V / 4π) x / r³, with β = (σ − 1) / (σ + 2).
 * @param {number} beta
 * @returns {number}
 */
function conductivityOf(beta) {
  return (1 + 2 * beta) / (1 - beta);
}

/**
 * Each sphere has a unit cube to itself, and fills `fraction` of it.
 * @param {number} fraction
 * @param {number} tolerance
 * @returns {{ u: import("layerpot").HarmonicFunction<import("layerpot").Point3>, effective: number }}
 */
function cloud(fraction, tolerance) {
  const radius = Math.cbrt((3 * fraction) / (4 * Math.PI));
  const u = solveLaplace(
    centres.map((center) => ({ boundary: sphere({ center, radius }), permittivity: conductivity })),
    { side: "exterior", gradientAtInfinity: [1, 0, 0], tolerance },
  );
  const far = 300;
  const dipole = far ** 2 * (far - u.at([far, 0, 0]));
  return { u, effective: conductivityOf((4 * Math.PI * dipole) / (3 * centres.length)) };
}

// A sphere's dipole also follows from the mean field in it, which is the field at its centre.
const dilute = cloud(0.02, 1e-7);
const meanField = dilute.u.gradient(centres).reduce((sum, slope, i) => sum + (i % 3 ? 0 : slope), 0) / centres.length;
printFigures({
  "conductivity at 2%, from the far field": dilute.effective,
  "from the field in the spheres": conductivityOf((0.02 * (conductivity - 1) * meanField) / 3),
});

const results = [0.1, 0.2, 0.3, 0.4].map((fraction) => ({
  fraction,
  maxwell: conductivityOf((fraction * (conductivity - 1)) / (conductivity + 2)),
  ...cloud(fraction, 1e-3),
}));
printTable([
  ["volume fraction", `${centres.length} spheres`, "Maxwell"],
  ...results.map(({ fraction, effective, maxwell }) => [fraction.toFixed(1), effective.toFixed(3), maxwell.toFixed(3)]),
]);

const names = ["the cloud", "Maxwell"];
const samples = results.flatMap(({ fraction, effective, maxwell }) =>
  [effective, maxwell].map((y, k) => ({ name: names[k], x: fraction, y })),
);
const chart = chartPanel({
  title: "Effective conductivity",
  x: { label: "volume fraction" },
  y: { label: "relative to the host" },
  names,
  samples,
});
saveFigure("output/cloud-of-spheres-conductivity.png", [[chart, legend(names)]]);
savePlot(
  "cloud-of-spheres",
  plot(results[2].u, { title: "The field in a cloud that fills 30%", show: "gradient", slice: { z: 0 } }),
);
