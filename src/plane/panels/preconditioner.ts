// An approximate inverse of the panels' equations, by recursive skeletons on the tree of clusters.
//
// A cluster's surroundings are the equations and unknowns near it, entry by entry, and a circle round it that stands
// for all the rest: the field that it sends is fixed by its values there, and any field that comes in is a polynomial.

import { workspace } from "../../kernels/kernel.js";
import { ATOM_SIZE, ENTRY_SIZE, panelBlock, RESPONSE_SIZE, TARGET_SIZE } from "../../kernels/panel-blocks.js";
import { CLUSTER_SIZE, gap, SAMPLE_SIZE } from "../../kernels/panel-sums.js";
import { PANEL_END, PANEL_SIZE } from "../../kernels/panels.js";
import type { LinearMap } from "../../numerics/gmres.js";
import { Skeletons, type Group, type Surroundings } from "../../numerics/skeleton.js";
import { TWO_PI } from "../../numerics/vectors.js";
import { clearance, separation, type Expansions } from "../multipole/panel-tree.js";
import type { Equations } from "./equations.js";
import type { Mesh } from "./mesh.js";

/** The circle's radius over the cluster's. */
const PROXY = 2;
/** A cluster is reduced once it has this many unknowns more than the largest reduced one within it, or half again. */
const LEAST_GAIN = 28;

/** The rows of the matrix in the form that the kernel takes. */
interface Rows {
  readonly targets: Float64Array;
  readonly starts: Int32Array;
  readonly entries: Float64Array;
}

class Blocks {
  private readonly panelOf: Int32Array;
  /** For each side of each sample, its place among the targets of the rows being gathered, or −1. */
  private readonly places: Int32Array;

  constructor(
    private readonly mesh: Mesh,
    private readonly equations: Equations,
    private readonly expansions: Expansions,
  ) {
    this.panelOf = new Int32Array(mesh.parameters.length);
    mesh.panels.forEach((_, k) => this.panelOf.fill(k, mesh.firstSamples[k], mesh.firstSamples[k + 1]));
    this.places = new Int32Array(2 * this.panelOf.length).fill(-1);
  }

  /** The given equations, and then the values at `count` points of a circle, which has a cluster's layout. */
  gather(rows: readonly number[], circle?: Float64Array, count = 0): Rows {
    const { mesh, places, panelOf } = this;
    const { starts: first, terms } = this.equations;
    const total = rows.reduce((sum, i) => sum + first[i + 1] - first[i], count);
    const targets = new Float64Array(TARGET_SIZE * total);
    const entries = new Float64Array(ENTRY_SIZE * total);
    const starts = new Int32Array(rows.length + count + 1);
    let [e, used] = [0, 0];
    rows.forEach((i, row) => {
      for (let t = 3 * first[i]; t < 3 * first[i + 1]; t += 3, e += ENTRY_SIZE) {
        const place = terms[t];
        if (places[place] < 0) {
          const slot = TARGET_SIZE * (places[place] = used++);
          const sample = SAMPLE_SIZE * (place >> 1);
          const anchor = PANEL_SIZE * panelOf[place >> 1] + mesh.samples[sample + 2];
          for (let k = 0; k < 4; k++) targets[slot + k] = mesh.tree.panels[anchor + k];
          targets[slot + 4] = mesh.samples[sample];
          targets[slot + 5] = mesh.samples[sample + 1];
          targets[slot + 6] = panelOf[place >> 1];
          targets[slot + 7] = place & 1 ? -1 : 1;
        }
        entries[e] = places[place];
        entries[e + 1] = terms[t + 1];
        entries[e + 2] = terms[t + 2];
      }
      starts[row + 1] = e / ENTRY_SIZE;
    });
    for (const i of rows) for (let t = 3 * first[i]; t < 3 * first[i + 1]; t += 3) places[terms[t]] = -1;
    for (let j = 0; j < count; j++, e += ENTRY_SIZE) {
      const slot = TARGET_SIZE * (entries[e] = used++);
      for (let k = 0; k < 4; k++) targets[slot + k] = circle![k];
      targets[slot + 4] = circle![4] * Math.cos((TWO_PI * j) / count);
      targets[slot + 5] = circle![4] * Math.sin((TWO_PI * j) / count);
      targets[slot + 6] = -1;
      entries[e + 1] = 1;
      starts[rows.length + j + 1] = e / ENTRY_SIZE + 1;
    }
    return { targets: targets.subarray(0, TARGET_SIZE * used), starts, entries };
  }

