// Classical problems in space, with their exact solutions. Unlike a point source, these have the singularities that
// the shape itself causes.

import { doubleLayer, ellipsoid, singleLayer, solveLaplace, sphere, surface } from "layerpot";
import { expect } from "vitest";
import { below, neumannOf, onSphere, source, sumOf } from "./fields.js";
import { largest, largestError, range } from "./measure.js";
import { seeded } from "./random.js";
import { imageOfSphere } from "./shapes.js";

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const unitVector = (axis) => [0, 1, 2].map((k) => +(k === axis));

export const scaledField = (factor, field) => ({
  value: (point) => factor * field.value(point),
  gradient: (point) => field.gradient(point).map((x) => factor * x),
});
export const linear = (axis) => ({ value: (point) => point[axis], gradient: () => unitVector(axis) });

const invert = (point) => point.map((x) => x / dot(point, point));

/** Kelvin's transform, u(x / |x|²) / |x|, which is harmonic where u is. */
function kelvin(field) {
  return {
    value: (point) => field.value(invert(point)) / Math.hypot(...point),
    gradient(point) {
      const image = invert(point);
      const slope = field.gradient(image);
      const radial = field.value(image) + 2 * dot(slope, image);
      return point.map((x, k) => (slope[k] - radial * x) / Math.hypot(...point) ** 3);
    },
  };
}

/** ∫ dt / √((t + x)(t + y)(t + z)) from 0 to ∞, and the same with one more factor t + z, by duplication (DLMF 19.26). */
function carlson(x, y, z) {
  let third = 0;
  let weight = 1;
  for (let step = 0; step < 17; step++, weight /= 4) {
    const shift = Math.sqrt(x * y) + Math.sqrt(y * z) + Math.sqrt(z * x);
    third += (2 * weight) / (Math.sqrt(z) * (z + shift));
    [x, y, z] = [(x + shift) / 4, (y + shift) / 4, (z + shift) / 4];
  }
  return [2 / Math.sqrt((x + y + z) / 3), third + ((2 / 3) * weight) / ((x + y + 3 * z) / 5) ** 1.5];
}

/**
 * The first exterior harmonics of an ellipsoid (Kellogg, Foundations of Potential Theory, chapter VII). With λ the
 * confocal coordinate, the monopole is 1 on the surface, and the dipole along an axis is that coordinate there.
 */
export function ellipsoidHarmonics(radii, axis) {
  const integrals = (lambda) => carlson(...[1, 2, 3].map((k) => radii[(axis + k) % 3] ** 2 + lambda));
  const [first, second] = integrals(0);
  const confocal = (point) => {
    let lambda = Math.max(0, dot(point, point) - Math.max(...radii) ** 2);
    let slopes;
    for (let step = 0, change = 1; step < 80 && Math.abs(change) > 1e-15 * (1 + lambda); step++) {
      slopes = point.map((x, k) => x / (radii[k] ** 2 + lambda));
      lambda += change = (dot(slopes, point) - 1) / dot(slopes, slopes);
    }
    const root = Math.sqrt(radii.reduce((product, a) => product * (a * a + lambda), 1));
    // The gradient of the first integral.
    return { lambda, fall: slopes.map((x) => (-2 * x) / dot(slopes, slopes) / root) };
  };
  return {
    capacitance: (8 * Math.PI) / first,
    depolarization: (radii[0] * radii[1] * radii[2] * second) / 2,
    monopole: {
      value: (point) => integrals(confocal(point).lambda)[0] / first,
      gradient: (point) => confocal(point).fall.map((x) => x / first),
    },
    dipole: {
      value: (point) => (point[axis] * integrals(confocal(point).lambda)[1]) / second,
      gradient(point) {
        const { lambda, fall } = confocal(point);
        const own = integrals(lambda)[1];
        return fall.map((x, k) => ((point[axis] * x) / (radii[axis] ** 2 + lambda) + (k === axis ? own : 0)) / second);
      },
    },
  };
}

/** The harmonic function inside an ellipsoid that is the square of a coordinate on its surface. */
function squareInside(radii, axis) {
  const share = 1 / radii.reduce((sum, a) => sum + 1 / a ** 2, 0);
  return {
    value: (point) => point[axis] ** 2 - share * (point.reduce((sum, x, k) => sum + (x / radii[k]) ** 2, 0) - 1),
    gradient: (point) => point.map((x, k) => 2 * x * (+(k === axis) - share / radii[k] ** 2)),
  };
}

