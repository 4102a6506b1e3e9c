// npm run bench -- [section …] [--json]
// Each section runs in a process of its own, so that it starts cold and has its own peak of memory. It runs
// compiled, since a TypeScript loader detaches buffers, which would slow the plain sum (see src/kernels/memory.ts).

import { fork } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import type { Row } from "./measure.js";
import { format, HEADER } from "./report.js";
import { SECTIONS } from "./sections.js";

const { values, positionals } = parseArgs({ allowPositionals: true, options: { json: { type: "boolean" } } });
const unknown = positionals.find((name) => !Object.hasOwn(SECTIONS, name));
if (unknown) throw new Error(`There is no section "${unknown}". Choose from: ${Object.keys(SECTIONS).join(", ")}.`);

const machine = `${cpus()[0].model}, ${cpus().length} cores, Node ${process.version}`;
const rows: Row[] = [];
console.log(`${machine}\n\n${HEADER}`);
for (const name of positionals.length > 0 ? positionals : Object.keys(SECTIONS)) {
  const child = fork(new URL("sections.js", import.meta.url), ["--section", name], {
    serialization: "advanced",
    execArgv: ["--expose-gc"],
  });
  child.on("message", (row: Row) => {
    rows.push(row);
    if (!row.series) console.log(format(row));
  });
  const [code] = await once(child, "close");
  if (code !== 0) throw new Error(`The section "${name}" failed.`);
}

console.log();
if (rows.some((row) => row.series)) (await import("./plot.js")).plotScaling("output/scaling.png", rows);
if (values.json) {
  mkdirSync("output", { recursive: true });
  writeFileSync("output/bench.json", `${JSON.stringify({ machine, rows }, null, 2)}\n`);
  console.log("Wrote output/bench.json");
}
