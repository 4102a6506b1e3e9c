// The unknown constants: the potential of each floating conductor, and u at infinity. Each has a solution of its own,
// with that constant 1 and all data 0, and so has the leak of each island. They are added in the amounts that give the
// prescribed fluxes.

import type { Progress } from "../../engine.js";
import { InputError, brief } from "../../errors.js";
import { factorize } from "../../numerics/lu.js";
import { addScaled, EPSILON, largest, sum, TWO_PI } from "../../numerics/vectors.js";
import type { Point2 } from "../../types.js";
import type { Gauge } from "./gauge.js";
import type { Layout } from "./graph.js";
import { exactFluxOn, findIslands, leakOf, type Island } from "./islands.js";
import { loadOf, uniformField } from "./loads.js";
import type { Mesh } from "./mesh.js";
import { realEdges, withImageData } from "./mirror.js";
import { constantProfile, type Profiles } from "./profiles.js";
import type { System } from "./system.js";

/** One set of data. The profiles are 0 on floating conductors. */
export interface Case {
  readonly profiles: Profiles;
  /** The vertices at which u jumps. */
  readonly jumps: ReadonlySet<number>;
  /** The flux of each floating conductor, by its boundary's index. */
  readonly fluxes: ReadonlyMap<number, number>;
  readonly gradient: Point2;
}

/** A solution on a mesh. W is the field of the density, plus `constant` + conj(gradient)·(z − origin). */
export interface State {
  readonly shapes: Float64Array;
  /** W, and what the conditions ask of it, on both sides of each sample. */
  readonly field: Float64Array;
  readonly wanted: Float64Array;
  constant: number;
  readonly gradient: Point2;
  readonly origin: Point2;
}

/** The data that are 1 on one boundary and 0 on all others. */
export function unitProfiles(layout: Layout, index: number): Profiles {
  const real = layout.edges
    .slice(0, realEdges(layout))
    .flatMap(({ owner, permittivity }) =>
      permittivity.map((own) =>
        owner < 0 || own === 0 ? undefined : constantProfile(Number(layout.conditions[owner].index === index)),
      ),
    );
  return withImageData(layout, real);
}

/** ∫ ε ∂u/∂n over each boundary. */
function fluxesOf(mesh: Mesh, field: Float64Array, wanted: Float64Array): number[] {
  const { edges, conditions } = mesh.layout;
  const fluxes = new Array<number>(conditions[conditions.length - 1].index + 1).fill(0);
  for (let side = 0; side < 2 * realEdges(mesh.layout); side++)
    if (edges[side >> 1].owner >= 0)
      fluxes[conditions[edges[side >> 1].owner].index] += exactFluxOn(mesh, field, wanted, side);
  return fluxes;
}

/** The total charge, so that u grows as −charge · log r / 2π. */
export function chargeOf({ panels, firstTerms }: Mesh, shapes: Float64Array): number {
  return sum(panels.map((_, k) => shapes[firstTerms[k] + 3]));
}

const NO_GRADIENT: Point2 = [0, 0];

export class Superposition {
  private readonly floating: number[];
  private readonly origin: Point2;
  readonly islands: Island[];
  private units?: { states: State[]; solve: (amounts: Float64Array) => void };

  constructor(
    readonly system: System,
    private readonly gauge: Gauge,
  ) {
    const { conditions, vertices, edges, ground } = system.mesh.layout;
    // Where u is free up to a constant, the first conductor stays at 0, and takes the flux that the others leave.
    this.floating = [...new Set(conditions.filter(({ kind }) => kind === "flux").map(({ index }) => index))].slice(
      Number(gauge.free),
    );
    this.islands = findIslands(system.mesh.layout, gauge);
    const [x, y] = vertices[edges[0].ends[0]];
    this.origin = [x, ground ?? y];
  }

  private solveCore(
    profiles: Profiles,
    jumps: ReadonlySet<number>,
    constant: number,
    gradient: Point2,
    progress: Progress,
  ): State {
    const { system, origin } = this;
    const load = loadOf(system.mesh, profiles, jumps);
    const background =
      constant === 0 && gradient.every((part) => part === 0)
        ? undefined
        : uniformField(system.mesh, constant, gradient, origin);
    return { ...system.solve(load, background, progress), wanted: load.wanted, constant, gradient, origin };
  }

  /** The quantities that the constants must set. */
  private measure({ shapes, field, wanted }: State): number[] {
    const { mesh } = this.system;
    const fluxes = fluxesOf(mesh, field, wanted);
    const leaks = this.islands.flatMap((own) => (own.holders.length === 0 ? leakOf(mesh, own, field, wanted) : []));
    return [
      ...this.floating.map((index) => fluxes[index]),
      ...leaks,
      ...(this.gauge.bounded ? [chargeOf(mesh, shapes)] : []),
    ];
  }

