// Problems on graded panels: corners, narrow places, materials and lift. Each time includes making the shapes.

import {
  capacitanceMatrix,
  circle,
  curveThrough,
  ellipse,
  flowPast,
  polygon,
  rectangle,
  segment,
  solveLaplace,
  type CapacitanceOptions,
  type Flow,
  type Outline,
  type Point2,
  type Solution,
} from "layerpot";
import { peakMemory, random, relativeError, timeByTurns, type Row, type Trial } from "./measure.js";
import { PLAIN_PAIRS, plainSum } from "./plain-sum.js";
import { below, collect, exactAt, logUniform } from "./problems.js";

/** A plain job is the plain sum of 512 nodes at a million targets. */
const PAIRS_IN_A_JOB = 512e6;

/** Times a trial by turns with the plain sum, and hands its last result to `errorOf`. */
export function inPlainJobs<R>(work: string, runs: number, setUp: () => () => R, errorOf?: (result: R) => number): Row {
  let result: R | undefined;
  const trial: Trial = () => {
    result = undefined;
    const run = setUp();
    return () => (result = run());
  };
  const [plain, time] = timeByTurns(runs, [plainSum(2), trial]);
  const jobs = time.least / ((plain.least * PAIRS_IN_A_JOB) / PLAIN_PAIRS);
  return { work, time, figure: [jobs, "plain jobs"], error: errorOf?.(result!) };
}

const xSquared = ([x]: Iterable<number>): number => x * x;
const lShape = (): Outline => polygon([0, 0, 2, 0, 2, 1, 1, 1, 1, 2, 0, 2]);
export const solveL = (tolerance?: number): Solution =>
  solveLaplace({ boundary: lShape(), dirichlet: xSquared }, { tolerance });

function* targetsInL(): Generator<Row> {
  const [boundary, finer] = [lShape(), solveL(1e-13)];
  const inside = ([x, y]: Point2): Point2 | false =>
    Math.min(x, y) > 0 && Math.min(x, y) < 1 && Math.max(x, y) < 2 && [x, y];
  for (const [name, draw] of [
    ["spread over it", () => inside([2 * random(), 2 * random()])],
    ["within 1e-3 of an edge", () => inside(below(boundary, 2 * Math.PI * random(), logUniform(1e-12, 1e-3)))],
  ] as const) {
    const targets = collect(1e6, draw);
    const onFreshSolution = (): (() => Float64Array) => {
      const u = solveL();
      return () => u.evaluate(targets);
    };
    yield inPlainJobs(`L-shape, 1e6 targets ${name} (against a solve at 1e-13)`, 7, onFreshSolution, (values) =>
      relativeError(values, finer.evaluate(targets)),
    );
  }
}

/** Unit circles at ∓1 are the levels of log |(z + f) / (z − f)|, with foci ±f. */
function nearlyTouching(gap: number): Row {
  const [left, right] = [-1, 1].map((sign): Point2 => [sign * (1 + gap / 2), 0]);
  const half = right[0] - 1;
  const focus = Math.sqrt(half * (2 + half));
  const exact = ([x, y]: Float64Array): number =>
    Math.log1p((4 * x * focus) / ((x - focus) ** 2 + y * y)) / (2 * Math.asinh(focus));
  const targets = collect(2000, () => {
    const y = logUniform(1e-6, 1);
    return [(2 * random() - 1) * (half + (y * y) / 2), y];
  });
  const solve = (): Solution =>
    solveLaplace(
      [left, right].map((center) => ({ boundary: circle({ center }), dirichlet: Math.sign(center[0]) })),
      { side: "exterior", tolerance: 1e-6 },
    );
  return inPlainJobs(
    `two circles ${gap} of a radius apart, tolerance 1e-6`,
    7,
    () => solve,
    (u) => relativeError(u.evaluate(targets), exactAt(targets, 2, exact)),
  );
}

/** Outside the ellipse z = cos t + ib sin t, the data x give Re 1/w, where 2z = (1 + b) w + (1 − b) / w. */
function thinEllipse(b: number): Row {
  const places = Array.from({ length: 2000 }, () => [1 + logUniform(1e-9, 1), 2 * Math.PI * random()]);
  const targets = places.flatMap(([r, t]) => [
    (((1 + b) * r + (1 - b) / r) * Math.cos(t)) / 2,
    (((1 + b) * r - (1 - b) / r) * Math.sin(t)) / 2,
  ]);
  const solve = (): Solution =>
    solveLaplace({ boundary: ellipse({ radii: [1, b] }), dirichlet: ([x]) => x }, { side: "exterior" });
  return inPlainJobs(
    `exterior of a ${1 / b}:1 ellipse, defaults`,
    7,
    () => solve,
    (u) =>
      relativeError(
        u.evaluate(targets),
        places.map(([r, t]) => Math.cos(t) / r),
      ),
  );
}

export function* corners(): Generator<Row> {
  // The value is from Trefethen's laplace.m.
  yield inPlainJobs(
    "L-shape, solve, defaults (against the published u(0.99, 0.99))",
    15,
    () => solveL,
    (u) => relativeError([u.at([0.99, 0.99])], [1.0267919261073]),
  );
  yield* targetsInL();
  yield nearlyTouching(1e-7);
  yield thinEllipse(1e-3);
}

/**
 * An island with capes and inlets on every scale. Its log radius is a random series whose terms fall as k^−1.3, so the
 * outline has dimension 1.2, near that of real coasts, and its vertices are at uneven steps.
 */
