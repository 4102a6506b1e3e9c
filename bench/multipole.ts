// The fast multipole method in space: one sum over points, products between shells, and its kernel.

import { Coupling, SourceField, type Group, type Shell, type Swarm } from "../dist/space/multipole/sums.js";
import { noise, relativeError, timeByTurns, type Row } from "./measure.js";
import { PLAIN_PAIRS, plainSum } from "./plain-sum.js";

const PRECISION = 1e-6;

/** Points spread evenly over a unit sphere, on a golden spiral. */
function onSphere(count: number, x = 0): Swarm {
  const points = new Float64Array(3 * count);
  for (let i = 0; i < count; i++) {
    const z = 1 - (2 * i + 1) / count;
    const [radius, phi] = [Math.sqrt(1 - z * z), Math.PI * (3 - Math.sqrt(5)) * i];
    points.set([x + radius * Math.cos(phi), radius * Math.sin(phi), z], 3 * i);
  }
  return { points };
}

/** Unit shells on a cubic lattice. */
function lattice(count: number, step: number, degrees: number): Shell[] {
  const side = Math.ceil(Math.cbrt(count) - 1e-9);
  const at = (index: number): number => step * (Math.floor(index) % side);
  return Array.from({ length: count }, (_, i) => ({
    centre: [at(i), at(i / side), at(i / side ** 2)],
    radius: 1,
    degrees,
  }));
}

/** Plans the product of the groups with each other. */
function product(groups: readonly Group[], precision: number): () => Float64Array {
  const coupling = new Coupling(groups, groups, precision);
  const strengths = groups.map((group) => noise("points" in group ? group.points.length / 3 : group.degrees ** 2));
  return () => coupling.apply(strengths, true)[0].slope;
}

export function* multipoleSums(): Generator<Row> {
  const swarm = onSphere(1e5);
  const { points } = swarm;
  const charges = noise(1e5);
  let values!: Float64Array;
  const sum = (): unknown => (values = new SourceField([swarm], [charges], PRECISION).evaluate(points, false));
  const [plain, time] = timeByTurns(5, [plainSum(3), () => sum]);
  const checked = Array.from({ length: 100 }, (_, k) => 997 * k);
  const exact = checked.map((i) =>
    charges.reduce((total, q, j) => {
      const square = [0, 1, 2].reduce((own, k) => own + (points[3 * i + k] - points[3 * j + k]) ** 2, 0);
      return i === j ? total : total + q / Math.sqrt(square);
    }, 0),
  );
  yield {
    work: "one multipole sum, 1e5 points on a sphere, at 1e-6, with its planning",
    time,
    figure: [time.least / ((plain.least / PLAIN_PAIRS) * 4608 ** 2), "plain passes of 4608² pairs"],
    error: relativeError(
      checked.map((i) => values[i]),
      exact,
    ),
  };

  for (const [name, count, step, degrees, precision] of [
    ["two shells of 50 degrees, 0.1 apart", 2, 2.1, 50, 1e-12],
    ["two of 150 degrees, 0.01 apart", 2, 2.01, 150, 1e-12],
    ["100 of 12 degrees, 1 apart, at 1e-6", 100, 3, 12, PRECISION],
    ["1,000 of them", 1000, 3, 12, PRECISION],
    ["8,000 of them", 8000, 3, 12, PRECISION],
  ] as const) {
    const work = product(lattice(count, step, degrees), precision);
    const [time] = timeByTurns(count > 100 ? 3 : 15, [() => work]);
    yield { work: `one product, ${name}`, time, figure: [(1e3 * time.least) / count, "ms a shell"] };
  }
}

/** For the table of kernels against their twins. */
export function* multipoleKernels(): Generator<[name: string, work: () => Float64Array]> {
  yield ["translations between 27 shells of 12 degrees", product(lattice(27, 3, 12), PRECISION)];
  yield ["multipole sum between two swarms of 2,000", product([onSphere(2000), onSphere(2000, 2.5)], PRECISION)];
}
