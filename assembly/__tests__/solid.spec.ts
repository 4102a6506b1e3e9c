import { evaluateFields, locateTargets } from "../fields";
import { fitHarmonicPolynomial } from "../fit";
import { evaluateOctree } from "../octree";
import { at, get, getInt, set } from "../simd";
import { addExpansion, addMoments } from "../solid";
import { runSteps } from "../steps";
import { blank, doubles, expectNear } from "./support";

function recurrence(degree: i32): usize {
  const table = blank((degree + 1) * (degree + 2));
  for (let l = 0, slot = 0; l <= degree; l++) {
    for (let m = 0; m <= l; m++, slot += 2) {
      set(table, slot + 1, 1.0 / ((l + 1) * (l + 1) - m * m));
      set(table, slot, (2 * l + 1) * get(table, slot + 1));
    }
  }
  return table;
}

function zeros(count: i32): usize {
  const base = blank(count);
  for (let i = 0; i < count; i++) set(base, i, 0);
  return base;
}

function integers(values: i32[]): usize {
  const base = blank(values.length);
  for (let i = 0; i < values.length; i++) store<i32>(base + 4 * i, values[i]);
  return base;
}

describe("solid harmonics", () => {
  test("a charge and a dipole that are 7 away have their field in a local and in an outgoing expansion", () => {
    for (let outgoing = 0; outgoing < 2; outgoing++) {
      const expansion = zeros(6 + 21 * 22);
      // The source is at the origin and the target at (2, 3, 6). The centre is near one or the other.
      for (let k = 0; k < 3; k++) set(expansion, k, 0.3 + (outgoing ? 0 : k == 2 ? 6 : 2 + k));
      set(expansion, 3, 0.5);
      set(expansion, 4, 20);
      set(expansion, 5, outgoing);
      const sources = doubles([0, 0, 0, 0, 0, 0, 0, 49, 0, 1, 0, 0, 0, 0, 7, 0]);
      addMoments(sources, 2, 20, recurrence(20), expansion, blank(2 * 21 * 22));
      const out = zeros(4);
      addExpansion(expansion, recurrence(20), doubles([2, 3, 6]), 1, 0, out);
      addExpansion(expansion, recurrence(20), doubles([2, 3, 6]), 1, 1, at(out, 1));
      expectNear(out, [9.0 / 7, 1.0 / 7 - 26.0 / 343, -39.0 / 343, -78.0 / 343]);
    }
  });

  test("the fit of 1 + 2x + 3y + 4z, from three values and three slopes, stops at degree 1", () => {
    const rows: f64[] = [0, 1, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 0, 0, 0];
    const rest: f64[] = [0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 1, 1, 3, 4, 2, 3, 4];
    const out = blank(14);
    const residual = fitHarmonicPolynomial(doubles(rows.concat(rest)), 6, 2, 1e-12, 1, recurrence(2), out, blank(300));
    expect(residual < 1e-14).toBe(true);
    expectNear(out, [1, 0, 1, 0, 4, 0, 4, 6, 0]);
  });

  test("the octree finds a target's octant, lists one that has no leaf, and gives NaN outside the domain", () => {
    const links = integers([2, 0, 0, ~0, 0, 0, 0, 0, ~8, 0]);
    const leaves = doubles([0, 0, 0, 1, 0, 0, 5, 0, 0, 0, 0, 1, 0, 0, 6, 0]);
    const targets = doubles([0.5, -0.5, -0.5, -0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, -0.5, -0.5]);
    const out = blank(4);
    const missed = blank(2);
    expect(evaluateOctree(links, leaves, recurrence(1), 1, targets, doubles([1, 0, 1, -1]), 4, 0, out, missed)).toBe(1);
    expectNear(out, [5, 6, 0]);
    expect(getInt(missed, 0)).toBe(2);
    expect(isNaN(get(out, 3))).toBe(true);
  });
});

