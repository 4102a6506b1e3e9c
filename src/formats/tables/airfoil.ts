// Airfoil coordinates, nose to the left. Selig's format runs from the tail round the nose and back. Lednicer's gives
// the counts of the two sides, and then each side from the nose to the tail.

import { curveThrough } from "../../api/outlines.js";
import { brief, InputError } from "../../errors.js";
import { distance } from "../../geometry/curves/piece.js";
import { MOST_POINTS } from "../../geometry/curves/through-points.js";
import type { Outline, Point2 } from "../../types.js";
import { decode, failAt, rephrasing, type Source } from "../text.js";
import { cornersOf, turnAt } from "./corners.js";
import { isNumber, valuesOf, type Row } from "./numbers.js";
import { countColumns, readTable, type Line } from "./table.js";

const WHERE = "readAirfoil";
/** As shares of the chord: points this near are one, and a side must end this near to the tail. */
const SAME_POINT = 1e-6;
const NEAR_TAIL = 0.101;
/** A step across the tail belongs to a blunt base if the outline turns by more than this where the base ends. */
const BASE_TURN = Math.PI / 4;
/** So many steps at the tail may be made straight. */
const MOST_STRAIGHT = 3;

interface Station {
  readonly point: Point2;
  readonly line: number;
}

/** NACA's tables put dots where a side has no value, and the thickness of the tail in parentheses. */
function withoutMarks(lines: Line[]): Line[] {
  return lines
    .filter(({ cells }) => !(cells.length === 2 && isNumber(cells[0]) && /^(\.{2,}|…+)$/.test(cells[1])))
    .map((own) => ({ ...own, cells: own.cells.map((cell) => cell.replace(/^\((.*)\)$/, "$1")) }));
}

/** Airfoil Tools lists its settings, and then the surface, the camber line and the chord line, each under its name. */
function surfaceOf(lines: Line[]): Line[] {
  const find = (name: RegExp, after: number): number =>
    lines.findIndex(({ cells }, j) => j > after && name.test(cells.join(" ")));
  const start = find(/^airfoil surface$/i, -1);
  const firstRow = lines.findIndex(({ cells }, j) => j > start && cells.length > 1 && cells.every(isNumber));
  const end = find(/^(camber|chord|mean) line$/i, firstRow);
  return lines.slice(start + 1, end < 0 ? undefined : end);
}

/** A row such as "999. 999." or "9999.9 9999.9" ends an element. */
const isEnd = ({ cells }: Row): boolean => cells.slice(0, 2).every((cell) => /^9{3,}([.,]9*0*)?$/.test(cell));

/** A name may be a number, such as "4412", or start with one. */
const isName = ({ cells }: Row): boolean => /^\d{2,}$/.test(cells[0]) || /^\p{L}/u.test(cells[0]);
const isNote = ({ cells }: Row): boolean => /^(?!nan$|inf$)\p{L}{2}/iu.test(cells[0]);

function stationsOf(text: string): Station[] {
  const table = readTable(WHERE, text, { tidy: (lines) => withoutMarks(surfaceOf(lines)), isTitle: isName, isNote });
  // MSES puts the four or five bounds of its grid before the points.
  const rows = table.rows.slice(table.rows[0].cells.length > 3 && table.rows[1]?.cells.length === 2 ? 1 : 0);
  if (rows.length > 1 && isEnd(rows.at(-1)!)) rows.pop();
  if (rows.length > MOST_POINTS)
    failAt(WHERE, rows[MOST_POINTS].line, `there are more than ${MOST_POINTS} points, which is the limit.`);
  const columns = countColumns(WHERE, rows);
  const values = valuesOf(WHERE, rows, table.delimiter);
  if (columns > 3 || values.some(([, , z]) => z !== values[0][2]))
    failAt(WHERE, rows[0].line, `there are ${columns} columns. An airfoil has two, x and y.`);
  const next = rows.findIndex(isEnd);
  if (next >= 0) failAt(WHERE, rows[next].line, "another element starts here. Give each element a file of its own.");
  return values.map(([x, y], j) => ({ point: [x, y], line: rows[j].line }));
}

function rangeOf(stations: readonly Station[], axis: number): Point2 {
  const values = stations.map(({ point }) => point[axis]);
  return [Math.min(...values), Math.max(...values)];
}

