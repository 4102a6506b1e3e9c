import { describe, expect, test } from "vitest";
import { heightOver } from "../../src/kernels/bends.js";
import { panelBlock, RESPONSE_SIZE } from "../../src/kernels/panel-blocks.js";
import { PANEL_TO_PANEL, panelMoments, panelSums, panelSumsWork } from "../../src/kernels/panel-sums.js";
import { MOST_ORDER, PANEL_END, PANEL_SIZE } from "../../src/kernels/panels.js";
import { evaluateSided, NOT_READY, OUTSIDE } from "../../src/kernels/sided-cells.js";
import { buildPanelTree, expansionsFor, planPairs } from "../../src/plane/multipole/panel-tree.js";
import { onBothBackends } from "../support/backends.js";
import { range, relativeError } from "../support/measure.js";
import { noise } from "../support/random.js";

/** Panels of every order that shrink along a spiral. Every third is bent, and densities fall as resolved ones do. */
function spiral(count) {
  const vertex = (k) => [0.4 * 0.8 ** k * Math.cos(0.5 * k), 0.4 * 0.8 ** k * Math.sin(0.5 * k), 0, 0];
  const bends = noise(6).map((x) => 0.02 * x);
  const [records, samples, terms, transforms, firstSamples] = [[], [], [], [], []];
  for (const k of range(count)) {
    const [a, b, order, bendTerms] = [vertex(k), vertex(k + 1), 1 + ((7 * k) % MOST_ORDER), k % 3 === 0 ? 3 : 0];
    const [x, y] = [(b[0] - a[0]) / 2, (b[1] - a[1]) / 2];
    firstSamples.push(samples.length / 4);
    records.push(...a, ...b, x, y, Math.log(Math.hypot(x, y)), order, terms.length, samples.length / 4);
    records.push(0, bendTerms, 0.02 * bendTerms, bendTerms ? transforms.length : -1);
    const falling = (seed) => noise(2 * order + 2, seed).map((value, i) => value * 0.3 ** (i >> 1));
    terms.push(...falling(k + 1));
    if (bendTerms) for (const shape of range(order + 1)) transforms.push(...falling(shape + 1));
    for (const i of range(2 * order + 1)) {
      const before = (2 * i + 1) / (2 * order + 1);
      const [along, height] = [i <= order ? before : before - 2, heightOver(bends, 0, bendTerms, before, 2 - before)];
      samples.push(along * x - height * y, along * y + height * x, i <= order ? 0 : PANEL_END, i % 2);
    }
  }
  return {
    ...buildPanelTree(Float64Array.from(records), bends, new Float64Array(4 * count)),
    samples: Float64Array.from(samples),
    terms: Float64Array.from(terms),
    transforms: Float64Array.from(transforms),
    logs: noise(count, 5).map((x, k) => (k % 4 === 1 ? 0 : x)),
    firstSamples,
  };
}

