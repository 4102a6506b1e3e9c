// The surface as rectangles in (θ, φ), each with a Gauss rule. Wide ones are sampled from the series; narrow ones are
// interpolated from their parent. kernels/patches.ts gives the layout.

import { matrixProduct } from "../../kernels/matrix.js";
import { halvePatch, measurePatch, NODES, PATCH_LENGTH, SIDE, SUMMARY } from "../../kernels/patches.js";
import { SOURCE_ROWS } from "../../kernels/sums3d.js";
import { gaussOn } from "../../numerics/gauss.js";
import { degreeSizes, orderCount, orderSizes } from "../../numerics/harmonics.js";
import { latitudeModes, latitudesAt } from "../../numerics/sphere-grid.js";
import { EPSILON, sum } from "../../numerics/vectors.js";
import type { Mix, SpaceSnapshot } from "./snapshot.js";

/** A rectangle of a grid whose steps in θ and φ are π / bands and π / columns. */
interface Address {
  readonly bands: number;
  readonly band: number;
  readonly columns: number;
  readonly column: number;
}

export interface Patch {
  readonly data: Float64Array;
  /** Only on a patch that is too wide to interpolate. */
  readonly address?: Address;
  children?: readonly Patch[];
}

/** Patches that one potential keeps, at 9 kB each. Past this they are made anew each time. */
export const MOST_KEPT_PATCHES = 12000;
/** The finest steps are π over this. They serve the highest degree that a series can have. */
const MOST_DIVISIONS = 512;

let matrices: Float64Array | undefined;

/** The matrices of `halvePatch`: Lagrange's basis of the Gauss nodes, at the nodes of each half. */
export function halvingMatrices(): Float64Array {
  if (matrices) return matrices;
  const { nodes, weights } = gaussOn(SIDE, 0, 1);
  return (matrices = new Float64Array(8 * NODES + SIDE).map((_, index) => {
    const matrix = Math.floor(index / NODES);
    const row = Math.floor(index / SIDE) % SIDE;
    const column = index % SIDE;
    if (matrix === 8) return nodes[column];
    const [to, from] = matrix & 4 ? [column, row] : [row, column];
    const x = (nodes[to] + (matrix & 2 ? 1 : 0)) / 2;
    const basis = nodes.reduce(
      (product, node, k) => (k === from ? product : (product * (x - node)) / (nodes[from] - node)),
      1,
    );
    return matrix & 1 ? (basis * weights[to]) / (2 * weights[from]) : basis;
  }));
}

/**
 * Into how many steps π must be cut for quadrature, and for interpolation, given the spectra along one angle. On a wave
 * that turns by `phase` over half a step, Gauss' rule errs by about exp(phase·clearance) ρ^(−2·SIDE) / 10 when the
 * kernel is analytic in the Bernstein ellipse ρ, and interpolation by 4 (phase / 2)^SIDE / SIDE! (Trefethen 2013).
 */
function divisions(
  spectra: readonly Float64Array[],
  ellipse: number,
  precision: number,
): [coarse: number, fine: number] {
  const shares = spectra.map((sizes) => sizes.map((size) => size / (sum(sizes) || 1)));
  const fails = (steps: number, error: (phase: number) => number): boolean =>
    steps < MOST_DIVISIONS &&
    shares.some(
      (sizes) => sum(sizes.map((size, k) => size * Math.min(1, error((k * Math.PI) / (2 * steps))))) > precision,
    );
  const clearance = (ellipse - 1 / ellipse) / 2;
  let coarse = 4;
  while (fails(coarse, (phase) => 0.1 * Math.exp(phase * clearance) * ellipse ** (-2 * SIDE)))
    coarse = Math.ceil(1.04 * coarse);
  let fine = coarse;
  while (fails(fine, (phase) => 8e-9 * (phase / 2) ** SIDE)) fine *= 2;
  return [coarse, fine];
}

export class Patches {
  readonly roots: readonly Patch[];
  /** A flat patch serves targets this many of its half-lengths from its centre. */
  readonly clearance: number;
  /** The number of patches that are kept. */
  kept = 0;
  private readonly mix: Mix;
  private readonly fields: readonly Float64Array[];
  private readonly orders: number;
  private readonly finest: { bands: number; columns: number };
  private readonly bandModes = new Map<string, Float64Array>();

