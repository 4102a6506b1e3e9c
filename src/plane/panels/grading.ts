// Where the panels go and what order they get: at first, and after each solve.
//
// The rule. A panel whose error passes its aim is replaced by what its own error predicts is enough. At a corner u is
// a·r^λ, and the panel's error gives a. Panels shrink fourfold towards it, which converges as 3^−p on each, so each gets
// the order that brings a·r^λ down to the aim, until that is below the aim itself. Elsewhere the fall of the density's
// terms gives the rate; the order rises, or the panel is split where the order would pass its limit.

import { chordLength } from "../../geometry/curves/piece.js";
import { MOST_ORDER } from "../../kernels/panels.js";
import { END, MIDDLE, span, START, within, type Spot } from "../../numerics/spots.js";
import { SMOOTH_EXPONENT, type Corner } from "./corners.js";
import type { Layout } from "./graph.js";
import type { Panel } from "./mesh.js";
import type { Profiles } from "./profiles.js";

const RATIO = 4;
/** The rate of convergence on a panel from r to 4r, for a singularity at 0. */
const GRADED_RATE = 3;
/** At a smooth joint a panel is at most this many times the next edge, lest a small feature hide between its samples. */
const MOST_STEP = 8;
const LEAST_ORDER = 2;
/** Panels stop at this share of their edge, where the squares of their lengths would underflow. */
export const SHORTEST = 1e-110;
/** A graded panel of order p errs by about this share of a·r^λ·3^−p. Fitted to corners of 20° to 360°. */
const GRADED_ERROR = 0.25;
/** A density's later terms fall more slowly than its first: by this power of their rate, in buses of traces. */
const RATE_KEPT = 0.75;

/** What is known of u at one end of an edge. */
export interface Tip {
  exponent: number;
  /** Where u jumps: the radius within which it depends on the angle alone. Errors nearer than that count for less. */
  readonly core: number;
  /** The error and the share of the edge that the end panel had before it was last split. */
  before?: { readonly error: number; readonly width: number };
}

/** The share of an error at a distance from a jump that is felt at the rim of its core. */
export function feltShare({ core, exponent }: Tip, distance: number): number {
  return distance < core ? (distance / core) ** exponent : 1;
}

/** A tip for each spoke. `jumps` are the vertices at which u jumps; at the `kinks` the data make it r log r. */
export function tipsOf(
  { edges }: Layout,
  corners: readonly Corner[],
  jumps: ReadonlySet<number>,
  kinks: ReadonlySet<number>,
  tolerance: number,
): Tip[] {
  return edges.flatMap(({ ends }) =>
    ends.map((v) => {
      const { exponent, reach, flat } = corners[v];
      if (!jumps.has(v)) return { exponent: kinks.has(v) ? 1 : exponent, core: 0 };
      const own = Math.min(exponent, flat ? 1 : SMOOTH_EXPONENT);
      return { exponent: own, core: reach * Math.min(tolerance / 30, 1e-9) ** (1 / Math.min(1, own)) };
    }),
  );
}

function clampOrder(order: number): number {
  return Math.max(LEAST_ORDER, Math.min(MOST_ORDER, Math.ceil(order)));
}

/** The spot at a share of the edge from one of its ends. */
function spotFrom(end: number, share: number): Spot {
  return end === 0 ? [share, 1 - share] : [1 - share, share];
}

/** Cuts panels at the joints of a profile, so that each lies within one of its parts. */
export function fitToData(panels: readonly Panel[], profiles: Profiles): readonly Panel[] {
  const cut = panels.flatMap((panel) => {
    const { edge, from, to } = panel;
    const inside = [...(profiles[2 * edge] ?? []), ...(profiles[2 * edge + 1] ?? [])]
      .map((part) => part.to)
      .filter((spot) => Math.min(span(from, spot), span(spot, to)) > 1e-14 * Math.min(...spot));
    const joints = [from, ...inside.sort((a, b) => span(b, a)), to].filter(
      (spot, j, all) => j === 0 || span(all[j - 1], spot) > 0,
    );
    return joints.slice(1).map((spot, j) => ({ ...panel, from: joints[j], to: spot }));
  });
  return cut.length === panels.length ? panels : cut;
}

/** One panel an edge, or two where it has a corner. At a corner the end panels are no longer than the shortest edge. */
export function firstPanels(
  layout: Layout,
  corners: readonly Corner[],
  tips: readonly Tip[],
  halved: ReadonlySet<number>,
  order: number,
): Panel[] {
  return layout.edges.flatMap(({ piece, ends }, edge) => {
    const singular = [0, 1].map((end) => tips[2 * edge + end].exponent < Infinity);
    const longest = ends.map((v, end) => (singular[end] ? 1 : MOST_STEP) * corners[v].reach);
    if (!singular.includes(true) && !halved.has(edge) && chordLength(piece) <= 2 * Math.min(...longest))
      return [{ edge, from: START, to: END, order }];
    const [first, last] = [0, 1].map((end) => {
      const shares = [0.5];
      while (shares[0] * chordLength(piece) > longest[end]) shares.unshift(shares[0] / RATIO);
      return shares.slice(0, -1).map((share) => spotFrom(end, share));
    });
    const joints = [START, ...first, MIDDLE, ...last.reverse(), END];
    return joints.slice(1).map((to, j) => ({ edge, from: joints[j], to, order }));
  });
}

