import { execFile } from "node:child_process";
import { getEventListeners } from "node:events";
import { promisify } from "node:util";
import { Worker } from "node:worker_threads";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { circle, doubleLayer, ellipsoid, InputError, kite, solveLaplace, sphere, useBackend } from "../src/index.js";
import { createPool, type Pool } from "../src/pool.js";
import type { Task } from "../src/pool/protocol.js";
import { serve } from "../src/pool/worker.js";
import { run } from "./support/node.js";

const plane = solveLaplace({ boundary: kite(), dirichlet: ([x, y]) => x * x - y * y });
/** Enough points for several chunks, all inside the kite. */
const points = scattered(2, 50_000, 0.5);
const exact = mapPoints(points, 2, (x, y) => [x * x - y * y]);

function scattered(dimension: number, count: number, radius: number): Float64Array {
  return Float64Array.from({ length: dimension * count }, (_, i) => radius * Math.sin(i * i));
}

function mapPoints(flat: Float64Array, dimension: number, f: (...point: number[]) => number[]): number[] {
  return Array.from({ length: flat.length / dimension }, (_, i) =>
    f(...flat.subarray(dimension * i, dimension * (i + 1))),
  ).flat();
}

function expectClose(actual: Float64Array, expected: readonly number[], tolerance = 1e-10): void {
  expect(actual.length).toBe(expected.length);
  expect(actual.reduce((worst, value, i) => Math.max(worst, Math.abs(value - expected[i])), 0)).toBeLessThan(tolerance);
}

const posted = vi.spyOn(Worker.prototype, "postMessage");
const tasks = (): Task[] => posted.mock.calls.map(([task]) => task);
const workers = (): Worker[] => [...new Set(posted.mock.contexts as Worker[])];

let pool: Pool;
beforeEach(() => {
  posted.mockClear();
  pool = createPool({ workers: 2 });
});
afterEach(async () => {
  useBackend("wasm");
  vi.unstubAllEnvs();
  await pool.close();
});

describe("results", () => {
  test("overlapping calls give the values and gradients of solutions in 2D and 3D", async () => {
    const space = solveLaplace({ boundary: ellipsoid({ radii: [1, 1.2, 0.9] }), dirichlet: ([x, y, z]) => x * y + z });
    const inSpace = scattered(3, 300, 0.5);
    const results = await Promise.all([
      pool.evaluate(plane, points),
      pool.evaluate(space, inSpace),
      pool.gradient(plane, points),
      pool.gradient(space, inSpace),
    ]);
    expectClose(results[0], exact);
    expectClose(
      results[1],
      mapPoints(inSpace, 3, (x, y, z) => [x * y + z]),
      1e-5,
    );
    expectClose(
      results[2],
      mapPoints(points, 2, (x, y) => [2 * x, -2 * y]),
    );
    expectClose(
      results[3],
      mapPoints(inSpace, 3, (x, y) => [y, x, 1]),
      1e-4,
    );
    expect(workers()).toHaveLength(2);
  });

  test("a potential is evaluated inside, on and outside its boundary", async () => {
    expectClose(await pool.evaluate(doubleLayer(circle(), 1), [0.3, 0, 0, 1, 2, 2]), [-1, -0.5, 0]);
    expectClose(await pool.evaluate(doubleLayer(sphere(), 1), [0.3, 0, 0, 0, 1, 0, 2, 2, 2]), [-1, -0.5, 0], 1e-6);
  });

  test("a list of points gives NaN only where a point is outside or not finite", async () => {
    const values = await pool.evaluate(plane, [
      [9, 9],
      [0.5, 0],
      [NaN, 0],
    ]);
    expect([...values]).toEqual([NaN, expect.closeTo(0.25, 10), NaN]);
  });

  test("no points need no worker", async () => {
    const onProgress = vi.fn();
    expect(await pool.gradient(plane, [], { onProgress })).toEqual(new Float64Array(0));
    expect(onProgress.mock.calls).toEqual([[1]]);
    expect(workers()).toEqual([]);
  });

  test("the points stay the caller's, and may change once the call has returned", async () => {
    const mine = points.slice();
    const pending = pool.evaluate(plane, mine);
    mine.fill(7);
    expectClose(await pending, exact);
    await pool.evaluate(plane, mine);
    expect(mine.filter((x) => x === 7)).toHaveLength(points.length);
  });

  test.each([true, false])("targets in several blocks come back in their places, with copy: %s", async (copy) => {
    const ball = solveLaplace({ boundary: sphere(), dirichlet: ([x, y, z]) => x + 2 * y + 3 * z });
    // Points that are not finite cost nothing, so only one in a hundred is.
    const many = scattered(3, 140_000, 0.5).map((x, i) => (i % 300 < 3 ? x : NaN));
    const values = await pool.evaluate(ball, many, { copy });
    expect(values.filter(Number.isNaN).length).toBe(138_600);
    expectClose(
      values.filter((_, i) => i % 100 === 0),
      mapPoints(many.filter(Number.isFinite), 3, (x, y, z) => [x + 2 * y + 3 * z]),
      1e-6,
    );
    const flat = scattered(2, 140_000, 0.5);
    const list = Array.from({ length: 140_000 }, (_, i) => [flat[2 * i], flat[2 * i + 1]] as const);
    for (const given of [list, Array.from(flat)])
      expectClose(
        await pool.gradient(plane, given, { copy }),
        mapPoints(flat, 2, (x, y) => [2 * x, -2 * y]),
      );
  });

  test("with copy: false, points are read as the work goes, and a bad one is named by its index", async () => {
    const list = Array.from({ length: 300_000 }, () => [0, 0]);
    const last = vi.fn(() => "far");
    Object.defineProperty(list, 299_999, { get: last });
    const call = pool.evaluate(plane, list as never, { copy: false });
    expect(last).not.toHaveBeenCalled();
    await expect(call).rejects.toThrow(InputError);
    await expect(call).rejects.toThrow('points[299999] is "far"');
  });

  test("with copy: false, points that shrink during the call are refused", async () => {
    const list = [0, 0, 0.5, 0];
    const call = pool.evaluate(plane, list, { copy: false });
    list.length = 2;
    await expect(call).rejects.toThrow("points changed during the call");
  });

  test("workers use the back end that was current at the call", async () => {
    const solve = () => solveLaplace({ boundary: kite(), dirichlet: ([x]) => Math.exp(x) });
    const few = points.subarray(0, 400);
    const seen: Float64Array[] = [];
    for (const backend of ["js", "wasm"] as const) {
      const u = solve();
      useBackend(backend);
      seen.push(u.evaluate(few));
      const pending = pool.evaluate(u, few);
      useBackend("wasm");
      expect(await pending).toEqual(seen.at(-1));
    }
    expect(tasks().map(({ backend }) => backend)).toEqual(["js", "wasm"]);
  });
});

