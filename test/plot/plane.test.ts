import { circle, doubleLayer, flowPast, polygon, rectangle, segment, solveLaplace, star } from "layerpot";
import { particles } from "layerpot/plasmonics";
import { plot } from "layerpot/plot";
import { describe, expect, test } from "vitest";
import { lengthOf, readPicture, worstAlong } from "../support/pictures.js";

const WHITE = [255, 255, 255];
const GREY = [212, 212, 212];
const draw = (u, options?) => readPicture(plot(u, { width: 440, ...options }));
const near = (value, error) => expect.closeTo(value, -Math.log10(2 * error));

/** u = log₂ r + 1 between the radii 1/2 and 1, about (3, −1). */
const annulus = solveLaplace(
  [0.5, 1].map((radius, k) => ({ boundary: circle({ center: [3, -1], radius }), dirichlet: k })),
);
const radiusOf = ([x, y]) => Math.hypot(x - 3, y + 1);

describe("with no options", () => {
  const picture = readPicture(plot(annulus));
  const [pixel] = picture.pixel;

  test("the box holds the domain, on equal axes, and the bar spans the values", () => {
    expect(picture.box).toEqual([1.94, -2.06, 4.06, 0.06].map((side) => near(side, 2 * pixel)));
    expect(picture.pixel[1] / pixel).toBeCloseTo(1, 3);
    expect(picture.range).toEqual([near(0, 1e-3), near(1, 1e-3)]);
    expect(picture.captions).toEqual(["x", "y", "u"]);
  });

  test("contours lie within a fifth of a pixel of their levels, and boundaries within a tenth", () => {
    const contours = picture.lines("contour");
    expect(new Set(contours.map(({ level }) => level)).size).toBe(19);
    expect(worstAlong(contours, (point, { level }) => radiusOf(point) - 2 ** (level - 1))).toBeLessThan(pixel / 5);
    const boundaries = picture.lines("boundaries");
    expect(worstAlong(boundaries, (point) => Math.abs(radiusOf(point) - 0.75) - 0.25)).toBeLessThan(pixel / 10);
    expect(lengthOf(boundaries)).toBeCloseTo(3 * Math.PI, 2);
  });

  test("what is not domain is blank, up to the boundary", () => {
    for (const radius of [0, 0.5 - 2 * pixel, 1 + 2 * pixel])
      expect(picture.colourAt([3 + 0.6 * radius, 0.8 * radius - 1])).toEqual(WHITE);
    const rims = picture.lines("outside").filter((ring) => ring.every((point) => radiusOf(point) < 1.05));
    expect(worstAlong(rims, (point) => Math.abs(radiusOf(point) - 0.75) - 0.25)).toBeLessThan(pixel / 5);
  });
});

test.each([[[0, 1]], [[1, 0]]])("a colour, read on the bar, is the value there, with y over %j", (y) => {
  const exact = ([x, y]) => x * x - y * y + 2 * y;
  const u = solveLaplace({ boundary: rectangle({ center: [1, 0.5], size: [2, 1] }), dirichlet: exact });
  const picture = draw(u, { contours: false, box: { y }, width: 640 });
  expect([picture.box[1], picture.box[3]]).toEqual(y.map((side) => near(side, picture.pixel[1])));
  for (const point of [
    [0.1, 0.1],
    [0.3, 0.9],
    [1, 0.5],
    [1.9, 0.2],
    [1.8, 0.8],
  ])
    expect(picture.valueAt(point)).toEqual(near(exact(point), 0.05));
});

test("field lines run from boundary to boundary along the gradient, at equal steps of flux", () => {
  const picture = draw(annulus, { fieldLines: 12 });
  const lines = picture.lines("field-lines");
  const angleOf = ([x, y]) => Math.atan2(y + 1, x - 3);
  expect(worstAlong(lines, (point, [start]) => Math.sin(angleOf(point) - angleOf(start)))).toBeLessThan(
    picture.pixel[0] / 2,
  );
  expect(lines.map((line) => [radiusOf(line[0]), radiusOf(line.at(-1))])).toEqual(
    Array(12).fill([near(1, 0.01), near(0.5, 0.025)]),
  );
  const angles = lines.map(([start]) => angleOf(start)).sort((a, b) => a - b);
  expect(angles.slice(1).map((angle, k) => angle - angles[k])).toEqual(Array(11).fill(near(Math.PI / 6, 0.02)));
});

