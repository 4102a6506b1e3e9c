// A binary tree of the arcs of a closed curve. Each arc lies within its sag of its chord, which bounds every search.

import { bandwidth, derivative, derivativesAt, sample } from "../../numerics/fourier.js";
import { EPSILON, modulus, powerOfTwoAbove, TWO_PI } from "../../numerics/vectors.js";

const MOST_LEAVES = 1 << 18;
/** The tangent turns by at most about half a radian along a leaf. */
const LEAST_COSINE = 0.87;

export function segmentDistance(x: number, y: number, ax: number, ay: number, bx: number, by: number): number {
  const dx = bx - ax;
  const dy = by - ay;
  const square = dx * dx + dy * dy;
  const along = square > 0 ? Math.max(0, Math.min(1, ((x - ax) * dx + (y - ay) * dy) / square)) : 0;
  return Math.sqrt((x - ax - along * dx) ** 2 + (y - ay - along * dy) ** 2);
}

function turnsGently(tangents: Float64Array): boolean {
  for (let i = 0; i < tangents.length; i += 2) {
    const j = (i + 2) % tangents.length;
    if (
      tangents[i] * tangents[j] + tangents[i + 1] * tangents[j + 1] <=
      LEAST_COSINE * modulus(tangents, i) * modulus(tangents, j)
    )
      return false;
  }
  return true;
}

export class ArcTree {
  /** The number of leaves, a power of two. Node 1 is the root, and node k has the children 2k and 2k + 1. */
  readonly count: number;
  readonly points: Float64Array;
  readonly tangents: Float64Array;
  readonly sags: Float64Array;
  private readonly jet = new Float64Array(6);

  constructor(readonly series: Float64Array) {
    const slope = derivative(series);
    let count = powerOfTwoAbove(Math.max(64, 4 * bandwidth(series)));
    let tangents = sample(slope, count);
    while (count < MOST_LEAVES && !turnsGently(tangents)) tangents = sample(slope, (count *= 2));
    this.count = count;
    this.tangents = tangents;
    this.points = sample(series, count);

    const bends = sample(derivative(slope), count);
    const sags = (this.sags = new Float64Array(2 * count));
    for (let j = 0; j < count; j++) {
      let bend = 0;
      for (let k = j - 1; k <= j + 2; k++) bend = Math.max(bend, modulus(bends, this.slot(k)));
      // An arc of parameter length h sags by at most h²·|z″| / 8; half as much again covers |z″| between samples.
      sags[count + j] = (1.5 * bend * (TWO_PI / count) ** 2) / 8;
    }
    for (let width = 2; width <= count; width *= 2) {
      for (let first = 0, node = count / width; first < count; first += width, node++) {
        const middle = 2 * first + width;
        sags[node] =
          Math.max(sags[2 * node], sags[2 * node + 1]) +
          this.chordDistance(this.points[middle], this.points[middle + 1], first, width);
      }
    }
  }

  /** Where sample j, taken round the curve, starts in `points` and `tangents`. */
  slot(j: number): number {
    return 2 * (j & (this.count - 1));
  }

  private chordDistance(x: number, y: number, first: number, width: number): number {
    const { points } = this;
    const a = this.slot(first);
    const b = this.slot(first + width);
    return segmentDistance(x, y, points[a], points[a + 1], points[b], points[b + 1]);
  }

  /** (z − target)·z′ at a sample, which changes from negative to positive at a nearest point. */
  private receding(x: number, y: number, j: number): number {
    const i = this.slot(j);
    return (this.points[i] - x) * this.tangents[i] + (this.points[i + 1] - y) * this.tangents[i + 1];
  }

  /** Newton's method for the nearest point in a leaf that brackets one. Leaves that point in `jet`. */
  private descend(x: number, y: number, leaf: number, before: number, after: number): number {
    const { jet } = this;
    const step = TWO_PI / this.count;
    let low = leaf * step;
    let high = low + step;
    let t = low + (step * before) / (before - after);
    for (let pass = 0; pass < 60; pass++) {
      derivativesAt(this.series, t, 3, jet);
      const rx = jet[0] - x;
      const ry = jet[1] - y;
      const slope = rx * jet[2] + ry * jet[3];
      if (slope < 0) low = t;
      else high = t;
      const next = t - slope / (jet[2] * jet[2] + jet[3] * jet[3] + rx * jet[4] + ry * jet[5]);
      if (Math.abs(next - t) <= 4 * EPSILON || high - low <= 4 * EPSILON) break;
      t = next > low && next < high ? next : (low + high) / 2;
    }
    return t;
  }

  /** The parameter of the point nearest to (x, y). */
  nearest(x: number, y: number): number {
    let best = Infinity;
    let parameter = 0;
    const visit = (node: number, first: number, width: number): void => {
      if (width > 1) {
        const half = width >> 1;
        const left = this.chordDistance(x, y, first, half) - this.sags[2 * node];
        const right = this.chordDistance(x, y, first + half, half) - this.sags[2 * node + 1];
        if (left <= right && left < best) visit(2 * node, first, half);
        if (right < best) visit(2 * node + 1, first + half, half);
        if (left > right && left < best) visit(2 * node, first, half);
        return;
      }
      const before = this.receding(x, y, first);
      const after = this.receding(x, y, first + 1);
      const bracketed = before < 0 && after >= 0;
      const t = bracketed ? this.descend(x, y, first, before, after) : (first * TWO_PI) / this.count;
      const [from, i] = bracketed ? [this.jet, 0] : [this.points, 2 * first];
      // A sample must be clearly nearer to displace a true minimum.
      const distance = Math.sqrt((from[i] - x) ** 2 + (from[i + 1] - y) ** 2) * (bracketed ? 1 : 1 + 8 * EPSILON);
      if (distance >= best) return;
      best = distance;
      parameter = t;
    };
    visit(1, 0, this.count);
    return parameter < TWO_PI ? parameter : 0;
  }
}
