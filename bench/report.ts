// Rows as a Markdown table.

import type { Row, Timing } from "./measure.js";

export const HEADER = "| work | least time | spread | result | error |\n| --- | --- | --- | --- | --- |";

function rounded(value: number): string {
  return String(Number(value.toPrecision(3)));
}

function duration({ least }: Timing): string {
  if (least >= 1) return `${rounded(least)} s`;
  return least >= 1e-3 ? `${rounded(1e3 * least)} ms` : `${rounded(1e6 * least)} µs`;
}

export function format({ work, time, figure, error }: Row): string {
  const cells = [
    work,
    time && duration(time),
    time && `+${Math.round(100 * time.spread)}%`,
    figure && `${rounded(figure[0])} ${figure[1]}`,
    error === 0 ? "0" : error?.toExponential(0),
  ];
  return `| ${cells.map((cell) => cell ?? "").join(" | ")} |`;
}
