import { smoothFft } from "../fft";
import { at } from "../simd";
import { blank, expectNear, roots } from "./support";

describe("FFT", () => {
  test("a wave becomes a spike at every radix", () => {
    const lengths = [2, 3, 4, 5, 8, 60, 120, 256, 512];
    for (let i = 0; i < lengths.length; i++) {
      const n = lengths[i];
      const data = roots(n, 1.0 / n);
      smoothFft(data, n, 1, -1, roots(n), blank(2 * n));
      for (let k = 0; k < n; k++) expectNear(at(data, 2 * k), [k == 1 ? 1 : 0, 0]);
    }
  });
});
