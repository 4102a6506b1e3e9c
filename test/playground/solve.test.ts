import { expect, test } from "vitest";
import { explain } from "../../playground/own/faults.js";
import { sceneOfFile } from "../../playground/own/files.js";
import { BLANK, fixedAt, outlineThrough, PRESETS } from "../../playground/own/presets.js";
import { solveScene } from "../../playground/own/solve.js";

const disc = (x, radius, condition = fixedAt("0")) => ({
  form: "circle",
  center: [x, 0],
  radius,
  conditions: [condition],
});
const [ell] = PRESETS["L-shape"].problem.shapes;

test("the chord of an airfoil reaches the tip of its nose", async () => {
  // NACA 0006, whose blunt base is an edge of its own.
  const rows = Array.from({ length: 61 }, (_, j) => {
    const x = (1 + Math.cos((Math.PI * j) / 30)) / 2;
    const half = 0.3 * (0.2969 * Math.sqrt(x) - 0.126 * x - 0.3516 * x ** 2 + 0.2843 * x ** 3 - 0.1015 * x ** 4);
    return `${x.toFixed(6)} ${(0.16 * x * (1 - x) ** 2 + (j < 30 ? half : -half)).toFixed(6)}`;
  });
  const scene = await sceneOfFile(new File([`Thin\n${rows.join("\n")}`], "thin.dat"));
  const { figures, cells } = solveScene(scene, 1e-6);
  expect(figures[0].label).toMatch(/chord of 1$/);
  expect(Number(figures[0].text)).toBeCloseTo(-2 * Number(cells[0]), 4);
});

test("the normal of a formula points out of the domain, on a hole too", () => {
  const shapes = [disc(0, 2, fixedAt("x")), disc(0, 1, { kind: "neumann", data: "nx" })];
  expect(solveScene({ ...BLANK, shapes }, 1e-6).u.at([1.5, 0])).toBeCloseTo(1.5, 5);
});

test.each([
  [{ shapes: [ell, disc(-0.5, 0.2, fixedAt("sqrt(x)"))] }, /^The formula on shape 2 is NaN .* in size\.$/],
  [{ shapes: [ell, { ...disc(-0.5, 0.2), permittivity: "-1" }] }, /^The permittivity of shape 2 /],
  [{ shapes: [disc(0, 1, { kind: "robin", data: "1", coefficient: "-1" })] }, /^The coefficient of shape 1 /],
  [{ shapes: [ell, disc(-0.5, 0.2)], domain: "exterior" }, /^Shape 2 lies inside a body/],
  [{ shapes: [ell], domain: "ground" }, /^Shape 1 \(∂u\/∂n = 0\) is below the ground/],
  [{ shapes: [disc(0, 1), disc(3, 1)] }, /^Shape . lies outside shape .*set Domain to “Outside”/],
  [{ shapes: [disc(0, 1), disc(1, 1)] }, /^Shape . (and|\w+) shape /],
  [{ shapes: [disc(0, 1), disc(1, 1)], kind: "metal" }, /^Shape 1 touches, crosses .* at \(0.5, 0.866\)/],
  [
    {
      shapes: [
        outlineThrough(
          [
            [0, 0],
            [1, -2],
            [1, 2],
          ],
          true,
          fixedAt("0"),
        ),
      ],
      kind: "flow",
    },
    /^The Kutta .* shape 1 .* Change the angle/,
  ],
])("a fault is told in the page's words: %#", (change, expected) => {
  const scene = { ...BLANK, ...change };
  let message = "";
  try {
    solveScene(scene, 1e-3);
  } catch (error) {
    message = explain(error.message, scene);
  }
  expect(message).toMatch(expected);
});
