import { evaluateHarmonics, legendreAnalysis, legendreSynthesis } from "../harmonics";
import { tiltHarmonics } from "../rotation";
import { set } from "../simd";
import { blank, doubles, expectNear } from "./support";

describe("harmonics", () => {
  test("evaluation and synthesis give 1 + 2y + 3z + 4x", () => {
    const constant = sqrt(4 * Math.PI);
    const linear = constant / sqrt(3.0);
    const table = doubles([sqrt(3.0), 0, 0, 0, 0, 0, 0, 0]);
    const values = blank(3);
    const packed = doubles([constant, 4 * linear, 0, 2 * linear, 3 * linear, 0, 0, 0]);
    evaluateHarmonics(packed, 2, 2, 1, table, doubles([0.6, 0.8, 0, 0, 0, -1, 0, 0.6, 0.8]), 3, values, blank(8));
    expectNear(values, [5, -2, 4.6]);

    const modes = blank(16);
    const series = doubles([constant, 2 * linear, 3 * linear, 4 * linear]);
    legendreSynthesis(series, 2, 2, table, doubles([1, 0.8, 0, -0.6]), doubles([0, 0.6, 1, 0.8]), 4, modes, blank(20));
    expectNear(modes, [4, 3.4, 1, -0.8, 0, 0, 0, 0, 0, 2.4, 4, 3.2, 0, 1.2, 2, 1.6]);
  });

  test("analysis on Gauss' four latitudes finds the coefficients of 1 + 2y + 3z + 4x", () => {
    const cosines = blank(4);
    const sines = blank(4);
    const modes = blank(16);
    for (let i = 0; i < 4; i++) {
      const outer: f64 = i == 0 || i == 3 ? 1 : -1;
      const z = (i < 2 ? 1.0 : -1.0) * sqrt((3 + 2 * outer * sqrt(1.2)) / 7);
      const sine = sqrt(1 - z * z);
      // Over the azimuth, 1 integrates to 2π, and cos² and sin² to π.
      const weight = (Math.PI * (18 - outer * sqrt(30.0))) / 36;
      set(cosines, i, z);
      set(sines, i, sine);
      set(modes, i, 2 * weight * (1 + 3 * z));
      set(modes, 4 + i, 0);
      set(modes, 8 + i, weight * 4 * sine);
      set(modes, 12 + i, weight * 2 * sine);
    }
    const out = blank(4);
    legendreAnalysis(modes, 2, 2, doubles([sqrt(3.0), 0, 0, 0, 0, 0, 0, 0]), cosines, sines, 4, out, blank(12));
    const linear = sqrt((4 * Math.PI) / 3);
    expectNear(out, [sqrt(4 * Math.PI), 2 * linear, 3 * linear, 4 * linear]);
  });

  test("a quarter turn takes x to z and z to −x", () => {
    const out = blank(4);
    tiltHarmonics(doubles([1, 2, 3, 4]), 2, 1, Math.SQRT1_2, Math.SQRT1_2, out, blank(40));
    expectNear(out, [1, 2, 4, -3]);
  });
});
