// Classical problems on several bodies in space, with their exact solutions, and the check of every output against them.

import { ellipsoid, solveLaplace, sphere, surface } from "layerpot";
import { Matrix, solve } from "ml-matrix";
import { expect } from "vitest";
import { neumannOf, source, sumOf } from "./fields.js";
import { largest, largestError, range } from "./measure.js";
import { seeded } from "./random.js";
import { ellipsoidHarmonics, linear, scaledField } from "./space-textbook.js";

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const total = (values) => values.reduce((a, b) => a + b, 0);

/** The gradient of a formula that holds a little past its domain, by differences of order 6. */
function withSlopes(value, step) {
  const gradient = (point) =>
    point.map((_, k) => {
      const at = (j) => value(point.with(k, point[k] + j * step));
      return (45 * (at(1) - at(-1)) - 9 * (at(2) - at(-2)) + at(3) - at(-3)) / (60 * step);
    });
  return { value, gradient };
}

function legendre(count, x) {
  const values = [1, x];
  for (let n = 1; n + 1 < count; n++) values.push(((2 * n + 1) * x * values[n] - n * values[n - 1]) / (n + 1));
  return values;
}

/**
 * Conductors on two surfaces η of bispherical coordinates with foci at z = ±c (Jeffery 1912). The first is the unit
 * sphere. The second is a sphere below it if `second` < 0, the ground if it is 0, and a sphere round it otherwise.
 */
export function bispherical(first, second, [high, low]) {
  const c = Math.sinh(first);
  const span = first - second;
  const ks = range(Math.ceil(45 / Math.min(first, Math.abs(second) || first, span)), (n) => n + 0.5);
  const share = (k, part) => (Math.exp(k * (part - span)) * Math.expm1(-2 * k * part)) / Math.expm1(-2 * k * span);
  const value = ([x, y, z]) => {
    const [above, below] = [Math.hypot(x, y, z - c), Math.hypot(x, y, z + c)];
    const eta = Math.log(below / above);
    const waves = legendre(ks.length, (x * x + y * y + z * z - c * c) / (above * below));
    const terms = ks.map(
      (k) =>
        high * Math.exp(-k * first) * share(k, eta - second) +
        low * Math.exp(-k * Math.abs(second)) * share(k, first - eta),
    );
    return ((2 * c) / Math.sqrt(above * below)) * total(terms.map((term, n) => term * waves[n]));
  };
  const charges = ks.map(
    (k) =>
      (Math.exp(-k * first) * (high * Math.exp(-k * second) - low * Math.exp(-k * Math.abs(second)))) /
      (2 * Math.sinh(k * span)),
  );
  const ball = (eta) => sphere({ center: [0, 0, c / Math.tanh(eta)], radius: c / Math.abs(Math.sinh(eta)) });
  return {
    conditions: [
      { boundary: ball(first), dirichlet: high },
      ...(second ? [{ boundary: ball(second), dirichlet: low }] : []),
    ],
    options: { side: second > 0 ? "interior" : "exterior", ground: second ? undefined : 0 },
    exact: withSlopes(value, 2e-3 * Math.min(1, first)),
    fluxes: [8 * Math.PI * c * total(charges)],
  };
}

/** The η of two unit spheres this far apart. */
export const etaOf = (gap) => Math.acosh(1 + gap / 2);

/**
 * Two unit spheres along a unit field, each with the multipoles a_l P_l / r^(l+1) about its centre. A permittivity of 0
 * is an insulator, and one of Infinity a floating conductor. Outside only.
 */
export function dimerInField(gap, permittivity) {
  const count = Math.ceil(36 / etaOf(gap));
  const height = 1 + gap / 2;
  const response = (l) => (permittivity === Infinity ? -1 : (l * (1 - permittivity)) / (l * permittivity + l + 1));
  // The lower sphere has the multipoles −(−1)^l a_l, whose term n about the upper centre has a binomial coefficient.
  const rows = range(count, (i) => {
    let entry = (-1) ** (i + 1) / (2 * height) ** (i + 2);
    return range(count, (j) => +(i === j) + response(i + 1) * (entry *= -(i + j + 2) / (j + 1) / (2 * height)));
  });
  const poles = solve(new Matrix(rows), Matrix.columnVector(range(count, (i) => (i ? 0 : response(1))))).to1DArray();
  const upper = ([x, y, z]) => {
    const r = Math.hypot(x, y, z - height);
    const waves = legendre(count + 1, (z - height) / r);
    return total(poles.map((pole, i) => (pole * waves[i + 1]) / r ** (i + 2)));
  };
  const kind = permittivity === Infinity ? { flux: 0 } : permittivity ? { permittivity } : { neumann: 0 };
  return {
    conditions: [1, -1].map((sign) => ({ boundary: sphere({ center: [0, 0, sign * height] }), ...kind })),
    options: { side: "exterior", gradientAtInfinity: [0, 0, 1] },
    exact: withSlopes(([x, y, z]) => z + upper([x, y, z]) - upper([x, y, -z]), 2e-3 * etaOf(gap)),
    skipsInside: true,
  };
}

