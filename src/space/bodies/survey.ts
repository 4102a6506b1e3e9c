// The field of some densities on every body, by finer rules than the solver's and in more degrees, so that its misfit shows.

import { moved, type Chart } from "../../geometry/surfaces/chart.js";
import { degreeCount, harmonicEvaluator } from "../../numerics/harmonics.js";
import { anglesOf, directionOf } from "../../numerics/rotation.js";
import { cross, dot, length, times, tripleAt, type Triple } from "../../numerics/triples.js";
import { EPSILON } from "../../numerics/vectors.js";
import type { Trace } from "../evaluate/snapshot.js";
import { Coupling } from "../multipole/sums.js";
import { probePlaces } from "../spectral/assess.js";
import { combine, type Peak } from "../spectral/trace.js";
import { linearTrace, type Assembly } from "./assembly.js";
import { interactionOf, Senders } from "./interaction.js";
import type { Placed } from "./scene.js";

/** The survey's sums are this many times as precise as the solver's. */
const FINER = 10;
/** The gaps of a body that get probes, and each probe's distance from a gap in units of its angle. */
const PROBED_GAPS = 3;
const PROBE_DISTANCES = [0, 0.3, 0.8];

/** The degrees in which the others' field is held. Past n it has fallen to the tolerance, so the rest is a small part of the misfit. */
function shownDegrees(n: number): number {
  return Math.ceil(1.3 * n) + 3;
}

function probesOn({ member, gaps }: Placed): Chart[] {
  const nearGaps = gaps
    .slice(0, PROBED_GAPS)
    .flatMap(({ chart, angle }) =>
      PROBE_DISTANCES.map((share, k) => moved(chart, share * angle * Math.cos(2 * k), share * angle * Math.sin(2 * k))),
    );
  const spread = probePlaces([1, 1]).filter((_, j) => j % 3 === 0);
  return [...nearGaps, ...spread.map(directionOf)].map(member.body.shape.chartAt);
}

export class Survey {
  /** For each body: the trace of its own layer from inside, and that of the whole field from inside. */
  readonly own: readonly Trace[];
  readonly whole: readonly Trace[];
  readonly senders: Senders;
  private readonly others: readonly Trace[];

  constructor(
    readonly assembly: Assembly,
    readonly densities: readonly Float64Array[],
    readonly gradient: Triple,
    precision = assembly.precision / FINER,
  ) {
    const { scene, layers } = assembly;
    this.own = layers.map((own, j) => own.trace(densities[j]));
    const degrees = this.own.map(({ value }, j) => Math.max(degreeCount(value), shownDegrees(assembly.counts[j])));
    this.senders = new Senders(scene, assembly.counts, Math.max(4 * EPSILON, precision));
    this.others = interactionOf(scene, this.senders, degrees)(densities, true);
    this.whole = scene.places.map(({ member }, j) =>
      [this.own[j], this.others[j], linearTrace(scene, member, gradient)].reduce((a, b) => ({
        value: combine(a.value, 1, b.value),
        flux: combine(a.flux, 1, b.flux),
      })),
    );
  }

  /**
   * What the series of the others' field leave out on each body, found by summing that field at some points. A small
   * neighbour, or one whose data have a high degree, can hide from every degree that the series have. A flux is given
   * as the value that it would leave on a sphere, in the first degree past the series; without `withFlux` it means nothing.
   */
  unseen(withFlux = true): { value: Peak; flux: Peak }[] {
    const { places } = this.assembly.scene;
    const { senders } = this;
    const charts = places.map(probesOn);
    const targets = charts.map((own, j) => ({
      points: Float64Array.from(own.flatMap(({ point }) => places[j].member.shared(point))),
    }));
    const sums = new Coupling(senders.groups, targets, senders.precision).apply(
      senders.strengths(this.densities),
      withFlux,
    );
    return places.map(({ member }, j) => {
      const { value, flux } = this.others[j];
      const series = harmonicEvaluator([value, flux])(
        Float64Array.from(charts[j].flatMap(({ direction }) => direction)),
      );
      const worst = (error: (i: number, areaNormal: Triple) => number): Peak =>
        charts[j]
          .map(({ direction, tangents }, i) => ({
            height: Math.abs(error(i, times(member.body.shape.data.orientation, cross(...tangents)))),
            where: anglesOf(direction),
          }))
          .reduce((a, b) => (b.height <= a.height ? a : b));
      return {
        value: worst((i) => sums[j].value[i] - series[2 * i]),
        flux: worst(
          (i, normal) =>
            (member.scale * dot(normal, tripleAt(sums[j].slope, 3 * i)) - series[2 * i + 1]) /
            (degreeCount(flux) * Math.sqrt(length(normal))),
        ),
      };
    });
  }
}
