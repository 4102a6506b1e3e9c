// Taylor's series of u about a surface point.
//
// A harmonic function is fixed by its values and normal derivatives on any piece of a surface (Cauchy and
// Kovalevskaya). So the series is found as the harmonic polynomial that meets the trace on a small disc round the
// point, and the residual of that fit shows how far it holds. Nothing is differentiated, so a tip is no harder than
// any other place.

import { metric, moved, principalCurvatures, type Chart } from "../../geometry/surfaces/chart.js";
import { HEADER } from "../../kernels/solid.js";
import { along, cross, dot, length, times, tripleAt, type Triple } from "../../numerics/triples.js";
import { addField, Samples, type Fit } from "../multipole/expansion.js";
import type { SpaceSnapshot } from "./snapshot.js";
import { FieldTable, SURFACE_FIELDS, surfaceTable } from "./table.js";

const SERIES_DEGREE = 6;
/** Points on the disc, on a spiral so that no symmetry hides a residual. They give 76 conditions for 49 coefficients. */
const DISC_POINTS = 38;
const GOLDEN_ANGLE = 2.39996323;
/** The series reaches this share of the trace's shortest wavelength over 2π, and of the least radius of curvature. */
const WAVE_SHARE = 0.25;
const CURVATURE_SHARE = 0.03;
/** A normal derivative counts as the change over one of this many steps to the radius. */
const STEPS_IN_RADIUS = 4;
/** A gradient errs by well under this many times the residual over the radius. */
const SLOPE_LOSS = 100;
/** A fit on a smaller disc than this is all rounding. */
const LEAST_RADIUS = 1e-9;
const SHRINKING = 3;
/** Continued to a depth of half its radius, a fit errs by up to this many times its residual. Needles' tips gave 16. */
const CONTINUATION_LOSS = 20;
/** Across its disc, a fit errs by its residual, as much again between the samples, and by that of its constant term. */
const ACROSS_DISC = 3;
const MOST_KEPT_FITS = 1024;

interface PlacedFit extends Fit {
  readonly chart: Chart;
}

/** What a series needs to know of a function. */
export type SeriesSource = Pick<SpaceSnapshot, "surface" | "trace" | "degrees" | "sizes" | "allowed">;

export class SurfaceSeries {
  private table?: FieldTable;
  /** Fits that hold to rounding. They give values round their centres too, which serves a crowd at a tip. */
  private readonly kept: PlacedFit[] = [];

  constructor(private readonly snapshot: SeriesSource) {}

  /** u and N·∇u at directions, interleaved. */
  traceAt(directions: Float64Array): Float64Array {
    const { value, flux } = this.snapshot.trace;
    return (this.table ??= new FieldTable([value, flux])).at(directions);
  }

  /** The depth down to which the trace's own errors grow by only a quarter as they are continued. */
  reachAt(chart: Chart): number {
    const [e, f, g] = metric(chart);
    const slowest = Math.sqrt((e * g - f * f) / ((e + g) / 2 + Math.hypot((e - g) / 2, f)));
    const sharpest = Math.max(...principalCurvatures(chart).map(Math.abs));
    return Math.min((WAVE_SHARE * slowest) / this.snapshot.degrees, CURVATURE_SHARE / sharpest) || 0;
  }

  /** The fit on a disc, in the offset from its centre. Its constant term is the trace at the centre, so the error there is the trace's. */
  private fit(chart: Chart, radius: number, aim: number): PlacedFit {
    const { surface } = this.snapshot;
    const [e, f, g] = metric(chart);
    const directions: number[] = [];
    for (let k = 0; k < DISC_POINTS; k++) {
      const distance = radius * Math.sin((Math.PI / 2) * (k / DISC_POINTS) ** 0.75);
      const v = (distance * Math.sin(k * GOLDEN_ANGLE)) / Math.sqrt(g - (f * f) / e);
      directions.push(...moved(chart, (distance * Math.cos(k * GOLDEN_ANGLE)) / Math.sqrt(e) - (v * f) / e, v));
    }
    const packed = Float64Array.from(directions);
    const places = surfaceTable(surface).at(packed);
    const traces = this.traceAt(packed);
    const samples = new Samples({ centre: chart.point, radius });
    const weight = radius / STEPS_IN_RADIUS / Math.sqrt(e * g - f * f);
    for (let i = 0; 3 * i < packed.length; i++) {
      const rate = (k: number): Triple => tripleAt(places, SURFACE_FIELDS * i + 3 + 3 * (k % 3));
      let areaNormal: Triple = [0, 0, 0];
      for (let k = 0; k < 3; k++) areaNormal = along(areaNormal, packed[3 * i + k], cross(rate(k + 1), rate(k + 2)));
      samples.addValue(places, SURFACE_FIELDS * i, traces[2 * i] - traces[0]);
      samples.addChange(times(weight * surface.orientation, areaNormal), weight * traces[2 * i + 1]);
    }
    const fitted = samples.fit(SERIES_DEGREE, aim);
    fitted.expansion.fill(0, 0, 3)[HEADER] = traces[0];
    return { ...fitted, chart };
  }

