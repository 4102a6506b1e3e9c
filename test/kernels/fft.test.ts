import fc from "fast-check";
import { expect, test } from "vitest";
import { fft } from "../../src/numerics/fft.js";
import { onBothBackends } from "../support/backends.js";
import { range, relativeError } from "../support/measure.js";
import { noise } from "../support/random.js";

function byDefinition(data, sign, batch) {
  const n = data.length / (2 * batch);
  return data.map((_, i) => {
    const k = Math.floor(i / (2 * batch));
    let sum = 0;
    for (let j = 0, from = (i & ~1) % (2 * batch); j < n; j++, from += 2 * batch) {
      const angle = (sign * 2 * Math.PI * ((j * k) % n)) / n - (i & 1 ? Math.PI / 2 : 0);
      sum += data[from] * Math.cos(angle) - data[from + 1] * Math.sin(angle);
    }
    return sum;
  });
}

test("every length up to 130 matches the definition, in both directions and in batches", () => {
  for (const n of range(131)) {
    const [sign, batch] = [n % 2 ? 1 : -1, 1 + (n % 3)];
    const data = noise(2 * n * batch, n);
    const result = onBothBackends(() => fft(data.slice(), sign, batch));
    expect(relativeError(result, byDefinition(data, sign, batch)), `n = ${n}`).toBeLessThan(1e-14);
  }
});

test.each([256, 512, 1024, 2048, 1009])("length %i matches the definition in both directions", (n) => {
  for (const sign of [1, -1]) {
    const result = onBothBackends(() => fft(noise(2 * n), sign));
    expect(relativeError(result, byDefinition(noise(2 * n), sign, 1))).toBeLessThan(1e-14);
  }
});

test("the inverse undoes the transform at any length", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 20000 }), (n) => {
      const back = fft(fft(noise(2 * n), -1), 1).map((x) => x / n);
      expect(relativeError(back, noise(2 * n))).toBeLessThan(1e-14);
    }),
  );
});
