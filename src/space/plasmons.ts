// The Neumann–Poincaré operator on several surfaces; see numerics/plasmons/operator.ts. A density is that of
// bodies/assembly.ts, and Kσ is σ / 2 less the flux of its single layer from inside.

import type { Accuracy } from "../engine.js";
import type { SurfaceShape } from "../geometry/surfaces/surface.js";
import { resize } from "../numerics/harmonics.js";
import { magnitude } from "../numerics/plasmons/krylov.js";
import type { Bodies, Evaluation, Operator, Resolution } from "../numerics/plasmons/operator.js";
import { anglesOf } from "../numerics/rotation.js";
import { length, times } from "../numerics/triples.js";
import { EPSILON, largest, scaled, sum } from "../numerics/vectors.js";
import { Assembly, linearTrace } from "./bodies/assembly.js";
import { fieldOf } from "./bodies/field.js";
import { allowed, firstCounts, rateOf } from "./bodies/resolution.js";
import { arrange, checkGaps, describeGap, refuse, topOf, type Placed } from "./bodies/scene.js";
import { Survey } from "./bodies/survey.js";
import type { Trace } from "./evaluate/snapshot.js";
import { bodyOf } from "./spectral/body.js";
import { checkBody } from "./spectral/refine.js";
import { combine, peakOf } from "./spectral/trace.js";

/** The first sums between bodies take this share of the tolerance, which leaves room for a resonance's gain. */
const SUM_SHARE = 1e-4;
/** For spheres, whose degrees are cheap. */
const MARGIN = 100;
/** Evaluation may take this share of the tolerance, however small the densities' error is. */
const EVALUATION_SHARE = 0.3;

/**
 * A finer discretisation starts the Krylov spaces again, so where that is cheap the first one is made for a whole
 * spectrum. The gap modes that a metal's loss lets ring add up to GAP_WAVES to the digits that the degrees must reach,
 * and fewer across a wide gap. Fitted to pairs of spheres with Im ε = 0.05.
 */
const GAP_WAVES = 16;
const GAP_MODES = 5;
const CHEAP_TERMS = 30_000;

class SurfaceOperator implements Operator {
  readonly n: number;
  readonly normals: Float64Array[];
  readonly moments: Float64Array[];
  private normalsError?: number;

  constructor(
    private readonly assembly: Assembly,
    private readonly tolerance: number,
  ) {
    const { places } = assembly.scene;
    const traces = [0, 1, 2].map((axis) => this.linear([0, 1, 2].map((k) => Number(k === axis))));
    this.n = largest(assembly.counts);
    this.normals = traces.map((own) => this.join(own.map(({ flux }) => flux)));
    this.moments = traces.map((own) =>
      this.join(own.map(({ value }, j) => scaled(value, places[j].member.body.shape.data.scale))),
    );
  }

  private linear(gradient: readonly number[]): Trace[] {
    const { scene } = this.assembly;
    return scene.places.map(({ member }) => linearTrace(scene, member, times(1, gradient)));
  }

  private join(parts: readonly Float64Array[]): Float64Array {
    return this.neutralise(this.assembly.join(parts));
  }

  neutralise(density: Float64Array): Float64Array {
    for (const part of this.assembly.split(density)) part[0] = 0;
    return density;
  }

  apply(density: Float64Array, withEnergy?: boolean): Float64Array[] {
    const { layers, scene, incoming } = this.assembly;
    const parts = this.assembly.split(density);
    const others = incoming(parts, true);
    const image = parts.map((part, j) =>
      combine(scaled(part, 0.5), -1, combine(others[j].flux, 1, layers[j].flux(part))),
    );
    const energy = (part: Float64Array, j: number): Float64Array =>
      scaled(combine(others[j].value, 1, layers[j].value(part)), scene.places[j].member.scale);
    return [this.join(image), ...(withEnergy ? [this.join(parts.map(energy))] : [])];
  }

  smooth(waves: number, random: () => number): Float64Array {
    return this.join(
      this.assembly.counts.map(() => new Float64Array(Math.ceil(1 + Math.sqrt(2 * waves)) ** 2).map(random)),
    );
  }

  /** The error of the sums, and what a finer rule changes on each body that has no exact layers. */
  errorOn(densities?: readonly Float64Array[]): number {
    if (!densities) return (this.normalsError ??= this.errorOn(this.normals));
    const { assembly } = this;
    const errors = densities.flatMap((density) =>
      assembly.split(density).map((part, j) => {
        const layers = assembly.layers[j];
        if (assembly.scene.places[j].member.body.revolution || largest(part) === 0) return 0;
        return magnitude(combine(resize(layers.trace(part).flux, assembly.counts[j]), -1, layers.flux(part)));
      }),
    );
    return (
      (assembly.counts.length > 1 ? assembly.precision : 0) + (largest(errors) / largest(densities.map(magnitude)) || 0)
    );
  }