  constructor({ surface, density, mix, sizes, allowed }: SpaceSnapshot) {
    const precision = Math.min(1e-8, Math.max(16 * EPSILON, allowed.negligible / sizes.density / 10 || 0));
    const ellipse = Math.max(2.4, 1.2 * precision ** (-0.5 / SIDE));
    this.mix = mix;
    this.fields = [...surface.series, density, ...surface.areaNormals, density];
    this.orders = Math.max(...this.fields.map((field) => orderCount(field)));
    this.clearance = (ellipse - 1 / ellipse) / 2;
    // The weighted fields have a factor sin θ, which raises their frequencies by one.
    const spectra = this.fields.map((field, f) => Float64Array.of(...(f < 4 ? [] : [0]), ...degreeSizes(field)));
    const [bands, finestBands] = divisions(spectra, ellipse, precision);
    const [columns, finestColumns] = divisions(this.fields.map(orderSizes), ellipse, precision);
    this.finest = { bands: finestBands, columns: finestColumns };
    this.roots = Array.from({ length: 2 * bands * columns }, (_, i) =>
      this.sample({ bands, band: Math.floor(i / (2 * columns)), columns, column: i % (2 * columns) }),
    );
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
      const modes = latitudeModes(field, latitudes);
      const factor = f === 3 ? double : f === 7 ? single : 1;
      for (let i = 0; i < SIDE; i++) {
        const weight = f < 4 ? factor : (factor * weights[i] * latitudes.sines[i]) / (4 * Math.PI);
        for (let k = 0; k * SIDE < modes.length; k++) out[(f * SIDE + i) * width + k] = weight * modes[k * SIDE + i];
      }
    });
    this.bandModes.set(key, out);
    return out;
  }

  private sample(address: Address): Patch {
    const { bands, band, columns, column } = address;
    const { nodes, weights } = gaussOn(
      SIDE,
      ((column - columns) * Math.PI) / columns,
      ((column + 1 - columns) * Math.PI) / columns,
    );
    const waves = new Float64Array(2 * this.orders * SIDE).fill(1, 0, SIDE);
    const data = new Float64Array(PATCH_LENGTH);
    nodes.forEach((phi, j) => {
      const cos = Math.cos(phi);
      const sin = Math.sin(phi);
      for (let p = j; p + 2 * SIDE < waves.length; p += 2 * SIDE) {
        waves[p + 2 * SIDE] = waves[p] * cos - waves[p + SIDE] * sin;
        waves[p + 3 * SIDE] = waves[p] * sin + waves[p + SIDE] * cos;
      }
    });
    matrixProduct(SOURCE_ROWS * SIDE, SIDE, 2 * this.orders, this.modesOf(bands, band), waves, data);
    for (let i = SUMMARY / 2; i < SUMMARY; i++) data[i] *= weights[i % SIDE];
    data.set([Math.PI / (2 * bands), Math.PI / (2 * columns)], SUMMARY + 6);
    measurePatch(data, halvingMatrices(), this.clearance);
    return { data, address: bands < this.finest.bands || columns < this.finest.columns ? address : undefined };
  }

  private partsOf({ data, address }: Patch): Patch[] {
    if (!address) {
      return [0, 1].map((half) => {
        const part = new Float64Array(PATCH_LENGTH);
        halvePatch(data, halvingMatrices(), this.clearance, half, part);
        return { data: part };
      });
    }
    const down = address.bands < this.finest.bands ? 2 : 1;
    const across = address.columns < this.finest.columns ? 2 : 1;
    return Array.from({ length: down * across }, (_, k) =>
      this.sample({
        bands: down * address.bands,
        band: down * address.band + (k % down),
        columns: across * address.columns,
        column: across * address.column + Math.floor(k / down),
      }),
    );
  }

  /** The two or four parts of a patch. */
  split(patch: Patch): readonly Patch[] {
    if (patch.children) return patch.children;
    const parts = this.partsOf(patch);
    if (this.kept < MOST_KEPT_PATCHES) this.kept += (patch.children = parts).length;
    return parts;
  }
}
