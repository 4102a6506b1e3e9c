import fc from "fast-check";
import { expect, test } from "vitest";
import { harmonicEvaluator } from "../../src/numerics/harmonics.js";
import { directionFromPole, directionOf, rotateToPole, tilt } from "../../src/numerics/rotation.js";
import { analyze, gaussGrid, nodeDirections, synthesize } from "../../src/numerics/sphere-grid.js";
import { onBothBackends } from "../support/backends.js";
import { largestError, range, relativeError } from "../support/measure.js";
import { noise } from "../support/random.js";

const SIZES = [1, 2, 3, 4, 5, 6, 7, 8, 21];
const angles = fc.tuple(fc.double({ min: 0, max: Math.PI, noNaN: true }), fc.double({ min: -4, max: 4, noNaN: true }));

test("the harmonics of degree below 3 have their closed forms", () => {
  const [x, y, z] = directionOf([0.7, -2.1]);
  const root = Math.sqrt;
  const forms = [1, root(3) * y, root(3) * z, root(3) * x, root(15) * x * y, root(15) * y * z];
  forms.push((root(5) * (3 * z * z - 1)) / 2, root(15) * x * z, (root(15) * (x * x - y * y)) / 2);
  const basis = range(9, (i) => new Float64Array(9).fill(root(4 * Math.PI), i, i + 1));
  const values = onBothBackends(() => harmonicEvaluator(basis)(Float64Array.of(x, y, z)));
  expect(largestError(values, forms)).toBeLessThan(1e-15);
});

test.each(SIZES)("with %i degrees, synthesis agrees with evaluation and analysis undoes it", (n) => {
  const series = noise(n * n);
  const grid = gaussGrid(n);
  const values = onBothBackends(() => synthesize(series, grid));
  for (const count of [0, 1, 2, 3, values.length].filter((count) => count <= values.length)) {
    const direct = onBothBackends(() => harmonicEvaluator([series])(nodeDirections(grid).subarray(0, 3 * count)));
    expect(largestError(direct, values.subarray(0, count))).toBeLessThan(1e-12);
  }
  const back = onBothBackends(() => analyze(values, grid));
  expect(relativeError(back, series)).toBeLessThan(1e-13);
});

test("a rotated series has the values of the original in the rotated frame", () => {
  fc.assert(
    fc.property(fc.constantFrom(...SIZES), angles, angles, (n, local, pole) => {
      const series = noise(n * n);
      const rotated = onBothBackends(() => rotateToPole(series, pole));
      const value = harmonicEvaluator([rotated])(Float64Array.from(directionOf(local)));
      const original = harmonicEvaluator([series])(Float64Array.from(directionFromPole(local, pole)));
      expect(largestError(value, original)).toBeLessThan(1e-12);
    }),
  );
});

test.each([2, 3, 4, 5])("a batch of %i turns as each of its series does", (batch) => {
  const series = noise(81 * batch);
  const turned = onBothBackends(() => tilt(series, 1.1, batch));
  for (const b of range(batch)) {
    const column = (values) => values.filter((_, i) => i % batch === b);
    expect(largestError(column(turned), tilt(column(series), 1.1))).toBeLessThan(1e-14);
  }
});
