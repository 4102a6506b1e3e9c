// The lift, pressure and streamlines of a Kármán–Trefftz airfoil at 8°, with the Kutta condition at its trailing edge.

import { curve, flowPast } from "layerpot";
import { plot } from "layerpot/plot";
import { printFigures } from "./support/print.js";
import { savePlot } from "./support/save.js";

// The section is the image of a circle through w = 1 under z = n (1 + q) / (1 − q), with q = ((w − 1) / (w + 1))ⁿ.
const [centreX, centreY, n] = [-0.1, 0.1, 1.9];
const radius = Math.hypot(1 - centreX, centreY);
const camber = Math.asin(centreY / radius);
const section = curve((t) => {
  const [x, y] = [centreX + radius * Math.cos(t - camber), centreY + radius * Math.sin(t - camber)];
  const size = (Math.hypot(x - 1, y) / Math.hypot(x + 1, y)) ** n;
  const angle = n * Math.atan2(2 * y, x * x + y * y - 1);
  const factor = n / (1 - 2 * size * Math.cos(angle) + size * size);
  return [factor * (1 - size * size), factor * 2 * size * Math.sin(angle)];
});

const attack = (8 * Math.PI) / 180;
const [cosine, sine] = [Math.cos(attack), Math.sin(attack)];
const flow = flowPast(section, { velocity: [cosine, sine], circulation: "kutta", tolerance: 1e-8 });

const [forceX, forceY] = flow.force();
printFigures({
  "lift at unit density and speed": forceY * cosine - forceX * sine,
  "closed form": 4 * Math.PI * radius * Math.sin(attack + camber),
});

savePlot(
  "airfoil",
  plot(flow, { title: "An airfoil at 8°", show: "pressure", box: { x: [-3.2, 3.2], y: [-1.6, 1.8] } }),
);
