// A table of points, in two or three columns.

import type { Point2, Point3 } from "../../types.js";
import { decode, failAt, type Source } from "../text.js";
import { byHeading, WHERE } from "./heading.js";
import { valuesOf, type Row } from "./numbers.js";
import { countColumns, readTable } from "./table.js";

/** The rows of a table of two or three columns of numbers. Titles, a heading, comments and trailing notes are skipped. */
export function readPoints(source: Source): Point2[] | Point3[] {
  const isCount = ({ cells }: Row): boolean => cells.length === 1 && /^\d+$/.test(cells[0]);
  const { titles, rows, delimiter } = readTable(WHERE, decode(WHERE, source), { tidy: byHeading, isTitle: isCount });
  const columns = countColumns(WHERE, rows);
  const mayBeDecimal = delimiter === "," && !rows.some(({ cells }) => cells.join().includes("."));
  if (columns > 3)
    failAt(
      WHERE,
      rows[0].line,
      `there are ${columns} columns. Keep two or three, or head them x, y and z.${mayBeDecimal ? " Use semicolons between numbers with decimal commas." : ""}`,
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
