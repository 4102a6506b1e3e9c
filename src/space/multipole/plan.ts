// Plans a multipole sum: walks a tree of sources and one of targets together (Dehnen's dual traversal), and gives each
// pair of clusters the cheapest step that meets the precision, or splits one of them if that is cheaper still.

import { DIRECT, EVALUATE, EXPAND, STEP_LENGTH } from "../../kernels/steps.js";
import { ACROSS, INWARD, MOST_DEGREES, OUTWARD } from "../../kernels/translations.js";
import { Cluster, distance, type Tree } from "./tree.js";

/** Costs are in pairs of a direct sum. A step cheaper than this is not worth the search for a better one. */
const WORTH_SPLITTING = 2000;
/** A leaf is taken point by point only against a cluster heavier than this. */
const HEAVY = 4000;
/** Later than any stage of a tree's own. */
const LAST_STAGE = 1 << 16;

/** The cost of one side of a translation, and that of an expansion at one point, fitted to the kernels' times. */
const turnCost = (degrees: number): number => 30 + degrees * degrees * (2 + degrees / 16);
const pointCost = (degrees: number): number => 10 + 0.6 * degrees * degrees;

/**
 * The degrees that a series needs if its terms fall by `ratio`. The field of a charge, cut after p degrees, has the
 * relative error ratio^p; one more degree covers the gradient of a local expansion, and a dipole far away.
 */
export function degreesFor(ratio: number, precision: number): number {
  return ratio >= 0 && ratio < 1 ? Math.max(Math.ceil(Math.log(precision) / Math.log(ratio)), 1) + 1 : Infinity;
}

/** The degrees that a cluster needs for a partner `reach` from its centre. A shell's series ends of itself. */
function needed(cluster: Cluster, ratio: number, precision: number, most = Infinity): number {
  const degrees = Math.min(degreesFor(ratio, precision), most);
  return degrees <= cluster.room ? degrees : cluster.divide ? cluster.room : Infinity;
}

function shareGroup({ groups: a }: Cluster, { groups: b }: Cluster): boolean {
  for (const index of a.size < b.size ? a : b) if ((a.size < b.size ? b : a).has(index)) return true;
  return false;
}

/** The points of a leaf, as clusters without expansions. */
function pointsOf({ start, count, groups }: Cluster, { points }: Tree): Cluster[] {
  return Array.from({ length: count }, (_, i) => {
    const p = 4 * (start + i);
    const point = new Cluster(points[p], points[p + 1], points[p + 2], 0);
    [point.groups, point.start, point.count] = [groups, start + i, 1];
    return point;
  });
}

/** Collects steps, and puts them in order of stage and kind. Translations of like degrees come together, to share a batch. */
export class Steps {
  private readonly lists = new Map<number, number[]>();

  add(stage: number, kind: number, from: number, to: number, sourceSize: number, targetSize: number): void {
    const code = 8 * stage + kind;
    const key = code * 4 * MOST_DEGREES ** 2 + (kind < EVALUATE ? 2 * MOST_DEGREES * sourceSize + targetSize : 0);
    let list = this.lists.get(key);
    if (!list) this.lists.set(key, (list = []));
    list.push(code, from, to, sourceSize, targetSize);
  }

  inOrder(): Int32Array {
    const lists = [...this.lists].sort((a, b) => a[0] - b[0]);
    const all = new Int32Array(lists.reduce((sum, [, list]) => sum + list.length, 0));
    lists.reduce((start, [, list]) => (all.set(list, start), start + list.length), 0);
    return all;
  }
}

/**
 * Adds the steps within one tree: from charges up to the expansions in use, or from those down to the points. A child
 * is further from the partners of its parent in its own radii, so it may need fewer degrees.
 */
export function addTreeSteps(steps: Steps, cluster: Cluster, precision: number, upward: boolean, depth = 1): void {
  const { degrees, children, outgoing, local, start, count } = cluster;
  if (degrees && count && children.length === 0) {
    if (upward) steps.add(0, EXPAND, start, outgoing, count, degrees);
    else steps.add(LAST_STAGE, EVALUATE, local, start, degrees, count);
  }
  for (const child of children) {
    if (degrees) {
      const clearance = cluster.clearance - distance(cluster, child);
      const passed = needed(child, child.radius / clearance, precision, degrees);
      child.degrees = Math.max(child.degrees, passed);
      child.clearance = Math.min(child.clearance, clearance);
      if (upward) steps.add(LAST_STAGE - depth, OUTWARD, child.outgoing, outgoing, passed, degrees);
      else steps.add(depth, INWARD, local, child.local, degrees, passed);
    }
    addTreeSteps(steps, child, precision, upward, depth + 1);
  }
}

