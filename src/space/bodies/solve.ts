// Boundary value problems on several bodies, or on one with a material, a floating potential, a field or a ground.

import type { Accuracy, Problem, Progress, Solved } from "../../engine.js";
import type { SurfaceShape } from "../../geometry/surfaces/surface.js";
import { degreeCount, ROOT_FOUR_PI } from "../../numerics/harmonics.js";
import { largest, scaled, sum } from "../../numerics/vectors.js";
import type { Angles, Point3 } from "../../types.js";
import { SurfaceSeries } from "../evaluate/series.js";
import type { Trace } from "../evaluate/snapshot.js";
import { termsAt } from "../spectral/assess.js";
import type { SurfaceFunction } from "../spectral/data.js";
import { integrateOver } from "../spectral/integrate.js";
import { checkBody } from "../spectral/refine.js";
import { bodyOf } from "../spectral/body.js";
import { combine } from "../spectral/trace.js";
import type { Assembly } from "./assembly.js";
import { loadOf } from "./loads.js";
import { refine } from "./refine.js";
import { castRoles } from "./roles.js";
import { checkGaps } from "./scene.js";

export function solveBodies(
  problem: Problem<SurfaceShape, Point3, Angles>,
  accuracy: Accuracy,
  progress: Progress,
): Solved<Point3, Angles> {
  const { conditions, gradient = [0, 0, 0] } = problem;
  conditions.forEach(({ shape, index }) => checkBody(bodyOf(shape), accuracy, index));
  const cast = castRoles(problem);
  if (!accuracy.n) checkGaps(cast.scene);
  const {
    scene: { places },
    roles,
    outer,
  } = cast;
  const placeOf = new Map(places.map(({ member }, j) => [member.index, j]));
  const walls = roles.flatMap(({ kind }, j) => (kind === "permittivity" ? [] : [j]));
  const plain =
    !problem.gradient &&
    problem.ground === undefined &&
    conditions.every(({ kind }) => kind === "dirichlet" || kind === "neumann");

  const solveFor = (
    data: readonly SurfaceFunction[],
    onProgress: Progress,
    earlier?: Assembly,
  ): Solved<Point3, Angles> => {
    const load = loadOf(cast, data, accuracy);
    const { survey, field, ...outcome } = refine(cast, load, gradient, accuracy, onProgress, earlier);
    const { assembly, whole, densities } = survey;
    const { snapshot, evaluator } = field;

    /** The trace on a wall from the domain. The data stand in for the half that they prescribe. */
    const traceOn = (j: number): Trace => {
      const { kind } = roles[j];
      const value = combine(whole[j].value, snapshot.offset, Float64Array.of(ROOT_FOUR_PI));
      const flux = j === outer ? whole[j].flux : combine(whole[j].flux, -1, densities[j]);
      if (kind === "neumann") return { value, flux: scaled(load.data[j], j === outer ? 1 : -1) };
      return { value: kind === "flux" ? value.slice(0, 1) : load.data[j], flux };
    };
    const fluxOf = (j: number): number => {
      const { kind, inside, outside } = roles[j];
      if (kind === "dirichlet" && j === outer) return -sum(walls.map((k) => (k === j ? 0 : fluxOf(k))));
      const charge = (kind === "dirichlet" ? densities : load.data)[j][0];
      return (inside + outside) * charge * ROOT_FOUR_PI * places[j].member.body.shape.data.scale;
    };
    const seriesOn: SurfaceSeries[] = [];
    return {
      ...outcome,
      snapshot,
      evaluator,
      n: largest(assembly.counts),
      outer: places[outer]?.member.index ?? -1,
      withoutPaper: plain ? undefined : "a material, a floating conductor, a uniform field or a ground",
      series(parameter, order, index) {
        const j = placeOf.get(index)!;
        const { body } = places[j].member;
        seriesOn[j] ??= new SurfaceSeries({
          surface: body.shape.data,
          trace: traceOn(j),
          degrees: degreeCount(whole[j].value),
          sizes: { value: outcome.size, density: 0 },
          allowed: { cell: 0, negligible: 0, slope: 0, rounding: 0 },
        });
        return termsAt(body, seriesOn[j], j !== outer, parameter, order);
      },
      flux: (index) => fluxOf(placeOf.get(index)!) + 0,
      integrate: (f, index) =>
        sum(
          (index === undefined ? walls : [placeOf.get(index)!]).map((j) =>
            integrateOver(
              places[j].member.body.shape,
              traceOn(j),
              degreeCount(whole[j].value),
              j !== outer,
              outcome.errorEstimate / outcome.size,
              f,
            ),
          ),
        ),
      withData: (next) => solveFor(next, () => {}, assembly),
    };
  };
  return solveFor(
    conditions.map(({ data }) => data),
    progress,
  );
}
