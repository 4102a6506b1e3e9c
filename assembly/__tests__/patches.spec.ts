import { splitPatch } from "../patches";
import { at, set } from "../simd";
import { blank, expectNear } from "./support";

const SIDE = 12;
const NODES = SIDE * SIDE;

/** Linear interpolation from the nodes 0 to 11 to a half of that range, where a quadrature weight is halved too. */
function halvingMatrices(): usize {
  const matrices = blank(8 * NODES);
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
    const patch = blank(8 * NODES);
    for (let p = 0; p < 8 * NODES; p++) set(patch, p, plane(p / NODES, (p / SIDE) % SIDE, p % SIDE));
    for (let direction = 0; direction < 2; direction++) {
      const out = blank(16 * NODES);
      splitPatch(patch, halvingMatrices(), direction, out);
      for (let p = 0; p < 16 * NODES; p++) {
        const row = (p / NODES) % 8;
        const offset: f64 = p < 8 * NODES ? 0 : 5.5;
        const u: f64 = (p / SIDE) % SIDE;
        const v: f64 = p % SIDE;
        const value = direction == 0 ? plane(row, offset + u / 2, v) : plane(row, u, offset + v / 2);
        expectNear(at(out, p), [row < 4 ? value : value / 2]);
      }
    }
  });
});
