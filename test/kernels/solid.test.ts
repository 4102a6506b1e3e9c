import fc from "fast-check";
import { expect, test } from "vitest";
import { fitSurface } from "../../src/geometry/surfaces/fit-surface.js";
import { evaluateOctree } from "../../src/kernels/octree.js";
import { layerGradientSum, layerSum } from "../../src/kernels/sums3d.js";
import { harmonicEvaluator } from "../../src/numerics/harmonics.js";
import { directionOf } from "../../src/numerics/rotation.js";
import { toroidalFunctions } from "../../src/numerics/toroidal.js";
import { Links } from "../../src/space/evaluate/links.js";
import { Patches } from "../../src/space/evaluate/patches.js";
import { sumOverPatches } from "../../src/space/evaluate/quadrature.js";
import { FieldTable } from "../../src/space/evaluate/table.js";
import { Voxels } from "../../src/space/evaluate/voxels.js";
import { addField, addSources, emptyExpansion, Samples, solidRecurrence } from "../../src/space/multipole/expansion.js";
import { onBothBackends } from "../support/backends.js";
import { onSphere } from "../support/fields.js";
import { largestError, range, relativeError } from "../support/measure.js";
import { noise } from "../support/random.js";
import { lopsidedPosition } from "../support/shapes.js";

const lopsided = fitSurface("surface", lopsidedPosition);
const directions = onSphere(40).map(directionOf);

/** Points at signed heights above the surface, in its own frame. */
function above(heightOf) {
  return onSphere(40).map((parameter, j) => {
    const normal = lopsided.normal(parameter);
    return lopsided.chartAt(directions[j]).point.map((x, k) => x + heightOf(j) * normal[k]);
  });
}

test.each([false, true])(
  "an expansion of random sources gives their sum and its gradient; outgoing: %s",
  (outgoing) => {
    const sources = noise(8 * 12).map((x, i) => (i < 12 && !outgoing ? x + 9 : x));
    const points = noise(3 * 7, 2).map((x, i) => (i % 3 === 0 && outgoing ? x + 9 : x));
    const targets = new Float64Array(28).map((_, i) => (i % 4 === 3 ? 0 : points[i - (i >> 2)]));
    for (const gradients of [false, true]) {
      const exact = new Float64Array(gradients ? 21 : 7);
      (gradients ? layerGradientSum : layerSum)(sources, 12, targets, 7, exact);
      const found = onBothBackends(() => {
        const expansion = emptyExpansion({ centre: [0.1, -0.2, 0.3], radius: 2, outgoing }, 24);
        const out = new Float64Array(exact.length);
        addSources(expansion, sources, 24);
        addField(expansion, points, gradients, out);
        return out;
      });
      expect(relativeError(found, exact)).toBeLessThan(1e-12);
    }
  },
);

test.each([41, 60])("%i samples of a harmonic cubic are fitted by degree 3", (count) => {
  const cubic = ([x, y, z]) => x * y * z + x * x - z * z + y;
  const points = noise(3 * count);
  const [degree, value] = onBothBackends(() => {
    const samples = new Samples({ centre: [0.1, 0, 0], radius: 2 });
    for (let i = 0; i < points.length; i += 3) samples.addValue(points, i, cubic(points.subarray(i, i + 3)));
    samples.addChange([0, 0.5, 0], 0.5 * (points.at(-3) * points.at(-1) + 1));
    const { expansion } = samples.fit(5, 1e-12);
    const out = new Float64Array(1);
    addField(expansion, Float64Array.of(0.3, 0.4, 0.5), false, out);
    return [expansion[4], out[0]];
  });
  expect([degree, value]).toEqual([3, expect.closeTo(cubic([0.3, 0.4, 0.5]), 13)]);
});

