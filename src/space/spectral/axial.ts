// The layers of a body of revolution. They keep each order m to itself, so their Galerkin matrices have one block for
// each order, which its cosines and sines share, and one target on each latitude fills them all.
//
// For a target (ρ, z) and a ring (ρ′, z′) at the distance Δ in the meridian plane, let δ = Δ² / 2ρρ′ and
// q_m = Q_(m−1/2)(1 + δ). The modes of 1 / r, of 1 / r³ and of N·(x − y) / r³ round the ring are
//
//   S_m = 2 q_m / √(ρρ′)
//   T_m = (1 − 2m) (δ q_m + q_m − q_(m−1)) / (δ (2 + δ) (ρρ′)^(3/2))
//   D_m = (N_ρ (ρ − ρ′) + N_z (z − z′) + N_ρ Δ² / 2ρ′) T_m − N_ρ S_m / 2ρ′
//
// (Young, Hao and Martinsson 2012). The quadrature is accurate to near rounding whatever the shape, so n is set by the
// density alone. O(orders · degrees³).

import type { Progress } from "../../engine.js";
import type { Revolution } from "../../geometry/surfaces/revolution.js";
import { matrixProduct } from "../../kernels/matrix.js";
import { smoothLength } from "../../numerics/fft.js";
import { degreeCount, trim } from "../../numerics/harmonics.js";
import { analyze, gaussGrid, latitudeMoments, latitudesAt, legendreMatrices } from "../../numerics/sphere-grid.js";
import { toroidalFunctions } from "../../numerics/toroidal.js";
import { addScaled, EPSILON } from "../../numerics/vectors.js";
import type { Mix, Trace } from "../evaluate/snapshot.js";
import { Calculus } from "./calculus.js";
import { Meridian } from "./meridian.js";
import { bothSides, combine } from "./trace.js";

/**
 * One target's rows against every harmonic: the double layer's in the cosines' places, the single layer's in the
 * sines'. `single` has the single layer's of order 0, and `gauss` is the double layer of 1.
 */
function rowsAt(
  meridian: Meridian,
  theta: number,
  degrees: number,
  orders: number,
): { both: Float64Array; single: Float64Array; gauss: number } {
  const [radius, height] = meridian.profileAt(Float64Array.of(theta));
  const panels = meridian.about(theta, radius, height);
  const nodes = new Float64Array(panels.length * panels[0].thetas.length);
  panels.forEach(({ thetas }, j) => nodes.set(thetas, j * thetas.length));
  const latitudes = latitudesAt(nodes);
  const count = nodes.length;
  const modes = new Float64Array(2 * orders * count);
  const [values, steps] = [0, 1].map(() => new Float64Array(Math.max(2, orders)));
  let gauss = 0;
  let node = 0;
  for (const { weights, profile } of panels) {
    for (let j = 0, p = 0; j < weights.length; j++, p += 4, node++) {
      const ring = Math.max(profile[p], EPSILON * radius);
      const across = radius - ring;
      const up = height - profile[p + 1];
      const square = Math.max(across * across + up * up, (EPSILON * radius) ** 2);
      const delta = square / (2 * radius * ring);
      const lean = profile[p + 2] / (2 * ring);
      const weight = (weights[j] * latitudes.sines[node]) / (4 * Math.PI * Math.sqrt(radius * ring));
      const dipole =
        (profile[p + 2] * across + profile[p + 3] * up + lean * square) / (delta * (2 + delta) * radius * ring);
      toroidalFunctions(delta, values, steps);
      for (let m = 0; m < orders; m++) {
        modes[2 * m * count + node] =
          weight * (dipole * (1 - 2 * m) * (delta * values[m] + steps[m]) - 2 * lean * values[m]);
        modes[(2 * m + 1) * count + node] = 2 * weight * values[m];
      }
      gauss += modes[node];
    }
  }
  const both = latitudeMoments(modes, latitudes, degrees, orders);
  return { both, single: latitudeMoments(modes.copyWithin(0, count, 2 * count), latitudes, degrees, 1), gauss };
}

