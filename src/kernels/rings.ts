// The rotated quadrature for `count` equally spaced targets on one latitude.
//
// As the target moves round its latitude, node (s, t) of its rotated grid moves round a ring of constant polar angle,
// so one FFT gives the surface at that node for every target. The ring's Fourier modes are interpolated in the polar
// angle from a table. Nodes t and −t lie on the same ring.
//
// table    each row has the surface as [mode −order … order][pair] complex, with two real fields to a pair: (x, y),
//          (z, Nz), (Nx, Ny). N is the normal times the area element. For the sums, `densityModes` complex c_m follow,
//          with μ = Re Σ c_m exp(imφ). Row r + TAPS/2 − 1 is r steps from the pole.
// rings    for each circle s and each t from 0 to count/2: the polar angle in rows, then cos and sin of the azimuth
// weights  one for each circle
// work     24·count doubles, and one table row

import { smoothFftTwin } from "./fft.js";
import { defineKernel } from "./kernel.js";

export const TAPS = 12;
/** 1 / Π (j − k) over k ≠ j, for the nodes 0 to 11. */
const LAGRANGE = [
  -1 / 39916800,
  1 / 3628800,
  -1 / 725760,
  1 / 241920,
  -1 / 120960,
  1 / 86400,
  -1 / 86400,
  1 / 120960,
  -1 / 241920,
  1 / 725760,
  -1 / 3628800,
  1 / 39916800,
];
/** A surface with no higher order than this is summed round a ring faster than it is transformed. */
const FEW_ORDERS = 2;
const taps = new Float64Array(TAPS);

/** The weights of TAPS consecutive samples for a point `fraction` of a step past the sixth. The array is reused. */
export function lagrangeTaps(fraction: number): Float64Array {
  const x = fraction + (TAPS / 2 - 1);
  for (let j = 0, product = 1; j < TAPS; product *= x - j, j++) taps[j] = product * LAGRANGE[j];
  for (let j = TAPS - 1, product = 1; j >= 0; product *= x - j, j--) taps[j] *= product;
  return taps;
}

/** The row of a table at a position that is counted in rows, by Lagrange's formula on TAPS rows. */
export function interpolateRows(table: Float64Array, position: number, modes: Float64Array, width: number): void {
  const row = position | 0;
  const w = lagrangeTaps(position - row);
  modes.fill(0, 0, width);
  for (let j = 0; j < TAPS; j += 4) {
    const w0 = w[j];
    const w1 = w[j + 1];
    const w2 = w[j + 2];
    const w3 = w[j + 3];
    for (let k = 0, p = (row + j) * width; k < width; k++, p++) {
      modes[k] += w0 * table[p] + w1 * table[p + width] + (w2 * table[p + 2 * width] + w3 * table[p + 3 * width]);
    }
  }
}

class RingSampler {
  readonly targets: Float64Array;
  readonly ring: Float64Array;
  private readonly spare: Float64Array;
  private readonly secondSpare: Float64Array;
  private readonly modes: Float64Array;

  constructor(
    private readonly table: Float64Array,
    private readonly order: number,
    private readonly densityModes: number,
    private readonly count: number,
    private readonly roots: Float64Array,
    work: Float64Array,
  ) {
    [this.targets, this.ring, this.spare] = [0, 1, 2].map((k) =>
      work.subarray(8 * count * k, 8 * count * k + (densityModes > 0 ? 8 : 6) * count),
    );
    this.secondSpare = this.spare.subarray(2 * count);
    this.modes = work.subarray(24 * count, 24 * count + 12 * order + 6 + 2 * densityModes);
  }

