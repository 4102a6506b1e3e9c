// npm run bench -- [section …] [--json] [--docs]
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

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { json: { type: "boolean" }, docs: { type: "boolean" } },
});
const unknown = positionals.find((name) => !Object.hasOwn(SECTIONS, name));
if (unknown) throw new Error(`There is no section "${unknown}". Choose from: ${Object.keys(SECTIONS).join(", ")}.`);

const machine = `${cpus()[0].model}, ${cpus().length} cores, Node ${process.version}`;
const measured = new Map<string, Row[]>();
console.log(`${machine}\n\n${HEADER}`);
for (const name of positionals.length > 0 ? positionals : Object.keys(SECTIONS)) {
  const own: Row[] = [];
  const child = fork(new URL("sections.js", import.meta.url), ["--section", name], {
    serialization: "advanced",
    execArgv: ["--expose-gc"],
  });
  child.on("message", (row: Row) => {
    own.push(row);
    if (!row.series) console.log(format(row));
  });
  const [code] = await once(child, "close");
  if (code !== 0) throw new Error(`The section "${name}" failed.`);
  measured.set(name, own);
}

console.log();
const rows = [...measured.values()].flat();
if (values.docs) await (await import("./page.js")).updatePage(Object.keys(SECTIONS), measured);
if (rows.some((row) => row.series))
  (await import("./plot.js")).plotScaling(`${values.docs ? "docs/figures" : "output"}/scaling.png`, rows);
if (values.json) {
  mkdirSync("output", { recursive: true });
  writeFileSync("output/bench.json", `${JSON.stringify({ machine, rows }, null, 2)}\n`);
  console.log("Wrote output/bench.json");
}