  /**
   * A body's error is the potential of its last degrees, continued at the rate of its narrowest gap. A degree l whose
   * coefficients have the norm c is at most c √((2l + 1) / 4π), and on a sphere its single layer is 2l + 1 times less.
   * Other bodies count their last quarter, since a symmetric one may skip degrees.
   */
  resolve(densities: readonly Float64Array[]): Resolution {
    const { assembly, tolerance } = this;
    const { scene, counts } = assembly;
    const { places } = scene;
    const parts = densities.map((density) => assembly.split(density));
    const normOf = (j: number, from: number): number =>
      largest(parts.map((own) => magnitude(own[j].subarray(from * from))));
    const tails = counts.map((n, j) => normOf(j, n - (places[j].member.round ? 2 : Math.ceil(n / 4))));
    const sizes = counts.map((_, j) => normOf(j, 0));
    const errors = places.map((place, j) => {
      const waves = 2 * counts[j] - 1;
      const single = place.member.round ? 1 / (waves * place.member.round) : 0.5;
      return (tails[j] * single * Math.sqrt(waves / 4 / Math.PI)) / -Math.expm1(-2 * rateOf(place));
    });
    const shapeErrors = places.map(({ member, gaps }, j) => {
      const { data } = member.body.shape;
      return (
        (sizes[j] * Math.max(data.error, EPSILON * data.magnitude)) / data.scale / Math.min(1, gaps[0]?.angle ?? 1)
      );
    });
    return {
      errors,
      weights: tails.map((tail, j) => 4 * tail * places[j].member.body.shape.data.scale),
      size: largest(sizes) / 6,
      shapeError: largest(shapeErrors),
      refine(excess, _, own) {
        const isHopeless = ({ member }: Placed, j: number): boolean =>
          Boolean(member.round) && counts[j] + Math.log(excess[j] / MARGIN) / rateOf(places[j]) > 1.05 * member.mostN;
        if (places.some(isHopeless)) return undefined;
        const next = places.map((place, j) => {
          const wanted = Math.max(1, excess[j], place.member.body.revolution ? 0 : own);
          // The rate of a body that is no sphere is only a guess, and its cost is steep.
          const most = (place.member.round ? 2 : 1.4) * counts[j];
          return allowed(place, Math.min(most, counts[j] + Math.log(wanted) / rateOf(place)));
        });
        const precision = Math.max(4 * EPSILON, assembly.precision / Math.max(1, own));
        const worst = excess.indexOf(largest(excess));
        const stuck = next[worst] === counts[worst] && (excess[worst] >= own || precision === assembly.precision);
        return stuck ? undefined : new SurfaceOperator(new Assembly(scene, next, precision, assembly), tolerance);
      },
      blame(j) {
        const { member, gaps } = places[j];
        const [gap] = gaps;
        return gap?.angle < 0.5
          ? member.faultAt(
              anglesOf(gap.chart.direction),
              (place) => `${describeGap(scene, member, gap, place)} for harmonics of degree below ${member.mostN}.`,
            )
          : { message: `Harmonics of degree below ${counts[j]} do not resolve body ${j}.`, boundaryIndex: j };
      },
    };
  }

  sizeOf(density: Float64Array, field: readonly number[]): number {
    const { scene, layers, incoming } = this.assembly;
    const parts = this.assembly.split(density);
    const linear = this.linear(field);
    const middle = sum(linear.map(({ value }) => value[0])) / linear.length;
    const peaks = incoming(parts, false).map(({ value }, j) => {
      const whole = combine(combine(value, 1, layers[j].value(parts[j])), -1, linear[j].value);
      whole[0] += middle;
      return peakOf(whole).height;
    });
    const radius = scene.unit * largest(scene.places.map(({ member }) => member.radius));
    return Math.max(largest(peaks), length(times(radius, field)));
  }

  evaluation(density: Float64Array, field: readonly number[], error: number, size: number): Evaluation {
    const { assembly, tolerance } = this;
    const survey = new Survey(assembly, assembly.split(density), times(-1, field));
    const sides = assembly.counts.map(() => ({ inside: true, outside: true }));
    const { errors, ...branch } = fieldOf(survey, sides, Math.max(error, EVALUATION_SHARE * tolerance * size), size);
    return { branch, error: largest(errors.map(({ height }) => height)) };
  }
}

export function spaceBodies(where: string, shapes: readonly SurfaceShape[], accuracy: Accuracy): Bodies {
  const { tolerance } = accuracy;
  shapes.forEach((shape, index) => checkBody(bodyOf(shape), accuracy, index));
  const scene = arrange(where, shapes);
  for (const { member, enclosing } of scene.places)
    if (enclosing.length > 0)
      refuse(
        where,
        member,
        topOf(member),
        (place) => `body ${member.index}, as at ${place}, lies inside body ${enclosing[0].index}. Remove one of them.`,
      );
  checkGaps(scene);
  const precision = Math.max(4 * EPSILON, SUM_SHARE * tolerance);
  const counts = firstCounts(scene, accuracy).map((n, j) => {
    const { member, gaps } = scene.places[j];
    if (!member.round || gaps.length === 0) return n;
    const { angle } = gaps[0];
    const forSpectrum = (Math.min(GAP_WAVES, GAP_MODES / angle) - Math.log(tolerance) / 2) / angle;
    return Math.max(n, Math.ceil(Math.min(forSpectrum, Math.sqrt(CHEAP_TERMS / shapes.length))));
  });
  const first = new SurfaceOperator(new Assembly(scene, counts, precision), tolerance);
  return { first, tolerance, margin: scene.places.every(({ member }) => member.round) ? MARGIN : 3 };
}
