import { deflateRawSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { DEFAULTS, readLink, writeLink } from "../../playground/link/state.js";
import { RELEASED_SPACE, RELEASED_TOUR, RING, WALL } from "./links.js";

const linkOf = (text) => `#v=2&tab=own&problem=${deflateRawSync(text).toString("base64url")}`;
const wall = () => readLink(WALL).state.problem;

test("a link leaves out these defaults", () => {
  expect(readLink("").state).toEqual({
    ...{ tab: "plane", outline: "kite", data: "source", method: "auto", show: "field", points: [], hole: [] },
    ...{ view: [0, 0, 4], mark: 0.8, surface: "mushroom", axis: "y", slice: 0, turn: [35, 20], frame: [] },
  });
  expect(writeLink(DEFAULTS)).toBe("#");
});

test("links of version 1 open whole", () => {
  expect(readLink(RELEASED_TOUR)).toEqual({
    state: {
      ...DEFAULTS,
      ...{ outline: "custom", data: "waves", method: "order3", show: "error", hole: [0, 0], mark: 2.5 },
      points: [1.7, 0, 2.985, 1.492, 0, 0.9, -1.202, 0.636, -1.7, 0, -1.202, -0.636, 0, -0.9, 1.202, -0.636],
      view: [0.6763936752693382, 1.008499086645679, 0.0004],
    },
  });
  expect(readLink(RELEASED_SPACE)).toEqual({
    state: { ...DEFAULTS, tab: "space", surface: "ellipsoid", axis: "z", slice: -0.4 },
  });
});

test("stored links of version 2 open whole", () => {
  const [insulated, cold] = ["neumann", "dirichlet"].map((kind) => ({ kind, data: "0" }));
  const box = (left) => ({
    form: "outline",
    points: [left, 2, 2, left].map((x, k) => [x, k >> 1]),
    corners: [0, 1, 2, 3],
  });
  const settings = { kind: "potential", domain: "interior", angle: 0, metal: [-3.3, 0.3] };
  const shapes = [
    { ...box(0), conditions: [insulated, { kind: "robin", data: "2^2", coefficient: "2" }, insulated, cold] },
    { ...box(1), conditions: [cold], permittivity: "2" },
  ];
  expect(readLink(WALL)).toEqual({
    state: { ...DEFAULTS, tab: "own", frame: [1, 0.5, 3], problem: { ...settings, colour: "gradient", shapes } },
  });
  expect(readLink(RING).state.problem).toEqual({
    ...settings,
    colour: "value",
    shapes: [
      { form: "file", region: 0, ring: 0, conditions: [cold] },
      { form: "circle", center: [5, 5], radius: 1, conditions: [{ kind: "flux", data: "3" }] },
    ],
    file: {
      name: "é.svg",
      format: "svg",
      bytes: '<svg xmlns="http://www.w3.org/2000/svg"><circle cx="5" cy="5" r="4"/></svg>',
    },
  });
});

test("what is written is read back, with any bytes in a file and any text in a formula", () => {
  const bytes = fc.uint8Array({ maxLength: 5000, size: "max" }).map((own) => Buffer.from(own).toString("latin1"));
  const width = fc.double({ min: 1e-20, max: 1e12, noNaN: true });
  fc.assert(
    fc.property(bytes, fc.string({ unit: "binary" }), width, (bytes, text, width) => {
      const shapes = [{ ...wall().shapes[1], permittivity: text }];
      const problem = { ...wall(), shapes, file: { name: text, format: "airfoil", bytes } };
      const state = { ...readLink(RELEASED_TOUR).state, problem, frame: [-width, 1 / 3, width] };
      expect(writeLink(state)).toMatch(/^#v=2&/);
      expect(readLink(writeLink(state))).toEqual({ state });
    }),
  );
});

test("a later version is refused, and nothing of it is guessed", () => {
  expect(readLink(WALL.replace("v=2", "v=3"))).toEqual({ state: DEFAULTS, fault: expect.stringContaining("version") });
});

test("a link that is cut short anywhere says so", () => {
  for (let end = WALL.indexOf("problem=") + 8; end < WALL.length; end++) {
    const { state, fault } = readLink(WALL.slice(0, end));
    expect([state.problem, fault]).toEqual([undefined, expect.stringContaining("cut short")]);
  }
});

test.each([
  ["problem.kind is missing or not valid", (scene) => (scene.kind = "<b>mine</b>")],
  ["problem.shapes.0.points.1.0 is missing or not valid", (scene) => (scene.shapes[0].points[1][0] = "mine()")],
  ["problem.shapes.0.points.1.0 passes the limit of 1000000000000", (scene) => (scene.shapes[0].points[1][0] = 1e13)],
  ["problem.shapes.0.corners.0 is missing or not valid", (scene) => (scene.shapes[0].corners[0] = 0.5)],
  ["problem.shapes.1 has an unknown member", (scene) => (scene.shapes[1].mine = 1)],
  [
    "problem.shapes.1.permittivity passes the limit of 200",
    (scene) => (scene.shapes[1].permittivity = "1".repeat(201)),
  ],
  ["problem.shapes passes the limit of 200", (scene) => (scene.shapes = Array(201).fill(scene.shapes[0]))],
  ["problem.shapes passes the limit of 1", (scene) => (scene.shapes = [])],
  ["problem.file.bytes is missing or not valid", (scene) => (scene.file = { name: "", format: "svg", bytes: "€" })],
])("a link is refused where %s", (cause, spoil) => {
  const scene = wall();
  spoil(scene);
  expect(readLink(linkOf(JSON.stringify(scene))).fault).toBe(`The problem in this link cannot be opened: ${cause}.`);
});

test("a link that unpacks to too much is refused, and so is JSON that is no problem", () => {
  expect(readLink(linkOf(" ".repeat(2e7))).fault).toContain("unpacks to more than 4000000 bytes");
  fc.assert(fc.property(fc.json(), (text) => readLink(linkOf(text)).fault.includes("problem")));
});
