// Textbook problems on several bodies in space, across gaps, contrasts and tolerances.

import { ellipsoid, sphere, surface } from "layerpot";
import { describe, test } from "vitest";
import {
  bispherical,
  chargedHoles,
  coatedCapacitor,
  coatedInField,
  dimerInField,
  etaOf,
  expectSolved,
  tilted,
} from "../support/bodies.js";

const pear = surface((theta, phi) => {
  const radius = Math.sin(theta) * (0.8 + 0.2 * Math.cos(theta));
  return [radius * Math.cos(phi) + 0.1 * Math.cos(2 * theta), radius * Math.sin(phi), 1.6 + Math.cos(theta)];
});
const mixed = (first, second) => [
  [pear, first, [0, 0.1, 1.7], 1],
  [tilted([0, 0, -0.8], [1.2, 0.7, 0.9], 0.4, 0.5), second, [0.1, 0, -0.8], -2],
  [sphere({ center: [1.8, 0, 0.6], radius: 0.5 }), first, [1.8, 0.1, 0.6], 0.5],
];

const FAMILIES = {
  "a dimer 1 apart": [() => bispherical(etaOf(1), -etaOf(1), [1, 0]), 1e-3, 1e-6, 1e-11],
  "a dimer 0.1 apart": [() => bispherical(etaOf(0.1), -etaOf(0.1), [1, -0.5]), 1e-3, 1e-6, 1e-10],
  "a dimer at one potential": [() => bispherical(etaOf(0.05), -etaOf(0.05), [1, 1]), 1e-4, 1e-8],
  "a dimer 0.01 apart": [() => bispherical(etaOf(0.01), -etaOf(0.01), [1, 0]), 1e-3, 1e-6],
  "a small sphere by a large one": [() => bispherical(1, -0.12, [1, 0]), 1e-4, 1e-8],
  "a sphere over ground": [() => bispherical(Math.acosh(1.1), 0, [1, 0]), 1e-4, 1e-9],
  "a sphere high over ground": [() => bispherical(Math.acosh(30), 0, [1, 0]), 1e-4, 1e-10],
  "a sphere off the centre of another": [() => bispherical(0.8, 0.4, [1, 0.3]), 1e-4, 1e-9],
  "insulators in a stream": [() => dimerInField(0.1, 0), 1e-4, 1e-8],
  "dielectrics in a field": [() => dimerInField(0.1, 10), 1e-4, 1e-8],
  "a contrast of a million": [() => dimerInField(0.1, 1e6), 1e-4, 1e-8],
  "floating spheres in a field": [() => dimerInField(0.1, Infinity), 1e-4, 1e-8],
  "a dielectric ellipsoid": [() => coatedInField([1, 1.5, 2], 2, [[0, 5]]), 1e-3, 1e-6, 1e-9],
  "a dielectric needle": [() => coatedInField([1, 1, 10], 2, [[0, 100]]), 1e-4, 1e-9],
  "a bubble like a disc": [() => coatedInField([5, 5, 1], 2, [[0, 1e-3]]), 1e-4, 1e-9],
  "a thinly coated sphere": [
    () =>
      coatedInField([1, 1, 1], 0, [
        [0, 2],
        [0.002, 1e3],
      ]),
    1e-4,
    1e-10,
  ],
  "a coated ellipsoid": [
    () =>
      coatedInField([1, 1.2, 1.5], 1, [
        [0, 0.2],
        [1.5, 4],
      ]),
    1e-3,
    1e-6,
  ],
  "a layered spherical capacitor": [() => coatedCapacitor([1, 1, 1], [1, 3], 1e6), 1e-4, 1e-9],
  "a floating core in a poor conductor": [() => coatedCapacitor([1, 1, 1], [1, 3], 1e-6, true), 1e-4, 1e-9],
  "a layered spheroidal capacitor": [() => coatedCapacitor([1, 1, 1.5], [1.5, 4], 3), 1e-3, 1e-6],
  "three shapes in the open": [() => chargedHoles(mixed("dirichlet", "neumann")), 1e-3, 1e-6],
  "three cavities in an insulated ellipsoid": [
    () =>
      chargedHoles(mixed("neumann", "dirichlet"), [
        ellipsoid({ center: [0.3, 0, 0.3], radii: [3, 2.5, 3.5] }),
        "neumann",
      ]),
    1e-4,
  ],
};

describe.each(Object.entries(FAMILIES))("%s", (_, [make, ...tolerances]) => {
  test.each(tolerances)("at %s", (tolerance) => void expectSolved(make(), tolerance));
});
