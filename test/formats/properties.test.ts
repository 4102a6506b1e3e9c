// What holds for every reader and every input: encodings do not matter, and damage gives a result or an InputError.

import fc from "fast-check";
import { InputError } from "layerpot";
import { readAirfoil, readGeoJson, readPoints, readSvg } from "layerpot/formats";
import { describe, expect, test } from "vitest";
import { areasOf, outlinesOf, randomPaths, svg } from "../support/drawings.js";

const pointsOf = (curve) => [0, 0.3, 0.7, 1].flatMap((t) => curve.point(t));
const summary = (drawing) => [...outlinesOf(drawing), ...drawing.strokes].flatMap(pointsOf);
const READERS = [
  {
    name: "readSvg",
    read: (source) => summary(readSvg(source)),
    text: svg(`<title>Größe</title><style>.a{fill:none;stroke:red}</style>
      <g id="g" transform="rotate(30) scale(2 1)"><path fill-rule="evenodd" d="M0 0h9v9q-5 2-9 0z
      m2 2a1 1 0 102 0z"/><polyline class="a" points="0,0 1,2 3,1"/></g>
      <svg width="90" height="90" viewBox="-20 -9 50 50"><use href="#g"/><rect width="3" height="2" rx="1"/></svg>`),
  },
  {
    name: "readGeoJson",
    read: (source) => summary(readGeoJson(source)),
    text: '{"type":"Feature","id":"Größe",\n"geometry":{"type":"Polygon","coordinates":[\n[[0,0],[9,0],[0,9]],[[1,1],[2,1],[1,2]]]}}',
  },
  {
    name: "readAirfoil",
    read: (source) => pointsOf(readAirfoil(source)),
    text: "Größe\n4. 4.\n\n0 0\n.1 .04\n.5 .05\n1 .001\n\n0 0\n.1 -.03\n.5 -.02\n1 -.001\n",
  },
  { name: "readPoints", read: (source) => readPoints(source).flat(), text: "Größe\nx;y\n1,5;2\n-3;4e2\n5;6\n" },
];
const WORDS = [...'09-.,;e \n"<>[]{}()#&z', "1e308", "1e-300", "1e-15", "99999999999999", "__proto__", "null", "\0"];

describe.each(READERS)("$name", ({ read, text }) => {
  const expectResultOrRefusal = (source) => {
    let numbers;
    try {
      numbers = read(source);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      expect(error.message.length).toBeLessThan(400);
      return;
    }
    expect(numbers.every(Number.isFinite)).toBe(true);
  };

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
      fc.property(fc.oneof({ arbitrary: damaged, weight: 8 }, fc.uint8Array(), fc.json()), expectResultOrRefusal),
      { numRuns: Number(process.env.RUNS ?? 300) },
    );
  });

  // A reader that took quadratic time over a million characters would not finish.
  test("so does a file in which one stretch is repeated a million times over", () => {
    fc.assert(
      fc.property(fc.nat(text.length - 1), fc.integer({ min: 1, max: 3 }), (at, length) =>
        expectResultOrRefusal(text.slice(0, at) + text.slice(at, at + length).repeat(1e6 / length) + text.slice(at)),
      ),
      { numRuns: Number(process.env.RUNS ?? 240) / 60 },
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
