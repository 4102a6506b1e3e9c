// Legendre functions of the second kind and half-integer degree, which are the Fourier modes of 1 / r round a ring:
//
//   ∫ cos mφ / √(2 (χ − cos φ)) dφ = 2 Q_(m−1/2)(χ)   over a full turn   (Cohl and Tohline 1999)

/** Going up in m loses a factor exp(m·acosh χ), so it is used only below this exponent. */
const MOST_LOSS = 1.5;
/** Going down, a wrong start has died out to rounding after this many steps over acosh χ. */
const RUN_UP = 19;

/**
 * Fills `values` with q_m = Q_(m−1/2)(1 + δ) and `steps` with q_m − q_(m−1), where q_(−1) = q_1; both hold at least
 * two. The first come from the elliptic integrals of modulus k² = 2 / (2 + δ), by the arithmetic-geometric mean. The
 * recurrence (m + ½) q_(m+1) = 2mχ q_m − (m − ½) q_(m−1) is run on the steps, so that a tiny δ loses nothing.
 */
export function toroidalFunctions(delta: number, values: Float64Array, steps: Float64Array): void {
  const count = values.length;
  const modulus = Math.sqrt(2 / (2 + delta));
  let mean = 1;
  let other = Math.sqrt(delta / (2 + delta));
  // E / K = 1 − Σ 2^(j−1) c_j², where c_j is half the gap of the means.
  let share = 1 - 1 / (2 + delta);
  for (let weight = 1, gap = 1; gap > 1e-8 * mean; weight *= 2) {
    gap = (mean - other) / 2;
    other = Math.sqrt(mean * other);
    mean -= gap;
    share -= weight * gap * gap;
  }
  values[0] = (modulus * Math.PI) / (2 * mean);
  const growth = delta + Math.sqrt(delta * (2 + delta));
  const rate = Math.log1p(growth);
  if ((count - 1) * rate <= MOST_LOSS) {
    steps[1] = values[0] * (delta - (2 + delta) * share);
    for (let m = 1; m < count; m++) {
      values[m] = values[m - 1] + steps[m];
      if (m + 1 < count) steps[m + 1] = ((m - 0.5) * steps[m] + 2 * m * delta * values[m]) / (m + 0.5);
    }
  } else {
    // Downwards on the ratios of step to value, which are all negative.
    for (let m = count + Math.ceil(RUN_UP / rate), ratio = -growth; m > 0; m--) {
      ratio = ((m + 0.5) * ratio - 2 * m * delta * (1 - ratio)) / ((m - 0.5) * (1 - ratio));
      if (m < count) steps[m] = ratio;
    }
    for (let m = 1; m < count; m++) steps[m] *= values[m] = values[m - 1] / (1 - steps[m]);
  }
  steps[0] = -steps[1];
}
