// Transforms between spherical harmonics and values on a grid, [latitude][longitude], with φ = 2πk / longitudes.

import { legendreAnalysis, legendreSynthesis, orderStart } from "../kernels/harmonics.js";
import { workspace } from "../kernels/kernel.js";
import { fft, smoothLength } from "./fft.js";
import { gaussRule } from "./gauss.js";
import { degreeCount, orderCount, recurrenceTable, ROOT_FOUR_PI } from "./harmonics.js";
import { addScaled, TWO_PI } from "./vectors.js";

/** Polar angles, with their cosines and sines padded to a multiple of four for the kernels. */
export interface Latitudes {
  readonly thetas: Float64Array;
  readonly cosines: Float64Array;
  readonly sines: Float64Array;
}

export interface SphereGrid extends Latitudes {
  readonly longitudes: number;
}

export interface GaussGrid extends SphereGrid {
  /** The area that a node of each latitude stands for. */
  readonly weights: Float64Array;
}

export function latitudesAt(thetas: Float64Array): Latitudes {
  const padded = new Float64Array(4 * Math.ceil(thetas.length / 4));
  padded.set(thetas);
  return { thetas, cosines: padded.map(Math.cos), sines: padded.map(Math.sin) };
}

/** The grid on which the degrees below n transform exactly. */
export function gaussGrid(n: number, longitudes = smoothLength(2 * n)): GaussGrid {
  const { angles, weights } = gaussRule(n);
  return { ...latitudesAt(angles), longitudes, weights: weights.map((weight) => (weight * TWO_PI) / longitudes) };
}

/** Each order's amplitudes at each latitude, as [order][cosine, sine][padded latitude]. */
export function latitudeModes(
  series: Float64Array,
  { cosines, sines }: Latitudes,
  orders = orderCount(series),
): Float64Array {
  const n = degreeCount(series);
  const count = cosines.length;
  const modes = new Float64Array(2 * orders * count);
  legendreSynthesis(
    series,
    n,
    Math.min(orders, n),
    recurrenceTable(n),
    cosines,
    sines,
    count,
    modes.subarray(0, 2 * Math.min(orders, n) * count),
    workspace(count + 8 * n),
  );
  return modes;
}

/** The values of a series on any grid. Two latitudes ride in each complex transform. */
export function synthesize(series: Float64Array, grid: SphereGrid): Float64Array {
  const { longitudes } = grid;
  const count = grid.cosines.length;
  const modes = latitudeModes(series, grid);
  const waves = new Float64Array(longitudes * count);
  for (let m = 0, cos = 0; cos < modes.length; m++, cos += 2 * count) {
    const ahead = (m % longitudes) * count;
    const behind = ((longitudes - (m % longitudes)) % longitudes) * count;
    const sin = cos + count;
    for (let i = 0; i < count; i += 2) {
      waves[ahead + i] += (modes[cos + i] + modes[sin + i + 1]) / 2;
      waves[ahead + i + 1] += (modes[cos + i + 1] - modes[sin + i]) / 2;
      waves[behind + i] += (modes[cos + i] - modes[sin + i + 1]) / 2;
      waves[behind + i + 1] += (modes[cos + i + 1] + modes[sin + i]) / 2;
    }
  }
  fft(waves, 1, count / 2);
  const rows = grid.thetas.length;
  const values = new Float64Array(rows * longitudes);
  for (let i = 0; i < rows; i++) for (let k = 0; k < longitudes; k++) values[i * longitudes + k] = waves[k * count + i];
  return values;
}

/**
 * Σ_k f_k cos mφ_k and Σ_k f_k sin mφ_k for each m below `orders`, as [order][cosine, sine][column]. `waves` is
 * [longitude][column], with an even number of columns, and is overwritten.
 */
export function azimuthalSums(
  waves: Float64Array,
  longitudes: number,
  orders: number,
  modes: Float64Array = new Float64Array((2 * orders * waves.length) / longitudes),
): Float64Array {
  const count = waves.length / longitudes;
  fft(waves, 1, count / 2);
  for (let m = 0, cos = 0; m < orders; m++, cos += 2 * count) {
    const ahead = (m % longitudes) * count;
    const behind = ((longitudes - (m % longitudes)) % longitudes) * count;
    const sin = cos + count;
    for (let i = 0; i < count; i += 2) {
      const aheadRe = waves[ahead + i];
      const aheadIm = waves[ahead + i + 1];
      const behindRe = waves[behind + i];
      const behindIm = waves[behind + i + 1];
      modes[cos + i] = 0.5 * (aheadRe + behindRe);
      modes[cos + i + 1] = 0.5 * (aheadIm + behindIm);
      modes[sin + i] = 0.5 * (aheadIm - behindIm);
      modes[sin + i + 1] = 0.5 * (behindRe - aheadRe);
    }
  }
  return modes;
}

