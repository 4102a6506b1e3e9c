// What runs in a worker. The build bundles this file into the text in generated/worker.ts.

import { joinEvaluators, type Evaluator, type Snapshot } from "../engine.js";
import { useBackend } from "../kernels/backend.js";
import { rebuildPlane } from "../plane/rebuild.js";
import { SpaceField, type SpaceSnapshot } from "../space/evaluate/auto.js";
import { CloudField, type CloudSnapshot } from "../space/evaluate/cloud.js";
import type { Task } from "./protocol.js";

function rebuild(snapshot: Snapshot): Evaluator {
  if (snapshot.dimension === 2) return rebuildPlane(snapshot);
  return "parts" in snapshot ? new CloudField(snapshot as CloudSnapshot) : new SpaceField(snapshot as SpaceSnapshot);
}

/** Answers tasks. An error is left uncaught, so that the pool hears of it and replaces this worker. */
export function serve(port: MessagePort): void {
  const slots: Evaluator[] = [];
  port.onmessageerror = () => {
    throw new Error("It could not read the task that it was sent.");
  };
  port.onmessage = ({ data: { slot, snapshots, backend, gradients, targets } }: MessageEvent<Task>) => {
    useBackend(backend);
    if (snapshots) slots[slot] = joinEvaluators(snapshots.map(rebuild));
    const results = gradients ? slots[slot].gradients(targets) : slots[slot].values(targets);
    port.postMessage(results);
  };
}
