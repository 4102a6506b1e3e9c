// Plans a multipole sum: walks a tree of sources and one of targets together, and gives each pair of clusters the
// cheapest step that meets the precision, or splits one of them if that is cheaper still.

import { DIRECT, EVALUATE, EXPAND } from "../../kernels/steps.js";
import { ACROSS, INWARD, MOST_DEGREES, OUTWARD } from "../../kernels/translations.js";
import { Cluster, distance, type Tree } from "./tree.js";

/** The slowest fall of terms that a cluster's expansion is made for. */
const LARGEST_RATIO = 0.45;
/** Costs are in pairs of a direct sum. A step cheaper than this is not worth the search for a better one. */
const WORTH_SPLITTING = 2000;
/** A leaf is taken point by point only against a cluster heavier than this. */
const HEAVY = 4000;
/** Later than any stage of a tree's own. */
const LAST_STAGE = 1 << 16;

/** The cost of one side of a translation, and that of an expansion at one point, fitted to the kernels' times. */
const turnCost = (degrees: number): number => 40 + degrees * degrees * (1.8 + degrees / 11);
const pointCost = (degrees: number): number => 12 + 0.5 * degrees * degrees;

/**
 * The degrees that a series needs if its terms fall by `ratio`. The field of a charge, cut after p degrees, has the
 * relative error ratio^p; one more degree covers the gradient of a local expansion, and a dipole far away.
 */
function degreesFor(ratio: number, logPrecision: number): number {
  return ratio >= 0 && ratio < 1 ? Math.max(Math.ceil(logPrecision / Math.log(ratio)), 1) + 1 : Infinity;
}

/** The most degrees of a cluster's expansion. */
export function mostDegrees(precision: number): number {
  return degreesFor(LARGEST_RATIO, Math.log(precision));
}

/** The precision to plan with, so that gradients meet `precision`: their relative error is p (1 + ratio) ratio^(p−1). */
export function forGradients(precision: number): number {
  return precision / (mostDegrees(precision) * (1 + LARGEST_RATIO));
}

/** The degrees of `cluster` that a step needs, or Infinity if it may not have so many. A shell's series ends of itself. */
function needed(cluster: Cluster, degrees: number, most: number): number {
  return cluster.divide ? Math.min(degrees, cluster.degrees) : degrees <= most && cluster.radius ? degrees : Infinity;
}

/**
 * How fast the field of one ball on another falls with its order about their axis. Inversion keeps this ratio and can
 * make the balls concentric, where it is that of their radii: exp(−ξ), with cosh ξ = (d² − a² − b²) / 2ab.
 */
function orderRatio(source: Cluster, target: Cluster): number {
  const [a, b] = [source.radius, target.radius];
  return Math.exp(-Math.acosh((distance(source, target) ** 2 - a * a - b * b) / (2 * a * b)));
}

function shareGroup({ groups: a }: Cluster, { groups: b }: Cluster): boolean {
  for (const index of a.size < b.size ? a : b) if ((a.size < b.size ? b : a).has(index)) return true;
  return false;
}

/** The points of a leaf, as clusters without a radius or an expansion. */
function pointsOf({ start, count, groups }: Cluster, { points }: Tree): Cluster[] {
  return Array.from({ length: count }, (_, i) => {
    const p = 4 * (start + i);
    return new Cluster(points[p], points[p + 1], points[p + 2], 0, groups, start + i, 1);
  });
}

/** Notes that a step uses the cluster's expansion. The partner lies outside it, or is a shell round it. */
function use(cluster: Cluster, partner: Cluster, degrees: number): void {
  cluster.degrees = Math.max(cluster.degrees, degrees);
  cluster.clearance = Math.min(cluster.clearance, Math.abs(distance(cluster, partner) - partner.radius));
}

/** Collects steps, and puts them in order of stage and kind. Translations of like degrees come together, to share a batch. */
class Steps {
  private readonly lists = new Map<number, number[]>();

  constructor(private readonly logPrecision: number) {}