/** The transpose of `latitudeModes`: Σ P_l^m(θ_i) · modes[m][cosine, sine][i] over the latitudes, as a series. */
export function latitudeMoments(
  modes: Float64Array,
  { cosines, sines }: Latitudes,
  n: number,
  orders: number,
): Float64Array {
  const count = cosines.length;
  const series = new Float64Array(n * n);
  legendreAnalysis(
    modes.subarray(0, 2 * orders * count),
    n,
    orders,
    recurrenceTable(n),
    cosines,
    sines,
    count,
    series,
    workspace(3 * count),
  );
  return series;
}

/** The coefficients of the degrees below n and the orders below `orders`, by the grid's quadrature. */
export function analyze(values: Float64Array, grid: GaussGrid, n = grid.thetas.length, orders = n): Float64Array {
  const { longitudes, weights, cosines } = grid;
  const count = cosines.length;
  const waves = new Float64Array(longitudes * count);
  for (let i = 0; i < weights.length; i++)
    for (let k = 0; k < longitudes; k++) waves[k * count + i] = weights[i] * values[i * longitudes + k];
  return latitudeMoments(azimuthalSums(waves, longitudes, orders), grid, n, orders);
}

/**
 * `analyze` with one step of refinement. The rounding of cos θ leaves the plain transform a noise that grows with the
 * degree; refining takes it back to the rounding of the values. The plain `series` is refined in place.
 */
export function analyzePrecisely(
  values: Float64Array,
  grid: GaussGrid,
  n = grid.thetas.length,
  series = analyze(values, grid, n),
): Float64Array {
  const residual = values.slice();
  addScaled(residual, -1, synthesize(series, grid));
  addScaled(series, 1, analyze(residual, grid, n));
  return series;
}

/** The angles (θ, φ) of a node, with φ in (−π, π]. */
export function nodeAngles({ thetas, longitudes }: SphereGrid, node: number): [theta: number, phi: number] {
  const k = node % longitudes;
  return [thetas[(node - k) / longitudes], (TWO_PI * (2 * k > longitudes ? k - longitudes : k)) / longitudes];
}

/** The unit vector of every node, interleaved. */
export function nodeDirections({ thetas, cosines, sines, longitudes }: SphereGrid): Float64Array {
  const out = new Float64Array(3 * thetas.length * longitudes);
  for (let k = 0; k < longitudes; k++) {
    const cos = Math.cos((TWO_PI * k) / longitudes);
    const sin = Math.sin((TWO_PI * k) / longitudes);
    for (let i = 0, slot = 3 * k; i < thetas.length; i++, slot += 3 * longitudes) {
      out[slot] = sines[i] * cos;
      out[slot + 1] = sines[i] * sin;
      out[slot + 2] = cosines[i];
    }
  }
  return out;
}

/** For each order m, the Legendre functions of the degrees from m to n − 1 at each latitude, as [degree][latitude]. */
export function legendreMatrices(n: number, { thetas, cosines, sines }: Latitudes, orders = n): Float64Array[] {
  const count = thetas.length;
  const table = recurrenceTable(n);
  const sectorals = new Float64Array(count).fill(1 / ROOT_FOUR_PI);
  return Array.from({ length: orders }, (_, m) => {
    const matrix = new Float64Array((n - m) * count);
    for (let i = 0; i < count; i++) {
      if (m > 0) sectorals[i] *= sines[i] * Math.sqrt(m === 1 ? 3 : (2 * m + 1) / (2 * m));
      for (
        let slot = i, term = orderStart(n, m), value = sectorals[i], before = 0;
        slot < matrix.length;
        slot += count, term += 4
      ) {
        // Products of negligible entries would be subnormal, and slow.
        matrix[slot] = Math.abs(value) > 1e-60 ? value : 0;
        const next = table[term] * cosines[i] * value - table[term + 2] * before;
        before = value;
        value = next;
      }
    }
    return matrix;
  });
}
