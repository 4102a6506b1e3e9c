// Two workers against one thread. Each run starts a new pool, sends it a solution that has evaluated nothing, and then
// repeats the batch.

import { mushroom, solveLaplace } from "layerpot";
import { createPool } from "layerpot/pool";
import { relativeError, secondsFor, summarize, type Row } from "./measure.js";
import { exactAt, nearSurface, spaceField } from "./problems.js";

const ROWS: Pick<Row, "work">[] = [
  { work: "mushroom, n = 48, 200,000 targets, two workers" },
  { work: "the same again, in the open pool" },
];

export async function* pool(): AsyncGenerator<Row> {
  const boundary = mushroom();
  const targets = nearSurface(boundary, 200000);
  const first = solveLaplace({ boundary, dirichlet: spaceField }, { n: 48 });
  const alone: number[] = [];
  const batches = ROWS.map((row) => ({ row, seconds: [] as number[], error: 0 }));
  const exact = exactAt(targets, 3, spaceField);
  for (let run = 0; run < 4; run++) {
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
