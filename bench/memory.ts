// What the library still holds once a large solve has returned and its solution is dropped.

import { solveLaplace, star } from "layerpot";
import { heldMemory, type Row } from "./measure.js";
import { planeField } from "./problems.js";

/** In a function of its own, so that no variable of the caller keeps the solution alive. */
function solveAndDrop(n: number): void {
  solveLaplace({ boundary: star(), dirichlet: planeField }, { n });
}

export function* memoryAfterSolves(): Generator<Row> {
  yield heldMemory("memory held before any solve");
  for (const n of [65536, 524288]) {
    solveAndDrop(n);
    yield heldMemory(`memory held after a solve with ${n.toLocaleString("en")} nodes`);
  }
}
