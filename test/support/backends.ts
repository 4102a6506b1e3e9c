import { expect } from "vitest";
import { currentBackend, useBackend } from "../../src/kernels/backend.js";
import { relativeError } from "./measure.js";

/** Checks that `compute` gives the same numbers on the kernels and on their twins, and returns the kernels'. */
export function onBothBackends(compute, tolerance = 1e-13) {
  useBackend("js");
  let twin;
  try {
    twin = compute();
  } finally {
    useBackend("wasm");
  }
  expect(currentBackend()).toBe("wasm");
  const result = compute();
  expect(relativeError(result, twin)).toBeLessThanOrEqual(tolerance);
  return result;
}
