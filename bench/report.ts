// Rows as a Markdown table.

import type { Row, Timing } from "./measure.js";

export const HEADER = "| work | least time | spread | result | goal | error |\n| --- | --- | --- | --- | --- | --- |";

function rounded(value: number): string {
  return String(Number(value.toPrecision(3)));
}

function duration({ least }: Timing): string {
  if (least >= 1) return `${rounded(least)} s`;
  return least >= 1e-3 ? `${rounded(1e3 * least)} ms` : `${rounded(1e6 * least)} µs`;
}

export function format({ work, time, figure, goal, error }: Row): string {
  const met = figure && goal && (goal[0] === "≤" ? figure[0] <= goal[1] : figure[0] >= goal[1]);
  const cells = [
    work,
    time && duration(time),
    time && `+${Math.round(100 * time.spread)}%`,
    figure && `${rounded(figure[0])} ${figure[1]}`,
    goal && `${goal[0]} ${rounded(goal[1])}${met ? "" : ", missed"}`,
    error === 0 ? "0" : error?.toExponential(0),
  ];
  return `| ${cells.map((cell) => cell ?? "").join(" | ")} |`;
}
