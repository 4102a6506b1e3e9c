import { halvePatch, sumOverPatch } from "../patches";
import { at, both, set, set2 } from "../simd";
import { blank, doubles, expectNear } from "./support";

const SIDE = 12;
const NODES = SIDE * SIDE;
const SUMMARY = 8 * NODES;
const PATCH_LENGTH = SUMMARY + 8;

/** Linear interpolation from the nodes 0 to 11 to a half of that range, where a quadrature weight is halved too. */
function halvingMatrices(): usize {
  const matrices = blank(8 * NODES + SIDE);
  for (let k = 0; k < SIDE; k++) set(matrices, 8 * NODES + k, k / 11.0);
  for (let m = 0; m < 8; m++) {
    for (let i = 0; i < SIDE; i++) {
      const x = 0.5 * (i + 11 * ((m >> 1) & 1));
      for (let k = 0; k < SIDE; k++)
        set(matrices, m * NODES + (m < 4 ? i * SIDE + k : k * SIDE + i), max(0, 1 - abs(x - k)) * (m & 1 ? 0.5 : 1));
    }
  }
  return matrices;
}

function plane(row: i32, u: f64, v: f64): f64 {
  return row + 2 * u - 3 * v;
}

describe("patches", () => {
  test("halving a plane either way samples the same plane, with half the weights", () => {
    const patch = blank(PATCH_LENGTH);
    for (let p = 0; p < SUMMARY; p++) set(patch, p, plane(p / NODES, (p / SIDE) % SIDE, p % SIDE));
    for (let k = 0; k < 4; k++) {
      const direction = k >> 1;
      const offset = 5.5 * (k & 1);
      const out = blank(PATCH_LENGTH);
      set(patch, SUMMARY + 5, direction);
      set2(patch, SUMMARY + 6, both(0.5));
      halvePatch(patch, halvingMatrices(), 1, k & 1, out);
      for (let p = 0; p < SUMMARY; p++) {
        const row = p / NODES;
        const u: f64 = (p / SIDE) % SIDE;
        const v: f64 = p % SIDE;
        const value = direction == 0 ? plane(row, offset + u / 2, v) : plane(row, u, offset + v / 2);
        expectNear(at(out, p), [row < 4 ? value : value / 2]);
      }
      expectNear(at(out, SUMMARY + 6), direction == 0 ? [0.25, 0.5] : [0.5, 0.25]);
    }
  });

  test("a charge of 144 at one point is summed for a far target, and a near one is counted and left alone", () => {
    const patch = blank(PATCH_LENGTH);
    for (let p = 0; p < PATCH_LENGTH; p++) set(patch, p, p >= 7 * NODES && p < SUMMARY ? 1 : 0);
    set(patch, SUMMARY + 4, 1);
    const out = doubles([1, 7]);
    const work = blank(90 * PATCH_LENGTH + 2);
    expect(sumOverPatch(patch, halvingMatrices(), 1, 0, doubles([0, 3, 0, 0, 0.5, 0, 0, 0]), 2, 0, out, work)).toBe(1);
    expectNear(out, [49, 7], 1e-12);
  });
});
