// Timing, and the rows that every section of the benchmark reports.

import { Session } from "node:inspector";
import { randomLcg } from "d3-random";

export interface Timing {
  /** The fastest run, in seconds. */
  readonly least: number;
  /** How far the median lies above it, as a share of it. */
  readonly spread: number;
}

export interface Row {
  readonly work: string;
  readonly time?: Timing;
  /** A ratio from the same run, or an amount of memory, with its unit. */
  readonly figure?: readonly [value: number, unit: string];
  /** The largest error, relative to the largest exact value. */
  readonly error?: number;
  /** For the plot of time against size. */
  readonly series?: readonly [name: string, size: number];
}

/** Sets a run up, untimed, and returns the work to time. */
export type Trial = () => () => unknown;

export function summarize(seconds: readonly number[]): Timing {
  const sorted = seconds.toSorted((a, b) => a - b);
  return { least: sorted[0], spread: sorted[sorted.length >> 1] / sorted[0] - 1 };
}

export function secondsFor(work: () => unknown, repeats = 1): number {
  const start = performance.now();
  for (let i = 0; i < repeats; i++) work();
  return (performance.now() - start) / 1000 / repeats;
}

/** Times the trials by turns, so that a slow spell of the machine falls on all alike. */
export function timeByTurns(runs: number, trials: readonly Trial[]): Timing[] {
  const rounds = Array.from({ length: runs }, () => trials.map((trial) => secondsFor(trial())));
  return trials.map((_, k) => summarize(rounds.map((round) => round[k])));
}

/** As `timeByTurns`, for short work: each is warmed up, and each run repeats it for about 30 ms. */
export function timeShort(trials: readonly Trial[]): Timing[] {
  const repeats = trials.map((trial) => {
    const work = trial();
    let count = 0;
    for (const end = performance.now() + 300; performance.now() < end; count++) work();
    return Math.ceil(count / 10);
  });
  const rounds = Array.from({ length: 15 }, () => trials.map((trial, k) => secondsFor(trial(), repeats[k])));
  return trials.map((_, k) => summarize(rounds.map((round) => round[k])));
}

/** The share of a profile's samples that fall in WebAssembly, while the work is repeated for about a second. */
export function wasmShare(name: string, work: () => unknown): Row {
  const session = new Session();
  session.connect();
  session.post("Profiler.enable");
  session.post("Profiler.start");
  for (const end = performance.now() + 1000; performance.now() < end;) work();
  let [inWasm, all] = [0, 0];
  // A session on its own thread answers at once.
  session.post("Profiler.stop", (_, { profile }) => {
    for (const { callFrame, hitCount = 0 } of profile.nodes) {
      if (!callFrame.url.startsWith("node:")) all += hitCount;
      if (callFrame.url.startsWith("wasm:")) inWasm += hitCount;
    }
  });
  session.disconnect();
  return { work: name, figure: [(100 * inWasm) / all, "%"] };
}

export function relativeError(actual: ArrayLike<number>, exact: ArrayLike<number>): number {
  let error = 0;
  let size = 0;
  for (let i = 0; i < exact.length; i++) {
    error = Math.max(error, Math.abs(actual[i] - exact[i]));
    size = Math.max(size, Math.abs(exact[i]));
  }
  return error / size;
}

export const random = randomLcg(0.5);

export function noise(length: number): Float64Array {
  return Float64Array.from({ length }, () => 2 * random() - 1);
}

/** The most memory that this process has held. */
export function peakMemory(work: string): Row {
  return { work, figure: [(1024 * process.resourceUsage().maxRSS) / 1e6, "MB"] };
}

/** The JavaScript heap, typed arrays and WebAssembly memory that a garbage collection leaves. */
export function heldMemory(work: string): Row {
  // The second collection waits for the first to release its buffers.
  for (let pass = 0; pass < 2; pass++) gc!();
  const { heapUsed, external } = process.memoryUsage();
  return { work, figure: [(heapUsed + external) / 1e6, "MB"] };
}
