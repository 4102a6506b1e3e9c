import { printTable } from "../examples/support/print.js";
import { ALL_METHODS, largestErrors, type Problem } from "./problems.js";

export const DECADES = [1e-8, 1e-6, 1e-4, 1e-3, 1e-2, 1e-1];

/** Prints errors with one row for each name and one column for each of `DECADES`. */
export function printErrors(heading: string, rows: (readonly [name: string, errors: number[]])[]): void {
  console.log(`\n${heading}\n`);
  printTable([
    ["distance", ...DECADES.map((distance) => distance.toExponential())],
    ...rows.map(([name, errors]) => [name, ...errors.map((error) => error.toExponential(1))]),
  ]);
  console.log();
}

export function printLargestErrors<P extends readonly number[], T>(
  name: string,
  problem: Problem<P, T>,
  parameters: readonly T[],
): void {
  printErrors(
    `The ${name}, n = ${problem.solution.n}: largest error over ${parameters.length} normals`,
    ALL_METHODS.map((method) => [method, largestErrors(problem, parameters, DECADES, method)]),
  );
}