  add(
    stage: number,
    kind: number,
    source: Cluster,
    target: Cluster,
    sourceDegrees: number,
    targetDegrees: number,
  ): void {
    let code = 8 * stage + kind;
    let key = code * 2 ** 30;
    if (kind < EVALUATE) {
      const orders = kind === ACROSS ? degreesFor(orderRatio(source, target), this.logPrecision) : Infinity;
      const lastOrder = Math.min(orders, MOST_DEGREES) - 1;
      code += lastOrder << 20;
      key += (lastOrder << 20) + (sourceDegrees << 10) + targetDegrees;
    }
    let list = this.lists.get(key);
    if (!list) this.lists.set(key, (list = []));
    const fromCharges = kind >= EXPAND;
    const toPoints = kind === EVALUATE || kind === DIRECT;
    // A shell's outgoing expansion hands the points within it to its local one.
    const from = fromCharges ? source.start : kind === INWARD ? source.local : source.outgoing || source.local;
    const within = kind === OUTWARD || (fromCharges && distance(source, target) < target.divide);
    const to = toPoints ? target.start : within ? target.outgoing : target.local || target.outgoing;
    list.push(code, from, to, fromCharges ? source.count : sourceDegrees, toPoints ? target.count : targetDegrees);
  }

  inOrder(): Int32Array {
    const lists = [...this.lists].sort((a, b) => a[0] - b[0]);
    const all = new Int32Array(lists.reduce((sum, [, list]) => sum + list.length, 0));
    lists.reduce((start, [, list]) => (all.set(list, start), start + list.length), 0);
    return all;
  }
}

/**
 * Places the expansions in use, and adds the steps within the tree: from its charges up, or down to its points. A child
 * is further from its parent's partners in its own radii, so it may need fewer degrees.
 */
function connect(tree: Tree, precision: number, upward: boolean): Steps {
  const steps = new Steps(Math.log(precision));
  const descend = (cluster: Cluster, depth: number): void => {
    const { degrees, children } = cluster;
    if (degrees && !cluster.divide) tree.place(cluster, upward);
    if (degrees && cluster.count && children.length === 0)
      steps.add(upward ? 0 : LAST_STAGE, upward ? EXPAND : EVALUATE, cluster, cluster, degrees, degrees);
    for (const child of children) {
      const clearance = cluster.clearance - distance(cluster, child);
      const passed = needed(
        child,
        Math.min(degreesFor(child.radius / clearance, Math.log(precision)), degrees),
        degrees,
      );
      child.degrees = Math.max(child.degrees, passed);
      child.clearance = Math.min(child.clearance, clearance);
      descend(child, depth + 1);
      if (degrees && upward) steps.add(LAST_STAGE - depth, OUTWARD, child, cluster, passed, degrees);
      else if (degrees) steps.add(depth, INWARD, cluster, child, degrees, passed);
    }
  };
  if (tree.root) descend(tree.root, 1);
  return steps;
}

/** The steps that form every expansion of a tree of sources in full, so that any later sum can use them. */
export function planExpansions(sources: Tree, precision: number): Int32Array {
  const { root } = sources;
  if (root && !root.divide) [root.degrees, root.clearance] = [mostDegrees(precision), 0];
  return connect(sources, precision, true).inOrder();
}

/**
 * The steps from the sources' charges and expansions to the targets. If `coupled`, target k leaves out source k, and
 * the steps that form the sources' expansions come second. Otherwise those are already formed.
 */
