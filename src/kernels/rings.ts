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
// used     only this even number of targets, from the first, are visited
// images   1, 2 or 4: how many targets each of those stands for, on a surface with mirrors. See `imageOf`.
// work     18·count + 4·images·used doubles, and one table row

import { smoothFftTwin } from "./fft.js";
import { defineSpaceKernel } from "./kernel.js";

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

/** Target k itself, its mirror image under φ → −φ, and those two after half a turn. */
export function imageOf(k: number, image: number, count: number): number {
  return ((image & 1 ? count - k : k) + (image & 2 ? count / 2 : 0)) % count;
}

class RingSampler {
  readonly targets: Float64Array;
  readonly ring: Float64Array;
  /** The density at the targets, and round the ring, as [sign of t][image][target]. */
  readonly anchors: Float64Array;
  readonly densities: Float64Array;
  private readonly spare: Float64Array;
  private readonly modes: Float64Array;

  constructor(
    private readonly table: Float64Array,
    private readonly order: number,
    private readonly densityModes: number,
    private readonly count: number,
    private readonly roots: Float64Array,
    private readonly used: number,
    private readonly images: number,
    work: Float64Array,
  ) {
    let end = 0;
    const take = (length: number): Float64Array => work.subarray(end, (end += length));
    [this.targets, this.ring, this.spare] = [0, 1, 2].map(() => take(6 * count));
    this.modes = take(12 * order + 6 + 2 * densityModes);
    [this.anchors, this.densities] = [0, 1].map(() => take(2 * images * used));
  }

  /** Calls `visit` with `ring` holding the surface at each node (s, t) for the targets. */
  sweep(position: number, rings: Float64Array, circles: number, visit: (s: number, t: number) => void): void {
    interpolateRows(this.table, position, this.modes, this.modes.length);
    if (this.images) this.sampleDensity(1, 0, this.anchors);
    this.sample(1, 0, this.targets);
    for (let s = 0, node = 0; s < circles; s++) {
      for (let t = 0; 2 * t <= this.count; t++, node += 3) {
        interpolateRows(this.table, rings[node], this.modes, this.modes.length);
        if (this.images) this.sampleDensity(rings[node + 1], rings[node + 2], this.densities);
        this.sample(rings[node + 1], rings[node + 2], this.ring);
        visit(s, t);
        if (t === 0 || 2 * t === this.count) continue;
        this.sample(rings[node + 1], -rings[node + 2], this.ring);
        visit(s, this.count - t);
      }
    }
  }

  /** The nodes t and −t, at the azimuths ±α, are the real and imaginary parts of one transform. */
  private sampleDensity(stepCos: number, stepSin: number, out: Float64Array): void {
    const { modes, order, densityModes, count, used, images, ring } = this;
    ring.fill(0, 0, 2 * count);
    for (let m = 0, mode = 12 * order + 6, cos = 0.5, sin = 0; m < densityModes; m++, mode += 2) {
      const ahead = 2 * (m % count);
      const behind = ahead && 2 * count - ahead;
      const re = modes[mode] - modes[mode + 1];
      const im = modes[mode] + modes[mode + 1];
      ring[ahead] += re * (cos + sin);
      ring[ahead + 1] += im * (cos + sin);
      ring[behind] += im * (cos - sin);
      ring[behind + 1] += re * (cos - sin);
      const next = cos * stepCos - sin * stepSin;
      sin = cos * stepSin + sin * stepCos;
      cos = next;
    }
    smoothFftTwin(ring, count, 1, 1, this.roots, this.spare);
    for (let image = 0, j = 0; image < images; image++) {
      for (let k = 0; k < used; k++, j++) {
        const real = 2 * imageOf(k, image, count);
        out[j] = ring[real + (image & 1)];
        out[images * used + j] = ring[real + 1 - (image & 1)];
      }
    }
  }

  /** As `sample`, term by term. */
  private sampleFewOrders(stepCos: number, stepSin: number, out: Float64Array): void {
    const { modes, order, count, used, roots } = this;
    for (let m = 1, cos = stepCos, sin = stepSin; m <= order; m++) {
      for (let f = 0; f < 6; f += 2) {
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
        for (let p = f, root = 0; p < 6 * used; p += 6) {
          out[p] = (m === 1 ? modes[6 * order + f] : out[p]) + (aRe * roots[root] + bRe * roots[root + 1]);
          out[p + 1] = (m === 1 ? modes[6 * order + f + 1] : out[p + 1]) + (aIm * roots[root] + bIm * roots[root + 1]);
          for (root += 2 * m; root >= 2 * count;) root -= 2 * count;
        }
      }
      const next = cos * stepCos - sin * stepSin;
      sin = cos * stepSin + sin * stepCos;
      cos = next;
    }
  }

