// Finds the block of numbers in a text file, between its titles and its notes.

import { dsvFormat } from "d3-dsv";
import { describe, InputError } from "../../errors.js";
import { sum } from "../../numerics/vectors.js";
import { failAt, lineAt } from "../text.js";
import { isNumber, type Row } from "./numbers.js";

const MOST_LINES = 1 << 21;
const LONGEST_LINE = 1 << 16;
/** The delimiter is the one that makes most of this many lines into numbers. The first wins a tie. */
const SAMPLE = 256;
const DELIMITERS = ["\t", ";", "|", ",", " "];
const COMMENT = /^\s*(#|%|!|\/\/)/;
/** What a sheet shows for a number that is too wide, or for an error, in any language. */
const SHEET_ERROR = /^#(#{2,}|N\/?[ABDV]|[¡¿]?[\p{Lu}/\d_]+[!?])$/u;
/** In columns of fixed width, a minus sign may take the only space. */
const RUN_TOGETHER = /(\.\d+(?:[ed][+-]?\d+)?)(?=-\d*\.\d)/gi;
const SUMMARY = /^(total|sum|mean|average)\b/i;
/** Between spaces, "Run 3" and "61 points" are words, and not rows. */
const PROSE = /^\p{L}.* \d+$|^\d+ (points|pts|rows|nodes)/iu;
/** What programs write for a value that they lack. */
const NO_VALUE = /^([+-]?(nan|inf|infinity)|n\/?a|null|none|#.*)$/i;

export interface Line extends Row {
  /** A comment is no part of the table, but may hold its heading. */
  readonly isComment: boolean;
  /** Whether its first cell is in quotes. */
  readonly isQuoted: boolean;
}

/** What a reader knows of its own kind of table. */
export interface Dialect {
  readonly tidy: (lines: Line[], delimiter: string) => Line[];
  /** Whether the line before the numbers is a title, however much it looks like a row. */
  readonly isTitle: (row: Row) => boolean;
  /** The same for a note on the line after them. */
  readonly isNote?: (row: Row) => boolean;
}

export interface Table {
  /** The lines before the first row of numbers. */
  readonly titles: readonly Row[];
  readonly rows: readonly Row[];
  readonly delimiter: string;
}

function wordsOf(line: string): string[] {
  const parted = /^[-+\d.\sed]+$/i.test(line) ? line.replace(RUN_TOGETHER, "$1 ") : line;
  return parted.match(/"[^"]*"(?![^ \t])|[^ \t]+/g) ?? [];
}

function splitter(delimiter: string): (line: string) => string[] {
  const format = dsvFormat(delimiter);
  return (given) => {
    // A note may follow the numbers.
    const line = given.replace(/([\d.]) +(#(?![A-Z]|##+$)|!|\/\/).*/, "$1");
    const cells = delimiter === " " ? wordsOf(line.trim()) : (format.parseRows(line)[0] ?? []);
    const trimmed = cells.map((cell) =>
      cell
        .trim()
        .replace(/^"(.*)"$/, "$1")
        .replaceAll("\u2212", "-"),
    );
    while (trimmed.at(-1) === "") trimmed.pop();
    return trimmed;
  };
}

const isData = (cells: readonly string[]): boolean => cells.length > 1 && cells.every(isNumber);

/** Whether a line next to the block is a damaged row of it, and so must not pass for a title or a note. */
function isDamaged({ cells }: Row, columns: number, isSpaced: boolean, isApart: boolean): boolean {
  const numbers = cells.filter(isNumber);
  const fills = cells.length === columns;
  if (numbers.length === 0) return fills && cells.every((cell) => NO_VALUE.test(cell) || /^[+-]?\d*[.,]\d/.test(cell));
  if (!cells.some((cell) => /\p{L}{2}|[:=]$/u.test(cell) && !NO_VALUE.test(cell)))
    return numbers.length > 1 || cells.length <= columns;
  if (isApart || /[:=]$/.test(cells[0])) return false;
  const isProse = isSpaced && numbers.length === 1 && PROSE.test(cells.join(" "));
  return fills
    ? numbers.length === columns - 1 && !isProse
    : numbers.length >= columns && (isNumber(cells[0]) || cells.length === columns + 1);
}

function describeFault({ cells }: Row): string {
  const bad = cells.find((cell) => !isNumber(cell));
  if (bad === undefined) return `${describe(cells[0])} stands alone, where a row of numbers belongs.`;
  if (SHEET_ERROR.test(bad))
    return `${describe(bad)} is a sheet's mark for a value that it cannot show. Mend the cell, or widen its column.`;
  return bad === ""
    ? "a value is missing."
    : `${describe(bad)} is not a number. Mend the row, or start it with # if it is a note.`;
}

function linesOf(where: string, text: string): string[] {
  if (lineAt(text, text.length) > MOST_LINES)
    throw new InputError(`${where}: the file has more than ${MOST_LINES} lines, which is the limit.`);
  const lines = text.split("\n");
  const long = lines.findIndex((line) => line.length > LONGEST_LINE);
  if (long >= 0) failAt(where, long + 1, `the line has more than ${LONGEST_LINE} characters, which is the limit.`);
  return lines;
}

function delimiterOf(lines: readonly string[]): string {
  const filled = lines.filter((line) => /\d/.test(line) && !COMMENT.test(line));
  const sample = filled.filter((_, j) => j % Math.ceil(filled.length / SAMPLE) === 0);
  const scoreOf = (cells: string[]): number =>
    cells.filter(isNumber).length > 1 ? 1 + Number(isData(cells.filter(Boolean))) : 0;
  const scores = DELIMITERS.map((delimiter) => sum(sample.map(splitter(delimiter)).map(scoreOf)));
  return DELIMITERS[scores.indexOf(Math.max(...scores))];
}

/** The lines that are not blank, without the columns that a sheet leaves empty. */
function cellsOf(lines: readonly string[], delimiter: string): Line[] {
  const split = splitter(delimiter);
  const isValue = (cell: string): boolean => isNumber(cell) || SHEET_ERROR.test(cell);
  const startsWithError = ([first, ...rest]: string[]): boolean =>
    SHEET_ERROR.test(first) && rest.some(isValue) && (delimiter !== " " || rest.every(isValue));
  const parsed = lines.flatMap((text, j) => {
    const isMarked = COMMENT.test(text) && !startsWithError(split(text));
    const cells = split(isMarked ? text.replace(COMMENT, "") : text);
    if (cells.length === 0) return [];
    return [{ line: j + 1, cells, isComment: isMarked || SUMMARY.test(cells[0]), isQuoted: text.startsWith('"') }];
  });
  const used = new Set<number>();
  for (const { cells, isComment } of parsed)
    if (!isComment && cells.filter(isNumber).length > 1) cells.forEach((cell, k) => cell && used.add(k));
  return parsed.map((own) => ({ ...own, cells: own.cells.filter((cell, k) => cell || used.has(k)) }));
}

export function readTable(where: string, text: string, { tidy, isTitle, isNote }: Dialect): Table {
  const lines = linesOf(where, text);
  const delimiter = delimiterOf(lines);
  const all = tidy(cellsOf(lines, delimiter), delimiter).filter(({ isComment }) => !isComment);
  const first = all.findIndex(({ cells }) => isData(cells));
  if (first < 0) {
    const near = all.find(({ cells }) => cells.filter(isNumber).length > 1);
    if (near) failAt(where, near.line, describeFault(near));
    const line = all.find(({ cells }) => /\d/.test(cells.join()))?.line ?? 1;
    failAt(where, line, `neither ${describe(lines[line - 1])} nor any other line is a row of two or more numbers.`);
  }
  const end = all.findLastIndex(({ cells }) => isData(cells)) + 1;
  const rows = all.slice(first, end);
  const damaged = (row: Row | undefined, beside: Row): Row | undefined =>
    row && isDamaged(row, all[end - 1].cells.length, delimiter === " ", Math.abs(row.line - beside.line) > 1)
      ? row
      : undefined;
  const before = first > 0 && !isTitle(all[first - 1]) ? all[first - 1] : undefined;
  const after = end < all.length && !isNote?.(all[end]) ? all[end] : undefined;
  const faulty =
    damaged(before, all[first]) ?? rows.find(({ cells }) => !isData(cells)) ?? damaged(after, all[end - 1]);
  if (faulty) failAt(where, faulty.line, describeFault(faulty));
  return { titles: all.slice(0, first), rows, delimiter };
}

/** Refuses the first row whose length is not the commonest. */
export function countColumns(where: string, rows: readonly Row[]): number {
  const counts = new Map<number, number>();
  for (const { cells } of rows) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  const [columns] = [...counts].reduce((best, own) => (own[1] > best[1] ? own : best));
  const odd = rows.find(({ cells }) => cells.length !== columns);
  if (odd) failAt(where, odd.line, `there are ${odd.cells.length} numbers, and other rows have ${columns}.`);
  return columns;
}
