// Two workers against one thread. Each run starts a new pool, and sends it a solution that has evaluated nothing.

import { mushroom, solveLaplace } from "layerpot";
import { createPool } from "layerpot/pool";
import { relativeError, secondsFor, summarize, type Row } from "./measure.js";
import { exactAt, nearSurface, spaceField } from "./problems.js";

export async function* pool(): AsyncGenerator<Row> {
  const boundary = mushroom();
  const targets = nearSurface(boundary, 200000);
  const first = solveLaplace({ boundary, dirichlet: spaceField }, { n: 48 });
  const alone: number[] = [];
  const together: number[] = [];
  let values: Float64Array = new Float64Array(0);
  for (let run = 0; run < 5; run++) {
    const u = first.withData(spaceField);
    const workers = createPool({ workers: 2 });
    const start = performance.now();
    values = await workers.evaluate(u, targets);
    together.push((performance.now() - start) / 1000);
    await workers.close();
    alone.push(secondsFor(() => u.evaluate(targets)));
  }
  const time = summarize(together);
  yield {
    work: "mushroom, n = 48, 200,000 targets, two workers",
    time,
    figure: [summarize(alone).least / time.least, "× as fast as one thread"],
    goal: ["≥", 1.6],
    error: relativeError(values, exactAt(targets, 3, spaceField)),
  };
}
