// The equations for the densities. With v and w the value and N·∇ of all other fields on a body, its row is
//
//   Dirichlet           Sσ + v = f
//   floating            Sσ + v = 0, in the degrees from 1 on
//   Neumann, material   a (Fσ + w) + b σ = g / (ε₋ + ε₊),   a = (ε₋ − ε₊) / (ε₋ + ε₊),   b = ε₊ / (ε₋ + ε₊)
//
// where ε₋ is the permittivity inside and ε₊ outside; beyond a wall it is 0. In degree 0, all but Dirichlet rows are
// those of gauss.ts. Each row is divided by its own block, which leaves GMRES only the interactions.

import type { Progress } from "../../engine.js";
import { gmres, type LinearMap } from "../../numerics/gmres.js";
import { resize, scaleDegrees } from "../../numerics/harmonics.js";
import { addScaled, EPSILON, scaled, sum } from "../../numerics/vectors.js";
import type { Trace } from "../evaluate/snapshot.js";
import { combine } from "../spectral/trace.js";
import type { Assembly } from "./assembly.js";
import { gaussRows, gaussTerms, type GaussRow } from "./gauss.js";
import type { Cast, Role } from "./roles.js";
import { totalCharges } from "./total-charges.js";

const MOST_STEPS = 400;

export function isValueRow({ kind }: Role): boolean {
  return kind === "dirichlet" || kind === "flux";
}

/** a and b. */
export function weightsOf({ inside, outside }: Role): [number, number] {
  return [(inside - outside) / (inside + outside), outside / (inside + outside)];
}

/** What a field's trace adds to a row. Degree 0 of a row that is Gauss' law has no part in it. */
export function rowOf(role: Role, { value, flux }: Trace): Float64Array {
  const row = isValueRow(role) ? value.slice() : scaled(flux, weightsOf(role)[0]);
  return role.kind === "dirichlet" ? row : row.fill(0, 0, 1);
}

export class System {
  readonly gauss: readonly (GaussRow | undefined)[];
  private readonly precondition?: LinearMap;

  constructor(
    readonly cast: Cast,
    readonly assembly: Assembly,
  ) {
    this.gauss = gaussRows(cast);
    this.precondition = totalCharges(this);
  }

  /** Solves with a body's own block. That of a sphere is diagonal, and serves any other as the preconditioner. */
  solveOwn(j: number, row: Float64Array): Float64Array {
    const { cast, assembly } = this;
    const role = cast.roles[j];
    const { round, radius, scale } = cast.scene.places[j].member;
    const [a, b] = weightsOf(role);
    const gauss = role.kind !== "dirichlet";
    const wanted = resize(row, assembly.counts[j]);
    const precondition = (series: Float64Array): Float64Array =>
      scaleDegrees(series, (l) =>
        gauss && l === 0 ? 1 : isValueRow(role) ? ((2 * l + 1) * radius) / scale : 1 / ((a * l) / (2 * l + 1) + b),
      );
    if (round) return precondition(wanted);
    const layers = assembly.layers[j];
    const block = (density: Float64Array): Float64Array => {
      const out = isValueRow(role) ? layers.value(density) : combine(scaled(density, b), a, layers.flux(density));
      return gauss ? out.fill(density[0], 0, 1) : out;
    };
    return gmres(block, wanted, { precondition, tolerance: Math.max(8 * EPSILON, assembly.precision / 100) }).x;
  }

  /** All rows, each divided by its own block. */
  divide(rows: readonly Float64Array[]): Float64Array {
    return this.assembly.join(rows.map((row, j) => this.solveOwn(j, row)));
  }

  apply(vector: Float64Array): Float64Array {
    const {
      cast: { roles },
      assembly,
    } = this;
    const densities = assembly.split(vector);
    const rows = assembly.incoming(densities, !roles.every(isValueRow)).map((trace, j) => {
      const row = rowOf(roles[j], trace);
      const gauss = this.gauss[j];
      if (gauss) row[0] = sum(gaussTerms(gauss, j, densities)) - densities[j][0];
      return row;
    });
    const out = this.divide(rows);
    addScaled(out, 1, vector);
    return out;
  }

  /** The densities for a right side from `divide`, to a relative residual. */
  solve(divided: Float64Array, tolerance: number, onProgress?: Progress): Float64Array {
    return gmres((vector) => this.apply(vector), divided, {
      tolerance: Math.max(8 * EPSILON, tolerance),
      mostSteps: MOST_STEPS,
      precondition: this.precondition,
      onProgress,
    }).x;
  }
}
