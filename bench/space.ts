// Solving and evaluating in space. `mushroom()` is a plain `surface`, and each solve's time includes fitting it.

import { ellipsoid, mushroom, solveLaplace, type Angles, type Point3, type Solution } from "layerpot";
import { peakMemory, random, relativeError, timeByTurns, type Row, type Timing, type Trial } from "./measure.js";
import { PLAIN_PAIRS, plainSum } from "./plain-sum.js";
import { exactAt, logUniform, spaceField } from "./problems.js";
import {
  aroundEllipsoid,
  chargedEllipsoid,
  fill,
  inMushroom,
  mushroomRadius,
  nearbyField,
  underMushroom,
} from "./space-problems.js";

type Solved = Solution<Point3, Angles>;
type Field = (point: Float64Array) => number | number[];

/** The nodes of the product rule at n = 48. */
const NODES = 4608;
const MILLION = 1e6;
/** Errors are taken at this many targets. */
const CHECKED = 50000;

const solveMushroom = (n: number, dirichlet: (point: Point3) => number = spaceField): Solved =>
  solveLaplace({ boundary: mushroom(), dirichlet }, { n });
const solveConductor = (radii: Point3): Solved =>
  solveLaplace({ boundary: ellipsoid({ radii }), dirichlet: 1 }, { side: "exterior" });

function errorOf(results: Float64Array, targets: Float64Array, field: Field): number {
  const exact = exactAt(targets.subarray(0, 3 * CHECKED), 3, field);
  return relativeError(results.subarray(0, exact.length), exact);
}

/** Times some trials by turns with the plain sum, and gives each in plain sums at one target. */
function inPlainSums(runs: number, trials: readonly Trial[]): { time: Timing; sums: number }[] {
  const [plain, ...times] = timeByTurns(runs, [plainSum(3), ...trials]);
  return times.map((time) => ({ time, sums: time.least / ((plain.least / PLAIN_PAIRS) * NODES) }));
}

export function* mushroomRows(): Generator<Row> {
  const targets = fill(20000, () => underMushroom(logUniform(1e-11, 0.3)));
  let u = solveMushroom(48);
  yield peakMemory("mushroom, solve, n = 48: peak memory");
  const [small] = inPlainSums(5, [() => () => (u = solveMushroom(48))]);
  const unit = "plain passes of 4608² pairs";
  yield {
    work: "mushroom, solve, n = 48",
    time: small.time,
    figure: [small.sums / NODES, unit],
    error: errorOf(u.evaluate(targets), targets, spaceField),
  };

  for (const radii of [
    [1, 1, 30],
    [20, 20, 1],
  ] as const) {
    const [{ time, sums }] = inPlainSums(9, [() => () => (u = solveConductor(radii))]);
    const around = fill(2000, () => aroundEllipsoid(radii, 1 + logUniform(1e-11, 1)));
    yield {
      work: `conductor [${radii.join(", ")}], solve`,
      time,
      figure: [sums / NODES, unit],
      error: errorOf(u.evaluate(around), around, chargedEllipsoid(radii)),
    };
  }

  const [large] = timeByTurns(1, [() => () => (u = solveMushroom(96))]);
  yield peakMemory("mushroom, solve, n = 96: peak memory");
  yield {
    work: "mushroom, solve, n = 96 (one run)",
    time: large,
    figure: [large.least / small.time.least, "× n = 48"],
    error: errorOf(u.evaluate(targets), targets, spaceField),
  };
}

