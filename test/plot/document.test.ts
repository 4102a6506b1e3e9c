import fc from "fast-check";
import { circle, ellipse, InputError, solveLaplace, sphere } from "layerpot";
import { plot } from "layerpot/plot";
import { expect, test } from "vitest";
import { elementsOf } from "../support/pictures.js";

const disc = solveLaplace({ boundary: circle(), dirichlet: ([x]) => x });
const SMALL = { width: 240, box: { y: [-0.1, 0.1] }, contours: false };
const DRAWING = ["svg", "title", "rect", "g", "image", "path", "text", "circle"];

test("titles, labels and names stay text, and the document refers to nothing outside itself", () => {
  const markup = fc.constantFrom(
    "</text><script>alert(1)</script>",
    '"',
    "'",
    "&amp;",
    "]]>",
    "<!--",
    "\0",
    "\ud800",
    "\uffff",
    " ",
  );
  const texts = fc.array(fc.oneof(markup, fc.string({ unit: "grapheme", maxLength: 5 })), {
    minLength: 1,
    maxLength: 6,
  });
  fc.assert(
    fc.property(texts, (parts) => {
      const title = `a${parts.join("")}`;
      const elements = elementsOf(plot(disc, { ...SMALL, title, label: title, marks: { [title]: [0, 0] } }));
      expect(elements.filter(({ name }) => !DRAWING.includes(name))).toEqual([]);
      const kept = title.toWellFormed().replaceAll("\0", "\ufffd").replaceAll("\uffff", "\ufffd");
      expect(elements.filter(({ text }) => text === kept).length).toBeGreaterThanOrEqual(4);
      const heading = elements.flatMap((element) => (element.class === "title" ? [element.text] : []));
      expect(heading.join("").replace(/\s/g, "")).toBe(kept.replace(/\s/g, ""));
      const links = elements.flatMap((element) =>
        Object.keys(element).flatMap((key) => (/href|^id$/.test(key) ? [element[key].slice(0, 22)] : [])),
      );
      expect(links).toEqual(Array(2).fill("data:image/png;base64,"));
    }),
    { seed: 1, numRuns: 25 },
  );
});

test("any size, place and height of data give a finite picture of the width asked for", () => {
  const power = (most) => fc.integer({ min: -most, max: most }).map((k) => 10 ** k);
  const [show, width] = [fc.constantFrom("value", "gradient"), fc.integer({ min: 240, max: 400 })];
  fc.assert(
    fc.property(power(60), power(6), power(60), show, width, (size, away, height, show, width) => {
      const boundary = ellipse({ center: [size * away, 0], radii: [size, size / 3] });
      const u = solveLaplace(
        { boundary, dirichlet: (_, __, t) => height * (away + Math.cos(2 * t)) },
        { tolerance: 1e-7 },
      );
      const svg = plot(u, { show, width, fieldLines: 5, contours: 4 });
      expect(svg.replace(/base64,[^"]*/g, "")).not.toMatch(/NaN|Infinity|undefined/);
      const elements = elementsOf(svg);
      expect(Number(elements[0].width)).toBe(width);
      const ticks = elements.filter(({ name, text }) => name === "text" && /^[−\d]/.test(text));
      expect(ticks.length).toBeGreaterThan(5);
      expect(ticks.filter(({ text }) => text.length > 6)).toEqual([]);
    }),
    { seed: 1, numRuns: 15 },
  );
});

test.each([
  [{ colour: "red" }, '"colour" is unknown'],
  [{ title: 5 }, "title is 5"],
  [{ width: 1e6 }, "from 240 to 10000"],
  [{ width: NaN }, "width is NaN"],
  [{ box: [0, 0, 1, 1] }, "such as { x: [-2, 2], y: [0, 1] }"],
  [{ box: { z: [0, 1] } }, 'Use one of "x", "y"'],
  [{ box: { x: [1, 1] } }, "must differ"],
  [{ box: { x: [5, 6] } }, "misses the domain"],
  [{ box: { x: [0, 1e6] } }, "too slender"],
  [{ slice: { z: 0 } }, "only in 3D"],
  [{ show: "pressure" }, 'Use one of "value", "gradient"'],
  [{ show: () => "red" }, "the result of show"],
  [{ show: () => -1, scale: "log" }, "no value in the picture is positive"],
  [{ contours: 1e9 }, "from 0 to 200"],
  [{ contours: [0, NaN] }, "contours[1] is NaN"],
  [{ fieldLines: -1 }, "fieldLines is -1"],
  [{ range: [1, 0] }, "lesser value first"],
  [{ range: [0, 1], scale: "log" }, "must be positive"],
  [{ marks: { A: [0] } }, "a list of 2 finite numbers"],
])("the options %j are refused", (options, message) => {
  const draw = () => plot(disc, { width: 240, ...options });
  expect(draw).toThrow(InputError);
  expect(draw).toThrow(message);
});

test("only functions that the library made are drawn, in one dimension", () => {
  for (const u of [undefined, null, 1, [], circle(), { ...disc }, { re: disc }, [disc, 0]])
    expect(() => plot(u)).toThrow("Pass a solution");
  expect(() => plot([disc, solveLaplace({ boundary: sphere(), dirichlet: 1 })])).toThrow("one dimension");
});