test("the scale of the gradient survives a re-entrant corner, and a jump in the data", () => {
  const data = ([x, y]) =>
    Math.hypot(x, y) ** (2 / 3) * Math.sin((2 / 3) * (Math.atan2(x - y, -x - y) + 0.75 * Math.PI));
  const u = solveLaplace(
    { boundary: polygon([0, 0, 1, 0, 1, -1, -1, -1, -1, 1, 0, 1]), dirichlet: data },
    { tolerance: 1e-6 },
  );
  const corner = draw(u, { show: "gradient", contours: false });
  expect(corner.range[1]).toBeLessThan(2);
  expect(corner.ofClass("above")).toHaveLength(1);
  for (const r of [0.1, 0.5, 1.2])
    expect(corner.valueAt([-0.6 * r, -0.8 * r])).toEqual(near((2 / 3) * r ** (-1 / 3), 0.03));

  // The angle about a point of the edge has a gradient of size 1 / r.
  const [bottom, ...rest] = polygon([0, 0, 1, 0, 1, 1, 0, 1]).edges;
  const angle = solveLaplace(
    [
      { boundary: bottom, dirichlet: 0 },
      { boundary: rest, dirichlet: ([x, y]) => (x === 0 ? Math.PI / 2 : Math.atan2(y, x)) },
    ],
    { tolerance: 1e-6 },
  );
  const jump = draw(angle, { show: "gradient", scale: "log", contours: false });
  expect(jump.isLog).toBe(true);
  for (const r of [0.1, 0.4, 1]) expect(r * jump.valueAt([0.6 * r, 0.8 * r])).toEqual(near(1, 0.06));
});

test("a gradient that spans decades gets a logarithmic scale", () => {
  const dipole = ([x, y]) => x / (x * x + y * y);
  const u = solveLaplace([0.01, 1].map((radius) => ({ boundary: circle({ radius }), dirichlet: dipole })));
  const picture = draw(u, { show: "gradient", contours: [4, 100] });
  expect([picture.isLog, picture.captions.at(-1)]).toEqual([true, "|∇u|"]);
  for (const r of [0.2, 0.4, 0.8]) expect(r * r * picture.valueAt([r, 0])).toEqual(near(1, 0.1));
  const misfit = (point, { level }) => Math.hypot(...point) - level ** -0.5;
  expect(worstAlong(picture.lines("contour"), misfit)).toBeLessThan(picture.pixel[0] / 5);
});

test("on a logarithmic scale, small values are sampled as finely as large ones", () => {
  const steep = ({ point: [x] }) => 10 ** (-40 * Math.abs(x - 3));
  const picture = draw(annulus, { show: steep, scale: "log", range: [1e-40, 1], contours: [1e-30], width: 400 });
  expect(
    worstAlong(picture.lines("contour"), ([x, y]) => (radiusOf([x, y]) < 0.98 ? Math.abs(x - 3) - 0.75 : 0)),
  ).toBeLessThan(picture.pixel[0] / 2);
});

test("a flow shows its speed, with streamlines and a solid body", () => {
  const flow = flowPast(circle(), { velocity: [1, 0], circulation: 0 });
  const picture = draw(flow);
  const stream = ([x, y]) => y - y / (x * x + y * y);
  const lines = picture.lines("field-lines").filter((line) => line.every((point) => Math.hypot(...point) > 1.02));
  expect(lines.length).toBeGreaterThan(25);
  expect(worstAlong(lines, (point, [start]) => stream(point) - stream(start))).toBeLessThan(picture.pixel[0] / 2);
  expect(picture.captions.at(-1)).toBe("speed");
  expect(picture.colourAt([0, 0])).toEqual(GREY);
  expect(draw(flow, { fieldLines: false }).valueAt([0, 1.25])).toEqual(near(1.64, 0.03));
  expect(draw(flow, { fieldLines: false, show: "pressure" }).valueAt([0, 1.25])).toEqual(near(1 - 1.64 ** 2, 0.08));
  expect(draw(flow.streamFunction, { contours: false }).valueAt([0, 1.25])).toEqual(near(0.45, 0.04));
});

test("a strip on a board is framed with its ground, and a covered interface is not drawn", () => {
  const u = solveLaplace(
    [
      { boundary: segment([-0.5, 1], [0.5, 1]), dirichlet: 1 },
      { boundary: rectangle({ center: [0, 0.25], size: [20, 0.5] }), permittivity: 4 },
      { boundary: rectangle({ center: [0, 0.5], size: [0.6, 0.2] }), permittivity: 2 },
    ],
    { side: "exterior", ground: 0, tolerance: 1e-3 },
  );
  const picture = draw(u);
  const [left, bottom, right, top] = picture.box;
  expect([left, bottom, right, top]).toEqual([near(-1.5, 0.5), near(-0.05, 0.03), near(1.5, 0.5), near(1.75, 0.5)]);
  expect(picture.colourAt([0, bottom / 2])).toEqual(GREY);
  const interfaces = picture.lines("interfaces");
  const width = right - left + 6 * picture.pixel[0];
  expect(lengthOf(interfaces)).toEqual(near(2 * width - 0.6 + 1.6, 0.03));
  expect(picture.lines("boundaries").map((line) => line[0][1])).toEqual([near(1, 1e-3), near(0, 1e-3)]);
});