  /** The block, one column after another. */
  fill({ targets, starts, entries }: Rows, columns: readonly number[]): Float64Array {
    const { atoms } = this.equations;
    const { tree, transforms } = this.mesh;
    // Each key is a panel, a column and which of its two atoms, so that a plain sort groups them by panel.
    const stride = 2 * columns.length;
    const keys = new Float64Array(stride);
    let count = 0;
    for (let n = 0; n < stride; n++) {
      const panel = atoms[8 * columns[n >> 1] + 4 * (n & 1)];
      if (panel >= 0) keys[count++] = panel * stride + n;
    }
    const sorted = new Float64Array(ATOM_SIZE * count);
    keys
      .subarray(0, count)
      .sort()
      .forEach((key, i) => {
        const n = key % stride;
        const a = 8 * columns[n >> 1] + 4 * (n & 1);
        sorted[ATOM_SIZE * i] = atoms[a];
        sorted[ATOM_SIZE * i + 1] = atoms[a + 1];
        sorted[ATOM_SIZE * i + 2] = n >> 1;
        sorted[ATOM_SIZE * i + 3] = atoms[a + 2];
        sorted[ATOM_SIZE * i + 4] = atoms[a + 3];
      });
    const [targetCount, rowCount] = [targets.length / TARGET_SIZE, starts.length - 1];
    const out = new Float64Array(rowCount * columns.length);
    const { rule, nodes } = this.expansions;
    const work = workspace(RESPONSE_SIZE * targetCount);
    panelBlock(
      tree.panels,
      tree.bends,
      transforms,
      rule,
      nodes,
      targets,
      targetCount,
      starts,
      entries,
      rowCount,
      sorted,
      count,
      columns.length,
      work,
      out,
    );
    return out;
  }
}

/** For each row: its entries in `near`, and then what it makes of the powers of (x − centre) / radius of a circle. */
function rowVectors(
  { targets, starts, entries }: Rows,
  near: Float64Array,
  circle: Float64Array,
  powers: number,
): Float64Array {
  const count = starts.length - 1;
  const nearCount = near.length / count;
  const width = nearCount + 2 * powers;
  const out = new Float64Array(count * width);
  for (let row = 0; row < count; row++) {
    for (let j = 0; j < nearCount; j++) out[row * width + j] = near[j * count + row];
    for (let e = ENTRY_SIZE * starts[row]; e < ENTRY_SIZE * starts[row + 1]; e += ENTRY_SIZE) {
      const t = TARGET_SIZE * entries[e];
      const x = (gap(targets, t, circle, 0) + targets[t + 4]) / circle[4];
      const y = (gap(targets, t + 1, circle, 1) + targets[t + 5]) / circle[4];
      for (let l = 0, re = entries[e + 1], im = -entries[e + 2], slot = row * width + nearCount; l < powers; l++) {
        // A charge outside makes the constant as large as the logarithm of the radius, and power l as large as 1 / l.
        const weight = l === 0 ? -Math.log(circle[4] / 8) : 1 / l;
        out[slot++] += weight * re;
        out[slot++] += weight * im;
        const next = re * x - im * y;
        im = re * y + im * x;
        re = next;
      }
    }
  }
  return out;
}

