// Finds the block of numbers in a text file, between its titles and its notes.

import { dsvFormat } from "d3-dsv";
import { describe, InputError } from "../../errors.js";
import { failAt, lineAt } from "../text.js";
import { isNumber, type Row } from "./numbers.js";

const MOST_LINES = 1 << 21;
const LONGEST_LINE = 1 << 16;
/** The delimiter is the one that makes most of this many lines into numbers. The first wins a tie. */
const SAMPLE = 256;
const DELIMITERS = ["\t", ";", "|", ",", " "];
const COMMENT = /^(#(?![A-Z/]+[!?]|N\/A|DIV)|%|!|\/\/)/;
/** What programs write for a value that they lack. */
const NO_VALUE = /^([+-]?(nan|inf|infinity)|n\/?a|null|none|#.*|[-?]+|)$/i;

export interface Table {
  /** The lines before the first row of numbers. */
  readonly titles: readonly Row[];
  readonly rows: readonly Row[];
  readonly delimiter: string;
}

function splitter(delimiter: string): (line: string) => string[] {
  const format = dsvFormat(delimiter);
  return (given) => {
    // A note may follow the numbers.
    const line = given.replace(/(?<=[\d.] {1,80})(#(?![A-Z])|!|\/\/).*/, "");
    const cells = delimiter === " " ? line.trim().split(/[ \t]+/) : (format.parseRows(line)[0] ?? []);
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

/** Whether a line beside the block is a damaged row of it, and so must not pass for a title or a note. */
function isDamaged({ cells }: Row, columns: number): boolean {
  const numbers = cells.filter(isNumber);
  if (numbers.length === 0)
    return (
      cells.length === columns && cells.every((cell) => NO_VALUE.test(cell) || /^[+-]?\d*[.,]\d+[^\d.,]*$/.test(cell))
    );
  const isWordy = cells.some((cell) => /\p{L}{2}/u.test(cell) && !NO_VALUE.test(cell));
  if (!isWordy) return numbers.length > 1 || cells.length <= columns;
  return (
    isNumber(cells[0]) &&
    numbers.length >= columns - 1 &&
    (cells.length === columns || numbers.length > 1 || /[.,]\d/.test(cells[0]))
  );
}

function describeFault({ cells }: Row): string {
  const bad = cells.find((cell) => !isNumber(cell));
  if (bad === undefined) return `${describe(cells[0])} stands alone, where a row of numbers belongs.`;
  return bad === ""
    ? "a value is missing."
    : `${describe(bad)} is not a number. Mend the row, or start it with # if it is a note.`;
}

/** `isTitle` is true of a line before the block that is a title whatever it looks like. */
export function readTable(
  where: string,
  text: string,
  tidy: (lines: Row[]) => Row[],
  isTitle: (row: Row) => boolean,
): Table {
  if (lineAt(text, text.length) > MOST_LINES)
    throw new InputError(`${where}: the file has more than ${MOST_LINES} lines, which is the limit.`);
  const lines = text.split("\n");
  const long = lines.findIndex((line) => line.length > LONGEST_LINE);
  if (long >= 0) failAt(where, long + 1, `the line has more than ${LONGEST_LINE} characters, which is the limit.`);
  const filled = lines.filter((line) => /\d/.test(line));
  const sample = filled.filter((_, j) => j % Math.ceil(filled.length / SAMPLE) === 0);
  const scores = DELIMITERS.map((delimiter) =>
    sample
      .map(splitter(delimiter))
      .reduce(
        (score, cells) => score + (cells.filter(isNumber).length > 1 ? 1 + Number(isData(cells.filter(Boolean))) : 0),
        0,
      ),
  );
  const delimiter = DELIMITERS[scores.indexOf(Math.max(...scores))];
  const split = splitter(delimiter);
  const parsed = lines.flatMap((line, j) => {
    const cells = COMMENT.test(line.trimStart()) ? [] : split(line);
    return cells.length > 0 ? [{ line: j + 1, cells }] : [];
  });
  // A sheet may leave columns empty.
  const used = new Set<number>();
  for (const { cells } of parsed) if (isData(cells.filter(Boolean))) cells.forEach((cell, k) => cell && used.add(k));
  const all = tidy(parsed.map(({ line, cells }) => ({ line, cells: cells.filter((cell, k) => cell || used.has(k)) })));

  const first = all.findIndex(({ cells }) => isData(cells));
  if (first < 0) {
    const near = all.find(({ cells }) => cells.some(isNumber)) ?? all[0] ?? { line: 1, cells: [""] };
    failAt(where, near.line, `no line of the file is a row of numbers. Here ${describeFault(near)}`);
  }
  const end = all.findLastIndex(({ cells }) => isData(cells)) + 1;
  const columns = all[end - 1].cells.length;
  const faulty = all.find((row, j) =>
    j >= first && j < end ? !isData(row.cells) : (j >= end || !isTitle(row)) && isDamaged(row, columns),
  );
  if (faulty) failAt(where, faulty.line, describeFault(faulty));
  return { titles: all.slice(0, first), rows: all.slice(first, end), delimiter };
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
