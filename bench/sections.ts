// The sections of the benchmark. Run as a child process, this file measures one and sends its rows to the parent.

import { kernels, wholeJobs } from "./backends.js";
import { manyBodies } from "./bodies.js";
import type { Row } from "./measure.js";
import { memoryAfterSolves } from "./memory.js";
import { coastline, corners, materials } from "./panels.js";
import { multipoleSums } from "./multipole.js";
import { peers } from "./peers.js";
import { pictures } from "./pictures.js";
import { evaluation, holes, largeSolves, scaling, smallJob, steadyMemory } from "./plane.js";
import { plasmonics } from "./plasmonics.js";
import { pool, poolHolds } from "./pool.js";
import { mushroomRows, spaceEvaluation, spaceMemory } from "./space.js";

export const SECTIONS: Record<string, () => Iterable<Row> | AsyncIterable<Row>> = {
  evaluation,
  small: smallJob,
  solves: largeSolves,
  holes,
  corners,
  coastline,
  materials,
  pictures,
  mushroom: mushroomRows,
  space: spaceEvaluation,
  targets: spaceMemory,
  bodies: manyBodies,
  multipole: multipoleSums,
  plasmonics,
  pool,
  holds: poolHolds,
  jobs: wholeJobs,
  kernels,
  peers,
  memory: steadyMemory,
  release: memoryAfterSolves,
  scaling,
};

if (process.send && process.argv[2] === "--section") {
  for await (const row of SECTIONS[process.argv[3]]()) process.send(row);
}