describe.each([
  [1, 1e-15],
  [2, 1e-6],
  [7, 1e-9],
  [40, 1e-15],
])("%i panels at precision %d", (count, precision) => {
  const mesh = spiral(count);
  const { panels, bends, samples, clusters, links, terms, logs, transforms, firstSamples } = mesh;
  const { rule, nodes: m, terms: p } = expansionsFor(precision);
  const size = 2 * count - 1;

  function sums(pairs, level) {
    const out = new Float64Array(samples.length);
    const work = new Float64Array(panelSumsWork(size, m, p)).fill(NaN);
    panelSums(
      panels,
      bends,
      samples,
      level,
      clusters,
      links,
      size,
      pairs,
      pairs.length / 3,
      rule,
      m,
      p,
      terms,
      logs,
      work,
      out,
    );
    return out;
  }

  test("the moments match their twins", () => {
    onBothBackends(() => {
      const [charges, moments] = [new Float64Array(2 * m * count), new Float64Array((2 * p + 2) * size)];
      panelMoments(panels, clusters, links, size, rule, m, p, terms, logs, charges, moments);
      return [...charges, ...moments];
    });
  });

  test("the sums match their twins at each level, and the sum over all pairs of panels", () => {
    const pairs = planPairs(mesh);
    if (count === 40) expect(new Set(pairs.filter((_, i) => i % 3 === 0)).size).toBe(4);
    onBothBackends(() => sums(pairs, 0));
    const fast = onBothBackends(() => sums(pairs, 1));
    const leaves = range(size).filter((c) => links[3 * c + 2] >= 0);
    const direct = sums(Int32Array.from(leaves.flatMap((t) => leaves.flatMap((s) => [PANEL_TO_PANEL, t, s]))), 1);
    const realParts = (values) => values.filter((_, i) => i % 2 === 0);
    expect(relativeError(realParts(fast), realParts(direct))).toBeLessThan(Math.max(precision, 1e-13));
  });

  test.each([0, 1, 2, 3, 9])("a block of %i rows matches its twin", (rowCount) => {
    const targets = range(2 * rowCount, (i) => {
      const k = i % count;
      if (i % 5 === 4) return [...noise(2, i), 0, 0, 0, 0, -1, 0];
      const s = 4 * (firstSamples[k] + (i % 3));
      const anchor = PANEL_SIZE * k + samples[s + 2];
      return [...panels.subarray(anchor, anchor + 4), samples[s], samples[s + 1], k, i % 2 ? 1 : -1];
    });
    const rows = Int32Array.from(range(rowCount + 1, (row) => 2 * row));
    const entries = noise(6 * rowCount).map((x, i) => (i % 3 === 0 ? i / 3 : x));
    const atoms = range(count).flatMap((k) =>
      range(2 + ((7 * k) % MOST_ORDER), (shape) => [
        k,
        shape,
        (k + shape) % 5,
        Math.cos(k) * 0.3 ** shape,
        (k % 2) * 0.3 ** shape,
      ]),
    );
    const [flatTargets, flatAtoms] = [targets, atoms].map((list) => Float64Array.from(list.flat()));
    onBothBackends(() => {
      const [work, out] = [RESPONSE_SIZE * targets.length, 5 * rowCount].map((n) => new Float64Array(n).fill(NaN));
      panelBlock(
        panels,
        bends,
        transforms,
        rule,
        m,
        flatTargets,
        targets.length,
        rows,
        entries,
        rowCount,
        flatAtoms,
        atoms.length,
        5,
        work,
        out,
      );
      return out;
    });
  });
});

test.each([0, 1, 2, 3, 500])("cells with two sides match their twins at %i targets", (m) => {
  const whole = [-0.5, -0.5, 1.4, 6, 0, 0, ...noise(12, 1)];
  const cut = (x, y, right) => [
    x,
    y,
    2.8,
    8,
    right,
    3,
    0.6,
    0.8,
    0.05,
    -0.05,
    0.1,
    -0.2,
    0.3,
    ...noise(16 + 2 * right),
  ];
  const parts = [whole, cut(0.25, 0.25, 4), cut(0.75, 0.25, 0)];
  const entry = (k) => -2 - parts.slice(0, k).flat().length;
  const tree = Int32Array.of(1, entry(0), OUTSIDE, NOT_READY, 5, entry(1), entry(2), OUTSIDE, NOT_READY);
  const [settings, records] = [Float64Array.of(1.1, -1, -1, 2 ** 29), Float64Array.from(parts.flat())];
  const targets = noise(2 * m, 3).map((x, i) => (i === 10 ? NaN : x));
  for (const components of [1, 2])
    onBothBackends(() => {
      const [out, left] = [new Float64Array(components * m), new Int32Array(m)];
      const listed = left.subarray(0, evaluateSided(settings, tree, records, targets, m, components, out, left));
      for (const i of listed) out.fill(100, components * i, components * (i + 1));
      return out.map((value) => (Number.isNaN(value) ? -100 : value));
    }, 1e-15);
});