test.each([0, 1])("the descent of an octree matches its twin; gradients: %i", (gradients) => {
  const tree = new Links();
  const first = tree.divide(0);
  [1, first + 2, tree.divide(first + 5) + 3].forEach((link, k) => {
    const leaf = emptyExpansion({ centre: [0, 0, 0], radius: 1, outgoing: k === 0 }, 3 + k);
    addSources(leaf, noise(32, k + 1), 3 + k);
    tree.attach(link, leaf);
  });
  const { links, expansions } = tree.arrays();
  onBothBackends(() => {
    const [out, missed] = [new Float64Array(gradients ? 900 : 300), new Int32Array(300)];
    const count = evaluateOctree(
      links,
      expansions,
      solidRecurrence(),
      0.9,
      noise(900),
      noise(300, 2),
      300,
      gradients,
      out,
      missed,
    );
    return [...out.map((value) => (Number.isNaN(value) ? 7 : value)), ...missed.subarray(0, count)];
  });
});

test("a table gives its series to rounding", () => {
  const fields = [noise(81), noise(16, 2)];
  const packed = Float64Array.from(directions.flat());
  const found = onBothBackends(() => new FieldTable(fields).at(packed));
  expect(relativeError(found, harmonicEvaluator(fields)(packed))).toBeLessThan(1e-14);
});

test("the side test gives each height to within a factor of 2", () => {
  const heightOf = (j) => (j % 2 ? 1 : -1) * 0.01 * 10 ** -(j % 11);
  const voxels = new Voxels(lopsided);
  const heights = onBothBackends(() => {
    const depths = new Float64Array(directions.length);
    voxels.locate(Float64Array.from(above(heightOf).flat()), 1, 0, depths, new Float64Array(3 * depths.length));
    return depths;
  }, 1e-12);
  heights.forEach((height, j) => expect(Math.abs(Math.log2(height / heightOf(j)))).toBeLessThan(1));
});

test("adaptive quadrature meets Gauss' law on both sides, down to 1e-4 from the surface", () => {
  const heightOf = (j) => (j % 2 ? 1 : -1) * 10 ** -(1 + (j % 7) / 2);
  const targets = Float64Array.from(above(heightOf).flatMap((point) => [...point, 0]));
  const layer = { density: Float64Array.of(Math.sqrt(4 * Math.PI)), mix: { double: 1, single: 0 } };
  const [values, gradients] = [false, true].map((wanted) =>
    onBothBackends(() => {
      const patches = new Patches({
        ...layer,
        surface: lopsided.data,
        sizes: { density: 1 },
        allowed: { negligible: 1e-12 },
      });
      return [1, ...sumOverPatches(patches, patches.roots, targets, wanted)];
    }, 1e-7).slice(1),
  );
  expect(
    largestError(
      values,
      range(directions.length, (j) => (j % 2) - 1),
    ),
  ).toBeLessThan(1e-11);
  expect(
    largestError(
      gradients,
      gradients.map(() => 0),
    ),
  ).toBeLessThan(1e-7);
});

test("the toroidal functions are the Fourier modes of 1 / r round a ring", () => {
  const property = fc.property(fc.integer({ min: -30, max: 30 }), fc.integer({ min: 2, max: 40 }), (tenths, count) => {
    const delta = 10 ** (tenths / 10);
    const [values, steps] = [new Float64Array(count), new Float64Array(count)];
    toroidalFunctions(delta, values, steps);
    const term = (m, phi) => (Math.cos(m * phi) * Math.PI) / 1024 / Math.sqrt(2 * delta + 4 * Math.sin(phi / 2) ** 2);
    const exact = range(count, (m) => range(1024, (j) => term(m, (Math.PI * j) / 512)).reduce((a, b) => a + b));
    expect(relativeError(values, exact)).toBeLessThan(1e-13);
    expect(
      largestError(
        steps,
        exact.map((value, m) => value - exact[Math.abs(m - 1)]),
      ),
    ).toBeLessThan(1e-13);
  });
  fc.assert(property, { numRuns: 40 });
});