test("a potential is drawn on both sides, and a conjugate with its cut", () => {
  const layer = draw(doubleLayer(star(), 1));
  expect([layer.valueAt([0, 0]), layer.valueAt([1.5, 1.5])]).toEqual([near(-1, 0.02), near(0, 0.02)]);
  const conjugate = draw(annulus.conjugate(), { contours: false });
  expect(conjugate.valueAt([3, -0.25]) - conjugate.valueAt([3.75, -1])).toEqual(near(Math.PI / 2 / Math.LN2, 0.15));
});

test("a near field shows the size of its complex gradient, inside a particle too", () => {
  // Inside a disc the field is 2 / (ε + 1) times the applied one.
  const field = particles(circle(), { tolerance: 1e-6 }).nearField({ re: -1.3, im: 0.4 }, [1, 0]);
  const picture = draw(field, { contours: false });
  expect(picture.valueAt([0.3, 0.2])).toEqual(near(4, 0.1));
  expect(lengthOf(picture.lines("interfaces"))).toBeCloseTo(2 * Math.PI, 1);
});

test("a constant has one colour, and no contours or field lines of its rounding errors", () => {
  const u = solveLaplace({ boundary: star(), dirichlet: 7 });
  for (const [show, value] of [
    ["value", 7],
    ["gradient", 0],
  ]) {
    const picture = draw(u, { show, fieldLines: true });
    expect([picture.ofClass("contour"), picture.ofClass("field-lines")]).toEqual([[], []]);
    expect([picture.valueAt([0, 0]), picture.valueAt([1, 0])]).toEqual([near(value, 0.02), near(value, 0.02)]);
  }
});

test("a rough solution keeps its contours and its field lines", () => {
  const u = solveLaplace({ boundary: star(), dirichlet: ([x]) => x * x }, { n: 16 });
  expect(u.errorEstimate).toBeGreaterThan(0.01);
  const picture = draw(u, { show: "gradient", fieldLines: 10 });
  expect(picture.lines("field-lines").length).toBeGreaterThan(7);
  expect(picture.lines("contour").length).toBeGreaterThan(7);
});

test("a function in a list hides the values and the outlines of those after it", () => {
  const discs = [0, 1].map((x) => solveLaplace({ boundary: circle({ center: [x, 0] }), dirichlet: x }));
  const picture = draw(discs, { contours: false });
  expect([picture.valueAt([0.5, 0]), picture.valueAt([1.5, 0])]).toEqual([near(0, 0.02), near(1, 0.02)]);
  expect(lengthOf(picture.lines("boundaries"))).toBeCloseTo(2 * Math.PI + (4 * Math.PI) / 3, 1);
});

test("a list shares one picture, and show, range and marks are followed", () => {
  const discs = [0, 3].map((x) => solveLaplace({ boundary: circle({ center: [x, 0] }), dirichlet: ([, y]) => x * y }));
  const show = ({ point, value, gradient }) => point[0] + value + gradient[1];
  const picture = draw(discs, { show, range: [0, 10], marks: { A: [0, 0.5] }, label: "sum", width: 640 });
  expect(picture.range).toEqual([near(0, 0.01), near(10, 0.01)]);
  expect([picture.valueAt([0.5, 0]), picture.valueAt([3, 0.5])]).toEqual([near(0.5, 0.15), near(7.5, 0.15)]);
  expect([picture.ofClass("below").length, picture.ofClass("above").length]).toEqual([1, 0]);
  expect([picture.colourAt([1.5, 0]), picture.colourAt([0, 0.5])]).toEqual([WHITE, WHITE]);
});

test("a deep zoom keeps the boundary in place, and moves the digits that ticks share into the captions", () => {
  const picture = draw(annulus, { box: { x: [4 - 2e-8, 4 + 2e-8], y: [-1 - 2e-8, -1 + 2e-8] } });
  expect(picture.captions).toEqual([
    "x − 4, in units of 10⁻⁸",
    "y + 1, in units of 10⁻⁸",
    expect.stringMatching(/^u − (1|0\.9+\d*), in units of 10⁻⁸$/),
  ]);
  expect(worstAlong(picture.lines("boundaries"), ([x]) => x)).toBeLessThan(picture.pixel[0] / 10);
  expect(picture.range[1] - picture.range[0]).toEqual(near(2 / Math.LN2, 0.15));
});
