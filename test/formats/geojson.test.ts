import { readGeoJson } from "layerpot/formats";
import { expect, test } from "vitest";
import { areasOf, cornersOf } from "../support/drawings.js";

const square = (x, y, size) => [
  [x, y],
  [x + size, y],
  [x + size, y + size],
  [x, y + size],
  [x, y],
];
const polygon = (...coordinates) => ({ type: "Polygon", coordinates });
const feature = (geometry, id?) => ({ type: "Feature", id, properties: { name: 'a "b" ]' }, geometry });
const read = (value) => readGeoJson(JSON.stringify(value));
const [RIM, HOLE] = [square(0, 0, 4), square(1, 1, 2)];

test("any wrapper and any winding give the same region", () => {
  for (const rim of [RIM, RIM.toReversed()]) {
    for (const hole of [HOLE, HOLE.toReversed()]) {
      const own = polygon(rim, hole);
      for (const wrapped of [
        own,
        [feature(own)],
        { type: "MultiPolygon", coordinates: [own.coordinates] },
        {
          type: "FeatureCollection",
          features: [feature(null), feature({ type: "GeometryCollection", geometries: [own] })],
        },
      ]) {
        expect(areasOf(read(wrapped))).toEqual([[16, 4]]);
        expect(cornersOf(read(wrapped).regions[0].outer)).toEqual(rim.slice(0, 4));
      }
    }
  }
});

test("doubled vertices, heights and an open ring", () => {
  const ring = [
    [0, 0, 9],
    [1, 0, 9],
    [1, 0, 8],
    [0, 1, 9],
  ];
  expect(cornersOf(read(polygon(ring)).regions[0].outer)).toEqual([
    [0, 0],
    [1, 0],
    [0, 1],
  ]);
});

test("islands keep their feature's id, lines are strokes, and points are skipped", () => {
  const { regions, strokes } = read([
    feature({ type: "MultiPolygon", coordinates: [[RIM, HOLE], [square(1.5, 1.5, 1)]] }, 7),
    { type: "MultiLineString", coordinates: [RIM, RIM.slice(0, 3)] },
    { type: "Point", coordinates: [0, 0] },
  ]);
  expect(regions.map(({ id }) => id)).toEqual(["7", "7"]);
  expect(strokes.map((own) => own.edges?.length ?? own.point(1))).toEqual([4, [4, 4]]);
});

test("an id among the properties serves where the feature has none", () => {
  const { regions } = read([undefined, "own"].map((id) => ({ ...feature(polygon(RIM), id), properties: { id: 0 } })));
  expect(regions.map(({ id }) => id)).toEqual(["0", "own"]);
});

const nested = (depth) => (depth ? { type: "GeometryCollection", geometries: [nested(depth - 1)] } : polygon(RIM));
test.each([
  [
    /line 3: in \[1\].geometry.coordinates, near .* crosses itself/,
    feature(
      polygon([
        [0, 0],
        [2, 2],
        [2, 0],
        [0, 3],
      ]),
    ),
  ],
  [/line 3: .* a hole lies outside/, polygon(RIM, square(5, 5, 1))],
  [
    /line 3: in \[1\].coordinates\[0\]\[1\], there is \["1", 0\]/,
    polygon([
      [0, 0],
      ["1", 0],
      [0, 1],
    ]),
  ],
  [/line 3: .* where a position belongs/, polygon(...RIM)],
  [/line 3: .* 2 positions/, polygon(RIM.slice(0, 2))],
  [
    /line 3: .* no area/,
    polygon([
      [0, 0],
      [1, 1],
      [2, 2],
    ]),
  ],
  [/line 3: .* "coordinates" is missing/, { type: "Polygon" }],
  [/line 3: .* the type is "Circle"/, { type: "Circle" }],
  [/line 3: .* TopoJSON/, { type: "Topology" }],
  [/line 3: .* 64 deep/, nested(70)],
])("refuses %s", (cause, value) => {
  expect(() => readGeoJson(`[\n${JSON.stringify(feature(polygon(RIM)))},\n${JSON.stringify(value)}\n]`)).toThrow(cause);
});

test.each([
  [/line 2: this is not JSON, from "}"/, '{"a": [1, {}, []],\n}'],
  [/line 3: this is not JSON, from "NaN/, '{"a":\n[1,\nNaN]}'],
  [/line 2: the JSON is cut short/, '{"a":\n[1,\n'],
  [/only points/, '{"type": "Point", "coordinates": [0, 0]}'],
])("refuses %s", (cause, text) => expect(() => readGeoJson(text)).toThrow(cause));