  /** Calls `visit` with `ring` holding the fields at each node (s, t) for every target. */
  sweep(position: number, rings: Float64Array, circles: number, visit: (s: number, t: number) => void): void {
    interpolateRows(this.table, position, this.modes, this.modes.length);
    this.sample(1, 0, this.targets);
    for (let s = 0, node = 0; s < circles; s++) {
      for (let t = 0; 2 * t <= this.count; t++, node += 3) {
        interpolateRows(this.table, rings[node], this.modes, this.modes.length);
        this.sample(rings[node + 1], rings[node + 2], this.ring);
        visit(s, t);
        if (t === 0 || 2 * t === this.count) continue;
        this.sample(rings[node + 1], -rings[node + 2], this.ring);
        visit(s, this.count - t);
      }
    }
  }

  /** As `sample`, with the surface summed term by term, and a transform for the density alone. */
  private sampleFewOrders(stepCos: number, stepSin: number, out: Float64Array): void {
    const { modes, order, densityModes, count, roots, spare } = this;
    const size = out.length / count;
    spare.fill(0, 0, 2 * count);
    for (let m = 0, cos = 1, sin = 0; m < Math.max(order + 1, densityModes); m++) {
      for (let f = 0; f < 6 && m > 0 && m <= order; f += 2) {
        const ahead = 6 * (order + m) + f;
        const behind = 6 * (order - m) + f;
        const evenRe = modes[ahead] + modes[behind];
        const evenIm = modes[ahead + 1] + modes[behind + 1];
        const oddRe = modes[behind + 1] - modes[ahead + 1];
        const oddIm = modes[ahead] - modes[behind];
        const aRe = evenRe * cos + oddRe * sin;
        const aIm = evenIm * cos + oddIm * sin;
        const bRe = oddRe * cos - evenRe * sin;
        const bIm = oddIm * cos - evenIm * sin;
        for (let p = f, root = 0; p < out.length; p += size) {
          out[p] = (m === 1 ? modes[6 * order + f] : out[p]) + (aRe * roots[root] + bRe * roots[root + 1]);
          out[p + 1] = (m === 1 ? modes[6 * order + f + 1] : out[p + 1]) + (aIm * roots[root] + bIm * roots[root + 1]);
          for (root += 2 * m; root >= 2 * count;) root -= 2 * count;
        }
      }
      if (m < densityModes) {
        const mode = 12 * order + 6 + 2 * m;
        spare[2 * (m % count)] += modes[mode] * cos - modes[mode + 1] * sin;
        spare[2 * (m % count) + 1] += modes[mode + 1] * cos + modes[mode] * sin;
      }
      const next = cos * stepCos - sin * stepSin;
      sin = cos * stepSin + sin * stepCos;
      cos = next;
    }
    if (densityModes === 0) return;
    smoothFftTwin(spare, count, 1, 1, roots, this.secondSpare);
    for (let k = 0; k < count; k++) out[8 * k + 6] = spare[2 * k];
  }

  private sample(stepCos: number, stepSin: number, out: Float64Array): void {
    const { modes, order, densityModes, count } = this;
    if (order > 0 && order <= FEW_ORDERS) return this.sampleFewOrders(stepCos, stepSin, out);
    const size = out.length / count;
    const add = (slot: number, mode: number, cos: number, sin: number): void => {
      out[slot] += modes[mode] * cos - modes[mode + 1] * sin;
      out[slot + 1] += modes[mode + 1] * cos + modes[mode] * sin;
    };
    out.fill(0);
    for (let m = 0, cos = 1, sin = 0; m < Math.max(order + 1, densityModes); m++) {
      const ahead = (m % count) * size;
      const behind = ((count - (m % count)) % count) * size;
      if (m < densityModes) add(ahead + 6, 12 * order + 6 + 2 * m, cos, sin);
      for (let f = 0; f < 6 && m <= order; f += 2) {
        add(ahead + f, 6 * (order + m) + f, cos, sin);
        if (m > 0) add(behind + f, 6 * (order - m) + f, cos, -sin);
      }
      const next = cos * stepCos - sin * stepSin;
      sin = cos * stepSin + sin * stepCos;
      cos = next;
    }
    smoothFftTwin(out, count, size / 2, 1, this.roots, this.spare);
  }
}

