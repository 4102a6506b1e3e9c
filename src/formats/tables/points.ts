// A table of points, in two or three columns.

import type { Point2, Point3 } from "../../types.js";
import { decode, failAt, type Source } from "../text.js";
import { isNumber, valuesOf, type Row } from "./numbers.js";
import { countColumns, readTable, type Line } from "./table.js";

const WHERE = "readPoints";
const COUNTER = /^(|id|index|idx|i|n|nr|no|num|number|point|node|name|label)\.?$/i;

/** The axis that a heading names, as "X" and "y (mm)" do, or −1. */
const axisOf = (heading: string): number =>
  ["x", "y", "z"].indexOf(/^([xyz])(?![a-z\d])/.exec(heading.toLowerCase())?.[1] ?? "");

/** A heading such as "id, y, x, note" puts its columns in order, and drops those that count the rows or hold words. */
function byHeading(lines: Line[]): Line[] {
  const isRow = ({ cells, isComment }: Line): boolean => !isComment && cells.filter(isNumber).length > 1;
  const start = lines.findIndex(isRow);
  // A row of units may follow the heading.
  const heading = [1, 2]
    .map((back) => lines[start - back]?.cells)
    .find((cells) => cells?.some((name) => axisOf(name) === 0));
  if (!heading) return lines;
  const { cells: sample } = lines[start];
  // Between spaces, "x (mm) y (mm)" has more words than there are columns.
  const named = heading.every((name) => axisOf(name) >= 0 || COUNTER.test(name));
  if (heading.length < sample.length || (heading.length > sample.length && !named)) return lines;
  const kept = heading.flatMap((name, k) =>
    axisOf(name) >= 0 || (!COUNTER.test(name) && isNumber(sample[k] ?? "")) ? [k] : [],
  );
  kept.sort((a, b) => axisOf(heading[a]) - axisOf(heading[b]));
  if (kept.length < 2 || !kept.every((k, axis) => axisOf(heading[k]) === axis)) return lines;
  const isOwn = (row: Line): boolean =>
    isRow(row) || (row.cells.length === heading.length && kept.some((k) => isNumber(row.cells[k])));
  return lines.map((row, j) =>
    j >= start && isOwn(row)
      ? { ...row, cells: [...kept.map((k) => row.cells[k] ?? ""), ...row.cells.slice(heading.length)] }
      : row,
  );
}

/** The rows of a table of two or three columns of numbers. Titles, a heading, comments and trailing notes are skipped. */
export function readPoints(source: Source): Point2[] | Point3[] {
  const isCount = ({ cells }: Row): boolean => cells.length === 1 && /^\d+$/.test(cells[0]);
  const { titles, rows, delimiter } = readTable(WHERE, decode(WHERE, source), { tidy: byHeading, isTitle: isCount });
  const columns = countColumns(WHERE, rows);
  if (columns > 3)
    failAt(
      WHERE,
      rows[0].line,
      `there are ${columns} columns. Keep two or three${delimiter === "," ? ", and use semicolons between numbers with decimal commas" : ""}.`,
    );
  const count = titles.at(-1);
  if (count && isCount(count) && Number(count.cells[0]) !== rows.length)
    failAt(
      WHERE,
      count.line,
      `${count.cells[0]} stands alone, and is not the count of the ${rows.length} rows that follow.`,
    );
  return valuesOf(WHERE, rows, delimiter) as unknown as Point2[] | Point3[];
}
