// Each reader, reduced to a list of numbers, with a small file that uses much of its format.

import { InputError } from "layerpot";
import { readAirfoil, readGeoJson, readPoints, readSvg } from "layerpot/formats";
import { expect } from "vitest";
import { outlinesOf, svg } from "./drawings.js";

const pointsOf = (curve) => [0, 0.3, 0.7, 1].flatMap((t) => curve.point(t));
const summary = (drawing) => [...outlinesOf(drawing), ...drawing.strokes].flatMap(pointsOf);
export const READERS = [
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

export function expectResultOrRefusal(read, source) {
  try {
    expect(read(source).every(Number.isFinite)).toBe(true);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    expect(error.message.length).toBeLessThan(400);
  }
}
