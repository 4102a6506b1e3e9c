// The surface as rectangles in (θ, φ), each with a Gauss rule. Wide ones are sampled from the series and kept; narrow
// ones are interpolated from their parent whenever a target needs them.

import type { SurfaceData } from "../../geometry/surfaces/surface.js";
import { matrixProduct } from "../../kernels/matrix.js";
import { NODES, SIDE, splitPatch } from "../../kernels/patches.js";
import { SOURCE_ROWS } from "../../kernels/sums3d.js";
import { gaussOn } from "../../numerics/gauss.js";
import { degreeSizes, orderCount } from "../../numerics/harmonics.js";
import { latitudeModes, latitudesAt } from "../../numerics/sphere-grid.js";
import { sum } from "../../numerics/vectors.js";
import type { Mix } from "../spectral/operator.js";

export interface Patch {
  readonly sources: Float64Array;
  readonly centre: readonly number[];
  readonly radius: number;
  /** Half the length of each side, at the fastest pace of its parameter. */
  readonly halves: readonly [number, number];
  /** For a sampled patch: the bands of its grid, its band and its column. */
  readonly address?: readonly [bands: number, band: number, column: number];
  children?: readonly Patch[];
}

const SIZE = SOURCE_ROWS * NODES;
/** Sampled patches stop at this many bands, which bounds their memory at 80 MB. */
const MOST_BANDS = 64;

let unitRule: ReturnType<typeof gaussOn> | undefined;
let halving: Float64Array | undefined;

function rule(): ReturnType<typeof gaussOn> {
  return (unitRule ??= gaussOn(SIDE, 0, 1));
}

/** The interpolation matrices of `splitPatch`. */
function halvingMatrices(): Float64Array {
  const { nodes, weights } = rule();
  return (halving ??= new Float64Array(8 * NODES).map((_, index) => {
    const matrix = Math.floor(index / NODES);
    const row = Math.floor(index / SIDE) % SIDE;
    const column = index % SIDE;
    const [to, from] = matrix & 4 ? [column, row] : [row, column];
    const x = (nodes[to] + (matrix & 2 ? 1 : 0)) / 2;
    const basis = nodes.reduce(
      (product, node, k) => (k === from ? product : (product * (x - node)) / (nodes[from] - node)),
      1,
    );
    return matrix & 1 ? (basis * weights[to]) / (2 * weights[from]) : basis;
  }));
}

function measure(sources: Float64Array, address?: Patch["address"]): Patch {
  const { nodes } = rule();
  const middle = 5 * SIDE + 5;
  const opposite = 6 * SIDE + 6;
  const centre = [0, NODES, 2 * NODES].map((row) => (sources[row + middle] + sources[row + opposite]) / 2);
  const apart = (a: number, b: number): number =>
    (sources[a] - sources[b]) ** 2 +
    (sources[NODES + a] - sources[NODES + b]) ** 2 +
    (sources[2 * NODES + a] - sources[2 * NODES + b]) ** 2;
  let square = 0;
  let down = 0;
  let across = 0;
  for (const line of [0, 4, 7, SIDE - 1]) {
    for (const k of [0, 3, 5, 7, SIDE - 2]) {
      const step = (nodes[k + 1] - nodes[k]) ** 2;
      const node = line * SIDE + (k < 6 ? k : k + 1);
      down = Math.max(down, apart(k * SIDE + line, (k + 1) * SIDE + line) / step);
      across = Math.max(across, apart(line * SIDE + k, line * SIDE + k + 1) / step);
      square = Math.max(
        square,
        (sources[node] - centre[0]) ** 2 +
          (sources[NODES + node] - centre[1]) ** 2 +
          (sources[2 * NODES + node] - centre[2]) ** 2,
      );
    }
  }
  return { sources, centre, radius: Math.sqrt(square), halves: [Math.sqrt(down) / 2, Math.sqrt(across) / 2], address };
}

export class Patches {
  readonly roots: readonly Patch[];
  /** A flat patch serves targets this many of its half-lengths from its centre. */
  private readonly clearance: number;
  private readonly fields: readonly Float64Array[];
  private readonly orders: number;
  private readonly finestBands: number;
  private readonly bandModes = new Map<string, Float64Array>();

