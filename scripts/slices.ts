// Two coordinate planes that cut the mushroom. In each, one angle of period 2π runs round the edge of the cut.

import type { Angles } from "layerpot";

export const VERTICAL = {
  name: "y = 0",
  plane: { y: 0 },
  parameter: (angle: number): Angles => (angle <= Math.PI ? [angle, 0] : [2 * Math.PI - angle, Math.PI]),
};
export const HORIZONTAL = {
  name: "z = 0",
  plane: { z: 0 },
  parameter: (angle: number): Angles => [Math.PI / 2, angle],
};
