// Solves on many bodies in space. Each time includes making the surfaces.

import {
  ellipsoid,
  solveLaplace,
  sphere,
  surface,
  type Angles,
  type Point3,
  type Solution,
  type Surface,
} from "layerpot";
import { peakMemory, random, timeByTurns, type Row, type Timing } from "./measure.js";
import { PLAIN_PAIRS, plainSum } from "./plain-sum.js";
import { fill } from "./space-problems.js";

type Solved = Solution<Point3, Angles>;

const NODES = 4608;
const PASSES = "plain passes of 4608² pairs";

/** The first points of a cubic lattice, each moved by up to `jitter` along every axis. */
function lattice(count: number, step: number, jitter: number): Point3[] {
  const side = Math.ceil(Math.cbrt(count) - 1e-9);
  const at = (index: number): number => step * (Math.floor(index) % side) + jitter * (2 * random() - 1);
  return Array.from({ length: count }, (_, i) => [at(i), at(i / side), at(i / side ** 2)]);
}

/** An ellipsoid of radii 2, 1 and 1.5, turned by three angles. */
function tilted(center: Point3, angles: readonly number[]): Surface {
  return surface((theta, phi) => {
    const point = [2 * Math.sin(theta) * Math.cos(phi), Math.sin(theta) * Math.sin(phi), 1.5 * Math.cos(theta)];
    angles.forEach((angle, k) => {
      const [a, b] = [point[k], point[(k + 1) % 3]];
      point[k] = a * Math.cos(angle) - b * Math.sin(angle);
      point[(k + 1) % 3] = a * Math.sin(angle) + b * Math.cos(angle);
    });
    return [center[0] + point[0], center[1] + point[1], center[2] + point[2]];
  });
}

const potentialOf = (k: number): number => (k % 2 ? -1 : 1);

/** Conductors at 1 and −1 by turns. The error is harmonic, so it peaks on them, where the values are known. */
function conductors(
  make: () => Surface[],
  runs: number,
  tolerance?: number,
): { time: Timing; passes: number; error: number; u: Solved } {
  let bodies: Surface[] = [];
  let u!: Solved;
  const solve = (): void => {
    bodies = make();
    u = solveLaplace(
      bodies.map((boundary, k) => ({ boundary, dirichlet: potentialOf(k) })),
      { side: "exterior", tolerance },
    );
  };
  const [plain, time] = timeByTurns(runs, [plainSum(3), () => solve]);
  const each = Math.ceil(20000 / bodies.length);
  const values = u.evaluate(
    bodies.flatMap((body) =>
      Array.from({ length: each }, () => body.point([Math.acos(2 * random() - 1), 2 * Math.PI * random()])),
    ),
  );
  const error = values.reduce(
    (most, value, i) => Math.max(most, Math.abs(value - potentialOf(Math.floor(i / each)))),
    0,
  );
  return { time, passes: time.least / ((plain.least / PLAIN_PAIRS) * NODES ** 2), error, u };
}

function* evaluationRow(work: string, solve: () => Solved, low: number, high: number): Generator<Row> {
  const at = (): number => low + (high - low) * random();
  const targets = fill(1e6, () => [at(), at(), at()]);
  const trial = (): (() => unknown) => {
    const u = solve();
    return () => u.evaluate(targets);
  };
  const [plain, time] = timeByTurns(2, [plainSum(3), trial]);
  yield { work, time, figure: [time.least / ((plain.least / PLAIN_PAIRS) * NODES * 1e6), "× the plain sum"] };
}

export function* manyBodies(): Generator<Row> {
  const pair = (gap: number) => (): Surface[] =>
    [-1, 1].map((sign) => sphere({ center: [0.6 * sign * (1 + gap / 2), 0, 0.8 * sign * (1 + gap / 2)] }));
  const spheres = (centres: Point3[]) => (): Surface[] => centres.map((center) => sphere({ center }));
  const places = lattice(27, 4.5, 0).map((center) => ({ center, angles: [0, 1, 2].map(() => 2 * Math.PI * random()) }));
  const jobs: [string, () => Surface[], number | undefined, [number, number]?][] = [
    ["two spheres 0.1 apart", pair(0.1), undefined, [-2.5, 2.5]],
    ["two spheres 0.01 apart", pair(0.01), undefined],
    [
      "two 2:1:1.5 ellipsoids 0.2 apart",
      () => [-1.1, 1.1].map((y) => ellipsoid({ center: [0, y, 0], radii: [2, 1, 1.5] })),
      1e-4,
    ],
    [
      "27 tilted 2:1:1.5 ellipsoids, 4.5 between centres",
      () => places.map(({ center, angles }) => tilted(center, angles)),
      1e-4,
      [-2, 11],
    ],
    ["100 spheres, a radius or more apart", spheres(lattice(100, 3.2, 0.1)), 1e-4, [-1, 14]],
  ];
  let last!: Timing;
  for (const [name, make, tolerance, box] of jobs) {
    const { time, passes, error, u } = conductors(make, 3, tolerance);
    yield {
      work: `${name}, ${tolerance ? "at 1e-4" : "default tolerance"}, n = ${u.n}`,
      time: (last = time),
      figure: [passes, PASSES],
      error,
    };
    if (box) yield* evaluationRow("1e6 targets among them", () => conductors(make, 1, tolerance).u, ...box);
  }
  const { time, error } = conductors(spheres(lattice(1000, 3.2, 0.1)), 2, 1e-4);
  yield { work: "1,000 such spheres", time, figure: [time.least / last.least, "× 100 spheres"], error };
  yield peakMemory("peak memory");
}
