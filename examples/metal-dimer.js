// Two metal spheres that nearly touch: their absorption spectrum, and the hot spot in the gap at its peak.
// The metal follows Drude's model, and frequencies are in units of its plasma frequency.

import { sphere } from "layerpot";
import { particles } from "layerpot/plasmonics";
import { plot } from "layerpot/plot";
import { chartPanel, legend } from "./support/chart.js";
import { saveFigure } from "./support/figure.js";
import { printFigures } from "./support/print.js";
import { savePlot } from "./support/save.js";

const gap = 0.1;
const damping = 0.02;
const dimer = particles([sphere({ center: [-1 - gap / 2, 0, 0] }), sphere({ center: [1 + gap / 2, 0, 0] })]);
const lone = particles(sphere());

/** @param {number} frequency */
function drude(frequency) {
  const square = frequency ** 2 + damping ** 2;
  return { re: 1 - 1 / square, im: damping / frequency / square };
}

const names = ["along the pair", "across it", "one sphere"];
const samples = Array.from({ length: 200 }, (_, k) => 0.35 + 0.0016 * k).flatMap((x) => {
  const pair = dimer.polarizability(drude(x));
  const perSphere = [pair[0][0].im / 2, pair[1][1].im / 2, lone.polarizability(drude(x))[0][0].im];
  return perSphere.map((loss, k) => ({ name: names[k], x, y: x * loss }));
});
const peak = samples.filter(({ name }) => name === names[0]).reduce((a, b) => (b.y > a.y ? b : a)).x;
const near = dimer.nearField(drude(peak), [1, 0, 0]);

// Far away, the potential is that of the applied field and a dipole.
const far = 1e4;
printFigures({
  "Im polarizability": dimer.polarizability(drude(peak))[0][0].im,
  "from the far field": 4 * Math.PI * far ** 2 * near.im.at([far, 0, 0]),
  "peak frequency": peak,
  "first resonance": 1 / Math.sqrt(1 - dimer.resonances(1)[0].permittivity),
  "field in the gap": Math.hypot(...near.re.gradient([0, 0, 0]), ...near.im.gradient([0, 0, 0])),
});

const chart = chartPanel({
  title: "Absorption for each sphere",
  x: { label: "frequency / plasma frequency" },
  y: { label: "frequency × Im polarizability" },
  names,
  samples,
});
saveFigure("output/metal-dimer-spectrum.png", [[chart, legend(names)]]);
savePlot("metal-dimer", plot(near, { title: "The hot spot at the peak", label: "|E| / applied", slice: { z: 0 } }));
