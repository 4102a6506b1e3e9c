import fc from "fast-check";
import { expect, test } from "vitest";
import { buildClusters } from "../../src/plane/multipole/clusters.js";
import { quadtreeCells } from "../../src/plane/evaluate/quadtree.js";
import { onBothBackends } from "../support/backends.js";
import { range } from "../support/measure.js";
import { noise } from "../support/random.js";

test("clusters match their twins, and hold each point once and within their discs", () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 300 }),
      fc.integer({ min: 2, max: 40 }),
      fc.constantFrom(0, 1, 31),
      (n, leafSize, crowding) => {
        const given = noise(2 * n, n).map((x) => x ** crowding);
        onBothBackends(() => Object.values(buildClusters(given, leafSize)).flatMap((array) => [...array]), 0);
        const { points, order, discs, links } = buildClusters(given, leafSize);
        expect([...order].sort((a, b) => a - b)).toEqual(range(n));
        expect([...points]).toEqual([...order].flatMap((j) => [given[2 * j], given[2 * j + 1]]));
        const excess = range(links.length / 4).flatMap((c) =>
          range(links[4 * c + 3] - links[4 * c + 2], (k) => 2 * (links[4 * c + 2] + k)).map(
            (i) => Math.hypot(points[i] - discs[3 * c], points[i + 1] - discs[3 * c + 1]) - discs[3 * c + 2],
          ),
        );
        expect(Math.max(...excess)).toBeLessThan(1e-15);
      },
    ),
  );
});

test.each([
  [5, false],
  [64, true],
  [101, false],
  [255, true],
])("the quadtree of %i nodes on an ellipse matches its twin, exterior %s", (n, exterior) => {
  const onNodes = (f) => Float64Array.from(range(n, (j) => f((2 * Math.PI * j) / n + 0.1)).flat());
  const sign = exterior ? -1 : 1;
  const nodes = {
    points: onNodes((t) => [0.9 * Math.cos(t), 0.6 * Math.sin(t)]),
    weights: onNodes((t) => [(sign * 0.6 * Math.cos(t)) / n, (sign * 0.9 * Math.sin(t)) / n]),
    exterior,
    sideMargin: 0.01,
    roundingMargin: 1e-13,
  };
  const values = onNodes((t) => [Math.cos(2 * t), sign * Math.sin(2 * t)]);
  const field = { values, atInfinity: 0, offset: 0.3, logs: Float64Array.of(0.1, 0.2, 0.5, -0.3, 0, -1) };
  onBothBackends(() => quadtreeCells(nodes, field, 1e-8).tree, 0);
  onBothBackends(() => quadtreeCells(nodes, field, 1e-8).records, 1e-15);
});
