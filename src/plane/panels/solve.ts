// Boundary value problems on panels: lay them out, fit the data, refine, and wrap up the result.

import type { Accuracy, Progress, Solved } from "../../engine.js";
import { InputError } from "../../errors.js";
import { END, START } from "../../numerics/spots.js";
import type { BoundaryData, Point2 } from "../../types.js";
import type { FittedCase } from "./assess.js";
import { branchOf, snapshotOf, type FieldOptions } from "./branch.js";
import { conjugateOf } from "./conjugate.js";
import { findCorners, isKinked, jumpsAt, type Facing } from "./corners.js";
import { findGauge } from "./gauge.js";
import { errorOn, fixesValue, kindOf, type Layout } from "./graph.js";
import { fluxAtJumps } from "./jump-flux.js";
import { realEdges, withImageData, withImages } from "./mirror.js";
import { CONJUGATE, openness } from "./misfit.js";
import { fitProfiles, partsOf } from "./profiles.js";
import { refine, type Plan, type Refined } from "./refine.js";
import type { Superposition } from "./superpose.js";
import { integrateOver } from "./traces.js";

type Data = BoundaryData<Point2, number>;

/** The default tolerance where u has a singular point. */
const SINGULAR_TOLERANCE = 1e-10;
/** Values that differ across a vertex by less than this share of the tolerance are taken for one. */
const LEAST_JUMP = 0.05;

/** `layout` has no images yet. With `apart`, conductors with given potentials may not touch either. */
export function planOf(given: Layout, apart: boolean): Plan {
  const layout = withImages(given);
  const corners = findCorners(layout);
  const real = realEdges(layout);
  const noun = ["flowPast", "particles"].includes(layout.where) ? "body" : "conductor";
  for (const { fan } of corners) {
    const conductors = fan.filter((spoke) => fixesValue(kindOf(layout, layout.edges[spoke >> 1])));
    const nameOf = (spoke: number): string =>
      spoke >> 1 >= real ? "the ground" : `${noun} ${layout.conditions[layout.edges[spoke >> 1].owner].index}`;
    const first = conductors.find(
      (spoke) => spoke >> 1 < real && (apart || kindOf(layout, layout.edges[spoke >> 1]) === "flux"),
    );
    const second = first === undefined ? undefined : conductors.find((spoke) => nameOf(spoke) !== nameOf(first));
    if (second === undefined) continue;
    throw errorOn(
      layout,
      layout.edges[first! >> 1],
      first! & 1 ? END : START,
      (place) =>
        `${nameOf(first!)} touches ${nameOf(second)} at ${place}, so they are one ${noun}. Part them, or draw them as one.`,
    );
  }
  return { layout, corners, gauge: findGauge(layout) };
}

/** Whether a plan has a corner, a slit, a junction or a change of condition. */
export function isSingular({ corners, layout }: Plan): boolean {
  const indexAt = (spoke: number): number | undefined => layout.conditions[layout.edges[spoke >> 1].owner]?.index;
  return corners.some(({ flat, fan }) => fan.length > 0 && !(flat && indexAt(fan[0]) === indexAt(fan[1])));
}

export function accuracyFor(singular: boolean, accuracy: Accuracy): Accuracy {
  return accuracy.strict || !singular ? accuracy : { ...accuracy, tolerance: SINGULAR_TOLERANCE };
}