/** From the tail round the nose to the tail, whichever way the file lists them. */
function inSeligOrder(given: readonly Station[]): Station[] {
  const [{ point: counts, line }, ...rest] = given;
  const [low, high] = rangeOf(rest, 0);
  const fromNose = rest[0].point[0] < (low + high) / 2;
  const counted =
    fromNose &&
    counts.every((count) => Number.isInteger(count) && count > 1) &&
    (counts[0] + counts[1] === rest.length || counts[1] > rangeOf(rest, 1)[1] + (high - low) / 10);
  if (counted && counts[0] + counts[1] !== rest.length)
    failAt(WHERE, line, `the sides should have ${counts[0]} and ${counts[1]} points, but ${rest.length} follow.`);
  const stations = counted ? rest : [...given];
  const xs = stations.map(({ point }) => point[0]);
  const [nose, tail] = rangeOf(stations, 0);
  const isNear = (x: number, end: number): boolean => Math.abs(x - end) <= NEAR_TAIL * (tail - nose);
  if (!counted && xs[0] > (nose + tail) / 2) return stations;
  const second = counted ? counts[0] : xs.findIndex((x, j) => isNear(x, nose) && isNear(xs[j - 1], tail));
  if (counted && !(isNear(xs[second], nose) && isNear(xs[second - 1], tail)))
    failAt(
      WHERE,
      stations[second].line,
      `by the counts of line ${line}, the second side should start here, at the nose.`,
    );
  if (second > 0 && isNear(xs.at(-1)!, tail))
    return [...stations.slice(0, second).reverse(), ...stations.slice(second)];
  if (counted || !isNear(xs.at(-1)!, nose))
    failAt(
      WHERE,
      stations.at(-1)!.line,
      "the points end before they have gone round the airfoil. Is the file cut short?",
    );
  // Once round, from the nose.
  const start = xs.indexOf(tail);
  return [...stations.slice(start), ...stations.slice(0, start + 1)];
}

const isAcross = (a: Point2, b: Point2): boolean => Math.abs(a[0] - b[0]) < Math.abs(a[1] - b[1]) / 2;

/** Without the first points, if they only draw a blunt base. */
function withoutBase(points: readonly Point2[]): Point2[] {
  let j = 0;
  while (j + 3 < points.length && isAcross(points[j], points[j + 1])) j++;
  return points.slice(j > 0 && turnAt(points, j) > BASE_TURN ? j : 0);
}

/** Where the splines cross at a thin tail, the last steps of both sides are made straight. The second ends at `last`. */
function splineRound(points: readonly Point2[], corners: readonly number[], last: number, step = 1): Outline {
  try {
    return curveThrough(points, { corners });
  } catch (error) {
    if (!(error instanceof InputError) || step > MOST_STRAIGHT || 2 * step >= last) throw error;
    return splineRound(points, [...corners, step, last - step], last, step + 1);
  }
}

/** An airfoil in Selig's or Lednicer's format: from the tail round the nose and back, with any blunt base last. */
export function readAirfoil(source: Source): Outline {
  const given = stationsOf(decode(WHERE, source));
  const tooFew = (): never =>
    failAt(WHERE, given.at(-1)!.line, "there are too few points for an airfoil, which needs five.");
  if (given.length < 5) tooFew();
  const stations = inSeligOrder(given);
  const [nose, tail] = rangeOf(stations, 0);
  const chord = tail - nose;
  for (const { point, line } of [stations[0], stations.at(-1)!])
    if (tail - point[0] > NEAR_TAIL * chord)
      failAt(
        WHERE,
        line,
        `a side ends at x = ${brief(point[0])}, and the tail is at ${brief(tail)}. Is the file cut short?`,
      );
  const distinct = stations
    .map(({ point }) => point)
    .filter((point, j, all) => j === 0 || distance(point, all[j - 1]) > SAME_POINT * chord);
  if (distinct.length < 5) tooFew();
  const points = withoutBase(withoutBase(distinct).reverse()).reverse();
  const [first, last] = [points[0], points.at(-1)!];
  // A file may leave out the closing point, and then its ends lie along the chord.
  const isOpen = Math.abs(first[0] - last[0]) > 2 * Math.abs(first[1] - last[1]);
  const isSharp = distance(first, last) <= SAME_POINT * chord;
  if (isSharp) points.pop();
  else if (isOpen && last[0] > first[0]) points.unshift(points.pop()!);
  const isClosed = isSharp || isOpen;
  const inner = cornersOf(isClosed ? [...points, points[0]] : points, nose, chord);
  const corners = [0, ...inner, ...(isClosed ? [] : [points.length - 1])];
  return rephrasing(
    () => splineRound(points, corners, isClosed ? points.length : points.length - 1),
    (cause, place) => {
      const at = (place.point ?? first) as Point2;
      const { line } = stations.reduce((best, own) =>
        distance(own.point, at) < distance(best.point, at) ? own : best,
      );
      const crossing = cause.includes("overshoots")
        ? "the smooth sides cross near this point. Add points there."
        : "the outline crosses or touches itself near this point.";
      return failAt(WHERE, line, place.point ? crossing : cause, place);
    },
  );
}
