import { afterEach, expect, test, vi } from "vitest";
import { run } from "../support/node.js";

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

function freshLibrary() {
  vi.resetModules();
  return import("../../src/index.js");
}

/** Records each new WebAssembly memory, and refuses those above a size. */
function spyOnMemories(mostPages = Infinity) {
  const { Memory } = WebAssembly;
  return vi.spyOn(WebAssembly, "Memory").mockImplementation(function (size) {
    if (size.initial > mostPages) throw new RangeError("could not allocate memory");
    return new Memory(size);
  });
}

const saddle = ({ kite, solveLaplace }, n?) =>
  solveLaplace({ boundary: kite(), dirichlet: ([x, y]) => x * x - y * y }, { n });

test("importing compiles nothing, and the first use of each dimension compiles once", async () => {
  const compile = vi.spyOn(WebAssembly, "Module");
  const library = await freshLibrary();
  expect(compile).not.toHaveBeenCalled();
  saddle(library);
  saddle(library);
  // The unpacker, and then the kernels.
  expect(compile).toHaveBeenCalledTimes(2);
  library.singleLayer(library.sphere(), 1).at([0, 0, 2]);
  expect(compile).toHaveBeenCalledTimes(4);
});

test("without WebAssembly the JavaScript back end runs, with one warning", async () => {
  const library = await freshLibrary();
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  vi.stubGlobal("WebAssembly", undefined);
  expect(saddle(library).at([0.5, 0.25])).toBeCloseTo(0.1875, 12);
  library.useBackend("wasm");
  expect(library.currentBackend()).toBe("js");
  expect(warn).toHaveBeenCalledTimes(1);
});

test("a solution outlives a switch of back end, and an unknown name changes nothing", async () => {
  const library = await freshLibrary();
  const u = saddle(library);
  library.useBackend("js");
  expect(() => library.useBackend("gpu")).toThrow(/"gpu".*"wasm" or "js"/);
  expect(library.currentBackend()).toBe("js");
  expect(u.evaluate([0.5, 0.25])[0]).toBeCloseTo(0.1875, 12);
  expect(u.withData(([x]) => x).at([0.5, 0.25])).toBeCloseTo(0.5, 12);
});

test("a large solve detaches no buffer, and smaller solutions outlive it", async () => {
  const library = await freshLibrary();
  const grow = vi.spyOn(WebAssembly.Memory.prototype, "grow");
  const u = saddle(library);
  u.evaluate([0, 0]);
  const allocate = spyOnMemories();
  saddle(library, 50000);
  expect(allocate).toHaveBeenCalled();
  expect(grow).not.toHaveBeenCalled();
  expect(u.evaluate([0.5, 0.25])[0]).toBeCloseTo(0.1875, 12);
});

test("WebAssembly memory is reused from one solve to the next", async () => {
  const library = await freshLibrary();
  const allocate = spyOnMemories();
  for (let i = 0; i < 400; i++) saddle(library).evaluate([0, 0]);
  expect(allocate.mock.calls.length).toBeLessThanOrEqual(2);
});

test("a new heap has all the room that was asked for, past the kernels' own buffers", async () => {
  const { Heap } = await import("../../src/kernels/memory.js");
  const { unpack } = await import("../../src/kernels/unpack.js");
  const instantiate = (packed, memory) =>
    new WebAssembly.Instance(new WebAssembly.Module(unpack(packed, memory)), { env: { memory } }).exports;
  const heap = new Heap(instantiate, 5e6);
  expect(heap.capacity).toBeGreaterThanOrEqual(5e6);
});

test("steps that are refused their memory run in JavaScript, with one warning, and the rest stay", async () => {
  const library = await freshLibrary();
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  spyOnMemories(128);
  expect(saddle(library, 32768).at([0.5, 0.25])).toBeCloseTo(0.1875, 12);
  expect(warn.mock.calls).toEqual([[expect.stringContaining("short of memory")]]);
  expect(library.currentBackend()).toBe("wasm");
});

test.runIf(process.platform === "linux").each([
  [16777216, "wasm"],
  [4194304, "js"],
])("with %i kB of addresses, a large solve runs on %s", async (limit, backend) => {
  const program = `import * as library from "layerpot";
    console.log((${saddle})(library, 16384).at([0.5, 0.25]).toFixed(12), library.currentBackend());`;
  const script = `ulimit -v ${limit} && exec "$0" --input-type=module --eval "$1"`;
  expect(await run("sh", ["-c", script, process.execPath, program])).toBe(`0.187500000000 ${backend}\n`);
});

test("a large heap, workspace and table are let go when a solve ends, even by an error, and small ones stay", async () => {
  const library = await freshLibrary();
  const { heapFor } = await import("../../src/kernels/backend.js");
  const { workspace } = await import("../../src/kernels/kernel.js");
  const { rootsOfUnity } = await import("../../src/numerics/fft.js");
  const held = (n) => [heapFor(0, 256 * n), workspace(4 * n).buffer, rootsOfUnity(n)];
  const survivors = (n, work) => {
    const before = held(n);
    work();
    return held(n).map((value, k) => value === before[k]);
  };
  const cancelled = () => expect(() => library.singleLayer(library.circle(), () => NaN)).toThrow(/NaN/);
  saddle(library);
  expect(survivors(4096, () => saddle(library))).toEqual([true, true, true]);
  expect(survivors(1 << 19, () => {})).toEqual([true, true, true]);
  expect(survivors(1 << 19, () => saddle(library))).toEqual([false, false, false]);
  expect(survivors(1 << 19, cancelled)).toEqual([false, false, false]);
});

test("large scratch space that no solve gives back goes at a collection after the running task", async () => {
  const program = `import { workspace } from "./dist/kernels/kernel.js";
    const isKept = () => (gc(), workspace(2 ** 21)[0] === 1);
    (() => void workspace(2 ** 21).fill(1))();
    console.log(isKept());
    setTimeout(() => console.log(isKept()));`;
  expect(await run(process.execPath, ["--expose-gc", "--input-type=module", "--eval", program])).toBe("true\nfalse\n");
});
