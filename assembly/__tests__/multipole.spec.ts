import { formLocals, sumAtLeaves } from "../multipole";
import { at, set2 } from "../simd";
import { blank, doubles, expectNear, integers } from "./support";

const TERMS = 36;

/**
 * Term l of the Taylor series of 1 / (y − x) in (x − c) / radius, where y − c = re + i·im: radius^l / (y − c)^(l+1).
 */
function taylorTerm(re: f64, im: f64, radius: f64, l: i32): f64[] {
  const size = Math.pow(radius, l) / Math.pow(Math.hypot(re, im), l + 1);
  const angle = -Math.atan2(im, re) * (l + 1);
  return [size * Math.cos(angle), size * Math.sin(angle)];
}

describe("the fast multipole method", () => {
  test("two charges, shifted up one tree and down another, give the Taylor series of their field", () => {
    const locals = blank(4 * TERMS);
    // The charges 1 and 2i lie in a leaf each. Only the two roots see each other, so all three shifts take part.
    formLocals(
      doubles([0.5, 0.25, -0.25, -0.5]),
      doubles([1, 0, 0, 2]),
      doubles([0, 0, 1, 0.375, 0.125, 0.25, -0.25, -0.25, 0.5]),
      integers([0, 1, 0, 2, 0, 0, 0, 1, 0, 0, 1, 2]),
      3,
      doubles([4, 3, 1, 4.25, 2.75, 0.5]),
      integers([0, 1, 0, 0, 0, 0, 0, 0]),
      2,
      integers([3, 4, 4, 0]),
      locals,
      blank(6 * TERMS),
    );
    for (let l = 0; l < TERMS; l++) {
      const first = taylorTerm(0.5 - 4.25, 0.25 - 2.75, 0.5, l);
      const second = taylorTerm(-0.25 - 4.25, -0.5 - 2.75, 0.5, l);
      expectNear(at(locals, 2 * (TERMS + l)), [first[0] - 2 * second[1], first[1] + 2 * second[0]], 1e-15);
    }
  });

  test("a leaf adds its geometric series to the field of its near sources, and of no others", () => {
    // Σ (ζ/2)^l with ζ = (x − 1) / 2 is 4 / (5 − x). The near source adds 1 / (0 − x).
    const locals = blank(2 * TERMS);
    for (let l = 0; l < TERMS; l++) set2(locals, 2 * l, f64x2(Math.pow(0.5, l), 0));
    const out = blank(6);
    sumAtLeaves(
      doubles([9, 9, 0, 0]),
      doubles([7, 7, 1, 0]),
      doubles([1, 0, 2, 0, 1, 1]),
      doubles([1, 0, 2]),
      integers([0, 0, 0, 3]),
      1,
      integers([2, 4, 1, 2]),
      locals,
      out,
    );
    expectNear(out, [0, 0, 4.0 / 3 - 0.5, 0, 16.0 / 17 - 0.5, 4.0 / 17 + 0.5]);
  });
});