/** A field that is a different one within each of some nested bodies, innermost first, and the last outside them all. */
function layered(boundaries, fields) {
  const own = (point) => fields[[...boundaries.map((boundary) => boundary.contains(point)), true].indexOf(true)];
  return { value: (point) => own(point).value(point), gradient: (point) => own(point).gradient(point) };
}

/**
 * Confocal ellipsoids, innermost first, each with its λ and its permittivity, in a unit field along an axis. In each
 * layer u is A x + B times the dipole harmonic (Bohren and Huffman 1983, chapter 5).
 */
export function coatedInField(radii, axis, layers) {
  const grown = (lambda) => radii.map((a) => Math.sqrt(a * a + lambda));
  const core = ellipsoidHarmonics(radii, axis);
  const pairs = [[1, 0]];
  layers.forEach(([lambda, inside], k) => {
    const outside = layers[k + 1]?.[1] ?? 1;
    const tip = grown(lambda).map((a, i) => (i === axis ? a : 0));
    const [value, slope] = [core.dipole.value(tip) / tip[axis], core.dipole.gradient(tip)[axis]];
    const [a, b] = pairs[k];
    const next = ((inside / outside) * (a + b * slope) - (a + b * value)) / (slope - value);
    pairs.push([a + (b - next) * value, next]);
  });
  const [far] = pairs.at(-1);
  const boundaries = layers.map(([lambda]) => ellipsoid({ radii: grown(lambda) }));
  const fields = pairs.map(([a, b], k) =>
    sumOf(scaledField(a / far, linear(axis)), ...(k ? [scaledField(b / far, core.dipole)] : [])),
  );
  return {
    conditions: boundaries.map((boundary, k) => ({ boundary, permittivity: layers[k][1] })),
    options: { side: "exterior", gradientAtInfinity: [0, 1, 2].map((k) => +(k === axis)) },
    exact: layered(boundaries, fields),
  };
}

/** A conductor at 1 in a confocal coat, within a confocal wall at 0. With `floating`, it is given its flux instead. */
export function coatedCapacitor(radii, [coat, wall], permittivity, floating = false) {
  const grown = (lambda) => radii.map((a) => Math.sqrt(a * a + lambda));
  const { monopole, capacitance } = ellipsoidHarmonics(radii, 0);
  const [middle, last] = [coat, wall].map((lambda) => monopole.value([grown(lambda)[0], 0, 0]));
  const slope = 1 / ((1 - middle) / permittivity + middle - last);
  const constant = (value) => ({ value: () => value, gradient: () => [0, 0, 0] });
  const [core, shell, box] = [0, coat, wall].map((lambda) => ellipsoid({ radii: grown(lambda) }));
  const flux = slope * capacitance;
  return {
    conditions: [
      { boundary: core, ...(floating ? { flux } : { dirichlet: 1 }) },
      { boundary: box, dirichlet: 0 },
      { boundary: shell, permittivity },
    ],
    exact: layered(
      [shell],
      [
        sumOf(scaledField(slope / permittivity, monopole), constant(1 - slope / permittivity)),
        sumOf(scaledField(slope, monopole), constant(-slope * last)),
      ],
    ),
    fluxes: [flux, -flux],
  };
}

/** An ellipsoid turned about two axes. */
export function tilted(center, radii, turn, tip) {
  const [c, s, d, t] = [Math.cos(turn), Math.sin(turn), Math.cos(tip), Math.sin(tip)];
  return surface((theta, phi) => {
    const [x, y, z] = [
      radii[0] * Math.sin(theta) * Math.cos(phi),
      radii[1] * Math.sin(theta) * Math.sin(phi),
      radii[2] * Math.cos(theta),
    ];
    const outward = d * x + t * z;
    return [center[0] + c * outward - s * y, center[1] + s * outward + c * y, center[2] + d * z - t * x];
  });
}

