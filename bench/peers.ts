// LU and FFT against other libraries. Each error is the difference from the peer's result.

import { execFileSync, spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { fft } from "../dist/numerics/fft.js";
import { factorize } from "../dist/numerics/lu.js";
import { noise, relativeError, summarize, timeByTurns, timeShort, type Row, type Timing } from "./measure.js";

// Importing CommonJS makes Node grow a WebAssembly memory, which would slow the JavaScript that is timed here.
const require = createRequire(import.meta.url);
const FFT: typeof import("fft.js") = require("fft.js");
const { LuDecomposition, Matrix }: typeof import("ml-matrix") = require("ml-matrix");

/** Without `coreType`, OpenBLAS picks its best kernel for this processor. */
function againstOpenBlas(time: Timing, coreType?: string): Row {
  const env = { ...process.env, OPENBLAS_NUM_THREADS: "1", OPENBLAS_CORETYPE: coreType, OPENBLAS_L2_SIZE: undefined };
  const words = execFileSync("build/openblas", { encoding: "utf8", env }).split(" ");
  return {
    work: `LU, 1024, against one thread of OpenBLAS, ${words.pop()} kernel`,
    time,
    figure: [summarize(words.map(Number)).least / time.least, "× as fast"],
  };
}

function nativeRows(time: Timing): Row[] {
  if (spawnSync("cc", ["-O2", "bench/openblas.c", "-o", "build/openblas", "-lopenblas"]).status !== 0)
    return [{ work: "LU, 1024, against OpenBLAS: skipped, since it needs cc and libopenblas-dev" }];
  const best = againstOpenBlas(time);
  const usesAvx512 = /SkylakeX|Cooperlake|Sapphire/.test(best.work);
  return usesAvx512 ? [best, againstOpenBlas(time, "Haswell")] : [best];
}

export function* peers(): Generator<Row> {
  const entries = noise(1024 ** 2);
  const matrix = Matrix.from1DArray(1024, 1024, entries);
  const ours = (): (() => unknown) => {
    const copy = entries.slice();
    return () => factorize(copy, 1024);
  };
  const [theirs, ...times] = timeByTurns(5, [() => () => new LuDecomposition(matrix), ours, ours, ours]);
  const time = times.reduce((best, next) => (next.least < best.least ? next : best));
  const solution = new Float64Array(1024).fill(1);
  factorize(entries.slice(), 1024)(solution);
  yield {
    work: "LU, 1024, against `ml-matrix`",
    time,
    figure: [theirs.least / time.least, "× as fast"],
    error: relativeError(solution, new LuDecomposition(matrix).solve(Matrix.ones(1024, 1)).to1DArray()),
  };
  yield* nativeRows(time);

  for (const n of [1024, 4096]) {
    const [data, out] = [noise(2 * n), new Float64Array(2 * n)];
    // fft.js is fastest on the plain arrays that it makes itself.
    const plan = new FFT(n);
    const [input, output] = [plan.createComplexArray(), plan.createComplexArray()];
    data.forEach((value, i) => (input[i] = value));
    const [own, peer] = timeShort([
      () => () => (out.set(data), fft(out, -1)),
      () => () => plan.transform(output, input),
    ]);
    yield {
      work: `FFT, ${n}, against \`fft.js\``,
      time: own,
      figure: [peer.least / own.least, "× as fast"],
      error: relativeError(out, output),
    };
  }
}