/** The steps from the sources' charges and expansions to the targets. If `paired`, target k leaves out source k. */
export function planSum(sources: Tree, targets: Tree, precision: number, paired: boolean): Int32Array {
  const chosen: number[] = [];
  const partners: Cluster[] = [];
  let taken = 0;

  /** Chooses the steps of a pair, and returns their cost. Once that passes `budget` they are of no use. */
  const visit = (source: Cluster, target: Cluster, budget: number): number => {
    const a = source.radius;
    const b = target.radius;
    const d = distance(source, target);
    let splitsSource = a > b;
    let [cost, kind, from, to, sourceSize, targetSize] = [Infinity, 0, 0, 0, 0, 0];

    if (paired && shareGroup(source, target)) {
      if (source.groups.size + target.groups.size === 2) return 0;
      splitsSource = target.groups.size === 1 || (splitsSource && source.groups.size > 1);
    } else {
      const bothShells = source.divide > 0 && target.divide > 0 && d < Math.max(a, b);
      if (bothShells ? b < source.divide : d + b < source.divide) {
        kind = INWARD;
        sourceSize = needed(source, (d + b) / a, precision);
        targetSize = needed(target, b / (a - d), precision, sourceSize);
      } else if (bothShells || d + a < target.divide) {
        kind = OUTWARD;
        targetSize = needed(target, (d + a) / b, precision);
        sourceSize = needed(source, a / (b - d), precision, targetSize);
      } else {
        kind = ACROSS;
        sourceSize = needed(source, a / (d - b), precision);
        targetSize = needed(target, b / (d - a), precision);
      }
      from = kind === INWARD ? source.local : source.outgoing;
      to = kind === OUTWARD ? target.outgoing : target.local;
      const apart = kind !== ACROSS || d >= a + b || (source.divide > 0 && target.divide > 0) || a === 0;
      const translating = apart ? turnCost(sourceSize) + turnCost(targetSize) : Infinity;
      const evaluating = target.count ? target.count * pointCost(sourceSize) : Infinity;
      const expanding = source.count && apart ? source.count * pointCost(targetSize) : Infinity;
      const summing = source.count * target.count || Infinity;
      cost = Math.min(translating, evaluating, expanding, summing);
      if (cost === summing || cost === expanding) [kind, from, sourceSize] = [EXPAND, source.start, source.count];
      else if (cost === evaluating) from = source.outgoing;
      if (cost === summing || cost === evaluating)
        [kind, to, targetSize] = [cost === summing ? DIRECT : EVALUATE, target.start, target.count];
    }

    const mark = taken;
    if (cost > WORTH_SPLITTING) {
      const larger = splitsSource ? source : target;
      const smaller = splitsSource ? target : source;
      let parts = larger.children;
      if (parts.length === 0) {
        const crumbles = larger.count > 1 && smaller.weight > HEAVY && smaller.children.length > 0;
        if (crumbles) parts = pointsOf(larger, splitsSource ? sources : targets);
        else [parts, splitsSource] = [smaller.children, !splitsSource];
      }
      // What is left without a step is a leaf of charges on both sides of a shell.
      if (parts.length === 0 && cost === Infinity && source.count > 1)
        [parts, splitsSource] = [pointsOf(source, sources), true];
      const limit = Math.min(cost, budget);
      let sum = parts.length > 0 ? 0 : Infinity;
      for (let k = 0; k < parts.length && sum < limit; k++)
        sum += splitsSource ? visit(parts[k], target, limit - sum) : visit(source, parts[k], limit - sum);
      if (sum < cost) return sum;
    }
    partners[2 * mark] = source;
    partners[2 * mark + 1] = target;
    const p = STEP_LENGTH * mark;
    chosen[p] = kind;
    chosen[p + 1] = from;
    chosen[p + 2] = to;
    chosen[p + 3] = sourceSize;
    chosen[p + 4] = targetSize;
    taken = mark + 1;
    return cost;
  };

  const steps = new Steps();
  if (sources.root && targets.root) {
    if (!(visit(sources.root, targets.root, Infinity) < Infinity)) throw new RangeError("A source is not finite.");
    for (let k = 0, p = 0; k < taken; k++, p += STEP_LENGTH) {
      const kind = chosen[p];
      const source = partners[2 * k];
      const target = partners[2 * k + 1];
      steps.add(0, kind, chosen[p + 1], chosen[p + 2], chosen[p + 3], chosen[p + 4]);
      if (kind < EXPAND) use(source, target, chosen[p + 3]);
      if (kind < EVALUATE || kind === EXPAND) use(target, source, chosen[p + 4]);
    }
    addTreeSteps(steps, targets.root, precision, false);
  }
  return steps.inOrder();
}

/** Notes that a step uses the cluster's expansion. The partner lies outside it, or is a shell round it. */
function use(cluster: Cluster, partner: Cluster, degrees: number): void {
  cluster.degrees = Math.max(cluster.degrees, degrees);
  cluster.clearance = Math.min(cluster.clearance, Math.abs(distance(cluster, partner) - partner.radius));
}
