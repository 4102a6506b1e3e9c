// Evaluation and solves in the plane.

import { circle, kite, solveLaplace, star, type Condition, type Point2, type Solution } from "layerpot";
import { cauchySum } from "../dist/kernels/sums2d.js";
import {
  heldMemory,
  noise,
  peakMemory,
  random,
  relativeError,
  timeByTurns,
  timeShort,
  type Row,
  type Trial,
} from "./measure.js";
import { PLAIN_PAIRS, plainSum } from "./plain-sum.js";
import { below, collect, exactAt, logUniform, nearCurve, planeField, planeGradient, spreadInStar } from "./problems.js";

const solveStar = (n: number): Solution => solveLaplace({ boundary: star(), dirichlet: planeField }, { n });

/** Each run gets a new solution, so the time includes building its tree. */
function onFreshStar(work: (u: Solution) => unknown): Trial {
  return () => {
    const u = solveStar(512);
    return () => work(u);
  };
}

function oneByOne(u: Solution, targets: Float64Array): Float64Array {
  const out = new Float64Array(targets.length / 2);
  for (let i = 0; i < out.length; i++) out[i] = u.at([targets[2 * i], targets[2 * i + 1]]);
  return out;
}

export function* evaluation(): Generator<Row> {
  for (const [name, targets, last] of [
    ["spread over the domain", spreadInStar(1e6), false],
    ["within 1e-3 of the curve", nearCurve(star(), 1e6), true],
  ] as const) {
    const works = [
      (u: Solution) => u.evaluate(targets),
      (u: Solution) => u.gradient(targets),
      (u: Solution) => oneByOne(u, targets),
    ];
    const [plain, values, gradients, loop] = timeByTurns(9, [plainSum(2), ...works.map(onFreshStar)]);
    const errors = works.map((work, k) =>
      relativeError(work(solveStar(512)), exactAt(targets, 2, k === 1 ? planeGradient : planeField)),
    );
    yield {
      work: `star, n = 512, 1e6 targets ${name}`,
      time: values,
      figure: [values.least / ((plain.least * 512e6) / PLAIN_PAIRS), "× the plain sum"],
      error: errors[0],
    };
    for (const [work, time, error] of [
      ["the same with gradients", gradients, errors[1]],
      ["the same by `at` in a loop", loop, errors[2]],
    ] as const)
      yield { work, time, figure: [time.least / values.least, "× `evaluate`"], error };
    if (last) yield { work: "the plain sum", time: plain, figure: [(1e9 * plain.least) / PLAIN_PAIRS, "ns a pair"] };
  }
}

export function* smallJob(): Generator<Row> {
  const boundary = kite();
  const targets = collect(1000, () => below(boundary, 2 * Math.PI * random(), 0.1 * random()));
  const solve = (): Solution => solveLaplace({ boundary: kite(), dirichlet: planeField });
  const [nodes, sums] = [noise(2 * solve().n), new Float64Array(2000)];
  // A library with no tree would solve, and then take the two direct sums of the barycentric formula.
  const treeless = (): void => {
    const { n } = solve();
    for (let k = 0; k < 2; k++) cauchySum(nodes, nodes, n, targets, 1000, sums);
  };
  const [time, direct] = timeShort([() => () => solve().evaluate(targets), () => treeless]);
  yield {
    work: "kite, defaults, solve and 1,000 targets",
    time,
    figure: [time.least / direct.least, "× a solve and bare direct sums"],
    error: relativeError(solve().evaluate(targets), exactAt(targets, 2, planeField)),
  };
}

export function* largeSolves(): Generator<Row> {
  const targets = nearCurve(star(), 1000, 0.1);
  const errorOf = (u: Solution): number => relativeError(u.evaluate(targets), exactAt(targets, 2, planeField));
  const [small, large] = timeByTurns(
    5,
    [6560, 65536].map((n) => () => () => solveStar(n)),
  );
  yield { work: "star, solve, 6,560 nodes", time: small, error: errorOf(solveStar(6560)) };
  yield {
    work: "star, solve, 65,536 nodes",
    time: large,
    figure: [large.least / small.least, "× 6,560 nodes"],
    error: errorOf(solveStar(65536)),
  };
  yield peakMemory("its peak memory");
  let largest!: Solution;
  const [time] = timeByTurns(2, [() => () => (largest = solveStar(524288))]);
  yield { work: "star, solve, 524,288 nodes (the limit)", time, error: errorOf(largest) };
}

export function* holes(): Generator<Row> {
  for (const count of [50, 256]) {
    // A sunflower spiral, with a source in each hole.
    const centres = Array.from({ length: count }, (_, k): Point2 => {
      const radius = 0.9 * Math.sqrt((k + 0.5) / count);
      return [radius * Math.cos(2.39996 * k), radius * Math.sin(2.39996 * k)];
    });
    const radius = 0.45 / Math.sqrt(count);
    const field = ([x, y]: Iterable<number>): number =>
      centres.reduce((sum, [a, b], k) => sum + Math.cos(k) * Math.log((x - a - radius / 3) ** 2 + (y - b) ** 2), 0);
    const curves = [circle(), ...centres.map((center) => circle({ center, radius }))];
    const conditions = curves.map((boundary, c): Condition => ({ boundary, dirichlet: c % 2 }));
    const [time] = timeByTurns(3, [() => () => solveLaplace(conditions, { tolerance: 1e-8 })]);
    const u = solveLaplace(
      curves.map((boundary) => ({ boundary, dirichlet: field })),
      { tolerance: 1e-8 },
    );
    let next = 0;
    const targets = collect(20000, () => below(curves[1 + (next++ % count)], next, -radius * logUniform(1e-10, 0.5)));
    const error = relativeError(u.evaluate(targets), exactAt(targets, 2, field));
    yield { work: `${count} holes in a disc, solve, tolerance 1e-8`, time, error };
  }
}

export function* steadyMemory(): Generator<Row> {
  let solves = 0;
  for (const total of [1000, 10000]) {
    for (; solves < total; solves++) solveLaplace({ boundary: kite(), dirichlet: planeField }).evaluate([0, 0]);
    yield heldMemory(`memory held after ${total.toLocaleString("en")} solves in one loop`);
  }
  yield peakMemory("peak memory in that loop");
  solveStar(8192).evaluate(noise(2e6));
  yield peakMemory("peak memory with 8,192 nodes and 1e6 targets");
}

export function* scaling(): Generator<Row> {
  const all = spreadInStar(2 ** 22);
  const [plain] = timeByTurns(7, [plainSum(2)]);
  for (let count = 64; count <= all.length / 2; count *= 4) {
    const [time] = timeByTurns(7, [onFreshStar((u) => u.evaluate(all.subarray(0, 2 * count)))]);
    const least = (plain.least * 512 * count) / PLAIN_PAIRS;
    yield { work: `${count} targets`, time, series: ["evaluate", count] };
    yield { work: `the plain sum, ${count} targets`, time: { ...plain, least }, series: ["plain sum", count] };
  }
  for (let n = 256; n <= 2 ** 18; n *= 4)
    yield { work: `${n} nodes`, time: timeByTurns(3, [() => () => solveStar(n)])[0], series: ["solve", n] };
}
