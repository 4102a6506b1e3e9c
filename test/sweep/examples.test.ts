import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { runDrawing, START } from "../support/drawing-runs.js";
import { numbersIn } from "../support/node.js";
import { readPicture } from "../support/pictures.js";

const EXAMPLES = readdirSync("examples").flatMap((file) => (file.endsWith(".js") ? [file.slice(0, -3)] : []));
const svg = (content) => `<svg xmlns="http://www.w3.org/2000/svg">${content}</svg>`;

test.each(EXAMPLES)("the example %s agrees with its independent value, and draws", async (name) => {
  const { lines, pictures } = await runDrawing([`examples/${name}.js`]);
  expect(pictures).toContainEqual(expect.stringMatching(`^${name}`));
  const [result, independent] = lines.map((line) => numbersIn(line).at(-1));
  expect(result / independent).toBeCloseTo(1, 6);
});

test("`npm start -- FILE` solves and draws each kind of file", async () => {
  // Joukowski's symmetric section, from a circle of radius 1.1 about −0.1, has a lift coefficient of 8π 1.1 sin α / chord.
  const section = Array.from({ length: 121 }, (_, k) => {
    const [x, y] = [1.1 * Math.cos((Math.PI * k) / 60) - 0.1, 1.1 * Math.sin((Math.PI * k) / 60)];
    return `${(x + x / (x * x + y * y)).toFixed(9)} ${(y - y / (x * x + y * y)).toFixed(9)}`;
  });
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

test("`npm start -- FILE` draws a later region over an earlier one, and says which lines it leaves out", async () => {
  const { lines, folder } = await runDrawing(START, {
    "covered.svg": svg('<circle r="3"/><circle r="2"/><path d="M0 0H1" stroke="red"/>'),
    "shielded.svg": svg('<g fill="none" stroke="red"><circle r="3"/><circle r="2"/><path d="M0 0H1"/></g>'),
  });
  // A heated disc of radius R has T = (R² − r²)/4.
  const picture = readPicture(readFileSync(`${folder}/covered-solved.svg`, "utf8"));
  expect([picture.valueAt([0, 0]), picture.valueAt([2.5, 0])]).toEqual([1, 2.75 / 4].map((T) => expect.closeTo(T, 1)));
  expect(lines.filter((line) => line.includes("left out"))).toEqual([
    expect.stringMatching(/^1 line .* filled regions/),
    expect.stringMatching(/^2 lines .* shields/),
  ]);
});
