// Small operations on flat arrays. Complex arrays are interleaved: real part, imaginary part.

export const EPSILON = Number.EPSILON;
export const TWO_PI = 2 * Math.PI;

/** The largest absolute entry; NaN if any entry is NaN. */
export function largest(values: ArrayLike<number>): number {
  let most = 0;
  for (let i = 0; i < values.length; i++) most = Math.max(most, Math.abs(values[i]));
  return most;
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** target += factor · source */
export function addScaled(target: Float64Array, factor: number, source: Float64Array): void {
  for (let i = 0; i < source.length; i++) target[i] += factor * source[i];
}

export function scaled(values: Float64Array, factor: number): Float64Array {
  const out = new Float64Array(values.length);
  for (let i = 0; i < out.length; i++) out[i] = factor * values[i];
  return out;
}

/** The modulus of the complex number at `values[i]`, for sizes whose squares do not overflow. */
export function modulus(values: Float64Array, i: number): number {
  return Math.sqrt(values[i] * values[i] + values[i + 1] * values[i + 1]);
}

export function complexProducts(a: Float64Array, b: Float64Array): Float64Array {
  const out = new Float64Array(a.length);
  for (let i = 0; i < a.length; i += 2) {
    out[i] = a[i] * b[i] - a[i + 1] * b[i + 1];
    out[i + 1] = a[i] * b[i + 1] + a[i + 1] * b[i];
  }
  return out;
}

export function complexQuotients(a: Float64Array, b: Float64Array): Float64Array {
  const out = new Float64Array(a.length);
  for (let i = 0; i < a.length; i += 2) {
    const square = b[i] * b[i] + b[i + 1] * b[i + 1];
    out[i] = (a[i] * b[i] + a[i + 1] * b[i + 1]) / square;
    out[i + 1] = (a[i + 1] * b[i] - a[i] * b[i + 1]) / square;
  }
  return out;
}

/** The power of two at or above a positive size. Scaling by it is exact. */
export function powerOfTwoAbove(size: number): number {
  return 2 ** Math.ceil(Math.log2(size));
}