describe("what workers are sent", () => {
  test("a solution goes to each worker once", async () => {
    await pool.evaluate(plane, points);
    await pool.gradient(plane, points);
    expect(tasks().length).toBeGreaterThan(10);
    expect(tasks().filter(({ snapshots }) => snapshots)).toHaveLength(2);
  });

  test("a worker holds the eight solutions that it used last", async () => {
    const constants = Array.from({ length: 20 }, (_, k) => plane.withData(k));
    for (const [k, u] of constants.entries()) {
      expectClose(await pool.evaluate(u, [0, 0]), [k]);
      expectClose(await pool.evaluate(plane, [0.5, 0]), [0.25]);
    }
    expect(new Set(tasks().map(({ slot }) => slot)).size).toBe(8);
    expect(tasks().filter(({ snapshots }) => snapshots)).toHaveLength(21);
    for (const [k, u] of [...constants.entries()].reverse()) expectClose(await pool.evaluate(u, [0, 0]), [k]);
  });
});

describe("progress and cancelling", () => {
  const reason = new Error("enough");

  test("progress rises to 1", async () => {
    const fractions: number[] = [];
    await pool.evaluate(plane, points, { onProgress: (fraction) => fractions.push(fraction) });
    expect(fractions.length).toBeGreaterThan(3);
    expect(fractions).toEqual([...new Set(fractions)].sort((a, b) => a - b));
    expect(fractions.at(-1)).toBe(1);
  });

  test("throwing from onProgress cancels that call alone", async () => {
    const onProgress = vi.fn(() => {
      throw reason;
    });
    const cancelled = pool.evaluate(plane, points, { onProgress });
    const other = pool.evaluate(plane, points);
    await expect(cancelled).rejects.toBe(reason);
    expectClose(await other, exact);
    expect(onProgress).toHaveBeenCalledOnce();
  });

  test("aborting rejects before any worker answers, and no more chunks go out", async () => {
    const controller = new AbortController();
    const onProgress = vi.fn();
    posted.mockImplementationOnce(function (this: Worker, ...message) {
      queueMicrotask(() => controller.abort(reason));
      this.postMessage(...message);
    });
    await expect(pool.gradient(plane, points, { signal: controller.signal, onProgress })).rejects.toBe(reason);
    posted.mockClear();
    expectClose(await pool.evaluate(plane, points), exact);
    expect(tasks().filter(({ gradients }) => gradients)).toEqual([]);
    expect(onProgress).not.toHaveBeenCalled();
  });

  test("a signal that is aborted already starts nothing", async () => {
    await expect(pool.evaluate(plane, points, { signal: AbortSignal.abort(reason) })).rejects.toBe(reason);
    expect(workers()).toEqual([]);
  });

  test("calls that share a signal share one listener, which lasts until the last is done", async () => {
    const { signal } = new AbortController();
    const calls = [[], points, points].map((some) => pool.evaluate(plane, some, { signal }));
    expect(getEventListeners(signal, "abort")).toHaveLength(1);
    await Promise.all(calls);
    expect(getEventListeners(signal, "abort")).toHaveLength(0);
  });
});

