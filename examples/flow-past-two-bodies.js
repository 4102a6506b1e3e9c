// Ideal flow at unit speed along x, without circulation, past two cylinders that leave a narrow gap at the origin.

import { circle, flowPast } from "layerpot";
import { plot } from "layerpot/plot";
import { printFigures } from "./support/print.js";
import { savePlot } from "./support/save.js";

const cylinders = [
  { height: -1.1, radius: 1 },
  { height: 0.7, radius: 0.6 },
];
const bodies = cylinders.map(({ height, radius }) => circle({ center: [0, height], radius }));

const flow = flowPast(bodies, { velocity: [1, 0], circulation: 0 });

/**
 * The speed at the origin due to one cylinder's doublet and its images, reflected in each cylinder by turns.
 * @param {number} first
 * @returns {number}
 */
function speedFromImages(first) {
  let position = cylinders[first].height;
  let strength = cylinders[first].radius ** 2;
  let speed = 0;
  for (let next = 1 - first; strength > Number.EPSILON; next = 1 - next) {
    speed += strength / position ** 2;
    const { height, radius } = cylinders[next];
    strength *= (radius / (position - height)) ** 2;
    position = height + radius ** 2 / (position - height);
  }
  return speed;
}

printFigures({
  "speed in the gap": flow.velocity([0, 0])[0],
  "image series": 1 + speedFromImages(0) + speedFromImages(1),
});

savePlot("flow-past-two-bodies", plot(flow, { title: "Flow past two cylinders" }));
