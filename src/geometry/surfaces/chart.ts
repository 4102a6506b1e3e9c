// A surface near one of its points, in coordinates (u, v) that turn the unit sphere about two axes. No point is special.

import { harmonicEvaluator, turningRates } from "../../numerics/harmonics.js";
import { along, cross, dot, length, tripleAt, unit } from "../../numerics/triples.js";
import type { Point3 } from "../../types.js";

export interface Chart {
  readonly direction: Point3;
  readonly axes: readonly [Point3, Point3];
  readonly point: Point3;
  /** y_u and y_v. Their cross product is the normal, up to the orientation, times the area element. */
  readonly tangents: readonly [Point3, Point3];
  /** y_uu, y_uv and y_vv. */
  readonly bends: readonly [Point3, Point3, Point3];
}

export type ChartAt = (direction: Point3) => Chart;

/** The pairs of axes whose second derivatives are kept. */
const PAIRS = [
  [0, 0],
  [1, 1],
  [2, 2],
  [0, 1],
  [0, 2],
  [1, 2],
];
/** Fields for each coordinate: itself, three turning rates, and the pairs. */
const FIELDS = 10;
const MOST_STEPS = 60;
const LAST_STEP = 1e-9;
/** The Hessian is shifted until it is at least this share of the metric, which bounds steps on flat valleys. */
const LEAST_CURVATURE = 1e-6;

export function chartsOf(series: readonly Float64Array[]): ChartAt {
  const evaluate = harmonicEvaluator(
    series.flatMap((coordinate) => {
      const first = turningRates(coordinate);
      const second = first.map(turningRates);
      return [
        coordinate,
        ...first,
        ...PAIRS.map(([a, b]) => second[a][b].map((value, i) => (value + second[b][a][i]) / 2)),
      ];
    }),
  );
  return (direction) => {
    const values = evaluate(Float64Array.of(direction[0], direction[1], direction[2]));
    const a = unit(cross(Math.abs(direction[2]) < 0.7 ? [0, 0, 1] : [1, 0, 0], direction));
    const b = cross(direction, a);
    const combine = (first: number, weights: readonly number[]): Point3 => {
      const total: [number, number, number] = [0, 0, 0];
      for (let k = 0; k < weights.length; k++)
        for (let c = 0; c < 3; c++) total[c] += weights[k] * values[c * FIELDS + first + k];
      return total;
    };
    const bend = (p: Point3, q: Point3): Point3 =>
      combine(
        4,
        PAIRS.map(([i, j]) => (i === j ? p[i] * q[i] : p[i] * q[j] + p[j] * q[i])),
      );
    return {
      direction,
      axes: [a, b],
      point: tripleAt(values, 0, FIELDS),
      tangents: [combine(1, a), combine(1, b)],
      bends: [bend(a, a), bend(a, b), bend(b, b)],
    };
  };
}

export function moved({ direction, axes }: Chart, u: number, v: number): Point3 {
  return unit(along(along(direction, u, cross(axes[0], direction)), v, cross(axes[1], direction)));
}

/** The first fundamental form E, F, G. */
export function metric({ tangents: [a, b] }: Chart): Point3 {
  return [dot(a, a), dot(a, b), dot(b, b)];
}

/** The eigenvalues of the second fundamental form against the first, for the normal y_u × y_v. */
export function principalCurvatures(chart: Chart): [least: number, greatest: number] {
  const [e, f, g] = metric(chart);
  const normal = unit(cross(...chart.tangents));
  const [uu, uv, vv] = chart.bends.map((bend) => dot(bend, normal));
  const mean = (uu * g - 2 * uv * f + vv * e) / (2 * (e * g - f * f));
  const spread = Math.sqrt(Math.max(0, mean * mean - (uu * vv - uv * uv) / (e * g - f * f)));
  return [mean - spread, mean + spread];
}

/** Newton's step along a geodesic towards the nearest point, made safe where the distance is not convex. */
function descentStep(chart: Chart, offset: Point3): [number, number] {
  const [e, f, g] = metric(chart);
  const normal = cross(...chart.tangents);
  const area = dot(normal, normal);
  const height = dot(offset, normal) / area;
  const [uu, uv, vv] = chart.bends.map((bend) => height * dot(normal, bend));
  const mean = (uu * g - 2 * uv * f + vv * e) / (2 * area);
  const least = mean - Math.sqrt(Math.max(0, mean * mean - (uu * vv - uv * uv) / area));
  const weight = Math.max(1, LEAST_CURVATURE - least, -2 * least - 1);
  const a = weight * e + uu;
  const b = weight * f + uv;
  const c = weight * g + vv;
  const slopeU = dot(offset, chart.tangents[0]);
  const slopeV = dot(offset, chart.tangents[1]);
  return [(b * slopeV - c * slopeU) / (a * c - b * b), (b * slopeU - a * slopeV) / (a * c - b * b)];
}

/** A step that follows the geodesic to second order. On a slender body a straight step in (u, v) strays far from it. */
function alongGeodesic(chart: Chart, u: number, v: number): Point3 {
  const { tangents, bends } = chart;
  const [e, f, g] = metric(chart);
  const [p, q] = tangents.map(
    (tangent) => u * u * dot(bends[0], tangent) + 2 * u * v * dot(bends[1], tangent) + v * v * dot(bends[2], tangent),
  );
  const area = 2 * (e * g - f * f);
  return moved(chart, u - (g * p - f * q) / area, v - (e * q - f * p) / area);
}

/** The local minimum of the distance to a target that lies downhill from `start`, by steps of at most `reach`. */
export function descend(chartAt: ChartAt, start: Point3, target: Point3, reach: number): Chart {
  let chart = chartAt(start);
  for (let pass = 0, trusted = reach; pass < MOST_STEPS; pass++) {
    const offset = along(chart.point, -1, target);
    const [u, v] = descentStep(chart, offset);
    const size = Math.sqrt(u * u + v * v);
    if (!(size > 0)) break;
    if (size < LAST_STEP)
      return {
        ...chart,
        direction: moved(chart, u, v),
        point: along(along(chart.point, u, chart.tangents[0]), v, chart.tangents[1]),
      };
    const share = Math.min(1, trusted / size);
    const next = chartAt(alongGeodesic(chart, share * u, share * v));
    // Short steps change the distance by less than its rounding.
    const nearer = share * size < 1e-6 || length(along(next.point, -1, target)) <= length(offset);
    // A step over the rim of a thin body could leave the nearest point behind.
    const better = nearer && dot(cross(...next.tangents), cross(...chart.tangents)) > 0;
    if (better) chart = next;
    trusted = better ? Math.min(reach, 2 * trusted) : (share * size) / 4;
  }
  return chart;
}
