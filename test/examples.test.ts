import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { Resvg } from "@resvg/resvg-js";
import { PNG } from "pngjs";
import { expect, onTestFinished, test } from "vitest";
import { numbersIn, run } from "./support/node.js";

function pixelsOf(path) {
  const file = readFileSync(path);
  if (path.endsWith(".png")) return PNG.sync.read(file).data;
  return new Resvg(file, { font: { loadSystemFonts: false }, fitTo: { mode: "width", value: 200 } }).render().pixels;
}

/** Runs Node in an empty folder, and checks that none of the pictures that it draws there is blank. */
async function runDrawing(args) {
  const folder = mkdtempSync(join(tmpdir(), "layerpot-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const output = await run(
    process.execPath,
    args.map((file) => resolve(file)),
    folder,
  );
  const pictures = readdirSync(join(folder, "output"));
  for (const picture of pictures) {
    const data = pixelsOf(join(folder, "output", picture));
    const coloured = data.filter((red, i) => i % 4 === 0 && Math.abs(red - data[i + 2]) > 10);
    expect(coloured.length).toBeGreaterThan(data.length / (picture.endsWith(".png") ? 1000 : 100));
  }
  return { lines: output.split("\n"), pictures };
}

const START = ["node_modules/tsx/dist/cli.mjs", "scripts/start.ts"];
const EXAMPLES = readdirSync("examples").flatMap((file) => (file.endsWith(".js") ? [file.slice(0, -3)] : []));

test.each(EXAMPLES)("the example %s agrees with its independent value, and draws", async (name) => {
  const { lines, pictures } = await runDrawing([`examples/${name}.js`]);
  expect(pictures).toContainEqual(expect.stringMatching(`^${name}`));
  const [result, independent] = lines.map((line) => numbersIn(line)[0]);
  expect(result / independent).toBeCloseTo(1, 6);
});

test("the first run shows quadrature failing where auto does not, and draws the kite and the mushroom", async () => {
  const { lines, pictures } = await runDrawing(START);
  expect(pictures).toEqual([
    "kite-error-auto.svg",
    "kite-error-quadrature.svg",
    "kite-solution.svg",
    "mushroom-slice.svg",
  ]);
  const worst = (method) => lines.filter((line) => line.startsWith(method)).map((line) => Math.max(...numbersIn(line)));
  expect(worst("quadrature").map((error) => error > 1)).toEqual([true, true]);
  expect(worst("auto")).toEqual([expect.closeTo(0, 14), expect.closeTo(0, 7)]);
});
