// A pool posts one Task at a time to a worker, which answers with a Float64Array of results. Arrays are copied
// and not transferred, since a detached buffer slows all typed arrays (see kernels/memory.ts).

import type { Snapshot } from "../engine.js";
import type { Backend } from "../kernels/backend.js";

export interface Task {
  /** Where the worker keeps the function. */
  readonly slot: number;
  /** The function that replaces the one in the slot. Left out when the worker has it already. */
  readonly snapshots?: readonly Snapshot[];
  readonly backend: Backend;
  readonly gradients: boolean;
  readonly targets: Float64Array;
}
