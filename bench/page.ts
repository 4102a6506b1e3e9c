// Puts fresh tables into the performance page.

import { readFileSync, writeFileSync } from "node:fs";
import { format as layOut, resolveConfig } from "prettier";
import type { Row } from "./measure.js";
import { format, HEADER } from "./report.js";

const PAGE = "docs/performance.md";
const START = "<!-- npm run bench -- --docs writes from here -->";
const END = "<!-- to here -->";

/** Replaces the tables of the measured sections and keeps the others. `names` are all the sections, in order. */
export async function updatePage(names: string[], measured: ReadonlyMap<string, readonly Row[]>): Promise<void> {
  const page = readFileSync(PAGE, "utf8");
  const [start, end] = [page.indexOf(START), page.indexOf(END)];
  if (start < 0 || end < start) throw new Error(`${PAGE} needs the lines ${START} and ${END}.`);
  const old = page.slice(start, end).split(/^(?=### )/m);
  const tables = names.map((name) => {
    const heading = `### ${name}\n`;
    const rows = measured.get(name)?.filter((row) => !row.series);
    if (!rows) return old.find((table) => table.startsWith(heading)) ?? "";
    return rows.length > 0 ? [heading, HEADER, ...rows.map(format)].join("\n") : "";
  });
  const text = [page.slice(0, start) + START, ...tables, page.slice(end)].join("\n\n");
  writeFileSync(PAGE, await layOut(text, { ...(await resolveConfig(PAGE)), filepath: PAGE }));
  console.log(`Wrote ${PAGE}`);
}
