// Evaluation of many targets: an octree whose leaves each hold one harmonic polynomial. It is kept with the solution,
// and grows only where targets come. A cell is opened once its targets have cost about as much as opening it does, so
// no job takes much longer than it would without. Points are in the surface's own frame.

import type { Progress } from "../../engine.js";
import { evaluateOctree, evaluateOctreeTwin } from "../../kernels/octree.js";
import { byOctant, gatherPoints, scatterResults } from "../../numerics/nearby-order.js";
import { tripleAt } from "../../numerics/triples.js";
import { addField, solidRecurrence, type Expansion } from "../multipole/expansion.js";
import { Cell } from "./cell.js";
import type { DirectField } from "./direct.js";
import { Fits } from "./fits.js";
import { Links } from "./links.js";
import { MOST_KEPT_PATCHES } from "./patches.js";
import { reflect, reflectBack, reflectionsOf, type Reflection } from "./reflections.js";
import { SURFACE_FIELDS, surfaceTable } from "./table.js";
import { voxelsOf, type Voxels } from "./voxels.js";

/** Costs in microseconds, measured in WebAssembly. Only their ratios matter, and only to the speed. */
const COST = { opening: 700, patch: 0.25, far: 1.5, close: 12, shallow: 60, call: 60 };
/** Outside, the root's half-side is this many times the body's radius. One multipole expansion serves beyond it. */
const EXTERIOR_ROOT = 4;
/** Targets in one call of a kernel, and in one sum over patches. */
const CHUNK = 16384;

interface Batch {
  readonly points: Float64Array;
  readonly depths: Float64Array;
  readonly gradients: boolean;
  /** Reports the progress so far, which lets the caller cancel. */
  tell(): void;
  /** Takes the results of some targets. */
  deliver(results: Float64Array, indices: Uint32Array): void;
  /** Targets too near the surface for the cells' sums. */
  readonly shallow: number[];
}

export class Octree {
  private readonly voxels: Voxels;
  private readonly fits: Fits;
  private readonly links = new Links();
  private readonly root: Cell;
  private readonly reflections: readonly Reflection[];
  /** Down to this depth a value is the trace at the foot plus the change on the way, so its error vanishes with it. */
  private readonly skin: number;
  /** What it costs to try a fit. */
  private readonly fitting: number;
  private readonly one = {
    point: new Float64Array(3),
    depth: new Float64Array(1),
    direction: new Float64Array(3),
    out: new Float64Array(1),
    missed: new Int32Array(1),
    moves: new Uint8Array(1),
  };

  constructor(private readonly direct: DirectField) {
    const { exterior, allowed, sizes, degrees } = direct.snapshot;
    this.voxels = voxelsOf(direct.shape);
    this.fits = new Fits(direct, this.voxels.tiles, (points) => this.locate(points).depths);
    this.root = new Cell([0, 0, 0], (exterior ? EXTERIOR_ROOT : 1) * this.fits.radius, 0);
    this.fitting = 0.15 * (this.fits.degree + 1) ** 4;
    this.root.tiles = this.voxels.tiles;
    this.skin = (this.fits.girth / degrees / 4) * Math.cbrt(allowed.negligible / sizes.value);
    const whole = this.fits.ofWhole();
    this.reflections = whole ? [] : reflectionsOf(direct.snapshot);
    if (whole) this.links.attach(0, whole);
    else this.root.near = direct.patches.roots;
    if (whole || exterior) this.links.attach(1, whole ?? this.fits.ofBeyond(this.root.half));
  }

  /** How far each point lies in the domain, roughly, and the direction of a surface point about that near. */
  private locate(points: Float64Array): { depths: Float64Array; directions: Float64Array } {
    const { direct } = this;
    const depths = new Float64Array(points.length / 3);
    const directions = new Float64Array(points.length);
    this.voxels.locate(points, direct.snapshot.exterior ? 1 : -1, direct.slack, depths, directions);
    for (let i = 0; i < depths.length; i++) {
      if (!Number.isNaN(depths[i]) || Number.isNaN(points[3 * i])) continue;
      const { depth, direction } = direct.locate(tripleAt(points, 3 * i));
      depths[i] = depth + direct.slack;
      directions.set(direction, 3 * i);
    }
    return { depths, directions };
  }

