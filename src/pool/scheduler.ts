// Hands the chunks of the oldest call to whichever workers are free, and settles each call.

import { InputError } from "../errors.js";
import type { Job } from "./job.js";
import { Member } from "./member.js";
import { loadPlatform, type Platform } from "./platform.js";

/** After this long, starting workers and cutting chunks gives way to the caller's other tasks. */
const TURN_MILLISECONDS = 20;

interface Pending {
  resolve(results: Float64Array): void;
  reject(reason: unknown): void;
}

export class Scheduler {
  private readonly jobs = new Map<Job, Pending>();
  private readonly members = new Set<Member>();
  private onDrained?: () => void;

  constructor(private readonly workers: number | undefined) {}

  run(job: Job): Promise<Float64Array> {
    return new Promise((resolve, reject) => {
      this.jobs.set(job, { resolve, reject });
      job.call.signal?.addEventListener("abort", this.dropAborted);
      if (job.progress === 1) return this.report(job);
      loadPlatform().then(
        (platform) => this.dispatch(platform),
        (cause) => this.blameWorker(job, cause),
      );
    });
  }

  async close(): Promise<void> {
    if (this.jobs.size > 0) await new Promise<void>((resolve) => (this.onDrained = resolve));
    await Promise.all(Array.from(this.members, (member) => member.stop()));
    this.members.clear();
  }

  private dispatch(platform: Platform): void {
    const deadline = performance.now() + TURN_MILLISECONDS;
    for (const job of this.jobs.keys()) {
      try {
        while (job.waiting && this.jobs.has(job)) {
          const member = this.freeMember(platform);
          if (!member) return;
          member.send(job.take());
          if (performance.now() > deadline) return void setTimeout(() => this.dispatch(platform));
        }
      } catch (cause) {
        if (cause instanceof InputError) this.remove(job)?.reject(cause);
        else this.blameWorker(job, cause);
      }
    }
  }

  private freeMember(platform: Platform): Member | undefined {
    for (const member of this.members) if (member.idle) return member;
    if (this.members.size >= (this.workers ?? platform.cores)) return undefined;
    const member: Member = new Member(platform, {
      results: (chunk, results) => {
        chunk.job.receive(chunk, results);
        this.dispatch(platform);
        this.report(chunk.job);
      },
      failure: (cause, chunk) => {
        this.members.delete(member);
        if (chunk) this.blameWorker(chunk.job, cause);
        this.dispatch(platform);
      },
    });
    this.members.add(member);
    return member;
  }

  private report(job: Job): void {
    if (!this.jobs.has(job)) return;
    const { onProgress } = job.call;
    try {
      onProgress?.(job.progress);
      if (job.progress === 1) this.remove(job)?.resolve(job.results);
    } catch (reason) {
      this.remove(job)?.reject(reason);
    }
  }

  private blameWorker(job: Job, cause: unknown): void {
    // Under a test runner, an error from Node is not an instance of this realm's Error.
    const detail = (cause as Partial<Error> | undefined)?.message ?? String(cause);
    this.remove(job)?.reject(new Error(`${job.call.where}: a worker failed. ${detail}`, { cause }));
  }

  /** One listener serves all calls, because Node warns when a signal has more than ten. */
  private readonly dropAborted = (): void => {
    for (const job of this.jobs.keys()) if (job.call.signal?.aborted) this.remove(job)?.reject(job.call.signal.reason);
  };

  /** Forgets a job. Gives the means to settle it, unless it is settled already. */
  private remove(job: Job): Pending | undefined {
    const pending = this.jobs.get(job);
    const { signal } = job.call;
    this.jobs.delete(job);
    if (signal && !this.isWatching(signal)) signal.removeEventListener("abort", this.dropAborted);
    if (this.jobs.size === 0) this.onDrained?.();
    return pending;
  }

  private isWatching(signal: AbortSignal): boolean {
    for (const job of this.jobs.keys()) if (job.call.signal === signal) return true;
    return false;
  }
}
