import { ellipsoid, solveLaplace, sphere } from "layerpot";
import { plot } from "layerpot/plot";
import { expect, test } from "vitest";
import { lengthOf, readPicture, worstAlong } from "../support/pictures.js";

const draw = (u, options?) => readPicture(plot(u, { width: 400, ...options }));

test("the default slice passes through the body, and avoids a plane in which u is constant", () => {
  const u = solveLaplace({ boundary: sphere({ center: [0, 2, 0] }), dirichlet: ([, , z]) => z }, { side: "exterior" });
  const picture = draw(u, { contours: false });
  expect(picture.captions).toEqual(["x, in the plane y = 2", "z", "u"]);
  expect(picture.valueAt([0, 1.25])).toBeCloseTo(0.64, 1);
  const section = picture.lines("boundaries");
  expect(worstAlong(section, (point) => Math.hypot(...point) - 1)).toBeLessThan(picture.pixel[0] / 10);
  expect(lengthOf(section)).toBeCloseTo(2 * Math.PI, 1);
});

const body = solveLaplace(
  { boundary: ellipsoid({ radii: [1, 2, 1.5] }), dirichlet: ([x, y, z]) => x + y - z },
  { n: 12 },
);

test("a slice off the centre has the right section and contours", () => {
  const picture = draw(body, { slice: { x: 0.6 } });
  expect(picture.captions.slice(0, 2)).toEqual(["y, in the plane x = 0.6", "z"]);
  const [pixel] = picture.pixel;
  expect(worstAlong(picture.lines("boundaries"), ([y, z]) => 1.5 * (Math.hypot(y / 2, z / 1.5) - 0.8))).toBeLessThan(
    pixel / 10,
  );
  const inside = ([y, z]) => Math.hypot(y / 2, z / 1.5) < 0.75;
  const contours = picture.lines("contour");
  expect(contours.flat().filter(inside).length + contours.length).toBeGreaterThan(10);
  expect(worstAlong(contours, ([y, z], { level }) => (inside([y, z]) ? 0.6 + y - z - level : 0))).toBeLessThan(
    pixel / 2,
  );
});

test("a box on two axes chooses the slice, and a slice that misses the domain is refused", () => {
  expect(draw(body, { box: { x: [0, 0.2], z: [0, 0.1] } }).captions.slice(0, 2)).toEqual([
    "x, in the plane y = 0",
    "z",
  ]);
  expect(() => plot(body, { slice: { z: 2 } })).toThrow("The slice or the box misses the domain");
  expect(() => plot(body, { slice: { z: 0 }, box: { z: [0, 1] } })).toThrow("The slice fixes z");
  expect(() => plot(body, { slice: { x: 0, y: 0 } })).toThrow("Give one coordinate");
});

test("bodies over a ground are cut upright through both, with the material as an interface", () => {
  const u = solveLaplace(
    [
      { boundary: sphere({ center: [5, -2, 3] }), dirichlet: 1 },
      { boundary: sphere({ center: [5, 2, 3] }), permittivity: 3 },
    ],
    { side: "exterior", ground: 0, tolerance: 1e-3 },
  );
  const picture = draw(u);
  const [pixel] = picture.pixel;
  expect(picture.captions[0]).toBe("y, in the plane x = 5");
  expect(worstAlong(picture.lines("interfaces"), ([y, z]) => Math.hypot(y - 2, z - 3) - 1)).toBeLessThan(pixel / 10);
  const offWalls = ([y, z]) => Math.min(Math.abs(z), Math.abs(Math.hypot(y + 2, z - 3) - 1));
  expect(worstAlong(picture.lines("boundaries"), offWalls)).toBeLessThan(pixel / 10);
  expect(lengthOf(picture.lines("boundaries"))).toBeCloseTo(2 * Math.PI + picture.box[2] - picture.box[0], 1);
});
