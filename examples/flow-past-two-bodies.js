// Ideal flow at unit speed along x, without circulation, past two cylinders that leave a narrow gap at the origin.

import { circle, solveLaplace } from "layerpot";
import { outline, sampleField, streamlines } from "./support/field.js";
import { saveMap } from "./support/map.js";
import { printFigures } from "./support/print.js";

/** @import { Point2 } from "layerpot" */

const cylinders = [
  { height: -1.1, radius: 1 },
  { height: 0.7, radius: 0.6 },
];
const bodies = cylinders.map(({ height, radius }) => circle({ center: [0, height], radius }));

// The velocity potential is x plus a disturbance that cancels the flow through each body.
const disturbance = solveLaplace(
  bodies.map((boundary) => ({ boundary, neumann: (_, normal) => -normal[0] })),
  { side: "exterior" },
);

/**
 * @param {Point2} point
 * @returns {Point2}
 */
function velocity(point) {
  const [u, v] = disturbance.gradient([point]);
  return [1 + u, v];
}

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

printFigures({ "speed in the gap": velocity([0, 0])[0], "image series": 1 + speedFromImages(0) + speedFromImages(1) });

saveMap("output/flow-past-two-bodies.png", {
  title: "Flow past two cylinders",
  label: "speed",
  field: sampleField({ x: [-4, 4], y: [-3.2, 2.4] }, 300, (points) => points.map((p) => Math.hypot(...velocity(p)))),
  outlines: bodies.map((body) => outline(body)),
  exterior: true,
  lines: streamlines(
    velocity,
    Array.from({ length: 28 }, (_, i) => [-4, -3.1 + 0.2 * i]),
    10,
  ),
});
