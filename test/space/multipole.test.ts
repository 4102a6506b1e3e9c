import fc from "fast-check";
import { expect, test } from "vitest";
import { harmonicEvaluator, scaleDegrees, turningRates } from "../../src/numerics/harmonics.js";
import { anglesOf } from "../../src/numerics/rotation.js";
import { analyze, gaussGrid, nodeDirections } from "../../src/numerics/sphere-grid.js";
import { along, cross, dot, length, times, tripleAt, unit } from "../../src/numerics/triples.js";
import { Coupling, SourceField } from "../../src/space/multipole/sums.js";
import { onBothBackends } from "../support/backends.js";
import { largestError, range, relativeError } from "../support/measure.js";
import { noise } from "../support/random.js";

const ROUNDING = 2e-14;
const shell = (centre, radius, degrees) => ({ centre, radius, degrees });
const sizeOf = (group) => (group.points ? group.points.length / 3 : group.degrees ** 2);
const strengthsOf = (groups, seed = 1) => groups.map((group, k) => noise(sizeOf(group), seed + k));
const flat = (received) => received.flatMap(({ value, slope }) => [...value, ...slope]);

/** Points on a sphere, crowded towards its top if `grading` is above 1. */
function swarm(centre, radius, count, grading = 1) {
  const points = range(count, (i) => {
    const theta = Math.PI * (Math.acos(1 - (2 * i + 1) / count) / Math.PI) ** grading;
    const phi = 2.399963 * i;
    return along(centre, radius, [Math.sin(theta) * Math.cos(phi), Math.sin(theta) * Math.sin(phi), Math.cos(theta)]);
  });
  return { points: Float64Array.from(points.flat()) };
}

/** The value and the gradient at a point, term by term, and their sizes without cancellation. */
function direct(groups, strengths, point) {
  const sum = { value: 0, gradient: [0, 0, 0], size: 0, steepness: 0 };
  groups.forEach(({ points, centre, radius }, k) => {
    const own = strengths[k];
    if (points) {
      for (let j = 0; j < own.length; j++) {
        const offset = along(point, -1, tripleAt(points, 3 * j));
        const r = length(offset);
        if (r === 0) continue;
        sum.value += own[j] / r;
        sum.gradient = along(sum.gradient, -own[j] / r ** 3, offset);
        sum.size += Math.abs(own[j]) / r;
        sum.steepness += Math.abs(own[j]) / r ** 2;
      }
      return;
    }
    const offset = along(point, -1, centre);
    const [r, p] = [length(offset), unit(offset)];
    const power = (l) => (r < radius ? l : -l - 1);
    const series = scaleDegrees(own, (l) => (r / radius) ** power(l));
    const radial = scaleDegrees(series, power);
    const [value, slope, ...turning] = harmonicEvaluator([series, radial, ...turningRates(series)])(
      Float64Array.from(p),
    );
    sum.value += value;
    sum.gradient = along(sum.gradient, 1 / r, along(cross(turning, p), slope, p));
    for (let i = 0; i < own.length; i++) {
      sum.size += Math.abs(series[i]) / Math.sqrt(4 * Math.PI);
      sum.steepness += Math.abs(radial[i]) / Math.sqrt(4 * Math.PI) / r;
    }
  });
  return sum;
}

/** Holds about 40 of the points to the promise. */
function expectField(groups, strengths, points, values, gradients, precision) {
  for (let i = 0; i < values.length; i += Math.ceil(values.length / 40)) {
    const { value, gradient, size, steepness } = direct(groups, strengths, tripleAt(points, 3 * i));
    expect(Math.abs(values[i] - value)).toBeLessThanOrEqual((precision + ROUNDING) * size);
    expect(largestError(tripleAt(gradients, 3 * i), gradient)).toBeLessThanOrEqual((precision + ROUNDING) * steepness);
  }
}

function expectSourceField(groups, strengths, points, precision) {
  const both = onBothBackends(() => {
    const field = new SourceField(groups, strengths, precision);
    return [...field.evaluate(points, false), ...field.evaluate(points, true)];
  });
  expectField(groups, strengths, points, both.slice(0, points.length / 3), both.slice(points.length / 3), precision);
}