function island(count: number): Point2[] {
  const phases = Array.from({ length: count >> 1 }, () => 2 * Math.PI * random());
  return Array.from({ length: count }, (_, j) => {
    const angle = (2 * Math.PI * (j + 0.9 * random())) / count;
    const radius = Math.exp(
      phases.reduce((sum, phase, k) => sum + 0.2 * (k + 2) ** -1.3 * Math.cos((k + 2) * angle + phase), 0),
    );
    return [1.3 * radius * Math.cos(angle), radius * Math.sin(angle)];
  });
}

/** The error is harmonic, so it peaks on the boundary, where the data are the exact solution. */
export function* coastline(): Generator<Row> {
  let smaller: number | undefined;
  for (const count of [1154, 11540]) {
    const vertices = island(count);
    const solve = (): Solution =>
      solveLaplace({ boundary: polygon(vertices), dirichlet: xSquared }, { tolerance: 1e-6 });
    const targets = collect(5000, () => {
      const k = Math.floor(count * random());
      const share = random() < 0.5 ? random() : logUniform(1e-9, 1);
      return vertices[k].map((x, i) => x + share * (vertices[(k + 1) % count][i] - x));
    });
    const name = `a coastline of ${count.toLocaleString("en")} vertices, x², tolerance 1e-6`;
    const row = inPlainJobs(
      name,
      smaller ? 1 : 3,
      () => solve,
      (u) => relativeError(u.evaluate(targets), exactAt(targets, 2, xSquared)),
    );
    yield row;
    if (smaller) yield { work: "its time", figure: [row.figure![0] / smaller, "× 1,154 vertices"] };
    yield peakMemory("its peak memory");
    smaller = row.figure![0];
  }
}

function microstrip(tolerance?: number): number[] {
  return capacitanceMatrix([segment([-0.9, 1], [0.9, 1])], {
    enclosure: rectangle({ center: [0, 1.5], size: [6, 3] }),
    materials: [{ boundary: rectangle({ center: [0, 0.5], size: [6, 1] }), permittivity: 4.4 }],
    tolerance,
  })[0];
}

/** Two rows of eight thick traces, which rest on the interfaces of three layers in a box. */
function board(): { traces: Outline[] } & Required<Pick<CapacitanceOptions, "enclosure" | "materials">> {
  return {
    traces: Array.from({ length: 16 }, (_, k) =>
      rectangle({ center: [2 * (k % 8) - 7.25 + 0.5 * (k >> 3), 1.1 + (k >> 3)], size: [1, 0.2] }),
    ),
    enclosure: rectangle({ center: [0, 2], size: [20, 4] }),
    materials: [4.4, 3.5, 2.2].map((permittivity, k) => ({
      boundary: rectangle({ center: [0, k + 0.5], size: [20, 1] }),
      permittivity,
    })),
  };
}

function* matrixOfTraces(): Generator<Row> {
  const matrix = (tolerance: number): number[] => {
    const { traces, ...rest } = board();
    return capacitanceMatrix(traces, { ...rest, tolerance }).flat();
  };
  const column = (): number[] => {
    const { traces, enclosure, materials } = board();
    const walls = [...traces, enclosure].map((boundary, k) => ({ boundary, dirichlet: Number(k === 0) }));
    const u = solveLaplace([...walls, ...materials], { tolerance: 1e-6 });
    return traces.map((_, k) => u.flux(k));
  };
  const finer = matrix(1e-8);
  const name = "16 × 16 matrix of thick traces in three layers, tolerance 1e-6 (against a solve at 1e-8)";
  const all = inPlainJobs(
    name,
    3,
    () => () => matrix(1e-6),
    (entries) => relativeError(entries, finer),
  );
  const one = inPlainJobs(
    "one column of it, by `solveLaplace`",
    3,
    () => column,
    (entries) => relativeError(entries, finer.slice(0, 16)),
  );
  yield* [all, one, { work: "the matrix's time", figure: [all.figure![0] / one.figure![0], "× one column"] }];
}

/** The NACA 2412 section at 3°, from 61 points that run from one corner of its blunt base to the other. */
export function wing(tolerance: number): Flow {
  const points = Array.from({ length: 61 }, (_, j): Point2 => {
    const x = (1 + Math.cos((Math.PI * j) / 30)) / 2;
    const half =
      Math.sign(30 - j) * 0.6 * (0.2969 * Math.sqrt(x) - x * (0.126 + x * (0.3516 - x * (0.2843 - 0.1015 * x))));
    const bend = 0.02 / (x < 0.4 ? 0.4 : 0.6) ** 2;
    const slope = Math.atan(2 * bend * (0.4 - x));
    return [x - half * Math.sin(slope), 0.02 - bend * (x - 0.4) ** 2 + half * Math.cos(slope)];
  });
  const velocity: Point2 = [Math.cos(Math.PI / 60), Math.sin(Math.PI / 60)];
  return flowPast(curveThrough(points, { corners: [0, 60] }), { velocity, circulation: "kutta", tolerance });
}

export function* materials(): Generator<Row> {
  // The capacitance, to 11 digits, is from an independent single-layer solve.
  for (const [name, tolerance] of [
    ["tolerance 1e-6", 1e-6],
    ["defaults", undefined],
  ] as const)
    yield inPlainJobs(
      `shielded microstrip, ${name}`,
      15,
      () => () => microstrip(tolerance),
      (entries) => relativeError(entries, [13.681465729]),
    );
  yield* matrixOfTraces();
  const name = "61-point airfoil with the Kutta condition, tolerance 1e-6 (its lift against a solve at 1e-10)";
  yield inPlainJobs(
    name,
    15,
    () => () => wing(1e-6),
    (flow) => relativeError([flow.circulation()], [wing(1e-10).circulation()]),
  );
}
