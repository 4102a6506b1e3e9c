// One call to a pool: its targets in chunks, and its results as they come back.

import type { Snapshot } from "../engine.js";
import type { Backend } from "../kernels/backend.js";
import { gatherPoints, nearbyOrder, scatterResults } from "../numerics/nearby-order.js";
import type { PoolCallOptions } from "./types.js";

export interface Call extends PoolCallOptions {
  readonly where: string;
  readonly snapshots: readonly Snapshot[];
  readonly gradients: boolean;
  readonly backend: Backend;
}

export interface Chunk {
  readonly job: Job;
  /** The place of its first target in the order of sending. */
  readonly first: number;
  readonly targets: Float64Array;
}

/** Targets in a chunk, by dimension. The least outweighs a message, and the most bounds the work lost to a cancel. */
const CHUNK_SIZES = { 2: [8192, 131072], 3: [64, 2048] } as const;
/** A chunk takes this share of what is left, so that chunks shrink and the workers finish together. */
const SHARE = 1 / 32;

export class Job {
  /** The chunks that no worker has taken. */
  readonly waiting: Chunk[] = [];
  readonly results: Float64Array;
  private readonly components: number;
  /** In space, a chunk of neighbours shares its work, so the targets are sent in this order. */
  private readonly order?: Uint32Array;
  private received = 0;

  constructor(
    readonly call: Call,
    targets: Float64Array,
  ) {
    const { dimension } = call.snapshots[0];
    const [least, most] = CHUNK_SIZES[dimension];
    const count = targets.length / dimension;
    this.components = call.gradients ? dimension : 1;
    this.results = new Float64Array(this.components * count);
    const order = (this.order = dimension === 3 ? nearbyOrder(targets) : undefined);
    for (let first = 0; first < count;) {
      const end = first + Math.min(most, Math.max(least, Math.ceil(SHARE * (count - first))));
      const own = order ? gatherPoints(targets, order.subarray(first, end)) : targets.slice(2 * first, 2 * end);
      this.waiting.push({ job: this, first, targets: own });
      first = end;
    }
  }

  /** The fraction of the results that has come. */
  get progress(): number {
    return this.received === this.results.length ? 1 : this.received / this.results.length;
  }

  receive({ first, targets }: Chunk, results: Float64Array): void {
    if (this.order) scatterResults(results, this.order.subarray(first, first + targets.length / 3), this.results);
    else this.results.set(results, this.components * first);
    this.received += results.length;
  }
}