/** One of the solutions that a refinement found. `again` solves the same problem with other data. */
export function wrap(
  plan: Plan,
  { tips, results, failure }: Refined,
  own: FittedCase,
  c: number,
  again: (data: readonly Data[]) => Solved<Point2, number>,
  smoothed?: FieldOptions["smoothed"],
): Solved<Point2, number> {
  const { layout, corners, gauge } = plan;
  const { mesh } = results[c].solver.system;
  const { solver, state, size, errorEstimate, budget, verdicts } = results[c];
  const bounded = gauge.bounded || layout.ground !== undefined;
  const snapshot = snapshotOf(mesh, state, {
    errorEstimate,
    tips,
    flat: corners.map(({ flat }) => flat),
    bounded,
    mean: false,
    smoothed,
  });
  // A slit is entered along its own normal.
  const sides = layout.conditions.map(() => -1);
  for (const { owner, permittivity } of layout.edges.slice(0, realEdges(layout)))
    if (owner >= 0 && permittivity.includes(0))
      sides[owner] = (permittivity[0] > 0 ? 1 : -1) * layout.conditions[owner].shape.normalSide;
  const fluxes = solver.fluxes(state);
  const indexOf = (side: number): number =>
    side >> 1 < realEdges(layout) ? layout.conditions[layout.edges[side >> 1].owner].index : -1;
  return {
    ...branchOf(mesh, snapshot, (owner) => sides[owner]),
    n: mesh.nodes,
    size,
    errorEstimate,
    failure,
    sides,
    outer: -1,
    rounding: budget.rounding,
    withoutPaper: "corners, slits, jumps, materials or conditions other than Dirichlet's and Neumann's",
    flux(boundary) {
      const within: [readonly number[], Facing][] = [];
      // Between two stretches of one boundary the infinite parts cancel.
      for (const v of own.jumps) {
        const pairs = jumpsAt(corners[v], own.profiles, 0);
        for (const two of pairs)
          if (indexOf(two[0]) === boundary && indexOf(two[1]) === boundary) within.push([corners[v].fan, two]);
        const pair = pairs.find(([first, second]) => (indexOf(first) === boundary) !== (indexOf(second) === boundary));
        if (!pair) continue;
        const end = layout.edges[pair[0] >> 1].ends[0] === v ? START : END;
        const { message, point } = errorOn(
          { ...layout, where: "flux" },
          layout.edges[pair[0] >> 1],
          end,
          (place) =>
            `the flux of boundary ${boundary} is infinite, since the Dirichlet data jump at ${place}. Put an insulated gap there, or let the data change gradually.`,
        );
        throw new InputError(message, { point, boundaryIndex: boundary });
      }
      return fluxes[boundary] + fluxAtJumps(solver, state, tips, boundary, within);
    },
    integrate: (f, boundary) => integrateOver(mesh, state, tips, errorEstimate / size || 0, f, boundary),
    conjugate() {
      if (layout.edges.some((edge) => edge.owner < 0 && edge.permittivity[0] !== edge.permittivity[1]))
        throw new InputError(
          "conjugate: with materials, v jumps across every interface, so there is no one conjugate.",
        );
      // Between two close walls that fix u, a misfit in u makes a larger error in v, as a misfit in v does elsewhere.
      const open = openness(mesh, solver.system.pairs, () => true);
      const misfit = verdicts.reduce((most, { error }, k) => {
        const edge = layout.edges[mesh.panels[k].edge];
        const width = fixesValue(kindOf(layout, edge))
          ? Math.min(...[0, 1].map((side) => (edge.permittivity[side] > 0 ? open[2 * k + side] : 1)))
          : 1;
        return Math.max(most, error / width);
      }, 0);
      return {
        ...branchOf(mesh, conjugateOf(mesh, snapshot), (owner) => sides[owner]),
        errorEstimate: CONJUGATE * (misfit + budget.floor),
      };
    },
    withData: again,
  };
}

/** A problem whose data are fitted, so that its size is known before it is solved. */
export class PanelProblem {
  /** The parts of the curves and of the data's fits, and whether either has a singular point. */
  readonly pieces: number;
  readonly rough: boolean;
  private readonly layout: Layout;
  private readonly plan: Plan;
  private readonly own: FittedCase;

  /** `earlier` is the plan and the solver of the same problem with other data. */
  constructor(
    given: Layout,
    data: readonly Data[],
    gradient: Point2,
    private readonly accuracy: Accuracy,
    private readonly earlier?: { readonly plan: Plan; readonly solver: Superposition },
  ) {
    const { conditions } = given;
    const { layout, size, flaw, ...fitted } = fitProfiles(
      given,
      data.map((own, c) => (conditions[c].kind === "flux" ? 0 : own)),
      accuracy.tolerance,
    );
    const plan = (this.plan = (layout === given && earlier?.plan) || planOf(layout, false));
    const profiles = withImageData(layout, fitted.profiles);
    const jumps = new Set(
      [...plan.corners.keys()].filter(
        (v) => jumpsAt(plan.corners[v], profiles, LEAST_JUMP * accuracy.tolerance * size).length > 0,
      ),
    );
    const fluxes = new Map(
      conditions.flatMap(({ kind, index }, c) => (kind === "flux" ? [[index, data[c] as number] as const] : [])),
    );
    this.layout = layout;
    const kinks = [...plan.corners.keys()].filter((v) => isKinked(plan.layout, plan.corners[v], profiles));
    this.own = { profiles, jumps, kinks, fluxes, gradient, flaw };
    this.pieces = partsOf(profiles);
    this.rough = jumps.size > 0 || layout !== given || isSingular(plan) || kinks.length > 0;
  }

  solve(progress: Progress): Solved<Point2, number> {
    const { layout, plan, own, accuracy, earlier } = this;
    const refined = refine(plan, [own], accuracyFor(this.rough, accuracy), progress, {
      earlier: earlier?.plan === plan ? earlier.solver : undefined,
    });
    const [{ solver }] = refined.results;
    return wrap(plan, refined, own, 0, (data) =>
      new PanelProblem(layout, data, own.gradient, accuracy, { plan, solver }).solve(() => {}),
    );
  }
}
