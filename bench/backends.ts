// WebAssembly against the JavaScript twins: each kernel, and whole jobs. A kernel's time includes copying its
// arguments in and out, and its error is the difference from its twin.

import { mushroom, solveLaplace, star, useBackend } from "layerpot";
import { backingOf } from "../dist/api/boundary.js";
import type { CurveShape } from "../dist/geometry/curves/curve.js";
import { arrange } from "../dist/geometry/curves/region.js";
import { fitSurface } from "../dist/geometry/surfaces/fit-surface.js";
import { matrixProduct } from "../dist/kernels/matrix.js";
import { cauchySum, doubleLayerMatrix, doubleLayerSum, seriesSums } from "../dist/kernels/sums2d.js";
import { layerGradientSum, layerSum } from "../dist/kernels/sums3d.js";
import { fft } from "../dist/numerics/fft.js";
import { harmonicEvaluator } from "../dist/numerics/harmonics.js";
import { factorize } from "../dist/numerics/lu.js";
import { tilt } from "../dist/numerics/rotation.js";
import { legendreAnalysis } from "../dist/kernels/harmonics.js";
import { recurrenceTable } from "../dist/numerics/harmonics.js";
import { gaussGrid, latitudeModes, nodeDirections } from "../dist/numerics/sphere-grid.js";
import { quadtreeCells } from "../dist/plane/evaluate/quadtree.js";
import { buildClusters } from "../dist/plane/multipole/clusters.js";
import { planSummation } from "../dist/plane/multipole/summation.js";
import { halvePatch, PATCH_LENGTH, SUMMARY } from "../dist/kernels/patches.js";
import { halvingMatrices } from "../dist/space/evaluate/patches.js";
import { addField, addSources, emptyExpansion, Samples, type Expansion } from "../dist/space/multipole/expansion.js";
import { Grid } from "../dist/plane/periodic/grid.js";
import { RotatedGrid } from "../dist/space/spectral/grid.js";
import {
  noise,
  relativeError,
  timeByTurns,
  timeShort,
  wasmShare,
  type Row,
  type Timing,
  type Trial,
} from "./measure.js";
import { multipoleKernels } from "./multipole.js";
import { panelKernels } from "./panel-kernels.js";
import { exactAt, nearCurve, nearSurface, planeField, spaceField, spreadInStar } from "./problems.js";
import { fill, inMushroom as throughMushroom } from "./space-problems.js";

type Work = () => ArrayLike<number>;

function compare(name: string, work: Work, time: (trials: Trial[]) => Timing[], exact?: ArrayLike<number>): Row {
  const trials = (["js", "wasm"] as const).map((backend) => () => (useBackend(backend), work));
  const [twin, kernel] = time(trials);
  const expected = exact ?? Array.from(trials[0]()());
  return {
    work: name,
    time: kernel,
    figure: [twin.least / kernel.least, "× as fast as JS"],
    error: relativeError(trials[1]()(), expected),
  };
}

function into(length: number, kernel: (out: Float64Array) => void): Work {
  const out = new Float64Array(length);
  return () => (kernel(out), out);
}

function* planeKernels(): Generator<[name: string, work: Work]> {
  const [points, weights, targets, star] = [noise(1024), noise(1024), noise(2000), noise(4)];
  yield [
    "double-layer sum, 512 × 1,000",
    into(1000, (out) => doubleLayerSum(points, weights, 512, targets, 1000, out)),
  ];
  yield ["Cauchy sum, 512 × 1,000", into(2000, (out) => cauchySum(points, weights, 512, targets, 1000, out.fill(0)))];
  yield ["K1 and K2 sums, 512", into(2, (out) => seriesSums(points, weights, 512, star, out))];
  yield ["matrix fill, 256 × 256", into(256 ** 2, (out) => doubleLayerMatrix(points, weights, 256, out))];
  const nodes = nearCurve(starCurve, 8192);
  const summation = planSummation(nodes, nodes);
  yield ["fast multipole sum, 8,192", () => summation(nodes)];
  yield ["sorting 8,192 points into clusters", () => buildClusters(nodes, 40).points];
  const grid = new Grid(arrange([backingOf("bench", "star", starCurve).shape as CurveShape], false), [512]);
  const cellNodes = { ...grid, exterior: false, sideMargin: 1e-3, roundingMargin: 0 };
  const field = { values: grid.points, atInfinity: 0, offset: 0, logs: new Float64Array(0) };
  yield ["quadtree, 512 nodes", () => quadtreeCells(cellNodes, field, 1e-12).records];
  for (const n of [1024, 4096]) {
    const data = noise(2 * n);
    yield [`FFT, ${n}`, into(2 * n, (out) => (out.set(data), fft(out, -1)))];
  }
  const matrix = noise(1024 ** 2);
  yield [
    "matrix product, 256",
    into(256 ** 2, (out) =>
      matrixProduct(256, 256, 256, matrix.subarray(0, 256 ** 2), matrix.subarray(0, 256 ** 2), out),
    ),
  ];
  const factors = matrix.slice();
  yield ["LU and solve, 1024", into(1024, (out) => (factors.set(matrix), factorize(factors, 1024)(out.fill(1))))];
}