describe("the life of workers", () => {
  test("a worker that dies rejects its call, and the next call gets a new one", async () => {
    posted.mockImplementationOnce(function (this: Worker) {
      void this.terminate();
    });
    const doomed = pool.evaluate(plane, points);
    await expect(doomed).rejects.toThrow(/pool.evaluate: a worker failed. It exited with code/);
    expectClose(await pool.evaluate(plane, points), exact);
    expect(workers()).toHaveLength(3);
  });

  test("an answer that cannot be read rejects its call, and the pool goes on", async () => {
    posted.mockImplementationOnce(function (this: Worker) {
      this.emit("messageerror", new Error("out of memory"));
    });
    await expect(pool.evaluate(plane, points)).rejects.toThrow("Its answer could not be read");
    expectClose(await pool.evaluate(plane, points), exact);
  });

  test("a worker that cannot read its task throws, which its pool hears", () => {
    const { port1 } = new MessageChannel();
    serve(port1);
    expect(port1.onmessageerror).toThrow("could not read the task");
    port1.close();
  });

  test("workers that die while idle are replaced", async () => {
    await pool.evaluate(plane, points);
    await Promise.all(workers().map((worker) => worker.terminate()));
    expectClose(await pool.evaluate(plane, points), exact);
  });

  test("a worker that fails to start rejects with the cause", async () => {
    vi.stubEnv("NODE_OPTIONS", "--require ./no-such-preload.cjs");
    await expect(pool.evaluate(plane, points)).rejects.toMatchObject({ cause: { code: "MODULE_NOT_FOUND" } });
    vi.unstubAllEnvs();
    expectClose(await pool.evaluate(plane, [0.5, 0]), [0.25]);
  });

  test("closing lets calls finish, ends the workers and refuses later calls", async () => {
    const pending = pool.evaluate(plane, points);
    const closing = Promise.all([pool.close(), pool.close()]);
    await expect(pool.evaluate(plane, points)).rejects.toThrow(/the pool is closed/);
    await closing;
    expectClose(await pending, exact);
    expect(workers().map(({ threadId }) => threadId)).toEqual([-1, -1]);
  });

  async function runWithoutClosing(flags: string[], env = {}): Promise<{ stdout: string; stderr: string }> {
    const program = `
      import { circle, solveLaplace } from "layerpot";
      import { createPool } from "layerpot/pool";
      const u = solveLaplace({ boundary: circle(), dirichlet: ([x]) => x });
      const pool = createPool();
      for (const x of [0.25, 0.5]) console.log((await pool.evaluate(u, [x, 0]))[0].toFixed(9));`;
    const options = { env: { ...process.env, ...env }, timeout: 60_000 };
    return promisify(execFile)(process.execPath, [...flags, "--eval", program], options);
  }
  const printed = "0.250000000\n0.500000000\n";

  test("Node stays alive for a busy pool and exits with an idle one", async () => {
    expect(await runWithoutClosing(["--input-type=module"])).toEqual({ stdout: printed, stderr: "" });
  });

  test("the pool runs where import() does not and a page is simulated, as in Jest", async () => {
    const program = `
      const sandbox = { process, document: {}, performance, setTimeout, TextDecoder };
      const lp = vm.runInNewContext(fs.readFileSync("dist/layerpot.global.js", "utf8") + ";layerpot", sandbox);
      const u = lp.solveLaplace({ boundary: lp.circle(), dirichlet: ([x]) => x });
      lp.createPool().evaluate(u, [0.25, 0, 0.5, 0]).then((values) => values.forEach((x) => console.log(x.toFixed(9))));`;
    expect(await run(process.execPath, ["--eval", program])).toBe(printed);
  });

  test("without WebAssembly there is one warning in all", async () => {
    const { stdout, stderr } = await runWithoutClosing(["--jitless"], { NODE_OPTIONS: "--input-type=module" });
    expect(stdout).toBe(printed);
    expect(stderr.match(/layerpot: WebAssembly/g)).toHaveLength(1);
  });
});

describe("bad arguments", () => {
  test.each([0, 1.5, 257, "2", null])("workers: %s", (workers) => {
    expect(() => createPool({ workers } as never)).toThrow(InputError);
  });

  test.each<[string, unknown[]]>([
    ["u is an object", [{ ...plane }, [0, 0]]],
    ["u is undefined", []],
    ["multiple of 2", [plane, [0, 0, 0]]],
    ["points[0] is [0, 0, 0]", [plane, [[0, 0, 0]]]],
    ["signal is an object", [plane, [0, 0], { signal: new AbortController() }]],
    ["signal is null", [plane, [0, 0], { signal: null }]],
    ["onProgress is 1", [plane, [0, 0], { onProgress: 1 }]],
    ["copy is 0", [plane, [0, 0], { copy: 0 }]],
    ["length 3", [plane, [0, 0, 0], { copy: false }]],
    ["points is null", [plane, null, { copy: false }]],
    ['"method" is unknown', [plane, [0, 0], { method: "auto" }]],
  ])("%s", async (message, given) => {
    const call = pool.gradient(...(given as Parameters<Pool["gradient"]>));
    await expect(call).rejects.toThrow(InputError);
    await expect(call).rejects.toThrow(message);
  });
});
