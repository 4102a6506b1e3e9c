import { at } from "../simd";
import { layerGradientSum, layerSum } from "../sums3d";
import { blank, doubles, expectNear } from "./support";

describe("sums in space", () => {
  test("charges and dipoles on an axis have their potential and gradient", () => {
    const sources = doubles([
      1, 2, 4, 5, 0, 0, 0, 0, 0, 0, 0, 0, 3, 1, 1, 2, 1, 9, 9, 25, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 8, 0,
    ]);
    const target = doubles([0, 0, 0, 1]);
    const out = blank(4);
    layerSum(sources, 4, target, 1, out);
    layerGradientSum(sources, 4, target, 1, at(out, 1));
    expectNear(out, [-2 + 1 + 2 - 1, -4 + 0.5 + 0.5 - 0.4, 0, 0]);
  });
});