  /** `precision` is relative to the density. */
  constructor(
    { series, areaNormals }: SurfaceData,
    density: Float64Array,
    private readonly mix: Mix,
    precision: number,
  ) {
    this.fields = [...series, density, ...areaNormals, density];
    this.orders = Math.max(...this.fields.map((field) => orderCount(field)));
    // Gauss' rule errs by about ρ^(−2·SIDE) when the integrand is analytic in the Bernstein ellipse ρ.
    const ellipse = Math.max(3, 1.2 * precision ** (-0.5 / SIDE));
    this.clearance = (ellipse - 1 / ellipse) / 2;

    const spectra = this.fields.map(degreeSizes).map((sizes) => sizes.map((size) => size / (sum(sizes) || 1)));
    const errorWith = (bands: number, share: (phase: number) => number): number =>
      Math.max(
        ...spectra.map((sizes) => sum(sizes.map((size, l) => size * Math.min(1, share((l * Math.PI) / (2 * bands)))))),
      );
    let bands = 4;
    while (
      bands < MOST_BANDS &&
      errorWith(bands, (phase) => 0.1 * Math.exp(phase * this.clearance) * ellipse ** (-2 * SIDE)) > precision
    )
      bands++;
    this.roots = Array.from({ length: 2 * bands * bands }, (_, i) =>
      this.sample(bands, Math.floor(i / (2 * bands)), i % (2 * bands)),
    );
    // Interpolation at SIDE Gauss nodes errs by about 4 (phase / 2)^SIDE / SIDE! on a wave.
    while (2 * bands <= MOST_BANDS && errorWith(bands, (phase) => 8e-9 * (phase / 2) ** SIDE) > precision) bands *= 2;
    this.finestBands = bands;
  }

  /** The amplitudes of every order along a band, as [field][latitude][order][cosine, sine], with θ's weights. */
  private modesOf(bands: number, band: number): Float64Array {
    const key = `${bands} ${band}`;
    const width = 2 * this.orders;
    if (this.bandModes.has(key)) return this.bandModes.get(key)!;
    const { nodes, weights } = gaussOn(SIDE, (band * Math.PI) / bands, ((band + 1) * Math.PI) / bands);
    const latitudes = latitudesAt(nodes);
    const out = new Float64Array(SOURCE_ROWS * SIDE * width);
    const { double, single } = this.mix;
    this.fields.forEach((field, f) => {
      const modes = latitudeModes(field, latitudes, this.orders);
      const factor = f === 3 ? double : f === 7 ? single : 1;
      for (let i = 0; i < SIDE; i++) {
        const weight = f < 4 ? factor : (factor * weights[i] * latitudes.sines[i]) / (4 * Math.PI);
        for (let k = 0; k < width; k++) out[(f * SIDE + i) * width + k] = weight * modes[k * SIDE + i];
      }
    });
    this.bandModes.set(key, out);
    return out;
  }

  private sample(bands: number, band: number, column: number): Patch {
    const { nodes, weights } = gaussOn(
      SIDE,
      ((column - bands) * Math.PI) / bands,
      ((column + 1 - bands) * Math.PI) / bands,
    );
    const waves = new Float64Array(2 * this.orders * SIDE).fill(1, 0, SIDE);
    const sources = new Float64Array(SIZE);
    nodes.forEach((phi, j) => {
      const cos = Math.cos(phi);
      const sin = Math.sin(phi);
      for (let p = j; p + 2 * SIDE < waves.length; p += 2 * SIDE) {
        waves[p + 2 * SIDE] = waves[p] * cos - waves[p + SIDE] * sin;
        waves[p + 3 * SIDE] = waves[p] * sin + waves[p + SIDE] * cos;
      }
    });
    matrixProduct(SOURCE_ROWS * SIDE, SIDE, 2 * this.orders, this.modesOf(bands, band), waves, sources);
    for (let i = SIZE / 2; i < SIZE; i++) sources[i] *= weights[i % SIDE];
    return measure(sources, [bands, band, column]);
  }

  /** The clearance of one patch. A target at height d above the unit sphere is only log(1 + d) away in its angles. */
  clearanceOf({ address }: Patch): number {
    if (!address) return this.clearance;
    const halfAngle = Math.PI / (2 * address[0]);
    return Math.expm1(this.clearance * halfAngle) / halfAngle;
  }

  /** The parts of a patch. Interpolated ones live in `scratch`, which must hold two patches. */
  split(patch: Patch, scratch: Float64Array): readonly Patch[] {
    if (patch.address && patch.address[0] < this.finestBands) {
      const [bands, band, column] = patch.address;
      return (patch.children ??= [0, 1, 2, 3].map((k) =>
        this.sample(2 * bands, 2 * band + (k >> 1), 2 * column + (k & 1)),
      ));
    }
    splitPatch(patch.sources, halvingMatrices(), patch.halves[0] >= patch.halves[1] ? 0 : 1, scratch);
    return [measure(scratch.subarray(0, SIZE)), measure(scratch.subarray(SIZE))];
  }
}
