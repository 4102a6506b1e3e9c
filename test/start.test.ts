import { expect, test } from "vitest";
import { runDrawing, START } from "./support/drawing-runs.js";
import { numbersIn } from "./support/node.js";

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