/** Interactions below `threshold` are dropped. `progress` hears the share of the clusters that are done. */
export function buildPreconditioner(
  mesh: Mesh,
  equations: Equations,
  expansions: Expansions,
  threshold: number,
  progress: (fraction: number) => void,
): LinearMap {
  const { panels, clusters, links } = mesh.tree;
  const { atoms } = equations;
  const count = links.length / 3;
  const blocks = new Blocks(mesh, equations, expansions);
  const skeletons = new Skeletons(
    equations.count,
    (rows, columns) => blocks.fill(blocks.gather(rows), columns),
    threshold,
  );
  const powers = Math.ceil(-Math.log(10 * threshold) / Math.log(PROXY));

  const own = mesh.panels.map((): number[] => []);
  for (let i = 0; i < equations.count; i++) own[atoms[8 * i]].push(i);
  const reachOf = (i: number, c: number): number => {
    let reach = 0;
    for (let a = 8 * i; a < 8 * i + 8 && atoms[a] >= 0; a += 4)
      for (let p = PANEL_SIZE * atoms[a], end = p + PANEL_END; p <= end; p += PANEL_END)
        reach = Math.max(reach, separation(panels, p, clusters, CLUSTER_SIZE * c));
    return reach;
  };
  // An unknown at a joint reaches out of its cluster, into a shorter panel. `spills` bounds how far.
  const spills = new Float64Array(count);
  const sizes = new Float64Array(count);
  const groups = new Array<Group[] | undefined>(count);
  for (let c = count - 1; c >= 0; c--) {
    const [child, k, radius] = [links[3 * c + 1], links[3 * c + 2], clusters[CLUSTER_SIZE * c + 4]];
    if (k >= 0) groups[c] = own[k].length > 0 ? [{ rows: own[k], columns: own[k] }] : [];
    spills[c] =
      k >= 0 ? (atoms[8 * own[k].at(-1)! + 4] >= 0 ? 2 * radius : 0) : Math.max(spills[child], spills[child + 1]);
    sizes[c] = k >= 0 ? radius : Math.max(radius, sizes[child], sizes[child + 1]);
  }

  const surroundings = (c: number, rows: number[], columns: number[]): Surroundings => {
    if (c === 0) return { ofRows: new Float64Array(0), ofColumns: new Float64Array(0) };
    const circle = clusters.slice(CLUSTER_SIZE * c, CLUSTER_SIZE * (c + 1));
    circle[4] = PROXY * [...rows, ...columns].reduce((most, i) => Math.max(most, reachOf(i, c)), 0);
    const isNear = (i: number): boolean =>
      clearance(panels, atoms[8 * i], circle, 0) < circle[4] ||
      (atoms[8 * i + 4] >= 0 && clearance(panels, atoms[8 * i + 4], circle, 0) < circle[4]);
    const nearRows: number[] = [];
    const nearColumns: number[] = [];
    const visit = (other: number): void => {
      const slot = CLUSTER_SIZE * other;
      if (other === c || separation(clusters, slot, circle, 0) > circle[4] + clusters[slot + 4] + spills[other]) return;
      if (!groups[other]) for (let k = 0; k < 2; k++) visit(links[3 * other + 1] + k);
      for (const group of groups[other] ?? []) {
        for (const i of group.rows) if (isNear(i)) nearRows.push(i);
        for (const i of group.columns) if (isNear(i)) nearColumns.push(i);
      }
    };
    visit(0);
    const gathered = blocks.gather(rows);
    return {
      ofColumns: blocks.fill(blocks.gather(nearRows, circle, 2 * powers), columns),
      ofRows: rowVectors(gathered, blocks.fill(gathered, nearColumns), circle, powers),
    };
  };

  // Small clusters go first, so that a large one finds its neighbours reduced.
  const order = [...groups.keys()].filter((c) => !groups[c] || c === 0).sort((a, b) => sizes[a] - sizes[b] || b - a);
  order.forEach((c, done) => {
    const child = links[3 * c + 1];
    const joined = groups[c] ?? [...groups[child]!, ...groups[child + 1]!];
    const total = joined.reduce((sum, { columns }) => sum + columns.length, 0);
    const largest = joined.reduce((most, { columns, reduced }) => Math.max(most, reduced ? columns.length : 0), 12);
    const worthIt = c === 0 || total >= largest + Math.max(LEAST_GAIN, largest / 2);
    groups[c] = worthIt ? [skeletons.reduce(joined, (rows, columns) => surroundings(c, rows, columns))] : joined;
    if (worthIt) progress(done / order.length);
  });
  return skeletons.solve;
}
