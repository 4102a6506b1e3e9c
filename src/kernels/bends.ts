// A gently bent stretch of curve over its chord. With the chord's ends at ∓1, the curve is
//
//   ζ(s) = s + (1 − s²) M(s),   −1 ≤ s ≤ 1,
//
// where the bend M is a complex polynomial, interleaved from the constant term up. A straight stretch has no terms.

/** M and M′ at the s of the last call. */
export const bendValues = new Float64Array(4);

export function evaluateBend(bends: Float64Array, first: number, terms: number, s: number): void {
  let re = 0;
  let im = 0;
  let slopeRe = 0;
  let slopeIm = 0;
  for (let k = first + 2 * terms - 2; k >= first; k -= 2) {
    slopeRe = slopeRe * s + re;
    slopeIm = slopeIm * s + im;
    re = re * s + bends[k];
    im = im * s + bends[k + 1];
  }
  bendValues[0] = re;
  bendValues[1] = im;
  bendValues[2] = slopeRe;
  bendValues[3] = slopeIm;
}

/** The s at which Re ζ = ξ, by Newton's method. It leaves that point's `bendValues`. */
export function parameterOver(bends: Float64Array, first: number, terms: number, xi: number): number {
  let s = xi;
  for (let pass = 0; pass < 12; pass++) {
    evaluateBend(bends, first, terms, s);
    const step = (s + (1 - s * s) * bendValues[0] - xi) / (1 - 2 * s * bendValues[0] + (1 - s * s) * bendValues[2]);
    if (Math.abs(step) < 4e-16) break;
    s -= step;
  }
  return s;
}

/** Im ζ where Re ζ lies `before` past the start and `after` short of the end. It keeps its digits near both. */
export function heightOver(bends: Float64Array, first: number, terms: number, before: number, after: number): number {
  if (terms === 0 || before <= 0 || after <= 0) return 0;
  const s = parameterOver(bends, first, terms, (before - after) / 2);
  return (before * after * bendValues[1]) / ((1 + (1 - s) * bendValues[0]) * (1 - (1 + s) * bendValues[0]));
}
