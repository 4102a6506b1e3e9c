// The readers at their limits. One that took quadratic time over these files would not finish.

import fc from "fast-check";
import { readGeoJson, readPoints, readSvg } from "layerpot/formats";
import { expect, test } from "vitest";
import { svg } from "../support/drawings.js";
import { expectResultOrRefusal, READERS } from "../support/readers.js";

const times = (count, text) => Array.from({ length: count }, (_, j) => text(j)).join("");

test.each(READERS)("$name, with one stretch of a file repeated to half a million characters", ({ read, text }) => {
  const property = fc.property(fc.nat(text.length - 1), fc.integer({ min: 1, max: 3 }), (at, length) =>
    expectResultOrRefusal(read, text.slice(0, at) + text.slice(at, at + length).repeat(5e5 / length) + text.slice(at)),
  );
  fc.assert(property, { numRuns: 8 });
});

test.each([
  [/262144 elements/, "<g/>".repeat(3e5)],
  [
    /<use> expands/,
    `<defs><circle id="a0" r="1"/>${times(40, (j) => `<g id="a${j + 1}">${`<use href="#a${j}"/>`.repeat(2)}</g>`)}</defs><use href="#a40"/>`,
  ],
  [/1048576 segments/, `<path id="a" d="M0 0${"h1".repeat(2000)}"/>${'<use href="#a"/>'.repeat(600)}`],
  [/too tangled/, `<polygon points="${times(2000, (j) => `${Math.cos(3.1 * j)},${Math.sin(3.1 * j)} `)}"/>`],
  [/style rules need more/, `<style>${"g{fill:none}".repeat(2000)}</style>${"<g/>".repeat(2000)}`],
  [/viewports nest more than 16/, '<svg width="1" height="1">'.repeat(17) + "</svg>".repeat(17)],
])("readSvg refuses %s", (cause, body) => expect(() => readSvg(svg(body))).toThrow(cause));

test("the other readers refuse what is too long", () => {
  expect(() => readGeoJson(`{"type":"LineString","coordinates":[${"[0,0],".repeat(2 ** 20)}[1,1]]}`)).toThrow(
    /1048576 positions/,
  );
  expect(() => readPoints("1 2\n".repeat(2 ** 21))).toThrow(/2097152 lines/);
  expect(() => readPoints(`1 2\n${"3".repeat(7e4)}`)).toThrow(/line 2: .* 65536 characters/);
  expect(() => READERS[2].read("1 2\n".repeat(2e4))).toThrow(/16384 points/);
});