/** Each problem has a name, a boundary, `solve(options)`, and the exact function on the sides where it lives. */
export function ellipsoidProblems(radii, axis) {
  const boundary = ellipsoid({ radii });
  const { monopole, dipole, capacitance, depolarization } = ellipsoidHarmonics(radii, axis);
  const outside = (condition) => (options) =>
    solveLaplace({ boundary, ...condition }, { side: "exterior", ...options });
  const inside = (condition) => (options) => solveLaplace({ boundary, ...condition }, options);
  const polarized = scaledField(depolarization, dipole);
  return Object.entries({
    conductor: { solve: outside({ dirichlet: 1 }), exterior: monopole, flux: capacitance },
    "coordinate outside": { solve: outside({ dirichlet: (point) => point[axis] }), exterior: dipole, flux: 0 },
    stream: {
      solve: outside({ neumann: (_, normal) => -normal[axis] }),
      exterior: scaledField(depolarization / (1 - depolarization), dipole),
      flux: 0,
    },
    square: { solve: inside({ dirichlet: (point) => point[axis] ** 2 }), interior: squareInside(radii, axis), flux: 0 },
    "flow through": { solve: inside({ neumann: (_, normal) => normal[axis] }), interior: linear(axis), flux: 0 },
    "single layer": {
      solve: (options) => singleLayer(boundary, (_, normal) => normal[axis], options),
      interior: scaledField(depolarization, linear(axis)),
      exterior: polarized,
    },
    "double layer": {
      solve: (options) => doubleLayer(boundary, (point) => point[axis], options),
      interior: scaledField(depolarization - 1, linear(axis)),
      exterior: polarized,
    },
  }).map(([name, problem]) => ({ name: `${name} on [${radii}], axis ${axis}`, kind: name, boundary, ...problem }));
}

/** A dumbbell that is an equipotential of two unit charges at z = ±1. Its waist closes as the level nears 2. */
export function dumbbellConductor(level) {
  const excess = (radius, cos) => {
    const [a, b] = [-1, 1].map((z) => 1 / Math.sqrt(radius * radius - 2 * z * radius * cos + 1));
    return a + b - level;
  };
  const boundary = surface(
    imageOfSphere((...direction) => {
      let [low, high] = [0, 1 + 2 / level];
      for (let step = 0; step < 56; step++) {
        if (excess((low + high) / 2, direction[2]) > 0) low = (low + high) / 2;
        else high = (low + high) / 2;
      }
      return direction.map((x) => low * x);
    }),
  );
  return {
    name: `a charged dumbbell at the level ${level}`,
    boundary,
    solve: (options) => solveLaplace({ boundary, dirichlet: level }, { side: "exterior", ...options }),
    exterior: sumOf(source([0, 0, 1]), source([0, 0, -1])),
    flux: 8 * Math.PI,
  };
}

/** One harmonic on the unit sphere: Re (x + iy)^m times z or 1, as data of each kind and as each density. */
export function harmonicProblems(m, timesZ) {
  const boundary = sphere();
  const degree = m + (timesZ ? 1 : 0);
  const wave = (power, [x, y], part) => Math.hypot(x, y) ** power * part(power * Math.atan2(y, x));
  const solid = {
    value: (p) => wave(m, p, Math.cos) * (timesZ ? p[2] : 1),
    gradient: (p) => [
      ...[wave(m - 1, p, Math.cos), -wave(m - 1, p, Math.sin)].map((x) => m * x * (timesZ ? p[2] : 1)),
      timesZ ? wave(m, p, Math.cos) : 0,
    ],
  };
  const outer = kelvin(solid);
  const sides = (inside, outside) => ({ interior: scaledField(inside, solid), exterior: scaledField(outside, outer) });
  const solving = (kind, side) => (options) => solveLaplace({ boundary, [kind]: solid.value }, { side, ...options });
  return Object.entries({
    "Dirichlet inside": { solve: solving("dirichlet", "interior"), interior: solid },
    "Dirichlet outside": { solve: solving("dirichlet", "exterior"), exterior: outer },
    "Neumann inside": { solve: solving("neumann", "interior"), interior: scaledField(1 / degree, solid) },
    "Neumann outside": { solve: solving("neumann", "exterior"), exterior: scaledField(1 / (degree + 1), outer) },
    "single layer": {
      solve: (options) => singleLayer(boundary, solid.value, options),
      ...sides(1 / (2 * degree + 1), 1 / (2 * degree + 1)),
    },
    "double layer": {
      solve: (options) => doubleLayer(boundary, solid.value, options),
      ...sides(-(degree + 1) / (2 * degree + 1), degree / (2 * degree + 1)),
    },
  }).map(([name, problem]) => ({ name: `${name}, degree ${degree} and order ${m}`, boundary, flux: 0, ...problem }));
}