  /** Evaluates the leaves, and returns the targets whose cells have no polynomial. */
  private fromLeaves(points: Float64Array, depths: Float64Array, gradients: boolean, out: Float64Array): Int32Array {
    const { links, expansions } = this.links.arrays();
    const missed = new Int32Array(depths.length);
    const kernel = depths.length === 1 ? evaluateOctreeTwin : evaluateOctree;
    return missed.subarray(
      0,
      kernel(
        links,
        expansions,
        solidRecurrence(),
        this.root.half,
        points,
        depths,
        depths.length,
        gradients ? 1 : 0,
        out,
        missed,
      ),
    );
  }

  get isOneLeaf(): boolean {
    return this.links.isLeaf(0);
  }

  /** The value at the point that starts at `points[first]`, or undefined if it takes more than a leaf. */
  at(points: Float64Array, first: number): number | undefined {
    const { point, depth, direction, out, missed, moves } = this.one;
    const { links, expansions } = this.links.arrays();
    for (let k = 0; k < 3; k++) point[k] = points[first + k];
    reflect(this.reflections, point, moves);
    this.voxels.locate(point, this.direct.snapshot.exterior ? 1 : -1, this.direct.slack, depth, direction);
    if (depth[0] < 0) return NaN;
    if (!(depth[0] > this.skin)) return undefined;
    if (evaluateOctreeTwin(links, expansions, solidRecurrence(), this.root.half, point, depth, 1, 0, out, missed))
      return undefined;
    reflectBack(this.reflections, moves, false, out);
    return out[0];
  }

  /** The points are overwritten. */
  evaluate(points: Float64Array, gradients: boolean, out: Float64Array, progress?: Progress): void {
    const count = points.length / 3;
    const components = gradients ? 3 : 1;
    const depths = new Float64Array(count);
    const waiting = new Uint32Array(count);
    const skin = { indices: [] as number[], directions: [] as number[] };
    const moves = new Uint8Array(count);
    reflect(this.reflections, points, moves);
    let left = 0;
    let done = 0;
    for (let first = 0; first < count; first += CHUNK) {
      const end = Math.min(count, first + CHUNK);
      const some = points.subarray(3 * first, 3 * end);
      const places = this.locate(some);
      const missed = this.fromLeaves(
        some,
        places.depths,
        gradients,
        out.subarray(components * first, components * end),
      );
      depths.set(places.depths, first);
      for (let j = 0; j < missed.length; j++) waiting[left++] = first + missed[j];
      for (let i = 0; !gradients && i < end - first; i++) {
        if (!(places.depths[i] >= 0 && places.depths[i] <= this.skin)) continue;
        skin.indices.push(first + i);
        skin.directions.push(places.directions[3 * i], places.directions[3 * i + 1], places.directions[3 * i + 2]);
      }
      progress?.((done = end - left) / count);
    }
    const deliver = (results: Float64Array, indices: Uint32Array): void => {
      scatterResults(results, indices, out);
      progress?.((done += indices.length) / count);
    };
    const batch: Batch = { points, depths, gradients, deliver, shallow: [], tell: () => progress?.(done / count) };
    if (left > 0) this.serve(this.root, waiting.subarray(0, left), batch);
    inChunks(Uint32Array.from(batch.shallow), CHUNK / 16, (some) =>
      deliver(this.direct.evaluate(gatherPoints(points, some), gradients), some),
    );
    inChunks(Uint32Array.from(skin.indices), CHUNK, (some, first) =>
      this.anchorToTrace(
        points,
        some,
        Float64Array.from(skin.directions.slice(3 * first, 3 * (first + some.length))),
        out,
      ),
    );
    reflectBack(this.reflections, moves, gradients, out);
  }