/** A fresh solution's first million, and with `more` its second, its gradients and `at`. */
function* millionRows(
  work: string,
  solve: () => Solved,
  draw: () => Point3,
  field: Field,
  more = false,
): Generator<Row> {
  const [first, second] = [fill(MILLION, draw), fill(more ? MILLION : 0, draw)];
  let u: Solved;
  const results: Float64Array[] = [];
  const fresh =
    (run: () => Float64Array, k: number): Trial =>
    () => ((u = solve()), () => (results[k] = run()));
  const byAt = (): Float64Array =>
    new Float64Array(MILLION).map((_, i) => u.at([first[3 * i], first[3 * i + 1], first[3 * i + 2]]));
  const trials = [
    fresh(() => u.evaluate(first), 0),
    () => () => (results[1] = u.evaluate(second)),
    fresh(() => u.gradient(first), 2),
    fresh(byAt, 3),
  ];
  const [one, two, gradients, loop] = inPlainSums(2, trials.slice(0, more ? 4 : 1));
  yield {
    work,
    time: one.time,
    figure: [one.sums / MILLION, "× the plain sum"],
    error: errorOf(results[0], first, field),
  };
  if (!more) return;
  yield {
    work: "a second million",
    time: two.time,
    figure: [two.sums / MILLION, "× the plain sum"],
    error: errorOf(results[1], second, field),
  };
  const slopes = (point: Float64Array): number[] =>
    [0, 1, 2].map((k) => {
      const [a, b, c, d] = [-2, -1, 1, 2].map(
        (step) => field(point.map((x, j) => (j === k ? x + 1e-3 * step : x))) as number,
      );
      return (a - 8 * b + 8 * c - d) / 12e-3;
    });
  yield {
    work: "the first with gradients",
    time: gradients.time,
    figure: [gradients.sums / one.sums, "× `evaluate`"],
    error: errorOf(results[2], first, slopes),
  };
  yield {
    work: "the first by `at` in a loop",
    time: loop.time,
    figure: [loop.sums / one.sums, "× `evaluate`"],
    error: errorOf(results[3], first, field),
  };
}

/** Each run has a surface of its own, so nothing is kept from the one before. */
export function* spaceEvaluation(): Generator<Row> {
  const paper = (): Solved => solveMushroom(48);
  yield* millionRows("mushroom, n = 48, 1e6 targets spread through it", paper, inMushroom, spaceField, true);
  yield* millionRows(
    "mushroom, n = 48, 1e6 targets at depths from 1e-11 to 1e-2",
    paper,
    () => underMushroom(logUniform(1e-11, 1e-2)),
    spaceField,
  );
  yield* millionRows(
    "mushroom, n = 48, a source 0.7 from it, 1e6 targets spread through it",
    () => solveMushroom(48, nearbyField),
    inMushroom,
    nearbyField,
    true,
  );
  for (const radii of [
    [1, 1.5, 2],
    [1, 1, 3],
  ] as const) {
    const draw = (): Point3 => aroundEllipsoid(radii, Math.cbrt(1 + 26 * random()));
    yield* millionRows(
      `conductor [${radii.join(", ")}], 1e6 targets within three times its size`,
      () => solveConductor(radii),
      draw,
      chargedEllipsoid(radii),
    );
  }

  const slice = new Float64Array(3 * 512 ** 2).map(
    (_, i) => [((i / 3) % 512) / 125 - 2.04, 0.3, Math.floor(i / 3 / 512) / 125 - 2.04][i % 3],
  );
  const onSlice = ([x, y, z]: Float64Array): number =>
    Math.hypot(x, y / 2, z) < mushroomRadius(z / Math.hypot(x, y / 2, z)) ? spaceField([x, y, z]) : 0;
  for (const [work, targets, field] of [
    ["a 512 × 512 slice through it", slice, onSlice],
    ["1,000 targets on a fresh solution", fill(1000, inMushroom), spaceField],
  ] as const) {
    let values: Float64Array = new Float64Array(0);
    const [{ time, sums }] = inPlainSums(2, [
      () => {
        const u = paper();
        return () => (values = u.evaluate(targets));
      },
    ]);
    const error = relativeError(
      values.map((value) => value || 0),
      exactAt(targets, 3, field),
    );
    yield { work: `mushroom, n = 48, ${work}`, time, figure: [sums / values.length, "× the plain sum"], error };
  }
}

export function* spaceMemory(): Generator<Row> {
  const u = solveMushroom(48, ([x]) => x * x);
  for (const power of [6, 7]) {
    u.evaluate(fill(10 ** power, inMushroom));
    yield peakMemory(
      `peak memory, mushroom with data x², 1e${power} targets, whose arrays take ${32 * 10 ** (power - 6)} MB`,
    );
  }
}
