// Outlines, conditions, conductors and flows that are refused, each with its cause and its place.

import {
  arc,
  capacitanceMatrix,
  circle,
  curveThrough,
  flowPast,
  InputError,
  join,
  part,
  polygon,
  rectangle,
  segment,
  solveLaplace,
} from "layerpot";
import { expect, test } from "vitest";
import { largestError, thrownBy } from "../support/measure.js";

const box = rectangle({ size: [2, 2] });
const [bottom, right, top, left] = box.edges;
const at = (boundary, dirichlet = 0) => ({ boundary, dirichlet });
const disc = (x, y, radius = 1) => circle({ center: [x, y], radius });
const square = (x) => rectangle({ center: [x, 0], size: [2, 2] });
const exterior = { side: "exterior" };
const stream = { velocity: [1, 0], circulation: "kutta" };
const halfSection = [
  [3, -4],
  [3, -3],
  [0.5, -3],
  [0.5, 3],
  [3, 3],
  [3, 4],
];
const section = [...halfSection, ...halfSection.map(([x, y]) => [-x, -y])];

// A place is { point, boundaryIndex }. A coordinate of undefined may be anything, and a list of indices is a choice.
test.each([
  ["a bow tie", () => polygon([0, 0, 2, 2, 2, 0, 0, 2]), /crosses/, { point: [1, 1] }],
  ["a polygon of two points", () => polygon([0, 0, 1, 1, 0, 0]), /only 2 distinct points/],
  ["a vertex that is not finite", () => polygon([0, 0, 1, NaN, 0, 1]), /NaN/],
  ["a rectangle of no height", () => rectangle({ size: [1, 0] }), /size\[1\] is 0/],
  ["a segment of no length", () => segment([1, 2], [1, 2]), /1 distinct point/, { point: [1, 2] }],
  [
    "an arc with a loop",
    () => arc((t) => [(4 * t - 2) ** 2, (4 * t - 2) ** 3 - (4 * t - 2)]),
    /crosses/,
    { point: [1, 0] },
  ],
  ["an arc with a gap", () => arc((t) => [t, t > 0.3 ? 1 : 0]), /jumps/, { point: [0.3, undefined] }],
  ["a part of no length", () => part(circle(), 1, 1), /must differ/],
  ["a parameter beyond an arc", () => part(bottom, 0, 1.5), /1\.5/],
  ["a corner that is no point", () => curveThrough(section, { corners: [12] }), /corners\[0\] is 12/],
  [
    "a smooth curve through an I-section",
    () => curveThrough(section),
    /simple polygon, but the smooth curve.*overshoots.*corners/,
    { point: [undefined, undefined] },
  ],
  [
    "a join with a gap",
    () => join([bottom, right, segment([1, 1.001], [-1, -1])]),
    /0\.001 from arc 2/,
    { point: [1, 1] },
  ],
  [
    "an edge without a condition",
    () => solveLaplace(at([bottom, right, left])),
    /edge 2 .* no condition/,
    { point: [undefined, 1] },
  ],
  [
    "half an edge without a condition",
    () => solveLaplace(at([bottom, right, part(top, 0, 0.5), left])),
    /edge 2 .* no condition/,
    { point: [-0.5, 1] },
  ],
  [
    "two conditions on an edge",
    () => solveLaplace([at(box), at(top)]),
    /two conditions/,
    { point: [undefined, 1], boundaryIndex: [0, 1] },
  ],
  [
    "two conditions on a stretch of a circle",
    () => solveLaplace([at(part(circle(), 0, 4)), at(part(circle(), 3, 2 * Math.PI))]),
    /two conditions/,
    { point: [undefined, undefined], boundaryIndex: [0, 1] },
  ],
  [
    "ends that nearly meet",
    () => solveLaplace([at(segment([0, 0], [1, 0])), at([segment([1, 1e-9], [0, 1]), segment([0, 1], [0, 0])])]),
    /misses/,
    { point: [1, 0], boundaryIndex: [0, 1] },
  ],
  [
    "a slit that nearly meets a wall",
    () => solveLaplace([at(box), at(segment([0, 0], [1 - 1e-9, 0]))]),
    /misses boundary 0/,
    { point: [1, 0], boundaryIndex: [1] },
  ],
  [
    "a slit through a wall",
    () => solveLaplace([at(box), at(segment([0, 0], [2, 0]))]),
    /cross/,
    { point: [1, 0], boundaryIndex: [0, 1] },
  ],
  ["a slit with no inside", () => solveLaplace(at(segment([0, 0], [1, 0]))), /exterior/],
  ["n with an outline", () => solveLaplace(at(box), { n: 64 }), /n is 64/],
  ["n with an arc", () => solveLaplace(at(part(circle(), 0, 1)), { n: 64, ...exterior }), /n is 64/],
  ["an empty list of arcs", () => solveLaplace(at([])), /at least one arc/],
  [
    "a negative Robin coefficient",
    () => solveLaplace({ boundary: box, robin: { coefficient: -1, data: 0 } }),
    /coefficient is -1/,
    { boundaryIndex: [0] },
  ],
  [
    "a permittivity of 0",
    () => solveLaplace([at(box), { boundary: disc(0, 0, 0.5), permittivity: 0 }]),
    /permittivity is 0.*positive/,
    { boundaryIndex: [1] },
  ],
  [
    "a negative permittivity",
    () => capacitanceMatrix([disc(0, 2)], { ground: 0, materials: [{ boundary: box, permittivity: -2 }] }),
    /permittivity is -2/,
    { boundaryIndex: [1] },
  ],
  [
    "a material that is open",
    () => solveLaplace([at(box), { boundary: segment([0, 0], [0.5, 0]), permittivity: 2 }]),
    /closed boundary/,
    { point: [undefined, 0], boundaryIndex: [1] },
  ],
  [
    "round conductors that touch",
    () => capacitanceMatrix([disc(0, 0), disc(2, 0)]),
    /touch/,
    { point: [1, 0], boundaryIndex: [0, 1] },
  ],
  [
    "conductors that share a side",
    () => capacitanceMatrix([square(0), square(2)]),
    /touch|two conditions/,
    { point: [1, undefined], boundaryIndex: [0, 1] },
  ],
  [
    "a strip that ends on a conductor",
    () => capacitanceMatrix([box, segment([1, 0], [2, 0])]),
    /touch/,
    { point: [1, 0], boundaryIndex: [0, 1] },
  ],
  [
    "a strip that ends on the enclosure",
    () => capacitanceMatrix([segment([0, 0], [1, 0])], { enclosure: box }),
    /touch/,
    { point: [1, 0], boundaryIndex: [0, 1] },
  ],
  [
    "a conductor that rests on the ground",
    () => capacitanceMatrix([box], { ground: -1 }),
    /ground/,
    { point: [undefined, -1], boundaryIndex: [0] },
  ],
  [
    "a floating conductor that touches a wall",
    () => solveLaplace([at(box), { boundary: segment([0, 0], [1, 0]), flux: 1 }]),
    /touch/,
    { point: [1, 0], boundaryIndex: [0, 1] },
  ],
  [
    "a conductor outside the enclosure",
    () => capacitanceMatrix([disc(5, 0, 0.5)], { enclosure: box }),
    /enclosure must .* go round every conductor/,
  ],
  [
    "a boundary below the ground",
    () => solveLaplace([at(disc(0, 2)), at(disc(0, -2))], { ground: 0, ...exterior }),
    /below the ground/,
    { point: [undefined, undefined], boundaryIndex: [1] },
  ],
  [
    "a boundary through the ground",
    () => solveLaplace(at(box), { ground: 0, ...exterior }),
    /ground/,
    { point: [undefined, undefined], boundaryIndex: [0] },
  ],
  ["a ground in an interior problem", () => solveLaplace(at(box), { ground: -2 }), /exterior/],
  [
    "a field at infinity in an interior problem",
    () => solveLaplace(at(box), { gradientAtInfinity: [1, 0] }),
    /exterior/,
  ],
  [
    "a field along the ground",
    () => solveLaplace(at(box), { ground: -2, gradientAtInfinity: [1, 0], ...exterior }),
    /ground/,
  ],
  [
    "a charge in an insulated box",
    () =>
      solveLaplace([
        { boundary: box, neumann: 0 },
        { boundary: disc(0, 0, 0.5), flux: 1 },
      ]),
    /net flux of 1.*cannot balance/,
  ],
  ["a lone conductor's capacitance", () => capacitanceMatrix([box]), /cannot balance/],
  [
    "both an enclosure and a ground",
    () => capacitanceMatrix([disc(0, 0, 0.5)], { enclosure: box, ground: -2 }),
    /both/,
  ],
  ["a flow without a circulation", () => flowPast(box, { velocity: [1, 0] }), /no default/],
  ["too few circulations", () => flowPast([box, disc(5, 0)], { ...stream, circulation: [0] }), /each of the 2 bodies/],
  [
    "the Kutta condition on a smooth body",
    () => flowPast([segment([3, 0], [4, 1]), circle()], stream),
    /trailing edge/,
    { boundaryIndex: [1] },
  ],
  [
    "a stream into the ground",
    () => flowPast(box, { velocity: [1, 1], circulation: 0, ground: -2 }),
    /along the ground/,
  ],
])("%s", (_, call, message, { point, boundaryIndex } = {}) => {
  const error = thrownBy(call);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
  if (boundaryIndex) expect(boundaryIndex).toContain(error.boundaryIndex);
  if (point)
    expect(
      largestError(
        error.point,
        point.map((x, k) => x ?? error.point[k]),
      ),
    ).toBeLessThanOrEqual(1e-6);
});