  private sample(stepCos: number, stepSin: number, out: Float64Array): void {
    const { modes, order, count } = this;
    if (order > 0 && order <= FEW_ORDERS) return this.sampleFewOrders(stepCos, stepSin, out);
    const add = (slot: number, mode: number, cos: number, sin: number): void => {
      out[slot] += modes[mode] * cos - modes[mode + 1] * sin;
      out[slot + 1] += modes[mode + 1] * cos + modes[mode] * sin;
    };
    out.fill(0);
    for (let m = 0, cos = 1, sin = 0; m <= order; m++) {
      const ahead = (m % count) * 6;
      const behind = ((count - (m % count)) % count) * 6;
      for (let f = 0; f < 6; f += 2) {
        add(ahead + f, 6 * (order + m) + f, cos, sin);
        if (m > 0) add(behind + f, 6 * (order - m) + f, cos, -sin);
      }
      const next = cos * stepCos - sin * stepSin;
      sin = cos * stepSin + sin * stepCos;
      cos = next;
    }
    smoothFftTwin(out, count, 3, 1, this.roots, this.spare);
  }
}

/**
 * The weighted kernel at every node, as `out`[s][t][target]: with r = y* − y and `mix` = (α, β, γ), it is
 * α N·r / |r|³ + β / |r| − γ N*·r / |r|³. `dipoleSums` gets each target's sum of (α + γ) N·r / |r|³.
 */
export const rotatedWeights = /* @__PURE__ */ defineSpaceKernel(
  "rotatedWeights",
  ["kept", "value", "value", "in", "in", "value", "value", "in", "value", "in", "out", "out", "work"],
  (
    table: Float64Array,
    order: number,
    position: number,
    rings: Float64Array,
    weights: Float64Array,
    circles: number,
    count: number,
    roots: Float64Array,
    used: number,
    mix: Float64Array,
    out: Float64Array,
    dipoleSums: Float64Array,
    work: Float64Array,
  ): void => {
    const sampler = new RingSampler(table, order, 0, count, roots, used, 0, work);
    dipoleSums.fill(0, 0, used);
    sampler.sweep(position, rings, circles, (s, t) => {
      const { targets, ring } = sampler;
      const double = weights[s] * mix[0];
      const single = weights[s] * mix[1];
      const adjoint = weights[s] * mix[2];
      for (let k = 0, p = 0, slot = (s * count + t) * used; k < used; k++, p += 6) {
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
 * Four sums for each target, as `out`[sum][image][target]: the double layer of μ − μ*, its derivative along N*, the single
 * layer of μ, and its derivative along N* from inside. The last subtracts the double layer of μ*, and so needs no jump.
 */
export const rotatedSums = /* @__PURE__ */ defineSpaceKernel(
  "rotatedSums",
  ["kept", "value", "value", "in", "in", "value", "value", "in", "value", "value", "value", "out", "work"],
  (
    table: Float64Array,
    order: number,
    position: number,
    rings: Float64Array,
    weights: Float64Array,
    circles: number,
    count: number,
    roots: Float64Array,
    used: number,
    images: number,
    densityModes: number,
    out: Float64Array,
    work: Float64Array,
  ): void => {
    const sampler = new RingSampler(table, order, densityModes, count, roots, used, images, work);
    const all = images * used;
    out.fill(0, 0, 4 * all);
    sampler.sweep(position, rings, circles, (s, t) => {
      const { targets, ring, anchors, densities } = sampler;
      const weight = weights[s];
      const first = 2 * t > count ? all : 0;
      for (let k = 0, p = 0; k < used; k++, p += 6) {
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
        const hyper = cube * (nx * tx + ny * ty + nz * tz - 3 * inverse * along * lift);
        for (let j = k; j < all; j += used) {
          const density = densities[first + j];
          const change = density - anchors[j];
          out[j] += change * cube * along;
          out[all + j] += change * hyper;
          out[2 * all + j] += density * cube * square;
          out[3 * all + j] -= cube * (density * lift + anchors[j] * along);
        }
      }
    });
  },
);
