// The error in u that the misfit on each body leaves. docs/methods.md writes out its terms.

import { resize, scaleDegrees } from "../../numerics/harmonics.js";
import { addScaled, largest, scaled, sum } from "../../numerics/vectors.js";
import { peakOfLayer } from "../spectral/neumann.js";
import { PEAK_SAFETY } from "../spectral/solve.js";
import { combine, peakOf, type Peak } from "../spectral/trace.js";
import { gaussTerms } from "./gauss.js";
import type { Load } from "./loads.js";
import type { Cast } from "./roles.js";
import type { Gap } from "./scene.js";
import type { Survey } from "./survey.js";
import { isValueRow, rowOf, weightsOf, type System } from "./system.js";

/** The relative residual of the solve that turns a misfit into an error. */
const ROUGH = 0.1;

export function worstOf(peaks: readonly Peak[]): Peak {
  return peaks.reduce((a, b) => (b.height <= a.height ? a : b));
}

/** How much a degree grows by its echoes. It crosses a gap g with the factor exp(−degree · g / speed), and a flux row sends |a| of it back. */
function echo({ roles, scene }: Cast, j: number, degree: number, gaps: readonly Gap[]): number {
  const narrowest = Math.min(...gaps.map(({ distance }) => distance));
  return isValueRow(roles[j])
    ? 1
    : 1 / (1 - Math.abs(weightsOf(roles[j])[0]) * Math.exp((-degree * narrowest) / scene.places[j].member.speed));
}

/** In a thin coat even the lowest degrees echo, so a small residual can leave a large error. */
export function coatGain(cast: Cast): number {
  const { places } = cast.scene;
  const around = new Map(places.map(({ member, enclosing }) => [member, enclosing]));
  return largest(
    places.map(({ member, gaps, enclosing }, j) =>
      echo(
        cast,
        j,
        1,
        gaps.filter(({ other }) => other && (enclosing.includes(other) || around.get(other)?.includes(member))),
      ),
    ),
  );
}

export class Misfit {
  /** What each row misses by. */
  private readonly defects: Float64Array[];
  /** The error near each body: from the degrees that the solver has, if no maximum principle covers them, and from the rest. */
  private readonly low: number[] = [];
  private high: Peak[];
  /** How many times the bodies together magnify the first of those. */
  gain = 1;

  constructor(
    private readonly system: System,
    private readonly survey: Survey,
    load: Load,
  ) {
    const { cast, assembly } = system;
    const { densities, whole } = survey;
    this.defects = cast.roles.map((role, j) => {
      const row = rowOf(role, whole[j]);
      if (!isValueRow(role)) addScaled(row, weightsOf(role)[1], densities[j]);
      const gauss = system.gauss[j];
      if (gauss) row[0] = sum(gaussTerms(gauss, j, densities));
      return combine(row, -1, load.rows[j]);
    });
    this.high = cast.roles.map((role, j) => {
      const defect = this.defects[j];
      this.low[j] = role.kind === "dirichlet" ? 0 : peakOf(assembly.layers[j].value(system.solveOwn(j, defect))).height;
      const past = role.kind === "dirichlet" ? defect : defect.slice().fill(0, 0, assembly.counts[j] ** 2);
      if (isValueRow(role)) return peakOf(past);
      const [a, b] = weightsOf(role);
      const density = scaleDegrees(past, (l) => (l ? 1 / ((a * l) / (2 * l + 1) + b) : 0));
      const { height, where } = peakOfLayer(cast.scene.places[j].member.body.shape.data, density);
      return { height: height * this.echoOf(j), where };
    });
  }

  private echoOf(j: number): number {
    const { cast, assembly } = this.system;
    return echo(cast, j, assembly.counts[j], cast.scene.places[j].gaps);
  }

  /** The most by which an error in a row grows in u. */
  get magnification(): number {
    return this.gain * largest(this.system.cast.roles.map((_, j) => this.echoOf(j)));
  }

  get errors(): Peak[] {
    return this.high.map(({ height, where }, j) => ({
      height: PEAK_SAFETY * (height + this.gain * this.low[j]),
      where,
    }));
  }

  /** Adds the two terms that cost further sums: what the series cannot show, and the gain. */
  complete(): void {
    const { system, low } = this;
    const {
      cast: { roles },
      assembly,
    } = system;
    this.high = this.survey.unseen(!roles.every(isValueRow)).map(({ value, flux }, j) => {
      const role = roles[j];
      const hidden = isValueRow(role)
        ? value
        : { ...flux, height: flux.height * Math.abs(weightsOf(role)[0]) * this.echoOf(j) };
      return { ...worstOf([this.high[j], hidden]), height: this.high[j].height + hidden.height };
    });
    if (!(largest(low) > 0)) return;
    const rows = this.defects.map((defect, j) =>
      scaled(resize(defect, assembly.counts[j]), +(roles[j].kind !== "dirichlet")),
    );
    const densities = assembly.split(system.solve(system.divide(rows), ROUGH));
    const heights = assembly
      .incoming(densities, false)
      .map(({ value }, j) => peakOf(combine(value, 1, assembly.layers[j].value(densities[j]))).height);
    this.gain = Math.max(1, largest(heights) / largest(low));
  }
}
