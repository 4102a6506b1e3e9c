// Which columns of a table hold the coordinates, by its heading.

import { describe } from "../../errors.js";
import { failAt } from "../text.js";
import { isNumber, type Row } from "./numbers.js";
import type { Line } from "./table.js";

export const WHERE = "readPoints";
/** Names of columns that number or name the rows. */
const COUNTER =
  /^(|#|nr|no|num|pt|point|node|vertex|row|name|label|unnamed 0|(.* )?([fogu]?id|objectid|index|idx|number))$/;
const MAP_AXES = [
  /longitude|easting|(^| )(lon|long|lng)\d*( |$)|^(e|east)$/,
  /latitude|northing|(^| )lat\d*( |$)|^(n|north)$/,
  /^(alt|altitude|ele|elev|elevation)$/,
];

/** In lower case, without a unit or the word "coordinate": "POINT_X (m)" is "point x", and "xcoord" is "x". */
function plainName(name: string): string {
  return name
    .replace(/([a-z])([A-Z])/g, "$1 $2")
    .toLowerCase()
    .replace(/(?!^)[([].*|coord(inate)?s?|pos(ition)?/g, " ")
    .replace(/[^\p{L}\d#]+/gu, " ")
    .trim();
}

/** The columns that may be an axis. Its bare letter comes before a name that holds the letter, and that before a map's. */
function candidates(names: readonly string[], axis: number): number[] {
  const patterns = [new RegExp(`^${"xyz"[axis]}$`), new RegExp(`(^| )${"xyz"[axis]}( |$)`), MAP_AXES[axis]];
  // "y against x" is a title.
  const isTitle = (name: string): boolean => name.split(" ").filter((word) => /^[xyz]$/.test(word)).length > 1;
  const found = patterns.map((pattern) =>
    names.flatMap((name, k) => (pattern.test(name) && !isTitle(name) ? [k] : [])),
  );
  return found.find((own) => own.length > 0) ?? [];
}

const namesAxes = (names: readonly string[]): boolean => [0, 1].every((axis) => candidates(names, axis).length > 0);
const isRow = ({ cells, isComment }: Line): boolean => !isComment && cells.filter(isNumber).length > 1;

function countsRows(rows: readonly Row[], k: number): boolean {
  const first = Number(rows[0].cells[k]);
  return rows.length > 2 && rows.every(({ cells }, j) => /^\d+$/.test(cells[k]) && Number(cells[k]) === first + j);
}

/** The heading's names, one to a column, or nothing if the line is a title. */
function namesOf(heading: Line, rows: readonly Line[], isSpaced: boolean): string[] | undefined {
  const names = heading.cells.filter((cell) => !(isSpaced && /^[([].*[)\]]$/.test(cell))).map(plainName);
  const { cells, isQuoted } = rows[0];
  const named = namesAxes(names);
  // Between blanks, "Point ID" is one name.
  if (isSpaced && named && names.length > cells.length && COUNTER.test(names[0]) && COUNTER.test(names[1]))
    names.shift();
  if (names.length === cells.length - 1) {
    // R gives no heading to its column of row names.
    const isR = heading.isQuoted && isQuoted && names.length > 1;
    if (isR || (named && (countsRows(rows, 0) || !isNumber(cells[0])))) return ["", ...names];
    if (named && cells.every(isNumber))
      failAt(WHERE, heading.line, `the heading names ${names.length} columns, and the rows have ${cells.length}.`);
  }
  if (names.length < cells.length) return undefined;
  if (!isSpaced) return named || names.length === cells.length ? names : undefined;
  const isKnown = (name: string): boolean => COUNTER.test(name) || /^[xyz]$/.test(name);
  return named && (names.length === cells.length || names.every(isKnown)) ? names : undefined;
}

function refuseCounter({ line }: Row, k: number): never {
  return failAt(
    WHERE,
    line,
    `column ${k + 1} counts up by one, so it may be row numbers or a coordinate. Give it the heading "id", or name the columns x, y and z.`,
  );
}

function namedColumns(heading: Line, names: readonly string[], rows: readonly Line[]): number[] {
  const [xs, ys, zs] = [0, 1, 2].map((axis) => candidates(names, axis));
  const twice = [xs, ys].find((own) => own.length > 1);
  if (twice) {
    const [a, b] = twice.map((k) => describe(names[k]));
    failAt(WHERE, heading.line, `both ${a} and ${b} may be ${twice === xs ? "x" : "y"}. Remove or rename one.`);
  }
  const [x, y] = [xs[0], ys[0]];
  const others = names.flatMap((name, k) =>
    k !== x && k !== y && !COUNTER.test(name) && !/^[in]$/.test(name) && isNumber(rows[0].cells[k] ?? "") ? [k] : [],
  );
  // Beside "x" and "y", "force z" is no coordinate.
  const z =
    zs.find((k) => !names[k].includes(" ") || names[k] === names[x].replace(/\bx\b/, "z")) ??
    (others.length === 1 && /^(h|height|depth|z .*)$/.test(names[others[0]]) ? others[0] : undefined);
  if (z !== undefined) return [x, y, z];
  if (names.length > 3 || others[0] !== 2) return [x, y];
  return countsRows(rows, 2) ? refuseCounter(heading, 2) : [x, y, 2];
}

/** Where the heading names no axes, a column is dropped only if both its name and its cells tell of labels. */
function otherColumns(names: readonly string[], rows: readonly Line[]): number[] {
  const isLabel = (cell = ""): boolean => /^\d+$/.test(cell) || !isNumber(cell);
  const kept = names.flatMap((name, k) =>
    COUNTER.test(name) && rows.every(({ cells }) => isLabel(cells[k])) ? [] : [k],
  );
  if (kept.length === 1 && [0, 1].some((axis) => candidates(names, axis).length > 0))
    failAt(
      WHERE,
      rows[0].line,
      `beside the row numbers there is only ${describe(names[kept[0]])}. A point needs x and y.`,
    );
  return kept.length > 1 ? kept : names.map((_, k) => k);
}

/** pandas heads unnamed columns 0, 1 and 2. Over an index that is plain, and over decimals it may be a point as well. */
function withPandasHeading(lines: Line[]): Line[] {
  const [first, ...rest] = lines;
  const text = first?.cells.join() ?? "";
  if (rest.length === 0 || first.isComment || !/^,?0,1(,2)?$/.test(text)) return lines;
  if (text[0] === ",") return [{ ...first, cells: first.cells.map((cell) => cell && "xyz"[Number(cell)]) }, ...rest];
  if (rest.every(({ cells }) => cells.every((cell) => isNumber(cell) && /[.,e]/.test(cell))))
    failAt(
      WHERE,
      first.line,
      `${text} may be a point, or the heading that pandas gives to unnamed columns. Write it with decimals, or as ${"x,y,z".slice(0, text.length)}.`,
    );
  return lines;
}

/** The lines with only their coordinates, in order. */
export function byHeading(given: Line[], delimiter: string): Line[] {
  const lines = withPandasHeading(given);
  const start = lines.findIndex(isRow);
  if (start < 0) return lines;
  const rows = lines.filter(isRow);
  // A row of units may follow the heading.
  const headings = [start - 1, start - 2].flatMap((at) => {
    const names = at >= 0 && namesOf(lines[at], rows, delimiter === " ");
    return names ? [{ at, names }] : [];
  });
  const named = headings.find(({ names }) => namesAxes(names));
  const { at, names } = named ?? headings.at(-1) ?? { at: start, names: undefined };
  const kept = named
    ? namedColumns(lines[at], named.names, rows)
    : names
      ? otherColumns(names, rows)
      : rows[0].cells.map((_, k) => k);
  if (!named && kept.length === 3 && countsRows(rows, kept[0])) refuseCounter(rows[0], kept[0]);
  if (!names) return lines;
  const isOwn = (row: Line): boolean =>
    isRow(row) || (row.cells.length === names.length && kept.some((k) => isNumber(row.cells[k])));
  return lines.map((row, j) =>
    j > at && isOwn(row)
      ? { ...row, cells: [...kept.map((k) => row.cells[k] ?? ""), ...row.cells.slice(names.length)] }
      : row,
  );
}