  private findUnits(progress: Progress): NonNullable<typeof this.units> {
    const { system, origin } = this;
    const { layout, firstPanels, firstSamples, samples, firstTerms } = system.mesh;
    const none = new Set<number>();
    const states = this.floating.map((index) =>
      this.solveCore(unitProfiles(layout, index), none, 0, NO_GRADIENT, progress),
    );
    for (const { shore } of this.islands.filter(({ holders }) => holders.length === 0)) {
      const wanted = new Float64Array(samples.length);
      wanted[4 * firstSamples[firstPanels[shore >> 1]] + 2 * (shore & 1) + 1] =
        1 / layout.edges[shore >> 1].permittivity[shore & 1];
      const load = { shapes: new Float64Array(firstTerms[firstTerms.length - 1]), wanted };
      states.push({
        ...system.solve(load, undefined, progress),
        wanted: wanted.fill(0),
        constant: 0,
        gradient: NO_GRADIENT,
        origin,
      });
    }
    if (this.gauge.bounded) states.push(this.solveCore([], none, 1, NO_GRADIENT, progress));
    const n = states.length;
    const matrix = new Float64Array(n * n);
    states.forEach((state, j) => this.measure(state).forEach((value, i) => (matrix[i * n + j] = value)));
    return { states, solve: n > 0 ? factorize(matrix, n) : () => {} };
  }

  /** How far the level of an island moves with the rounding of the fluxes that its data give, and their own error. */
  levelError({ wanted }: State, dataError: number): number {
    const { mesh } = this.system;
    const loose = this.islands.filter(({ holders }) => holders.length === 0);
    return largest(
      loose.map(({ sides, shore }, j) => {
        let given = 0;
        for (const side of sides) {
          for (let k = mesh.firstPanels[side >> 1]; k < mesh.firstPanels[(side >> 1) + 1]; k++)
            given += Math.abs(wanted[4 * mesh.firstSamples[k + 1] - 3 + 2 * (side & 1)]);
        }
        const perFlux =
          largest(this.units!.states[this.floating.length + j].field) *
          mesh.layout.edges[shore >> 1].permittivity[shore & 1];
        return given === 0 ? 0 : perFlux * (4 * EPSILON * given + dataError);
      }),
    );
  }

  /** The flux of each boundary. */
  fluxes({ field, wanted }: State): number[] {
    const { mesh } = this.system;
    const fluxes = fluxesOf(mesh, field, wanted);
    for (const own of this.islands)
      if (own.holders.length === 1 && own.holders[0] >= 0) fluxes[own.holders[0]] -= leakOf(mesh, own, field, wanted);
    return fluxes;
  }

  solve({ profiles, jumps, fluxes, gradient }: Case, progress: Progress): State {
    const { mesh } = this.system;
    const { exterior, ground } = mesh.layout;
    const state = this.solveCore(profiles, jumps, 0, gradient, progress);
    const { states, solve } = (this.units ??= this.findUnits(progress));
    const amounts = Float64Array.from(this.measure(state), (value, i) => (fluxes.get(this.floating[i]) ?? 0) - value);
    solve(amounts);
    states.forEach((unit, j) => {
      for (const key of ["shapes", "field", "wanted"] as const) addScaled(state[key], amounts[j], unit[key]);
      state.constant += amounts[j] * unit.constant;
    });
    // With nothing to fix it, u tends to gradient · x and a multiple of log r in the user's units.
    if (exterior && ground === undefined && !this.gauge.bounded)
      raise(
        state,
        gradient[0] * this.origin[0] +
          gradient[1] * this.origin[1] -
          (chargeOf(mesh, state.shapes) * Math.log(mesh.scale)) / TWO_PI,
      );
    return state;
  }
}

/** Adds a constant to a solution whose conditions leave it free. */
export function raise(state: State, constant: number): void {
  state.constant += constant;
  for (let i = 0; i < state.field.length; i += 2) {
    state.field[i] += constant;
    state.wanted[i] += constant;
  }
}

/** Refuses fluxes that cannot balance where u is free up to a constant, and returns what rounding left of their sum. */
export function checkBalance(mesh: Mesh, { profiles, jumps, fluxes }: Case, allowed: (size: number) => number): number {
  const given = [...fluxes.values()];
  const { wanted } = loadOf(mesh, profiles, jumps);
  const net = sum(fluxesOf(mesh, wanted, wanted)) + sum(given);
  let size = sum(given.map(Math.abs));
  mesh.panels.forEach(({ edge }, k) => {
    const last = 4 * mesh.firstSamples[k + 1] - 4;
    mesh.layout.edges[edge].permittivity.forEach((own, side) => (size += own * Math.abs(wanted[last + 2 * side + 1])));
  });
  if (Math.abs(net) <= allowed(size)) return net;
  throw new InputError(
    `${mesh.layout.where}: the ${given.length > 0 ? "charges and fluxes" : "Neumann data"} have a net flux of ${brief(net, 6)}, and cannot balance. An interior problem in which nothing fixes u needs a net flux of 0.`,
  );
}
