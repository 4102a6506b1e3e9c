// Numbers as tables spell them, with a decimal point or a decimal comma.

import { describe } from "../../errors.js";
import { LARGEST_INPUT } from "../../geometry/shape.js";
import { failAt } from "../text.js";

export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

const LONGEST_NUMBER = 400;
/** For each decimal mark: a number without groups of thousands, and one with them. */
const SPELLINGS = [".", ","].map((mark) => ({
  mark,
  plain: new RegExp(String.raw`^[+-]?(?:\d+(?:[${mark}]\d*)?|[${mark}]\d+)(?:[ed][+-]?\d+)?$`, "i"),
  grouped: new RegExp(
    String.raw`^[+-]?[1-9]\d{0,2}(?:[${mark === "." ? "," : "."}'\u2019 \u00a0\u202f]\d{3})+(?:[${mark}]\d*)?$`,
  ),
}));
type Spelling = (typeof SPELLINGS)[number];

function fits({ plain, grouped }: Spelling, cell: string): boolean {
  return plain.test(cell) || grouped.test(cell);
}

export function isNumber(cell: string): boolean {
  return cell.length <= LONGEST_NUMBER && SPELLINGS.some((spelling) => fits(spelling, cell));
}

/**
 * The rows' values. A cell such as 1,234 can be read in two ways, so the other cells decide: the mark is decimal
 * unless one of them has both marks, as 1,234.5 has. Where every mark could be either, semicolons between
 * the cells tell of decimal commas.
 */
export function valuesOf(where: string, rows: readonly Row[], delimiter: string): number[][] {
  const find = (test: (cell: string) => boolean): { line: number; cell: string } | undefined => {
    const row = rows.find(({ cells }) => cells.some(test));
    return row && { line: row.line, cell: describe(row.cells.find(test)) };
  };
  const [point, comma] = SPELLINGS;
  const [needsPoint, needsComma] = [comma, point].map((other) => find((cell) => !fits(other, cell)));
  const [hasPoint, hasComma] = [".", ","].map((mark) => find((cell) => cell.includes(mark)));
  const hasBoth = find((cell) => /[.,]\d+[.,]/.test(cell));
  if (hasPoint && hasComma && (!hasBoth || (needsPoint && needsComma))) {
    const [first, second] = [needsPoint ?? hasPoint, needsComma ?? hasComma].sort((a, b) => a.line - b.line);
    failAt(
      where,
      second.line,
      `${second.cell} and ${first.cell} on line ${first.line} differ in their decimal mark. Use one, and no separator of thousands.`,
    );
  }
  const hasWhole = find((cell) => !cell.includes("."));
  const unclear = delimiter === ";" ? hasWhole && hasPoint : hasComma;
  if (unclear && !needsComma && !needsPoint)
    failAt(
      where,
      unclear.line,
      `${unclear.cell} is ambiguous: its mark may be of decimals or of thousands. Write it with no separator of thousands, or with a fourth decimal.`,
    );
  const { mark } = needsComma || (hasComma && !needsPoint) ? comma : point;
  const separators = new RegExp(String.raw`[^\d${mark}ed+-]`, "gi");
  return rows.map(({ line, cells }) =>
    cells.map((cell) => {
      const value = Number(cell.replace(separators, "").replace(mark, ".").replace(/d/i, "e"));
      return Math.abs(value) <= LARGEST_INPUT ? value : failAt(where, line, `${describe(cell)} is larger than 1e100.`);
    }),
  );
}