/** The degrees of a trace. Further ones are cheap here, so it takes enough to pass any gap in the shape's spectrum. */
export function axialDegrees(body: Revolution, n: number): number {
  return n + Math.min(64, Math.max(8, Math.ceil(n / 2), body.shape.degreesWithin(1e-8)));
}

export class AxialLayers {
  /** For each order m, the square matrices from the degrees m and up: of D[μ − μ*], which is Dμ outside, and of Sμ. */
  readonly double: Float64Array[];
  readonly single: Float64Array[];
  private readonly orders: number;

  /** For densities of the orders below `densityOrders`. */
  constructor(
    private readonly body: Revolution,
    readonly degrees: number,
    readonly densityOrders: number,
    progress: Progress,
  ) {
    // Maue's formula needs one order more.
    const orders = (this.orders = Math.min(degrees, densityOrders + 1));
    const grid = gaussGrid(degrees, 1);
    const meridian = new Meridian(body, degrees);
    const legendre = legendreMatrices(degrees, grid, orders);
    const [double, single] = [0, 1].map(() => legendre.map((matrix) => new Float64Array(matrix.length)));
    grid.thetas.forEach((theta, i) => {
      const rows = rowsAt(meridian, theta, degrees, orders);
      for (let m = 0; m < orders; m++) {
        const weight = grid.weights[i] / (m > 0 ? 2 : 1);
        for (let l = m, slot = i * (degrees - m); l < degrees; l++, slot++) {
          double[m][slot] = weight * (rows.both[l * (l + 1) + m] - rows.gauss * legendre[m][(l - m) * degrees + i]);
          single[m][slot] = weight * (m > 0 ? rows.both : rows.single)[l * (l + 1) - m];
        }
      }
      progress((i + 1) / degrees);
    });
    [this.double, this.single] = [double, single].map((blocks) =>
      blocks.map((rows, m) => {
        const block = new Float64Array((degrees - m) ** 2);
        matrixProduct(degrees - m, degrees - m, degrees, legendre[m], rows, block);
        return block;
      }),
    );
  }

  apply(blocks: readonly Float64Array[], series: Float64Array, transposed = false): Float64Array {
    const { degrees } = this;
    const out = new Float64Array(degrees * degrees);
    for (let m = 1 - this.orders; m < this.orders; m++) {
      const least = Math.abs(m);
      const block = blocks[least];
      const [down, across] = transposed ? [1, degrees - least] : [degrees - least, 1];
      for (let l = least, end = Math.min(degrees, degreeCount(series)); l < end; l++) {
        const coefficient = series[l * (l + 1) + m];
        for (let k = least, entry = (l - least) * across; k < degrees; k++, entry += down)
          out[k * (k + 1) + m] += block[entry] * coefficient;
      }
    }
    return out;
  }

  /** N·∇Dμ = Σ_k (N × ∇ S[(N × ∇μ)_k])_k, which needs no hypersingular integral (Maue 1949). */
  private doubleFlux(density: Float64Array): Float64Array {
    const { degrees, orders, body } = this;
    const grid = gaussGrid(
      degrees + Math.min(degrees, body.shape.degreesWithin(EPSILON)),
      smoothLength(2 * orders + 4),
    );
    const calculus = new Calculus(body.shape.data, grid);
    const flux = new Float64Array(grid.thetas.length * grid.longitudes);
    calculus.curl(density).forEach((part, k) => {
      addScaled(flux, 1, calculus.curl(this.apply(this.single, analyze(part, grid, degrees, orders)))[k]);
    });
    return analyze(flux, grid, degrees, Math.min(degrees, this.densityOrders));
  }

  /** The traces from inside and from outside. The single layer's flux from inside is the adjoint of D[μ − μ*]. */
  traces(density: Float64Array, mix: Mix): [Trace, Trace] {
    const kept = trim(density, this.degrees, 0, this.densityOrders);
    const none = new Float64Array(1);
    const value = combine(
      mix.double ? this.apply(this.double, kept) : none,
      1,
      mix.single ? this.apply(this.single, kept) : none,
    );
    const flux = combine(
      mix.double ? this.doubleFlux(kept) : none,
      1,
      mix.single ? this.apply(this.double, kept, true) : none,
    );
    return bothSides(value, flux, density, mix);
  }
}
