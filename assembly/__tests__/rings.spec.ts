import { rotatedSums, rotatedWeights } from "../rings";
import { at, set, set2 } from "../simd";
import { blank, doubles, expectNear, roots } from "./support";

// The unit sphere, with COUNT targets on its equator and one circle of nodes at the angle S from each.
const COUNT = 8;
const STEPS = 64;
const S = 0.7;
const WEIGHT = 0.25;
/** The distance from a target to its circle. On the sphere N·r = −|r|²/2 and N*·r = |r|²/2. */
const CHORD = 2 * Math.sin(S / 2);

/** x + iy and Nx + iNy are sin θ exp(iφ), z and Nz are cos θ, and the density is x. */
function sphereTable(densityModes: i32): usize {
  const width = 18 + 2 * densityModes;
  const table = blank((STEPS + 12) * width);
  for (let row = 0; row < STEPS + 12; row++) {
    const theta = (Math.PI * (row - 5)) / STEPS;
    for (let k = 0; k < width; k++) {
      const value = k == 8 || k == 9 ? Math.cos(theta) : k == 12 || k == 16 || k == 20 ? Math.sin(theta) : 0;
      set(table, row * width + k, value);
    }
  }
  return table;
}

function circle(): usize {
  const rings = blank(3 * (COUNT / 2 + 1));
  for (let t = 0; 2 * t <= COUNT; t++) {
    const angle = (2 * Math.PI * t) / COUNT;
    const azimuth = Math.atan2(Math.sin(S) * Math.sin(angle), Math.cos(S));
    set(rings, 3 * t, (Math.acos(-Math.sin(S) * Math.cos(angle)) * STEPS) / Math.PI);
    set2(rings, 3 * t + 1, f64x2(Math.cos(azimuth), Math.sin(azimuth)));
  }
  return rings;
}

describe("the rotated quadrature", () => {
  test("on a sphere each kernel is a constant over the distance", () => {
    const out = blank(COUNT * COUNT);
    const dipoleSums = blank(COUNT);
    const mix = doubles([1, 10, 100]);
    const work = blank(24 * COUNT + 18);
    rotatedWeights(
      sphereTable(0),
      1,
      STEPS / 2,
      circle(),
      doubles([WEIGHT]),
      1,
      COUNT,
      roots(COUNT),
      COUNT,
      mix,
      out,
      dipoleSums,
      work,
    );
    for (let i = 0; i < COUNT * COUNT; i++) expectNear(at(out, i), [(WEIGHT * (-0.5 + 10 - 50)) / CHORD], 1e-12);
    for (let k = 0; k < COUNT; k++) expectNear(at(dipoleSums, k), [(COUNT * WEIGHT * -50.5) / CHORD], 1e-11);
  });

  test("the sums of the density x follow from its mean on the circle, x* cos S", () => {
    const out = blank(4 * COUNT);
    const work = blank(24 * COUNT + 22);
    rotatedSums(
      sphereTable(2),
      1,
      STEPS / 2,
      circle(),
      doubles([WEIGHT]),
      1,
      COUNT,
      roots(COUNT),
      COUNT,
      1,
      2,
      out,
      work,
    );
    const cos = Math.cos(S);
    const factors = [CHORD / 4, -(cos + 0.75 * CHORD * CHORD) / (2 * CHORD), cos / CHORD, CHORD / 4];
    for (let i = 0; i < 4 * COUNT; i++)
      expectNear(at(out, i), [COUNT * WEIGHT * factors[i / COUNT] * Math.cos((2 * Math.PI * i) / COUNT)], 1e-12);
  });
});