/** Checks target k. A shell's series come from a quadrature of the direct sum on `latitudes` rings. */
function expectReceived(sources, strengths, targets, received, k, precision, latitudes = 24) {
  const others = (list) => list.filter((_, j) => j !== k);
  const { points, centre, radius, degrees } = targets[k];
  const { value, slope } = received[k];
  if (points) return expectField(others(sources), others(strengths), points, value, slope, precision);
  const grid = gaussGrid(latitudes);
  const normals = nodeDirections(grid);
  const samples = range(normals.length / 3, (i) => {
    const normal = times(radius, tripleAt(normals, 3 * i));
    const sum = direct(others(sources), others(strengths), along(centre, 1, normal));
    return [sum.value, dot(sum.gradient, normal), sum.size, radius * sum.steepness];
  });
  [value, slope].forEach((series, j) => {
    const exact = analyze(
      Float64Array.from(samples, (sample) => sample[j]),
      grid,
      degrees,
    );
    const size = Math.max(...samples.map((sample) => sample[j + 2]));
    expect(largestError(series, exact)).toBeLessThanOrEqual((precision + ROUNDING) * size);
  });
}

/** The series on a shell of 1 / |x − y|, and of R ∂/∂r of it, from Legendre's generating function. */
function seriesOfCharge({ centre, radius, degrees }, y) {
  const offset = along(y, -1, centre);
  const [r, p] = [length(offset), unit(offset)];
  // 4π Y_lm(p) / (2l + 1), by the recurrence of the normalised Legendre functions.
  const [theta, phi] = anglesOf(p);
  const zonal = new Float64Array(degrees * degrees);
  for (let m = 0, sectoral = 1; m < degrees; m++, sectoral *= Math.sin(theta) * Math.sqrt(1 - 0.5 / m)) {
    for (let l = m, now = sectoral, before = 0; l < degrees; l++) {
      const size = now * Math.sqrt(((m ? 8 : 4) * Math.PI) / (2 * l + 1));
      zonal[l * (l + 1) - m] = size * Math.sin(m * phi);
      zonal[l * (l + 1) + m] = size * Math.cos(m * phi);
      const next = ((2 * l + 1) * p[2] * now - Math.sqrt(l * l - m * m) * before) / Math.sqrt((l + 1) ** 2 - m * m);
      [now, before] = [next, now];
    }
  }
  const [near, far] = [Math.min(r, radius), Math.max(r, radius)];
  const value = scaleDegrees(zonal, (l) => (near / far) ** l / far);
  return { value, slope: scaleDegrees(value, (l) => (r > radius ? l : -l - 1)) };
}

const SLANT = unit([0.3, -0.5, 0.4]);

test.each([
  ["apart", 2.003, 1, 0.9],
  ["apart and unequal", 1.0101, 0.01, 0.9],
  ["nested", 0.497, 0.5, 0.9],
  ["concentric", 0, 0.997, 0.9],
])("two shells of 384 degrees, %s, pass on the fields of their image charges", (name, distance, radius, depth) => {
  const shells = [shell([0, 0, 0], 1, 384), shell(times(distance, SLANT), radius, 384)];
  const nested = distance < 1;
  // Each shell carries the field of a charge behind it, close to the gap.
  const charges = [
    times(nested ? 1 / depth : depth, SLANT),
    times(distance + (nested ? depth : -depth) * radius, SLANT),
  ];
  const strengths = shells.map((own, k) => seriesOfCharge(own, charges[k]).value);
  const received = new Coupling(shells, shells, 1e-15).apply(strengths, false);
  shells.forEach((own, k) => {
    const { value, slope } = seriesOfCharge(own, charges[1 - k]);
    expect(relativeError(received[k].value, value)).toBeLessThan(1e-12);
    expect(relativeError(received[k].slope, slope)).toBeLessThan(1e-10);
  });
});

test("shells that nearly touch receive each other's top degrees by Green's reciprocity", () => {
  const shells = [shell([0, 0, 0], 1, 150), shell(times(1.503, SLANT), 0.5, 90), shell(times(0.197, SLANT), 0.8, 120)];
  const [u, v] = [strengthsOf(shells, 1), strengthsOf(shells, 7)];
  const coupling = new Coupling(shells, shells, 1e-15);
  const energy = (given, charged) =>
    coupling.apply(given, false).reduce((sum, { value }, k) => {
      const density = scaleDegrees(charged[k], (l) => (2 * l + 1) * shells[k].radius);
      return density.reduce((own, term, i) => own + term * value[i], sum);
    }, 0);
  expect(energy(u, v) / energy(v, u)).toBeCloseTo(1, 11);
  onBothBackends(() => flat(coupling.apply(u, false)), 1e-12);
});

