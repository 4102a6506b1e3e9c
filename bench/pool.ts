// The pool: what two workers gain, and how long a call keeps its caller from other work.

import { mushroom, solveLaplace, sphere, type Point3, type Points } from "layerpot";
import { createPool } from "layerpot/pool";
import { noise, relativeError, secondsFor, summarize, type Row } from "./measure.js";
import { exactAt, logUniform, spaceField } from "./problems.js";
import { fill, underMushroom } from "./space-problems.js";

const ROWS: Pick<Row, "work">[] = [
  { work: "mushroom, n = 48, 1e6 targets near its surface, two workers" },
  { work: "the same again, in the open pool" },
];

/** Each run starts a new pool, sends it a solution that has evaluated nothing, and then repeats the batch. */
export async function* pool(): AsyncGenerator<Row> {
  const boundary = mushroom();
  const targets = fill(1e6, () => underMushroom(logUniform(1e-11, 0.3)));
  const first = solveLaplace({ boundary, dirichlet: spaceField }, { n: 48 });
  const alone: number[] = [];
  const batches = ROWS.map((row) => ({ row, seconds: [] as number[], error: 0 }));
  const exact = exactAt(targets, 3, spaceField);
  for (let run = 0; run < 3; run++) {
    const u = first.withData(spaceField);
    const workers = createPool({ workers: 2 });
    for (const batch of batches) {
      const start = performance.now();
      const values = await workers.evaluate(u, targets);
      batch.seconds.push((performance.now() - start) / 1000);
      batch.error = relativeError(values, exact);
    }
    await workers.close();
    alone.push(secondsFor(() => u.evaluate(targets)));
  }
  for (const { row, seconds, error } of batches) {
    const time = summarize(seconds);
    yield { ...row, time, figure: [summarize(alone).least / time.least, "× as fast as one thread"], error };
  }
}

/** The longest wait of a 1 ms timer during `work`, in seconds. */
async function longestHold(work: () => Promise<unknown>): Promise<number> {
  let last = performance.now();
  let longest = 0;
  const tick = (): void => {
    const now = performance.now();
    longest = Math.max(longest, now - last);
    last = now;
  };
  const timer = setInterval(tick, 1);
  await work();
  tick();
  clearInterval(timer);
  return longest / 1000;
}

/**
 * The caller's steps do not depend on what a target costs a worker, so the targets lie outside, where they cost least.
 * A call is cancelled after two blocks of them, since every later block repeats the same steps.
 */
export async function* poolHolds(): AsyncGenerator<Row> {
  const u = solveLaplace({ boundary: sphere(), dirichlet: ([x]) => x });
  const enough = new Error("enough");
  const call = async (points: Points<Point3>, count: number, copy: boolean): Promise<void> => {
    const workers = createPool({ workers: 2 });
    const onProgress = (fraction: number): void => {
      if (fraction * count > 2 ** 18) throw enough;
    };
    await workers.evaluate(u, points, { copy, onProgress }).catch((error) => error === enough || Promise.reject(error));
    await workers.close();
  };
  for (const power of [6, 7]) {
    const count = 10 ** power;
    const flat = noise(3 * count).map((x) => x + 10);
    for (const form of ["flat array", "list"]) {
      const pointAt = (_: unknown, i: number): Point3 => [flat[3 * i], flat[3 * i + 1], flat[3 * i + 2]];
      const points = form === "list" ? Array.from({ length: count }, pointAt) : flat;
      for (const copy of [true, false]) {
        const seconds: number[] = [];
        for (let run = 0; run < 3; run++) {
          gc!();
          seconds.push(await longestHold(() => call(points, count, copy)));
        }
        const work = `longest hold of the caller, 1e${power} targets in 3D, ${form}${copy ? "" : ", `copy: false`"}`;
        yield { work, time: summarize(seconds) };
      }
    }
  }
}