/** A charge in each hole, given as [boundary, kind, place of the charge, its size], and perhaps a wall as [boundary, kind]. */
export function chargedHoles(holes, wall) {
  const exact = sumOf(...holes.map(([, , place, size]) => source(place, size)));
  const fluxes = holes.map(([, , , size]) => 4 * Math.PI * size);
  return {
    conditions: [...holes, ...(wall ? [wall] : [])].map(([boundary, kind]) => ({
      boundary,
      [kind]: kind === "dirichlet" ? exact.value : neumannOf(exact),
    })),
    options: { side: wall ? "interior" : "exterior" },
    exact,
    fluxes: wall ? [...fluxes, -total(fluxes)] : fluxes,
  };
}

/** Points at every depth on the sides of each surface that are the domain, many of them about the poles, where the gaps are. */
function targetsOf({ conditions, options = {}, skipsInside }, count) {
  const random = seeded(7);
  const walls = conditions.filter(({ permittivity }) => skipsInside || !permittivity).map(({ boundary }) => boundary);
  const held = (point) => walls.filter((wall) => wall.contains(point)).length;
  return conditions.flatMap(({ boundary }) =>
    range(count, (i) => {
      const theta = i % 3 ? Math.acos(2 * random() - 1) : Math.abs((i % 2) * Math.PI - 0.5 * random() ** 2);
      const angles = [theta, Math.PI * (2 * random() - 1)];
      const depth = (random() < 0.5 ? 1 : -1) * 5 * 10 ** (-9 * random() ** 2);
      const normal = boundary.normal(angles);
      return boundary.point(angles).map((x, k) => x + depth * normal[k]);
    }).filter((point) => held(point) === +(options.side !== "exterior") && !(point[2] < options.ground)),
  );
}

/** Solves, and holds every output to the manual's bounds. Returns the solution, and the shares of those bounds that it used. */
export function expectSolved(problem, tolerance, count = 60) {
  const { conditions, options = {}, exact, fluxes = [] } = problem;
  const u = solveLaplace(conditions, { ...options, tolerance });
  const targets = targetsOf(problem, count);
  const values = targets.map(exact.value);
  const slopes = targets.flatMap(exact.gradient);
  // The exact formulas have rounding of their own.
  const size = largest(values);
  const error = largestError(u.evaluate(targets), values);
  const shares = { value: error / (tolerance * size), estimate: error / (2 * u.errorEstimate + 1e-13 * size) };
  shares.slack = u.errorEstimate / (100 * error + 1e-11 * size);
  shares.at = Math.abs(u.at(targets[0]) - values[0]) / (tolerance * size);
  shares.gradient = largestError(u.gradient(targets), slopes) / (100 * tolerance * largest(slopes));
  conditions.forEach(({ boundary, permittivity }, boundaryIndex) => {
    if (permittivity) return;
    const point = boundary.point([1, 2]);
    const inward =
      options.side !== "exterior" && conditions.every((other) => boundary.contains(other.boundary.point([1, 2])))
        ? -1
        : 1;
    const [value, slope] = u.normalSeries([1, 2], 2, { boundaryIndex });
    const expected = inward * dot(exact.gradient(point), boundary.normal([1, 2]));
    shares[`trace ${boundaryIndex}`] =
      largestError([value, u.at(point)], [0, 0].fill(exact.value(point))) / (tolerance * size);
    shares[`slope ${boundaryIndex}`] = Math.abs(slope - expected) / (100 * tolerance * largest(slopes));
    const flux = fluxes[boundaryIndex];
    if (flux === undefined) return;
    const allowed = tolerance * Math.max(Math.abs(flux), 4 * Math.PI * size);
    shares[`flux ${boundaryIndex}`] = Math.abs(u.flux(boundaryIndex) - flux) / allowed;
    if (conditions.some((other) => other.permittivity)) return;
    const integral = u.integrate(({ gradient, normal }) => dot(gradient, normal), boundaryIndex);
    shares[`integral ${boundaryIndex}`] = Math.abs(integral - flux) / allowed;
  });
  expect(Object.entries(shares).filter(([, share]) => !(share <= 1))).toEqual([]);
  return { u, shares };
}
