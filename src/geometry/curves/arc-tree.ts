// A binary tree of the arcs of a closed curve. Each arc lies within its sag of a segment, its spine, which bounds
// every search. A leaf's spine is its chord.

import { EPSILON, modulus, powerOfTwoAbove, TWO_PI } from "../../numerics/vectors.js";
import type { ClosedPath } from "./closed-curve.js";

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
  /** The two ends of each node's spine. */
  readonly spines: Float64Array;

  constructor(readonly path: ClosedPath) {
    let count = Math.min(MOST_LEAVES, powerOfTwoAbove(Math.max(64, path.steps)));
    let tangents = path.sample(count, 1);
    while (count < MOST_LEAVES && !turnsGently(tangents)) tangents = path.sample((count *= 2), 1);
    this.count = count;
    this.tangents = tangents;
    this.points = path.sample(count, 0);

    const bends = path.sample(count, 2);
    const sags = (this.sags = new Float64Array(2 * count));
    const spines = (this.spines = new Float64Array(8 * count));
    for (let j = 0; j < count; j++) {
      let bend = 0;
      for (let k = j - 1; k <= j + 2; k++) bend = Math.max(bend, modulus(bends, this.slot(k)));
      // An arc of parameter length h sags by at most h²·|z″| / 8; half as much again covers |z″| between samples.
      sags[count + j] = (1.5 * bend * (TWO_PI / count) ** 2) / 8;
      for (let k = 0; k < 4; k++) spines[4 * (count + j) + k] = this.points[this.slot(j + (k >> 1)) + (k & 1)];
    }
    for (let node = count - 1; node > 0; node--) this.joinChildren(node);
  }

  /** A node's spine joins the two ends of its children's spines that lie farthest apart, so a long arm stays thin. */
  private joinChildren(node: number): void {
    const { spines, sags } = this;
    let longest = -1;
    for (let a = 8 * node; a < 8 * node + 6; a += 2) {
      for (let b = a + 2; b < 8 * node + 8; b += 2) {
        const square = (spines[a] - spines[b]) ** 2 + (spines[a + 1] - spines[b + 1]) ** 2;
        if (square <= longest) continue;
        longest = square;
        for (let k = 0; k < 4; k++) spines[4 * node + k] = spines[(k < 2 ? a : b) + (k & 1)];
      }
    }
    for (let end = 8 * node; end < 8 * node + 8; end += 2)
      sags[node] = Math.max(sags[node], sags[end >> 2] + this.spineDistance(spines[end], spines[end + 1], node));
  }

  /** Where sample j, taken round the curve, starts in `points` and `tangents`. */
  slot(j: number): number {
    return 2 * (j & (this.count - 1));
  }

  private spineDistance(x: number, y: number, node: number): number {
    const { spines } = this;
    return segmentDistance(x, y, spines[4 * node], spines[4 * node + 1], spines[4 * node + 2], spines[4 * node + 3]);
  }

  /** (z − target)·z′ at a sample, which changes from negative to positive at a nearest point. */
  private receding(x: number, y: number, j: number): number {
    const i = this.slot(j);
    return (this.points[i] - x) * this.tangents[i] + (this.points[i + 1] - y) * this.tangents[i + 1];
  }

  /** Newton's method for the nearest point in a leaf that brackets one. */
  private descend(x: number, y: number, leaf: number, before: number, after: number): number {
    const step = TWO_PI / this.count;
    let low = leaf * step;
    let high = low + step;
    let t = low + (step * before) / (before - after);
    for (let pass = 0; pass < 60; pass++) {
      const jet = this.path.jet(t, 3);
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
        const left = this.spineDistance(x, y, 2 * node) - this.sags[2 * node];
        const right = this.spineDistance(x, y, 2 * node + 1) - this.sags[2 * node + 1];
        if (left <= right && left < best) visit(2 * node, first, half);
        if (right < best) visit(2 * node + 1, first + half, half);
        if (left > right && left < best) visit(2 * node, first, half);
        return;
      }
      const before = this.receding(x, y, first);
      const after = this.receding(x, y, first + 1);
      const bracketed = before < 0 && after >= 0;
      const t = bracketed ? this.descend(x, y, first, before, after) : (first * TWO_PI) / this.count;
      const [from, i] = bracketed ? [this.path.jet(t, 1), 0] : [this.points, 2 * first];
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
