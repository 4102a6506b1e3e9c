// The paper's mushroom. `mushroom()` is a plain `surface`, and each solve's time includes fitting it.

import { mushroom, solveLaplace, type Angles, type Point3, type Solution } from "layerpot";
import { peakMemory, relativeError, timeByTurns, type Row } from "./measure.js";
import { PLAIN_PAIRS, plainSum } from "./plain-sum.js";
import { exactAt, nearSurface, spaceField } from "./problems.js";

/** The nodes of the product rule at n = 48. */
const NODES = 4608;

export function* mushroomRows(): Generator<Row> {
  const solve = (n: number): Solution<Point3, Angles> =>
    solveLaplace({ boundary: mushroom(), dirichlet: spaceField }, { n });
  const targets = nearSurface(mushroom(), 20000);
  const errorOf = (u: Solution<Point3, Angles>): number =>
    relativeError(u.evaluate(targets), exactAt(targets, 3, spaceField));
  let u = solve(48);
  yield peakMemory("mushroom, solve, n = 48: peak memory");

  const plainRun = plainSum(3);
  const [plain, small, evaluation] = timeByTurns(5, [
    plainRun,
    () => () => (u = solve(48)),
    () => () => u.evaluate(targets),
  ]);
  const pair = plain.least / PLAIN_PAIRS;
  const error = errorOf(u);
  yield {
    work: "mushroom, solve, n = 48",
    time: small,
    figure: [small.least / (pair * NODES ** 2), "plain passes of 4608² pairs"],
    error,
  };
  yield {
    work: "mushroom, n = 48, 20,000 targets at depths from 1e-11 to 0.3",
    time: evaluation,
    figure: [evaluation.least / (pair * NODES * 20000), "× the plain sum"],
    error,
  };
  yield { work: "the plain sum", time: plain, figure: [1e9 * pair, "ns a pair"] };

  const [large] = timeByTurns(1, [() => () => (u = solve(96))]);
  yield peakMemory("mushroom, solve, n = 96: peak memory");
  yield {
    work: "mushroom, solve, n = 96 (one run)",
    time: large,
    figure: [large.least / small.least, "× n = 48"],
    error: errorOf(u),
  };
}
