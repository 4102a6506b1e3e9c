import { checkChoice, checkFunction, checkInteger, checkOptions, reject } from "../api/arguments.js";
import { snapshotsOf } from "../api/harmonic-function.js";
import { InputError } from "../errors.js";
import { currentBackend } from "../kernels/backend.js";
import { Job } from "./job.js";
import { Scheduler } from "./scheduler.js";
import { borrowedTargets, copiedTargets } from "./targets.js";
import type { Pool, PoolCallOptions, PoolOptions } from "./types.js";

const MOST_WORKERS = 256;

/** Signals from another frame or from a polyfill are not instances of this realm's AbortSignal. */
function isSignal(value: AbortSignal | null): boolean {
  return typeof value?.aborted === "boolean" && typeof value.addEventListener === "function";
}

function checkCallOptions(where: string, given: PoolCallOptions | undefined): PoolCallOptions {
  const { signal, onProgress, copy = true } = checkOptions(where, given, ["signal", "onProgress", "copy"]);
  if (signal !== undefined && !isSignal(signal))
    reject(where, "signal", signal, "Pass the signal of an AbortController.");
  if (onProgress !== undefined) checkFunction(where, "onProgress", onProgress);
  return { signal, onProgress, copy: checkChoice(where, "copy", copy, [true, false]) };
}

/**
 * A pool of workers, in Node or in a browser, with no shared memory and no file to serve. Workers start when there is
 * work for them, and idle ones do not keep Node alive.
 */
export function createPool(options?: PoolOptions): Pool {
  const { workers } = checkOptions("createPool", options, ["workers"]);
  if (workers !== undefined) checkInteger("createPool", "workers", workers, 1, MOST_WORKERS);
  const scheduler = new Scheduler(workers);
  let closed: Promise<void> | undefined;

  const method = (where: string, gradients: boolean): Pool["evaluate"] => {
    return async (u, points, given) => {
      if (closed) throw new InputError(`${where}: the pool is closed. Make a new one with createPool.`);
      const snapshots = snapshotsOf(where, u);
      const settings = checkCallOptions(where, given);
      const targets = (settings.copy ? copiedTargets : borrowedTargets)(where, points, snapshots[0].dimension);
      if (settings.signal?.aborted) throw settings.signal.reason;
      // Asking here keeps the warning about missing WebAssembly on this thread: the workers are then told "js".
      return scheduler.run(new Job({ where, snapshots, gradients, backend: currentBackend(), ...settings }, targets));
    };
  };
  return Object.freeze({
    evaluate: method("pool.evaluate", false),
    gradient: method("pool.gradient", true),
    close: () => (closed ??= scheduler.close()),
  });
}
