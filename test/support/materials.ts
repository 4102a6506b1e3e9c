// Conductors and materials in the plane with closed forms. Each gives { solve, field, targets }.

import { circle, solveLaplace } from "layerpot";
import { abs, add, log, minus, over, realPart, times } from "./complex.js";
import { rings } from "./graded.js";

/** A field made of several, one of which `pick` chooses at each point. */
export function piecewise(pick) {
  return { value: (point) => pick(point).value(point), gradient: (point) => pick(point).gradient(point) };
}

const bothSides = (radii) => radii.flatMap((r) => [-1e-4, -1e-10, 1e-10, 1e-4].map((gap) => r + gap));

/** A core at 1 in a shield at 0, with a permittivity between each radius and the next. */
export function layeredCoax(radii, permittivities) {
  const drops = permittivities.map((own, k) => Math.log(radii[k + 1] / radii[k]) / own);
  const beyond = (k) => drops.slice(k).reduce((a, b) => a + b, 0);
  const layers = permittivities.map((own, k) =>
    realPart((z) => times(1 / beyond(0), minus(beyond(k + 1), times(1 / own, log(times(1 / radii[k + 1], z)))))),
  );
  const interfaces = radii.slice(1, -1);
  const conditions = [
    { boundary: circle({ radius: radii[0] }), dirichlet: 1 },
    { boundary: circle({ radius: radii.at(-1) }), dirichlet: 0 },
    ...permittivities
      .map((permittivity, k) => ({ boundary: circle({ radius: radii[k + 1] }), permittivity }))
      .reverse(),
  ];
  return {
    conditions,
    capacitance: (2 * Math.PI) / beyond(0),
    solve: (options) => solveLaplace(conditions, options),
    field: piecewise((z) => layers[interfaces.filter((r) => r < abs(z)).length]),
    targets: rings([radii[0], ...bothSides(interfaces), radii.at(-1)]),
    feature: radii[1] - radii[0],
  };
}

/** A cylinder with a coat out to radius 1, in the field u → x. In each layer u = (a r + b / r) cos θ. */
export function coatedCylinder(radius, core, coat) {
  const [a, b] = [(1 + core / coat) / 2, (radius * radius * (1 - core / coat)) / 2];
  const [value, flux] = [a + b, coat * (a - b)];
  const layers = [
    [1, 0],
    [a, b],
    [(value + flux) / 2, (value - flux) / 2],
  ].map(([own, dipole]) => realPart((z) => times(2 / (value + flux), add(times(own, z), over(dipole, z)))));
  const conditions = [
    { boundary: circle(), permittivity: coat },
    { boundary: circle({ radius }), permittivity: core },
  ];
  return {
    solve: (options) => solveLaplace(conditions, { side: "exterior", gradientAtInfinity: [1, 0], ...options }),
    field: piecewise((z) => layers[[radius, 1].filter((r) => r < abs(z)).length]),
    targets: rings([0.1, ...bothSides([radius, 1]), 1.2]),
    feature: 1 - radius,
  };
}

/** The unit circle at 1, at a height over the ground. */
export function wireOverGround(height) {
  // The two line charges are inverse points of the circle, which gives the nearer without cancellation.
  const depth = height + Math.sqrt((height - 1) * (height + 1));
  const field = realPart((z) => times(1 / Math.acosh(height), log(over(add(z, [0, depth]), add(z, [0, 1 / depth])))));
  const below = [0, 1e-3, 0.1, 3].flatMap((x) => [0, 0.5, 1].map((share) => [x, -1 - share * (height - 1)]));
  return {
    solve: (options) =>
      solveLaplace({ boundary: circle(), dirichlet: 1 }, { side: "exterior", ground: -height, ...options }),
    field,
    targets: [...rings([1, 1 + 1e-8, 1.01, 3], 41).filter(([, y]) => y > -height), ...below],
    feature: Math.min(1, height - 1),
  };
}