/** Panels graded from an end panel, whose error is `excess` times the aim. `length` is that of its edge. */
function graded({ edge, from, to, order }: Panel, end: number, tip: Tip, excess: number, length: number): Panel[] {
  const { exponent, core } = tip;
  const width = span(from, to);
  const felt = (share: number): number =>
    core > 0 ? feltShare(tip, share * length) / feltShare(tip, width * length) : (share / width) ** exponent;
  // A polynomial of degree p misses r^λ by about p^−2λ of it; beside a jump it misses by all of it.
  const amplitude = excess * (core > 0 ? 1 : order ** (2 * Math.min(exponent, 1.5)));
  const inner = core > 0 ? 1 : LEAST_ORDER ** (-2 * Math.min(exponent, 1.5));
  const panels: Panel[] = [];
  let outer = end === 0 ? to : from;
  for (let share = width, done = false; ; share /= RATIO) {
    const next = done ? spotFrom(end, 0) : spotFrom(end, share / RATIO);
    const needed = done ? 0 : Math.log(GRADED_ERROR * amplitude * felt(share)) / Math.log(GRADED_RATE);
    const own = Math.max(needed, order - panels.length);
    const [a, b] = end === 0 ? [next, outer] : [outer, next];
    // Past the highest order, the two halves of a graded panel converge as 4.4^−p and 8.5^−p.
    const parts: [Spot, Spot, number][] =
      own <= MOST_ORDER
        ? [[a, b, own]]
        : [
            [a, within(a, b, MIDDLE), own * (end ? 0.52 : 0.75)],
            [within(a, b, MIDDLE), b, own * (end ? 0.75 : 0.52)],
          ];
    for (const [first, last, p] of end === 0 ? parts.reverse() : parts)
      panels.push({ edge, from: first, to: last, order: clampOrder(p) });
    if (done) return end === 0 ? panels.reverse() : panels;
    outer = next;
    done = inner * amplitude * felt(share / RATIO) <= 1 || share / RATIO < SHORTEST;
  }
}

export interface Verdict {
  /** The panel's error, and that over its aim. */
  readonly error: number;
  readonly excess: number;
  readonly worst: number;
  /** The factor by which its density's terms fall from one to the next. */
  readonly rate: number;
}

/** What replaces a panel whose error is too large. */
export function refinePanel(
  layout: Layout,
  tips: readonly Tip[],
  panel: Panel,
  { error, excess, worst, rate }: Verdict,
): Panel[] {
  const { edge, from, to, order } = panel;
  const width = span(from, to);
  if (width < Math.max(SHORTEST, 1e-13 * Math.min(from[0], to[1]))) return [panel];
  const ends = [0, 1].filter((end) => [from, to][end][end] === 0);
  for (const end of ends.length === 1 ? ends : []) {
    const tip = tips[2 * edge + end];
    // A weak singularity that the angles do not foretell, such as a kink in the data, shows in how the error falls.
    const seen =
      tip.before && tip.before.width > width
        ? Math.log(tip.before.error / error) / Math.log(tip.before.width / width)
        : NaN;
    if (tip.exponent === Infinity && seen > 0.3 && seen < SMOOTH_EXPONENT) tip.exponent = seen;
    if (tip.exponent < Infinity) return graded(panel, end, tip, excess, chordLength(layout.edges[edge].piece));
  }
  const needed = order + 1 + Math.log(excess) / (RATE_KEPT * Math.log(rate));
  if (needed <= MOST_ORDER) return [{ ...panel, order: clampOrder(needed) }];
  // Halving a panel doubles the distance of a singularity beside it, in its own units.
  const halved = (needed * Math.log(rate)) / Math.log(2 * rate - 1 / 2);
  if (Math.abs(worst) < 1 || ends.length !== 1 || ends[0] !== (worst + 1) / 2) {
    const count = halved > MOST_ORDER && order >= 10 ? 4 : 2;
    const joints = Array.from({ length: count + 1 }, (_, j) => within(from, to, spotFrom(0, j / count)));
    return joints
      .slice(1)
      .map((spot, j) => ({ edge, from: joints[j], to: spot, order: clampOrder(count === 4 ? 0.7 * halved : halved) }));
  }
  const [end] = ends;
  tips[2 * edge + end].before = { error, width };
  const middle = within(from, to, spotFrom(end, 1 / RATIO));
  return [
    { edge, from, to: middle, order: end === 0 ? order : clampOrder(halved) },
    { edge, from: middle, to, order: end === 1 ? order : clampOrder(halved) },
  ];
}