export function planSum(sources: Tree, targets: Tree, precision: number, coupled: boolean): Int32Array[] {
  const most = mostDegrees(precision);
  const logPrecision = Math.log(precision);
  /** For each step its source and target; and its kind and their degrees. */
  const partners: Cluster[] = [];
  const choices: number[] = [];
  let taken = 0;

  /** Chooses the steps of a pair, and returns their cost. Once that passes `budget` they are of no use. */
  const visit = (source: Cluster, target: Cluster, budget: number): number => {
    const a = source.radius;
    const b = target.radius;
    let splitsSource = a > b;
    let cost = Infinity;
    let kind = ACROSS;
    let sourceDegrees = 0;
    let targetDegrees = 0;

    if (coupled && shareGroup(source, target)) {
      if (source.groups.size + target.groups.size === 2) return 0;
      splitsSource = target.groups.size === 1 || (splitsSource && source.groups.size > 1);
    } else {
      const d = distance(source, target);
      const shells = source.divide > 0 && target.divide > 0;
      const nested = shells && d < Math.max(a, b);
      if (nested ? b < source.divide : d + b < source.divide) {
        kind = INWARD;
        sourceDegrees = needed(source, degreesFor((d + b) / a, logPrecision), most);
        targetDegrees = needed(target, Math.min(degreesFor(b / (a - d), logPrecision), sourceDegrees), most);
      } else if (nested || d + a < target.divide) {
        kind = OUTWARD;
        targetDegrees = needed(target, degreesFor((d + a) / b, logPrecision), most);
        sourceDegrees = needed(source, Math.min(degreesFor(a / (b - d), logPrecision), targetDegrees), most);
      } else {
        sourceDegrees = needed(source, degreesFor(a / (d - b), logPrecision), most);
        targetDegrees = needed(target, degreesFor(b / (d - a), logPrecision), most);
        // Charges on both sides of a shell have no one expansion on it.
        if (d < a + b && a > 0 && !shells) targetDegrees = Infinity;
      }
      const evaluating = target.count * pointCost(sourceDegrees) || Infinity;
      const expanding = source.count * pointCost(targetDegrees) || Infinity;
      const summing = source.count * target.count || Infinity;
      cost = Math.min(turnCost(sourceDegrees) + turnCost(targetDegrees), evaluating, expanding, summing);
      kind = cost === summing ? DIRECT : cost === expanding ? EXPAND : cost === evaluating ? EVALUATE : kind;
    }

    const mark = taken;
    if (cost > WORTH_SPLITTING) {
      const larger = splitsSource ? source : target;
      const smaller = splitsSource ? target : source;
      let parts = larger.children;
      if (parts.length === 0) {
        const crumbles = larger.count > 1 && smaller.weight > HEAVY && smaller.children.length > 0;
        parts = crumbles ? pointsOf(larger, splitsSource ? sources : targets) : smaller.children;
        if (!crumbles) splitsSource = !splitsSource;
      }
      // What is left without a step is a leaf of charges on both sides of a shell.
      if (parts.length === 0 && cost === Infinity && source.count > 1) {
        parts = pointsOf(source, sources);
        splitsSource = true;
      }
      const limit = Math.min(cost, budget);
      let sum = parts.length > 0 ? 0 : Infinity;
      for (let k = 0; k < parts.length && sum < limit; k++)
        sum += splitsSource ? visit(parts[k], target, limit - sum) : visit(source, parts[k], limit - sum);
      if (sum < cost) return sum;
    }
    partners[2 * mark] = source;
    partners[2 * mark + 1] = target;
    choices[3 * mark] = kind;
    choices[3 * mark + 1] = sourceDegrees;
    choices[3 * mark + 2] = targetDegrees;
    taken = mark + 1;
    return cost;
  };

  if (sources.root && targets.root && !(visit(sources.root, targets.root, Infinity) < Infinity))
    throw new RangeError("A source is not finite.");
  for (let k = 0; k < taken; k++) {
    const kind = choices[3 * k];
    if (coupled && kind < EXPAND) use(partners[2 * k], partners[2 * k + 1], choices[3 * k + 1]);
    if (kind < EVALUATE || kind === EXPAND) use(partners[2 * k + 1], partners[2 * k], choices[3 * k + 2]);
  }
  const upward = coupled ? [connect(sources, precision, true)] : [];
  const steps = connect(targets, precision, false);
  for (let k = 0; k < taken; k++)
    steps.add(0, choices[3 * k], partners[2 * k], partners[2 * k + 1], choices[3 * k + 1], choices[3 * k + 2]);
  return [steps, ...upward].map((list) => list.inOrder());
}