test.each([1e-4, 1e-9, 1e-15])("shells and swarms, nested and of all sizes, are coupled to %s", (precision) => {
  const sources = [
    shell([0, 0, 0], 20, 5),
    shell([0, 0, 0], 1, 6),
    shell([0, 0, 0], 0.3, 4),
    shell([0, 0, -4], 1e-6, 7),
    swarm([0, 0, 0], 3, 500, 3),
    swarm([4, 1, 0], 1e-3, 400),
    { points: new Float64Array(0) },
    swarm([0, 1, 70], 5, 300),
  ];
  const targets = sources.slice(0, 7).with(4, swarm([0, 0, 0], 3, 333));
  const strengths = strengthsOf(sources);
  const coupling = new Coupling(sources, targets, precision);
  onBothBackends(() => flat(coupling.apply(strengths, true)), 1e-12);
  const received = coupling.apply(strengths, true);
  // The direct sum rounds the points of the tiny shell, so it is checked as a source only.
  for (const k of [0, 1, 2, 4, 5]) expectReceived(sources, strengths, targets, received, k, precision, 18);
  expect(coupling.apply(strengths, false)[4]).toEqual({ value: received[4].value, slope: new Float64Array(0) });
});

test("a shell within the last points of a swarm and round the others receives both kinds of series", () => {
  const charges = range(30, (i) => times(i % 2 ? 0.997 - i / 40 : 1.003 + i / 40, unit(noise(3, i + 1))));
  const groups = [shell([0, 0, 0], 1, 20), { points: Float64Array.from(charges.flat()) }];
  const strengths = strengthsOf(groups);
  const actual = onBothBackends(() => flat(new Coupling(groups, [groups[0]], 1e-14).apply(strengths, false)));
  const parts = charges.map((y) => flat([seriesOfCharge(groups[0], y)]));
  const exact = actual.map((_, i) => parts.reduce((sum, part, j) => sum + strengths[1][j] * part[i], 0));
  expect(relativeError(actual, exact)).toBeLessThan(1e-12);
});

test("a lattice of shells, where clusters stand in for them, meets the precision", () => {
  const shells = range(512, (i) => shell([3 * (i & 7), 3 * ((i >> 3) & 7), 3 * (i >> 6)], 1, 5));
  const strengths = strengthsOf(shells);
  // Half of the shells are sources alone. Small swarms inside the others stand for them as targets.
  const targets = shells.slice(0, 256).map((own, k) => (k % 2 ? own : swarm(own.centre, 1, 3)));
  const received = new Coupling(shells, targets, 1e-6).apply(strengths, true);
  for (const k of [0, 100, 218]) expectReceived(shells, strengths, targets, received, k, 1e-6);
  const exact = new Coupling(shells, targets, 1e-15).apply(strengths, true);
  expect(relativeError(flat(received), flat(exact))).toBeLessThan(1e-6);
});

test("a group's own source is left out even where its target lies elsewhere", () => {
  const sources = range(12, (k) => swarm([k, 0, 0], 0.1, 40));
  const targets = range(12, (k) => swarm([100, k, 0], 0.1, 40));
  const strengths = strengthsOf(sources);
  const received = new Coupling(sources, targets, 1e-8).apply(strengths, true);
  for (const k of targets.keys()) expectReceived(sources, strengths, targets, received, k, 1e-8);
});

test("the field of random shells and graded swarms meets the precision near them, in them and far away", () => {
  const property = fc.property(fc.integer({ min: 1, max: 1e6 }), fc.integer({ min: 4, max: 15 }), (seed, digits) => {
    const groups = range(6, (k) => {
      const [x, y, z, size, count] = noise(5, seed + k);
      const radius = 10 ** (2 * size - 1.5);
      return k % 2
        ? shell([x, y, z], radius, Math.round(14 + 10 * count))
        : swarm([x, y, z], radius, Math.round(900 + 800 * count), 1 + k);
    });
    const points = noise(3 * 3000, seed).map((x, i) => (i < 900 ? x * 10 ** (Math.floor(i / 3) / 15) : 1.5 * x));
    expectSourceField(groups, strengthsOf(groups, seed), points, 10 ** -digits);
  });
  fc.assert(property, { numRuns: 6 });
});

