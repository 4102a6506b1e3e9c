// Complex power series, as interleaved coefficients from the constant term up.

/** The quotient of two series, to as many terms as the first has. */
export function divideSeries(
  top: Float64Array,
  bottom: Float64Array,
  out: Float64Array = new Float64Array(top.length),
): Float64Array {
  const square = bottom[0] ** 2 + bottom[1] ** 2;
  for (let k = 0; k < top.length; k += 2) {
    let re = top[k];
    let im = top[k + 1];
    for (let j = 0; j < k; j += 2) {
      re -= out[j] * bottom[k - j] - out[j + 1] * bottom[k - j + 1];
      im -= out[j] * bottom[k - j + 1] + out[j + 1] * bottom[k - j];
    }
    out[k] = (re * bottom[0] + im * bottom[1]) / square;
    out[k + 1] = (im * bottom[0] - re * bottom[1]) / square;
  }
  return out;
}

/** The series of f(x + iy + ratio·ζ). */
export function shiftSeries(series: Float64Array, x: number, y: number, ratio: number): Float64Array {
  const out = series.slice();
  for (let first = 0, power = 1; first < out.length; first += 2, power *= ratio) {
    for (let k = out.length - 4; k >= first; k -= 2) {
      out[k] += out[k + 2] * x - out[k + 3] * y;
      out[k + 1] += out[k + 2] * y + out[k + 3] * x;
    }
    out[first] *= power;
    out[first + 1] *= power;
  }
  return out;
}

/** Adds strength · log(1 − (x + iy)·ζ). */
export function addLogarithm(series: Float64Array, strength: number, x: number, y: number): void {
  for (let k = 1, re = -strength * x, im = -strength * y; 2 * k < series.length; k++) {
    series[2 * k] += re / k;
    series[2 * k + 1] += im / k;
    const next = re * x - im * y;
    im = re * y + im * x;
    re = next;
  }
}

/** Adds (re + i·im) · ζ^first / (1 − (x + iy)·ζ). */
export function addGeometric(series: Float64Array, first: number, re: number, im: number, x: number, y: number): void {
  for (let k = 2 * first; k < series.length; k += 2) {
    series[k] += re;
    series[k + 1] += im;
    const next = re * x - im * y;
    im = re * y + im * x;
    re = next;
  }
}

/** How many terms leave out no more than `budget` on the unit disc, rounded up to an even number unless it is 1. */
export function termsNeeded(series: Float64Array, budget: number): number {
  let k = series.length - 2;
  while (k > 0 && (budget -= Math.abs(series[k]) + Math.abs(series[k + 1])) >= 0) k -= 2;
  return k === 0 ? 1 : 2 * Math.ceil((k + 2) / 4);
}
