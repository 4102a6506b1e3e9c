import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { Resvg } from "@resvg/resvg-js";
import { PNG } from "pngjs";
import { expect, onTestFinished } from "vitest";
import { run } from "./node.js";

function pixelsOf(path) {
  const file = readFileSync(path);
  if (path.endsWith(".png")) return PNG.sync.read(file).data;
  return new Resvg(file, { font: { loadSystemFonts: false }, fitTo: { mode: "width", value: 200 } }).render().pixels;
}

/** Runs Node in an empty folder, and checks that none of the pictures that it draws there is blank. */
export async function runDrawing(args, files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "layerpot-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  const paths = [...args.map((file) => resolve(file)), ...Object.keys(files).map((name) => join(folder, name))];
  const output = await run(process.execPath, paths, folder);
  const pictures = readdirSync(join(folder, "output"));
  for (const picture of pictures) {
    const data = pixelsOf(join(folder, "output", picture));
    const coloured = data.filter((red, i) => i % 4 === 0 && Math.abs(red - data[i + 2]) > 10);
    expect(coloured.length).toBeGreaterThan(data.length / (picture.endsWith(".png") ? 1000 : 100));
  }
  return { lines: output.split("\n"), pictures, folder: join(folder, "output") };
}

export const START = ["node_modules/tsx/dist/cli.mjs", "scripts/start.ts"];
