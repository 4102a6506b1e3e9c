// One worker as its pool sees it: the chunk it is working on, and the functions it holds.

import type { Snapshot } from "../engine.js";
import type { Chunk } from "./job.js";
import type { Platform, Thread } from "./platform.js";

/** A worker holds this many functions. The one that it used longest ago makes way for a new one. */
const SLOTS = 8;

export interface MemberEvents {
  results(chunk: Chunk, results: Float64Array): void;
  /** The worker has ended, and has lost its chunk if it had one. */
  failure(cause: unknown, chunk: Chunk | undefined): void;
}

export class Member {
  private readonly thread: Thread;
  /** The slot of each function, in order of use. */
  private readonly held = new Map<readonly Snapshot[], number>();
  private chunk?: Chunk;
  private stopped = false;

  constructor(
    platform: Platform,
    private readonly events: MemberEvents,
  ) {
    this.thread = platform.start(
      (results) => this.receive(results),
      (cause) => this.fail(cause),
    );
    this.thread.unref?.();
  }

  get idle(): boolean {
    return !this.chunk;
  }

  send(chunk: Chunk): void {
    const { targets } = chunk;
    const { snapshots, backend, gradients } = chunk.job.call;
    const missing = this.held.has(snapshots) ? undefined : snapshots;
    const slot = this.slotFor(snapshots);
    this.chunk = chunk;
    this.thread.ref?.();
    try {
      this.thread.postMessage({ slot, snapshots: missing, backend, gradients, targets });
    } catch (cause) {
      this.fail(cause);
    }
  }

  async stop(): Promise<void> {
    this.stopped = true;
    await this.thread.terminate();
  }

  private slotFor(snapshots: readonly Snapshot[]): number {
    const { held } = this;
    const [oldest] = held.keys();
    const previous = held.has(snapshots) || held.size < SLOTS ? snapshots : oldest;
    const slot = held.get(previous) ?? held.size;
    held.delete(previous);
    held.set(snapshots, slot);
    return slot;
  }

  private receive(results: Float64Array): void {
    const { chunk } = this;
    if (this.stopped || !chunk) return;
    this.chunk = undefined;
    this.thread.unref?.();
    this.events.results(chunk, results);
  }

  private fail(cause: unknown): void {
    if (this.stopped) return;
    void this.stop();
    this.events.failure(cause, this.chunk);
  }
}