function* spaceKernels(): Generator<[name: string, work: Work]> {
  const [sources, targets] = [noise(8 * 576), noise(4 * 500)];
  yield ["3D sum, 576 × 500", into(500, (out) => layerSum(sources, 576, targets, 500, out))];
  yield ["3D gradient sum, 576 × 500", into(1500, (out) => layerGradientSum(sources, 576, targets, 500, out))];
  const patch = noise(PATCH_LENGTH).fill(0, SUMMARY, SUMMARY + 6);
  yield ["halving a patch", into(PATCH_LENGTH, (out) => halvePatch(patch, halvingMatrices(), 1, 0, out))];
  const ball = { centre: [5, 0, 0], radius: 1 };
  const withSources = (): Expansion => {
    const expansion = emptyExpansion(ball, 12);
    addSources(expansion, sources, 12);
    return expansion;
  };
  yield ["local expansion of 576 sources, degree 12", withSources];
  const [expansion, points] = [withSources(), noise(3 * 500).map((x, i) => x / 2 + ball.centre[i % 3])];
  yield ["its values at 500 targets", into(500, (out) => addField(expansion, points, false, out.fill(0)))];
  const samples = new Samples(ball);
  for (let i = 0; i < points.length; i += 3) samples.addValue(points, i, 1 / Math.hypot(...points.subarray(i, i + 3)));
  yield ["harmonic fit of 500 samples, degree 12", () => samples.fit(12, 0).expansion.subarray(0, 12)];

  const [series, grid, modes, work] = [noise(96 ** 2), gaussGrid(96), noise(2 * 96 ** 2), noise(3 * 96)];
  const [evaluate, directions] = [harmonicEvaluator([series]), nodeDirections(gaussGrid(8))];
  yield ["harmonic evaluation, n = 96, 128 directions", () => evaluate(directions)];
  yield ["harmonic synthesis, n = 96", () => latitudeModes(series, grid, 96)];
  yield [
    "harmonic analysis, n = 96",
    into(96 ** 2, (out) =>
      legendreAnalysis(modes, 96, 96, recurrenceTable(96), grid.cosines, grid.sines, 96, out, work),
    ),
  ];
  const batch = noise(48 ** 2 * 96);
  yield ["harmonic rotation, n = 96", () => tilt(series, 1)];
  yield ["harmonic rotation, n = 48, 96 at once", into(batch.length, (out) => tilt(batch, 1, 96, out))];

  const { point } = mushroom();
  const { data } = fitSurface("surface", (theta, phi) => point([theta, phi]));
  const [weighing, summing] = [new RotatedGrid(data, 48), new RotatedGrid(data, 48, noise(48 ** 2))];
  const [mix, sums] = [Float64Array.of(1, 0, 0), new Float64Array(weighing.used)];
  yield [
    "rotated quadrature, n = 48: weights of one latitude",
    into(48 * 96 * weighing.used, (out) => weighing.weights(10, mix, out, sums)),
  ];
  yield ["rotated quadrature, n = 48: sums of one latitude", () => summing.sums(10)];
}

const starCurve = star();

export function* kernels(): Generator<Row> {
  for (const [name, work] of [...planeKernels(), ...panelKernels(), ...spaceKernels(), ...multipoleKernels()])
    yield compare(name, work, timeShort);
}

export function* wholeJobs(): Generator<Row> {
  for (const [name, n, targets] of [
    ["star, defaults, solve and 1e6 targets", undefined, spreadInStar(1e6)],
    ["the same within 1e-3 of the curve", undefined, nearCurve(starCurve, 1e6)],
    ["star, 65,536 nodes, solve and 100 targets", 65536, spreadInStar(100)],
  ] as const) {
    const work = (): Float64Array => solveLaplace({ boundary: star(), dirichlet: planeField }, { n }).evaluate(targets);
    yield compare(name, work, (trials) => timeByTurns(n ? 3 : 7, trials), exactAt(targets, 2, planeField));
    yield wasmShare("its time in WebAssembly", work);
  }
  const inMushroom = nearSurface(mushroom(), 5000);
  yield compare(
    "mushroom, defaults, solve and 5,000 targets",
    () => solveLaplace({ boundary: mushroom(), dirichlet: spaceField }).evaluate(inMushroom),
    (trials) => timeByTurns(3, trials),
    exactAt(inMushroom, 3, spaceField),
  );
  const spread = fill(1e6, throughMushroom);
  const work = (): Float64Array => solveLaplace({ boundary: mushroom(), dirichlet: spaceField }).evaluate(spread);
  yield compare(
    "the same with 1e6 targets spread through it",
    work,
    (trials) => timeByTurns(2, trials),
    exactAt(spread, 3, spaceField),
  );
  yield wasmShare("its time in WebAssembly", work);
}