test.each([1e-4, 1e-7, 1e-12])(
  "one charge among thousands of zeros, where nothing averages out, meets %s everywhere",
  (precision) => {
    const { points } = swarm([0, 0, 0], 1, 6000, 2);
    for (const index of [0, 1234, 5999]) {
      const charges = new Float64Array(6000).map((_, i) => +(i === index));
      const field = new SourceField([{ points }], [charges], precision);
      const [values, gradients] = [field.evaluate(points, false), field.evaluate(points, true)];
      const errors = range(6000, (i) => {
        const offset = along(tripleAt(points, 3 * i), -1, tripleAt(points, 3 * index));
        const r = length(offset);
        if (r === 0) return Math.abs(values[i]);
        return Math.max(
          Math.abs(r * values[i] - 1),
          length(along(times(r * r, tripleAt(gradients, 3 * i)), 1 / r, offset)),
        );
      });
      expect(Math.max(...errors)).toBeLessThan(precision);
    }
  },
);

test("a field takes one point at a time, on a shell of high degree, at its centre and 1e20 away", () => {
  const groups = [shell([0, 0, 0], 1, 384), shell([0.5, 0, 0], 1, 3), swarm([0, 0, 3], 1, 5000)];
  const strengths = strengthsOf(groups);
  for (const r of [1e-3, 0.999, 1.001, 1.2, 1e20])
    expectSourceField(groups, strengths, Float64Array.from(times(r, SLANT)), 1e-12);
  const alone = new SourceField([groups[0]], strengths, 1e-12);
  const [v00, y, z, x] = strengths[0].map((v) => v / Math.sqrt(4 * Math.PI));
  expect(alone.evaluate(new Float64Array(3), false)[0]).toBeCloseTo(v00, 14);
  expect(largestError(alone.evaluate(new Float64Array(3), true), times(Math.sqrt(3), [x, y, z]))).toBeLessThan(1e-14);
});

test("`divide` decides the side of a point on a shell", () => {
  const gradientWith = (divide) =>
    onBothBackends(() =>
      new SourceField([{ ...shell([0, 0, 0], 1, 1), divide }], [Float64Array.of(Math.sqrt(4 * Math.PI))], 1e-10)
        .evaluate(Float64Array.of(1, 0, 0, 0, 0, 0), true)
        .with(3, 1),
    )[0];
  expect(gradientWith(undefined)).toBeCloseTo(-1, 14);
  expect(gradientWith(1 + 1e-15)).toBeCloseTo(0, 14);
});

test("no sources, no targets, equal points and a point that is not a number do no harm", () => {
  const heap = { points: new Float64Array(3000).fill(0.5) };
  const field = new SourceField([heap], [new Float64Array(1000).fill(1e-3)], 1e-10);
  const points = new Float64Array(3000).map((_, i) => (i === 0 ? NaN : i % 3 ? 0.5 : 2.5));
  const values = field.evaluate(points, false);
  expect(values[0]).toBeNaN();
  expect(largestError(values.subarray(1), new Float64Array(999).fill(0.5))).toBeLessThan(1e-13);
  expect(field.evaluate(new Float64Array(0), true)).toHaveLength(0);
  expect(new SourceField([], [], 1e-6).evaluate(Float64Array.of(1, 2, 3), false)).toEqual(Float64Array.of(0));
  expect(new Coupling([heap], [], 1e-6).apply([noise(1000)], true)).toEqual([]);
});

test.each([1, 7, 8, 9])("%s shells round one, which leave each remainder of a batch, agree with the twin", (count) => {
  const sources = range(count + 1, (k) => shell(times(k && 4 + k, unit(noise(3, k + 1))), 1 - k / 20, 20 + k));
  const axial = [shell([0, 0, 0], 1, 9), shell([0, 0, 3], 1, 6), shell([0, 0, -3], 1, 7)];
  for (const shells of [sources, axial.slice(0, count + 1)]) {
    const strengths = strengthsOf(shells);
    const coupling = new Coupling(shells, [shells[0]], 1e-13);
    onBothBackends(() => flat(coupling.apply(strengths, false)));
    if (shells[0] === axial[0]) expectReceived(shells, strengths, shells, coupling.apply(strengths, false), 0, 1e-13);
  }
});

test("a shell of too many degrees is refused", () => {
  expect(() => new Coupling([shell([0, 0, 0], 1, 513)], [], 1e-6)).toThrow(/512 degrees/);
});
