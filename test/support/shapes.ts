// Shapes without symmetry, as position functions.

import { range } from "./measure.js";
import { seeded } from "./random.js";

/** A smooth curve whose polar radius has a few random modes, under a random shear. */
export function randomOutline(seed) {
  const random = seeded(seed);
  const modes = range(6, (k) => [k + 2, (0.35 * random()) / (k + 2), 2 * Math.PI * random()]);
  const shear = random() - 0.5;
  return (t) => {
    const radius = modes.reduce((sum, [k, size, phase]) => sum + size * Math.cos(k * t + phase), 1);
    return [radius * (Math.cos(t) + shear * Math.sin(t)), radius * Math.sin(t)];
  };
}

export function kitePosition(t) {
  return [Math.cos(t) + 0.65 * Math.cos(2 * t) - 0.65, 1.5 * Math.sin(t)];
}

/** The position function of the image of the unit sphere under a map of space. */
export function imageOfSphere(map) {
  return (theta, phi) => map(Math.sin(theta) * Math.cos(phi), Math.sin(theta) * Math.sin(phi), Math.cos(theta));
}

export const lopsidedPosition = imageOfSphere((x, y, z) => [
  x + 0.15 * y * z + 0.1 * z * z,
  1.2 * y + 0.12 * x * x,
  0.9 * z + 0.1 * x * y + 0.1 * x,
]);

/** A banana: no point inside it sees both of its ends. */
export const bentPosition = imageOfSphere((x, y, z) => {
  const radius = 1 + 0.35 * x;
  return [radius * Math.cos(1.7 * z), 0.5 * y, radius * Math.sin(1.7 * z)];
});

/** [0, 2]² less [1, 2]². Its edges 1 and 4 are the short ends. */
export const L_SHAPE = [
  [0, 0],
  [2, 0],
  [2, 1],
  [1, 1],
  [1, 2],
  [0, 2],
];
