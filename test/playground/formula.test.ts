import fc from "fast-check";
import { expect, test } from "vitest";
import { parseConstant, parseFormula } from "../../playground/own/formula.js";

const valueOf = (data) => (typeof data === "number" ? data : data([3, 4], [0.6, -0.8]));
/** What the code panel's text gives when it is run. */
const run = (code) => valueOf(new Function(`return ${code}`)());

test.each([
  ["x^2 - y^2", -7],
  ["-x^2", -9],
  ["(-x)^2", 9],
  ["--x^2", 9],
  ["2^-x^2", 2 ** -9],
  ["2^3^2", 512],
  ["(2^3)^2", 64],
  ["-2^2 * -y", 16],
  ["1 - (x - y) - 1", 1],
  ["24 / (x * y) / 2", 1],
  ["x² − 2×y", 1],
  ["R * Cos(θ)", 3],
  ["ln(e) + sin(π/2) + 1.5e-1 + .5", 2.65],
  ["hypot(x, y) * max(nx, ny)", 3],
  ["(x > 0) * (y <= 4) + (x < 0)", 1],
  ["x > y ? 1 : y > 3 ? 2 : 3", 2],
  ["(x > y ? 1 : 2) * 3", 6],
])("%s is %d at (3, 4), on the page and in its program", (text, expected) => {
  const { data, code } = parseFormula(text);
  expect([valueOf(data), run(code)]).toEqual([expect.closeTo(expected, 14), expect.closeTo(expected, 14)]);
});

test.each([
  ["", /Type a number/],
  ["2x", /Write \* for a product/],
  ["x y", /Write \* for a product/],
  ["2(x + 1)", /Write \* for a product/],
  ["0,5", /point in a decimal/],
  ["(0,5)", /point in a decimal/],
  ["()", /not one formula/],
  ["sin(x", /Expected \)/],
  ["x +", /Expected expression/],
  ["0 < x < 1", /range as a product/],
  ["sin(x, y)", /one argument/],
  ["1/0", /Infinity/],
  ["z", /name z is not known/],
  ["constructor", /not known/],
  ["alert(1)", /Only these/],
  ["x.constructor('1')()", /Only these/],
  ["'1'", /not one formula/],
  ["x & 1", /operator & is not known/],
  ["1+".repeat(100) + "1", /200 characters/],
])("%j is refused", (text, message) => {
  expect(() => parseFormula(text)).toThrow(message);
});

test("a constant may not vary", () => {
  expect(parseConstant("exp(0) + max(1, 2)").data).toBe(3);
  expect(() => parseConstant("r")).toThrow(/constant/);
});

test("the program of any formula gives the page's value", () => {
  const { formula } = fc.letrec((tie) => ({
    formula: fc.oneof(
      { maxDepth: 4, depthSize: "max" },
      fc.constantFrom("x", "y", "2", "0.5", "nx"),
      fc.tuple(tie("formula"), fc.constantFrom(..."+-*/^"), tie("formula")).map((parts) => parts.join("")),
      fc.tuple(fc.constantFrom("-(", "(", "sin(", "(1<", "(-"), tie("formula")).map((parts) => `${parts.join("")}+x)`),
      tie("formula").map((inner) => `-${inner}`),
    ),
  }));
  const agree = (text) => {
    const { data, code } = parseFormula(`${text}+y`);
    expect(run(code)).toBe(valueOf(data));
  };
  fc.assert(fc.property(formula, agree), { numRuns: 300 });
});