  /** The value, or the gradient, at an offset from the chart's point; undefined if the series does not hold there. */
  at(chart: Chart, offset: Triple, gradients: boolean): Float64Array | undefined {
    const { allowed, sizes, surface } = this.snapshot;
    const reach = this.reachAt(chart);
    const depth = length(offset);
    if (depth > Math.max(reach, LEAST_RADIUS)) return undefined;
    if (!gradients && sizes.value * ((WAVE_SHARE * depth) / reach) ** 2 <= allowed.negligible) {
      const [value, flux] = this.traceAt(Float64Array.from(chart.direction));
      const normal = cross(...chart.tangents);
      return Float64Array.of(value + (surface.orientation * flux * dot(offset, normal)) / dot(normal, normal));
    }
    const near = gradients ? undefined : this.keptNear(chart, depth);
    const fit = near ?? this.fitFor(chart, depth, gradients);
    if (fit && !near && !gradients && fit.residual <= Math.min(allowed.rounding, allowed.cell / ACROSS_DISC))
      if (this.kept.push(fit) > MOST_KEPT_FITS) this.kept.shift();
    if (!fit || (!gradients && depth > this.valueDepth(fit))) return undefined;
    const out = new Float64Array(gradients ? 3 : 1);
    addField(
      fit.expansion,
      Float64Array.from(along(offset, 1, along(chart.point, -1, fit.chart.point))),
      gradients,
      out,
    );
    return out;
  }

  /** A kept fit on the same face that has the target within half its radius. */
  private keptNear(chart: Chart, depth: number): PlacedFit | undefined {
    const [x, y, z] = chart.point;
    return this.kept.find(
      ({ expansion, chart: { point, direction, tangents } }) =>
        ((point[0] - x) ** 2 + (point[1] - y) ** 2 + (point[2] - z) ** 2 + depth ** 2) * expansion[3] ** 2 < 0.25 &&
        dot(direction, chart.direction) > 0.99 &&
        dot(cross(...tangents), cross(...chart.tangents)) > 0,
    );
  }

  /** A fit whose residual is rounding, but not negligible, gives worse values than quadrature below this depth. */
  valueDepth({ expansion, residual }: Fit): number {
    const { negligible, rounding } = this.snapshot.allowed;
    const share = Math.max(negligible, rounding / CONTINUATION_LOSS) / residual;
    return Math.max(LEAST_RADIUS, share / (2 * expansion[3]));
  }

  /**
   * A series in the offset from the chart's point that holds down to a depth, if there is one. The disc shrinks until
   * the fit is good. It starts no smaller than rounding allows a gradient, and stops where only rounding is left.
   */
  fitFor(chart: Chart, depth: number, gradients: boolean): PlacedFit | undefined {
    const { allowed } = this.snapshot;
    const reach = this.reachAt(chart);
    const least = Math.max(2 * depth, LEAST_RADIUS);
    const first = Math.max(
      reach / 8,
      gradients ? Math.min(reach, (SLOPE_LOSS * allowed.rounding) / allowed.slope) || 0 : 0,
    );
    let before: PlacedFit | undefined;
    for (let radius = Math.max(least, first); ; radius = Math.max(least, radius / SHRINKING)) {
      const forSlope = gradients ? (allowed.slope * radius) / SLOPE_LOSS : Infinity;
      const aim = Math.max(allowed.rounding, Math.min(allowed.negligible, forSlope));
      const fit = this.fit(chart, radius, aim);
      if (fit.residual <= aim) return fit;
      if (before && before.residual < Math.min(2 * fit.residual, 100 * allowed.rounding)) return before;
      if (radius === least) return depth <= LEAST_RADIUS ? fit : undefined;
      before = fit;
    }
  }

  /** The terms of the orders below `count` at an offset. The terms of a harmonic polynomial are its degrees. */
  terms(chart: Chart, offset: Triple, count: number): Float64Array {
    const radius = Math.max(this.reachAt(chart), LEAST_RADIUS);
    const { expansion } = this.fit(chart, radius, 0);
    const terms = Float64Array.from({ length: count }, (_, l) => {
      const part = expansion.slice();
      const out = new Float64Array(1);
      part.fill(0, HEADER, HEADER + l * (l + 1))[4] = l;
      addField(part, Float64Array.from(offset), false, out);
      return out[0];
    });
    if (count < 2) return terms;
    // The trace gives the first order without the fit's rounding.
    const normal = times(this.snapshot.surface.orientation, cross(...chart.tangents));
    terms[1] = (this.traceAt(Float64Array.from(chart.direction))[1] * dot(offset, normal)) / dot(normal, normal);
    return terms;
  }
}