/**
 * The image of an ellipsoid under inversion, the conformal map of space: a dumbbell from an oblate one, and a dimpled
 * cell from a prolate one. Kelvin's transform of the ellipsoid's dipole is harmonic inside it.
 */
export function invertedProblems(radii, axis) {
  const boundary = surface(imageOfSphere((...p) => invert(p.map((x, k) => x * radii[k]))));
  const interior = kelvin(ellipsoidHarmonics(radii, axis).dipole);
  const conditions = { dirichlet: (point) => point[axis] / Math.hypot(...point) ** 3, neumann: neumannOf(interior) };
  return Object.entries(conditions).map(([kind, data]) => ({
    name: `${kind} data in the inverse of [${radii}], axis ${axis}`,
    boundary,
    solve: (options) => solveLaplace({ boundary, [kind]: data }, options),
    interior,
    flux: 0,
  }));
}

/** Tips, the ends of the axes, and `count` more places. */
export function placesOn(count) {
  const nearTips = [0.003, 0.02, 0.1].flatMap((angle) => [
    [angle, 1],
    [Math.PI / 2 + angle, 0],
    [Math.PI / 2, angle],
  ]);
  return [...range(4, (k) => [Math.PI / 2, (k * Math.PI) / 2]), ...nearTips, ...onSphere(count)];
}

/** Targets on one side: on the surface, and at depths from 1e-9 to 3 in steps of a factor. */
export function ladder(boundary, side, places, factor = 1.5) {
  const sign = side === "interior" ? 1 : -1;
  const depths = [0, ...range(Math.ceil(Math.log(3e9) / Math.log(factor)), (j) => 1e-9 * factor ** j)];
  return places.flatMap((place) =>
    depths.flatMap((depth) => {
      const point = below(boundary, place, sign * depth);
      return depth < 1e-5 || boundary.contains(point) === sign > 0 ? [point] : [];
    }),
  );
}

/**
 * So many targets round a few places that the octree's cells serve them: each of `count` points, at depths from 1e-9 to
 * 0.3, comes `copies` times. `points` has each once.
 */
export function crowd(boundary, side, places, count, copies) {
  const random = seeded(count);
  const sign = side === "interior" ? 1 : -1;
  const points = range(count, (i) => {
    const [theta, phi] = places[i % places.length];
    const near = [Math.abs(theta + 0.3 * (random() - 0.5)), phi + 0.3 * (random() - 0.5)];
    return below(boundary, near, sign * 0.3 * (i % 3 ? random() ** 2 : 3e-9 ** random()));
  }).filter((point) => boundary.contains(point) === sign > 0);
  const flat = points.flat();
  return { points, all: new Float64Array(copies * flat.length).map((_, i) => flat[i % flat.length]) };
}

/** The largest |u| and |∇u| on the surface, over the sides that a problem has. */
export function sizesOf(problem) {
  const points = placesOn(400).map(problem.boundary.point);
  const fields = [problem.interior, problem.exterior].filter(Boolean);
  return {
    value: largest(fields.flatMap((field) => points.map(field.value))),
    slope: largest(fields.flatMap((field) => points.map((point) => Math.hypot(...field.gradient(point))))),
  };
}

/** Holds values and gradients to the manual's promises, and returns the largest error in a value. */
export function expectPromises(u, problem, side, points, { values, gradients }, tolerance) {
  const sizes = sizesOf(problem);
  const value = largestError(values.subarray(0, points.length), points.map(problem[side].value));
  const slope = largestError(gradients.subarray(0, 3 * points.length), points.flatMap(problem[side].gradient));
  expect(value).toBeLessThanOrEqual(tolerance * sizes.value);
  expect(value).toBeLessThanOrEqual(2 * u.errorEstimate);
  expect(slope).toBeLessThanOrEqual(100 * tolerance * sizes.slope);
  return value;
}
