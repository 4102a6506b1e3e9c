// What holds for every reader and every input: encodings do not matter, and damage gives a result or an InputError.

import fc from "fast-check";
import { readPoints, readSvg } from "layerpot/formats";
import { describe, expect, test } from "vitest";
import { areasOf, randomPaths, svg } from "../support/drawings.js";
import { expectResultOrRefusal, READERS } from "../support/readers.js";

const WORDS = [...'09-.,;e \n"<>[]{}()#&z', "1e308", "1e-300", "1e-15", "99999999999999", "__proto__", "null", "\0"];

describe.each(READERS)("$name", ({ read, text }) => {
  test("every encoding and line ending gives the same result", () => {
    const clean = read(text);
    expect(clean.length).toBeGreaterThan(5);
    for (const ending of ["\n", "\r\n", "\r"]) {
      const plain = text.replaceAll("\n", ending);
      const sources = [plain, `\ufeff${plain}`].flatMap((own) => [
        own,
        new TextEncoder().encode(own),
        Buffer.from(own, "utf16le"),
        Buffer.from(own, "utf16le").swap16(),
      ]);
      for (const source of [...sources, Buffer.from(plain, "latin1")]) expect(read(source)).toEqual(clean);
    }
  });

  test("a damaged file gives a result or an InputError", () => {
    const edit = fc.tuple(fc.nat(text.length), fc.nat(3), fc.constantFrom("", ...WORDS));
    const damaged = fc
      .array(edit, { minLength: 1, maxLength: 3 })
      .map((edits) => edits.reduce((own, [at, cut, word]) => own.slice(0, at) + word + own.slice(at + cut), text));
    fc.assert(
      fc.property(fc.oneof({ arbitrary: damaged, weight: 8 }, fc.uint8Array(), fc.json()), (source) =>
        expectResultOrRefusal(read, source),
      ),
      { numRuns: 300 },
    );
  });

  test.each(
    [
      [undefined, /Pass a file's content/],
      ["shapes/wing.dat", /not its path/],
      [" \n", /empty/],
      [Uint8Array.of(0x1f, 0x8b, 8), /gzip/],
      [new Uint8Array(2 ** 26 + 1), /64 MiB/],
    ].map(([source, cause]) => ({ source: () => source, cause })),
  )("refuses $cause", ({ source, cause }) => expect(() => read(source())).toThrow(cause));
});

test("a table gives its numbers back, whatever parts them", () => {
  const number = fc.double({ min: -1e100, max: 1e100, noNaN: true }).map((x) => x + 0);
  fc.assert(
    fc.property(
      fc.array(fc.tuple(number, number), { minLength: 1 }),
      fc.constantFrom(",", ", ", "\t", " ", "|"),
      (points, gap) => {
        expect(readPoints(points.map((point) => point.join(gap)).join("\n"))).toEqual(points);
      },
    ),
  );
});

test("a turn and a mirror keep the filled area of any path", () => {
  const areaOf = (body) =>
    areasOf(readSvg(svg(body))).reduce((total, [outer, ...holes]) => holes.reduce((a, b) => a - b, total + outer), 0);
  fc.assert(
    fc.property(randomPaths, (path) => {
      expect(areaOf(`<g transform="rotate(71) scale(1 -1)">${path}</g>`)).toBeCloseTo(areaOf(path), 3);
    }),
  );
});
