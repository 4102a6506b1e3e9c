import { afterEach, expect, test, vi } from "vitest";

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

function freshLibrary() {
  vi.resetModules();
  return import("../../src/index.js");
}

const saddle = ({ kite, solveLaplace }) => solveLaplace({ boundary: kite(), dirichlet: ([x, y]) => x * x - y * y });

test("importing compiles nothing, and the first use compiles once", async () => {
  const compile = vi.spyOn(WebAssembly, "Module");
  const library = await freshLibrary();
  expect(compile).not.toHaveBeenCalled();
  saddle(library);
  saddle(library);
  expect(compile).toHaveBeenCalledTimes(1);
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
  const heap = (await import("../../src/kernels/backend.js")).activeHeap();
  const [u, before] = [saddle(library), heap.byteLength];
  u.evaluate([0, 0]);
  library.solveLaplace({ boundary: library.kite(), dirichlet: ([x]) => x }, { n: 50000 });
  expect(heap.byteLength).toBeGreaterThan(before);
  expect(grow).not.toHaveBeenCalled();
  expect(u.evaluate([0.5, 0.25])[0]).toBeCloseTo(0.1875, 12);
});

test("WebAssembly memory is reused from one solve to the next", async () => {
  const library = await freshLibrary();
  const heap = (await import("../../src/kernels/backend.js")).activeHeap();
  const sizeAfter = (solves) => {
    for (let i = 0; i < solves; i++) saddle(library).evaluate([0, 0]);
    return heap.byteLength;
  };
  const settled = sizeAfter(200);
  expect(sizeAfter(400)).toBeLessThan(1.1 * settled);
});
