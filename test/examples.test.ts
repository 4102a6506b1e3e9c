import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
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
async function runDrawing(args, files = {}) {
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
  return { lines: output.split("\n"), pictures };
}

const START = ["node_modules/tsx/dist/cli.mjs", "scripts/start.ts"];
const EXAMPLES = readdirSync("examples").flatMap((file) => (file.endsWith(".js") ? [file.slice(0, -3)] : []));

test.each(EXAMPLES)("the example %s agrees with its independent value, and draws", async (name) => {
  const { lines, pictures } = await runDrawing([`examples/${name}.js`]);
  expect(pictures).toContainEqual(expect.stringMatching(`^${name}`));
  const [result, independent] = lines.map((line) => numbersIn(line).at(-1));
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

test("`npm start -- FILE` solves and draws each kind of file", async () => {
  // Joukowski's symmetric section, from a circle of radius 1.1 about −0.1, has a lift coefficient of 8π 1.1 sin α / chord.
  const section = Array.from({ length: 121 }, (_, k) => {
    const [x, y] = [1.1 * Math.cos((Math.PI * k) / 60) - 0.1, 1.1 * Math.sin((Math.PI * k) / 60)];
    return `${(x + x / (x * x + y * y)).toFixed(9)} ${(y - y / (x * x + y * y)).toFixed(9)}`;
  });
  const svg = (content) => `<svg xmlns="http://www.w3.org/2000/svg">${content}</svg>`;
  const files = {
    "discs.svg": svg('<circle r="1"/><circle cx="4" r="2"/>'),
    "line.SVG": svg('<path d="M0 0L2 1" stroke="red"/>'),
    "park.geojson": '{"type": "Polygon", "coordinates": [[[0, 0], [3, 0], [0, 4], [0, 0]]]}',
    "plate.txt": "0 0\n2 0\n2 1\n0 1\n",
    "values.csv": "x,y,u\n0,0,0\n1,0,0\n1,0,1\n0,1,2\n",
    "wing.dat": `Joukowski\n${section.join("\n")}\n`,
  };
  const { lines, pictures } = await runDrawing(START, files);
  expect(pictures).toEqual(Object.keys(files).map((name) => name.replace(/\..*/, "-solved.svg")));
  const figures = (name) => lines.filter((line) => line.startsWith(name)).flatMap(numbersIn);
  expect(figures("sum of their areas")).toEqual([expect.closeTo(5 * Math.PI, 2), 6, 2]);
  expect(figures("lift")).toEqual([expect.closeTo((8 * Math.PI * 1.1 * Math.sin(Math.PI / 60)) / (3.2 + 1 / 1.2), 3)]);
  await expect(runDrawing(START, { "broken.csv": "0,0\n1,0\n1,x\n0,1\n" })).rejects.toThrow(/broken.csv: .*line 3/);
});
