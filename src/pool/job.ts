// One call to a pool: its targets in chunks, and its results as they come back. Chunks are cut only when a worker is
// free, so that the caller's thread does its share of the work in short steps.

import type { Snapshot } from "../engine.js";
import type { Backend } from "../kernels/backend.js";
import { gatherPoints, nearbyOrder, scatterResults } from "../numerics/nearby-order.js";
import type { Targets } from "./targets.js";
import type { PoolCallOptions } from "./types.js";

export interface Call extends PoolCallOptions {
  readonly where: string;
  readonly snapshots: readonly Snapshot[];
  readonly gradients: boolean;
  readonly backend: Backend;
}

export interface Chunk {
  readonly job: Job;
  readonly targets: Float64Array;
  /** The index of its first target or, with `indices`, the index from which those count. */
  readonly first: number;
  readonly indices?: Uint32Array;
}

/** Consecutive targets that were read together. */
interface Block {
  readonly first: number;
  readonly end: number;
  readonly points: Float64Array;
  /** In space, a chunk of neighbours shares its work, so the targets are sent in this order. */
  readonly order?: Uint32Array;
}

/** Targets in a chunk, by dimension. The least outweighs a message, and the most bounds the work lost to a cancel. */
const CHUNK_SIZES = { 2: [8192, 131072], 3: [64, 16384] } as const;
/** A chunk takes this share of what is left, so that chunks shrink and the workers finish together. */
const SHARE = 1 / 32;
/** Targets in a block. Reading and ordering one is the longest step on the caller's thread. */
const BLOCK_SIZE = 1 << 17;

export class Job {
  readonly results: Float64Array;
  private readonly dimension: 2 | 3;
  private readonly components: number;
  private block?: Block;
  private sent = 0;
  private received = 0;

  constructor(
    readonly call: Call,
    private readonly targets: Targets,
  ) {
    this.dimension = call.snapshots[0].dimension;
    this.components = call.gradients ? this.dimension : 1;
    this.results = new Float64Array(this.components * targets.count);
  }

  /** The fraction of the results that has come. */
  get progress(): number {
    return this.received === this.results.length ? 1 : this.received / this.results.length;
  }

  /** Whether some targets have not gone to a worker yet. */
  get waiting(): boolean {
    return this.sent < this.targets.count;
  }

  /** The next chunk. Throws an InputError if a borrowed point is bad. */
  take(): Chunk {
    const { dimension, sent } = this;
    if (!this.block || sent === this.block.end) this.block = this.readBlock(sent);
    const { first, end, points, order } = this.block;
    const [least, most] = CHUNK_SIZES[dimension];
    const size = Math.min(most, Math.max(least, Math.ceil(SHARE * (this.targets.count - sent))));
    this.sent = Math.min(end, sent + size);
    const [from, to] = [sent - first, this.sent - first];
    if (!order) return { job: this, first: sent, targets: points.slice(dimension * from, dimension * to) };
    const indices = order.subarray(from, to);
    return { job: this, first, indices, targets: gatherPoints(points, indices) };
  }

  receive({ first, indices }: Chunk, results: Float64Array): void {
    const out = this.results.subarray(this.components * first);
    if (indices) scatterResults(results, indices, out);
    else out.set(results);
    this.received += results.length;
  }

  private readBlock(first: number): Block {
    const end = Math.min(this.targets.count, first + BLOCK_SIZE);
    const points = this.targets.read(first, end);
    return { first, end, points, order: this.dimension === 3 ? nearbyOrder(points) : undefined };
  }
}
