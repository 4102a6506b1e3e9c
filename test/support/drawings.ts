// Measures of what the readers return, and random SVG paths on a coarse grid, where ends and edges often coincide.

import fc from "fast-check";

export const svg = (body, attributes = "") =>
  `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" ${attributes}>${body}</svg>`;

export const inRegion = ({ outer, holes }, point) => outer.contains(point) && !holes.some((own) => own.contains(point));

export const outlinesOf = ({ regions }) => regions.flatMap(({ outer, holes }) => [outer, ...holes]);

/** The area by 512 and 256 chords to an edge and Richardson's extrapolation, which is good to about nine digits. */
export function areaOf({ edges }) {
  const [x0, y0] = edges[0].point(0);
  const byChords = (count) => {
    const points = edges.flatMap((edge) => Array.from({ length: count }, (_, j) => edge.point(j / count)));
    return (
      points.reduce(
        (area, [x, y], j) => area + (points.at(j - 1)[0] - x0) * (y - y0) - (points.at(j - 1)[1] - y0) * (x - x0),
        0,
      ) / 2
    );
  };
  return Math.abs(4 * byChords(512) - byChords(256)) / 3;
}

/** For each region, the area of its outer boundary and then of each hole, to six decimals. */
export const areasOf = ({ regions }) =>
  regions.map(({ outer, holes }) => [outer, ...holes].map((own) => Number(areaOf(own).toFixed(6))));

export const cornersOf = ({ edges }) => edges.map((edge) => edge.point(0));

const coordinate = fc.integer({ min: 0, max: 5 }).map((k) => 20 * k);
const numbers = (count) => fc.array(coordinate, { minLength: count, maxLength: count }).map((own) => own.join(" "));
const flag = fc.constantFrom(0, 1);
const command = fc.oneof(
  ...Object.entries({ L: 2, H: 1, V: 1, C: 6, S: 4, Q: 4, T: 2 }).map(([letter, count]) =>
    numbers(count).map((own) => letter + own),
  ),
  fc.tuple(fc.constantFrom("20 20 0", "40 40 0", "40 20 30"), flag, flag, numbers(2)).map((own) => `A${own.join(" ")}`),
);
const subpath = fc
  .tuple(numbers(2), fc.array(command, { minLength: 1, maxLength: 4 }), fc.constantFrom("Z", ""))
  .map(([start, commands, end]) => `M${start}${commands.join("")}${end}`);

/** A <path> in about the square from 0 to 100, with either fill rule, under a transform that may mirror it. */
export const randomPaths = fc
  .tuple(
    fc.array(subpath, { minLength: 1, maxLength: 3 }),
    fc.constantFrom("nonzero", "evenodd"),
    fc.constantFrom("", "matrix(-1 0 0 1 100 0)", "rotate(33 50 50)", "matrix(.3 .8 .7 -.1 0 10)"),
  )
  .map(
    ([subpaths, rule, transform]) => `<path fill-rule="${rule}" transform="${transform}" d="${subpaths.join("")}"/>`,
  );