/**
 * The weighted kernel at every node, as `out`[s][t][target]: with r = y* − y and `mix` = (α, β, γ), it is
 * α N·r / |r|³ + β / |r| − γ N*·r / |r|³. `dipoleSums` gets each target's sum of (α + γ) N·r / |r|³.
 */
export const rotatedWeights = /* @__PURE__ */ defineKernel(
  "rotatedWeights",
  ["kept", "value", "value", "in", "in", "value", "value", "in", "in", "out", "out", "work"],
  (
    table: Float64Array,
    order: number,
    position: number,
    rings: Float64Array,
    weights: Float64Array,
    circles: number,
    count: number,
    roots: Float64Array,
    mix: Float64Array,
    out: Float64Array,
    dipoleSums: Float64Array,
    work: Float64Array,
  ): void => {
    const sampler = new RingSampler(table, order, 0, count, roots, work);
    dipoleSums.fill(0, 0, count);
    sampler.sweep(position, rings, circles, (s, t) => {
      const { targets, ring } = sampler;
      const double = weights[s] * mix[0];
      const single = weights[s] * mix[1];
      const adjoint = weights[s] * mix[2];
      for (let k = 0, p = 0, slot = (s * count + t) * count; k < count; k++, p += 6) {
        const rx = targets[p] - ring[p];
        const ry = targets[p + 1] - ring[p + 1];
        const rz = targets[p + 2] - ring[p + 2];
        const square = rx * rx + ry * ry + rz * rz;
        const cube = 1 / (square * Math.sqrt(square));
        const along = rx * ring[p + 4] + ry * ring[p + 5] + rz * ring[p + 3];
        const lift = rx * targets[p + 4] + ry * targets[p + 5] + rz * targets[p + 3];
        out[slot + k] = (double * along + single * square - adjoint * lift) * cube;
        dipoleSums[k] += (double + adjoint) * along * cube;
      }
    });
  },
);

/**
 * Four sums for each target, as `out`[sum][target]: the double layer of μ − μ*, its derivative along N*, the single
 * layer of μ, and its derivative along N* from inside. The last subtracts the double layer of μ*, and so needs no jump.
 */
export const rotatedSums = /* @__PURE__ */ defineKernel(
  "rotatedSums",
  ["kept", "value", "value", "in", "in", "value", "value", "in", "value", "out", "work"],
  (
    table: Float64Array,
    order: number,
    position: number,
    rings: Float64Array,
    weights: Float64Array,
    circles: number,
    count: number,
    roots: Float64Array,
    densityModes: number,
    out: Float64Array,
    work: Float64Array,
  ): void => {
    const sampler = new RingSampler(table, order, densityModes, count, roots, work);
    out.fill(0, 0, 4 * count);
    sampler.sweep(position, rings, circles, (s) => {
      const { targets, ring } = sampler;
      const weight = weights[s];
      for (let k = 0, p = 0; k < count; k++, p += 8) {
        const rx = targets[p] - ring[p];
        const ry = targets[p + 1] - ring[p + 1];
        const rz = targets[p + 2] - ring[p + 2];
        const nx = ring[p + 4];
        const ny = ring[p + 5];
        const nz = ring[p + 3];
        const tx = targets[p + 4];
        const ty = targets[p + 5];
        const tz = targets[p + 3];
        const along = rx * nx + ry * ny + rz * nz;
        const lift = rx * tx + ry * ty + rz * tz;
        const square = rx * rx + ry * ry + rz * rz;
        const inverse = 1 / square;
        const cube = weight * Math.sqrt(square) * inverse * inverse;
        const change = (ring[p + 6] - targets[p + 6]) * cube;
        const charge = ring[p + 6] * cube;
        out[k] += change * along;
        out[count + k] += change * (nx * tx + ny * ty + nz * tz - 3 * inverse * along * lift);
        out[2 * count + k] += charge * square;
        out[3 * count + k] -= charge * lift + targets[p + 6] * cube * along;
      }
    });
  },
);