  /** u(x) = u(y) + (x − y)·∇u((x + y) / 2) + O(|x − y|³), with y on the surface. */
  private anchorToTrace(points: Float64Array, indices: Uint32Array, directions: Float64Array, out: Float64Array): void {
    const places = surfaceTable(this.direct.shape.data).at(directions);
    const traces = this.direct.series.traceAt(directions);
    const middles = gatherPoints(points, indices);
    const offsets = new Float64Array(middles.length);
    for (let j = 0, p = 0; j < indices.length; j++)
      for (let k = 0; k < 3; k++, p++) middles[p] -= (offsets[p] = middles[p] - places[SURFACE_FIELDS * j + k]) / 2;
    const slopes = new Float64Array(middles.length);
    for (const j of this.fromLeaves(middles, new Float64Array(indices.length), true, slopes)) slopes[3 * j] = NaN;
    for (let j = 0, p = 0; j < indices.length; j++, p += 3) {
      const change = offsets[p] * slopes[p] + offsets[p + 1] * slopes[p + 1] + offsets[p + 2] * slopes[p + 2];
      const square = offsets[p] ** 2 + offsets[p + 1] ** 2 + offsets[p + 2] ** 2;
      if (square < 4 * this.skin ** 2 && !Number.isNaN(change)) out[indices[j]] = traces[2 * j] + change;
    }
  }

  /** Opens a cell, and later tries a fit, as the demand comes to pay for each. A new polynomial is returned. */
  private developIfDue(cell: Cell, batch: Batch): Expansion | undefined {
    const { patches } = this.direct;
    if (cell.tried || cell.demand < COST.opening || cell.half < this.fits.leastHalf) return undefined;
    if (this.links.full || patches.kept >= MOST_KEPT_PATCHES) return undefined;
    batch.tell();
    if (!cell.near) cell.open(patches, this.fits.precision, this.fits.degree + 3);
    if (cell.demand < this.fitting) return undefined;
    const fit = this.fits.ofCell(cell);
    cell.tried = true;
    if (fit) this.links.attach(cell.link, fit);
    return fit;
  }

  /** Serves targets in a cell whose fit has failed: through its children where they are due, or by its own sums. */
  private serve(cell: Cell, indices: Uint32Array, batch: Batch): void {
    const { points, depths, gradients } = batch;
    const children = cell.children ?? cell.divide(this.links.divide(cell.link));
    const own: number[] = [];
    byOctant(points, indices, cell.centre).forEach((members, k) => {
      const child = children[k];
      if (members.length === 0) return;
      const plain = COST.far + COST.patch * (child.near ?? cell.near!).length + COST.call / indices.length;
      for (let j = 0; j < members.length && child.demand < this.fitting; j++) {
        const depth = depths[members[j]];
        child.demand += depth < this.fits.shallow ? COST.shallow : plain + (depth < cell.half ? COST.close : 0);
      }
      const fit = this.developIfDue(child, batch);
      if (fit) {
        inChunks(members, CHUNK, (some) => {
          const results = new Float64Array((gradients ? 3 : 1) * some.length);
          addField(fit, gatherPoints(points, some), gradients, results);
          batch.deliver(results, some);
        });
      } else if (child.tried && !this.links.isLeaf(child.link)) this.serve(child, members, batch);
      else if (child.near) this.sumIn(child, members, batch);
      else for (const i of members) own.push(i);
    });
    this.sumIn(cell, Uint32Array.from(own), batch);
  }

  private sumIn(cell: Cell, indices: Uint32Array, { points, depths, gradients, shallow, deliver }: Batch): void {
    const { patches, snapshot } = this.direct;
    const clear: number[] = [];
    for (const i of indices) (depths[i] < this.fits.shallow ? shallow : clear).push(i);
    inChunks(Uint32Array.from(clear), CHUNK / 4, (some) => {
      const sums = cell.sum(patches, gatherPoints(points, some), gradients);
      for (let j = 0; !gradients && j < sums.length; j++) sums[j] += snapshot.offset;
      deliver(sums, some);
    });
  }
}

function inChunks(indices: Uint32Array, size: number, visit: (some: Uint32Array, first: number) => void): void {
  for (let first = 0; first < indices.length; first += size) visit(indices.subarray(first, first + size), first);
}
