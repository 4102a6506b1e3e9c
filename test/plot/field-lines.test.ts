import { circle, rectangle, segment, solveLaplace } from "layerpot";
import { particles } from "layerpot/plasmonics";
import { plot } from "layerpot/plot";
import { expect, test } from "vitest";
import { readPicture, worstAlong } from "../support/pictures.js";

const OUTSIDE = { side: "exterior", tolerance: 1e-5 };
const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const gapsOf = (values) => values.toSorted((a, b) => a - b).flatMap((value, k, all) => (k ? [value - all[k - 1]] : []));

function linesOf(u, fieldLines = 24) {
  const picture = readPicture(plot(u, { width: 440, contours: false, fieldLines }));
  return { lines: picture.lines("field-lines"), pixel: picture.pixel[0] };
}

/** How far, in pixels, the ends of a line's mirror image may be from those of the nearest line. */
function asymmetry({ lines, pixel }, mirror) {
  const ends = lines.map((line) => [line[0], line.at(-1)]);
  const either = ends.flatMap(([a, b]) => [
    [a, b],
    [b, a],
  ]);
  const misses = ends.map(([a, b]) =>
    Math.min(...either.map(([c, d]) => Math.max(apart(mirror(a), c), apart(mirror(b), d)))),
  );
  return Math.max(...misses) / pixel;
}

test.each([0.001, 0.01, 0.03])("wires of radius %d have a dipole's arcs, at equal angles round both", (radius) => {
  const wires = [-1, 1].map((x) => ({ boundary: circle({ radius, center: [x, 0] }), dirichlet: -x }));
  const { lines, pixel } = linesOf(solveLaplace(wires, OUTSIDE));
  // The angle that the two wires subtend is constant along a line, and measures the flux.
  const angleOf = ([x, y]) => Math.atan2(2 * y, x * x + y * y - 1);
  const clear = (point) => [-1, 1].every((x) => apart(point, [x, 0]) > 0.3);
  const far = lines.map((line) => line.filter(clear));
  expect(worstAlong(far, (point, [first]) => Math.sin(angleOf(point) - angleOf(first)))).toBeLessThan(0.02);
  for (const x of [-1, 1]) {
    const own = far.filter((_, k) => apart(lines[k].at(x < 0 ? 0 : -1), [x, 0]) < radius + 1.5 * pixel);
    expect(own.length).toBeGreaterThanOrEqual(16);
    const gaps = gapsOf(own.map(([point]) => angleOf(point)));
    expect(gaps).toEqual(gaps.map(() => expect.closeTo((2 * Math.PI) / own.length, 1.3)));
  }
});

test("a strip on an interface has each line once, and the lines are symmetric", () => {
  const strip = { boundary: segment([-1, 1], [1, 1]), dirichlet: 1 };
  const substrate = { boundary: rectangle({ center: [0, 0.5], size: [12, 1] }), permittivity: 4.4 };
  const drawn = linesOf(solveLaplace([strip, substrate], { ...OUTSIDE, ground: 0 }));
  const landings = drawn.lines.map((line) => line.at(-1)).filter(([, y]) => y < 0.05);
  expect(landings.length).toBeGreaterThan(10);
  expect(Math.min(...gapsOf(landings.map(([x]) => x)))).toBeGreaterThan(0.1);
  expect(asymmetry(drawn, ([x, y]) => [-x, y])).toBeLessThan(2);
});

test("parallel plates have both of their symmetries, however many lines are asked for", () => {
  const plates = [-1, 1].map((side) => ({ boundary: segment([-1, side / 5], [1, side / 5]), dirichlet: side }));
  const u = solveLaplace(plates, OUTSIDE);
  for (const count of [5, 17, 32, 50]) {
    const drawn = linesOf(u, count);
    const fromUpper = drawn.lines.filter(([[x, y]]) => Math.abs(x) < 1.05 && Math.abs(y - 0.2) < 0.05);
    expect(fromUpper.length / count).toBeCloseTo(1, 0.5);
    expect(asymmetry(drawn, ([x, y]) => [-x, y])).toBeLessThan(2);
    expect(asymmetry(drawn, ([x, y]) => [x, -y])).toBeLessThan(2);
  }
});

test("lines pass through a dielectric, and end on a metal, which has its own inside", () => {
  const disc = particles(circle(), { tolerance: 1e-5 });
  const [dielectric, metal] = [3, -3].map((re) => linesOf(disc.nearField({ re, im: 0.1 }, [1, 0])).lines);
  const onDisc = (point) => Math.hypot(...point) < 1.05;
  expect(dielectric.length).toBeGreaterThan(20);
  expect(dielectric.filter((line) => onDisc(line[0]) || onDisc(line.at(-1)))).toEqual([]);
  expect(metal.filter((line) => line.every(onDisc)).length).toBeGreaterThan(1);
});

test("bodies that are each too weak for a line still get the lines asked for", () => {
  const wires = Array.from({ length: 36 }, (_, k) => [k % 6, Math.floor(k / 6)]).map(([x, y]) => ({
    boundary: circle({ radius: 0.1, center: [x, y] }),
    dirichlet: (x + y) % 2,
  }));
  expect(linesOf(solveLaplace(wires, OUTSIDE), 5).lines).toHaveLength(5);
});