/** The unit sphere and its turning rates, at steps of π / 64. */
function sphereTable(): usize {
  const table = zeros(76 * 48);
  for (let r = 0; r < 76; r++) {
    const sine = Math.sin(((r - 5) * Math.PI) / 64);
    const cosine = Math.cos(((r - 5) * Math.PI) / 64);
    // The fields are (x, y, z), (0, −z, y), (z, 0, −x) and (−y, x, 0); cos φ starts at 24, and sin φ at 36.
    const slots: i32[] = [2, 4, 6, 24, 32, 34, 37, 41, 45];
    const values: f64[] = [cosine, -cosine, cosine, sine, -sine, sine, sine, sine, -sine];
    for (let k = 0; k < 9; k++) set(table, 48 * r + slots[k], values[k]);
  }
  return table;
}

describe("tabulated fields", () => {
  test("the table of the sphere gives a direction and its turning rates", () => {
    const out = blank(12);
    evaluateFields(sphereTable(), 12, 2, Math.PI / 64, doubles([0.48, 0.64, 0.6]), 1, out, blank(48));
    expectNear(out, [0.48, 0.64, 0.6, 0, -0.6, 0.64, 0.6, 0, -0.48, -0.64, 0.48, 0]);
  });

  test("from a seed at the pole, the side test finds a target that is 1e-10 inside the sphere", () => {
    const frame = doubles([1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1]);
    const seed = doubles([0, 0, 1, 0, 0, 1, 0, 0, 1, 0.9]);
    const radius = 1 - 1e-10;
    const targets = doubles([0.168 * radius, 0.224 * radius, 0.96 * radius, -3, 0, 0]);
    const depths = blank(2);
    const directions = blank(6);
    locateTargets(
      integers([0]),
      1,
      seed,
      frame,
      sphereTable(),
      2,
      Math.PI / 64,
      -1,
      0,
      targets,
      2,
      depths,
      directions,
      blank(60),
    );
    expectNear(depths, [1e-10]);
    expectNear(directions, [0.168, 0.224, 0.96], 1e-8);
    expect(get(depths, 1) == -Infinity).toBe(true);
  });
});

describe("runSteps", () => {
  it("carries a charge through every kind of step to a point, and sums it directly", () => {
    const n = 20;
    const factors = blank(12 * n);
    for (let k = 0, h: f64 = 1; k < 2 * n; k++, h *= k / 256.0) {
      const row: f64[] = [h, h, sqrt(h), 1 / sqrt(h), sqrt<f64>(k), 1 / sqrt<f64>(k)];
      for (let i = 0; i < 6; i++) set(factors, 6 * k + i, row[i]);
    }
    // Two outgoing expansions and two local ones: radius, x, y, z.
    const balls: f64[] = [0.2, 0.1, 0.1, -0.1, 0.5, 0, 0, 0, 0.5, 2, 3, 6, 0.2, 2.1, 2.9, 6.2];
    const size = 8 + n * (n + 1);
    const formed = zeros(4 * size);
    for (let e = 0; e < 4; e++) {
      const a = balls[4 * e];
      const scale = e < 2 ? 1 / (256 * a) : 256 / a;
      const head: f64[] = [a, 0, balls[4 * e + 1], balls[4 * e + 2], balls[4 * e + 3], scale, n - 1, e < 2 ? 1 : 0];
      for (let i = 0; i < 8; i++) set(formed, e * size + i, head[i]);
    }
    // prettier-ignore
    const steps = integers([
      4, 0, 2, 1, n,
      9 + (n << 20), 2, size + 2, n, n,
      16 + (n << 20), size + 2, 2 * size + 2, n, n,
      26 + (n << 20), 2 * size + 2, 3 * size + 2, n, n,
      35, 3 * size + 2, 0, n, 1,
      37, 0, 1, 1, 2,
    ]);
    const charges = doubles([0.15, 0, 0.1, 7]);
    const points = doubles([2.15, 3, 6.1, 2.15, 3, 6.1, 0.15, 0, 0.1]);
    const values = zeros(3);
    const slopes = zeros(9);
    const work = blank(17 * n * n + 184 * n + 32);
    runSteps(steps, 6, 1e-16, recurrence(n), factors, charges, 0, formed, points, 3, values, slopes, work);
    expectNear(values, [1, 1, 0]);
    expectNear(slopes, [-2.0 / 49, -3.0 / 49, -6.0 / 49, -2.0 / 49, -3.0 / 49, -6.0 / 49, 0, 0, 0]);
  });
});
