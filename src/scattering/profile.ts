// The azimuthal mean ψ̃(s) on [0, π], as Chebyshev series on panels that are halved until the series end.
//
// A panel's series is Σ c_k cos kα for α in [0, π]. The first panel, the cap, is a series in s², since ψ̃ is even:
// s = to·sin(α/2). On the others s = from + (to − from)·sin²(α/2). The paper defines ψ̃ in section 7; for the
// interpolants see Trefethen, Approximation Theory and Approximation Practice, 2013.

import { largest } from "../numerics/vectors.js";
import { Unresolved, type AzimuthalMeans } from "./azimuthal-means.js";

const DEGREE = 24;
/** A series has ended when this many last terms are negligible. */
const TAIL_TERMS = 4;
const FIRST_PANELS = 4;
const NARROWEST_PANEL = 1e-7;
const MOST_PANELS = 2000;

export interface Panel {
  readonly from: number;
  readonly to: number;
  readonly series: Float64Array;
}

/**
 * The interpolant of values f_j at α = πj/N, with N = DEGREE: c_k = (2/N) Σ_j f_j cos(πjk/N), where the first and last
 * j and k count half. f_0 is subtracted first, so that rounding is relative to the variation of f. O(N²).
 */
function cosineSeries(values: readonly number[]): Float64Array {
  const weight = (j: number): number => (j % DEGREE === 0 ? 0.5 : 1);
  return Float64Array.from(values, (_, k) => {
    let total = 0;
    for (let j = 0; j <= DEGREE; j++)
      total += weight(j) * (values[j] - values[0]) * Math.cos((Math.PI * ((j * k) % (2 * DEGREE))) / DEGREE);
    return (2 * weight(k) * total) / DEGREE + (k === 0 ? values[0] : 0);
  });
}

/** The panels in rising order. Throws `Unresolved` where the function is not smooth. */
export function fitProfile(azimuthalMeans: AzimuthalMeans): Panel[] {
  const panels: Panel[] = [];
  const subdivide = (from: number, to: number): void => {
    const means = Array.from({ length: DEGREE + 1 }, (_, j) => {
      const sine = Math.sin((Math.PI * j) / (2 * DEGREE));
      return azimuthalMeans.meanAt(from === 0 ? to * sine : from + (to - from) * sine * sine);
    });
    const series = cosineSeries(means.map(({ mean }) => mean));
    if (largest(series.subarray(-TAIL_TERMS)) <= azimuthalMeans.absoluteTolerance) {
      panels.push({ from, to, series });
      return;
    }
    if (to - from < NARROWEST_PANEL || panels.length > MOST_PANELS) throw new Unresolved(means[DEGREE / 2].roughest);
    subdivide(from, (from + to) / 2);
    subdivide((from + to) / 2, to);
  };
  for (let i = 0; i < FIRST_PANELS; i++) subdivide((Math.PI * i) / FIRST_PANELS, (Math.PI * (i + 1)) / FIRST_PANELS);
  return panels;
}

/** The same panels without the last terms of their series. What that changes estimates the error. */
export function withoutTails(panels: readonly Panel[]): Panel[] {
  return panels.map((panel) => ({ ...panel, series: panel.series.subarray(0, -TAIL_TERMS) }));
}

/**
 * ψ̃(s) = Σ c_k cos kα. On the cap it is summed as ψ̃(s) − ψ̃(0) = −2 Σ c_k sin²(kα/2), which keeps its relative
 * accuracy as s → 0.
 */
export function profileAt({ from, to, series }: Panel, s: number): number {
  const fraction = Math.min(1, Math.max(0, (s - from) / (to - from)));
  const halfAngle = Math.asin(from === 0 ? fraction : Math.sqrt(fraction));
  let total = 0;
  for (let k = series.length - 1; k >= 0; k--)
    total += series[k] * (from === 0 ? -2 * Math.sin(k * halfAngle) ** 2 : Math.cos(2 * k * halfAngle));
  return total;
}

/** Δψ at the pole, −8 Σ k² c_k / to², from ψ̃ = s²Δψ/4 + O(s⁴): the paper's Appendix B. */
export function laplacianAtPole({ to, series }: Panel): number {
  return (-8 * series.reduce((total, term, k) => total + k * k * term, 0)) / (to * to);
}
