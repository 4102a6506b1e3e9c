import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { PNG } from "pngjs";
import { expect, onTestFinished, test } from "vitest";
import { numbersIn, run } from "./support/node.js";

/** Runs Node in an empty folder, and checks that it draws `pictures` there, none of them blank. */
async function runDrawing(args, pictures) {
  const folder = mkdtempSync(join(tmpdir(), "layerpot-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const output = await run(
    process.execPath,
    args.map((file) => resolve(file)),
    folder,
  );
  expect(readdirSync(join(folder, "output"))).toEqual(pictures);
  for (const picture of pictures) {
    const { data } = PNG.sync.read(readFileSync(join(folder, "output", picture)));
    const coloured = data.filter((red, i) => i % 4 === 0 && Math.abs(red - data[i + 2]) > 30);
    expect(coloured.length).toBeGreaterThan(data.length / 100);
  }
  return output.split("\n");
}

const EXAMPLES = readdirSync("examples").flatMap((file) => (file.endsWith(".js") ? [file.slice(0, -3)] : []));

test.each(EXAMPLES)("the example %s agrees with its independent value, and draws", async (name) => {
  const lines = await runDrawing([`examples/${name}.js`], [`${name}.png`]);
  const [result, independent] = lines.map((line) => numbersIn(line)[0]);
  expect(result / independent).toBeCloseTo(1, 6);
});

test("the first run shows quadrature failing where auto does not, and draws the kite and the mushroom", async () => {
  const pictures = ["kite-error.png", "kite-solution.png", "mushroom-slice.png"];
  const lines = await runDrawing(["node_modules/tsx/dist/cli.mjs", "scripts/start.ts"], pictures);
  const worst = (method) => lines.filter((line) => line.startsWith(method)).map((line) => Math.max(...numbersIn(line)));
  expect(worst("quadrature").map((error) => error > 1)).toEqual([true, true]);
  expect(worst("auto")).toEqual([expect.closeTo(0, 14), expect.closeTo(0, 7)]);
});
