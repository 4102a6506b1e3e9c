// From a survey to the evaluator of its field, with what evaluation adds to the error.

import { joinEvaluators, type Evaluator } from "../../engine.js";
import { degreeCount } from "../../numerics/harmonics.js";
import { anglesOf } from "../../numerics/rotation.js";
import { analyze, gaussGrid, nodeDirections } from "../../numerics/sphere-grid.js";
import { along, length, times } from "../../numerics/triples.js";
import { EPSILON, sum } from "../../numerics/vectors.js";
import { CloudField, type CloudPart, type CloudSnapshot } from "../evaluate/cloud.js";
import type { SpaceSnapshot } from "../evaluate/snapshot.js";
import { SourceField } from "../multipole/sums.js";
import { assess } from "../spectral/assess.js";
import { combine, peakOf, type Peak } from "../spectral/trace.js";
import { SINGLE } from "./own-layers.js";
import type { Survey } from "./survey.js";

/** A body that is no sphere is replaced by a series outside this many of its radii, where the terms fall by that factor. */
const REACH = 2;
/** The sums between bodies may err by this share of the misfit. */
const SUM_SHARE = 0.02;

/** Whether the domain lies on each side of a body. */
export interface Sides {
  readonly inside: unknown;
  readonly outside: unknown;
}

export interface Field {
  readonly snapshot: CloudSnapshot;
  readonly evaluator: Evaluator;
  /** What evaluation adds to the error near each body. */
  readonly errors: readonly Peak[];
}

/** `misfit` is the error of the densities, which evaluation need not beat by much, and `size` is the largest |u|. */
export function fieldOf(survey: Survey, sides: readonly Sides[], misfit: number, size: number, offset = 0): Field {
  const { assembly, densities, senders } = survey;
  const { places, unit, ground } = assembly.scene;
  const precision = Math.min(senders.precision, Math.max(4 * EPSILON, (SUM_SHARE * misfit) / size || 0));
  const general = places.flatMap(({ member }, j) => (member.round ? [] : [j]));
  /** The bodies with evaluators of their own that can serve the same target as this one's. */
  const overlapping = (j: number): number[] =>
    general.filter((k) => {
      const [a, b] = [places[j].member, places[k].member];
      return length(along(a.centre, -1, b.centre)) < REACH * (a.radius + b.radius);
    });
  const evaluators: Evaluator[] = [];
  const errors = places.map((): Peak => ({ height: 0, where: [0, 0] }));
  const cells: number[] = [];

  const parts = places.map(({ member }, j): CloudPart => {
    const { centre, radius, slack, body } = member;
    const { inside, outside } = sides[j];
    const { group, strengths } = senders.own[j];
    const density = densities[j];
    if (member.round) {
      const shell = { centre, radius, degrees: degreeCount(density), divide: radius + (outside ? -slack : slack) };
      return { shell, strengths: strengths(density), barred: !inside ? "inside" : !outside ? "outside" : undefined };
    }
    const own = survey.own[j];
    const degrees = degreeCount(own.value);
    const share = misfit / (8 * overlapping(j).length);
    const { branches, error } = assess(
      body,
      {
        n: degreeCount(density),
        density,
        mix: SINGLE,
        offset: 0,
        degrees,
        misfit: { height: share, where: places[j].gaps.length ? anglesOf(places[j].gaps[0].chart.direction) : [1, 1] },
        sides: [
          { exterior: true, trace: { value: own.value, flux: combine(own.flux, -1, density) } },
          { exterior: false, trace: own },
        ].filter(({ exterior }) => (exterior ? outside : inside)),
      },
      { flaw: { error: 0 } },
      {
        tolerance: Math.min(1e-3, Math.max(EPSILON, (4 * share) / peakOf(own.value).height || 0)),
        strict: false,
        n: undefined,
      },
    );
    const layers = branches.map(({ snapshot }) => snapshot as SpaceSnapshot);
    evaluators[j] = joinEvaluators(branches.map(({ evaluator }) => evaluator));
    // `assess` gives twice the seam error, to allow for the cells, which are added up below.
    errors[j] = { height: error.height / 2, where: error.where };
    cells[j] = layers[0].allowed.cell;
    if (!outside) return { layers };
    const shell = { centre, radius: REACH * radius, degrees: Math.ceil(-Math.log(precision) / Math.log(REACH)) };
    const grid = gaussGrid(shell.degrees);
    const points = nodeDirections(grid).map((x, i) => centre[i % 3] + shell.radius * x);
    const values = new SourceField([group], [strengths(density)], precision).evaluate(points, false);
    return { layers, shell, strengths: analyze(values, grid) };
  });

  const snapshot: CloudSnapshot = {
    dimension: 3,
    parts,
    unit,
    ground,
    offset,
    precision,
    gradient: times(1, survey.gradient),
  };
  return {
    snapshot,
    evaluator: new CloudField(snapshot, evaluators),
    errors: errors.map(({ height, where }, j) => ({
      height: height + (ground === undefined ? 1 : 2) * sum(overlapping(j).map((k) => cells[k])) + precision * size,
      where,
    })),
  };
}
